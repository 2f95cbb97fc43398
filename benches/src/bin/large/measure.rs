//! Timing, memory, and rows of the table.

use std::hint::black_box;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

pub(crate) const MILLION: usize = 1_000_000;

/// Work that takes this many seconds is timed once. Noise is a small part of that.
const LONG_RUN: f64 = 4.0;

/// Makes the program run one workload and print its peak memory.
pub(crate) const MEMORY_FLAG: &str = "--peak-memory-of";

/// `boostvoronoi`, and its seconds for the diagram of a million grid segments.
pub(crate) static BOOST: LazyLock<(&str, f64)> =
    LazyLock::new(|| crate::boost::diagram(&benches::grid(MILLION)));

/// The least wall time of a few runs on this many threads. Long work is run once.
pub(crate) fn seconds<T>(threads: usize, work: impl Fn() -> T + Sync) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let run = || {
        let started = Instant::now();
        let result = black_box(work());
        let elapsed = started.elapsed().as_secs_f64();
        drop(result);
        elapsed
    };
    let first = pool.install(run);
    if first >= LONG_RUN {
        return first;
    }
    first.min(pool.install(run)).min(pool.install(run))
}

/// The peak memory in bytes of a fresh process that runs a workload. It needs Linux.
pub(crate) fn peak_bytes(workload: &str) -> f64 {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let done =
        command.args([MEMORY_FLAG, workload]).env("RAYON_NUM_THREADS", "2").output().unwrap();
    String::from_utf8_lossy(&done.stdout)
        .trim()
        .parse::<f64>()
        .map_or(f64::NAN, |kilobytes| kilobytes * 1024.0)
}

pub(crate) fn print_peak(work: fn()) {
    work();
    println!("{}", peak_kilobytes("self").unwrap_or(f64::NAN));
}

/// The peak memory so far of a process, which is given as `/proc` names it.
pub(crate) fn peak_kilobytes(process: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    peak.trim().parse().ok()
}

/// The head of a table.
pub(crate) const HEAD: &str =
    "| Work | Time | Yardstick | Yardstick's time | Work ÷ yardstick |\n|---|---|---|---|---|";

/// Seconds with three digits.
pub(crate) fn time(seconds: f64) -> String {
    format!("{seconds:.*} s", (2 - seconds.log10().floor() as i32).clamp(0, 4) as usize)
}

/// A row that compares two times.
pub(crate) fn row(work: &str, ours: f64, (peer, other): (&str, f64)) {
    let ratio = ours / other;
    let digits = (1 - ratio.log10().floor() as i32).clamp(0, 6) as usize;
    println!("| {work} | {} | {peer} | {} | {ratio:.digits$} |", time(ours), time(other));
}

/// A figure that is no time. It goes to standard error, and so stays out of the table.
pub(crate) fn figure(work: &str, value: &str) {
    eprintln!("{work}: {value}");
}
