//! How the two envelope methods grow.

use benches::point;
use criterion::{BenchmarkId, Criterion, SamplingMode};
use fastrand::Rng;
use param_arrangement::{Envelope, LineSegment, Method, Segment, Side};

/// Tangents of a parabola, of many lengths. Each is on the lower envelope, so no merge gets cheaper.
fn tangents(count: usize) -> Vec<LineSegment> {
    let mut rng = Rng::with_seed(1);
    let tangent = |_| {
        let (touch, reach) = (rng.f64(), 0.5f64.powi(rng.i32(0..16)));
        let [start, end] = [touch - reach * rng.f64(), touch + reach * rng.f64()]
            .map(|x| point(x, touch * (touch - 2.0 * x)));
        LineSegment::new(Segment::new(start, end), Side::Lower)
    };
    (0..count).map(tangent).collect()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("envelope");
    group.sampling_mode(SamplingMode::Flat);
    for count in [1_000, 10_000, 100_000] {
        let curves = tangents(count);
        for method in [Method::DivideAndConquer, Method::Hershberger] {
            group.bench_function(BenchmarkId::new(format!("{method:?}"), count), |bencher| {
                bencher.iter(|| Envelope::new(&curves, Side::Lower, method));
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
