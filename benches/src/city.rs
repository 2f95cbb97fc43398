//! A generated city that is awkward in the ways of real ones.
//!
//! Districts are turned street grids with open land between them. A block holds terraces, which share
//! walls and meet in T-junctions, or villas with garages, or a hall and round tanks. Coordinates lie at
//! a UTM offset and are rounded to centimetres, so few right angles and straight rows are exact.

use std::f64::consts::{PI, TAU};

use beta_skeleton::Site;
use fastrand::Rng;

use crate::point;

type Ring = Vec<[f64; 2]>;

/// The width and depth of a block, and the width of a street, in metres.
const BLOCK: [f64; 2] = [96.0, 56.0];
const STREET: f64 = 14.0;

/// The columns and rows of blocks in a district, and about how many buildings those hold.
const BLOCKS: [u32; 2] = [6, 8];
const BUILDINGS_A_DISTRICT: usize = 520;

/// The distance between the centres of districts, and the centre of the first.
const PITCH: f64 = 900.0;
const ORIGIN: [f64; 2] = [385_000.0, 6_672_000.0];

/// This many buildings, with about 5.4 segments each.
pub fn city(count: usize) -> Vec<Site> {
    let (buildings, _) = city_with_streets(count);
    buildings
}

/// The buildings of a [`city`], and the streets around its blocks, each from one crossing to the next.
pub fn city_with_streets(count: usize) -> (Vec<Site>, Vec<Site>) {
    let mut streets = Vec::new();
    let (mut rng, mut buildings) = (Rng::with_seed(1), Vec::with_capacity(count));
    let side = count.div_ceil(BUILDINGS_A_DISTRICT).isqrt() + 1;
    for place in 0.. {
        if buildings.len() == count {
            break;
        }
        if place > 0 && rng.f64() < 0.15 {
            continue;
        }
        let centre =
            [ORIGIN[0] + PITCH * (place % side) as f64, ORIGIN[1] + PITCH * (place / side) as f64];
        let turn = PI * rng.f64();
        let rounded = |[x, y]: [f64; 2]| point(centimetres(x), centimetres(y));
        for street in streets_of_district() {
            streets.push(Site::polyline(moved(&street, turn, centre).into_iter().map(rounded)));
        }
        for ring in district(&mut rng).iter().take(count - buildings.len()) {
            buildings.push(Site::polygon([moved(ring, turn, centre).into_iter().map(rounded)]));
        }
    }
    (buildings, streets)
}

/// The streets of a district around the origin.
fn streets_of_district() -> Vec<[[f64; 2]; 2]> {
    let crossing = |place: [_; 2]| {
        [0, 1].map(|axis| {
            (f64::from(place[axis]) - f64::from(BLOCKS[axis]) / 2.0) * (BLOCK[axis] + STREET)
        })
    };
    let mut streets = Vec::new();
    for column in 0..=BLOCKS[0] {
        for row in 0..=BLOCKS[1] {
            if column < BLOCKS[0] {
                streets.push([[column, row], [column + 1, row]].map(crossing));
            }
            if row < BLOCKS[1] {
                streets.push([[column, row], [column, row + 1]].map(crossing));
            }
        }
    }
    streets
}

fn centimetres(metres: f64) -> f64 {
    (metres * 100.0).round() / 100.0
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn moved(ring: &[[f64; 2]], turn: f64, [dx, dy]: [f64; 2]) -> Ring {
    let (sin, cos) = turn.sin_cos();
    ring.iter().map(|[x, y]| [dx + cos * x - sin * y, dy + sin * x + cos * y]).collect()
}

/// The buildings of a district around the origin.
fn district(rng: &mut Rng) -> Vec<Ring> {
    let (density, mut rings) = (rng.f64(), Vec::new());
    for block in 0..BLOCKS[0] * BLOCKS[1] {
        let place = [block / BLOCKS[1], block % BLOCKS[1]];
        let corner = [0, 1].map(|axis| {
            let from_middle = f64::from(place[axis]) - f64::from(BLOCKS[axis]) / 2.0;
            from_middle * (BLOCK[axis] + STREET) + STREET / 2.0
        });
        let buildings = match rng.f64() {
            ..0.05 => Vec::new(),
            ..0.107 => works(rng),
            _ if rng.f64() < density => terraces(rng),
            _ => villas(rng),
        };
        rings.extend(buildings.iter().map(|ring| moved(ring, 0.0, corner)));
    }
    rings
}

/// A row of houses of several depths along each long side of a block. Half have a wing at the back.
fn terraces(rng: &mut Rng) -> Vec<Ring> {
    let mut rings = Vec::new();
    for (front, inwards) in [(0.0, 1.0), (BLOCK[1], -1.0)] {
        let mut left = 0.0;
        while left < BLOCK[0] - 5.0 {
            let right = BLOCK[0].min(left + between(rng, 6.0, 14.0));
            let depth = [10.0, 10.0, 12.5, 15.0][rng.usize(..4)];
            let mut ring = vec![[left, 0.0], [right, 0.0]];
            if rng.bool() {
                let (middle, wing) = (left.midpoint(right), depth + between(rng, 2.0, 8.0));
                ring.extend([[right, wing], [middle, wing], [middle, depth]]);
            } else {
                ring.push([right, depth]);
            }
            ring.push([left, depth]);
            rings.push(ring.into_iter().map(|[x, y]| [x, front + inwards * y]).collect());
            left = right;
        }
    }
    rings
}

/// Eight houses, each turned a little. Half are L-shaped, and some have a garage against a wall.
fn villas(rng: &mut Rng) -> Vec<Ring> {
    let mut rings = Vec::new();
    for plot in 0..8 {
        let (w, h) = (between(rng, 4.0, 7.0), between(rng, 4.0, 6.0));
        let corner =
            if rng.bool() { vec![[w, h]] } else { vec![[w, 0.0], [w / 3.0, 0.0], [w / 3.0, h]] };
        let centre = [12 + 24 * (plot / 2), 12 + 32 * (plot % 2)];
        let centre = centre.map(|coordinate| f64::from(coordinate) + between(rng, -2.0, 2.0));
        let turn = between(rng, -0.09, 0.09);
        rings.push(moved(&[&[[-w, -h], [w, -h]], &corner[..], &[[-w, h]]].concat(), turn, centre));
        if rng.f64() < 0.3 {
            rings.push(moved(&[[w, -h], [w + 3.0, -h], [w + 3.0, -1.0], [w, -1.0]], turn, centre));
        }
    }
    rings
}

/// A hall, and two round tanks.
fn works(rng: &mut Rng) -> Vec<Ring> {
    let width = between(rng, 35.0, 55.0);
    let mut rings = vec![vec![[0.0, 0.0], [width, 0.0], [width, BLOCK[1]], [0.0, BLOCK[1]]]];
    for y in [14.0, 42.0] {
        let (radius, sides) = (between(rng, 6.0, 11.0), if rng.bool() { 19 } else { 32 });
        let turns = (0..sides).map(|side| (TAU * f64::from(side) / f64::from(sides)).sin_cos());
        rings.push(turns.map(|(sin, cos)| [78.0 + radius * cos, y + radius * sin]).collect());
    }
    rings
}
