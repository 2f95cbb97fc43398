//! libFuzzer on the parsers, with the stable compiler. Our code forbids `unsafe`, so no sanitiser is needed.

use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The names of `fuzz::TARGETS`.
pub(crate) const TARGETS: [&str; 6] = ["wkt", "wkb", "dbf", "table", "crs", "geojson"];

const COVERAGE: [&str; 5] = [
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=4",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
    "-Cllvm-args=-sanitizer-coverage-trace-compares",
];

const FEATURES: &str = "libfuzzer,libfuzzer-sys/link_libfuzzer";

pub(crate) fn run(targets: &[String], seconds: u32) -> Result<()> {
    let folder = crate::root().join("target/fuzz");
    // With a target named, build scripts do not get the flags.
    let host = Command::new("rustc")
        .arg("--print=host-tuple")
        .output()
        .context("cannot run rustc")?
        .stdout;
    let (host, flags) = (str::from_utf8(&host)?.trim(), COVERAGE.join(" "));
    let variables = [
        ("RUSTFLAGS", flags.as_str()),
        ("CARGO_TARGET_DIR", "target/fuzz"),
        ("CARGO_PROFILE_QUICK_DEBUG_ASSERTIONS", "true"),
        ("CARGO_PROFILE_QUICK_OPT_LEVEL", "1"),
    ];
    crate::cargo(
        &format!("build --profile quick --package fuzz --features {FEATURES} --target {host}"),
        &variables,
    )?;
    for target in targets {
        let corpus = folder.join("corpus").join(target);
        std::fs::create_dir_all(&corpus)?;
        let mut fuzzer = Command::new(folder.join(host).join("quick/fuzz"));
        fuzzer
            .current_dir(&folder)
            .env("FUZZ_TARGET", target)
            .env("FUZZ_CORPUS", &corpus)
            .arg(&corpus);
        fuzzer.args([format!("-max_total_time={seconds}"), format!("-artifact_prefix={target}-")]);
        let status = fuzzer
            .args(["-timeout=10", "-max_len=2048"])
            .status()
            .context("cannot run the fuzzer")?;
        ensure!(status.success(), "{target} has a fault, whose input is in {}", folder.display());
    }
    Ok(())
}
