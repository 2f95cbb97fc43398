//! Putting a further layer in the plane of a first.

use super::features::Features;
use super::{Fault, Reader};
use crate::crs::{Crs, Transform};
use crate::projection::{Projection, can_be_degrees};
use crate::wording::Choice;
use crate::{Layer, Note};

/// What a further layer needs to know of the first.
#[derive(Clone, Debug)]
pub(super) struct FirstLayer {
    /// Whether it has any vertex.
    pub(super) has_plane: bool,
    crs: Option<Crs>,
    projection: Option<Projection>,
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

impl Features {
    /// Gives the sites the first layer's coordinates, and projects them if that was projected.
    pub(super) fn put_beside(
        &mut self,
        first: &FirstLayer,
        reader: &Reader,
    ) -> Result<Option<Projection>, Fault> {
        let own = std::mem::replace(&mut self.crs, first.crs.clone());
        let (is_told, planar) = (reader.is_geographic.is_some(), reader.name(Choice::Planar));
        match (own, &first.crs) {
            _ if reader.is_geographic == Some(true) || self.vertices().next().is_none() => {}
            (Some(own), Some(other)) => self.transform(&own, other)?,
            (None, Some(other))
                if first.projection.is_some() && !self.vertices().all(can_be_degrees) =>
            {
                return Err(Fault::new(format!(
                    "it names no CRS, and cannot be in degrees as the sites are, in {}",
                    other.name()
                )));
            }
            (None, Some(other)) if !is_told => self.notes.push(Note::warning(format!(
                "it names no CRS, and is taken to be in that of the sites, {}",
                other.name()
            ))),
            (Some(own), None) if !is_told && own.is_geographic() == Some(true) => {
                return Err(Fault::new(format!(
                    "it is in degrees, in {}, but the sites name no CRS; use {} if both are in degrees, or {planar} if neither is",
                    own.name(),
                    reader.name(Choice::LonLat)
                )));
            }
            (Some(own), None) if !is_told => self.notes.push(Note::warning(format!(
                "the sites name no CRS, and are taken to be in this one, {}",
                own.name()
            ))),
            _ => {}
        }
        let Some(mut projection) = first.projection.clone() else { return Ok(None) };
        projection
            .project(&mut self.sites)
            .map_err(|(position, cause)| self.fault(position, cause))?;
        Ok(Some(projection))
    }

    fn transform(&mut self, from: &Crs, to: &Crs) -> Result<(), Fault> {
        if from.has_coordinates_of(to) {
            return Ok(());
        }
        let (own, other) = (from.name(), to.name());
        let Some(transform) = Transform::new(from, to) else {
            return Err(Fault::new(format!(
                "its CRS, {own}, cannot be transformed here to that of the sites, {other}; do that first, as ogr2ogr -t_srs does"
            )));
        };
        for position in 0..self.sites.len() {
            let moved = self.sites[position].try_map(|point| transform.apply(point).ok_or(point));
            self.sites[position] = moved.map_err(|point| {
                let (x, y) = (point.x(), point.y());
                self.fault(position, format!("({x}, {y}) in {own} has no place in {other}"))
            })?;
        }
        let text = format!("it is transformed from {own} to {other}");
        self.notes.push(if transform.keeps_datum {
            Note::remark(text)
        } else {
            Note::warning(format!(
                "{text} as if they had one datum, which can be off by a few metres"
            ))
        });
        Ok(())
    }
}
