//! Where two sites touch or come closest.
//!
//! Two segments that do not meet are closest at an end of one of them. So the distance of two sites that do not touch
//! is the distance from a vertex of one site to a segment of the other. A *rival* is such a vertex and segment that
//! floating point cannot rule out as the closest.
//!
//! 1. Go down the two sites' trees together, the nearer pairs of entries first ([`descent`]). Skip a pair whose gap is
//!    above the *upper bound*, which is the least distance found so far plus its error.
//! 2. For a pair of chains, look for a shared point with exact predicates ([`contact`]). A contact ends the search.
//! 3. Otherwise compute the distance from each vertex to each segment, and lower the upper bound. Keep as rivals all
//!    whose distance, less its error, is not above the upper bound.
//! 4. When the distance is asked for, compare the rivals exactly.
//!
//! The upper bound is never below the true distance, so the truly closest vertex and segment are never skipped.

mod contact;
mod descent;
#[cfg(test)]
mod tests;

use fearless_simd::prelude::*;
use seg_index::Part;
use seg_index::chains::{ChainIndex, Entry, WIDTH};
use seg_predicates::{Distance, Point, Rect, Segment, Sign, error_bound};
use smallvec::SmallVec;

use crate::generators::Generators;
use crate::kernel::{
    Outline, Product, Real, Vec2, along, bounds, dispatch, foot, largest, local, set_bits,
};
use crate::monitor::Monitor;
use crate::{IndexedSites, Witness};
use contact::{meet, shared_point, touching_segments};
pub(crate) use descent::{gap_to_ring, split};

/// When there are more rivals than this, they are compared exactly at once, and only the nearest is kept. That bounds
/// the list for sites that run side by side, which can tie at every two of their segments.
const MOST_RIVALS: usize = 256;

/// A vertex of one chain and a segment of another, which may be the closest pair.
#[derive(Clone, Copy)]
struct Rival {
    chains: [u32; 2],
    /// Which of the two chains has the vertex.
    vertex_side: u8,
    /// For each chain, the position in it of the vertex or the segment.
    positions: [u8; 2],
    /// The distance as computed.
    distance: f64,
    /// How far the computed distance can be from the true one.
    error: f64,
}

/// A rival that the final upper bound does not rule out, ready for exact arithmetic.
struct Finalist<'a> {
    rival: &'a Rival,
    vertex: Point,
    /// The rival's segment, or only an end of that segment if the end is nearest to the vertex.
    target: Segment,
}

impl Finalist<'_> {
    #[inline]
    fn distance(&self) -> Distance {
        Distance::new(self.vertex, self.target)
    }
}

/// The closest pair of two sites' segments, or two segments at which the sites touch.
pub(crate) struct ClosestPair<'a> {
    index: &'a ChainIndex<'a>,
    /// Two segments that share a point.
    contact: Option<[Part; 2]>,
    /// The rival with the least computed distance comes first.
    rivals: SmallVec<[Rival; 4]>,
    /// No greater distance than this is of interest.
    upper_bound: f64,
}

impl<'a> ClosestPair<'a> {
    /// Searches the trees of two sites. Gives `None` only if the sites are further apart than `reach`.
    pub(crate) fn new(
        scene: &'a IndexedSites<'a>,
        roots: [Entry; 2],
        reach: f64,
        monitor: &Monitor<'_>,
    ) -> Option<Self> {
        let index = &scene.index;
        let mut pair = Self { index, contact: None, rivals: SmallVec::new(), upper_bound: reach };
        let is_one_segment = |chain: u32| index.chain(chain).segment_count() == 1;
        match roots {
            [Entry::Chain(a), Entry::Chain(b)] if is_one_segment(a) && is_one_segment(b) => {
                pair.compare_segments([a, b])
            }
            _ => dispatch!(scene.level, simd => pair.descend(simd, roots, monitor)),
        }
        let is_near = pair.rivals.iter().any(|rival| pair.may_be_closest(rival));
        (pair.contact.is_some() || is_near).then_some(pair)
    }

    pub(crate) fn is_contact(&self) -> bool {
        self.contact.is_some()
    }

