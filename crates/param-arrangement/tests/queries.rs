//! Point location, boundaries, and data in boxes other than the unit square.

mod common;

use common::{conics, sixteenths};
use fastrand::Rng;
use param_arrangement::*;

#[test]
fn the_point_of_each_cell_is_located_in_that_cell() {
    for seed in 0..60 {
        let cut = Arrangement::new(&conics(&mut Rng::with_seed(seed), 1 + seed as usize % 4));
        for (position, vertex) in cut.vertices().iter().enumerate() {
            let found = cut.locate(vertex.point());
            assert!(
                matches!(found, Some(Location::Vertex(id)) if id.index() == position),
                "seed {seed}"
            );
        }
        for (position, edge) in cut.edges().iter().enumerate() {
            let found = cut.locate(&edge.point());
            assert!(
                matches!(found, Some(Location::Edge(id)) if id.index() == position),
                "seed {seed}"
            );
        }
        for face in cut.face_ids() {
            assert_eq!(cut.locate(&cut[face].point()), Some(Location::Face(face)), "seed {seed}");
        }
    }
}

#[test]
fn a_point_of_a_grid_has_the_signs_of_its_cell() {
    for seed in 0..30 {
        let conics = conics(&mut Rng::with_seed(seed), 3);
        let cut = Arrangement::new(&conics);
        for point in
            sixteenths().flat_map(|x| sixteenths().map(move |y| AlgebraicPoint::new(x.clone(), y)))
        {
            let of_cell = match cut.locate(&point).unwrap() {
                Location::Vertex(vertex) => cut[vertex].point().clone(),
                Location::Edge(edge) => cut[edge].point(),
                Location::Face(face) => cut[face].point(),
            };
            assert!(
                conics.iter().all(|conic| point.sign_of(conic) == of_cell.sign_of(conic)),
                "seed {seed}"
            );
        }
        for [x, y] in [[-1, 0], [2, 1], [0, -1], [1, 2]] {
            assert_eq!(cut.locate(&AlgebraicPoint::new(x.into(), y.into())), None);
        }
    }
}

#[test]
fn the_outlines_of_the_faces_fill_the_square_and_neighbours_are_mutual() {
    for seed in 0..40 {
        let cut = Arrangement::new(&conics(&mut Rng::with_seed(seed), 4));
        let mut area = 0.0;
        for face in cut.face_ids() {
            for side in cut.outline(face, 1e-3).rings().iter().flat_map(|ring| ring.windows(2)) {
                area += (side[0][0] * side[1][1] - side[0][1] * side[1][0]) / 2.0;
            }
            assert!(
                cut.neighbours(face).iter().all(|&other| cut.neighbours(other).contains(&face))
            );
            assert_eq!(cut.neighbours(face).is_empty(), cut.faces().len() == 1, "seed {seed}");
        }
        assert!((area - 1.0).abs() < 1e-9, "seed {seed}");
    }
}

#[test]
fn a_region_that_is_zoomed_out_has_what_was_folded_away() {
    let (x, y) = ([-3.0, 5.0], [-2.0, 2.0]);
    let build = |conics: &[Conic]| {
        let [a, b, c] = [0, 1, 2].map(|position| conics[position].clone());
        Region::negative(a).and(|| Region::positive(b).negated()).or(|| Region::positive(c))
    };
    for seed in 0..200 {
        let conics = conics(&mut Rng::with_seed(seed), 3);
        let wanted = build(&Vec::from_iter(conics.iter().map(|conic| conic.zoomed(x, y))));
        let found = build(&conics).zoomed(x, y);
        for point in
            sixteenths().flat_map(|x| sixteenths().map(move |y| AlgebraicPoint::new(x.clone(), y)))
        {
            assert_eq!(found.contains(&point), wanted.contains(&point), "seed {seed}");
        }
    }
}

#[test]
#[should_panic(expected = "known only in the unit square")]
fn a_region_that_has_forgotten_a_condition_is_not_zoomed_out() {
    (Conic::x() - Conic::from(2)).is(Sign::Positive).zoomed([0.0, 3.0], [0.0, 1.0]);
}

#[test]
fn data_in_map_coordinates_comes_back_exactly() {
    let at = |x: f64, y: f64| Point::new(500_000.0 + x, 5_400_000.0 + y).unwrap();
    let window = Window::new(Rect::new(at(-0.1, -0.3), at(70.7, 33.3))).unwrap();
    let road = Segment::new(at(0.0, 0.0), at(60.0, 30.0));
    let cut = Arrangement::new(&[window.circle(at(30.0, 15.0), 5.0), window.line(road)]);
    let locate = |x, y| cut.locate(&window.point(at(x, y)).unwrap()).unwrap();
    assert!(matches!(
        [locate(33.0, 19.0), locate(2.0, 1.0)],
        [Location::Edge(_), Location::Edge(_)]
    ));
    let Location::Face(half_disc) = locate(30.0, 16.0) else { panic!() };
    assert_eq!((cut.faces().len(), cut.neighbours(half_disc).len()), (4, 2));
    assert_eq!(
        window.coordinates(&window.point(at(0.1, 0.2)).unwrap()),
        <[f64; 2]>::from(at(0.1, 0.2))
    );
    assert!(window.point(at(71.0, 0.0)).is_none() && Window::new(at(0.0, 0.0).into()).is_none());
}
