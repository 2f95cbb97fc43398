//! Arrangements and free space against Euler's formula, plain evaluation and known figures.

mod common;

use std::collections::HashSet;

use common::{conics, sixteenths};
use fastrand::Rng;
use param_arrangement::*;

fn counts(conics: &[Conic]) -> [usize; 3] {
    let cut = Arrangement::new(conics);
    [cut.vertices().len(), cut.edges().len(), cut.faces().len()]
}

fn circle(x: f64, y: f64, radius: f64) -> Conic {
    let from = |axis: Conic, centre| (axis - Conic::from_f64(centre)).squared();
    from(Conic::x(), x) + from(Conic::y(), y) - Conic::from_f64(radius).squared()
}

fn plain_sign(conic: &Conic, x: &Dyadic, y: &Dyadic) -> Sign {
    let terms = [1.into(), x.clone(), y.clone(), x.squared(), x.times(y), y.squared()];
    let products = conic
        .coefficients()
        .iter()
        .zip(terms)
        .map(|(coefficient, term)| coefficient.times(&term.into()));
    products.fold(Surd::default(), |sum, next| sum + next).sign()
}

fn graph_components(cut: &Arrangement) -> usize {
    let mut labels: Vec<usize> = (0..cut.vertices().len()).collect();
    for edge in cut.edges() {
        let [keep, lose] = edge.ends().map(|end| labels[end.index()]);
        for label in labels.iter_mut().filter(|label| **label == lose) {
            *label = keep;
        }
    }
    labels.into_iter().collect::<HashSet<_>>().len()
}

#[test]
fn degenerate_conics_cut_the_expected_cells() {
    let third = |axis: Conic| Conic::from(3) * axis - Conic::from(1);
    let (vertical, level) = (third(Conic::x()), third(Conic::y()));
    assert_eq!(counts(&[]), [4, 4, 1]);
    assert_eq!(counts(&[Conic::from(0), Conic::from(5), Conic::y(), Conic::x()]), [4, 4, 1]);
    assert_eq!(counts(&[vertical.squared() + level.squared()]), [5, 4, 1]);
    assert_eq!(counts(&[level.squared(), -level.clone()]), [6, 7, 2]);
    assert_eq!(counts(&[vertical.times(&level), vertical.squared()]), [9, 12, 4]);
    assert_eq!(counts(&[Conic::from(9) * vertical * level - Conic::from(1)]), [8, 10, 3]);
    assert_eq!(counts(&[circle(0.5, 0.5, 0.5), circle(0.5, 0.25, 0.25)]), [10, 15, 6]);
}

#[test]
fn circles_one_ulp_from_touching_are_told_apart() {
    let faces = |radius| counts(&[circle(0.25, 0.5, 0.125), circle(0.625, 0.5, radius)])[2];
    assert_eq!([0.25f64.next_down(), 0.25, 0.25f64.next_up()].map(faces), [3, 3, 4]);
    assert_eq!(counts(&[circle(1e-300, 1e-300, 1e-301)]), [6, 6, 2]);
}

#[test]
fn cells_fit_eulers_formula_and_the_signs_of_their_conics() {
    let mut rng = Rng::with_seed(1);
    for round in 0..400 {
        let conics = conics(&mut rng, 1 + round % 6);
        let cut = Arrangement::new(&conics);
        let [vertices, edges, faces] = counts(&conics);
        assert_eq!(vertices + faces, edges + graph_components(&cut), "round {round}");

        let signs = |point: &AlgebraicPoint| {
            conics.iter().map(|conic| point.sign_of(conic)).collect::<Vec<_>>()
        };
        let zeros = |signs: &[Sign]| {
            (0..conics.len())
                .filter(|&i| signs[i] == Sign::Zero && !conics[i].is_zero())
                .collect::<Vec<_>>()
        };
        let borders = |low: &[Sign], high: &[Sign]| {
            low.iter().zip(high).all(|(a, b)| a == b || *a == Sign::Zero)
        };
        let mut seen = HashSet::new();
        for edge in cut.edges() {
            let on_edge = signs(&edge.point());
            assert_eq!(zeros(&on_edge), edge.conics(), "round {round}");
            assert!(edge.ends().iter().all(|&end| borders(&signs(cut[end].point()), &on_edge)));
            assert!(
                edge.faces()
                    .iter()
                    .flatten()
                    .all(|&face| borders(&on_edge, &signs(&cut[face].point())))
            );
            seen.insert(on_edge);
        }
        for vertex in cut.vertices() {
            assert_eq!(zeros(&signs(vertex.point())), vertex.conics(), "round {round}");
            seen.insert(signs(vertex.point()));
        }
        seen.extend(cut.faces().iter().map(|face| signs(&face.point())));
        for (x, y) in sixteenths().flat_map(|x| sixteenths().map(move |y| (x.clone(), y))) {
            let here: Vec<Sign> = conics.iter().map(|conic| plain_sign(conic, &x, &y)).collect();
            assert!(seen.contains(&here), "round {round}: no cell has the signs {here:?}");
        }
    }
}

