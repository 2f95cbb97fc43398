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

use super::ball::Ball;
use super::circle::Circles;
use super::components::first_connected;
use super::triangulation::{Border, Half, Triangulation};
use crate::network::{Feature, Network};
use crate::number::{Number, components};

/// For each wanted triangle, the earliest triangle that has the same circle. The wanted circles must be prepared.
///
/// Of the triangles whose centres are in one face of the network, all or none must be wanted. Only a normal, the border
/// between an edge and its end, leads to another face. No normal is tested, so only prepared circles are compared.
pub(super) fn first_with_same_circle(
    dual: &Triangulation<'_>,
    circles: &Circles<'_>,
    is_wanted: impl Fn(u32) -> bool + Sync,
) -> Vec<u32> {
    // A normal joins centres on opposite sides of its edge. They are equal only if both are the edge's end itself, and
    // such a vertex is named by the node and not by a triangle.
    first_connected(circles.network, dual, is_wanted, |border| has_no_length(dual, circles, border))
}

/// Whether the two triangles at a border are finite and have the same centre.
#[inline]
fn has_no_length(dual: &Triangulation<'_>, circles: &Circles<'_>, border: Border) -> bool {
    let network = circles.network;
    let triangles @ [first, second] = [border.half.triangle(), border.twin.triangle()];
    if dual.is_infinite(first) || dual.is_infinite(second) {
        return false;
    }

    // 1. The cached centres nearly always differ by more than their errors.
    let (one, other) = (circles.cached(first), circles.cached(second));
    let Ball { middle, error, .. } = one.centre_from(network, other.origin) - other.offset();
    if middle.x.abs().max(middle.y.abs()) > error {
        return false;
    }

    // 2. One common tie can be told without arithmetic.
    let is_between = |corner| is_between_sides_in_line(network, dual, border.half, corner);
    if border.ends.into_iter().any(is_between) {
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

#[cold]
fn difference_of_centres<T: Number>(
    dual: &Triangulation<'_>,
    circles: &Circles<'_>,
    [first, second]: [u32; 2],
) -> [T; 2] {
    let origin = circles.network.anchor(circles.cached(first).origin);
    components(
        circles.recomputed(dual, first, origin).centre
            - circles.recomputed(dual, second, origin).centre,
    )
}
