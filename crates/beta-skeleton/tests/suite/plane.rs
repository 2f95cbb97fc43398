//! Delaunay edges as rectangles, and the witnesses in them.

use beta_skeleton::{Error, Pair, PlaneWitness, Rule, Segment, Shape, Site, plane_drawing};
use fastrand::Rng;
use seg_predicates::{SegmentPoint, Sign, orientation, segments_meet};
use seg_voronoi::{Builder, Delaunay};

use crate::common::{at, rule};

/// On a grid of so many steps, which for few has ties.
fn disjoint(rng: &mut Rng, steps: u32) -> Vec<Site> {
    let mut segments: Vec<Segment> = Vec::new();
    for _ in 0..16 {
        let [x, y] = [(); 2].map(|()| f64::from(rng.u32(..steps)));
        let reach = if rng.u8(..5) == 0 { 0 } else { steps as i32 / 2 };
        let [dx, dy] = [(); 2].map(|()| f64::from(rng.i32(-reach..=reach)));
        let new = Segment::new(at(x, y), at(x + dx, y + dy));
        if !segments.iter().any(|&earlier| segments_meet(earlier, new)) {
            segments.push(new);
        }
    }
    segments.into_iter().map(Site::from).collect()
}

/// Whether two lines cross by more than the rounding of their ends can account for.
fn cross(a: Segment, b: Segment) -> bool {
    let parts = |line: Segment, other: Segment| {
        let [first, second] = other.ends().map(|end| line.offsets(end)[1]);
        first.min(second) < -1e-9 && first.max(second) > 1e-9
    };
    parts(a, b) && parts(b, a)
}

#[test]
fn witnesses_in_their_rectangles_do_not_cross() {
    let [mut inside, mut outside] = [0; 2];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let sites = disjoint(rng, if seed % 2 == 0 { 8 } else { 1000 });
        let closed = rule(
            rng.choice([1.0, 1.0, 1.25, 2.0]).unwrap(),
            rng.choice([Shape::Lune, Shape::Circle]).unwrap(),
        );
        let graph =
            beta_skeleton::graph(&sites, if rng.bool() { closed } else { closed.open() }).unwrap();
        let mut lines: Vec<Segment> = Vec::new();
        for (edge, found) in graph.edges().iter().zip(plane_drawing(&sites, &graph).unwrap()) {
            let PlaneWitness::Inside(witness) = found else {
                outside += 1;
                continue;
            };
            let [first, second] = witness.points();
            assert!(
                !lines.iter().any(|&line| cross(line, Segment::new(first, second))),
                "seed {seed}"
            );
            let mut thirds =
                (0..sites.len()).filter(|&site| site != edge.source() && site != edge.target());
            let blocks = |site: usize| {
                graph.rule().blocks([first.into(), second.into()], sites[site].segments()[0])
            };
            assert!(!witness.is_exact() || !thirds.any(blocks), "seed {seed}");
            lines.push(Segment::new(first, second));
            inside += 1;
        }
    }
    assert!(inside > 3000 && outside > 10, "{inside}, {outside}");
}

/// The hull of disjoint segments is made of the triangles and of the quadrilaterals that the rectangles stand for.
#[test]
fn rectangles_and_triangles_fill_the_hull() {
    let area = |ring: &[beta_skeleton::Point]| {
        (2..ring.len())
            .map(|corner| (ring[corner - 1] - ring[0]).perp(&(ring[corner] - ring[0])) / 2.0)
            .sum::<f64>()
            .abs()
    };
    let mut doubles = 0;
    for seed in 0..300 {
        let sites = disjoint(&mut Rng::with_seed(seed), if seed % 2 == 0 { 8 } else { 1000 });
        let (delaunay, rectangles) =
            (Delaunay::new(&sites).unwrap(), Builder::new().edge_rectangles(&sites).unwrap());
        doubles +=
            rectangles.len() - delaunay.edges().iter().filter(|edge| !edge.is_diagonal()).count();
        let mut filled: f64 =
            delaunay.triangles().iter().map(|triangle| area(&triangle.points())).sum();
        for rectangle in &rectangles {
            let ends = |side: usize| {
                rectangle.outer()[side].map(|t| {
                    SegmentPoint::at(sites[rectangle.sites()[side]].segments()[0], t)
                        .rounded_point()
                        .0
                })
            };
            let ([a, b], [c, d]) = (ends(0), ends(1));
            filled += area(&[a, b, c, d]).max(area(&[a, b, d, c]));
        }
        let mut ends = Vec::from_iter(sites.iter().flat_map(|site| site.segments()[0].ends()));
        ends.sort();
        ends.dedup();
        let is_side = |&(a, b): &(_, _)| {
            a != b
                && ends.iter().all(|&end| match orientation(a, b, end) {
                    Sign::Zero => Segment::new(a, b).bounds().meets(end.into()),
                    side => side == Sign::Positive,
                })
        };
        let sides = ends.iter().flat_map(|&a| ends.iter().map(move |&b| (a, b))).filter(is_side);
        let hull: f64 = sides.map(|(a, b)| area(&[ends[0], a, b])).sum();
        assert!((filled - hull).abs() <= 1e-9 * hull, "seed {seed}: {filled} of {hull}");
    }
    assert!(doubles > 100);
}

#[test]
fn other_sites_have_no_rectangles() {
    let (line, rule) = (Site::polyline([at(0.0, 0.0), at(4.0, 0.0)]), Rule::gabriel());
    let others = [
        at(4.0, 0.0).into(),
        at(2.0, 0.0).into(),
        Site::polyline([at(0.0, 1.0), at(1.0, 1.0), at(1.0, 2.0)]),
    ];
    for other in others {
        let sites = [line.clone(), other];
        assert!(matches!(
            Pair::new(&sites, rule, 0, 1).unwrap().delaunay_rectangles(),
            Err(Error::Voronoi(_))
        ));
    }
}
