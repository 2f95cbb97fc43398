//! One row of the k nearest.

use crate::{Edge, Point};

/// One of a site's nearest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbour {
    sites: [u32; 2],
    rank: u32,
    is_contact: bool,
    distance: f64,
    line: [Point; 2],
}

impl Neighbour {
    /// From the edge between the source and the target, or a site that is identical to the target.
    pub(super) fn new(sites: [u32; 2], rank: u32, edge: &Edge) -> Self {
        let [first, second] = edge.witness().points();
        let line = if edge.sites[0] == sites[0] { [first, second] } else { [second, first] };
        Self { sites, rank, is_contact: edge.is_contact(), distance: edge.distance(), line }
    }

    /// The position of the site whose neighbour this is.
    pub fn source(&self) -> usize {
        self.sites[0] as usize
    }

    /// The position of the neighbour.
    pub fn target(&self) -> usize {
        self.sites[1] as usize
    }

    /// 1 for the nearest, 2 for the next, and so on. Of equally near sites the earlier comes first.
    pub fn rank(&self) -> usize {
        self.rank as usize
    }

    /// The least distance between the two sites, correctly rounded.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// Whether the two sites share a point.
    pub fn is_contact(&self) -> bool {
        self.is_contact
    }

    /// The shortest line from the source to the target, rounded. For a contact it is a shared point twice.
    pub fn line(&self) -> [Point; 2] {
        self.line
    }
}
