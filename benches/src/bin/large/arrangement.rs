//! The arrangement of random circles, beside CGAL's.

use fastrand::Rng;
use param_arrangement::{Arrangement, Conic};

use crate::cpp::Peer;
use crate::measure::{row, seconds};

/// The unit square's side, in the integers that the circles are given in.
const SIDE: i64 = 1 << 30;

/// A circle in the square, which is `SIDE` wide.
struct Circle {
    x: i64,
    y: i64,
    radius: i64,
}

impl Circle {
    /// A circle that lies wholly in the square, so that CGAL, which has no square, finds the same faces.
    fn random(rng: &mut Rng) -> Self {
        let radius = rng.i64(SIDE / 20..SIDE * 3 / 10);
        let centres = radius + 1..SIDE - radius;
        Self { x: rng.i64(centres.clone()), y: rng.i64(centres), radius }
    }

    /// The circle's equation, with the square scaled to the unit square.
    fn conic(&self) -> Conic {
        let Self { x, y, radius } = *self;
        let constant = x * x + y * y - radius * radius;
        Conic::new([constant, -2 * x * SIDE, -2 * y * SIDE, SIDE * SIDE, 0, SIDE * SIDE])
    }
}

pub(crate) fn run() {
    let Some(peer) = Peer::compile("arrangement.cpp") else { return };
    for count in [200, 400, 800] {
        let mut rng = Rng::with_seed(1);
        let circles: Vec<Circle> = (0..count).map(|_| Circle::random(&mut rng)).collect();
        let (peer_faces, peer_seconds) = with_cgal(&peer, &circles);
        let arrange = || Arrangement::new(&circles.iter().map(Circle::conic).collect::<Vec<_>>());
        assert_eq!(arrange().faces().len(), peer_faces);
        let work = format!("The {peer_faces} faces of {count} circles");
        row(&work, seconds(1, arrange), ("CGAL's `Arrangement_2`", peer_seconds));
    }
}

/// The number of faces that CGAL finds, and its seconds.
fn with_cgal(peer: &Peer, circles: &[Circle]) -> (usize, f64) {
    let lines = circles.iter().map(|Circle { x, y, radius }| format!("{x} {y} {radius}\n"));
    let printed = peer.output(&[], &lines.collect::<String>());
    let (faces, seconds) = printed.split_once(' ').unwrap();
    (faces.parse().unwrap(), seconds.parse().unwrap())
}
