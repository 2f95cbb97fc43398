//! Where two sites touch or come closest.

use fearless_simd::prelude::*;
use seg_index::Part;
use seg_index::chains::{Chain, ChainIndex, Entry, Path};
use seg_predicates::{Distance, Point, Rect, Segment, SegmentPoint, Sign, intersection};
use smallvec::SmallVec;

use crate::generators::Generators;
use crate::kernel::{
    Boxes, Outline, Product, Real, Vec2, along, bounds, dispatch, foot, largest, least, local,
    set_bits,
};
use crate::monitor::Monitor;
use crate::{IndexedSites, Witness};

/// A vertex of one chain, and a segment of another that may be the nearest to it.
#[derive(Clone, Copy)]
struct Rival {
    chains: [u32; 2],
    /// The side that has the vertex, and for each side the position of its vertex or segment.
    side: u8,
    positions: [u8; 2],
    /// The distance as computed, and its error.
    distance: f64,
    error: f64,
}

/// With more rivals than this, they are compared exactly at once, and only the nearest is kept. Sites that run side by
/// side can tie at every two of their segments.
const MOST_RIVALS: usize = 256;

/// The closest pair of two sites' segments. Floating point narrows it down to a few rivals, and those
/// are compared exactly if the distance is asked for.
pub(crate) struct ClosestPair<'a> {
    index: &'a ChainIndex<'a>,
    /// Two segments that share a point.
    contact: Option<[Part; 2]>,
    /// The nearest as computed comes first.
    rivals: SmallVec<[Rival; 4]>,
    /// The distance is not above this.
    most: f64,
}

impl<'a> ClosestPair<'a> {
    /// For the sites with these roots. `None` only if they are further apart than `reach`.
    pub(crate) fn new(
        scene: &'a IndexedSites<'a>,
        roots: [Entry; 2],
        reach: f64,
        monitor: &Monitor<'_>,
    ) -> Option<Self> {
        let mut new =
            Self { index: &scene.index, contact: None, rivals: SmallVec::new(), most: reach };
        match roots {
            [Entry::Chain(a), Entry::Chain(b)] if new.are_segments([a, b]) => {
                new.compare_segments([a, b])
            }
            _ => dispatch!(scene.level, simd => new.descend(simd, roots, monitor)),
        }
        let is_near = new.rivals.iter().any(|own| own.distance - own.error <= new.most);
        (new.contact.is_some() || is_near).then_some(new)
    }

    pub(crate) fn is_contact(&self) -> bool {
        self.contact.is_some()
    }

    /// For sites that do not touch, two points that are the closest but for rounding.
    #[inline]
    pub(crate) fn generators(&self) -> Generators {
        self.generators_of(&self.rivals[0])
    }

    /// A point that the sites share, or else two that are the closest.
    pub(crate) fn witness(&self) -> Witness {
        if let Some(parts) = self.contact {
            return Witness::new(self.index, &parts, shared_point(parts));
        }
        let nearest = self.nearest_rival().map_or(self.rivals[0], |(_, rival)| rival);
        self.generators_of(&nearest).witness(self.index)
    }

    /// The distance, rounded, in the user's units.
    pub(crate) fn distance(&self) -> f64 {
        let rounded = |(vertex, target, _)| rounded_distance(self.index, vertex, target);
        // Rounding keeps the order of distances.
        self.finalists().map(rounded).reduce(f64::min).unwrap_or(0.0)
    }

    /// About the distance of sites that do not touch, in the index's units.
    #[inline]
    pub(crate) fn rough_distance(&self) -> f64 {
        self.rivals[0].distance
    }

    /// Whether sites that do not touch are at most this far apart, exactly, in the user's units.
    pub(crate) fn is_within(&self, limit: f64) -> bool {
        let limit = limit * self.index.scale();
        self.finalists().any(|(vertex, target, _)| Distance::new(vertex, target).is_at_most(limit))
    }

    /// The rivals that may be the nearest, each as its vertex and the segment or end that it is nearest to.
    #[inline]
    fn finalists(&self) -> impl Iterator<Item = (Point, Segment, &Rival)> {
        let mut last = None;
        self.rivals.iter().filter_map(move |rival| {
            if self.contact.is_some() || rival.distance - rival.error > self.most {
                return None;
            }
            let (vertex, segment) = self.vertex_and_segment(rival);
            let target = nearest_end(segment, vertex).map_or(segment, Segment::from);
            // Two vertices that are closest come once for each segment at either.
            let own = Some(Segment::new(vertex, target.start())).filter(|_| target.is_point());
            let is_repeated = own.is_some() && (last == own || last == own.map(Segment::reversed));
            last = own;
            (!is_repeated).then_some((vertex, target, rival))
        })
    }

