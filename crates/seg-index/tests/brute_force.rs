//! The index against scanning everything.

use fastrand::Rng;
use seg_index::Scene;
use seg_predicates::{Distance, Point, Rect, Site};

fn point(rng: &mut Rng) -> Point {
    Point::new(rng.i8(0..9).into(), rng.i8(0..9).into()).unwrap()
}

#[test]
fn searches_find_what_a_scan_finds() {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let site = |_| {
            let vertices: Vec<Point> = (0..rng.u8(..5)).map(|_| point(&mut rng)).collect();
            if rng.u8(..4) == 0 { Site::polygon([vertices]) } else { Site::polyline(vertices) }
        };
        let sites: Vec<Site> = (0..round % 20).map(site).collect();
        let scene = Scene::new(&sites).unwrap();
        let at = point(&mut rng);
        let count = rng.usize(..5);

        let distance = |site: &Site| {
            let to_outline =
                site.segments().iter().map(|&segment| Distance::new(at, segment)).min();
            if site.contains(at) { Some(Distance::zero()) } else { to_outline }
        };
        let mut all: Vec<_> = sites
            .iter()
            .zip(0..)
            .filter_map(|(site, index)| Some((distance(site)?, index)))
            .collect();
        all.sort();
        all.truncate(count);
        assert_eq!(scene.nearest(at, count), all);

        let parts = scene.all().parts();
        let meet = |[a, b]: [usize; 2]| parts[a].segment.bounds().meets(parts[b].segment.bounds());
        let mut close = scene
            .all()
            .fold_close_pairs(|pairs: &mut Vec<_>, [a, b]| pairs.push([a.max(b), a.min(b)]))
            .concat();
        close.sort();
        let all_pairs = (0..parts.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        assert_eq!(close, all_pairs.filter(|&pair| meet(pair)).collect::<Vec<_>>());

        let window = Rect::new(at, point(&mut rng));
        let found = scene.all().search(scene.all().root(), |bounds| bounds.meets(window));
        let scanned =
            sites.iter().flat_map(Site::segments).filter(|segment| segment.bounds().meets(window));
        assert_eq!(found.count(), scanned.count());
    }
}

#[test]
fn a_bundle_is_no_further_than_its_segments() {
    let mut rng = Rng::with_seed(2);
    let mut useful_bounds = 0;
    let spoke = |index: u8| {
        let (y, x) = (f64::from(index) / 40.0).sin_cos();
        Site::polyline([1.0, 30.0].map(|radius| Point::new(x * radius, y * radius).unwrap()))
    };
    let sites: Vec<Site> = (0..200).map(spoke).collect();
    let scene = Scene::new(&sites).unwrap();
    let mut waiting = Vec::from_iter(scene.all().root());
    while let Some(node) = waiting.pop() {
        if let Some(children) = node.children() {
            waiting.extend(children);
        }
        let Some(bundle) = scene.all().bundle(node) else { continue };
        for _ in 0..50 {
            let at = Point::new(60.0 * rng.f64() - 30.0, 60.0 * rng.f64() - 30.0).unwrap();
            let least = scene.all().parts()[node.positions()]
                .iter()
                .map(|part| Distance::new(at, part.segment))
                .min()
                .unwrap();
            assert!(bundle.distance(at.into()) <= least.to_f64());
            useful_bounds += usize::from(bundle.distance(at.into()) > least.to_f64() / 2.0);
        }
    }
    assert!(useful_bounds > 2000);
}
