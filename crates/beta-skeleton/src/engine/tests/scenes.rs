//! Seeded scenes that are awkward in the ways of maps.

use fastrand::Rng;
use seg_predicates::{Point, Site};

use super::common::at;

/// A seeded way to put a drawing on a map: as drawn, or turned and moved to UTM coordinates, or turned, moved and
/// rounded to a centimetre.
pub(crate) fn pose(rng: &mut Rng) -> impl Fn(f64, f64) -> Point + use<> {
    let kind = rng.u8(..3);
    let (sin, cos) = rng.f64().sin_cos();
    move |x, y| {
        let turned = [385e3 + cos * x - sin * y, 6672e3 + sin * x + cos * y];
        let [x, y] = match kind {
            0 => [x, y],
            1 => turned,
            _ => turned.map(|metres| (metres * 100.0).round() / 100.0),
        };
        at(x, y)
    }
}

/// Rows of houses that share walls, with T-junctions and some copies, and a street along each row.
pub(crate) fn terraces(rng: &mut Rng, rows: u32, houses: u32) -> Vec<Site> {
    let place = pose(rng);
    let mut sites = Vec::new();
    for row in 0..rows {
        let front = 20.0 * f64::from(row);
        let mut left = 0.0;
        for _ in 0..houses {
            let right = left + f64::from(rng.u8(4..9));
            let back = front + f64::from(rng.u8(8..11));
            let corners = [(left, front), (right, front), (right, back), (left, back)];
            let house = Site::polygon([corners.map(|(x, y)| place(x, y))]);
            if rng.u8(..8) == 0 {
                sites.push(house.clone());
            }
            sites.push(house);
            left = right + f64::from(rng.choice([0, 0, 0, 3]).unwrap());
        }
        let kerb = front - f64::from(rng.u8(..3));
        sites.push(Site::polyline([place(0.0, kerb), place(left, kerb)]));
    }
    sites
}

/// The streets of a grid, which meet at their ends or in T-junctions. Some are missing.
pub(crate) fn streets(rng: &mut Rng, side: u32) -> Vec<Site> {
    let place = pose(rng);
    let mut sites = Vec::new();
    for cell in 0..side * side {
        let (x, y) = (30.0 * f64::from(cell % side), 20.0 * f64::from(cell / side));
        for (dx, dy) in [(30.0, 0.0), (0.0, 20.0)] {
            if let Some(blocks) = rng.choice([None, Some(1.0), Some(1.0), Some(2.0)]).unwrap() {
                sites.push(Site::polyline([place(x, y), place(x + blocks * dx, y + blocks * dy)]));
            }
        }
    }
    sites
}

/// Roads that bend, branch and cross, with each segment a site. They run on a lattice, so that many meet and many tie.
/// Some segments are repeated or turned round, and a few points and houses lie among them.
pub(crate) fn roads(rng: &mut Rng, segment_count: usize) -> Vec<Site> {
    let place = pose(rng);
    let side = rng.i32(2..8) * segment_count.isqrt() as i32;
    let [turning, others] = [rng.i32(1..4), rng.choice([20, 1000]).unwrap()];
    let (mut sites, mut vertices) = (Vec::new(), vec![[0, 0]]);
    let on_map = |[x, y]: [i32; 2]| place(x.into(), y.into());
    while sites.len() < segment_count {
        let anywhere = [rng.i32(0..side), rng.i32(0..side)];
        let mut from = if rng.bool() { anywhere } else { vertices[rng.usize(..vertices.len())] };
        let mut step = [rng.i32(-4..=4), rng.i32(-4..=4)];
        for _ in 0..rng.u8(1..9) {
            let to = [from[0] + step[0], from[1] + step[1]];
            let ends = if rng.bool() { [from, to] } else { [to, from] };
            sites.push(Site::polyline(ends.map(on_map)));
            match rng.i32(0..3 * others) {
                0 => sites.push(Site::polyline([to, from].map(on_map))),
                1 => sites.push(on_map([to[0] + 1, to[1]]).into()),
                2 => sites.push(Site::polygon([
                    [[1, 1], [3, 1], [1, 2]].map(|[x, y]| on_map([to[0] + x, to[1] + y]))
                ])),
                _ => {}
            }
            vertices.push(to);
            from = to;
            step[rng.usize(..2)] += rng.i32(-turning..=turning);
        }
    }
    sites
}

/// Paths that wind through a square at map coordinates, each with fewer than `vertex_limit` vertices.
pub(crate) fn winding_paths(rng: &mut Rng, count: usize, vertex_limit: u8) -> Vec<Site> {
    let path = |_| {
        let (mut x, mut y) = (7e5 + 12.0 * rng.f64(), 5e6 + 12.0 * rng.f64());
        Site::polyline((0..rng.u8(1..vertex_limit)).map(|_| {
            (x, y) = (x + rng.f64(), y + rng.f64() - 0.5);
            at(x, y)
        }))
    };
    (0..count).map(path).collect()
}

/// Long oblique segments side by side, whose boxes all overlap.
pub(crate) fn furrows(rng: &mut Rng, count: u32) -> Vec<Site> {
    let place = pose(rng);
    let furrow = |row: u32| {
        let [from, to] = [rng.u8(..60), rng.u8(40..200)].map(f64::from);
        Site::polyline([from, to].map(|x| place(x, x + f64::from(row))))
    };
    (0..count).map(furrow).collect()
}

/// Each side of some bricks that are laid in a bond. Most sides lie along two others.
pub(crate) fn walls(rng: &mut Rng, side: u32) -> Vec<Site> {
    let place = pose(rng);
    let mut sites = Vec::new();
    for brick in 0..side * side {
        let (column, row) = (f64::from(brick % side), f64::from(brick / side));
        let (x, y) = (20.0 * column + 10.0 * (row % 2.0), 10.0 * row);
        let ring = [(x, y), (x + 20.0, y), (x + 20.0, y + 10.0), (x, y + 10.0), (x, y)];
        for ends in ring.windows(2) {
            sites.push(Site::polyline(ends.iter().map(|&(x, y)| place(x, y))));
        }
    }
    sites
}
