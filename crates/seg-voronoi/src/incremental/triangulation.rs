//! The dual's connectivity, which never sees a coordinate.
//!
//! It is a triangulation of the sphere, with a corner for each node, for each edge, and for infinity. Two
//! corners can be joined more than once. A triangle knows an edge by the side that its circle touches, so the
//! two halves between an edge and its end can name different sides.

use rayon::prelude::*;

use super::window::Window;
use crate::network::{Feature, Kind, Network, Node};

/// The way from one corner of a triangle to the next, counter-clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Half(u32);

impl Half {
    #[inline]
    pub(super) fn new(triangle: u32, corner: u32) -> Self {
        Self(triangle << 2 | corner)
    }

    #[inline]
    pub(super) fn all_of(triangle: u32) -> [Self; 3] {
        [0, 1, 2].map(|corner| Self::new(triangle, corner))
    }

    #[inline]
    pub(super) fn triangle(self) -> u32 {
        self.0 >> 2
    }

    #[inline]
    fn corner(self) -> usize {
        (self.0 as usize % 4).min(2)
    }

    #[inline]
    pub(super) fn next(self) -> Self {
        if self.corner() == 2 { Self(self.0 - 2) } else { Self(self.0 + 1) }
    }

    #[inline]
    pub(super) fn previous(self) -> Self {
        if self.corner() == 0 { Self(self.0 + 2) } else { Self(self.0 - 1) }
    }
}

#[derive(Clone, Copy)]
struct Triangle {
    features: [Feature; 3],
    twins: [Half; 3],
}

/// What stands in a place that is kept free.
const FREE: Triangle = Triangle { features: [Feature::INFINITY; 3], twins: [Half(0); 3] };

/// Holds a triangulation.
pub(super) struct Store {
    triangles: Vec<Triangle>,
    /// For each point and for each crossing that is in, a half that starts there.
    leaving: Vec<Half>,
    point_count: u32,
}

/// A triangulation, or a district of one.
pub(super) struct Triangulation<'a> {
    triangles: Window<'a, Triangle>,
    leaving: [Window<'a, Half>; 2],
}

/// Where a district ends in each list.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) triangle: u32,
    pub(super) point: u32,
    pub(super) crossing: u32,
    pub(super) edge: u32,
}

/// The triangles that a new feature takes out. They form a tree, whose rim has two halves more than that.
#[derive(Default)]
pub(super) struct Cavity {
    /// Once it is filled, these are the new triangles.
    pub(super) triangles: Vec<u32>,
    /// Counter-clockwise, each from the inside.
    rim: Vec<Half>,
    waiting: Vec<Half>,
    /// For each half of the rim, its ends and what lies beyond.
    borders: Vec<([Feature; 2], Half)>,
}

impl Cavity {
    /// Spreads from a triangle across each half for which `spreads` says so.
    #[inline]
    pub(super) fn find(
        &mut self,
        dual: &Triangulation<'_>,
        seed: u32,
        mut spreads: impl FnMut(Half) -> bool,
    ) {
        self.triangles.clear();
        self.rim.clear();
        self.triangles.push(seed);
        self.waiting.extend(Half::all_of(seed).into_iter().rev());
        while let Some(half) = self.waiting.pop() {
            if spreads(half) {
                let twin = dual.twin(half);
                self.triangles.push(twin.triangle());
                self.waiting.extend([twin.previous(), twin.next()]);
                assert!(self.triangles.len() <= dual.len(), "a cavity is a tree");
            } else {
                self.rim.push(half);
            }
        }
    }

    /// Lets the rim start at a feature on it.
    pub(super) fn start_at(&mut self, dual: &Triangulation<'_>, feature: Feature) {
        let first = self.rim.iter().position(|&half| dual.start(half) == feature);
        self.rim.rotate_left(first.expect("the feature is on the rim"));
    }
}

impl Store {
    /// Of at least two nodes in order along a line, with room for `count` in all. Each two
    /// neighbours have a triangle with infinity on either side.
    pub(super) fn of_line(network: &Network, line: &[Node], count: usize) -> Self {
        let mut triangles = Vec::with_capacity(2 * count);
        let (mut leaving, last) = (vec![Half(0); network.node_count()], line.len() as u32 - 2);
        for (step, pair) in (0..).zip(line.windows(2)) {
            let (left, right, [a, b]) =
                (2 * step, 2 * step + 1, [pair[0], pair[1]].map(Feature::from));
            // Each half to infinity meets that of the next pair, or at an end of the line the other side's.
            let ahead = if step == last {
                [(right, 2), (left, 1)]
            } else {
                [(left + 2, 2), (right + 2, 1)]
            };
            let behind =
                if step == 0 { [(right, 1), (left, 2)] } else { [(left - 2, 1), (right - 2, 2)] };
            let halves =
                |own: [(u32, u32); 3]| own.map(|(triangle, corner)| Half::new(triangle, corner));
            triangles.extend([
                Triangle {
                    features: [a, b, Feature::INFINITY],
                    twins: halves([(right, 0), ahead[0], behind[0]]),
                },
                Triangle {
                    features: [b, a, Feature::INFINITY],
                    twins: halves([(left, 0), behind[1], ahead[1]]),
                },
            ]);
            leaving[pair[0].position() as usize] = Half::new(left, 0);
            leaving[pair[1].position() as usize] = Half::new(right, 0);
        }
        triangles.resize(2 * count - 2, FREE);
        Self { triangles, leaving, point_count: network.point_count() as u32 }
    }