#[test]
fn swapping_the_axes_keeps_the_free_components() {
    let swapped =
        |conic: &Conic| Conic::new([0, 2, 1, 5, 4, 3].map(|i| conic.coefficients()[i].clone()));
    let mut rng = Rng::with_seed(2);
    let mut dimensions_seen = HashSet::new();
    for round in 0..400 {
        let conics = conics(&mut rng, 2 + round % 4);
        let seed = rng.u64(..);
        let dimensions = |conics: Vec<Conic>| {
            let mut rng = Rng::with_seed(seed);
            let mut region = |conic: &Conic| {
                let region =
                    conic.is(rng.choice([Sign::Negative, Sign::Zero, Sign::Positive]).unwrap());
                if rng.u8(..4) == 0 { region.negated() } else { region }
            };
            let free = FreeSpace::new(&conics.iter().map(&mut region).collect::<Vec<_>>());
            let components = free.components();
            assert_eq!(free.is_empty(), components.is_empty());
            assert!(components.iter().all(|component| free.contains(component.point())));
            let mut dimensions: Vec<usize> = components.iter().map(Component::dimension).collect();
            dimensions.sort();
            dimensions
        };
        let unswapped = dimensions(conics.clone());
        assert_eq!(unswapped, dimensions(conics.iter().map(swapped).collect()), "round {round}");
        dimensions_seen.extend(unswapped);
    }
    assert_eq!(dimensions_seen.len(), 3);
}

#[test]
fn open_discs_that_touch_leave_a_way_through_and_closed_ones_do_not() {
    let discs = [circle(0.5, 0.0, 0.5), circle(0.5, 1.0, 0.5)];
    let pieces =
        |region: fn(Conic) -> Region| FreeSpace::new(&discs.clone().map(region)).components().len();
    assert_eq!(pieces(Region::negative), 1);
    assert_eq!(pieces(|disc| Region::positive(disc).negated()), 2);
}

#[test]
fn an_irrational_point_is_found_and_rounded() {
    let diagonal = Conic::x() - Conic::y();
    let regions = [circle(0.0, 0.0, 1.0), diagonal].map(|conic| Region::zero(conic).negated());
    let free = FreeSpace::new(&regions);
    let point = free.point().unwrap();
    assert_eq!(point.to_f64(), [std::f64::consts::FRAC_1_SQRT_2; 2]);
    assert_eq!(point.round(&(Conic::x() * Conic::y())), (0.5, true));
    assert_eq!(free.components()[0].outline(0.1).point(), Some(point.to_f64()));
}

#[test]
fn outlines_enclose_the_free_area() {
    let (outer, inner) = (circle(0.5, 0.5, 0.5), circle(0.5, 0.5, 0.25));
    let free = FreeSpace::new(&[Region::positive(outer.clone()), Region::negative(inner)]);
    let outline = free.components()[0].outline(1e-5);
    let sides = outline.rings().iter().flat_map(|ring| ring.windows(2));
    let area: f64 =
        sides.map(|side| (side[0][0] * side[1][1] - side[0][1] * side[1][0]) / 2.0).sum();
    assert_eq!(outline.rings().len(), 2);
    assert!((area - std::f64::consts::PI * 0.1875).abs() < 1e-4);

    let rim = FreeSpace::new(&[Region::zero(outer).negated()]);
    let outline = rim.components()[0].outline(1e-5);
    let length: f64 = (outline.curves().iter().flat_map(|curve| curve.windows(2)))
        .map(|side| (side[0][0] - side[1][0]).hypot(side[0][1] - side[1][1]))
        .sum();
    assert!(outline.rings().is_empty() && (length - std::f64::consts::PI).abs() < 1e-4);
}

