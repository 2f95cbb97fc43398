//! What every format is read into, and what is then done to it.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use seg_predicates::Site;

use super::beside::FirstLayer;
use super::{Fault, Reader};
use crate::crs::Crs;
use crate::layer::Origin;
use crate::wording::Choice;
use crate::{Field, FieldType, Layer, Note};

/// How many features without geometry a warning names.
const NAMED: usize = 5;

#[derive(Clone, Debug, Default)]
pub(super) struct Features {
    pub(super) sites: Vec<Site>,
    /// Those that the reader wants, in its order.
    pub(super) fields: Vec<Field>,
    /// If ids were asked for, each feature's, once they are text. A missing one is empty.
    pub(super) ids: Vec<String>,
    pub(super) id_type: FieldType,
    /// If they are one scene of an input, where each is in the whole.
    pub(super) origins: Option<Vec<Origin>>,
    /// In a format of lines, the one where each feature starts.
    pub(super) lines: Vec<usize>,
    /// Whether they are the rows of a table in memory.
    pub(super) are_rows: bool,
    pub(super) crs: Option<Crs>,
    /// Whether the format has a place for one, so that its lack is worth a note.
    pub(super) could_name_crs: bool,
    pub(super) notes: Vec<Note>,
    pub(super) encoding_is_guessed: bool,
}

impl Features {
    pub(super) fn fault(&self, position: usize, cause: String) -> Fault {
        let row = self.origins.as_ref().map_or(position, |origins| origins[position].row);
        match self.lines.get(position) {
            Some(&line) => Fault::on_line(line, cause),
            None if self.are_rows => {
                let id =
                    self.ids.get(position).map(|id| format!(" (id {id:?})")).unwrap_or_default();
                Fault { place: Some(format!("row {row}{id}")), ..Fault::new(cause) }
            }
            None => Fault::in_feature(row, cause),
        }
    }

    /// Takes some of the features out, as one scene.
    pub(super) fn take(&mut self, rows: &[usize], origins: Vec<Origin>) -> Self {
        fn take_from<T: Default>(all: &mut [T], rows: &[usize]) -> Vec<T> {
            // Ids and lines are there for all features or for none.
            let rows = if all.is_empty() { &[] } else { rows };
            rows.iter().map(|&row| std::mem::take(&mut all[row])).collect()
        }
        Self {
            sites: take_from(&mut self.sites, rows),
            fields: self.fields.iter().map(|field| field.select(rows.iter().copied())).collect(),
            ids: take_from(&mut self.ids, rows),
            origins: Some(origins),
            lines: take_from(&mut self.lines, rows),
            crs: self.crs.clone(),
            could_name_crs: false,
            notes: Vec::new(),
            ..*self
        }
    }

    /// `name` is what a file that is written calls the input.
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
        let projection = self.put_in_plane(reader, first)?;
        let Self { sites, fields, ids, id_type, origins, crs, notes, .. } = self;
        let mut layer = Layer {
            sites,
            ids: reader.id.as_ref().map(|_| ids),
            id_type,
            fields,
            missing_fields: Vec::new(),
            features: None,
            origins,
            source: [name.to_owned(), reader.id.clone().unwrap_or_default()],
            crs,
            projection,
            notes,
        };
        let empty: Vec<usize> =
            (0..layer.sites.len()).filter(|&site| layer.sites[site].is_empty()).collect();
        if !empty.is_empty() {
            let names: Vec<String> = empty
                .iter()
                .take(NAMED)
                .map(|&site| feature_id(&layer, site).escape_debug().to_string())
                .collect();
            let more = if empty.len() > NAMED {
                format!(" and {} more", empty.len() - NAMED)
            } else {
                String::new()
            };
            layer.notes.push(Note::warning(format!(
                "features without geometry stay as isolated sites: {}{more}",
                names.join(", ")
            )));
        }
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

/// Makes each segment a site. A feature without any stays as one empty site.
fn split(layer: &mut Layer) {
    let (mut sites, mut ids, mut features) = (Vec::new(), Vec::new(), Vec::new());
    for (position, feature) in layer.sites.iter().enumerate() {
        let id = feature_id(layer, position);
        let parts = feature.segments().iter().map(|&segment| Site::from(segment));
        for (index, part) in parts.chain(feature.is_empty().then(Site::default)).enumerate() {
            sites.push(part);
            features.push(position);
            ids.push(id_of_part(&id, index));
        }
    }
    (layer.sites, layer.ids, layer.features) = (sites, Some(ids), Some(features));
    layer.id_type = FieldType::Text;
}
