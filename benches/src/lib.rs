//! Seeded inputs for the benchmarks.

use beta_skeleton::{Point, Segment, Site};
use fastrand::Rng;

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
