//! Borders and rook pairs against places along the outlines. `laws.rs` has the queen's pairs.

use beta_skeleton::{Contiguity, Error, Point, Site};
use fastrand::Rng;
use seg_predicates::{Distance, Rect, lies_on};

use crate::common::{at, scene};

const PLACES: u32 = 256;

/// Exact places along an outline, each with the length that it stands for. On a tiny grid none is a crossing.
fn places(site: &Site) -> Vec<(Point, f64)> {
    let mut all = Vec::new();
    for (position, segment) in
        site.segments().iter().enumerate().filter(|(_, segment)| !segment.is_point())
    {
        for step in 0..PLACES {
            let way =
                (segment.end() - segment.start()) * ((f64::from(step) + 0.5) / f64::from(PLACES));
            let place = at(segment.start().x() + way.x, segment.start().y() + way.y);
            if !site.segments()[..position].iter().any(|&earlier| lies_on(place, earlier)) {
                all.push((place, segment.length() / f64::from(PLACES)));
            }
        }
    }
    all
}

fn pairs(contiguity: Contiguity<'_>, sites: &[Site]) -> Vec<(usize, usize)> {
    contiguity
        .compute(sites)
        .unwrap()
        .edges()
        .iter()
        .map(|edge| (edge.source(), edge.target()))
        .collect()
}

fn plot([left, bottom, right, top]: [f64; 4]) -> Site {
    Site::polygon([Rect::new(at(left, bottom), at(right, top)).corners()])
}

#[test]
fn rook_pairs_share_more_than_points() {
    for seed in 0..400 {
        let sites = scene(&mut Rng::with_seed(seed), 8, 3);
        let runs_in = |a: usize, b: usize| {
            places(&sites[a]).iter().any(|&(place, _)| sites[b].contains(place))
        };
        let mut wanted = pairs(Contiguity::queen(), &sites);
        wanted.retain(|&(a, b)| runs_in(a, b) || runs_in(b, a));
        assert_eq!(pairs(Contiguity::rook(), &sites), wanted, "seed {seed}");
    }
}

/// Two rows of many short steps run side by side, and a gap wider than the tolerance breaks their border into two.
#[test]
fn a_rook_pair_needs_one_long_stretch_however_many_segments_it_has() {
    let (tolerance, step) = (1.0, 1.0 / 128.0);
    let comb = |from: f64, length: f64, y: f64| {
        Site::polyline(
            (0..=(length / step) as u32).map(|count| at(from + step * f64::from(count), y)),
        )
    };
    let is_joined = |length: f64| {
        let sites =
            [0.0, 0.99].map(|y| Site::from_iter([comb(0.0, length, y), comb(50.0, length, y)]));
        !pairs(Contiguity::rook().tolerance(tolerance), &sites).is_empty()
    };
    let single = |length: f64| {
        let sites = [0.0, 0.99].map(|y| Site::polyline([at(0.0, y), at(length, y)]));
        !pairs(Contiguity::rook().tolerance(tolerance), &sites).is_empty()
    };
    let lengths = [0.5, 1.0, 1.5, 2.0, 2.0 + step, 3.0, 4.0, 4.0 + step, 6.0];
    assert_eq!(lengths.map(is_joined), lengths.map(single));
    assert!(!is_joined(0.5) && is_joined(6.0));
}

#[test]
fn borders_are_as_long_as_the_places_on_them() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (sites, tolerance) = (scene(rng, 6, 3), rng.choice([0.0, 0.0, 0.1, 0.7, 1.3]).unwrap());
        let length = |a: usize, b: usize| -> f64 {
            let is_near = |place: Point| {
                let mut distances =
                    sites[b].segments().iter().map(|&segment| Distance::new(place, segment));
                distances.any(|distance| distance.is_at_most(tolerance))
                    || tolerance > 0.0 && sites[b].contains(place)
            };
            places(&sites[a])
                .iter()
                .filter(|&&(place, _)| is_near(place))
                .map(|&(_, length)| length)
                .sum()
        };
        let found = Contiguity::queen().tolerance(tolerance).compute(&sites).unwrap();
        for (edge, &border) in found.edges().iter().zip(found.lengths()) {
            let wanted =
                length(edge.source(), edge.target()).midpoint(length(edge.target(), edge.source()));
            let error = if tolerance == 0.0 { 1e-12 } else { 0.03 };
            assert!(
                (border - wanted).abs() < error,
                "seed {seed}: {border} for {wanted}, {edge:?}"
            );
        }
    }
}