    #[inline(always)]
    fn vertex_and_segment(&self, rival: &Rival) -> (Point, Segment) {
        let [own, other] = [usize::from(rival.side), usize::from(1 - rival.side)];
        let path = |side: usize| self.index.path(self.index.chain(rival.chains[side]));
        (
            path(own).vertex(rival.positions[own].into()),
            path(other).segment(rival.positions[other].into()),
        )
    }

    #[inline]
    fn generators_of(&self, rival: &Rival) -> Generators {
        let (chains, side) = (
            [self.index.chain(rival.chains[0]), self.index.chain(rival.chains[1])],
            usize::from(rival.side),
        );
        let last = |side: usize| chains[side].segment_count() - 1;
        let part = |side: usize| {
            self.index.chain_part(chains[side], last(side).min(rival.positions[side].into()))
        };
        let (parts, end) =
            ([part(0), part(1)], usize::from(usize::from(rival.positions[side]) > last(side)));
        Generators::at(parts, [end as f64; 2]).with_foot(1 - side)
    }

    /// Goes down both trees, the nearer pairs first.
    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, roots: [Entry; 2], monitor: &Monitor<'_>) {
        let (mut waiting, mut first, mut turns) = (SmallVec::new(), Some((0.0, roots)), 0);
        // The exact distance of a rival, once ties have made that worth knowing.
        let mut least = None;
        while let Some((gap, entries)) = first.take().or_else(|| waiting.pop()) {
            if gap > self.most || least.is_some_and(|least| self.is_no_nearer(entries, gap, least))
            {
                continue;
            }
            if let [Entry::Chain(first), Entry::Chain(second)] = entries {
                self.compare(simd, [first, second]);
                if self.contact.is_some() || !monitor.allows(&mut turns) {
                    return;
                }
                if self.rivals.len() > MOST_RIVALS {
                    least = self.keep_nearest_rival();
                }
            } else {
                split(simd, self.index, entries, &mut waiting);
            }
        }
    }

    /// The rival that is exactly the nearest, and its distance.
    fn nearest_rival(&self) -> Option<(Distance, Rival)> {
        let distances =
            self.finalists().map(|(vertex, target, &rival)| (Distance::new(vertex, target), rival));
        distances.min_by_key(|&(distance, _)| distance)
    }

    /// Drops all the other rivals, and gives its distance.
    #[cold]
    fn keep_nearest_rival(&mut self) -> Option<Distance> {
        let nearest = self.nearest_rival();
        self.rivals.clear();
        self.rivals.extend(nearest.map(|(_, rival)| rival));
        nearest.map(|(distance, _)| distance)
    }

    /// Whether the boxes of two entries, which are at least `gap` apart, are no nearer than a distance, exactly.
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

    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, positions: [u32; 2]) {
        let chains = [self.index.chain(positions[0]), self.index.chain(positions[1])];
        let paths = [self.index.path(chains[0]), self.index.path(chains[1])];
        let origin = paths[0].vertex(0);
        let outlines = [Outline::new(simd, paths[0], origin), Outline::new(simd, paths[1], origin)];
        self.contact = contact(self.index, chains, &outlines);
        if self.contact.is_some() || self.most == 0.0 {
            return;
        }
        // Segments that do not meet are closest at an end of one of them.
        let mut squares = [[outlines[0].starts.x; 8]; 2];
        let mut lowest = outlines[0].starts.x.like(f64::INFINITY);
        for side in 0..2 {
            for (vertex, row) in squares[side].iter_mut().enumerate().take(outlines[side].count + 1)
            {
                *row = outlines[1 - side].nearest(outlines[side].starts.lane(vertex)).1;
                lowest = lowest.smaller(*row);
            }
        }
        let error = bounds::distance(outlines[0].size().larger(outlines[1].size()));
        let limit = self.admit(lowest.reduce_min(), error);
        for side in 0..2 {
            for (vertex, row) in squares[side].iter().enumerate().take(outlines[side].count + 1) {
                for segment in set_bits(row.simd_le(limit).to_bitmask() & outlines[1 - side].bits())
                {
                    let mut places = [segment as u8; 2];
                    places[side] = vertex as u8;
                    let distance = row[segment].sqrt();
                    self.add(Rival {
                        chains: positions,
                        side: side as u8,
                        positions: places,
                        distance,
                        error,
                    });
                }
            }
        }
    }

    #[inline]
    fn are_segments(&self, chains: [u32; 2]) -> bool {
        chains.iter().all(|&own| self.index.chain(own).segment_count() == 1)
    }

    /// The same for chains of one segment each, which would leave the lanes idle.
    #[inline]
    fn compare_segments(&mut self, chains: [u32; 2]) {
        let part = |side: usize| self.index.chain_part(self.index.chain(chains[side]), 0);
        let parts = [part(0), part(1)];
        let (first, second) = (parts[0].segment, parts[1].segment);
        if meet(first, second) {
            self.contact = Some(parts);
            return;
        }
        let place = |end: Point| local(end, first.start());
        let ends = [[Vec2::ZERO, place(first.end())], [place(second.start()), place(second.end())]];
        let mut squares = [0.0; 4];
        for (own, square) in squares.iter_mut().enumerate() {
            let (vertex, other) = (ends[own / 2][own % 2], ends[1 - own / 2]);
            *square = (along(other, foot(other, vertex)) - vertex).square();
        }
        let error = bounds::distance(largest(ends.as_flattened()));
        let limit = self
            .admit(squares[0].smaller(squares[1]).smaller(squares[2].smaller(squares[3])), error);
        for (own, square) in squares.into_iter().enumerate() {
            let (side, mut positions) = (own / 2, [0; 2]);
            positions[side] = own as u8 % 2;
            if square <= limit && !(own % 2 == 1 && parts[side].segment.is_point()) {
                self.add(Rival {
                    chains,
                    side: side as u8,
                    positions,
                    distance: square.sqrt(),
                    error,
                });
            }
        }
    }

    /// Takes note of a squared distance, and gives the greatest that a rival with the same error can have.
    #[inline(always)]
    fn admit(&mut self, square: f64, error: f64) -> f64 {
        self.most = self.most.smaller(square.sqrt() + error);
        (self.most + error) * (self.most + error)
    }

    #[inline(always)]
    fn add(&mut self, rival: Rival) {
        self.rivals.push(rival);
        if rival.distance < self.rivals[0].distance {
            let last = self.rivals.len() - 1;
            self.rivals.swap(0, last);
        }
    }
}

