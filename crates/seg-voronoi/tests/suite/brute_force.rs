//! Faces and cells against the nearest sites found by scanning.

use fastrand::Rng;
use rayon::prelude::*;
use seg_predicates::{Distance, polygon_contains};
use seg_voronoi::*;

use crate::common::{assert_valid, distance, ranking, sides};
use crate::scenes::{at, scene};

/// How many random points are tried in each diagram.
const POINTS: usize = 60;

/// The box around some sites and its longer side, or 1 if it is a point. It is `None` if all the sites are empty.
fn bounds_and_size(sites: &[Site]) -> Option<(Rect, f64)> {
    let bounds = sites.iter().filter_map(Site::bounds).reduce(Rect::union)?;
    let size = bounds.size().max();
    Some((bounds, if size > 0.0 { size } else { 1.0 }))
}

fn random_point(clip: Rect, rng: &mut Rng) -> Point {
    at(clip.min().x() + rng.f64() * clip.size().x, clip.min().y() + rng.f64() * clip.size().y)
}

/// Checks that a diagram's cells are valid and tile a box, and that its faces and cells have the nearest sites.
fn check(sites: &[Site], k: usize, is_cut: bool, rng: &mut Rng) {
    let diagram =
        if is_cut { Voronoi::cut_by_next_site(sites, k) } else { Voronoi::with_order(sites, k) }
            .unwrap();
    diagram.validate().unwrap();
    let Some((bounds, size)) = bounds_and_size(sites) else { return };
    let corner = |from: Point, by: f64| at(from.x() + by * size, from.y() + by * size);
    let clip = Rect::new(corner(bounds.min(), -0.7), corner(bounds.max(), 0.4));
    let tolerance = size / 300.0;
    let cells = diagram.cells(clip, tolerance).unwrap();
    let mut polygons: Vec<(&Cell, Vec<Segment>)> = Vec::new();
    for cell in &cells {
        assert_valid(cell);
        polygons.extend(cell.polygons().iter().map(|polygon| (cell, sides(polygon))));
    }
    let swept = |side: &Segment| {
        ((side.start() - clip.min()) / size).perp(&((side.end() - clip.min()) / size)) / 2.0
    };
    let area: f64 = polygons.iter().flat_map(|(_, sides)| sides).map(swept).sum();
    assert!((area / (clip.size() / size).product() - 1.0).abs() < 1e-6);

    for _ in 0..POINTS {
        let point = random_point(clip, rng);
        let by_distance = Vec::from_iter(ranking(sites, point).into_iter().map(|(_, site)| site));
        let mut nearest = Vec::from_iter(by_distance.iter().copied().take(k));
        nearest.sort();
        let next = if is_cut { by_distance.get(k).copied() } else { None };
        let face = diagram.locate(point).unwrap();
        assert_eq!(
            (face.sites().collect(), face.next_site()),
            (nearest.clone(), next),
            "{point:?}"
        );

        let holders: Vec<_> =
            polygons.iter().filter(|(_, sides)| polygon_contains(sides, point)).collect();
        let [(cell, sides)] = holders[..] else {
            panic!("{point:?} is in {} cells", holders.len())
        };
        let is_on_border =
            sides.iter().any(|&side| Distance::new(point, side).to_f64() <= tolerance);
        assert!(
            (cell.sites(), cell.next_site()) == (&nearest[..], next) || is_on_border,
            "{point:?}"
        );
    }
    // On edges and at vertices, any face that is near enough will do.
    for segment in sites.iter().flat_map(Site::segments).take(8) {
        let point = segment.bounds().centre();
        let ranking = ranking(sites, point);
        let (limit, _) = ranking[k.min(ranking.len()) - 1];
        let face = diagram.locate(point).unwrap();
        assert!(face.sites().all(|site| distance(&sites[site], point) <= Some(limit)), "{point:?}");
    }
}

/// Checks a triangulation, and that the same pairs and as many triangles are found without the points.
fn check_triangulation(builder: &Builder<'_>, delaunay: &Delaunay<'_>, sites: &[Site]) {
    delaunay.validate().unwrap_or_else(|fault| panic!("{fault}: {sites:?}"));
    let neighbours = builder.neighbours(sites).unwrap();
    assert_eq!(neighbours.pairs(), delaunay.neighbours(), "{sites:?}");
    assert_eq!(neighbours.triangle_count(), delaunay.triangles().len(), "{sites:?}");
}

