//! Putting a further layer in the plane of a first.

use super::features::Features;
use super::first_layer::FirstLayer;
use super::{Fault, Reader};
use crate::Note;
use crate::crs::{Agreement, Crs};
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
        let is_told = reader.is_geographic.is_some() || reader.has_same_crs;
        let planar = reader.name(Choice::Planar);
        match (stated, &first.crs) {
            _ if reader.is_geographic == Some(true) || self.vertices().next().is_none() => {}
            (Some(stated), _)
                if reader.has_same_crs
                    && reader.is_geographic.is_none()
                    && first.projection.is_none()
                    && stated.is_geographic() == Some(true)
                    && self.vertices().all(can_be_degrees) =>
            {
                return Err(Fault::new(format!(
                    "it is in degrees, in {}, but the sites are not; leave out {}, or add {planar} if neither is",
                    stated.name(),
                    reader.name(Choice::SameCrs)
                )));
            }
            (Some(stated), Some(first_crs)) if !reader.has_same_crs => {
                self.transform(&stated, first_crs, reader)?
            }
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

    fn transform(&mut self, from: &Crs, to: &Crs, reader: &Reader) -> Result<(), Fault> {
        if from.is_same(to) {
            return Ok(());
        }
        let (from_name, mut to_name) = (from.name(), to.name());
        if to_name == from_name {
            to_name += " (with another definition)";
        }
        let Some(transform) = from.transform_to(to) else {
            return Err(Fault::new(format!(
                "its CRS, {from_name}, cannot be transformed here to that of the sites, {to_name}; do that first, as ogr2ogr -t_srs does, or use {} if they are one system",
                reader.name(Choice::SameCrs)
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
        self.notes.push(match transform.agreement {
            Agreement::OneDatum(metres) => Note::remark(format!("{text}, to within {metres} m")),
            Agreement::NearDatums(metres) => Note::warning(format!(
                "{text} as if they had one datum, which can be off by up to {metres} m"
            )),
            Agreement::UnknownDatum => Note::warning(format!(
                "{text} as if they had one datum, but one of the two is not known and could lie anywhere"
            )),
        });
        Ok(())
    }
}
