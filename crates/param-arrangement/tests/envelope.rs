//! Envelopes and bands against pointwise minima.

mod common;

use common::{conics, sixteenths};
use fastrand::Rng;
use param_arrangement::*;

/// Integer segments as (x0, y0, x1, y1), with x0 ≤ x1.
fn grid_segments(rng: &mut Rng, count: usize) -> Vec<[i64; 4]> {
    let segment = |_| {
        let [a, b, y0, y1] = [(); 4].map(|()| rng.i64(0..5));
        [a.min(b), y0, a.max(b), y1]
    };
    (0..count).map(segment).collect()
}

fn curve(segment: [i64; 4], side: Side) -> LineSegment {
    let [x0, y0, x1, y1] = segment.map(|value| value as f64);
    LineSegment::new(Segment::new(Point::new(x1, y1).unwrap(), Point::new(x0, y0).unwrap()), side)
}

/// The height at x = n/d, times 12d, which is an integer.
fn height([x0, y0, x1, y1]: [i64; 4], side: Side, (n, d): (i64, i64)) -> Option<i64> {
    (x0 * d <= n && n <= x1 * d).then(|| match side {
        _ if x0 < x1 => 12 * d * y0 + 12 / (x1 - x0) * (y1 - y0) * (n - x0 * d),
        Side::Lower => 12 * d * y0.min(y1),
        Side::Upper => 12 * d * y0.max(y1),
    })
}

fn fractions() -> impl Iterator<Item = ((i64, i64), Real)> {
    let fractions = (1..12).flat_map(|d| (-1..=4 * d + 1).map(move |n| (n, d)));
    fractions.map(|(n, d)| ((n, d), Real::quotient(n.into(), d.into()).unwrap()))
}

/// The extreme height, and the segments that have it.
fn extreme(segments: &[[i64; 4]], side: Side, x: (i64, i64)) -> (Option<i64>, Vec<usize>) {
    let heights: Vec<_> = segments.iter().map(|&segment| height(segment, side, x)).collect();
    let present = heights.iter().flatten().copied();
    let best = if side == Side::Lower { present.min() } else { present.max() };
    (best, (0..segments.len()).filter(|&i| best.is_some() && heights[i] == best).collect())
}

#[test]
fn segment_envelopes_hold_every_tied_curve() {
    let mut rng = Rng::with_seed(1);
    for round in 0..200 {
        let segments = grid_segments(&mut rng, round % 25);
        for side in [Side::Lower, Side::Upper] {
            let curves: Vec<_> = segments.iter().map(|&segment| curve(segment, side)).collect();
            let envelope = Envelope::new(&curves, side, Method::Hershberger);
            assert_eq!(envelope, Envelope::new(&curves, side, Method::DivideAndConquer));
            for (fraction, x) in fractions() {
                assert_eq!(envelope.at(&x), extreme(&segments, side, fraction).1, "{segments:?}");
            }
        }
    }
}

/// The borders of one union, as integer segments and as the crate takes them.
struct GridBorders {
    segments: Vec<[i64; 4]>,
    is_closed: Vec<bool>,
    borders: Vec<Border<LineSegment>>,
}

