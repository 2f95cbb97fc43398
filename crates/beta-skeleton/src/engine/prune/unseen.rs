//! The *unseen* boxes of a tile, which hold the sites that are not in the scene.
//!
//! The boxes neither block nor cast shadows. They are only searched, for those that a site may see and for those that a
//! witness's neighbourhood may meet.

use ordered_float::OrderedFloat;
use seg_index::chains::{ChainIndex, Entry};
use seg_index::{Numbered, Tree};
use seg_predicates::number::{Approx, Vector};
use seg_predicates::{
    Anchored, MAX_COORDINATE, Neighbourhood, Point, Rect, Rule, Segment, error_bound,
};

use crate::Edge;
use crate::exact::blocking::{around_neighbourhoods, may_meet};

/// A window is widened by this part of its size before it is reported.
const WIDENING: f64 = 1.0 / 64.0;

/// The position of an unseen box, and a window in the user's units that holds the part of that box which matters.
pub(crate) type Sighting = (u32, Rect);

pub(crate) struct UnseenBoxes<'a> {
    index: &'a ChainIndex<'a>,
    /// A tree of the boxes' diagonals, in the index's units.
    tree: Tree<Numbered>,
}

impl<'a> UnseenBoxes<'a> {
    pub(crate) fn new(index: &'a ChainIndex<'a>, boxes: impl Iterator<Item = Rect>) -> Self {
        let diagonal = |bounds: Rect| {
            // Beside a tiny scene, a box may be out of range in the index's units. Then it counts as everywhere.
            if bounds.largest_coordinate() * index.scale() <= MAX_COORDINATE {
                Segment::new(index.lift(bounds.min()), index.lift(bounds.max()))
            } else {
                let far = MAX_COORDINATE;
                Segment::new(Point::clamped(-far, -far), Point::clamped(far, far))
            }
        };
        Self { index, tree: Tree::of_segments(boxes.map(diagonal)) }
    }

    /// The boxes that pass a test, each with the window `near` as the part that matters. If a box passes the test, any
    /// box around it must pass too.
    pub(crate) fn passing(
        &self,
        near: Rect,
        passes: impl Fn(Rect) -> bool,
    ) -> impl Iterator<Item = Sighting> {
        // No test needs this margin: it decides nothing here, and only asks for more. Once the sites in the window have
        // been given, what is still unseen starts at the window's side, and the filters can then prove it too far away.
        let near = near.grown(near.size().max() * WIDENING + 2.0 * f64::MIN_POSITIVE.sqrt());
        self.tree.search(self.tree.root(), passes).map(move |leaf| {
            let is_bounded = near.largest_coordinate() < MAX_COORDINATE;
            let lowered = Rect::new(self.index.lower(near.min()), self.index.lower(near.max()));
            (leaf.number, if is_bounded { lowered } else { near.grown(f64::INFINITY) })
        })
    }

    /// The boxes that may reach into the neighbourhood of an edge's witness, which is known only as rounded.
    pub(crate) fn meeting(&self, rule: Rule, edge: &Edge) -> Vec<Sighting> {
        if edge.is_contact() {
            return Vec::new();
        }
        let generators = edge.witness().points().map(|point| {
            let size = Rect::from(point).largest_coordinate();
            // Each coordinate is correctly rounded, and so is within the larger coordinate's unit in the last place.
            let last_place = error_bound!("unseen: rounded witness", size.next_up() - size);
            let error = Approx::new(0.0, last_place * self.index.scale());
            Anchored { anchor: self.index.lift(point), offset: Vector { x: error, y: error } }
        });
        let [first, second] =
            generators.map(|generator| Rect::around(generator.seen_from(Point::ORIGIN)));
        let near = around_neighbourhoods(rule, first.union(second));
        let filtered = Neighbourhood::new(rule, rule.approx_root(), generators);
        self.passing(near, |bounds| bounds.meets(near) && may_meet(&filtered, first, bounds))
            .collect()
    }
}

/// A vertex that is about the nearest to a place, of any site except `excluded`. It is found by always going down into
/// the nearest box.
pub(super) fn vertex_near(index: &ChainIndex<'_>, place: Point, excluded: u32) -> Option<Point> {
    let mut entry = index.root()?;
    while let Entry::Branch(position) = entry {
        let branch = index.branch(position);
        let others = (0..branch.child_count()).filter(|&child| branch.sites()[child] != excluded);
        let gap =
            |&child: &usize| OrderedFloat(branch.child_bounds(child).gap_squared(place.into()));
        entry = branch.child(others.min_by_key(gap)?);
    }
    let chain = index.chain(entry.position());
    (chain.site() != excluded).then(|| index.path(chain).vertex(0))
}
