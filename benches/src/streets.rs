//! A generated street network, and generated lakes with detailed shores.

use std::f64::consts::TAU;

use beta_skeleton::{Point, Site};
use fastrand::Rng;

use crate::point;

/// Where the maps lie, in UTM metres.
const ORIGIN: [f64; 2] = [680_000.0, 5_610_000.0];

/// The distance between junctions in the middle of the town, in metres. It grows towards the outskirts.
const BLOCK: f64 = 70.0;

/// About how many segments the streets from one junction have in all.
const SEGMENTS_A_JUNCTION: usize = 9;

/// The distance between the middles of lakes, in metres.
const LAKE_PITCH: f64 = 1000.0;

fn on_map([x, y]: [f64; 2]) -> Point {
    point(ORIGIN[0] + x, ORIGIN[1] + y)
}

/// Streets from junction to junction, with about this many segments in all.
///
/// The junctions are those of a shaken grid, which is wider in the outskirts. Streets bend, and some are missing, end
/// blind, or have a pavement beside them. A few roads run straight across the town, on bridges.
pub fn streets(segment_count: usize) -> Vec<Site> {
    let mut rng = Rng::with_seed(1);
    let side = (segment_count / SEGMENTS_A_JUNCTION).isqrt().max(2);
    let mut junctions = Vec::new();
    for position in 0..side * side {
        let [x, y] = [position % side, position / side]
            .map(|step| (step as f64 + 0.7 * rng.f64()) / side as f64 - 0.5);
        let spread = BLOCK * side as f64 * (1.0 + 4.0 * (x * x + y * y));
        junctions.push([x * spread, y * spread]);
    }

    let mut streets = Vec::new();
    for (position, &from) in junctions.iter().enumerate() {
        let east = junctions.get(position + 1).filter(|_| (position + 1) % side > 0);
        for &to in east.into_iter().chain(junctions.get(position + side)) {
            let mut path = bending(&mut rng, from, to);
            match rng.u8(..20) {
                0..3 => continue,
                3..5 if path.len() > 2 => _ = path.pop(),
                5..7 if path.len() > 3 => {
                    let inner = &path[1..path.len() - 1];
                    streets.push(Site::polyline(
                        inner.iter().map(|&[x, y]| on_map([x + 4.0, y + 4.0])),
                    ));
                }
                _ => {}
            }
            streets.push(Site::polyline(path.into_iter().map(on_map)));
        }
    }
    for _ in 0..side / 16 {
        let [from, to] = [(); 2].map(|()| junctions[rng.usize(..junctions.len())]);
        let vertex = |step: usize| {
            [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / side as f64)
        };
        streets.push(Site::polyline((0..=side).map(vertex).map(on_map)));
    }
    streets
}

/// The vertices of a street that bends to one side, or first to one and then to the other.
fn bending(rng: &mut Rng, from: [f64; 2], to: [f64; 2]) -> Vec<[f64; 2]> {
    let way = [to[0] - from[0], to[1] - from[1]];
    let (bend, half_waves, count) =
        (0.3 * (rng.f64() - 0.5), f64::from(rng.u8(1..3)), rng.u8(1..10));
    let mut path = vec![from];
    for step in 1..count {
        let along = (f64::from(step) + 0.8 * (rng.f64() - 0.5)) / f64::from(count);
        let aside = bend * (along * half_waves * TAU / 2.0).sin();
        path.push([
            from[0] + along * way[0] - aside * way[1],
            from[1] + along * way[1] + aside * way[0],
        ]);
    }
    path.push(to);
    path
}

/// Each segment of some sites as a site of its own.
pub fn split(sites: &[Site]) -> Vec<Site> {
    sites.iter().flat_map(Site::segments).map(|&segment| segment.into()).collect()
}

/// Lakes whose shores have bays of every size, and from 30 to 3,000 vertices. They have about this many in all.
pub fn lakes(segment_count: usize) -> Vec<Site> {
    const MEAN_VERTICES: usize = 650;
    let mut rng = Rng::with_seed(1);
    let count = segment_count.div_ceil(MEAN_VERTICES);
    let side = count.isqrt();
    let mut lakes = Vec::new();
    for position in 0..count {
        let vertex_count = (30.0 * 100f64.powf(rng.f64())) as u32;
        let radius = 0.4 * LAKE_PITCH * (f64::from(vertex_count) / 3000.0).sqrt();
        let middle = [position % side, position / side]
            .map(|step| LAKE_PITCH * (step as f64 + 0.3 * rng.f64()));
        // Each wave along the shore is half as long as the last, and little more than half as high.
        let phases = Vec::from_iter((2..vertex_count.ilog2()).map(|_| TAU * rng.f64()));
        let vertex = |step: u32| {
            let angle = TAU * f64::from(step) / f64::from(vertex_count);
            let mut distance = radius;
            for (octave, phase) in (1..).zip(&phases) {
                distance +=
                    0.3 * radius * 0.6f64.powi(octave) * (angle * 2f64.powi(octave) + phase).sin();
            }
            on_map([middle[0] + distance * angle.cos(), middle[1] + distance * angle.sin()])
        };
        lakes.push(Site::polygon([(0..vertex_count).map(vertex)]));
    }
    lakes
}
