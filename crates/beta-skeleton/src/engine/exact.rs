//! The last stage: decide a cell with an exact arrangement of the few obstacles that matter.

use param_arrangement::{FreeSpace, Region};
use seg_index::Scene;
use seg_predicates::Rule;

use super::probe::find_blocker;
use crate::Witness;
use crate::square::{Cell, Square};

pub(super) enum Outcome {
    Free(Witness),
    Blocked,
    /// It takes more blockers than were allowed.
    Crowded,
}

/// Takes a point that the blockers so far leave free. Either it is a witness, or it meets a new
/// blocker, and the part of its F around the point is added. Those are finite in number, so this ends.
pub(super) fn decide(scene: &Scene<'_>, rule: Rule, cell: Cell, most_blockers: usize) -> Outcome {
    let square = Square::new(scene, rule, cell);
    let sites = cell.parts.map(|part| part.site);
    let mut regions: Vec<Region> = Vec::new();
    while let Some(point) = FreeSpace::new(&regions).point() {
        let blocks = |obstacle| square.blocked_by(obstacle).contains(&point);
        match find_blocker(scene, rule, sites, square.generators(&point), blocks) {
            None => return Outcome::Free(square.witness(&point)),
            Some(_) if regions.len() == most_blockers => return Outcome::Crowded,
            Some(blocker) => {
                let whole = square.blocked_by(blocker);
                regions.push(whole.part_around(&point).unwrap_or(whole));
            }
        }
    }
    Outcome::Blocked
}
