//! Medial axes, against the distances that a scan finds and against the laws of pruning.

use std::f64::consts::TAU;

use seg_predicates::{Distance, SegmentPoint};
use seg_voronoi::{Branch, Builder, Centreline, Error, MedialAxis, Point, Segment, Site};

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
}

fn polygon(rings: &[&[[i32; 2]]]) -> Site {
    Site::polygon(rings.iter().map(|ring| ring.iter().map(|&[x, y]| at(x.into(), y.into()))))
}

fn rectangle(left: i32, bottom: i32, right: i32, top: i32) -> [[i32; 2]; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

fn pruned(site: &Site) -> Centreline {
    MedialAxis::new(site).unwrap().pruned().centreline(None).unwrap()
}

fn ends(branch: &Branch) -> [[f64; 2]; 2] {
    [branch.discs()[0], branch.discs()[branch.discs().len() - 1]].map(|disc| disc.centre().into())
}

/// How many connected lines there are, and how many independent loops.
fn lines_and_loops(line: &Centreline) -> [usize; 2] {
    let mut sets = petgraph::unionfind::UnionFind::new(line.node_count());
    let (mut lines, mut loops) = (line.node_count(), 0);
    for branch in line.branches().iter().filter(|branch| branch.length() > 0.0) {
        let [from, to] = branch.nodes();
        if sets.union(from, to) {
            lines -= 1;
        } else {
            loops += 1;
        }
    }
    [lines, loops]
}

/// The filled cells of a seeded grid as one site of many squares, and its number of parts and of holes that touch
/// nothing. Those are counted on the grid: cells join across sides, and gaps across corners too.
fn raster(seed: u64) -> (Site, [usize; 2]) {
    const SIZE: i32 = 9;
    let mut rng = fastrand::Rng::with_seed(seed);
    let cells = Vec::from_iter((-1..=SIZE).flat_map(|x| (-1..=SIZE).map(move |y| [x, y])));
    let is_inner = |cell: &[i32; 2]| cell.iter().all(|axis| (0..SIZE).contains(axis));
    let filled = Vec::from_iter(cells.iter().map(|cell| is_inner(cell) && rng.f64() < 0.72));
    let mut sets = petgraph::unionfind::UnionFind::new(cells.len());
    let mut counts = [true, false].map(|kind| filled.iter().filter(|&&is| is == kind).count());
    for (a, [ax, ay]) in cells.iter().enumerate() {
        for (b, [bx, by]) in cells.iter().enumerate() {
            let (dx, dy) = ((ax - bx).abs(), (ay - by).abs());
            let are_joined = if filled[a] { dx + dy == 1 } else { dx.max(dy) == 1 };
            if filled[a] == filled[b] && are_joined && sets.union(a, b) {
                counts[usize::from(!filled[a])] -= 1;
            }
        }
    }
    let squares = cells.iter().zip(&filled).filter(|(_, is_filled)| **is_filled);
    let site = squares.map(|(&[x, y], _)| polygon(&[&rectangle(x, y, x + 1, y + 1)])).collect();
    (site, [counts[0], counts[1] - 1])
}

/// A seeded polygon: a star, a ring that crosses itself, or a raster.
fn seeded(seed: u64) -> Site {
    let mut rng = fastrand::Rng::with_seed(seed);
    match seed % 4 {
        0 => raster(seed).0,
        1 => Site::polygon([(0..9).map(|_| at(rng.u8(0..6).into(), rng.u8(0..6).into()))]),
        2 => Site::polygon([(0..8).map(|_| at(9.0 * rng.f64(), 9.0 * rng.f64()))]),
        _ => Site::polygon([(0..40).map(|step| {
            let (sine, cosine) = (TAU * f64::from(step) / 40.0).sin_cos();
            let reach = 1.0 + 5.0 * rng.f64();
            at(2.0 * reach * cosine, reach * sine)
        })]),
    }
}

fn pieces(line: &Centreline) -> impl Iterator<Item = Segment> {
    let pairs = line.branches().iter().flat_map(|branch| branch.discs().windows(2));
    pairs.map(|ends| Segment::new(ends[0].centre(), ends[1].centre()))
}

fn distance(point: Point, segments: impl IntoIterator<Item = Segment>) -> f64 {
    let distances = segments.into_iter().map(|segment| Distance::rounded(point, segment));
    distances.fold(f64::INFINITY, f64::min)
}

#[test]
fn each_vertex_has_two_nearest_points_and_the_discs_cover_the_polygon() {
    const TOLERANCE: f64 = 0.01;
    for seed in 0..40 {
        let site = seeded(seed);
        let axis = MedialAxis::new(&site).unwrap();
        let (line, outline) = (axis.centreline(Some(TOLERANCE)).unwrap(), axis.outline());
        for disc in line.branches().iter().flat_map(Branch::discs) {
            let centre = disc.centre();
            assert!((distance(centre, outline.iter().copied()) - disc.radius()).abs() < 1e-9);
            let feet =
                outline.iter().map(|&side| SegmentPoint::nearest(side, centre).rounded_point().0);
            let feet =
                Vec::from_iter(feet.filter(|&foot| (foot - centre).norm() < disc.radius() + 1e-9));
            let has_two = feet.iter().any(|&foot| (foot - feet[0]).norm() > 1e-7);
            assert!(disc.radius() == 0.0 || (has_two && site.contains(centre)), "seed {seed}");
        }

        let mut rng = fastrand::Rng::with_seed(seed);
        let points = (0..100).map(|_| at(20.0 * rng.f64() - 10.0, 15.0 * rng.f64() - 6.0));
        for point in points.filter(|&point| site.contains(point)) {
            // Along a piece, the distance less the radius is convex.
            let gap = |ends: &[seg_voronoi::Disc]| {
                let at_part = |part: f64| {
                    let way = ends[1].centre() - ends[0].centre();
                    let radius = ends[0].radius() + part * (ends[1].radius() - ends[0].radius());
                    (point - ends[0].centre() - way * part).norm() - radius
                };
                let (mut low, mut high) = (0.0, 1.0);
                for _ in 0..20 {
                    let (a, b) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
                    (low, high) = if at_part(a) < at_part(b) { (low, b) } else { (a, high) };
                }
                at_part(low)
            };
            let mut pairs = line.branches().iter().flat_map(|branch| branch.discs().windows(2));
            assert!(pairs.any(|ends| gap(ends) < TOLERANCE), "seed {seed}");
        }
    }
}

#[test]
fn pruning_keeps_a_line_for_each_part_and_a_loop_for_each_hole() {
    for seed in 0..60 {
        let (site, expected) = raster(seed);
        let axis = MedialAxis::new(&site).unwrap();
        let mut last_length = f64::INFINITY;
        for least in [0.0, 0.1, 0.5, 2.0, f64::INFINITY] {
            let line = axis.without_branches_under(least).unwrap().centreline(None).unwrap();
            assert_eq!(lines_and_loops(&line), expected, "seed {seed}, {least}");
            let length: f64 = line.branches().iter().map(Branch::length).sum();
            assert!(length <= last_length + 1e-9);
            last_length = length;
        }
        assert_eq!(lines_and_loops(&axis.pruned().centreline(None).unwrap()), expected);
        let main = axis.pruned().main_lines().unwrap().centreline(None).unwrap();
        assert_eq!(main.branches().len(), expected[0], "seed {seed}");
    }
}

#[test]
fn the_main_line_is_no_shorter_than_any_shortest_path_between_ends() {
    for seed in 0..60 {
        let axis = MedialAxis::new(&seeded(seed)).unwrap().without_branches_under(0.3).unwrap();
        let line = axis.centreline(Some(1e-4)).unwrap();
        let edge = |branch: &Branch| {
            let [from, to] = branch.nodes().map(|node| node as u32);
            (from, to, branch.length())
        };
        let graph =
            petgraph::graph::UnGraph::<(), f64>::from_edges(line.branches().iter().map(edge));
        let is_end = |node: &petgraph::graph::NodeIndex| line.branches_at(node.index()).len() == 1;
        let mut longest = 0f64;
        for end in graph.node_indices().filter(is_end) {
            let distances = petgraph::algo::dijkstra(&graph, end, None, |edge| *edge.weight());
            for (_, &distance) in distances.iter().filter(|(node, _)| is_end(node)) {
                longest = longest.max(distance);
            }
        }
        let main = axis.main_lines().unwrap().centreline(Some(1e-4)).unwrap();
        let Some(best) = main.branches().iter().max_by(|a, b| a.length().total_cmp(&b.length()))
        else {
            continue;
        };
        let is_loop = best.nodes()[0] == best.nodes()[1];
        assert!(best.length() > longest - 1e-3 && (is_loop || best.length() < longest + 1e-3));
    }
}

#[test]
fn the_main_loop_goes_around_one_hole() {
    let [shore, small, large] =
        [rectangle(0, 0, 50, 14), rectangle(2, 2, 10, 12), rectangle(12, 2, 48, 12)];
    let axis = MedialAxis::new(&polygon(&[&shore, &small, &large])).unwrap();
    let main = axis.pruned().main_lines().unwrap().centreline(None).unwrap();
    let [around] = main.branches() else { panic!() };
    assert!(
        around.nodes() == [0, 0] && around.discs().iter().all(|disc| disc.centre().x() >= 11.0)
    );
}

#[test]
fn turning_mirroring_and_densifying_leave_the_line_where_it_is() {
    const TOLERANCE: f64 = 0.002;
    for seed in (0..48).filter(|seed| seed % 4 >= 2) {
        let site = seeded(seed);
        let (sine, cosine) = (seed as f64).sin_cos();
        let moved = |point: Point| {
            let (x, y) = (point.x(), point.y());
            at(4e5 + x * cosine + y * sine, 6e6 + x * sine - y * cosine)
        };
        let thirds =
            |side: Segment| [1.0, 2.0].map(|step| side.point_along(side.length() * step / 3.0));
        let other = site.subdivided(thirds).try_map(|point| Ok::<_, ()>(moved(point))).unwrap();
        let [before, after] = [&site, &other].map(|site| {
            MedialAxis::new(site).unwrap().pruned().centreline(Some(TOLERANCE)).unwrap()
        });
        let before = Vec::from_iter(
            pieces(&before).map(|piece| Segment::new(moved(piece.start()), moved(piece.end()))),
        );
        let after = Vec::from_iter(pieces(&after));
        for (some, others) in [(&before, &after), (&after, &before)] {
            for end in some.iter().flat_map(|piece| piece.ends()) {
                assert!(distance(end, others.iter().copied()) <= TOLERANCE, "seed {seed}");
            }
        }
    }
}

#[test]
fn plain_shapes_get_the_lines_that_one_would_draw() {
    let oblong = pruned(&polygon(&[&rectangle(0, 0, 12, 10)]));
    assert_eq!(Vec::from_iter(oblong.branches().iter().map(ends)), [[[5.0, 5.0], [7.0, 5.0]]]);
    let square = pruned(&polygon(&[&rectangle(0, 0, 10, 10)]));
    assert_eq!(Vec::from_iter(square.branches().iter().map(ends)), [[[5.0, 5.0]; 2]]);
    let tee = [[0, 0], [3, 0], [3, 1], [2, 1], [2, 2], [1, 2], [1, 1], [0, 1]];
    assert_eq!(pruned(&polygon(&[&tee])).branches().len(), 3);

    let corner = |step: u32| (TAU * f64::from(step) / 500.0).sin_cos();
    let disc = pruned(&Site::polygon([(0..500).map(corner).map(|(y, x)| at(x, y))]));
    assert!(matches!(disc.branches(), [only] if only.length() < 1e-6));

    for width in 2..6 {
        let stairs = (0..30).flat_map(|step| [[2 * step, step], [2 * step + 2, step]]);
        let far_side = stairs.clone().rev().map(|[x, y]| [x, y + width]);
        let band = Vec::from_iter(stairs.chain(far_side));
        assert_eq!(pruned(&polygon(&[&band])).branches().len(), 1);
    }
}

#[test]
fn a_narrow_river_stays_beside_a_wide_lake() {
    let lake = [
        [0, 0],
        [9000, 0],
        [9000, 2990],
        [10_500, 2990],
        [10_500, 3010],
        [9000, 3010],
        [9000, 6000],
        [0, 6000],
    ];
    let line = pruned(&polygon(&[&lake]));
    assert_eq!(
        Vec::from_iter(line.branches().iter().map(ends)),
        [[[3000.0, 3000.0], [10_490.0, 3000.0]]]
    );
}

#[test]
fn a_branch_reaches_as_far_as_it_goes_beyond_the_disc_of_its_junction() {
    // A corner is 5√2 from the junction, whose radius is 5.
    let axis = MedialAxis::new(&polygon(&[&rectangle(0, 0, 100, 10)])).unwrap();
    let count = |least| {
        axis.without_branches_under(least).unwrap().centreline(None).unwrap().branches().len()
    };
    assert_eq!([2.07, 2.08, 1e9].map(count), [5, 1, 1]);
}

#[test]
fn a_turned_cross_has_one_junction() {
    let arms = [polygon(&[&rectangle(-9, -1, 9, 1)]), polygon(&[&rectangle(-1, -9, 1, 9)])];
    let (sine, cosine) = 0.3f64.sin_cos();
    let turn = |point: Point| {
        Point::new(point.x() * cosine - point.y() * sine, point.x() * sine + point.y() * cosine)
    };
    let line = pruned(&Site::from_iter(arms).try_map(turn).unwrap());
    assert_eq!((line.branches().len(), line.node_count()), (4, 5));
}

#[test]
fn scaling_by_a_power_of_two_changes_nothing() {
    let site = seeded(3);
    for scale in [2f64.powi(-900), 2f64.powi(150)] {
        let scaled =
            site.try_map(|point| Point::new(scale * point.x(), scale * point.y())).unwrap();
        let (plain, scaled) = (pruned(&site), pruned(&scaled));
        assert_eq!(plain.branches().len(), scaled.branches().len());
        for (plain, scaled) in plain.branches().iter().zip(scaled.branches()) {
            assert!((scaled.mean_width() / scale / plain.mean_width() - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn what_has_no_area_has_no_branch() {
    let flat = polygon(&[&[[0, 0], [5, 5], [9, 9]]]);
    let twice = polygon(&[&rectangle(0, 0, 4, 4), &rectangle(0, 0, 4, 4)]);
    let ring = Site::polyline([at(0.0, 0.0), at(4.0, 0.0), at(0.0, 4.0), at(0.0, 0.0)]);
    for site in [Site::default(), at(1.0, 1.0).into(), flat, twice, ring] {
        let axis = MedialAxis::new(&site).unwrap().pruned().main_lines().unwrap();
        assert_eq!(axis.centreline(None).unwrap().branches(), []);
    }
}

#[test]
fn bad_lengths_and_too_many_vertices_are_refused() {
    let axis = MedialAxis::new(&seeded(3)).unwrap();
    for length in [-1.0, f64::NAN] {
        assert_eq!(axis.without_branches_under(length).unwrap_err(), Error::BranchLength);
        assert_eq!(axis.centreline(Some(length)).unwrap_err(), Error::ToleranceNotPositive);
    }
    let refused = Builder::new().max_vertices(10_000).centreline(&axis, Some(1e-300));
    assert!(matches!(refused, Err(Error::TooManyVertices { limit: 10_000, .. })));
}
