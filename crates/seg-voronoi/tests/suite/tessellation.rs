//! Tessellations against the nearest sites found by scanning.

use fastrand::Rng;
use rayon::prelude::*;
use seg_predicates::{Distance, polygon_contains};
use seg_voronoi::*;

use crate::common::{assert_valid, distance, ranking, sides};
use crate::scenes::{at, scene};

fn plot([left, bottom, right, top]: [f64; 4]) -> Site {
    Site::polygon([Rect::new(at(left, bottom), at(right, top)).corners()])
}

fn line(vertices: &[[f64; 2]]) -> Site {
    Site::polyline(vertices.iter().map(|&[x, y]| at(x, y)))
}

fn tessellation(sites: &[Site], area: StudyArea<'_>) -> Tessellation {
    let found = Builder::new().tessellation(sites, area, None).unwrap();
    for cell in found.cells() {
        assert_valid(cell);
    }
    found
}

/// The site and the area of each cell.
fn areas(found: &Tessellation) -> Vec<(usize, f64)> {
    let area = |cell: &Cell| {
        let origin = cell.polygons()[0].rings()[0][0];
        let all = cell.polygons().iter().flat_map(sides);
        all.map(|side| (side.start() - origin).perp(&(side.end() - origin)) / 2.0).sum()
    };
    found.cells().iter().map(|cell| (cell.sites()[0], area(cell))).collect()
}

fn total_area(found: &Tessellation) -> f64 {
    areas(found).iter().map(|&(_, area)| area).sum()
}

/// Checks a scene in which upright streets cut a limit into strips. It may be turned and moved to map coordinates.
fn check(seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let is_turned = rng.bool();
    let (sin, cos) = rng.f64().sin_cos();
    let place = |point: Point| {
        let (x, y) = (point.x(), point.y());
        if is_turned { at(5e5 + cos * x - sin * y, 6e6 + sin * x + cos * y) } else { point }
    };
    let placed = |sites: &[Site]| -> Vec<Site> {
        sites.iter().map(|site| site.try_map(|point| Ok::<_, ()>(place(point))).unwrap()).collect()
    };
    let sites = scene(rng, 9, 7);
    let streets: Vec<f64> = [2.0, 3.5, 6.0].into_iter().filter(|_| rng.u8(..3) == 0).collect();
    let barriers: Vec<Site> = streets.iter().map(|&x| line(&[[x, -5.0], [x, 15.0]])).collect();
    let limit = [plot([-1.0, -1.0, 9.0, 5.0]), plot([-1.0, 4.0, 9.0, 9.0])];
    let buffer = rng.choice([0.25, 0.5, 1.0, 2.0, f64::INFINITY, f64::INFINITY]).unwrap();
    let (shown, limit, barriers) = (placed(&sites), placed(&limit), placed(&barriers));
    let area = StudyArea::new().limit(&limit).barriers(&barriers).buffer(buffer);
    let found = tessellation(&shown, area);

    for _ in 0..150 {
        let point = at(11.0 * rng.f64() - 1.5, 11.0 * rng.f64() - 1.5);
        let left = streets.iter().copied().rfind(|&x| x < point.x()).unwrap_or(-1.0);
        let right = streets.iter().copied().find(|&x| x >= point.x()).unwrap_or(9.0);
        let reaches_in = |site: &Site| {
            let mut boxes = site.segments().iter().map(|segment| segment.bounds());
            boxes.any(|bounds| bounds.max().x() > left && bounds.min().x() < right)
        };
        let mut rivals = ranking(&sites, point);
        rivals.retain(|&(_, site)| reaches_in(&sites[site]));
        let least = rivals.first().map(|(distance, _)| distance.to_f64());
        let is_within =
            [point.x(), point.y()].iter().all(|coordinate| (-1.0..9.0).contains(coordinate));
        let holds = |cell: &&Cell| {
            cell.polygons().iter().any(|polygon| polygon_contains(&sides(polygon), place(point)))
        };
        match (&found.cells().iter().filter(holds).collect::<Vec<_>>()[..], least) {
            ([], _) => assert!(
                !is_within || least.is_none_or(|least| least > 0.99 * buffer),
                "seed {seed}: {point:?} has no cell"
            ),
            ([cell], Some(least)) => {
                let is_near =
                    |distance: f64| distance <= 1.01 * least + 1e-3 && distance <= 1.01 * buffer;
                let is_right = rivals
                    .iter()
                    .any(|&(distance, site)| site == cell.sites()[0] && is_near(distance.to_f64()));
                assert!(is_within && is_right, "seed {seed}: {point:?} is in the wrong cell");
            }
            _ => panic!("seed {seed}: {point:?} is in too many cells"),
        }
    }

    let mut order = Vec::from_iter(0..sites.len());
    rng.shuffle(&mut order);
    let shuffled: Vec<Site> = order.iter().map(|&site| shown[site].clone()).collect();
    let again = tessellation(&shuffled, area);
    assert_eq!(again.cells().len(), found.cells().len(), "seed {seed}");
    for cell in again.cells() {
        let same = found
            .cells()
            .iter()
            .find(|earlier| shown[earlier.sites()[0]] == shuffled[cell.sites()[0]]);
        assert!(same.is_some_and(|earlier| earlier.polygons() == cell.polygons()), "seed {seed}");
    }
}

