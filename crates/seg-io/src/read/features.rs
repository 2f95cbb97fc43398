//! What every format is read into, and what is then done to it.

use rustc_hash::FxHashMap;
use seg_predicates::Site;

use super::{Fault, Reader};
use crate::crs::Crs;
use crate::wording::Choice;
use crate::{Field, FieldType, Layer, Note};

/// How many features without geometry a warning names.
const NAMED: usize = 5;

#[derive(Default)]
pub(super) struct Features {
    pub(super) sites: Vec<Site>,
    /// Those that the reader wants, in its order.
    pub(super) fields: Vec<Field>,
    /// If ids were asked for, each feature's, once they are text. A missing one is empty.
    pub(super) ids: Vec<String>,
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
        match self.lines.get(position) {
            Some(&line) => Fault::on_line(line, cause),
            None if self.are_rows => {
                let id =
                    self.ids.get(position).map(|id| format!(" (id {id:?})")).unwrap_or_default();
                Fault { place: Some(format!("row {position}{id}")), ..Fault::new(cause) }
            }
            None => Fault::in_feature(position, cause),
        }
    }

    pub(super) fn into_layer(mut self, reader: &Reader, name: &str) -> Result<Layer, Fault> {
        let mut id_type = FieldType::Text;
        if let Some(name) = &reader.id {
            if !self.are_rows {
                let field = self.fields.remove(0);
                (id_type, self.ids) = (field.field_type(), field.into_ids());
            }
            self.check_ids(name)?;
        }
        self.check_encoding(reader);
        let doubt = self.doubt_plane(reader);
        let projection = self.put_in_plane(reader)?;
        let Self { sites, fields, ids, crs, notes, .. } = self;
        let mut layer = Layer {
            sites,
            ids: reader.id.as_ref().map(|_| ids),
            id_type,
            fields,
            missing_fields: Vec::new(),
            features: None,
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
                .map(|&site| layer.id(site).escape_debug().to_string())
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

/// Makes each segment a site. A feature without any stays as one empty site.
fn split(layer: &mut Layer) {
    let (mut sites, mut ids, mut features) = (Vec::new(), Vec::new(), Vec::new());
    for (position, feature) in layer.sites.iter().enumerate() {
        let parts = feature.segments().iter().map(|&segment| Site::from(segment));
        for (index, part) in parts.chain(feature.is_empty().then(Site::default)).enumerate() {
            sites.push(part);
            features.push(position);
            ids.push(format!("{}:{index}", layer.id(position)));
        }
    }
    (layer.sites, layer.ids, layer.features) = (sites, Some(ids), Some(features));
    layer.id_type = FieldType::Text;
}
