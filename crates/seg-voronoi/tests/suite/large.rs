//! A scene with enough points to be shared among threads by districts.

use fastrand::Rng;
use seg_voronoi::{Builder, Point, Site, Ties};

#[test]
fn districts_give_a_valid_diagram_that_is_the_same_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(1);
    let site = |position: u32| {
        // A few sites are long, and reach across districts.
        let size = if position.is_multiple_of(3000) { 900 } else { 5 };
        let corner = [rng.u32(..1000), rng.u32(..1000)];
        let vertex = |_| {
            Point::try_from(corner.map(|coordinate| f64::from(coordinate + rng.u32(..size))))
                .unwrap()
        };
        let vertices: Vec<Point> = (0..=position % 3).map(vertex).collect();
        if position.is_multiple_of(2) {
            Site::polygon([vertices])
        } else {
            Site::polyline(vertices)
        }
    };
    let sites: Vec<Site> = (0..19_000).map(site).collect();
    let [first, second] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Builder::new().ties(Ties::Fair).voronoi(&sites, 1).unwrap())
    });
    first.validate().unwrap();
    assert!(
        first
            .vertices()
            .map(|vertex| vertex.position())
            .eq(second.vertices().map(|vertex| vertex.position()))
    );
}
