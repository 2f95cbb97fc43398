//! Walking two envelopes together, from left to right.
//!
//! Between two consecutive breaks of either envelope, each follows one curve. So the envelopes meet there only where
//! those two curves do. This walk is the merge of two envelopes, and also finds the band between a floor and a ceiling.

use std::cmp::Ordering;

use super::{Curve, Envelope, Extent};

/// Cuts the axis at both envelopes' breaks and wherever they meet, and visits the points and
/// intervals in turn. `visit` gets each envelope's curves there and, if both have some, their order.
pub(super) fn overlay<C: Curve>(
    curves: [&[C]; 2],
    envelopes: [&Envelope<C::X>; 2],
    mut visit: impl FnMut(Extent<&C::X>, [&[usize]; 2], Option<Ordering>),
) {
    // Curves that tie are equal, so the first stands for them all.
    let leaders = |[a, b]: [&[usize]; 2]| Some((&curves[0][*a.first()?], &curves[1][*b.first()?]));
    let mut ahead = envelopes.map(|envelope| &envelope.breaks[..]);
    let mut current: [&[usize]; 2] = [&[], &[]];
    let mut previous = None;
    loop {
        // 1. Find the next break, and which envelopes have it.
        let (x, is_due) = match ahead.map(<[_]>::first) {
            [None, None] => return,
            [Some(a), None] => (&a.x, [true, false]),
            [None, Some(b)] => (&b.x, [false, true]),
            [Some(a), Some(b)] => {
                let order = a.x.cmp(&b.x);
                (if order.is_le() { &a.x } else { &b.x }, [order.is_le(), order.is_ge()])
            }
        };
        // 2. Visit the interval up to that break, cut where the envelopes meet.
        match (previous.replace(x), leaders(current)) {
            (None, _) => {}
            (Some(from), None) => visit(Extent::Between(from, x), current, None),
            (Some(mut from), Some((a, b))) => {
                let stretches = a.compare_over(b, from, x);
                for (index, (order, to)) in stretches.iter().enumerate() {
                    if index > 0 {
                        visit(Extent::At(from), current, Some(Ordering::Equal));
                    }
                    visit(Extent::Between(from, to), current, Some(*order));
                    from = to;
                }
            }
        }
        // 3. Pass the break, and visit its x.
        let mut here = current;
        for side in (0..2).filter(|&side| is_due[side]) {
            let due = &ahead[side][0];
            here[side] = &due.at;
            current[side] = &due.after;
            ahead[side] = &ahead[side][1..];
        }
        visit(Extent::At(x), here, leaders(here).map(|(a, b)| a.compare_at(b, x)));
    }
}