#[test]
fn each_place_is_in_the_cell_of_the_nearest_site_of_its_enclosure() {
    (0..200).into_par_iter().for_each(check);
}

#[test]
fn cells_share_their_vertices_across_a_street() {
    let rng = &mut Rng::with_seed(1);
    let sites: Vec<Site> =
        (0..200).map(|_| at(5e5 + 100.0 * rng.f64(), 6e6 + 100.0 * rng.f64()).into()).collect();
    let limit = [plot([5e5, 6e6, 5e5 + 100.0, 6e6 + 100.0])];
    let street = |y: f64| line(&[[5e5 - 1.0, 6e6 + y], [5e5 + 101.0, 6e6 + 1.1 * y + 0.3]]);
    let barriers = [20.0, 45.0, 70.0].map(street);
    let found = tessellation(&sites, StudyArea::new().limit(&limit).barriers(&barriers));
    let all: Vec<Segment> = found.cells().iter().flat_map(Cell::polygons).flat_map(sides).collect();
    for side in all.iter().filter(|side| !all.contains(&side.reversed())) {
        let is_near = |edge: &Segment| {
            side.ends().iter().all(|&end| Distance::new(end, *edge).is_at_most(1e-8))
        };
        assert!(limit[0].segments().iter().any(is_near), "{side:?} has no cell on its other side");
    }
}

#[test]
fn enclosures_without_sites_are_left_out_and_counted() {
    let sites = [at(1.0, 1.0).into(), plot([3.0, 0.0, 4.0, 1.0])];
    let limit = [plot([0.0, 0.0, 10.0, 2.0])];
    let streets = [4.0, 6.0].map(|x| line(&[[x, 0.0], [x, 2.0]]));
    let found = tessellation(&sites, StudyArea::new().limit(&limit).barriers(&streets));
    assert_eq!((found.empty_enclosures(), total_area(&found).round()), (2, 8.0));

    // Without a limit, a block is filled however large it is, and a site may cover one.
    let blocks = [plot([-20.0, -20.0, 2.0, 20.0]), plot([3.25, 0.25, 3.75, 0.75])];
    let found = tessellation(&sites, StudyArea::new().barriers(&blocks));
    assert_eq!((found.empty_enclosures(), areas(&found)[0]), (0, (0, 880.0)));
}

