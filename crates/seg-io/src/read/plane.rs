//! Putting sites in a plane, and telling the user what a distance there means.

use std::sync::LazyLock;

use seg_predicates::Point;

use super::features::Features;
use super::first_layer::FirstLayer;
use super::{Fault, Reader};
use crate::Note;
use crate::crs::{Crs, System};
use crate::projection::{NOTABLE_STRETCH, Projection, can_be_degrees};
use crate::wording::Choice;

/// At how many sites, besides the outermost, a projection's scale is measured.
const SAMPLES: usize = 64;

impl Features {
    /// Takes the coordinates to be in `crs` if they can be degrees. This is for a format whose coordinates are degrees
    /// unless it says otherwise, which writers often fail to do.
    pub(super) fn presume_degrees(&mut self, reader: &Reader, crs: Crs) {
        let found = self.vertices().find(|&vertex| !can_be_degrees(vertex));
        match found.map(<[f64; 2]>::from) {
            None => self.crs = Some(crs),
            Some([x, y]) if reader.is_geographic.is_none() => self.notes.push(Note::remark(
                format!("({x}, {y}) cannot be degrees, so all coordinates are taken for planar"),
            )),
            Some(_) => {}
        }
    }

    /// A remark if the input names no CRS, and so is taken for planar, though its coordinates could be degrees.
    pub(super) fn doubt_plane(&self, reader: &Reader) -> Option<Note> {
        let is_doubtful = self.could_name_crs
            && self.crs.is_none()
            && reader.role.is_none()
            && reader.is_geographic.is_none()
            && self.vertices().next().is_some()
            && self.vertices().all(can_be_degrees);
        if !is_doubtful {
            return None;
        }
        Some(Note::remark(format!(
            "it names no CRS, and is taken for planar; if it is in degrees, use {}",
            reader.name(Choice::LonLat)
        )))
    }

    fn are_in_degrees(&self, reader: &Reader) -> bool {
        reader.is_geographic.or_else(|| self.crs.as_ref()?.is_geographic()).unwrap_or(false)
    }

    /// Notes what there is to say of the plane of an input that is to be split, so that its scenes need not.
    pub(super) fn describe_whole(&mut self, reader: &Reader) {
        if reader.role.is_none() && !self.are_in_degrees(reader) {
            self.describe_plane(reader);
        }
        self.notes.extend(self.doubt_plane(reader));
    }

    /// Gives the sites the coordinates of a first layer, if there is one. If they are then in degrees, it returns the
    /// projection that they need.
    pub(super) fn choose_plane(
        &mut self,
        reader: &Reader,
        first: Option<&FirstLayer>,
    ) -> Result<Option<Projection>, Fault> {
        if let Some(first) = first.filter(|first| first.has_plane) {
            return self.put_beside(first, reader);
        }
        if !self.are_in_degrees(reader) {
            if self.origins.is_none() {
                self.describe_plane(reader);
            }
            return Ok(None);
        }
        if self.vertices().next().is_none() {
            return Ok(None);
        }
        if self.crs.as_ref().and_then(Crs::is_geographic) != Some(true) {
            static WGS_84: LazyLock<Crs> = LazyLock::new(|| Crs::from_epsg(Crs::WGS_84));
            self.crs = Some(WGS_84.clone());
        }
        let system = self.crs.as_ref().and_then(|crs| crs.system.as_ref());
        let planar = reader.name(Choice::Planar);
        if let Some(unit) = system.map(|system| &system.unit).filter(|unit| !unit.is_degree()) {
            let unit = unit.name.to_lowercase();
            return Err(Fault::new(format!(
                "its angles are in {}s; project it first, or use {planar}",
                unit.trim_end_matches('s').escape_debug()
            )));
        }
        let ellipsoid = system.and_then(|system| system.datum()?.ellipsoid.as_ref());
        Projection::around(&self.sites, reader.facing, ellipsoid, &mut self.notes)
            .map(Some)
            .map_err(Fault::new)
    }

    /// Notes what a user who has not asked for the bare coordinates may not expect of them.
    fn describe_plane(&mut self, reader: &Reader) {
        let Some(crs) = self.crs.as_ref().filter(|_| reader.is_geographic.is_none()) else {
            return;
        };
        let Some(system) = &crs.system else {
            self.notes.push(Note::warning(format!(
                "its CRS, {}, is not known as a map or as longitude and latitude, and is taken for planar; if it is in degrees, use {}",
                crs.name(),
                reader.name(Choice::LonLat)
)));
            return;
        };
        if system.unit.size != 1.0 {
            let (unit, size) = (system.unit.name.escape_debug(), system.unit.size);
            self.notes.push(Note::remark(format!(
                "the unit of its CRS is the {unit} ({size:.4} m), and distances are in that"
            )));
        }
        if let Some(scale) = self.worst_scale(system)
            && !(2.0 - NOTABLE_STRETCH..=NOTABLE_STRETCH).contains(&scale)
        {
            self.notes.push(Note::warning(format!(
                "the scale of {} reaches {scale:.3} at the data, so 1000 on the map are {:.0} on the ground; use a local projection or degrees, or accept it with {}",
                system.name.escape_debug(),
                1000.0 / scale,
                reader.name(Choice::Planar)
            )));
        }
    }

    /// The scale of the system's projection that is furthest from 1, at the outermost vertices and at a sample of
    /// sites.
    fn worst_scale(&self, system: &System) -> Option<f64> {
        let mut outermost = [self.vertices().next()?; 4];
        let reach = |point: Point| [point.x(), -point.x(), point.y(), -point.y()];
        for vertex in self.vertices() {
            for (side, extreme) in outermost.iter_mut().enumerate() {
                if reach(vertex)[side] > reach(*extreme)[side] {
                    *extreme = vertex;
                }
            }
        }
        let sample = self.sites.iter().step_by(self.sites.len().div_ceil(SAMPLES));
        let sample = sample.filter_map(|site| Some(site.segments().first()?.start()));
        system.worst_scale(sample.chain(outermost))
    }
}
