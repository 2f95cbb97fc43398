//! The diagram of features, against `boostvoronoi` and against a scan of the sites.

use std::collections::{BTreeMap, HashSet};

use boostvoronoi::prelude::{Builder as Boost, SourceCategory};
use fastrand::Rng;
use rayon::prelude::*;
use seg_predicates::{Distance, intersection, overlap};
use seg_voronoi::*;

use crate::common::{distance_to_outlines, ranking};
use crate::scenes::{at, scene};

/// A point, or a segment with its lesser end first.
type Shape = [Point; 2];

/// For each two shapes, the number of edges between them that are no normals.
type EdgeCounts = BTreeMap<[Shape; 2], usize>;

fn in_order<T: Ord>([a, b]: [T; 2]) -> [T; 2] {
    if a < b { [a, b] } else { [b, a] }
}

/// Integer segments that meet only at their ends, as Boost needs them.
fn noded_segments(rng: &mut Rng, count: usize, side: i32) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    for _ in 0..count {
        let mut point = || at(rng.i32(0..side).into(), rng.i32(0..side).into());
        let (fresh, end) = (point(), point());
        let start = segments.last().filter(|_| rng.bool()).map_or(fresh, |last| last.end());
        let new = Segment::new(start, end);
        let fits = |&old: &Segment| {
            let shares_end = new.ends().iter().any(|end| old.ends().contains(end));
            intersection(new, old).is_none() || shares_end && overlap(new, old).is_none()
        };
        if !new.is_point() && segments.iter().all(fits) {
            segments.push(new);
        }
    }
    segments
}

fn edges_of_boost(segments: &[Segment]) -> EdgeCounts {
    let integers = segments.iter().map(|segment| {
        let [a, b] = segment.ends();
        [a.x(), a.y(), b.x(), b.y()].map(|value| value as i32)
    });
    let integers = Vec::from_iter(integers);
    let peer = Boost::<i32>::default().with_segments(integers.iter()).unwrap().build().unwrap();
    let shape = |edge| {
        let cell = peer.cell(peer.edge_get_cell(edge).unwrap()).unwrap();
        let [start, end] = segments[cell.source_index().usize()].ends();
        match cell.source_category() {
            SourceCategory::SegmentStart => [start; 2],
            SourceCategory::SegmentEnd => [end; 2],
            _ => in_order([start, end]),
        }
    };
    let mut counts = EdgeCounts::new();
    for edge in peer.edges().iter().filter(|edge| edge.is_primary()) {
        let [a, b] = [shape(edge.id()), shape(edge.twin().unwrap())];
        if a < b {
            *counts.entry([a, b]).or_default() += 1;
        }
    }
    counts
}

#[test]
fn the_edges_are_those_of_boostvoronoi() {
    (0..400).into_par_iter().for_each(|seed| {
        let side = [8, 30, 1000, 1 << 20][seed as usize % 4];
        let segments = noded_segments(&mut Rng::with_seed(seed), 40, side);
        let sites = Vec::from_iter(segments.iter().map(|&segment| Site::from(segment)));
        let shape = |feature: Feature<'_>| match feature.as_segment() {
            Some(segment) => in_order(segment.ends()),
            None => [feature.as_point().unwrap(); 2],
        };
        let mut counts = EdgeCounts::new();
        let diagram = Voronoi::cut_by_feature(&sites).unwrap();
        for edge in diagram.edges().filter(|edge| !edge.is_normal() && !edge.is_on_site()) {
            *counts.entry(in_order(edge.features().map(shape))).or_default() += 1;
        }
        assert_eq!(counts, edges_of_boost(&segments), "seed {seed}");
    });
}

