//! Makes the polygons on the two sides of a barrier share their vertices.
//!
//! Each enclosure has cut the sides of its outline where the borders of its cells meet them, and has rounded those places.
//!
//! ```text
//!         |           |                  |           |
//!     o---+-----------+---o          o---+-----+-----+---o
//!     o---------+---------o    ==>   o---+-----+-----+---o
//!               |                              |
//! ```
//!
//! 1. Gather the cuts of each side from both its enclosures, in order along it.
//! 2. Put the missing cuts into each polygon's ring.
//! 3. A cut is a rounding off the side, and so may cross a border that comes that close. Test the new pieces against the
//!    rest of their polygon, and [lay together](laid_together) the polygons around any that fails.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use seg_index::Tree;
use seg_predicates::{Point, Rect, Segment};

use super::slivers::laid_together;
use crate::Error;
use crate::cells::{OutlinePiece, Polygon, Traced, any_meet, bounds_of_ring, turns_left_at_start};
use crate::progress::Progress;

/// A place at which a side of an outline is cut, in a form that sorts by side and then along it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    /// The side's ends, the lesser first.
    side: [Point; 2],
    /// The place, mirrored if the side falls. Rounding keeps the order of each coordinate along a side.
    key: Point,
}

impl Cut {
    fn new(side: Segment, place: Point) -> Self {
        let side = [side.start().min(side.end()), side.start().max(side.end())];
        Self { side, key: mirrored_if_falling(side, place) }
    }

    fn place(self) -> Point {
        mirrored_if_falling(self.side, self.key)
    }
}

fn mirrored_if_falling([start, end]: [Point; 2], place: Point) -> Point {
    if end.y() < start.y() { Point::clamped(place.x(), -place.y()) } else { place }
}

/// The polygons of all the enclosures, each with its region, which no other enclosure has. They are in the order of their
/// regions.
pub(super) fn joined(
    mut enclosures: Vec<Traced>,
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Vec<(u32, Polygon)>, Error> {
    if let [only] = &mut enclosures[..] {
        return Ok(std::mem::take(&mut only.polygons));
    }
    // Step 1.
    let mut cuts = Vec::new();
    for &OutlinePiece { piece, side } in enclosures.iter().flat_map(|traced| &traced.on_outline) {
        let inner_ends = piece.ends().into_iter().filter(|end| !side.ends().contains(end));
        cuts.extend(inner_ends.map(|end| Cut::new(side, end)));
    }
    cuts.par_sort_unstable();
    cuts.dedup();
    progress.report(0.3)?;

    // Step 2.
    let doubtful: Vec<Rect> =
        enclosures.par_iter_mut().flat_map_iter(|traced| insert_cuts(traced, &cuts)).collect();
    let polygons = Vec::from_iter(enclosures.into_iter().flat_map(|traced| traced.polygons));
    progress.report(0.8)?;
    if doubtful.is_empty() {
        return Ok(polygons);
    }

    // Step 3. Each piece that can be cut lies in one of those boxes, so both the polygons that have it are laid together.
    let doubtful = Tree::of_boxes(doubtful.into_iter().map(|bounds| bounds.grown(resolution)));
    let is_near = |(_, polygon): &(u32, Polygon)| {
        let outline = bounds_of_ring(&polygon.rings[0]);
        doubtful.search(doubtful.root(), |bounds| bounds.meets(outline)).next().is_some()
    };
    let (near, mut others): (Vec<_>, Vec<_>) = polygons.into_iter().partition(is_near);
    let of_near = near.iter().map(|(region, polygon)| (*region, polygon));
    let overlay = laid_together(of_near.clone(), resolution, progress.part(0.8, 0.9))?;
    if overlay.is_snapped {
        let all = of_near.chain(others.iter().map(|(region, polygon)| (*region, polygon)));
        return Ok(laid_together(all, resolution, progress.part(0.9, 1.0))?.polygons());
    }
    others.extend(overlay.polygons());
    others.sort_by_key(|&(region, _)| region);
    Ok(others)
}

/// Step 2 for one enclosure. Gives boxes around the pieces that may now be wrong.
fn insert_cuts(traced: &mut Traced, cuts: &[Cut]) -> Vec<Rect> {
    let pieces = std::mem::take(&mut traced.on_outline);
    if traced.is_snapped {
        return pieces.iter().map(|piece| piece.side.bounds()).collect();
    }
    let mut missing: FxHashMap<[Point; 2], Vec<Point>> = FxHashMap::default();
    for OutlinePiece { piece, side } in pieces {
        let [start, end] = piece.ends().map(|end| Cut::new(side, end));
        let after = &cuts[cuts.partition_point(|&cut| cut <= start.min(end))..];
        let between = after.iter().take_while(|&&cut| cut < start.max(end));
        let mut places = Vec::from_iter(between.map(|cut| cut.place()));
        if start > end {
            places.reverse();
        }
        if !places.is_empty() {
            missing.insert(piece.ends(), places);
        }
    }
    if missing.is_empty() {
        return Vec::new();
    }
    traced.polygons.iter_mut().flat_map(|(_, polygon)| insert_into(polygon, &missing)).collect()
}

/// Puts the places that some pieces lack into a polygon. If it is then not valid, gives the boxes of the new pieces.
fn insert_into(polygon: &mut Polygon, missing: &FxHashMap<[Point; 2], Vec<Point>>) -> Vec<Rect> {
    let places_in =
        |ends: &[Point]| missing.get(&[ends[0], ends[1]]).map_or(&[][..], Vec::as_slice);
    if polygon.rings.iter().flat_map(|ring| ring.windows(2)).all(|ends| places_in(ends).is_empty())
    {
        return Vec::new();
    }
    // For each side of all the rings: the side, whether it is new, and the position of the next side in its ring.
    let (mut sides, mut is_new, mut next) = (Vec::new(), Vec::new(), Vec::new());
    let mut has_turned_round = false;
    for (position, ring) in polygon.rings.iter_mut().enumerate() {
        let mut longer = Vec::new();
        for ends in ring.windows(2) {
            let places = places_in(ends);
            longer.push(ends[0]);
            longer.extend(places);
            is_new.resize(is_new.len() + 1 + places.len(), !places.is_empty());
        }
        let first = sides.len();
        let following = |vertex: usize| (vertex + 1) % longer.len();
        sides.extend(
            (0..longer.len()).map(|vertex| Segment::new(longer[vertex], longer[following(vertex)])),
        );
        next.extend((0..longer.len()).map(|vertex| first + following(vertex)));

        let least = (0..longer.len()).min_by_key(|&vertex| longer[vertex]).unwrap_or(0);
        *ring = [&longer[least..], &longer[..=least]].concat();
        has_turned_round |= turns_left_at_start(ring) != (position == 0);
    }
    let counts = |[a, b]: [usize; 2]| (is_new[a] || is_new[b]) && next[a] != b && next[b] != a;
    if !has_turned_round && !any_meet(&sides, &counts) {
        return Vec::new();
    }
    sides
        .iter()
        .zip(&is_new)
        .filter(|(_, is_new)| **is_new)
        .map(|(side, _)| side.bounds())
        .collect()
}
