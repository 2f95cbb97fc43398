//! Remnants, for a lens: what [shadows](crate::engine::shadow) leave of two chains that are far apart.
//!
//! A thin lens is mostly blocked near one of its tips, by something that hides a part of that chain from all of the
//! other. So the two chains can be cut down separately, which is far cheaper than to cut each of their squares. The
//! *remnant* of a chain is a list of *pieces*, each a range of one segment's parameter, outside which no generator can
//! be free.
//!
//! ```text
//!                                              .    ___/  a piece
//!     other        . . . . . . . . .|. . . .  shadow  \
//!     remnant ==   . . . . . . . . .|. . . .          /
//!                                blocker       '    __\   a piece
//! ```
//!
//! 1. Take as the source the remnant that looks smaller from a blocker, since that gives the wider shadow.
//! 2. Take the shadow out of the other remnant. It is convex, and so covers one range of each piece.
//!
//! A generator in the shadow is blocked with each generator of the other remnant, and all the others are blocked
//! already. So no witness is lost.

use fearless_simd::prelude::*;
use seg_index::chains::{ChainIndex, Entry, Path, WIDTH};
use seg_predicates::{Point, error_bound};
use smallvec::SmallVec;

use super::blocker::Blocker;
use crate::engine::obstacles::Obstacles;
use crate::engine::shadow::{HalfPlane, Shadow, Source};
use crate::kernel::{Outline, Real, Vec2, along, bounds, dispatch, largest, local};

/// A range of the parameter of one segment of a chain.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// The segment's position in its chain.
    pub(crate) segment: usize,
    pub(crate) range: [f64; 2],
}

/// The pieces of one chain that may have a free generator.
pub(crate) struct Remnant {
    /// The chain's vertices from an origin. The last vertex fills the spare places.
    vertices: [Vec2; WIDTH],
    /// The largest coordinate of those.
    size: f64,
    /// In their order along the chain.
    pieces: SmallVec<[Piece; WIDTH]>,
    /// The first point of the first piece, and the last point of the last.
    extremes: [Vec2; 2],
}

impl Remnant {
    #[inline]
    pub(super) fn whole(path: Path<'_>, origin: Point) -> Self {
        let vertices = std::array::from_fn(|position| local(path.vertex(position), origin));
        let mut pieces = SmallVec::new();
        for segment in 0..path.segment_count() {
            let end = if path.segment(segment).is_point() { 0.0 } else { 1.0 };
            pieces.push(Piece { segment, range: [0.0, end] });
        }
        Self {
            vertices,
            size: largest(&vertices),
            pieces,
            extremes: [vertices[0], vertices[WIDTH - 1]],
        }
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The longest piece of a remnant that is not empty.
    #[inline]
    pub(crate) fn longest_piece(&self) -> Piece {
        let mut longest = self.pieces[0];
        let mut greatest_length = 0.0;
        for &piece @ Piece { segment, range: [low, high] } in &self.pieces {
            let [start, end] = self.ends(segment);
            let length = (end - start).size() * (high - low);
            if length > greatest_length {
                (longest, greatest_length) = (piece, length);
            }
        }
        longest
    }

    /// Whether a piece holds the point of a segment at a parameter.
    #[inline]
    pub(crate) fn holds(&self, segment: usize, t: f64) -> bool {
        self.pieces
            .iter()
            .any(|piece| piece.segment == segment && piece.range[0] <= t && t <= piece.range[1])
    }

    #[inline(always)]
    fn ends(&self, segment: usize) -> [Vec2; 2] {
        [self.vertices[segment % WIDTH], self.vertices[(segment + 1) % WIDTH]]
    }

    /// About the square of the angle under which the remnant is seen from a place.
    #[inline(always)]
    fn apparent_size(&self, place: Vec2) -> f64 {
        let [first, last] = self.extremes;
        (last - first).square().over((along(self.extremes, 0.5) - place).square())
    }

    /// The hull of the chain from the remnant's first point to its last, as a source of shadows.
    #[inline(always)]
    fn as_source<S: Simd>(&self, simd: S, obstacles: &Obstacles<'_>) -> Source<S> {
        let [first, last] = self.extremes;
        let (mut xs, mut ys) = ([first.x; WIDTH], [first.y; WIDTH]);
        let last_segment = self.pieces[self.pieces.len() - 1].segment;
        for position in self.pieces[0].segment + 1..last_segment + 1 {
            Vec2 { x: xs[position % WIDTH], y: ys[position % WIDTH] } =
                self.vertices[position % WIDTH];
        }
        Vec2 { x: xs[WIDTH - 1], y: ys[WIDTH - 1] } = last;
        Source::new(&obstacles.discs, Vec2::load(simd, &[xs, ys]), (first + last) * 0.5, self.size)
    }

    /// Takes away what a shadow is proved to hold.
    #[inline(always)]
    pub(super) fn remove(&mut self, shadow: &Shadow) {
        // The shadow's offsets allow for its own coordinates. A vertex's height is within 3uM, for the chain's size M.
        // The parameter at which a segment passes a side is within 4u, which moves the height by 8uM more.
        let error = error_bound!("remnant: range in a shadow", bounds::shadow(self.size));
        for position in (0..self.pieces.len()).rev() {
            let Piece { segment, range: [low, high] } = self.pieces[position];
            let ends = self.ends(segment);
            let [mut first, mut last] = [low, high];
            for &HalfPlane { normal, offset } in shadow.planes() {
                let [at_start, at_end] =
                    [normal.dot(ends[0]) + error - offset, normal.dot(ends[1]) + error - offset];
                match (at_start < 0.0, at_end < 0.0) {
                    (true, true) => {}
                    (true, false) => last = last.smaller(at_start / (at_start - at_end)),
                    (false, true) => first = first.larger(at_start / (at_start - at_end)),
                    (false, false) => last = -1.0,
                }
            }
            if first > last {
                continue;
            }
            match (first > low, last < high) {
                (false, false) => _ = self.pieces.remove(position),
                (false, true) => self.pieces[position].range[0] = last,
                (true, false) => self.pieces[position].range[1] = first,
                (true, true) => {
                    self.pieces[position].range[1] = first;
                    self.pieces.insert(position + 1, Piece { segment, range: [last, high] });
                }
            }
        }
        if let (Some(first), Some(last)) = (self.pieces.first(), self.pieces.last()) {
            self.extremes = [
                along(self.ends(first.segment), first.range[0]),
                along(self.ends(last.segment), last.range[1]),
            ];
        }
    }
}

/// The remnants of two chains.
pub(crate) struct Remnants {
    origin: Point,
    pub(crate) sides: [Remnant; 2],
}

impl Remnants {
    /// All of two chains.
    #[inline]
    pub(crate) fn whole([first, second]: [Path<'_>; 2]) -> Self {
        let origin = first.vertex(0);
        Self { origin, sides: [Remnant::whole(first, origin), Remnant::whole(second, origin)] }
    }

    /// Whether the two chains are proved to have no witness.
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.sides.iter().any(|side| side.pieces.is_empty())
    }

