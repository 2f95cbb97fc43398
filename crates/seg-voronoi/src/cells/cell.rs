//! The cells and polygons that callers are given.

use seg_predicates::{Point, Site};

/// A valid polygon: its rings do not cross, and touch only at single points.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    pub(crate) rings: Vec<Vec<Point>>,
}

impl Polygon {
    /// The outer ring, counter-clockwise, and then the holes, clockwise. Each ends at its start.
    pub fn rings(&self) -> &[Vec<Point>] {
        &self.rings
    }

    /// The [rings](Self::rings), without a copy.
    pub fn into_rings(self) -> Vec<Vec<Point>> {
        self.rings
    }

    pub(crate) fn to_site(&self) -> Site {
        Site::polygon(self.rings.iter().map(|ring| ring.iter().copied()))
    }
}

/// The part of a region that lies in a box.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub(super) sites: Vec<usize>,
    pub(super) next_site: Option<usize>,
    pub(super) enclosure: Option<usize>,
    pub(super) polygons: Vec<Polygon>,
}

impl Cell {
    /// A cell of a tessellation.
    pub(crate) fn of_site(
        site: Option<usize>,
        enclosure: Option<usize>,
        polygons: Vec<Polygon>,
    ) -> Self {
        Self { sites: Vec::from_iter(site), next_site: None, enclosure, polygons }
    }

    /// The number of its enclosure, in a tessellation [by enclosure](crate::StudyArea::by_enclosure).
    pub fn enclosure(&self) -> Option<usize> {
        self.enclosure
    }

    /// The region's sites: see [`Face::sites`](crate::Face::sites). The land of an [enclosure](Self::enclosure) that no
    /// site takes has none.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// The region's next nearest site: see [`Face::next_site`](crate::Face::next_site).
    pub fn next_site(&self) -> Option<usize> {
        self.next_site
    }

    /// The cell's polygons, of which there is at least one. Two polygons touch only at single points.
    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    /// The [polygons](Self::polygons), without a copy.
    pub fn into_polygons(self) -> Vec<Polygon> {
        self.polygons
    }
}
