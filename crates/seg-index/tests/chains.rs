//! The index of chains against scanning everything.

use fastrand::Rng;
use seg_index::Part;
use seg_index::chains::{ChainIndex, Entry};
use seg_predicates::{Point, Rect, Segment, Sign, Site, lies_on, orientation};

fn point(rng: &mut Rng) -> Point {
    Point::new(rng.i8(0..40).into(), rng.i8(0..40).into()).unwrap()
}

fn site(rng: &mut Rng) -> Site {
    let most = rng.choice([3, 9, 40]).unwrap();
    let vertices: Vec<Point> = (0..rng.u8(..most)).map(|_| point(rng)).collect();
    match rng.u8(..8) {
        0..2 => Site::polygon([vertices]),
        2 => [site(rng), site(rng)].into_iter().collect(),
        _ => Site::polyline(vertices),
    }
}

#[test]
fn searches_find_what_a_scan_finds() {
    let rng = &mut Rng::with_seed(1);
    for count in (0..200).chain([9000]) {
        let sites: Vec<Site> = (0..count).map(|_| site(rng)).collect();
        let index = ChainIndex::new(&sites).unwrap();
        let window = Rect::new(point(rng), point(rng));
        let found = |root: Option<Entry>| {
            let mut parts = Vec::from_iter(index.parts_near(root, window));
            parts.sort_by_key(|part| (part.site, part.index));
            parts
        };
        let mut all = Vec::new();
        for (position, site) in (0..).zip(&sites) {
            let parts = (0..).zip(site.segments()).map(|(index, &segment)| Part {
                segment,
                site: position,
                index,
            });
            let near: Vec<_> = parts.filter(|part| part.segment.bounds().meets(window)).collect();
            assert_eq!(found(index.site_root(position)), near);
            all.extend(near);
        }
        assert_eq!(found(index.root()), all);

        let at = Point::new(40.0 * rng.f64(), 40.0 * rng.f64()).unwrap();
        let polygons =
            index.polygons_near(at.into()).filter(|&(polygon, _)| index.is_inside(at, polygon));
        let around: Vec<u32> = polygons.map(|(polygon, _)| polygon.site()).collect();
        for (position, site) in (0..).zip(&sites) {
            assert!(!site.segments().iter().any(|&segment| lies_on(at, segment)));
            assert_eq!(around.contains(&position), site.contains(at));
        }

        let mut gathered = Vec::new();
        if index.gather_leaves(window, usize::MAX, &mut gathered) {
            let leaves = gathered.iter().flat_map(|branch| branch.children_near(window));
            assert_eq!(leaves.map(|leaf| found(Some(leaf)).len()).sum::<usize>(), all.len());
        }
    }
}

#[test]
fn a_hull_holds_all_that_is_under_its_branch() {
    let spoke = |index: u16| {
        let (y, x) = (f64::from(index) / 400.0).sin_cos();
        Site::polyline([1.0, 30.0].map(|radius| Point::new(7e5 + x * radius, y * radius).unwrap()))
    };
    let sites: Vec<Site> = (0..2000).map(spoke).collect();
    let index = ChainIndex::new(&sites).unwrap();
    let mut hulls = 0;
    let mut waiting = Vec::from_iter(index.root());
    while let Some(entry) = waiting.pop() {
        let Entry::Branch(position) = entry else { continue };
        let branch = index.branch(position);
        waiting.extend((0..branch.child_count()).map(|child| branch.child(child)));
        let Some(hull) = index.hull(branch) else { continue };
        for &vertex in
            index.chains_under(entry).flat_map(|chain| index.path(index.chain(chain)).vertices())
        {
            let is_outside =
                |side: Segment| orientation(side.start(), side.end(), vertex) == Sign::Negative;
            assert!(!hull.segments().any(is_outside));
        }
        hulls += 1;
    }
    assert!(hulls > 200, "{hulls}");
}