#[test]
fn a_part_around_a_point_holds_it_and_stays_in_the_region() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let mut signs = conics(&mut rng, 4).into_iter().map(Region::negative);
        let [a, b, c, d] = [(); 4].map(|()| signs.next().unwrap());
        let region = a.and(|| b).or(|| c.negated()).xor(d);
        let point =
            AlgebraicPoint::new(rng.choice(Vec::from_iter(sixteenths())).unwrap(), 0.into());
        assert_eq!(region.part_around(&point).is_some(), region.contains(&point));
        if let Some(part) = region.part_around(&point) {
            assert!(part.contains(&point) && FreeSpace::new(&[part.negated(), region]).is_empty());
        }
    }
}

#[test]
fn conics_that_nearly_coincide_cut_as_many_cells_either_way_up() {
    let mut rng = Rng::with_seed(4);
    for seed in 0..40 {
        let nudged = |conic: Conic| {
            conic + Conic::new([(); 6].map(|()| Surd::from(rng.i64(-1..2)).scaled(-70)))
        };
        let twins: Vec<Conic> =
            conics(&mut Rng::with_seed(seed), 2).into_iter().cycle().take(4).map(nudged).collect();
        let mirrored: Vec<Conic> =
            twins.iter().map(|conic| conic.zoomed([1.0, 0.0], [1.0, 0.0])).collect();
        assert_eq!(counts(&twins), counts(&mirrored));
    }
}

#[test]
fn zooming_keeps_the_part_in_the_box() {
    let disc = Region::negative(circle(0.5, 0.5, 0.25));
    assert_eq!(disc.zoomed([0.4, 0.6], [0.5, 0.6]).as_constant(), Some(true));
    assert_eq!(disc.zoomed([0.0, 0.2], [0.0, 0.5]).as_constant(), Some(false));
    let quarter = disc.zoomed([0.5, 1.0], [0.5, 1.0]);
    let at = |x: f64| AlgebraicPoint::new(Dyadic::from_f64(x), 0.into());
    assert!(quarter.contains(&at(0.5f64.next_down())) && !quarter.contains(&at(0.5)));
}

/// A region of up to three of some conics, open or closed, of any dimension.
fn some_region(rng: &mut Rng, conics: &[Conic]) -> Region {
    let condition = |rng: &mut Rng| {
        let conic = rng.choice(conics).unwrap();
        let region = conic
            .is(rng.choice([Sign::Negative, Sign::Positive, Sign::Positive, Sign::Zero]).unwrap());
        if rng.u8(..3) == 0 { region.negated() } else { region }
    };
    let [a, b, c] = [(); 3].map(|()| condition(rng));
    match rng.u8(..4) {
        0 => a,
        1 => a.and(|| b),
        2 => a.and(|| b).and(|| c),
        _ => a.xor(b).and(|| c),
    }
}

