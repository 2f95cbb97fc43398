//! The triangulation against known figures, the counting formula and `boostvoronoi`.

use boostvoronoi::prelude::Builder;
use fastrand::Rng;
use seg_predicates::{Sign, orientation};
use seg_voronoi::*;

fn at(x: impl Into<f64>, y: impl Into<f64>) -> Point {
    Point::new(x.into(), y.into()).unwrap()
}

#[test]
fn disjoint_segments_have_boosts_neighbours_and_the_formulas_counts() {
    const CELL: i32 = 1 << 20;
    let mut rng = Rng::with_seed(1);
    let segment = |cell: i32| {
        [cell % 317, cell / 317, cell % 317, cell / 317]
            .map(|index| index * CELL + rng.i32(1..CELL))
    };
    let segments: Vec<[i32; 4]> = (0..100_000).map(segment).collect();
    let sites: Vec<Site> =
        segments.iter().map(|&[a, b, c, d]| Site::polyline([at(a, b), at(c, d)])).collect();
    let delaunay = Delaunay::new(&sites).unwrap();

    let peer = Builder::<i32>::default().with_segments(segments.iter()).unwrap().build().unwrap();
    let site = |edge| peer.cell(peer.edge_get_cell(edge).unwrap()).unwrap().source_index().usize();
    let pairs = peer.edges().iter().map(|edge| [site(edge.id()), site(edge.twin().unwrap())]);
    let mut pairs: Vec<[usize; 2]> = pairs.filter(|[a, b]| a < b).collect();
    pairs.sort();
    pairs.dedup();
    assert!(delaunay.neighbours() == pairs);

    // The hull, by Andrew's scan of the ends.
    let mut ends: Vec<(Point, usize)> = (0..sites.len())
        .flat_map(|site| sites[site].segments()[0].ends().map(|end| (end, site)))
        .collect();
    ends.sort();
    let mut hull_edges = 0;
    for _ in 0..2 {
        let mut chain: Vec<(Point, usize)> = Vec::new();
        for &(end, site) in &ends {
            while let [.., (a, _), (b, _)] = chain[..]
                && orientation(a, b, end) == Sign::Negative
            {
                chain.pop();
            }
            chain.push((end, site));
        }
        hull_edges +=
            chain.windows(2).filter(|pair| matches!(pair, [(_, a), (_, b)] if a != b)).count();
        ends.reverse();
    }
    let n = sites.len();
    assert_eq!(
        (delaunay.triangles().len(), delaunay.edges().len()),
        (2 * n - hull_edges - 2, 3 * n - hull_edges - 3)
    );
    assert!(delaunay.edges().len() > pairs.len(), "some pairs have several edges");
}

#[test]
fn cells_that_meet_at_a_point_are_neighbours_only_if_asked() {
    let square = [at(0, 0), at(2, 0), at(2, 2), at(0, 2)].map(Site::from);
    let delaunay = Delaunay::new(&square).unwrap();
    assert_eq!(delaunay.neighbours(), [[0, 1], [0, 3], [1, 2], [2, 3]]);
    assert_eq!(delaunay.neighbours_with_corners().len(), 6);
    assert_eq!((delaunay.triangles().len(), delaunay.edges().len()), (2, 5));
    assert!(delaunay.triangles().iter().all(|triangle| triangle.centre() == [1.0, 1.0]));
}

#[test]
fn a_point_between_two_walls_gives_them_two_edges() {
    let wall = |y| Site::polyline([at(-9, y), at(9, y)]);
    let sites = [wall(-2), wall(2), at(0, 0).into()];
    let delaunay = Delaunay::new(&sites).unwrap();
    let edges: Vec<[usize; 2]> = delaunay.edges().iter().map(DelaunayEdge::sites).collect();
    assert_eq!(edges, [[0, 1], [0, 1], [0, 2], [1, 2]]);
    let mut points: Vec<Point> = delaunay.triangles().iter().flat_map(Triangle::points).collect();
    points.sort();
    assert_eq!(points, [at(-2, -2), at(-2, 2), at(0, 0), at(0, 0), at(2, -2), at(2, 2)]);
}

#[test]
fn a_repeat_is_nearest_nowhere_and_bad_requests_are_refused() {
    let sites = [at(0, 0), at(0, 0), at(4, 0)].map(Site::from);
    assert_eq!(Delaunay::new(&sites).unwrap().neighbours(), [[0, 2]]);
    assert_eq!(Voronoi::with_order(&sites, 0).unwrap_err(), Error::ZeroOrder);
    let diagram = Voronoi::with_order(&sites, usize::MAX).unwrap();
    assert_eq!(
        diagram.faces().map(|face| (face.sites().len(), face.is_bounded())).collect::<Vec<_>>(),
        [(3, false)]
    );
    assert_eq!(diagram.cells(Rect::new(at(0, 0), at(4, 0)), 1.0), Err(Error::FlatBox));
    assert!(matches!(
        diagram.cells(Rect::new(at(0, 0), at(4, 4)), 0.0),
        Err(Error::Tolerance { .. })
    ));
}
