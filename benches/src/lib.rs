//! Seeded inputs for the benchmarks.

mod city;
mod streets;

use beta_skeleton::{Point, Segment, Site};
use fastrand::Rng;

pub use city::{city, city_with_streets};
pub use streets::{lakes, split, streets};

/// The side of a grid's cell.
const CELL: u32 = 1 << 16;

/// A point whose coordinates are known to be valid.
pub fn point(x: f64, y: f64) -> Point {
    Point::new(x, y).expect("benchmark coordinates are small")
}

/// One random segment in each cell of a square grid, shuffled. They are disjoint, and have integer
/// coordinates so that peers which need those can take them.
pub fn grid(count: usize) -> Vec<Segment> {
    let mut rng = Rng::with_seed(1);
    let side = (count as f64).sqrt().ceil() as u32;
    let segment = |cell: u32| {
        let mut within = |cell: u32| f64::from(cell * CELL + rng.u32(1..CELL));
        let [start, end] = [(); 2].map(|()| point(within(cell % side), within(cell / side)));
        Segment::new(start, end)
    };
    let mut segments: Vec<Segment> = (0..count as u32).map(segment).collect();
    rng.shuffle(&mut segments);
    segments
}

/// A site for each item.
pub fn sites(items: impl IntoIterator<Item = impl Into<Site>>) -> Vec<Site> {
    items.into_iter().map(Into::into).collect()
}

/// Points spread evenly at random over a square.
pub fn uniform(count: usize) -> Vec<Point> {
    let mut rng = Rng::with_seed(1);
    (0..count).map(|_| point(1000.0 * rng.f64(), 1000.0 * rng.f64())).collect()
}

fn line(ends: [f64; 4]) -> Site {
    Site::polyline([point(ends[0], ends[1]), point(ends[2], ends[3])])
}

/// A named way to make sites with about this many segments in all.
pub type Scene = (&'static str, fn(usize) -> Vec<Site>);

fn lattice(count: usize, site: fn(f64, f64) -> Site) -> Vec<Site> {
    let side = count.isqrt();
    (0..side * side).map(|index| site((index % side) as f64, (index / side) as f64)).collect()
}

/// Scenes in which nearly every pair ties.
pub const LATTICES: [Scene; 3] = [
    ("lattice of points", |count| lattice(count, |x, y| point(x, y).into())),
    ("lattice of unit segments", |count| {
        lattice(count, |x, y| line([2.0 * x, y, 2.0 * x + 1.0, y]))
    }),
    ("squares sharing walls", |count| {
        lattice(count / 4, |x, y| {
            Site::polygon([[
                point(x, y),
                point(x + 1.0, y),
                point(x + 1.0, y + 1.0),
                point(x, y + 1.0),
            ]])
        })
    }),
];

fn each(count: usize, site: impl Fn(f64, &mut Rng) -> Site) -> Vec<Site> {
    let mut rng = Rng::with_seed(1);
    let mut sites: Vec<Site> =
        (0..count).map(|index| site(index as f64 / count as f64, &mut rng)).collect();
    rng.shuffle(&mut sites);
    sites
}

/// A spiral with vertices and turns `gap` apart, moved outwards by a part of that.
fn winding(count: usize, gap: f64, shift: f64) -> Site {
    let centre = gap * (count as f64).sqrt() / 2.0;
    Site::polyline((0..=count).map(|index| {
        let radius = (index as f64 / std::f64::consts::PI).sqrt() + 1.0;
        let (y, x) = (radius * std::f64::consts::TAU).sin_cos();
        point(centre + gap * (radius + shift) * x, centre + gap * (radius + shift) * y)
    }))
}

/// Scenes that defeat a simple index or a simple search.
pub const CLIFFS: [Scene; 8] = [
    ("long parallel diagonals", |count| each(count, |t, _| line([t, -t, 10.0 + t, 10.0 - t]))),
    ("spokes that nearly meet", |count| {
        each(count, |t, _| {
            let (y, x) = (t * std::f64::consts::TAU).sin_cos();
            line([x, y, 1000.0 * x, 1000.0 * y])
        })
    }),
    ("points on a circle", |count| {
        each(count, |t, _| {
            let (y, x) = (t * std::f64::consts::TAU).sin_cos();
            point(x, y).into()
        })
    }),
    ("points on a line", |count| each(count, |t, _| point(3.0 * t, 2.0 * t).into())),
    ("tight clusters and an outlier", |count| {
        each(count, |t, rng| {
            let (cluster, far) = ((t * 100.0).floor(), if t == 0.0 { 1e9 } else { 0.0 });
            point(
                far + cluster % 10.0 + 1e-4 * rng.f64(),
                (cluster / 10.0).floor() + 1e-4 * rng.f64(),
            )
            .into()
        })
    }),
    ("lengths over six orders", |count| {
        // A length of L is about 1/L² as common, so that the crossings stay linear in number.
        each(count, |_, rng| {
            let side = (count as f64).sqrt();
            let length = if rng.bool() {
                1e-4f64.powf(rng.f64())
            } else {
                (0.5 / rng.f64().sqrt()).min(100.0)
            };
            let (x, y, (dy, dx)) =
                (side * rng.f64(), side * rng.f64(), (rng.f64() * std::f64::consts::TAU).sin_cos());
            line([x, y, x + length * dx, y + length * dy])
        })
    }),
    ("one polyline among small sites", |count| {
        sites(grid(count / 2)).into_iter().chain([winding(count / 2, CELL.into(), 0.0)]).collect()
    }),
    ("two winding polylines", |count| {
        vec![winding(count / 2, 1.0, 0.0), winding(count / 2, 1.0, 0.3)]
    }),
];