#[test]
fn covering_finds_a_point_just_if_the_arrangement_has_a_free_cell() {
    let mut rng = Rng::with_seed(5);
    // How often nothing was free, and how often the largest free component had each dimension.
    let mut outcomes = [0; 4];
    for round in 0..1500 {
        let mut conics = conics(&mut rng, 2 + round % 5);
        if round % 3 == 0 {
            let nudge = Conic::new([(); 6].map(|()| Surd::from(rng.i64(-1..2)).scaled(-70)));
            conics.push(conics[0].clone() + nudge);
        }
        // Regions are added until little is left, since that is where a fault would show.
        let mut regions = Vec::new();
        for _ in 0..12 {
            regions.push(some_region(&mut rng, &conics));
            let free = FreeSpace::new(&regions);
            let dimension = free.components().iter().map(Component::dimension).max();
            let point = FreeSpace::find_point(&regions);
            assert_eq!(point.is_some(), dimension.is_some(), "round {round}");
            assert!(point.iter().all(|point| free.contains(point)), "round {round}");
            outcomes[dimension.map_or(0, |dimension| dimension + 1)] += 1;
            if dimension.is_none() {
                break;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

/// Lines and pairs of lines from so few that they share some, and at times a circle through their crossings.
fn shared_lines(rng: &mut Rng, count: usize) -> Vec<Conic> {
    let mut line = || {
        let (a, b) = rng.choice([(0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, -1)]).unwrap();
        Conic::new([-a * rng.i64(0..5) - b * rng.i64(1..4), 4 * a, 4 * b, 0, 0, 0])
    };
    let lines = [line(), line(), line()];
    let mut conic = || match (rng.u8(..8), rng.usize(..3), rng.usize(..3)) {
        (0, ..) => circle(0.5, 0.5, 0.25),
        (1..4, first, _) => lines[first].clone(),
        (_, first, second) => lines[first].times(&lines[second]),
    };
    (0..count).map(|_| conic()).collect()
}

#[test]
fn covering_leaves_each_cell_of_an_arrangement_that_alone_is_free() {
    let mut rng = Rng::with_seed(6);
    for round in 0..400 {
        let count = 2 + round % 4;
        let conics =
            if round % 3 == 0 { conics(&mut rng, count) } else { shared_lines(&mut rng, count) };
        let cut = Arrangement::new(&conics);
        let vertices = cut.vertices().iter().map(|vertex| vertex.point().clone());
        let edges = cut.edges().iter().map(Edge::point);
        for point in vertices.chain(edges).chain(cut.faces().iter().map(Face::point)) {
            // Regions of several conditions come first, and those of one cover what they leave.
            let mut several =
                Vec::from_iter((0..rng.u8(..12)).map(|_| some_region(&mut rng, &conics)));
            several.retain(|region| !region.contains(&point));
            let mut elsewhere = Vec::new();
            for conic in &conics {
                let sign = point.sign_of(conic);
                if sign == Sign::Zero && rng.bool() {
                    elsewhere.extend([Sign::Negative, Sign::Positive].map(|other| conic.is(other)));
                } else {
                    elsewhere.push(conic.is_not(sign));
                }
            }
            rng.shuffle(&mut elsewhere);
            let regions = [several, elsewhere].concat();
            assert!(FreeSpace::find_point(&regions).is_some(), "round {round}: {point:?}");
        }
    }
}

/// Lines through one point, and pairs of them. Whichever two conditions cover what is around it, it must be left.
#[test]
fn covering_leaves_the_crossing_of_lines_that_conics_share() {
    let line = |[a, b]: [i64; 2]| Conic::new([-3 * a - 2 * b, 4 * a, 4 * b, 0, 0, 0]);
    let crossing = AlgebraicPoint::new(Dyadic::from_f64(0.75), Dyadic::from_f64(0.5));
    let normals = [[0, 1], [1, 1], [1, -1], [1, 4], [1, 0]];
    for turn in 0..normals.len() {
        let [l, m, n] = [0, 1, 2].map(|step| line(normals[(turn + step) % normals.len()]));
        let (mut conditions, mut elsewhere) = (Vec::new(), Vec::new());
        for conic in [l.times(&m), l.times(&n), l, m, n] {
            for sign in [Sign::Negative, Sign::Zero, Sign::Positive] {
                conditions.extend([conic.is(sign), conic.is_not(sign)]);
            }
            elsewhere.extend([conic.is(Sign::Negative), conic.is(Sign::Positive)]);
        }
        for (first, second) in
            conditions.iter().flat_map(|a| conditions.iter().map(move |b| (a, b)))
        {
            let region = first.clone().and(|| second.clone());
            if !region.contains(&crossing) {
                let point = FreeSpace::find_point(&[&[region][..], &elsewhere].concat());
                assert_eq!(
                    point.map(|point| point.to_f64()),
                    Some([0.75, 0.5]),
                    "{first:?}, {second:?}"
                );
            }
        }
    }
}

#[test]
fn the_sweep_stops_only_where_something_happens() {
    // Apart from the square's two sides, each small circle has two turning points and meets nothing.
    let count = 2000;
    let step = 1.0 / f64::from(count + 1);
    let circles = Vec::from_iter((1..=count).map(|i| circle(0.5, 0.5, 0.5 * step * f64::from(i))));
    let mut stops = 0;
    let cut = Arrangement::new_while(&circles, || {
        stops += 1;
        true
    });
    assert_eq!((stops, cut.unwrap().faces().len()), (2 * count + 2, circles.len() + 1));
    assert!(Arrangement::new_while(&circles, || false).is_none());
}
