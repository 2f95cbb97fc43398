//! The last stage: decide a cell with an exact arrangement of the few obstacles that matter.

use param_arrangement::FreeSpace;

use crate::Witness;
use crate::blocking::Obstacle;
use crate::engine::obstacles::Obstacles;
use crate::limits::Monitor;
use crate::square::{Cell, Square};

/// How many blockers an arrangement may have before its cell is halved instead.
const BLOCKERS: usize = 10;

enum Outcome {
    Free(Witness),
    Blocked(Vec<Obstacle>),
    /// It takes more blockers than were allowed.
    Crowded,
}

/// A witness in the cell, or else obstacles that together block it. The blockers allowed grow with each
/// halving, so this ends even where any number of them meet at one point.
pub(crate) fn witness(
    obstacles: &Obstacles<'_>,
    cell: Cell,
    monitor: &Monitor<'_>,
) -> Result<Witness, Vec<Obstacle>> {
    witness_but(obstacles, cell, &[], monitor)
}

/// The same without some lines of the square, each given as a side and its parameter.
pub(crate) fn witness_but(
    obstacles: &Obstacles<'_>,
    cell: Cell,
    lines: &[(usize, f64)],
    monitor: &Monitor<'_>,
) -> Result<Witness, Vec<Obstacle>> {
    let (mut waiting, mut blockers) = (vec![(cell, BLOCKERS)], Vec::new());
    while let Some((cell, most_blockers)) = waiting.pop() {
        if !monitor.advance(0, 0) {
            break;
        }
        let halves = cell.halves();
        match arrange(obstacles, cell, lines, halves.map_or(usize::MAX, |_| most_blockers)) {
            Outcome::Free(witness) => return Ok(witness),
            Outcome::Blocked(own) => blockers.extend(own),
            Outcome::Crowded => {
                waiting.extend(halves.into_iter().flatten().map(|half| (half, most_blockers + 1)))
            }
        }
    }
    Err(blockers)
}

/// Takes a point that the blockers so far leave free. Either it is a witness, or it meets a new
/// blocker, and the part of its F around the point is added. Those are finite in number, so this ends.
fn arrange(
    obstacles: &Obstacles<'_>,
    cell: Cell,
    lines: &[(usize, f64)],
    most_blockers: usize,
) -> Outcome {
    let square = Square::new(&obstacles.scene.index, obstacles.whole_rule, cell);
    let (mut regions, mut blockers) =
        (Vec::from_iter(lines.iter().map(|&(side, t)| square.at_parameter(side, t))), Vec::new());
    while let Some(point) = FreeSpace::new(&regions).point() {
        let blocks = |obstacle| square.blocked_by(obstacle).contains(&point);
        match obstacles.blocker_near(square.generators(&point), blocks) {
            None => return Outcome::Free(square.witness(&point)),
            Some(_) if blockers.len() == most_blockers => return Outcome::Crowded,
            Some(hit) => {
                let whole = square.blocked_by(hit.obstacle);
                regions.push(whole.part_around(&point).unwrap_or(whole));
                blockers.push(hit.obstacle);
            }
        }
    }
    Outcome::Blocked(blockers)
}
