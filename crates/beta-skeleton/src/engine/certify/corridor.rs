//! Corridors, for β = 0: many obstacles together leave no line of sight between two hulls.
//!
//! For β = 0 the neighbourhood is the open segment between the generators. One obstacle seldom hides a whole site, so a
//! *corridor* takes all the obstacles between two hulls together, and keeps the lines that may still be free. Whole
//! graphs mostly go through a [triangulation](crate::engine::sight) instead. Corridors serve single pairs, the outlooks
//! of tiles, and whatever the triangulation gives up on.
//!
//! ```text
//!          screen                        screen
//!     .---.   |        ___                 |  .--.
//!     | A  \  | ------/   \--------------- | /  B |      Three paths. A free line would have to pass
//!     '-----' |       \___/     |          | '----'      each of them wholly on one side.
//!             | ________________|_________ |
//! ```
//!
//! # Terms
//!
//! - A line from hull to hull is named by the parameters (t1, t2) at which it passes two parallel
//!   [*screens*](super::sight_lines). The lines that have a given point on their left are then a half-plane.
//! - Two [*fences*](super::fence) mark off what lies strictly between the hulls.
//! - An *opening* is a convex patch of (t1, t2) whose lines may be free.
//!
//! # Steps
//!
//! 1. Start with one opening, which holds all the lines from one hull to the other.
//! 2. Walk the index for the paths that come near the openings, and clip each path to the fences.
//! 3. For each connected part of a path, replace each opening by at most two: the lines that may have all its vertices
//!    on their left, and those that may have them all on their right.
//! 4. If no opening is left, the corridor is *closed*.
//!
//! # Why that is right
//!
//! A connected path meets every line that does not have all of it strictly on one side. Between the fences, it meets
//! the line between the generators, and so blocks. Lines are dropped only when that is proved despite rounding. Paths
//! may be skipped at will, which only leaves more lines.
//!
//! Error bounds would leave a sliver of lines wherever two paths join, which seem to pass the shared vertex on both
//! sides. So each opening records on which side its free lines have each vertex that it was cut by. An opening that
//! would need one vertex on both sides is empty, and that test is exact.
//!
//! The paths of the two sites themselves count as obstacles too. Any witness holds a shorter one, from its last point
//! on one site to the next point on the other, which meets neither site between its ends. So a corridor may rule out
//! some witnesses, but never all those of a pair of sites.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, ChainIndex, Entry, Path, WIDTH};
use seg_predicates::{Point, error_bound};
use smallvec::{SmallVec, smallvec};

use super::fence::{Fence, part_between};
use super::sight_lines::{Axis, Extent, Leftness, Screens, Side, SureSides, keep_lines_with};
use crate::IndexedSites;
use crate::engine::domain::Patch;
use crate::kernel::{Boxes, Real, along, dispatch, set_bits};

/// With so many openings, a path that would part one in two is mostly skipped. The hulls are then better split.
const MOST_OPENINGS: usize = 24;

/// The walk stops after so many chains, which bounds the cost of a corridor that stays open.
const MOST_CHAINS: usize = 128;

/// A value for each vertex of a chain.
type PerVertex<T> = SmallVec<[T; WIDTH + 1]>;

/// The lines from one hull to another that may be free.
pub(crate) struct Corridor {
    pub(super) axis: Axis,
    pub(super) screens: Screens,
    /// The fence of each hull.
    fences: [Fence; 2],
    /// The largest coordinate of the hulls, from the axis's origin.
    size: f64,
    pub(super) openings: SmallVec<[Opening; 4]>,
    /// The records of all the openings. Each opening's are a linked list, which shares its tail with the other
    /// openings that came from the same one.
    records: Vec<Record>,
}

/// A convex set of lines that may be free.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub(super) patch: Patch,
    /// The position of the opening's latest record.
    latest_record: Option<usize>,
}

/// Says that all the free lines of an opening have a vertex strictly on one side.
struct Record {
    vertex: Point,
    side: Side,
    /// The position of the opening's record before this one.
    previous: Option<usize>,
}

/// A connected part of a path that lies between the fences.
#[derive(Default)]
struct Subpath {
    places: PerVertex<Leftness>,
    /// For each place, the vertex that it is, unless it is a point where a fence has cut the path off.
    vertices: PerVertex<Option<Point>>,
}