/// A site of several large polygons with many rings, which cross, overlap and retrace themselves.
fn tangle(rng: &mut Rng) -> Site {
    let ring = |rng: &mut Rng| {
        let corner = point(rng);
        let reach = rng.choice([1, 3, 12]).unwrap();
        let mut near = |from: f64| from + f64::from(rng.i8(-reach..=reach));
        let vertices = [(); 9].map(|()| Point::new(near(corner.x()), near(corner.y())).unwrap());
        vertices.repeat(rng.usize(1..5))
    };
    let polygon =
        |rng: &mut Rng| Site::polygon(Vec::from_iter((0..rng.u8(1..60)).map(|_| ring(rng))));
    [polygon(rng), Site::polyline(ring(rng).repeat(9)), polygon(rng)].into_iter().collect()
}

#[test]
fn large_polygons_hold_the_same_points_with_or_without_their_repeats() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..30 {
        let sites = [tangle(rng)];
        let (whole, shorter) =
            (ChainIndex::new(&sites).unwrap(), ChainIndex::without_repeats(&sites).unwrap());
        let distinct = |index: &ChainIndex<'_>| {
            let paths = index.chains().iter().map(|chain| index.path(chain));
            let mut ends = Vec::from_iter(paths.flat_map(|path| path.segments()).map(|segment| {
                [segment.start().min(segment.end()), segment.start().max(segment.end())]
            }));
            let count = ends.len();
            ends.sort();
            ends.dedup();
            (count, ends)
        };
        let ((count, segments), (fewer, kept)) = (distinct(&whole), distinct(&shorter));
        assert!(fewer < count && kept == segments);
        for _ in 0..300 {
            // Rays at whole heights pass through vertices.
            let at = Point::new(40.0 * rng.f64(), f64::from(rng.u8(..80)) / 2.0).unwrap();
            if sites[0].segments().iter().any(|&edge| lies_on(at, edge)) {
                continue;
            }
            for index in [&whole, &shorter] {
                let polygons = index.polygons_of_site_near(0, at.into());
                assert_eq!(
                    polygons.iter().any(|&polygon| index.is_inside(at, polygon)),
                    sites[0].contains(at)
                );
            }
        }
    }
}

#[test]
fn nested_rings_are_indexed_as_single_segments_and_keep_their_insides() {
    let ring = |reach: f64| {
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|[x, y]| Point::new(x * reach, y * reach).unwrap())
    };
    let sites = Vec::from_iter((1..=640).map(|reach| Site::polygon([ring(f64::from(reach))])));
    let index = ChainIndex::without_repeats(&sites).unwrap();
    assert!(index.chains().len() > 3 * sites.len());
    let whole = index.with_nests_whole().unwrap();
    assert!(whole.chains().len() == sites.len() && whole.with_nests_whole().is_none());
    assert_eq!(
        index.chains().iter().map(|chain| chain.segment_count()).sum::<usize>(),
        4 * sites.len()
    );
    for outside in [0, 1, 300, 639, 640] {
        let at = Point::new(0.25, outside as f64 + 0.5).unwrap();
        let around =
            index.polygons_near(at.into()).filter(|&(polygon, _)| index.is_inside(at, polygon));
        let mut around = Vec::from_iter(around.map(|(polygon, _)| polygon.site()));
        around.sort_unstable();
        assert_eq!(around, Vec::from_iter(outside..640));
    }
}

#[test]
fn a_ray_along_a_comb_meets_few_stand_ins() {
    let teeth = (0..20_000).map(|x| Point::new(f64::from(x), f64::from(x % 2)).unwrap());
    let back = [Point::new(20_000.0, -1.0).unwrap(), Point::new(0.0, -1.0).unwrap()];
    let sites = [Site::polygon([teeth.chain(back)])];
    let index = ChainIndex::new(&sites).unwrap();
    let at = Point::new(3.0, 0.5).unwrap();
    let polygon = index.polygons_of_site_near(0, at.into())[0];
    let mut count = 0;
    index.for_each_ray_crosser(polygon, at.into(), |_| count += 1);
    assert!(index.is_inside(at, polygon) && count < 200, "{count}");
}
