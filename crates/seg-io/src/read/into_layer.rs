//! The last step of reading, which turns the features of any format into a layer.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use seg_predicates::Site;

use super::features::Features;
use super::first_layer::FirstLayer;
use super::{Fault, Reader};
use crate::layer::InDegrees;
use crate::wording::Choice;
use crate::{Field, FieldType, Layer, Note};

/// How many features without geometry a warning names, so that it fits one line.
const MOST_NAMED: usize = 5;

impl Features {
    /// Checks the ids, puts the sites in a plane, and splits them if the reader asks. `name` is what a file that is
    /// written calls the input.
    pub(super) fn into_layer(
        mut self,
        reader: &Reader,
        first: Option<&FirstLayer>,
        name: &str,
    ) -> Result<Layer, Fault> {
        if let Some(field) = &reader.id {
            self.check_ids(field)?;
        }
        self.check_encoding(reader);
        let doubt = self.doubt_plane(reader);
        let mut projection = self.choose_plane(reader, first)?;
        let mut in_degrees = InDegrees::default();
        if let Some(projection) = &mut projection {
            let images = projection.project(&self.sites).map_err(|(position, mut cause)| {
                if !first.is_some_and(|first| first.has_plane) {
                    cause +=
                        &format!("; {} takes the numbers as they are", reader.name(Choice::Planar));
                }
                let mut fault = self.fault(position, cause);
                if let Some(timing) = self.timing {
                    let mut fixes = self.sites[position].segments().iter();
                    let fix = fixes.position(|&fix| projection.image_of(&fix.into()).is_err());
                    fault.place = fix.map(|fix| timing.name_row(&self.timetables[position], fix));
                }
                fault
            })?;
            in_degrees.sites = std::mem::replace(&mut self.sites, images);
        }
        let Self { sites, fields, ids, id_type, origins, crs, timing, timetables, notes, .. } =
            self;
        let mut layer = Layer {
            sites,
            ids: reader.id.as_ref().map(|_| ids),
            id_type,
            fields,
            missing_fields: Vec::new(),
            features: None,
            origins,
            name: name.to_owned(),
            id_field: reader.id.clone().unwrap_or_default(),
            crs,
            projection,
            in_degrees,
            timing,
            timetables,
            notes,
        };
        layer.notes.extend(warn_of_empty_sites(&layer));
        layer.notes.extend(doubt);
        if reader.is_split {
            split(&mut layer);
        }
        Ok(layer)
    }

    fn check_ids(&self, field: &str) -> Result<(), Fault> {
        let mut seen = FxHashMap::default();
        for (position, id) in self.ids.iter().enumerate() {
            if id.trim().is_empty() {
                return Err(
                    self.fault(position, format!("its id, in the field {field:?}, is missing"))
                );
            }
            if let Some(first) = seen.insert(id, position) {
                let other = self.fault(first, String::new()).place.unwrap_or_default();
                return Err(self.fault(position, format!("the id {id:?} is also that of {other}")));
            }
        }
        Ok(())
    }

    fn check_encoding(&mut self, reader: &Reader) {
        let mut texts =
            self.ids.iter().map(String::as_str).chain(self.fields.iter().flat_map(Field::texts));
        if self.encoding_is_guessed
            && let Some(text) = texts.find(|text| !text.is_ascii())
        {
            self.notes.push(Note::warning(format!(
                "the text is not UTF-8, and was read as Windows-1252; if {text:?} looks wrong, use {}",
                reader.name(Choice::Encoding)
            )));
        }
    }
}

/// A warning that names the first features without geometry, if there are any.
fn warn_of_empty_sites(layer: &Layer) -> Option<Note> {
    let empty = Vec::from_iter((0..layer.sites.len()).filter(|&site| layer.sites[site].is_empty()));
    if empty.is_empty() {
        return None;
    }
    let (named, unnamed) = empty.split_at(empty.len().min(MOST_NAMED));
    let name = |&site: &usize| feature_id(layer, site).escape_debug().to_string();
    let names = Vec::from_iter(named.iter().map(name)).join(", ");
    let more =
        if unnamed.is_empty() { String::new() } else { format!(" and {} more", unnamed.len()) };
    let ids = if empty.len() == 1 { "id" } else { "ids" };
    Some(Note::warning(format!(
        "features without geometry stay as isolated sites: {ids} {names}{more}"
    )))
}

/// The id of a feature of a layer that is not yet split.
fn feature_id(layer: &Layer, position: usize) -> Cow<'_, str> {
    match layer.ids {
        Some(_) => layer.id(position),
        None => layer.row_in_input(position).to_string().into(),
    }
}

/// The id of one segment of a feature that is split.
pub(super) fn id_of_part(feature: &str, position: usize) -> String {
    format!("{feature}:{position}")
}

/// Makes each segment a site. A feature without segments stays as one empty site.
fn split(layer: &mut Layer) {
    let (mut ids, mut features) = (Vec::new(), Vec::new());
    for (position, feature) in layer.sites.iter().enumerate() {
        let id = feature_id(layer, position);
        for index in 0..feature.segments().len().max(1) {
            features.push(position);
            ids.push(id_of_part(&id, index));
        }
    }
    layer.sites = segments_as_sites(&layer.sites);
    layer.in_degrees.sites = segments_as_sites(&layer.in_degrees.sites);
    layer.ids = Some(ids);
    layer.features = Some(features);
    layer.id_type = FieldType::Text;
}

fn segments_as_sites(features: &[Site]) -> Vec<Site> {
    let mut sites = Vec::new();
    for feature in features {
        sites.extend(feature.segments().iter().map(|&segment| Site::from(segment)));
        if feature.is_empty() {
            sites.push(Site::default());
        }
    }
    sites
}
