//! Timing, memory, and rows of the table.

use std::hint::black_box;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

pub(crate) const MILLION: usize = 1_000_000;

/// Makes the program run one workload and print its peak memory.
pub(crate) const MEMORY_FLAG: &str = "--peak-memory-of";

/// The seconds that `boostvoronoi` takes for the diagram of a million grid segments.
pub(crate) static BOOST: LazyLock<f64> =
    LazyLock::new(|| crate::boost::diagram_seconds(&benches::grid(MILLION)));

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
    (0..if first < 4.0 { 2 } else { 0 }).map(|_| pool.install(run)).fold(first, f64::min)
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
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    println!("{}", peak.unwrap_or_default());
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub(crate) fn row(work: &str, measured: &str, ratio: f64, target: Target) {
    let (sign, limit, is_met) = match target {
        Target::AtLeast(limit) => ("≥", limit, ratio >= limit),
        Target::AtMost(limit) => ("≤", limit, ratio <= limit),
        Target::None => return println!("| {work} | {measured} | {ratio:.2} | | |"),
    };
    println!(
        "| {work} | {measured} | {ratio:.2} | {sign} {limit} | {} |",
        if is_met { "met" } else { "missed" }
    );
}

/// A row for how many times as fast as `boostvoronoi` something is.
pub(crate) fn faster_than_boost(work: &str, own: f64, times: f64) {
    row(
        work,
        &format!("{own:.2} s; `boostvoronoi` {:.1} s", *BOOST),
        *BOOST / own,
        Target::AtLeast(times),
    );
}

/// A row for how many times as long as something else something takes.
pub(crate) fn slower_than(work: &str, own: f64, other: f64, times: f64) {
    row(work, &format!("{own:.3} s against {other:.3} s"), own / other, Target::AtMost(times));
}
