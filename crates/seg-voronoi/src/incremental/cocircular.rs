//! Finds the triangles of the dual that have the same circle, so that the diagram gets one vertex for them all.
//!
//! Where more than three features touch one empty circle, the dual cuts their polygon into triangles in some arbitrary
//! way. The borders between those triangles have no length.
//!
//! ```text
//!         a-------b              |
//!         | `.    |          ----o----        The four corners of a square: two triangles,
//!         |    `. |              |            but one vertex, and no border between a and c.
//!         d-------c
//! ```
//!
//! The triangles of one such polygon are connected. So it is enough to compare the centres of neighbours, exactly, and
//! to join the equal pairs into sets. Two empty circles with the same centre are the same circle.

use seg_predicates::number::{Constructible, Double, Sign};

use super::circle::Circles;
use super::triangulation::{Half, Triangulation};
use crate::lists::representatives;
use crate::network::{Feature, Network};
use crate::number::{Number, components};
use crate::parallel;

/// For each wanted triangle, the earliest triangle that has the same circle. The wanted circles must be prepared.
pub(super) fn first_with_same_circle(
    dual: &Triangulation<'_>,
    circles: &Circles<'_>,
    is_wanted: impl Fn(u32) -> bool + Sync,
) -> Vec<u32> {
    let equal_neighbours = parallel::flat_map(dual.len(), |triangle| {
        let is_wanted = is_wanted(triangle as u32);
        // Of two twins, only the lesser is tested.
        Half::all_of(triangle as u32)
            .into_iter()
            .filter(move |&half| {
                is_wanted && half < dual.twin(half) && border_has_no_length(dual, circles, half)
            })
            .map(|half| [half.triangle(), dual.twin(half).triangle()])
    });
    representatives(dual.len(), equal_neighbours)
}

/// Whether the two triangles at a half are finite and have the same centre.
fn border_has_no_length(dual: &Triangulation<'_>, circles: &Circles<'_>, half: Half) -> bool {
    let network = circles.network;
    let triangles @ [first, second] = [half.triangle(), dual.twin(half).triangle()];
    if dual.is_infinite(first) || dual.is_infinite(second) {
        return false;
    }
    // The border between an edge and its end joins centres on opposite sides of the edge. They are equal only if both
    // are the end itself, and such a vertex is named by the node and not by a triangle.
    if network.as_normal(dual.ends(half)).is_some() {
        return false;
    }

    // 1. The cached centres nearly always differ by more than their errors.
    let origin = circles.anchor(first);
    let difference = circles.cached(first, origin).centre - circles.cached(second, origin).centre;
    if is_surely_not_zero([difference.x.sign(), difference.y.sign()]) {
        return false;
    }

    // 2. One common tie can be told without arithmetic.
    if dual
        .ends(half)
        .into_iter()
        .any(|corner| is_between_sides_in_line(network, dual, half, corner))
    {
        return true;
    }

    // 3. Try twice the digits, and last exact numbers.
    let signs = difference_of_centres::<Double>(dual, circles, triangles)
        .map(|component| component.approx().sign());
    if is_surely_not_zero(signs) {
        return false;
    }
    if signs == [Some(Sign::Zero); 2] {
        return true;
    }
    let exact = difference_of_centres::<Constructible>(dual, circles, triangles);
    exact.iter().all(|component| component.sign() == Sign::Zero)
}

/// Whether a filter's signs for the components of a vector prove that the vector is not zero.
fn is_surely_not_zero(signs: [Option<Sign>; 2]) -> bool {
    signs.iter().any(|sign| matches!(sign, Some(Sign::Positive | Sign::Negative)))
}

/// Whether a corner of a half is a node at which the apexes of the two triangles are sides that run straight on.
///
/// The cell of such a node has no width. Both circles touch the same line at the node, from the same side, and both
/// touch the half's other corner. So they are the same circle.
fn is_between_sides_in_line(
    network: &Network,
    dual: &Triangulation<'_>,
    half: Half,
    corner: Feature,
) -> bool {
    if let Some((side, node)) = network.as_normal([corner, dual.apex(half)])
        && corner == node.into()
        && let Some(onward) = network.straight_on(side, node)
    {
        return dual.apex(dual.twin(half)) == onward.into();
    }
    false
}

fn difference_of_centres<T: Number>(
    dual: &Triangulation<'_>,
    circles: &Circles<'_>,
    [first, second]: [u32; 2],
) -> [T; 2] {
    let origin = circles.anchor(first);
    components(
        circles.recomputed(dual, first, origin).centre
            - circles.recomputed(dual, second, origin).centre,
    )
}
