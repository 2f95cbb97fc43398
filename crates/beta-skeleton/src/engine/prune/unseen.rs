//! Boxes that hold sites which are not in the scene. They neither block nor cast shadows.

use ordered_float::OrderedFloat;
use seg_index::chains::{ChainIndex, Entry};
use seg_index::{Part, Tree};
use seg_predicates::number::{Approx, Vector};
use seg_predicates::{Anchored, MAX_COORDINATE, Neighbourhood, Point, Rect, Rule, Segment};

use crate::Edge;
use crate::exact::blocking::{around_neighbourhoods, may_meet};

/// The position of a box, and another box, in the user's units, that holds the part of it which matters.
pub(crate) type Sighting = (u32, Rect);

pub(crate) struct UnseenBoxes<'a> {
    index: &'a ChainIndex<'a>,
    /// Of their diagonals, in the index's units.
    tree: Tree,
}

impl<'a> UnseenBoxes<'a> {
    pub(crate) fn new(index: &'a ChainIndex<'a>, boxes: impl Iterator<Item = Rect>) -> Self {
        let part = |(position, bounds): (u32, Rect)| {
            // Beside a tiny scene, a box may be out of range in the index's units. Then it is everywhere.
            let segment = if bounds.largest_coordinate() * index.scale() <= MAX_COORDINATE {
                Segment::new(index.lift(bounds.min()), index.lift(bounds.max()))
            } else {
                let far = MAX_COORDINATE;
                Segment::new(Point::clamped(-far, -far), Point::clamped(far, far))
            };
            Part { segment, site: u32::MAX, index: position }
        };
        Self { index, tree: Tree::new((0..).zip(boxes).map(part).collect()) }
    }

    /// The boxes that pass a test, which must hold of any box around one that does. Only what is in `near` matters.
    pub(crate) fn passing(
        &self,
        near: Rect,
        passes: impl Fn(Rect) -> bool,
    ) -> impl Iterator<Item = Sighting> {
        // With this margin, a box that starts at its side is plainly beyond what it was drawn around.
        let near = near.grown(near.size().max() / 64.0 + 2.0 * f64::MIN_POSITIVE.sqrt());
        self.tree.search(self.tree.root(), passes).map(move |part| {
            let is_bounded = near.largest_coordinate() < MAX_COORDINATE;
            let lowered = Rect::new(self.index.lower(near.min()), self.index.lower(near.max()));
            (part.index, if is_bounded { lowered } else { near.grown(f64::INFINITY) })
        })
    }

    /// Those that may reach into the neighbourhood of an edge's witness, which is known only as rounded.
    pub(crate) fn meeting(&self, rule: Rule, edge: &Edge) -> Vec<Sighting> {
        if edge.is_contact() {
            return Vec::new();
        }
        let generators = edge.witness().points().map(|point| {
            let size = Rect::from(point).largest_coordinate();
            let error = Approx::new(0.0, (size.next_up() - size) * self.index.scale());
            Anchored { anchor: self.index.lift(point), offset: Vector { x: error, y: error } }
        });
        let [first, second] = generators.map(|own| Rect::around(own.seen_from(Point::ORIGIN)));
        let near = around_neighbourhoods(rule, first.union(second));
        let filtered = Neighbourhood::new(rule, rule.approx_root(), generators);
        self.passing(near, |bounds| bounds.meets(near) && may_meet(&filtered, first, bounds))
            .collect()
    }
}

/// A vertex of any site but one, which is about the nearest to a place: the nearest boxes lead to it.
pub(super) fn vertex_near(index: &ChainIndex<'_>, place: Point, but: u32) -> Option<Point> {
    let mut entry = index.root()?;
    while let Entry::Branch(position) = entry {
        let branch = index.branch(position);
        let others = (0..branch.child_count()).filter(|&child| branch.sites()[child] != but);
        entry = branch.child(others.min_by_key(|&child| {
            OrderedFloat(branch.child_bounds(child).gap_squared(place.into()))
        })?);
    }
    let chain = index.chain(entry.position());
    (chain.site() != but).then(|| index.path(chain).vertex(0))
}