/// The cosine of the least angle between the way from a vertex to a place and a site's segments there.
fn aim(site: &Site, vertex: Point, place: Point) -> f64 {
    let unit = |to: Point| ((to - vertex) / (to - vertex).amax()).normalize();
    let there = site.segments().iter().filter(|&&segment| seg_predicates::lies_on(vertex, segment));
    let ends = there.flat_map(|segment| segment.ends()).filter(|&end| end != vertex);
    ends.map(|end| unit(end).dot(&unit(place))).fold(-2.0, f64::max)
}

/// With fair ties each place goes to a nearest site, in a wedge to the one that points at it, and the order of
/// the sites changes nothing.
fn check_fair(sites: &[Site], rng: &mut Rng) {
    let fair = Builder::new().ties(Ties::Fair);
    let diagram = fair.voronoi(sites, 1).unwrap();
    diagram.validate().unwrap();
    let Some((bounds, size)) = bounds_and_size(sites) else { return };
    let clip = bounds.grown(size);
    for _ in 0..POINTS {
        let point = random_point(clip, rng);
        let found = diagram.locate(point).unwrap().sites().next().unwrap();
        let ranking = ranking(sites, point);
        let (least, _) = ranking[0];
        let tied = Vec::from_iter(
            ranking.iter().filter(|&&(distance, _)| distance == least).map(|&(_, site)| site),
        );
        assert!(tied.contains(&found), "{point:?}");
        let mut vertices =
            tied.iter().flat_map(|&site| sites[site].segments()).flat_map(|segment| segment.ends());
        if let Some(vertex) = vertices.find(|&vertex| Distance::new(point, vertex.into()) == least)
        {
            let best =
                tied.iter().map(|&site| aim(&sites[site], vertex, point)).fold(-2.0, f64::max);
            assert!(aim(&sites[found], vertex, point) >= best - 1e-9, "{point:?}");
        }
    }

    // Each site is named by the first of the given sites that is identical to it.
    let results = |reordered: &[Site]| {
        let name = |site: usize| sites.iter().position(|first| *first == reordered[site]).unwrap();
        let cells =
            fair.voronoi(reordered, 1).unwrap().cells(clip, clip.size().max() / 300.0).unwrap();
        let mut cells: Vec<_> =
            cells.iter().map(|cell| (name(cell.sites()[0]), cell.polygons().to_vec())).collect();
        cells.sort_by_key(|&(site, _)| site);
        let delaunay = fair.delaunay(reordered).unwrap();
        check_triangulation(&fair, &delaunay, reordered);
        let pairs = delaunay.neighbours().into_iter().map(|pair| pair.map(name));
        let mut pairs: Vec<_> = pairs.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        pairs.sort_unstable();
        (pairs, cells)
    };
    let mut shuffled = sites.to_vec();
    rng.shuffle(&mut shuffled);
    assert_eq!(results(sites), results(&shuffled));
}

/// Checks the diagrams of several orders, fair ties and the triangulation, for a scene from each of `count` seeds.
fn check_seeds(count: u64, scene: impl Fn(&mut Rng) -> Vec<Site> + Sync) {
    (0..count).into_par_iter().for_each(|seed| {
        let mut rng = Rng::with_seed(seed);
        let sites = scene(&mut rng);
        for (k, is_cut) in [(1, false), (2, false), (3, false), (5, false), (2, true)] {
            let outcome =
                std::panic::catch_unwind(|| check(&sites, k, is_cut, &mut Rng::with_seed(seed)));
            assert!(outcome.is_ok(), "seed {seed}, order {k}, cut {is_cut}: {sites:?}");
            if k == 1 {
                let outcome =
                    std::panic::catch_unwind(|| check_fair(&sites, &mut Rng::with_seed(seed)));
                assert!(outcome.is_ok(), "seed {seed}, fair: {sites:?}");
                check_triangulation(&Builder::new(), &Delaunay::new(&sites).unwrap(), &sites);
            }
        }
    });
}

#[test]
fn few_sites_on_tiny_grids() {
    check_seeds(300, |rng| {
        let count = rng.usize(..5);
        scene(rng, count, 3)
    });
}

#[test]
fn many_sites_on_tiny_grids() {
    check_seeds(40, |rng| scene(rng, 12, 6));
}

#[test]
fn points_on_grids_and_lines() {
    check_seeds(40, |rng| {
        let (rows, slope) = (rng.u8(1..5), rng.i8(-1..2));
        let point = |_| {
            let x = f64::from(rng.u8(..7));
            at(x, f64::from(rng.u8(..rows)) + f64::from(slope) * x).into()
        };
        (0..14).map(point).collect()
    });
}

