//! The progress bar, Ctrl-C and SIGTERM.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
#[cfg(unix)]
use signal_hook::{consts::SIGTERM, iterator::Signals};

/// The usual exit code after Ctrl-C.
const INTERRUPTED: i32 = 130;

/// The usual exit code after SIGTERM.
#[cfg(unix)]
const TERMINATED: i32 = 143;

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const STEPS: f64 = 1000.0;

static IS_WRITING_FILE: AtomicBool = AtomicBool::new(false);

/// The exit code that a signal has asked for, or zero.
static EXIT_CODE: AtomicI32 = AtomicI32::new(0);

/// A line on standard error that shows long work going on, if that is a terminal.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    /// Also makes Ctrl-C and SIGTERM end the command at once, or if a file is being written, as soon as that is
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
        // Without a handler, either signal still ends the command.
        #[cfg(unix)]
        if let Ok(mut signals) = Signals::new([SIGTERM]) {
            let cleared = cleared.clone();
            std::thread::spawn(move || signals.forever().for_each(|_| stop(&cleared, TERMINATED)));
        }
        _ = ctrlc::set_handler(move || stop(&cleared, INTERRUPTED));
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

/// Ends the command with an exit code: now, or as soon as a file that is being written is cleared away.
fn stop(bar: &ProgressBar, code: i32) {
    bar.finish_and_clear();
    EXIT_CODE.store(code, SeqCst);
    if !IS_WRITING_FILE.load(SeqCst) {
        exit(code);
    }
}

fn exit(code: i32) -> ! {
    // A supervisor such as systemd tells a process that SIGTERM ended from one that failed.
    #[cfg(unix)]
    if code == TERMINATED {
        _ = signal_hook::low_level::emulate_default_handler(SIGTERM);
    }
    std::process::exit(code)
}

/// Runs something that writes a file while it [`may_proceed`], and holds Ctrl-C and SIGTERM until it has returned.
pub(crate) fn writing_file<T>(write: impl FnOnce() -> T) -> T {
    let mark = |is_writing| {
        IS_WRITING_FILE.store(is_writing, SeqCst);
        if !may_proceed() {
            exit(EXIT_CODE.load(SeqCst));
        }
    };
    mark(true);
    let result = write();
    mark(false);
    result
}

/// False after Ctrl-C or SIGTERM.
pub(crate) fn may_proceed() -> bool {
    EXIT_CODE.load(SeqCst) == 0
}