    /// For sites that do not touch, two points that are the closest but for rounding.
    #[inline]
    pub(crate) fn generators(&self) -> Generators {
        self.generators_of(&self.rivals[0])
    }

    /// A point that the sites share, or else two points that are exactly the closest.
    pub(crate) fn witness(&self) -> Witness {
        if let Some(parts) = self.contact {
            return Witness::new(self.index, &parts, shared_point(parts));
        }
        let nearest = self.nearest_rival().map_or(self.rivals[0], |(_, rival)| rival);
        self.generators_of(&nearest).witness(self.index)
    }

    /// The sites' distance, rounded, in the user's units.
    pub(crate) fn distance(&self) -> f64 {
        // Rounding never reverses the order of two distances, so the least rounded distance is the right one.
        self.finalists()
            .map(|finalist| rounded_distance(self.index, finalist.vertex, finalist.target))
            .reduce(f64::min)
            .unwrap_or(0.0)
    }

    /// The sites' distance, exactly, in the index's units.
    pub(crate) fn exact_distance(&self) -> Distance {
        self.nearest_rival().map_or_else(Distance::zero, |(distance, _)| distance)
    }

    /// For sites that do not touch, a number that is not above their distance, in the index's units.
    pub(crate) fn lower_bound(&self) -> f64 {
        let bounds = self.rivals.iter().map(|rival| (rival.distance - rival.error).next_down());
        bounds.fold(f64::INFINITY, f64::min)
    }

    /// About the distance of sites that do not touch, in the index's units.
    #[inline]
    pub(crate) fn rough_distance(&self) -> f64 {
        self.rivals[0].distance
    }

    /// Whether sites that do not touch are at most `limit` apart, exactly, in the user's units.
    pub(crate) fn is_within(&self, limit: f64) -> bool {
        let limit = limit * self.index.scale();
        self.finalists().any(|finalist| finalist.distance().is_at_most(limit))
    }

    #[inline(always)]
    fn may_be_closest(&self, rival: &Rival) -> bool {
        rival.distance - rival.error <= self.upper_bound
    }

