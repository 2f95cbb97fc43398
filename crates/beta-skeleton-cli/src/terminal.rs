//! The progress bar, and Ctrl-C.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The usual exit code after Ctrl-C.
const INTERRUPTED: i32 = 130;

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const STEPS: f64 = 1000.0;

static IS_WRITING_FILE: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A line on standard error that shows long work going on, if that is a terminal.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    /// Also makes Ctrl-C end the command at once, or if a file is being written, as soon as that is
    /// cleared away.
    pub(crate) fn start(is_wanted: bool) -> Self {
        let bar = ProgressBar::hidden();
        let (shown, cleared, started) = (bar.clone(), bar.clone(), Instant::now());
        if is_wanted {
            std::thread::spawn(move || {
                std::thread::sleep(DELAY);
                shown.set_style(style("{spinner} working, {elapsed}"));
                shown.set_draw_target(ProgressDrawTarget::stderr());
                let shown = shown.with_elapsed(started.elapsed());
                while !shown.is_finished() {
                    if shown.length().is_some() {
                        shown.set_style(style("{wide_bar} {percent:>3}%, {elapsed}"));
                    }
                    shown.tick();
                    std::thread::sleep(DELAY / 5);
                }
            });
        }
        // Without a handler, Ctrl-C still ends the command.
        _ = ctrlc::set_handler(move || {
            cleared.finish_and_clear();
            IS_INTERRUPTED.store(true, SeqCst);
            if !IS_WRITING_FILE.load(SeqCst) {
                std::process::exit(INTERRUPTED);
            }
        });
        Self(bar)
    }

    /// Shows the part of the work that is done. The work always goes on, since Ctrl-C ends the process.
    pub(crate) fn show(&self, fraction: f64) -> ControlFlow<()> {
        let position = (fraction * STEPS) as u64;
        if position > self.0.position() {
            self.0.set_length(STEPS as u64);
            self.0.set_position(position);
        }
        ControlFlow::Continue(())
    }

    /// Writes a line above the bar. A closed standard error is no reason to fail.
    pub(crate) fn print(&self, line: &str) {
        self.0.suspend(|| _ = writeln!(io::stderr(), "{line}"));
    }

    pub(crate) fn clear(&self) {
        self.0.finish_and_clear();
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

/// Runs something that writes a file while it [`may_proceed`], and holds Ctrl-C until it has returned.
pub(crate) fn writing_file<T>(write: impl FnOnce() -> T) -> T {
    let mark = |is_writing| {
        IS_WRITING_FILE.store(is_writing, SeqCst);
        if IS_INTERRUPTED.load(SeqCst) {
            std::process::exit(INTERRUPTED);
        }
    };
    mark(true);
    let result = write();
    mark(false);
    result
}

/// False after Ctrl-C.
pub(crate) fn may_proceed() -> bool {
    !IS_INTERRUPTED.load(SeqCst)
}
