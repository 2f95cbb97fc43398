//! Certificates: proofs that an obstacle blocks many pairs of generators at once.
//!
//! The search finds a [`Blocker`] of one pair of generators. A certificate extends that to a whole set of pairs, which
//! the search then drops. A certificate may fail to prove what is true, which costs only time. It must never drop a
//! witness, so each rests on exact signs, or on floating point with an error bound that is derived beside it.
//!
//! | Module | It proves that generators are blocked because | It serves for |
//! |---|---|---|
//! | [`cut`](mod@cut) | A point that slides along the blocker stays in their neighbourhood | The usual case |
//! | [`corners`] | One point blocks all the corners of their two hulls | Many segments at once |
//! | [`rays`] | The blocker touches a generator's segment, and leads into the neighbourhood | Shared ends and walls |
//! | [`wall`] | The blocker passes between them, however near to one | Shared walls that were rounded |
//! | [`crossing`] | A path cuts right across their neighbourhood | Thin lenses and long lunes |
//! | [`remnant`] | One of them is in a shadow of all the others | Thin lenses between far chains |
//! | [`interior`] | One of them is inside a polygon | Overlapping sites |
//! | [`facing`] | They run through their own polygon, and shorter ones do as well | Spectra |
//! | [`corridor`] | Many paths together leave no line of sight | β = 0 |
//!
//! Two facts are used throughout. A point p is inside the Gabriel disc of v and w when (v − p)·(w − p) < 0, and every
//! neighbourhood with β ≥ 1 holds that disc. It is inside the lens for β < 1 when the angle vpw is above π − arcsin β.
//! These inequalities are strict, so they hold for open and closed rules alike.

mod blocker;
mod corners;
mod corridor;
mod crossing;
mod cut;
mod facing;
mod fence;
mod interior;
mod rays;
mod remnant;
mod sight_lines;
#[cfg(test)]
mod tests;
mod wall;

use super::domain::Domain;
use super::obstacles::Obstacles;
use crate::generators::Frame;
pub(crate) use blocker::Blocker;
pub(crate) use corners::{hidden_squares, hides_boxes, hides_hulls};
pub(crate) use corridor::Corridor;
pub(crate) use crossing::around_crossing;
pub(crate) use facing::Outsides;
pub(crate) use interior::is_inside_polygon;
pub(crate) use remnant::{Remnants, shadow_hides_hulls};
pub(crate) use wall::{NEAR_WALL, corner_blocks};

/// If the cuts along rays leave less than this part of a patch, the other kinds are not tried. The search has gained
/// enough to go on, and will come back with a smaller patch.
const ENOUGH_PROGRESS: f64 = 0.5;

/// Takes from a domain what a blocker is proved to block. `frame` holds the domain's two segments.
#[inline]
pub(crate) fn cut(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: &Blocker,
) {
    // 1. No cut with an error bound gains on a blocker that only touches, but an exact test may settle it.
    if blocker.is_tie && corners::end_blocks_whole_domain(obstacles.rule, domain, blocker) {
        domain.patch.clear();
        return;
    }
    if obstacles.discs.is_flat() {
        cut_lines_of_sight(domain, obstacles, frame, blocker);
        return;
    }

    // 2. A blocker that may touch a generator's span cuts by its direction there.
    if domain.spans.iter().any(|span| span.segment.bounds().meets(blocker.segment.bounds())) {
        let measure_before = domain.patch.measure();
        rays::cut_along_rays(domain, obstacles, frame, blocker.segment);
        if domain.patch.is_empty() || domain.patch.measure() < ENOUGH_PROGRESS * measure_before {
            return;
        }
    }

    // 3. Any blocker cuts by its deepest points, and then by passing between the generators.
    cut::cut_by_segment(&mut domain.patch, obstacles, frame, blocker.segment);
    if !domain.patch.is_empty() {
        wall::cut_behind_wall(domain, obstacles, frame, blocker.segment);
    }
}

/// The cuts for β = 0. A line of sight has no inside, so only a blocker that crosses it proves anything.
fn cut_lines_of_sight(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: &Blocker,
) {
    match around_crossing(&domain.patch, obstacles, frame, blocker).as_deref() {
        Some([]) => {
            domain.patch.clear();
            return;
        }
        Some([piece]) => domain.patch = *piece,
        // A domain has one patch. A crossing that leaves several has to wait until the search branches.
        _ => {}
    }
    wall::cut_behind_wall(domain, obstacles, frame, blocker.segment);
}