impl Corridor {
    /// The corridor between the hulls of two sets of points, among all the scene's obstacles. There is none if the
    /// hulls overlap in the direction from one to the other.
    pub(crate) fn new(scene: &IndexedSites<'_>, hulls: [&[Point]; 2]) -> Option<Self> {
        let mut corridor = Self::without_obstacles(hulls)?;
        dispatch!(scene.level, simd => corridor.add_obstacles(simd, &scene.index));
        Some(corridor)
    }

    /// The corridor between all that is under one entry of the index and all that is under another.
    pub(crate) fn of_entries(scene: &IndexedSites<'_>, entries: [Entry; 2]) -> Option<Self> {
        let corners = entries.map(|entry| scene.index.bounds(entry).corners());
        let hull = |side: usize| match entries[side] {
            Entry::Chain(chain) => scene.index.path(scene.index.chain(chain)).vertices(),
            Entry::Branch(_) => &corners[side][..],
        };
        Self::new(scene, [hull(0), hull(1)])
    }

    /// Whether two entries of the index are proved to have no free line between them.
    pub(crate) fn is_closed_between(scene: &IndexedSites<'_>, entries: [Entry; 2]) -> bool {
        Self::of_entries(scene, entries).is_some_and(|corridor| corridor.is_closed())
    }

    /// Whether every line is proved to be blocked.
    pub(crate) fn is_closed(&self) -> bool {
        self.openings.is_empty()
    }

