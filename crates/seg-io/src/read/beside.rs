//! Putting a further layer in the plane of a first.

use super::features::Features;
use super::first_layer::FirstLayer;
use super::{Fault, Reader};
use crate::Note;
use crate::crs::{Crs, Transform};
use crate::projection::{Projection, can_be_degrees};
use crate::wording::Choice;

impl Features {
    /// Gives the sites the first layer's coordinates, and returns the first layer's projection, if it has one.
    pub(super) fn put_beside(
        &mut self,
        first: &FirstLayer,
        reader: &Reader,
    ) -> Result<Option<Projection>, Fault> {
        let stated = std::mem::replace(&mut self.crs, first.crs.clone());
        let is_told = reader.is_geographic.is_some();
        let planar = reader.name(Choice::Planar);
        match (stated, &first.crs) {
            _ if reader.is_geographic == Some(true) || self.vertices().next().is_none() => {}
            (Some(stated), Some(first_crs)) => self.transform(&stated, first_crs)?,
            (None, Some(first_crs))
                if first.projection.is_some() && !self.vertices().all(can_be_degrees) =>
            {
                return Err(Fault::new(format!(
                    "it names no CRS, and cannot be in degrees as the sites are, in {}",
                    first_crs.name()
                )));
            }
            (None, Some(first_crs)) if !is_told => self.notes.push(Note::warning(format!(
                "it names no CRS, and is taken to be in that of the sites, {}",
                first_crs.name()
            ))),
            (Some(stated), None) if !is_told && stated.is_geographic() == Some(true) => {
                return Err(Fault::new(format!(
                    "it is in degrees, in {}, but the sites name no CRS; use {} if both are in degrees, or {planar} if neither is",
                    stated.name(),
                    reader.name(Choice::LonLat)
                )));
            }
            (Some(stated), None) if !is_told => self.notes.push(Note::warning(format!(
                "the sites name no CRS, and are taken to be in this one, {}",
                stated.name()
            ))),
            _ => {}
        }
        Ok(first.projection.clone())
    }

    fn transform(&mut self, from: &Crs, to: &Crs) -> Result<(), Fault> {
        if from.has_coordinates_of(to) {
            return Ok(());
        }
        let (from_name, to_name) = (from.name(), to.name());
        let Some(transform) = Transform::new(from, to) else {
            return Err(Fault::new(format!(
                "its CRS, {from_name}, cannot be transformed here to that of the sites, {to_name}; do that first, as ogr2ogr -t_srs does"
            )));
        };
        for position in 0..self.sites.len() {
            let moved = self.sites[position].try_map(|point| transform.apply(point).ok_or(point));
            self.sites[position] = moved.map_err(|point| {
                let (x, y) = (point.x(), point.y());
                self.fault(position, format!("({x}, {y}) in {from_name} has no place in {to_name}"))
            })?;
        }
        let text = format!("it is transformed from {from_name} to {to_name}");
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