/// The parameters of an end that two segments have in common, as most that touch do.
#[inline]
fn shared_end(first: Segment, second: Segment) -> Option<[f64; 2]> {
    let shared = (0..4).find(|own| first.ends()[own / 2] == second.ends()[own % 2])?;
    Some([(shared / 2) as f64, (shared % 2) as f64])
}

#[inline]
fn meet(first: Segment, second: Segment) -> bool {
    first.bounds().meets(second.bounds())
        && (shared_end(first, second).is_some() || intersection(first, second).is_some())
}

#[inline]
fn shared_point(parts: [Part; 2]) -> [SegmentPoint; 2] {
    match shared_end(parts[0].segment, parts[1].segment) {
        Some(t) => {
            [SegmentPoint::at(parts[0].segment, t[0]), SegmentPoint::at(parts[1].segment, t[1])]
        }
        None => intersection(parts[0].segment, parts[1].segment).expect("the segments meet"),
    }
}

/// The end of a segment that is its nearest point to a vertex, if one is.
#[inline]
fn nearest_end(segment: Segment, vertex: Point) -> Option<Point> {
    let is_beyond = |own: Segment| {
        Product::Dot(own, Segment::new(own.start(), vertex)).sign() != Sign::Positive
    };
    [segment, segment.reversed()].into_iter().find(|&own| is_beyond(own)).map(Segment::start)
}

