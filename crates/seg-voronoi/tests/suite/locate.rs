//! Point location at ties, and among the faces of one region. `brute_force.rs` tries random points.

use fastrand::Rng;
use rayon::prelude::*;
use seg_voronoi::{Builder, Curve, Site, Ties, Voronoi};

use crate::common::{distance, ranking};
use crate::scenes::{at, scene};

/// Checks the diagrams of some scenes on a tiny grid, of several orders and with both kinds of ties.
fn for_each_diagram(check: impl Fn(&Voronoi<'_>, usize, u64) + Sync) {
    (0..150).into_par_iter().for_each(|seed| {
        let sites = scene(&mut Rng::with_seed(seed), 2 + seed as usize % 6, 4);
        for (order, ties) in
            [(1, Ties::Fair), (1, Ties::default()), (2, Ties::default()), (3, Ties::default())]
        {
            check(&Builder::new().ties(ties).voronoi(&sites, order).unwrap(), order, seed);
        }
    });
}

#[test]
fn points_on_edges_and_at_the_heights_of_vertices_get_a_face_of_nearest_sites() {
    for_each_diagram(|diagram, order, seed| {
        let coordinates = || (-3..12).map(|halves| f64::from(halves) / 2.0).chain([-1e9, 1e9]);
        for point in coordinates().flat_map(|x| coordinates().map(move |y| at(x, y))) {
            let ranking = ranking(diagram.sites(), point);
            let Some(face) = diagram.locate(point) else {
                assert!(ranking.is_empty());
                return;
            };
            let furthest =
                face.sites().filter_map(|site| distance(&diagram.sites()[site], point)).max();
            let (wanted, _) = ranking[order.min(ranking.len()) - 1];
            assert!(furthest == Some(wanted), "seed {seed}, order {order}, {point:?}");
        }
    });
}

#[test]
fn a_point_just_left_of_an_edge_is_in_that_very_face() {
    for_each_diagram(|diagram, order, seed| {
        for half in diagram.edges().flat_map(|half| [half, half.twin()]) {
            let (Curve::Line { direction: [dx, dy], .. }, Some(start)) =
                (half.curve(), half.start())
            else {
                continue;
            };
            let [x, y] = start.position();
            let length =
                half.end().map_or(2.0, |end| (end.position()[0] - x).hypot(end.position()[1] - y));
            if length > 0.01 && x.hypot(y) + length < 100.0 {
                let point =
                    at(x + 0.4 * length * dx - 1e-9 * dy, y + 0.4 * length * dy + 1e-9 * dx);
                assert_eq!(diagram.locate(point), Some(half.face()), "seed {seed}, order {order}");
            }
        }
    });
}

#[test]
fn horizontal_bands_are_told_apart() {
    let sites = [0.0, 4.0, 2.0, 6.0].map(|y| Site::from(at(1.0, y)));
    let diagram = Voronoi::new(&sites).unwrap();
    let site_at = |y| diagram.locate(at(-50.0, y)).unwrap().sites().next().unwrap();
    assert_eq!([-9.0, 1.5, 4.9, 5.1].map(site_at), [0, 2, 1, 3]);
}