    /// Takes away what a blocker hides. Neither remnant may be empty.
    pub(crate) fn cut(&mut self, obstacles: &Obstacles<'_>, blocker: &Blocker) {
        dispatch!(obstacles.scene.level, simd => self.cut_by_shadows(simd, obstacles, blocker));
    }

    #[inline(always)]
    fn cut_by_shadows<S: Simd>(&mut self, simd: S, obstacles: &Obstacles<'_>, blocker: &Blocker) {
        let ends = [
            local(blocker.segment.start(), self.origin),
            local(blocker.segment.end(), self.origin),
        ];
        let place = along(ends, blocker.deepest_at);
        let [first, second] = &mut self.sides;
        let (target, source) = if first.apparent_size(place) > second.apparent_size(place) {
            (first, second)
        } else {
            (second, first)
        };
        let source = source.as_source(simd, obstacles);

        // The blocker's whole chain has the wider shadow, but that begins only behind all of the chain.
        if let Some(shadow) = &shadow_of_chain(&source, obstacles, self.origin, blocker) {
            let HalfPlane { normal, offset } = shadow.planes()[0];
            let [first, last] = target.extremes;
            target.remove(shadow);
            if target.pieces.is_empty() || normal.dot(first).larger(normal.dot(last)) < offset {
                return;
            }
        }
        if let Some(shadow) = &source.behind_segment(ends) {
            target.remove(shadow);
        }
    }
}

/// Whether the shadow of a blocker's chain is proved to hide all that is under two entries of the index from each
/// other.
pub(crate) fn shadow_hides_hulls(
    obstacles: &Obstacles<'_>,
    entries: [Entry; 2],
    blocker: &Blocker,
) -> bool {
    let index = &obstacles.scene.index;
    let origin = blocker.segment.start();
    dispatch!(obstacles.scene.level, simd => {
        let first = hull_of(simd, index, entries[0], origin);
        let second = hull_of(simd, index, entries[1], origin);
        let (near, far) = if first.size() < second.size() { (first, second) } else { (second, first) };
        let source = Source::new(&obstacles.discs, far.starts, far.starts.lane(0), far.size());
        match shadow_of_chain(&source, obstacles, origin, blocker) {
            Some(shadow) => shadow.holds(near.starts, near.size()).all_true(),
            None => false,
        }
    })
}

/// A path whose hull holds all that is under an entry.
#[inline(always)]
fn hull_of<S: Simd>(simd: S, index: &ChainIndex<'_>, entry: Entry, origin: Point) -> Outline<S> {
    if let Entry::Chain(chain) = entry {
        return Outline::new(simd, index.path(index.chain(chain)), origin);
    }
    let bounds = index.bounds(entry);
    Outline::of_box(simd, [local(bounds.min(), origin), local(bounds.max(), origin)])
}

/// The shadow of the whole chain that a blocker is in. A chord through a polygon is in none.
#[inline(always)]
fn shadow_of_chain<S: Simd>(
    source: &Source<S>,
    obstacles: &Obstacles<'_>,
    origin: Point,
    blocker: &Blocker,
) -> Option<Shadow> {
    let index = &obstacles.scene.index;
    let path = index.path(index.chain(blocker.location?.chain));
    let outline = Outline::new(source.corners.x.simd, path, origin);
    source.behind_path(&outline, source.corners.lane(0) - outline.starts.lane(0))
}