#[test]
fn the_band_is_where_the_floor_leaves_room_under_the_ceiling() {
    let mut rng = Rng::with_seed(2);
    let span = Span::closed(Dyadic::from(1).into(), Dyadic::from(4).into()).without_end();
    let mut flat_pieces = 0;
    for round in 0..300 {
        let [below, above] = [Side::Upper, Side::Lower].map(|side| {
            let segments = grid_segments(&mut rng, round % 5);
            let is_closed: Vec<bool> = segments.iter().map(|_| rng.u8(..3) == 0).collect();
            let border = |(&segment, &is_closed)| {
                let curve = curve(segment, side);
                if is_closed { Border::closed(curve) } else { Border::open(curve) }
            };
            let borders = segments.iter().zip(&is_closed).map(border).collect();
            GridBorders { segments, is_closed, borders }
        });
        let (floor, ceiling) =
            (Union::unbounded_below(below.borders), Union::unbounded_above(above.borders));
        let band = Band::new(&floor, &ceiling, &span);
        flat_pieces += band.pieces().iter().filter(|piece| piece.is_flat).count();
        for (fraction, x) in fractions() {
            let (low, low_ties) = extreme(&below.segments, Side::Upper, fraction);
            let (high, high_ties) = extreme(&above.segments, Side::Lower, fraction);
            let low_is_closed = low_ties.iter().any(|&i| below.is_closed[i]);
            let is_closed = low_is_closed || high_ties.iter().any(|&i| above.is_closed[i]);
            let has_room =
                low.zip(high).is_none_or(|(low, high)| low < high || (low == high && !is_closed));
            let in_band = band.pieces().iter().any(|piece| match &piece.extent {
                Extent::At(only) => *only == x,
                Extent::Between(from, to) => *from < x && x < *to,
            });
            assert_eq!(in_band, has_room && span.contains(&x), "round {round} at {fraction:?}");
            assert_eq!(floor.limit_at(&x).map(|limit| limit.is_closed), low.map(|_| low_is_closed));
        }
    }
    assert!(flat_pieces > 20);
}

#[test]
fn the_band_between_split_regions_is_their_free_space() {
    let mut rng = Rng::with_seed(4);
    let (mut empty_count, mut free_count) = (0, 0);
    for round in 0..300 {
        let region = |conic: Conic| {
            if round % 2 == 0 { Region::negative(conic) } else { Region::positive(conic).negated() }
        };
        let (mut regions, mut floors, mut ceilings) = (Vec::new(), Vec::new(), Vec::new());
        for region in conics(&mut rng, 3).into_iter().map(region).chain([Region::constant(false)]) {
            if let Some([floor, ceiling]) = FreeSpace::new(std::slice::from_ref(&region)).borders()
            {
                regions.push(region);
                floors.extend(floor);
                ceilings.extend(ceiling);
            }
        }
        let (floor, ceiling) = (Union::unbounded_below(floors), Union::unbounded_above(ceilings));
        let (band, free) = (Band::new(&floor, &ceiling, &Span::unit()), FreeSpace::new(&regions));
        assert_eq!(
            [band.is_empty(), FreeSpace::find_point(&regions).is_none()],
            [free.is_empty(); 2],
            "round {round}"
        );
        assert!(
            band.is_empty() || free.contains(&band.point(&floor, &ceiling).unwrap()),
            "round {round}"
        );
        if band.is_empty() {
            empty_count += 1;
        } else {
            free_count += 1;
        }
    }
    assert!(empty_count > 50 && free_count > 50);
}

#[test]
fn arc_envelopes_are_pointwise_minima() {
    let mut rng = Rng::with_seed(3);
    for round in 0..150 {
        let conics = conics(&mut rng, 1 + round % 7);
        let arcs: Vec<ConicArc> = conics.iter().flat_map(ConicArc::all_of).collect();
        let envelope = Envelope::new(&arcs, Side::Lower, Method::Hershberger);
        assert_eq!(envelope, Envelope::new(&arcs, Side::Lower, Method::DivideAndConquer));
        let cut = Arrangement::new(&conics);
        let crossings = cut.vertices().iter().map(|vertex| vertex.point().x().clone());
        for x in sixteenths().map(Real::from).chain(crossings) {
            let heights: Vec<_> =
                arcs.iter().map(|arc| Some(arc.point_at(&x)?.to_f64()[1])).collect();
            let least = heights.iter().flatten().copied().reduce(f64::min);
            let lowest: Vec<_> =
                (0..arcs.len()).filter(|&i| least.is_some() && heights[i] == least).collect();
            assert_eq!(envelope.at(&x), lowest, "round {round} at {x:?}");
        }
    }
}

#[test]
fn a_vertical_segment_has_its_peak_whichever_side_it_was_made_for() {
    for made_for in [Side::Lower, Side::Upper] {
        let curves = [[0, 2, 4, 2], [1, 0, 1, 4]].map(|segment| curve(segment, made_for));
        for side in [Side::Lower, Side::Upper] {
            let envelope = Envelope::new(&curves, side, Method::default());
            assert_eq!(envelope.at(&Dyadic::from(1).into()), [1]);
        }
    }
}
