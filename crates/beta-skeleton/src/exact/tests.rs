//! The margins of the box around neighbourhoods against exact arithmetic.

use seg_predicates::error_bound::assert_needed;
use seg_predicates::{Point, Rect, Segment};

use super::blocking::around_neighbourhoods;
use crate::engine::tests::common::at;
use crate::engine::tests::near_ties::Draw;

/// Two generators lie level, at the ends of a flat box, so that their neighbourhood reaches as high as any can. They
/// are far apart, or a few units in the last place apart, or subnormal.
fn is_neighbourhood_in_box(seed: u64) -> bool {
    let mut draw = Draw::new(seed);
    let rule = draw.rule();
    let first = if draw.rng.bool() { draw.point() } else { Point::ORIGIN };
    let last_place = first.x().next_up() - first.x();
    let width =
        if draw.rng.bool() { draw.way().x } else { last_place * f64::from(draw.rng.u8(1..20)) };
    let second = at(first.x() + width, first.y());

    let corners = around_neighbourhoods(rule, Rect::new(first, second)).corners();
    (0..4).all(|corner| {
        let side = Segment::new(corners[corner], corners[(corner + 1) % 4]);
        !rule.blocks([first.into(), second.into()], side)
    })
}

#[test]
fn no_neighbourhood_crosses_a_side_of_its_box() {
    assert_needed("box of neighbourhoods: radius", 500, is_neighbourhood_in_box);
    assert_needed("box of neighbourhoods: sums", 500, is_neighbourhood_in_box);
    assert_needed("box of neighbourhoods: underflow", 500, is_neighbourhood_in_box);
}