    /// For the two paths whose hulls these are, the pairs of segments that may both meet the lines of one opening. The
    /// bit 8i + j stands for segment i of the first path and segment j of the second.
    pub(crate) fn squares_in_sight(&self, paths: [Path<'_>; 2]) -> u64 {
        let [first, second] = paths.map(|path| {
            PerVertex::from_iter(path.vertices().iter().map(|&vertex| self.leftness(vertex)))
        });
        let mut squares = 0;
        for opening in &self.openings {
            let rows = self.segments_in_sight(&opening.patch, &first);
            let columns = self.segments_in_sight(&opening.patch, &second);
            for row in set_bits(rows) {
                squares |= columns << (WIDTH * row);
            }
        }
        squares
    }

    /// About the parameters at which the middle line of the largest opening meets two segments. They only say which
    /// generators to try first.
    pub(crate) fn through_widest_opening(&self, segments: [[Point; 2]; 2]) -> Option<[f64; 2]> {
        let patches = self.openings.iter().map(|opening| &opening.patch);
        let line = patches.max_by(|a, b| a.measure().total_cmp(&b.measure()))?.centre();
        Some(segments.map(|ends| {
            let [at_start, at_end] = ends.map(|end| self.leftness(end).at(line));
            if at_start == at_end { 0.0 } else { at_start / (at_start - at_end) }
        }))
    }

    /// The corridor with one opening, which holds all the lines from one hull to the other.
    pub(super) fn without_obstacles(hulls: [&[Point]; 2]) -> Option<Self> {
        let axis = Axis::between(hulls);
        let size = axis.size_of(hulls[0]).larger(axis.size_of(hulls[1]));
        let places =
            hulls.map(|hull| PerVertex::from_iter(hull.iter().map(|&corner| axis.place(corner))));
        let extents = places.each_ref().map(|places| Extent::around(places, size));
        let screens = Screens::between(extents, size)?;

        // Each screen's line is a fence. But a hull that is a segment may be a closer fence itself, and each line
        // passes between that segment's ends. The two fences face each other, and so are directed opposite ways.
        let mut fences = [
            Fence::across_axis(screens.first.x, size),
            Fence::across_axis(screens.second.x, -size),
        ];
        let mut patch = Patch::of_ranges([[0.0, 1.0]; 2]);
        for (hull, from_side, to_side) in
            [(0, Side::Right, Side::Left), (1, Side::Left, Side::Right)]
        {
            if let [start, end] = places[hull][..]
                && let Some(fence) = Fence::along_segment([start, end], &places[1 - hull], size)
            {
                fences[hull] = fence;
                for (end, side) in [(fence.from, from_side), (fence.to, to_side)] {
                    // The end is a corner of a hull, so `size` covers it.
                    let error = error_bound!(
                        "lines through a segment",
                        screens.error_of_leftness(size, &patch)
                    );
                    keep_lines_with(&mut patch, screens.leftness(end), side, error);
                }
            }
        }
        let openings = smallvec![Opening { patch, latest_record: None }];
        Some(Self { axis, screens, fences, size, openings, records: Vec::new() })
    }

    #[inline(always)]
    fn leftness(&self, vertex: Point) -> Leftness {
        self.screens.leftness(self.axis.place(vertex))
    }

    /// A bit for each segment of a hull's path that may meet a line of a patch. A segment is out of sight if both its
    /// ends are on the same side of all the lines.
    #[inline(always)]
    fn segments_in_sight(&self, patch: &Patch, vertices: &[Leftness]) -> u64 {
        // The vertices are corners of a hull, so the corridor's size covers them.
        let error =
            error_bound!("segments out of sight", self.screens.error_of_leftness(self.size, patch));
        let SureSides { left, right } = SureSides::new(patch, vertices, error);
        let all_segments = (1 << (vertices.len() - 1)) - 1;
        all_segments & !(left & left >> 1) & !(right & right >> 1)
    }

    /// Walks the index, and cuts by each chain that comes near the lines which are left. Those nearer to the first hull
    /// come first. Which chains are taken only decides how many lines are left, so the walk needs no error bounds.
    #[inline(always)]
    fn add_obstacles<S: Simd>(&mut self, simd: S, index: &ChainIndex<'_>) {
        // A stack of entries, each with the x of its middle.
        let mut waiting = SmallVec::<[(f64, Entry); 32]>::new();
        if let Some(root) = index.root() {
            waiting.push((0.0, root));
        }
        let mut borders = self.borders();
        let mut chains_taken = 0;
        while chains_taken < MOST_CHAINS
            && !self.is_closed()
            && let Some((_, entry)) = waiting.pop()
        {
            match entry {
                Entry::Branch(position) => {
                    let branch = index.branch(position);
                    let (children, xs) = self.children_within(simd, branch, borders);
                    let first_child = waiting.len();
                    waiting.extend(set_bits(children).map(|lane| (xs[lane], branch.child(lane))));
                    waiting[first_child..].sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
                }
                Entry::Chain(position) => {
                    self.add_path(index.path(index.chain(position)));
                    borders = self.borders();
                    chains_taken += 1;
                }
            }
        }
    }

    /// Four directed lines that have on their right all that can still block: the highest line of any opening, the
    /// lowest, and the two fences.
    fn borders(&self) -> [Fence; 4] {
        let mut least = [1.0; 2];
        let mut greatest = [0.0; 2];
        for opening in &self.openings {
            for (screen, [low, high]) in opening.patch.bounds().into_iter().enumerate() {
                least[screen] = low.smaller(least[screen]);
                greatest[screen] = high.larger(greatest[screen]);
            }
        }
        let Screens { first, second } = self.screens;
        let highest = Fence { from: first.at(greatest[0]), to: second.at(greatest[1]) };
        let lowest = Fence { from: second.at(least[1]), to: first.at(least[0]) };
        [highest, lowest, self.fences[0], self.fences[1]]
    }

    /// A bit for each child of a branch whose box reaches to the right of all the borders, and the x of each child's
    /// middle.
    #[inline(always)]
    fn children_within<S: Simd>(
        &self,
        simd: S,
        branch: &Branch,
        borders: [Fence; 4],
    ) -> (u64, [f64; WIDTH]) {
        let Axis { origin, direction } = self.axis;
        let Boxes([starts, ends]) = Boxes::new(simd, branch, origin);
        let middles = (starts + ends) * 0.5;
        let half_diagonals = (ends - starts) * 0.5;
        let mut children = (1 << branch.child_count()) - 1;
        for Fence { from, to } in borders {
            // The border's outward normal, first in the coordinates of the axis and then in those of the boxes.
            let outwards = (to - from).left();
            let normal = (direction * outwards.x + direction.left() * outwards.y).spread(simd);
            let reach = (normal.x * half_diagonals.x).abs() + (normal.y * half_diagonals.y).abs();
            children &= (normal.dot(middles) - reach).simd_le(outwards.dot(from)).to_bitmask();
        }
        (children, direction.spread(simd).dot(middles).to_array())
    }

    /// Cuts the openings by each connected part of a path that lies between the fences.
    pub(super) fn add_path(&mut self, path: Path<'_>) {
        let size = self.axis.size_of(path.vertices()).larger(self.size);
        let places =
            PerVertex::from_iter(path.vertices().iter().map(|&vertex| self.axis.place(vertex)));
        let mut subpath = Subpath::default();
        for segment in 0..path.segment_count() {
            if path.segment(segment).is_point() {
                continue;
            }
            let ends = [places[segment], places[segment + 1]];
            let part = part_between(self.fences, ends, size);
            if let Some([first, last]) = part {
                // A subpath that is under way has this segment's start already.
                if subpath.places.is_empty() {
                    subpath.places.push(self.screens.leftness(along(ends, first)));
                    subpath.vertices.push((first == 0.0).then(|| path.vertex(segment)));
                }
                subpath.places.push(self.screens.leftness(along(ends, last)));
                subpath.vertices.push((last == 1.0).then(|| path.vertex(segment + 1)));
            }
            let reaches_end = part.is_some_and(|[_, last]| last == 1.0);
            if !reaches_end && !subpath.places.is_empty() {
                self.cut_by_subpath(&std::mem::take(&mut subpath), size);
            }
        }
        if !subpath.places.is_empty() {
            self.cut_by_subpath(&subpath, size);
        }
    }

    /// Keeps only the lines that may have all of a subpath on one side. `size` is the largest coordinate of the hulls
    /// and of the whole path.
    fn cut_by_subpath(&mut self, subpath: &Subpath, size: f64) {
        let all_places = (1 << subpath.places.len()) - 1;
        // New openings go to the end of the list, so going backwards meets each old opening once.
        for position in (0..self.openings.len()).rev() {
            let patch = &self.openings[position].patch;
            let error =
                error_bound!("sides of a path", self.screens.error_of_leftness(size, patch));
            let SureSides { left, right } = SureSides::new(patch, &subpath.places, error);
            let misses_all_lines = left == all_places || right == all_places;
            let may_part_in_two = left == 0 && right == 0;
            if misses_all_lines || (may_part_in_two && self.openings.len() >= MOST_OPENINGS) {
                continue;
            }

            // No line has the whole subpath on one side if a place is surely on the other.
            let opening = self.openings.swap_remove(position);
            for (side, on_side, on_other_side) in
                [(Side::Left, left, right), (Side::Right, right, left)]
            {
                if on_other_side == 0
                    && let Some(narrowed) =
                        self.narrowed(opening, subpath, all_places & !on_side, side, size)
                {
                    self.openings.push(narrowed);
                }
            }
        }
    }

    /// The part of an opening whose lines may have some places of a subpath strictly on one side, unless that part is
    /// empty. `place_bits` has a bit for each of those places.
    fn narrowed(
        &mut self,
        mut opening: Opening,
        subpath: &Subpath,
        place_bits: u64,
        side: Side,
        size: f64,
    ) -> Option<Opening> {
        for position in set_bits(place_bits) {
            if let Some(vertex) = subpath.vertices[position] {
                match self.recorded_side(&opening, vertex) {
                    Some(recorded) if recorded == side => continue,
                    Some(_) => return None,
                    None => {
                        self.records.push(Record { vertex, side, previous: opening.latest_record });
                        opening.latest_record = Some(self.records.len() - 1);
                    }
                }
            }
            // Each clipping adds to the patch's drift, so the error is taken anew.
            let error = error_bound!(
                "lines past a vertex",
                self.screens.error_of_leftness(size, &opening.patch)
            );
            keep_lines_with(&mut opening.patch, subpath.places[position], side, error);
            if opening.patch.is_empty() {
                return None;
            }
        }
        Some(opening)
    }

    /// The side on which an opening's free lines have a vertex, if the opening has been cut by that vertex.
    #[inline]
    fn recorded_side(&self, opening: &Opening, vertex: Point) -> Option<Side> {
        let mut next = opening.latest_record;
        while let Some(position) = next {
            let record = &self.records[position];
            if record.vertex == vertex {
                return Some(record.side);
            }
            next = record.previous;
        }
        None
    }
}
