//! Conversions to [`geo_types`].

use geo_types::{LineString, MultiPolygon};

use crate::{Cell, Polygon};

impl From<&Polygon> for geo_types::Polygon {
    fn from(polygon: &Polygon) -> Self {
        let mut rings = polygon.rings().iter().map(|ring| LineString::from(ring.clone()));
        let outline = rings.next().unwrap_or_else(|| LineString::new(Vec::new()));
        Self::new(outline, rings.collect())
    }
}

impl From<&Cell> for MultiPolygon {
    fn from(cell: &Cell) -> Self {
        Self::new(cell.polygons().iter().map(geo_types::Polygon::from).collect())
    }
}
