//! The plane of a first layer, which further layers are put in.

use crate::Layer;
use crate::crs::Crs;
use crate::projection::Projection;

/// What a further layer needs to know of the first.
#[derive(Clone, Debug)]
pub(super) struct FirstLayer {
    /// Whether the first layer has any vertex.
    pub(super) has_plane: bool,
    pub(super) crs: Option<Crs>,
    pub(super) projection: Option<Projection>,
}

impl FirstLayer {
    pub(super) fn new(layer: &Layer) -> Self {
        Self {
            has_plane: layer.sites().iter().any(|site| !site.is_empty()),
            crs: layer.crs.clone(),
            projection: layer.projection.as_ref().map(Projection::without_sites),
        }
    }
}
