//! The default engine, for each form of neighbourhood.

use beta_skeleton::{Rule, Shape};
use criterion::{Criterion, Throughput};

const SEGMENTS: usize = 50_000;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let sites = benches::sites(benches::grid(SEGMENTS));
    let mut group = criterion.benchmark_group("grid");
    group.throughput(Throughput::Elements(SEGMENTS as u64));
    for (beta, shape) in [
        (1.0, Shape::Lune),
        (2.0, Shape::Lune),
        (8.0, Shape::Lune),
        (1.5, Shape::Circle),
        (0.5, Shape::Lune),
    ] {
        let rule = Rule::new(beta, shape).unwrap();
        group.bench_function(rule.to_string(), |bencher| {
            bencher.iter(|| beta_skeleton::graph(&sites, rule))
        });
    }
    group.finish();
    criterion.final_summary();
}