/// Replaces two entries, not both chains, by each child of the larger with the other. Each pair comes
/// with at most its distance, and the nearest comes last.
#[inline(always)]
pub(crate) fn split<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    entries: [Entry; 2],
    waiting: &mut SmallVec<[(f64, [Entry; 2]); 16]>,
) {
    let boxes = [index.bounds(entries[0]), index.bounds(entries[1])];
    let (side, branch) = match entries {
        [Entry::Branch(first), Entry::Branch(_)]
            if boxes[0].size().max() >= boxes[1].size().max() =>
        {
            (0, first)
        }
        [_, Entry::Branch(second)] => (1, second),
        [Entry::Branch(first) | Entry::Chain(first), Entry::Chain(_)] => (0, first),
    };
    let (branch, other) = (index.branch(branch), boxes[1 - side]);
    let extent = local(other.max(), other.min());
    let gaps = Boxes::new(simd, branch, other.min()).gaps([Vec2::ZERO, extent]).sqrt();
    let (first, nearest) = (waiting.len(), least(gaps).1);
    for lane in 0..branch.child_count() {
        let mut pair = entries;
        pair[side] = branch.child(lane);
        waiting.push((gaps[lane] - bounds::distance(gaps[lane] + extent.size()), pair));
    }
    let tied = gaps.simd_eq(gaps[nearest]).to_bitmask() & ((1 << branch.child_count()) - 1);
    if !branch.is_leaf() && (tied.count_ones() > 2 || index.hull(branch).is_some()) {
        return order_by_hulls(simd, index, side, &mut waiting[first..]);
    }
    let last = waiting.len() - 1;
    waiting.swap(first + nearest, last);
}

/// Where boxes overlap, hulls give better gaps. The pairs differ in one side, and are sorted with the nearest last.
#[inline(always)]
fn order_by_hulls<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    side: usize,
    pairs: &mut [(f64, [Entry; 2])],
) {
    let outline = |entry: Entry| match entry {
        Entry::Chain(chain) => Some(index.path(index.chain(chain))),
        Entry::Branch(branch) => index.hull(index.branch(branch)),
    };
    for (gap, entries) in pairs.iter_mut() {
        if let (Some(ring), Some(path)) = (outline(entries[side]), outline(entries[1 - side])) {
            *gap = gap.larger(gap_to_ring(simd, path, ring));
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
}

/// A point that two chains share. Rounding to the origin keeps the order of coordinates, so segments
/// whose boxes seem apart are apart.
#[inline(always)]
fn contact<S: Simd>(
    index: &ChainIndex<'_>,
    chains: [&Chain; 2],
    [first, second]: &[Outline<S>; 2],
) -> Option<[Part; 2]> {
    let (starts, ends) = (second.starts, second.ends);
    let lows = Vec2::new(starts.x.smaller(ends.x), starts.y.smaller(ends.y));
    let highs = Vec2::new(starts.x.larger(ends.x), starts.y.larger(ends.y));
    for own in 0..first.count {
        let [a, b] = first.segment(own);
        let meets = lows.x.simd_le(a.x.larger(b.x))
            & lows.y.simd_le(a.y.larger(b.y))
            & highs.x.simd_ge(a.x.smaller(b.x))
            & highs.y.simd_ge(a.y.smaller(b.y));
        for other in set_bits(meets.to_bitmask() & second.bits()) {
            let parts = [index.chain_part(chains[0], own), index.chain_part(chains[1], other)];
            if meet(parts[0].segment, parts[1].segment) {
                return Some(parts);
            }
        }
    }
    None
}

/// At most the distance of a path's hull from a convex ring, counter-clockwise, and its inside. It is the most by which
/// all of the path lies beyond one side of the ring, and may be negative.
#[inline(always)]
pub(crate) fn gap_to_ring<S: Simd>(simd: S, path: Path<'_>, ring: Path<'_>) -> f64 {
    let (outline, ring) =
        (Outline::new(simd, path, path.vertex(0)), Outline::new(simd, ring, path.vertex(0)));
    let size = outline.size().larger(ring.size());
    let edges = ring.ends - ring.starts;
    let mut outside = edges.x.like(f64::INFINITY);
    for vertex in 0..outline.count + 1 {
        outside =
            outside.smaller((outline.starts.lane(vertex).spread(simd) - ring.starts).cross(edges));
    }
    // A side's length is within √2 δ of what its rounded ends give. Its own roundings, and the division's, add 5u of a
    // length of at most 2√2 M, which is less than δ more.
    let lengths = edges.square().sqrt() + 3.0 * bounds::position(size);
    ((outside - bounds::cross(size)) / lengths).reduce_max()
}

/// The distance from a point to a segment in the user's units. Scaling down could round a subnormal twice.
#[inline]
pub(crate) fn rounded_distance(index: &ChainIndex<'_>, point: Point, segment: Segment) -> f64 {
    let rounded = Distance::rounded(point, segment);
    if index.scale() == 1.0 || rounded / index.scale() > f64::MIN_POSITIVE {
        return rounded / index.scale();
    }
    let segment = Segment::new(index.lower(segment.start()), index.lower(segment.end()));
    Distance::new(index.lower(point), segment).to_f64()
}