    pub(super) fn whole(&mut self) -> Triangulation<'_> {
        let mut crossings = Window::new(&mut self.leaving);
        let leaving = [crossings.split_off(self.point_count), crossings];
        Triangulation { triangles: Window::new(&mut self.triangles), leaving }
    }

    /// What a function makes of each triangle's position and features, if anything.
    pub(super) fn into_mapped<T>(self, map: impl Fn(u32, [Feature; 3]) -> Option<T>) -> Vec<T> {
        drop(self.leaving);
        let triangles = self.triangles.into_iter().enumerate();
        triangles.filter_map(|(position, own)| map(position as u32, own.features)).collect()
    }

    /// Moves each triangle to its place among more. The others are kept free.
    pub(super) fn spread(&mut self, places: &[u32], count: usize) {
        let mut sources = vec![u32::MAX; count];
        (0..).zip(places).for_each(|(source, &place)| sources[place as usize] = source);
        let moved = |half: Half| Half::new(places[half.triangle() as usize], half.corner() as u32);
        let triangle = |&source: &u32| match self.triangles.get(source as usize) {
            Some(&Triangle { features, twins }) => Triangle { features, twins: twins.map(moved) },
            None => FREE,
        };
        self.triangles = sources.par_iter().map(triangle).collect();
        self.leaving.par_iter_mut().for_each(|half| *half = moved(*half));
    }
}

impl<'a> Triangulation<'a> {
    /// The same for a shorter time.
    pub(super) fn borrow(&mut self) -> Triangulation<'_> {
        Triangulation {
            triangles: self.triangles.borrow(),
            leaving: self.leaving.each_mut().map(Window::borrow),
        }
    }

    /// Takes away the first district.
    pub(super) fn split_off(&mut self, limits: Limits) -> Self {
        let leaving =
            [self.leaving[0].split_off(limits.point), self.leaving[1].split_off(limits.crossing)];
        Self { triangles: self.triangles.split_off(limits.triangle), leaving }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.triangles.items.len()
    }

    /// Whether a triangle is in the district.
    #[inline]
    pub(super) fn has(&self, triangle: u32) -> bool {
        self.triangles.has(triangle)
    }

    /// Whether a half's start and what lies beyond it are in the district, so that it can be on a rim.
    #[inline]
    pub(super) fn surrounds(&self, half: Half) -> bool {
        let has_start = match self.start(half).kind() {
            Kind::Node(node) => self.leaving.iter().any(|own| own.has(node.position())),
            _ => true,
        };
        has_start && self.has(self.twin(half).triangle())
    }

    #[inline]
    pub(super) fn features(&self, triangle: u32) -> [Feature; 3] {
        self.triangles[triangle].features
    }

    #[inline]
    pub(super) fn is_infinite(&self, triangle: u32) -> bool {
        self.features(triangle).contains(&Feature::INFINITY)
    }

    #[inline]
    pub(super) fn start(&self, half: Half) -> Feature {
        self.triangles[half.triangle()].features[half.corner()]
    }

    #[inline]
    pub(super) fn ends(&self, half: Half) -> [Feature; 2] {
        [self.start(half), self.start(half.next())]
    }

    /// The corner of its triangle that a half does not have.
    #[inline]
    pub(super) fn apex(&self, half: Half) -> Feature {
        self.start(half.previous())
    }

    #[inline]
    pub(super) fn twin(&self, half: Half) -> Half {
        self.triangles[half.triangle()].twins[half.corner()]
    }

    /// The halves that start at a node, counter-clockwise, as far as they are in the district.
    #[inline]
    pub(super) fn around(&self, node: Node) -> impl Iterator<Item = Half> {
        let list = self.leaving.iter().find(|own| own.has(node.position()));
        let first = list.map(|own| own[node.position()]).filter(|own| self.has(own.triangle()));
        std::iter::successors(first, move |half| {
            Some(self.twin(half.previous()))
                .filter(|&own| Some(own) != first && self.has(own.triangle()))
        })
    }

    /// Replaces a cavity by a fan, with two more triangles from a free one on. `apex`
    /// gives the new feature for each half of the rim in turn, given its start.
    #[inline]
    pub(super) fn fill(
        &mut self,
        cavity: &mut Cavity,
        free: u32,
        mut apex: impl FnMut(Feature) -> Feature,
    ) {
        let Cavity { triangles, rim, borders, .. } = cavity;
        borders.clear();
        borders.extend(rim.iter().map(|&half| (self.ends(half), self.twin(half))));
        triangles.extend([free, free + 1]);
        // What lies beyond a half of the rim may be another half of the rim. So each first tells that one of
        // its new name, and then hears what it has been told.
        for (&(_, beyond), &triangle) in borders.iter().zip(&*triangles) {
            self.triangles[beyond.triangle()].twins[beyond.corner()] = Half::new(triangle, 0);
        }
        for (border, &half) in borders.iter_mut().zip(&*rim) {
            border.1 = self.twin(half);
        }
        let mut before = triangles[triangles.len() - 1];
        for (position, &([start, end], beyond)) in borders.iter().enumerate() {
            let (own, after) =
                (triangles[position], *triangles.get(position + 1).unwrap_or(&triangles[0]));
            let features = [start, end, apex(start)];
            self.triangles[own] =
                Triangle { features, twins: [beyond, Half::new(after, 2), Half::new(before, 1)] };
            for corner in [0, 2] {
                if let Kind::Node(node) = features[corner as usize].kind() {
                    let list = usize::from(!self.leaving[0].has(node.position()));
                    self.leaving[list][node.position()] = Half::new(own, corner);
                }
            }
            before = own;
        }
    }
}
