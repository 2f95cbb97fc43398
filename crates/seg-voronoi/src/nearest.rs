//! The sites of a point's face, in the order of their distances.

use std::sync::Arc;

use seg_index::Scene;
use seg_predicates::Point;

use crate::Voronoi;

/// One of the sites that are [nearest](Voronoi::nearest) to a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The site's position.
    pub site: usize,
    /// How many sites are strictly nearer. Sites that are exactly as near as each other have one rank.
    pub rank: usize,
    /// The distance to the site, rounded. It is zero inside a polygon.
    pub distance: f64,
}

impl Voronoi<'_> {
    /// The sites of the [face](Self::locate) that holds a point, nearest first. There are k in a diagram of order k, and
    /// one more if it is [cut by the next site](Self::cut_by_next_site).
    ///
    /// The first call indexes the sites, so that a site of many segments costs no more than a small one.
    ///
    /// ```
    /// use seg_voronoi::{Point, Site, Voronoi};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let sites = [0.0, 5.0, 9.0].map(|x| Site::from(at(x, 0.0)));
    /// let nearest = Voronoi::with_order(&sites, 2)?.nearest(at(4.0, 0.0));
    /// let found = Vec::from_iter(nearest.iter().map(|near| (near.rank, near.site, near.distance)));
    /// assert_eq!(found, [(0, 1, 1.0), (1, 0, 4.0)]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    pub fn nearest(&self, point: Point) -> Vec<Nearest> {
        let Some(face) = self.locate(point) else { return Vec::new() };
        let scene = self.scene.get_or_init(|| {
            let scene = Scene::new(self.sites()).expect("the diagram has numbered the segments");
            Arc::new(scene.into_owned())
        });
        let mut by_distance = Vec::new();
        for site in face.sites().chain(face.next_site()) {
            by_distance.extend(scene.distance(point, site as u32).map(|distance| (distance, site)));
        }
        by_distance.sort();
        let mut nearest = Vec::with_capacity(by_distance.len());
        for equally_near in by_distance.chunk_by(|a, b| a.0 == b.0) {
            let rank = nearest.len();
            for &(distance, site) in equally_near {
                nearest.push(Nearest { site, rank, distance: distance.to_f64() });
            }
        }
        nearest
    }
}