/// Checks the diagrams of features of some scenes on a tiny grid, with both kinds of ties.
fn for_each_diagram(check: impl Fn(&Voronoi<'_>, u64) + Sync) {
    (0..400).into_par_iter().for_each(|seed| {
        let sites = scene(&mut Rng::with_seed(seed), seed as usize % 9, 4);
        let ties = if seed % 2 == 0 { Ties::Fair } else { Ties::Earlier };
        check(&Builder::new().ties(ties).cut_by_feature(&sites).unwrap(), seed);
    });
}

#[test]
fn each_face_has_the_nearest_feature_and_knows_whether_it_is_inside() {
    for_each_diagram(|diagram, seed| {
        assert_eq!(diagram.validate(), Ok(()), "seed {seed}");
        let features: HashSet<_> = diagram.faces().map(Face::feature).collect();
        assert_eq!(features.len(), diagram.faces().len(), "seed {seed}");
        let (mut rng, sites) = (Rng::with_seed(seed), diagram.sites());
        for _ in 0..60 {
            let point = at(8.0 * rng.f64() - 1.0, 8.0 * rng.f64() - 1.0);
            let Some(face) = diagram.locate(point) else { return };
            let feature = face.feature().unwrap();
            let shape = feature.as_segment().unwrap_or_else(|| feature.as_point().unwrap().into());
            let gap = Distance::rounded(point, shape) - distance_to_outlines(sites, point);
            assert!(gap.abs() < 1e-9, "seed {seed}, {point:?}");
            assert_eq!(
                face.is_inside(),
                sites.iter().any(|site| site.contains(point)),
                "seed {seed}"
            );
            assert_eq!(diagram.nearest(point)[0].distance, ranking(sites, point)[0].0.to_f64());
        }
    });
}

#[test]
fn radii_along_an_edge_are_its_distances_from_the_sites() {
    const TOLERANCE: f64 = 1e-4;
    for_each_diagram(|diagram, seed| {
        for edge in diagram.edges().flat_map(|edge| [edge, edge.twin()]) {
            let Ok(points) = edge.flatten(TOLERANCE) else {
                assert!(edge.start().is_none() || edge.end().is_none());
                continue;
            };
            let mut least = f64::INFINITY;
            for chord in points.windows(2) {
                let [[x1, y1], [x2, y2]] = [chord[0], chord[1]];
                let radius = distance_to_outlines(diagram.sites(), at(x1, y1));
                assert!((edge.radius_at([x1, y1]) - radius).abs() < 1e-9, "seed {seed}");
                let middle = [x1.midpoint(x2), y1.midpoint(y2)];
                let lean = edge.radius_at(middle) - edge.twin().radius_at(middle);
                assert!(lean.abs() <= 2.0 * TOLERANCE, "seed {seed}");
                for segment in diagram.sites().iter().flat_map(Site::segments) {
                    let chord = Segment::new(at(x1, y1), at(x2, y2));
                    least = least.min(seg_predicates::closest_points(chord, *segment).0.to_f64());
                }
            }
            assert!((edge.least_radius() - least).abs() <= TOLERANCE, "seed {seed}, {edge:?}");
        }
    });
}

#[test]
fn a_room_of_one_polyline_has_its_largest_circle() {
    let corners = [[0, 0], [20, 0], [20, 4], [10, 4], [10, 10], [0, 10], [0, 0]];
    let room = [Site::polyline(corners.map(|[x, y]| at(x.into(), y.into())))];
    assert_eq!(Voronoi::new(&room).unwrap().edges().len(), 0);
    let diagram = Voronoi::cut_by_feature(&room).unwrap();
    let in_hall = diagram.vertices().filter(|vertex| vertex.position()[0] < 10.0);
    assert_eq!(in_hall.map(Vertex::radius).fold(0.0, f64::max), 5.0);
}

#[test]
fn nearest_sites_have_ranks_that_tie() {
    let sites = [at(3.0, 4.0), at(1.0, 0.0), at(-5.0, 0.0), at(9.0, 9.0)].map(Site::from);
    let owned = OwnedVoronoi::build(sites.to_vec(), |sites| Voronoi::with_order(sites, 3)).unwrap();
    let nearest =
        std::thread::spawn(move || owned.diagram().nearest(Point::ORIGIN)).join().unwrap();
    let found = Vec::from_iter(nearest.iter().map(|near| (near.rank, near.site, near.distance)));
    assert_eq!(found, [(0, 1, 1.0), (1, 0, 5.0), (1, 2, 5.0)]);
}

#[test]
fn flattening_refuses_what_has_no_end() {
    let sites = [at(0.0, 1.0).into(), Site::polyline([at(-1.0, 0.0), at(1.0, 0.0)])];
    let diagram = Voronoi::new(&sites).unwrap();
    let (bent, straight): (Vec<_>, Vec<_>) =
        diagram.edges().partition(|edge| matches!(edge.curve(), Curve::Parabola { .. }));
    assert_eq!(straight[0].flatten(0.1), Err(Error::UnboundedEdge));
    assert_eq!(bent[0].flatten(f64::NAN), Err(Error::ToleranceNotPositive));
    assert!(matches!(bent[0].flatten(1e-300), Err(Error::TooManyVertices { .. })));
}