#[test]
fn a_tolerance_gives_a_shaken_grid_the_pairs_of_a_true_one() {
    let rng = &mut Rng::with_seed(1);
    let corner = |cell: u32| [f64::from(cell % 6) * 10.0, f64::from(cell / 6) * 10.0];
    let exact: Vec<Site> =
        (0..36).map(corner).map(|[x, y]| plot([x, y, x + 10.0, y + 10.0])).collect();
    // Each side has many vertices, which are closer together than the tolerance.
    let mut shaken = |site: &Site| {
        let ring = site
            .segments()
            .iter()
            .flat_map(|side| (0..40).map(|step| side.point_along(f64::from(step) / 4.0)));
        Site::polygon([Vec::from_iter(
            ring.map(|vertex| at(vertex.x() + 0.02 * rng.f64(), vertex.y() + 0.02 * rng.f64())),
        )])
    };
    let shaken: Vec<Site> = exact.iter().map(&mut shaken).collect();
    for contiguity in [Contiguity::queen(), Contiguity::rook()] {
        assert_eq!(pairs(contiguity.clone().tolerance(0.4), &shaken), pairs(contiguity, &exact));
    }
}

#[test]
fn a_stretch_of_just_twice_the_tolerance_counts_as_a_point() {
    let rook = |gap: f64, top: f64| {
        let sites = [plot([-99.0, -99.0, 0.0, top]), plot([gap, 0.0, 99.0, 99.0])];
        pairs(Contiguity::rook().tolerance(12.5), &sites).len()
    };
    assert_eq!([rook(7.0, 24.0), rook(7.0, 24f64.next_up())], [0, 1]);
    assert_eq!([rook(0.0, 0.0), rook(0.0, 0.1)], [0, 1]);
}

#[test]
fn a_stretch_may_end_where_outlines_cross() {
    let lines =
        [[at(-50.0, 0.0), at(1000.0, 0.0)], [at(0.0, 0.4), at(400.0, -1.2)]].map(Site::polyline);
    assert_eq!(pairs(Contiguity::rook().tolerance(0.5), &lines), [(0, 1)]);
    // The corners of their overlap are √2 apart.
    let bars = [plot([-5.0, 0.0, 5.0, 1.0]), plot([0.0, -5.0, 1.0, 5.0])];
    assert_eq!(
        [0.7, 0.71].map(|tolerance| pairs(Contiguity::rook().tolerance(tolerance), &bars).len()),
        [1, 0]
    );
}

#[test]
fn tiny_sites_have_tiny_borders() {
    let unit = 2f64.powi(-900);
    let sites = [[0.0, 0.0, 4.0, 4.0], [5.0, 0.0, 9.0, 4.0]]
        .map(|corners| plot(corners.map(|coordinate| coordinate * unit)));
    assert_eq!(Contiguity::rook().tolerance(unit).compute(&sites).unwrap().lengths(), [4.0 * unit]);
    assert!(pairs(Contiguity::queen().tolerance(unit.next_down()), &sites).is_empty());
}

#[test]
fn bad_choices_are_refused() {
    let sites = vec![plot([0.0, 0.0, 1.0, 1.0]); 4];
    for tolerance in [-1.0, f64::NAN] {
        assert_eq!(
            Contiguity::queen().tolerance(tolerance).compute(&sites).unwrap_err(),
            Error::Tolerance
        );
    }
    assert!(matches!(
        Contiguity::queen().max_edges(5).compute(&sites),
        Err(Error::TooManyEdges { .. })
    ));
    let impatient = Contiguity::rook().progress(|_| std::ops::ControlFlow::Break(()));
    assert_eq!(impatient.compute(&sites).unwrap_err(), Error::Cancelled);
}