/// The boxes of the furrows all overlap, so only their bundles tell them apart.
#[test]
fn each_stone_gets_its_strip_between_long_slanted_furrows() {
    let furrow = |x: f64| line(&[[x - 1.0, -1.0], [x + 4097.0, 4097.0]]);
    let furrows = Vec::from_iter((0..=300).map(f64::from).map(furrow));
    let limit = [plot([-9.0, 0.0, 5000.0, 4096.0])];
    let mut rng = Rng::with_seed(1);
    let mut stones = Vec::new();
    for strip in 0..300 {
        let (x, y) = (f64::from(strip) + 0.25, f64::from(rng.u32(1..4096)));
        stones.push(Site::from(at(x + y, y)));
    }
    let found = tessellation(&stones, StudyArea::new().limit(&limit).barriers(&furrows));
    assert_eq!(found.cells().len(), stones.len());
    for (cell, (stone, area)) in found.cells().iter().zip(areas(&found)) {
        assert!((area - 4096.0).abs() < 1e-6, "stone {stone} has {area}");
        let ring = &cell.polygons()[0].rings()[0];
        assert!(Site::polygon([ring.clone()]).contains(stones[stone].segments()[0].start()));
    }
}

#[test]
fn a_barrier_that_encloses_nothing_has_no_effect() {
    let sites = scene(&mut Rng::with_seed(2), 12, 9);
    let limit = [plot([2.0, 2.0, 6.0, 6.0]), plot([20.0, 0.0, 30.0, 9.0])];
    let lane = [line(&[[-50.0, 0.3], [4.1, 4.2]])];
    for area in [StudyArea::new(), StudyArea::new().limit(&limit), StudyArea::new().buffer(1.0)] {
        assert_eq!(tessellation(&sites, area.barriers(&lane)), tessellation(&sites, area));
    }
}

#[test]
fn a_buffer_has_its_known_area() {
    let sites =
        [at(100.0, 0.0).into(), line(&[[0.0, 50.0], [30.0, 90.0]]), plot([0.0, 0.0, 20.0, 10.0])];
    let disc = 4.0 * std::f64::consts::PI;
    let found = areas(&tessellation(&sites, StudyArea::new().buffer(2.0)));
    assert_eq!(found.len(), 3);
    for ((_, area), wanted) in found.into_iter().zip([disc, disc + 200.0, disc + 320.0]) {
        assert!((0.0..disc / 500.0).contains(&(wanted - area)), "{area} for {wanted}");
    }
}

#[test]
fn a_thin_buffer_keeps_its_width_along_long_segments() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let buffer = 10f64.powi(-rng.i32(0..4));
        let tolerance = rng.choice([None, Some(100.0)]).unwrap();
        let mut near = || [0; 2].map(|_| 3.0 * buffer * rng.f64());
        let sites = [
            line(&[[-5000.0, 0.0], [5000.0, 0.0]]),
            line(&[near(), [700.0, 900.0]]),
            line(&[near()]),
        ];
        let found = Builder::new()
            .tessellation(&sites, StudyArea::new().buffer(buffer), tolerance)
            .unwrap();
        for cell in found.cells() {
            let vertices = cell.polygons().iter().flat_map(sides).map(Segment::start);
            let mut distances =
                vertices.map(|vertex| distance(&sites[cell.sites()[0]], vertex).unwrap());
            assert!(distances.all(|distance| distance.is_at_most(1.01 * buffer)), "seed {seed}");
        }
        let wanted = 2.0 * buffer * (10_000.0 + sites[1].segments()[0].length());
        let area = total_area(&found);
        assert!((area / wanted - 1.0).abs() < 2e-3, "seed {seed}: {area} for {wanted}");
    }
}

#[test]
fn a_limit_is_filled_by_the_even_odd_rule() {
    let bow =
        [Site::polygon([[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]].map(|[x, y]| at(x, y))])];
    let sites = [at(-9.0, 2.0).into(), at(13.0, 2.0).into(), at(2.0, 99.0).into()];
    assert_eq!(areas(&tessellation(&sites, StudyArea::new().limit(&bow))), [(0, 4.0), (1, 4.0)]);
}

#[test]
fn a_street_that_was_clipped_to_the_limit_parts_it() {
    let limit =
        [Site::polygon([[at(0.0, 0.0), at(100.0, 10.0), at(100.0, 110.0), at(0.0, 100.0)]])];
    let street = [line(&[[21.0, 2.1], [21.0, 102.1]])];
    let found = tessellation(
        &[at(19.0, 50.0).into(), at(51.0, 50.0).into()],
        StudyArea::new().limit(&limit).barriers(&street),
    );
    assert_eq!(
        Vec::from_iter(areas(&found).iter().map(|(_, area)| area.round())),
        [2100.0, 7900.0]
    );
    assert!(found.closed_gaps() > 0);
}