    /// The rivals that may still be the closest. A contact has none.
    #[inline]
    fn finalists(&self) -> impl Iterator<Item = Finalist<'_>> {
        // Two vertices that are closest come once for each segment at either vertex, and such repeats are skipped.
        let mut last_vertices: Option<Segment> = None;
        self.rivals.iter().filter_map(move |rival| {
            if self.contact.is_some() || !self.may_be_closest(rival) {
                return None;
            }
            let (vertex, segment) = self.vertex_and_segment(rival);
            let target = nearest_end(segment, vertex).map_or(segment, Segment::from);
            if target.is_point() {
                let vertices = Segment::new(vertex, target.start());
                let last = last_vertices.replace(vertices);
                if last == Some(vertices) || last == Some(vertices.reversed()) {
                    return None;
                }
            } else {
                last_vertices = None;
            }
            Some(Finalist { rival, vertex, target })
        })
    }

    #[inline(always)]
    fn vertex_and_segment(&self, rival: &Rival) -> (Point, Segment) {
        let vertex_side = usize::from(rival.vertex_side);
        let segment_side = 1 - vertex_side;
        let path = |side: usize| self.index.path(self.index.chain(rival.chains[side]));
        (
            path(vertex_side).vertex(rival.positions[vertex_side].into()),
            path(segment_side).segment(rival.positions[segment_side].into()),
        )
    }

    /// A rival's vertex, and the foot of that vertex on the rival's segment.
    #[inline]
    fn generators_of(&self, rival: &Rival) -> Generators {
        let chains = [self.index.chain(rival.chains[0]), self.index.chain(rival.chains[1])];
        let position = |side: usize| usize::from(rival.positions[side]);
        let last_segment = |side: usize| chains[side].segment_count() - 1;
        let part = |side: usize| {
            self.index.chain_part(chains[side], last_segment(side).min(position(side)))
        };
        // A vertex starts the segment that has its position, except that the last vertex ends the last segment.
        let vertex_side = usize::from(rival.vertex_side);
        let t = if position(vertex_side) > last_segment(vertex_side) { 1.0 } else { 0.0 };
        Generators::at([part(0), part(1)], [t; 2]).with_foot(1 - vertex_side)
    }

    /// Goes down both trees, the nearer pairs of entries first.
    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, roots: [Entry; 2], monitor: &Monitor<'_>) {
        // The roots are kept off the stack, since most sites are one chain and never need it.
        let mut first = Some((0.0, roots));
        let mut waiting = SmallVec::new();
        let mut turns = 0;
        // The exact distance of the nearest rival, once many ties have made that worth knowing.
        let mut exact_least = None;
        while let Some((gap, entries)) = first.take().or_else(|| waiting.pop()) {
            if gap > self.upper_bound {
                continue;
            }
            if let Some(least) = exact_least
                && self.is_no_nearer(entries, gap, least)
            {
                continue;
            }
            if let [Entry::Chain(first), Entry::Chain(second)] = entries {
                self.compare_chains(simd, [first, second]);
                if self.contact.is_some() || !monitor.allows(&mut turns) {
                    return;
                }
                if self.rivals.len() > MOST_RIVALS {
                    exact_least = self.keep_nearest_rival();
                }
            } else {
                split(simd, self.index, entries, &mut waiting);
            }
        }
    }

    /// The least exact distance of any rival, and a rival that has it.
    fn nearest_rival(&self) -> Option<(Distance, Rival)> {
        let distances = self.finalists().map(|finalist| (finalist.distance(), *finalist.rival));
        distances.min_by_key(|&(distance, _)| distance)
    }

    /// Drops every rival but the nearest, and gives the exact distance of the nearest.
    #[cold]
    fn keep_nearest_rival(&mut self) -> Option<Distance> {
        let nearest = self.nearest_rival();
        self.rivals.clear();
        let (distance, rival) = nearest?;
        self.rivals.push(rival);
        Some(distance)
    }

    /// Whether the boxes of two entries have a positive `gap`, and are exactly no nearer to each other than `least`.
    #[cold]
    fn is_no_nearer(&self, entries: [Entry; 2], gap: f64, least: Distance) -> bool {
        let [first, second] = entries.map(|entry| self.index.bounds(entry));
        let nearest_in = |bounds: Rect, to: Point| {
            let (low, high) = (bounds.min(), bounds.max());
            Point::clamped(to.x().clamp(low.x(), high.x()), to.y().clamp(low.y(), high.y()))
        };
        let from = nearest_in(first, second.min());
        gap > 0.0 && Distance::new(from, nearest_in(second, from).into()) >= least
    }

    /// Finds a contact of two chains, or else adds their rivals.
    #[inline(always)]
    fn compare_chains<S: Simd>(&mut self, simd: S, chain_positions: [u32; 2]) {
        let chains = [self.index.chain(chain_positions[0]), self.index.chain(chain_positions[1])];
        let paths = [self.index.path(chains[0]), self.index.path(chains[1])];
        let origin = paths[0].vertex(0);
        let outlines = [Outline::new(simd, paths[0], origin), Outline::new(simd, paths[1], origin)];
        if outlines[0].may_meet(&outlines[1]) {
            self.contact = touching_segments(self.index, chains, &outlines);
        }
        if self.contact.is_some() || self.upper_bound == 0.0 {
            return;
        }

        // For each side and each vertex there, a row of the squared distances to the other side's segments.
        let mut squares = [[outlines[0].starts.x; WIDTH]; 2];
        let mut lowest = outlines[0].starts.x.like(f64::INFINITY);
        for side in 0..2 {
            let vertex_count = outlines[side].count + 1;
            for (vertex, row) in squares[side].iter_mut().enumerate().take(vertex_count) {
                (_, *row) = outlines[1 - side].nearest(outlines[side].starts.lane(vertex));
                lowest = lowest.smaller(*row);
            }
        }

        // Every vertex and segment is of one of the two outlines.
        let size = outlines[0].size().larger(outlines[1].size());
        let error = error_bound!("closest pair of chains", bounds::distance(size));
        let limit = self.lower_upper_bound(lowest.reduce_min(), error);
        for side in 0..2 {
            let vertex_count = outlines[side].count + 1;
            for (vertex, row) in squares[side].iter().enumerate().take(vertex_count) {
                let near_segments = row.simd_le(limit).to_bitmask() & outlines[1 - side].bits();
                for segment in set_bits(near_segments) {
                    let mut positions = [segment as u8; 2];
                    positions[side] = vertex as u8;
                    self.add(Rival {
                        chains: chain_positions,
                        vertex_side: side as u8,
                        positions,
                        distance: row[segment].sqrt(),
                        error,
                    });
                }
            }
        }
    }

    /// Finds a contact of two chains of one segment each, or else adds their rivals. Such chains would leave most lanes
    /// idle, so this uses plain numbers.
    #[inline]
    fn compare_segments(&mut self, chains: [u32; 2]) {
        let part = |side: usize| self.index.chain_part(self.index.chain(chains[side]), 0);
        let parts = [part(0), part(1)];
        let (first, second) = (parts[0].segment, parts[1].segment);
        if meet(first, second) {
            self.contact = Some(parts);
            return;
        }

        // For each side and each end there, the squared distance to the other side's segment.
        let place = |end: Point| local(end, first.start());
        let ends = [[Vec2::ZERO, place(first.end())], [place(second.start()), place(second.end())]];
        let mut squares = [[0.0; 2]; 2];
        for side in 0..2 {
            for end in 0..2 {
                let (vertex, other) = (ends[side][end], ends[1 - side]);
                squares[side][end] = (along(other, foot(other, vertex)) - vertex).square();
            }
        }
        let [[a, b], [c, d]] = squares;
        let lowest = a.smaller(b).smaller(c.smaller(d));

        // Every vertex and segment is made of the four ends.
        let size = largest(ends.as_flattened());
        let error = error_bound!("closest pair of segments", bounds::distance(size));
        let limit = self.lower_upper_bound(lowest, error);
        for side in 0..2 {
            for (end, square) in squares[side].into_iter().enumerate() {
                let is_repeat = end == 1 && parts[side].segment.is_point();
                if square <= limit && !is_repeat {
                    let mut positions = [0; 2];
                    positions[side] = end as u8;
                    let (vertex_side, distance) = (side as u8, square.sqrt());
                    self.add(Rival { chains, vertex_side, positions, distance, error });
                }
            }
        }
    }

    /// Lowers the upper bound to what a computed squared distance proves. Gives the greatest computed squared distance
    /// that a rival with the same error can then have.
    #[inline(always)]
    fn lower_upper_bound(&mut self, square: f64, error: f64) -> f64 {
        self.upper_bound = self.upper_bound.smaller(square.sqrt() + error);
        (self.upper_bound + error) * (self.upper_bound + error)
    }

    /// Adds a rival, and keeps the rival with the least computed distance first.
    #[inline(always)]
    fn add(&mut self, rival: Rival) {
        self.rivals.push(rival);
        if rival.distance < self.rivals[0].distance {
            let last = self.rivals.len() - 1;
            self.rivals.swap(0, last);
        }
    }
}

/// The point of a segment that is nearest to a vertex, if that point is an end of the segment.
#[inline]
fn nearest_end(segment: Segment, vertex: Point) -> Option<Point> {
    for from_end in [segment, segment.reversed()] {
        let to_vertex = Segment::new(from_end.start(), vertex);
        if Product::Dot(from_end, to_vertex).sign() != Sign::Positive {
            return Some(from_end.start());
        }
    }
    None
}

/// The distance from a point to a segment of the index, correctly rounded in the user's units.
#[inline]
pub(crate) fn rounded_distance(index: &ChainIndex<'_>, point: Point, segment: Segment) -> f64 {
    let rounded = Distance::rounded(point, segment);
    if index.scale() == 1.0 || rounded / index.scale() > f64::MIN_POSITIVE {
        return rounded / index.scale();
    }
    // Scaling down to a subnormal number would round a second time, so the distance is computed in the user's units.
    let segment = Segment::new(index.lower(segment.start()), index.lower(segment.end()));
    Distance::new(index.lower(point), segment).to_f64()
}
