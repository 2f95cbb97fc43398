//! Families of disjoint segments in general position, each of which strains some step of an algorithm. The benchmarks
//! use this file too.

use std::f64::consts::TAU;

use fastrand::Rng;
use seg_predicates::{Point, Site};

/// A segment by its two ends.
type Ends = [[f64; 2]; 2];

/// A way to lay out about so many segments.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    pub(crate) name: &'static str,
    layout: fn(usize, &mut Rng) -> Vec<Ends>,
}

impl Family {
    /// The segments, turned so that no box fits a long one.
    pub(crate) fn sites(self, count: usize, seed: u64) -> Vec<Site> {
        let mut sites = Vec::new();
        for ends in (self.layout)(count, &mut Rng::with_seed(seed)) {
            sites.push(Site::polyline(turned(ends, 0.7).map(|[x, y]| Point::clamped(x, y))));
        }
        sites
    }
}

/// Two stacks of walls face each other through two rows of posts. For a thin lens, each of the n²/16 pairs of facing
/// walls has n/2 strips across its square, of which half cross the others.
pub(crate) const STACK: Family = Family {
    name: "stack",
    layout: |count, rng| {
        let width = (count / 4) as f64;
        let mut segments = Vec::new();
        for (front, outwards) in [(0.0, -1.0), (10.0 * width, 1.0)] {
            for step in steps(count / 4) {
                let (overhang, y) = (0.01 * step, front + 0.01 * step * outwards);
                segments.push(shaken([[-overhang, y], [width - 1.0 + overhang, y]], 1e-3, rng));
                segments.push(short_segment([step, front - outwards], 0.01, rng));
            }
        }
        segments
    },
};

/// Two walls with a row of posts between them. It takes all the posts to part the walls.
pub(crate) const CORRIDOR: Family = Family {
    name: "corridor",
    layout: |count, rng| {
        let length = 1.2 * (count - 3) as f64 + 0.6;
        let mut segments =
            Vec::from([0.0, 1.0].map(|y| shaken([[0.0, y], [length, y]], 1e-3, rng)));
        segments
            .extend(steps(count - 2).map(|step| short_segment([0.3 + 1.2 * step, 0.5], 0.01, rng)));
        segments
    },
};

/// Two walls that open like a wedge, with posts just behind them. A Gabriel disc bulges through a wall, so the posts
/// cut the walls' order-2 region into n cells, all of which block.
pub(crate) const WEDGE: Family = Family {
    name: "wedge",
    layout: |count, rng| {
        let posts = count / 2 - 1;
        let bulge = 1.0 / posts as f64;
        let (slope, size) = (bulge.sqrt().tan(), 1e-3 * bulge);
        let x_of_post = |step: f64| (1.0 + 1.2 * bulge).powf(step) / (2.0 * bulge.sqrt());
        let wall_xs = [x_of_post(0.25), x_of_post(posts as f64 - 1.25)];
        let mut segments = Vec::new();
        for slope in [slope, -slope] {
            segments.push(shaken(wall_xs.map(|x| [x, x * slope]), size, rng));
            for x in steps(posts).map(x_of_post) {
                segments.push(short_segment([x, x * slope * (1.0 + 0.08 * bulge)], size, rng));
            }
        }
        segments
    },
};

/// One wall along a row of posts. It has n Delaunay neighbours, and every site is near each of those pairs.
pub(crate) const HUB: Family = Family {
    name: "hub",
    layout: |count, rng| {
        let mut segments = vec![shaken([[0.0, 0.0], [count as f64, 0.0]], 1e-3, rng)];
        segments.extend(steps(count - 1).map(|step| short_segment([step + 1.0, 1.0], 0.1, rng)));
        segments
    },
};

/// Nearly parallel segments of random lengths, whose boxes overlap.
pub(crate) const STICKS: Family = Family {
    name: "sticks",
    layout: |count, rng| {
        let stick = |y: f64| shaken([(); 2].map(|()| [count as f64 * rng.f64(), y]), 0.2, rng);
        steps(count).map(stick).collect()
    },
};

/// Segments of random lengths on rays from one point.
pub(crate) const FAN: Family = Family {
    name: "fan",
    layout: |count, rng| {
        let spoke = |step: f64| {
            let ends = [(); 2].map(|()| [1.0 + count as f64 * rng.f64(), 0.0]);
            turned(ends, (step + 0.4 * rng.f64()) * TAU / count as f64)
        };
        steps(count).map(spoke).collect()
    },
};

/// Long tangents of a circle, like the blades of a turbine. Few shadows fall among them.
pub(crate) const TURBINE: Family = Family {
    name: "turbine",
    layout: |count, rng| {
        let radius = count as f64;
        let blade = |step: f64| {
            let ends = [[radius, 0.0], [radius, radius * (0.1 + 3.0 * rng.f64())]];
            turned(ends, (step + 0.4 * rng.f64()) * TAU / radius)
        };
        steps(count).map(blade).collect()
    },
};

/// Posts close to one circle, which crowd the diagram's vertices around its centre.
pub(crate) const RING: Family = Family {
    name: "ring",
    layout: |count, rng| {
        let radius = count as f64 / TAU;
        let post = |step: f64| {
            turned(short_segment([radius, 0.0], 0.1 / count as f64, rng), step / radius)
        };
        steps(count).map(post).collect()
    },
};

/// Two rows of posts, as far apart as they are long. A disc between them grazes √n posts.
pub(crate) const BANKS: Family = Family {
    name: "banks",
    layout: |count, rng| {
        let mut segments = Vec::new();
        for y in [0.0, (count / 2) as f64] {
            segments.extend(steps(count / 2).map(|x| short_segment([x, y], 0.1, rng)));
        }
        segments
    },
};

pub(crate) const ALL: [Family; 9] =
    [STACK, CORRIDOR, WEDGE, HUB, STICKS, FAN, TURBINE, RING, BANKS];

/// The numbers 0, 1, 2 and so on.
fn steps(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(|step| step as f64)
}

/// A short segment whose ends lie at random near a place.
fn short_segment(place: [f64; 2], size: f64, rng: &mut Rng) -> Ends {
    shaken([place; 2], size, rng)
}

/// A segment with each coordinate moved by up to some amount.
fn shaken(ends: Ends, amount: f64, rng: &mut Rng) -> Ends {
    ends.map(|end| end.map(|coordinate| coordinate + amount * (2.0 * rng.f64() - 1.0)))
}

/// A segment turned about the origin.
fn turned(ends: Ends, angle: f64) -> Ends {
    let (sin, cos) = angle.sin_cos();
    ends.map(|[x, y]| [cos * x - sin * y, sin * x + cos * y])
}