#[test]
fn random_paths_and_polygons_at_map_coordinates() {
    check_seeds(20, |rng| {
        let site = |_| {
            let (x, y) = (7e5 + 40.0 * rng.f64(), 5e6 + 40.0 * rng.f64());
            let size = 20.0 * rng.f64().powi(3);
            let vertices: Vec<Point> =
                (0..rng.u8(1..5)).map(|_| at(x + size * rng.f64(), y + size * rng.f64())).collect();
            if rng.bool() { Site::polygon([vertices]) } else { Site::polyline(vertices) }
        };
        (0..30).map(site).collect()
    });
}

#[test]
fn gaps_of_one_ulp_at_every_scale() {
    check_seeds(24, |rng| {
        let scale = rng.choice([2f64.powi(-990), 1.0, 2f64.powi(150)]).unwrap();
        let mut coordinate = || {
            f64::from_bits(
                (f64::from(rng.u8(9..13)) * scale).to_bits() + u64::from(rng.u8(..4) == 0),
            )
        };
        (0..6)
            .map(|index| Site::polyline((0..=index % 2).map(|_| at(coordinate(), coordinate()))))
            .collect()
    });
}

#[test]
fn rings_within_rings_and_a_long_site_among_small_ones() {
    let ring = |r: f64| Site::polyline([at(-r, -r), at(r, -r), at(r, r), at(-r, r), at(-r, -r)]);
    let nested = |radii: [f64; 2]| radii.into_iter().map(ring).collect();
    check_seeds(1, |_| {
        vec![nested([1.0, 5.0]), nested([3.0, 7.0]), at(0.0, 0.0).into(), at(6.0, 1.0).into()]
    });
    check_seeds(2, |rng| {
        let points = (0..150).map(|_| at(100.0 * rng.f64(), 2.0 * rng.f64()).into());
        points.chain([Site::polyline([at(0.0, 0.9), at(100.0, 1.1)])]).collect()
    });
}

/// More polygons cover a face than any order has sites, and their positions are in no order.
#[test]
fn polygons_deep_within_polygons() {
    check_seeds(6, |rng| {
        let polygon = |depth: u8| {
            let (reach, shift) = (f64::from(2 * depth), f64::from(rng.u8(..4)));
            let ring = |reach: f64| {
                Rect::new(at(shift - reach, -reach), at(shift + reach, reach)).corners()
            };
            if rng.u8(..4) == 0 {
                Site::polygon([ring(reach), ring(reach / 2.0)])
            } else {
                Site::polygon([ring(reach)])
            }
        };
        let mut sites: Vec<Site> = (1..14).map(polygon).collect();
        rng.shuffle(&mut sites);
        sites
    });
}

/// Regions with enough features around them to be triangulated, and features with as many neighbours.
#[test]
fn rows_and_rings_of_sites_beside_large_ones() {
    check_seeds(9, |rng| {
        let slope = f64::from(rng.i8(-1..2));
        let shape = rng.u8(..3);
        let place = |x: f64, y: f64| at(x, y + slope * x);
        let mut small = |step: u8| {
            let (x, y) = (f64::from(step), f64::from(rng.u8(..3)));
            match shape {
                0 => place(x, 1.0).into(),
                1 => Site::polyline([place(x, y), place(x + y, 3.0 - y)]),
                _ => at(30.0 + 25.0 * (x / 9.0).cos(), 25.0 * (x / 9.0).sin()).into(),
            }
        };
        let roads = [-1.0, 4.0].map(|y| Site::polyline([place(0.0, y), place(60.0, y)]));
        (0..56).map(&mut small).chain(roads).chain([place(30.0, 0.0).into()]).collect()
    });
    check_seeds(4, |rng| scene(rng, 30, 12));
}

#[test]
fn stars_whose_spokes_overlap_and_run_straight_on() {
    check_seeds(12, |rng| {
        let spoke = |_| {
            let hub = at(f64::from(u8::from(rng.u8(..30) == 0)), 0.0);
            Site::polyline([hub, at(rng.i8(-3..4).into(), rng.choice([-4.0, -2.0, 2.0]).unwrap())])
        };
        (0..24).map(spoke).collect()
    });
}

/// Rows, walls and T-junctions, turned so that rounding leaves near ties and slivers everywhere.
#[test]
fn lattices_turned_to_map_coordinates() {
    check_seeds(24, |rng| {
        let (sin, cos) = rng.f64().sin_cos();
        let unit = rng.choice([1e-2, 1e-12]).unwrap();
        let rounded = |coordinate: f64| (coordinate / unit).round() * unit;
        let turn = |point: Point| {
            let (x, y) = (10.0 * point.x(), 10.0 * point.y());
            Point::new(rounded(5e5 + cos * x - sin * y), rounded(5e6 + sin * x + cos * y))
        };
        scene(rng, 10, 5).iter().map(|site| site.try_map(turn).unwrap()).collect()
    });
}