#[test]
fn a_buffer_may_reach_beyond_the_largest_coordinate() {
    let sites =
        [at(-1e50, -1e50).into(), line(&[[1e50, 1e50], [1e50, -1e50]]), at(0.0, 0.0).into()];
    assert_eq!(tessellation(&sites, StudyArea::new().buffer(1e50)).cells().len(), 3);
}

/// Sites, streets and buffers on one small grid tie in every way.
#[test]
fn the_cells_by_enclosure_tile_the_limit() {
    (0..300).into_par_iter().for_each(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let (sine, cosine) = if seed % 2 == 0 { (0.0, 1.0) } else { rng.f64().sin_cos() };
        let turn = |point: Point| {
            Point::new(cosine * point.x() - sine * point.y(), sine * point.x() + cosine * point.y())
        };
        let turned =
            |sites: &[Site]| Vec::from_iter(sites.iter().map(|site| site.try_map(turn).unwrap()));
        let (sites, barriers) = (turned(&scene(rng, 8, 7)), turned(&scene(rng, 5, 7)));
        let limit = turned(&[plot([0.0, 0.0, 7.0, 6.0])]);
        let buffer = rng.choice([0.5, 1.0, 2.0, f64::INFINITY]).unwrap();
        let area = StudyArea::new().limit(&limit).barriers(&barriers).buffer(buffer).by_enclosure();
        let area =
            area.snap(rng.choice([0.0, 1.0]).unwrap()).min_share(rng.choice([0.0, 0.5]).unwrap());
        let found = tessellation(&sites, area);

        let all = Vec::from_iter(found.cells().iter().flat_map(Cell::polygons).flat_map(sides));
        let size: f64 = all
            .iter()
            .map(|side| (side.start() - Point::ORIGIN).perp(&(side.end() - Point::ORIGIN)))
            .sum();
        assert!((size / 2.0 - 42.0).abs() < 1e-9, "seed {seed}");
        let set =
            std::collections::HashSet::<[Point; 2]>::from_iter(all.iter().map(|side| side.ends()));
        for side in all.iter().filter(|side| !set.contains(&side.reversed().ends())) {
            let is_near = |edge: &Segment| {
                side.ends().iter().all(|&end| Distance::new(end, *edge).is_at_most(1e-12))
            };
            assert!(
                limit[0].segments().iter().any(is_near),
                "seed {seed}: {side:?} has nothing beyond it"
            );
        }
    });
}

#[test]
fn bad_areas_are_refused() {
    let sites = [at(0.0, 0.0).into(), at(1.0, 0.0).into()];
    let error =
        |area| Builder::new().max_crossings(8).tessellation(&sites, area, None).unwrap_err();
    let mixed = [plot([0.0, 0.0, 1.0, 1.0]), line(&[[0.0, 0.0], [1.0, 1.0]])];
    assert!(matches!(
        error(StudyArea::new().limit(&mixed)),
        Error::LimitIsNoPolygon { position: 1, .. }
    ));
    let flat = [plot([0.0, 0.0, 1.0, 0.0])];
    assert_eq!(
        [&flat[..], &[]].map(|limit| error(StudyArea::new().limit(limit))),
        [Error::FlatLimit, Error::FlatLimit]
    );
    for buffer in [0.0, -1.0, 1e-30, f64::NAN] {
        assert!(matches!(error(StudyArea::new().buffer(buffer)), Error::Buffer { .. }));
    }
    let grid = [1.0, 2.0, 3.0].map(|offset| {
        [line(&[[offset, 0.0], [offset, 9.0]]), line(&[[0.0, offset], [9.0, offset]])]
    });
    assert!(matches!(
        error(StudyArea::new().barriers(grid.as_flattened())),
        Error::TooManyCrossings { .. }
    ));
}
