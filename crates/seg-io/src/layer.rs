//! The features of one input.

use seg_predicates::{Rect, Site};

use crate::ReadError;

/// The features of one input, in their order, as sites.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    sites: Vec<Site>,
}

impl Layer {
    /// Reads one WKT geometry a line. Blank lines are not features. `name` is for error messages.
    ///
    /// # Errors
    /// On the first line that is not a geometry with valid coordinates.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        crate::read::wkt_lines(name, bytes).map(Self::from)
    }

    /// One site a feature. A feature without geometry is an empty site.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The box around all the sites, unless all are empty.
    pub fn bounds(&self) -> Option<Rect> {
        self.sites.iter().filter_map(Site::bounds).reduce(Rect::union)
    }

    /// The number of segments in all the sites, where a point counts as one.
    pub fn segment_count(&self) -> usize {
        self.sites.iter().map(|site| site.segments().len()).sum()
    }
}

impl From<Vec<Site>> for Layer {
    fn from(sites: Vec<Site>) -> Self {
        Self { sites }
    }
}
