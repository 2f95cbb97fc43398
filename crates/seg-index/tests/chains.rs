//! The index of chains against scanning everything.

use fastrand::Rng;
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
        let (index, window) = (ChainIndex::new(&sites).unwrap(), Rect::new(point(rng), point(rng)));
        let found = |root: Option<Entry>| {
            let parts = index.parts_near(root, window);
            let mut parts: Vec<_> = parts.map(|own| (own.site, own.index, own.segment)).collect();
            parts.sort_by_key(|own| (own.0, own.1));
            parts
        };
        let mut all = Vec::new();
        for (position, site) in (0..).zip(&sites) {
            let parts = (0..).zip(site.segments()).map(|(index, &own)| (position, index, own));
            let near: Vec<_> = parts.filter(|own| own.2.bounds().meets(window)).collect();
            assert_eq!(found(index.site_root(position)), near);
            all.extend(near);
        }
        assert_eq!(found(index.root()), all);

        let at = Point::new(40.0 * rng.f64(), 40.0 * rng.f64()).unwrap();
        let polygons = index.polygons_near(at.into()).filter(|own| index.is_inside(at, own.0));
        let around: Vec<u32> = polygons.map(|own| own.0.site()).collect();
        for (position, site) in (0..).zip(&sites) {
            assert!(!site.segments().iter().any(|&own| lies_on(at, own)));
            assert_eq!(around.contains(&position), site.contains(at));
        }

        let mut gathered = Vec::new();
        if index.gather_leaves(window, usize::MAX, &mut gathered) {
            let leaves = gathered.iter().flat_map(|own| own.children_near(window));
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
    let (index, mut hulls) = (ChainIndex::new(&sites).unwrap(), 0);
    let mut waiting = Vec::from_iter(index.root());
    while let Some(entry) = waiting.pop() {
        let Entry::Branch(position) = entry else { continue };
        let branch = index.branch(position);
        waiting.extend((0..branch.child_count()).map(|child| branch.child(child)));
        let Some(hull) = index.hull(branch) else { continue };
        for &vertex in
            index.chains_under(entry).flat_map(|own| index.path(index.chain(own)).vertices())
        {
            let is_outside =
                |side: Segment| orientation(side.start(), side.end(), vertex) == Sign::Negative;
            assert!(!hull.segments().any(is_outside));
        }
        hulls += 1;
    }
    assert!(hulls > 200, "{hulls}");
}
