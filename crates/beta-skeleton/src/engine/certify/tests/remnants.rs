//! The bound of a remnant.

use fearless_simd::Level;
use seg_index::chains::ChainIndex;
use seg_predicates::Site;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Dyadic, Vector};

use super::near_ties::site_of_unit_size;
use crate::engine::certify::remnant::Remnant;
use crate::engine::tests::near_ties::{Draw, exact, exact_vector, is_negative, source_of_segment};
use crate::kernel::{dispatch, local};

/// Where a shadow has cut a piece off, the piece's end is the first point that was taken away.
#[test]
fn what_is_taken_from_a_remnant_is_in_the_shadow() {
    assert_needed("remnant: range in a shadow", 2000, |seed| {
        let mut draw = Draw::new(seed);
        let [origin, viewer, obstacle] = draw.points();
        let (segment, rule) = (draw.segment(), draw.rule());
        let shadow = dispatch!(Level::new(), simd => {
            let source = source_of_segment(simd, rule, [local(viewer, origin); 2]);
            source.behind_point([local(obstacle, origin); 2], 0.0)
        });
        let Some(shadow) = shadow else { return true };
        let sites = [Site::from(segment), site_of_unit_size()];
        let index = ChainIndex::new(&sites).unwrap();
        let chain = index.chains().iter().find(|chain| chain.site() == 0).unwrap();
        let mut remnant = Remnant::whole(index.path(chain), origin);
        remnant.remove(&shadow);

        let ends = remnant.pieces().iter().flat_map(|piece| piece.range);
        ends.filter(|&t| 0.0 < t && t < 1.0).all(|t| {
            let place = Vector::<Dyadic>::between(origin, segment.start())
                + segment.direction().times(&exact(t));
            let mut planes = shadow.planes().iter();
            planes.all(|plane| {
                is_negative(exact_vector(plane.normal).dot(&place) - exact(plane.offset))
            })
        })
    });
}
