//! What every format is read into, and what is then done to it.

use rustc_hash::FxHashMap;
use seg_predicates::Site;

use super::{Fault, Reader};
use crate::crs::Crs;
use crate::projection::Projection;
use crate::{Layer, Note};

/// How many features without geometry a warning names.
const NAMED: usize = 5;

#[derive(Default)]
pub(super) struct Features {
    pub(super) sites: Vec<Site>,
    /// If ids were asked for, each feature's. A missing one is empty.
    pub(super) ids: Vec<String>,
    /// In a format of lines, the one where each feature starts.
    pub(super) lines: Vec<usize>,
    /// Whether they are the rows of a table in memory.
    pub(super) are_rows: bool,
    pub(super) crs: Option<Crs>,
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
                Fault { place: Some(format!("row {position}{id}")), cause }
            }
            None => Fault::in_feature(position, cause),
        }
    }

    pub(super) fn into_layer(mut self, reader: &Reader, name: &str) -> Result<Layer, Fault> {
        if let Some(field) = &reader.id {
            self.check_ids(field)?;
        }
        let projection = self.project(reader)?;
        let Self { sites, ids, crs, notes, .. } = self;
        let mut layer = Layer {
            sites,
            ids: reader.id.as_ref().map(|_| ids),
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
        if reader.is_split {
            split(&mut layer);
        }
        Ok(layer)
    }

    fn check_ids(&mut self, field: &str) -> Result<(), Fault> {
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
        if let Some(id) = self.ids.iter().find(|id| self.encoding_is_guessed && !id.is_ascii()) {
            let text = format!(
                "the text is not UTF-8, and was read as Windows-1252; if the id {id:?} looks wrong, use --encoding"
            );
            self.notes.push(Note::warning(text));
        }
        Ok(())
    }

    fn project(&mut self, reader: &Reader) -> Result<Option<Projection>, Fault> {
        let stated = self.crs.as_ref().map_or(Some(false), |crs| crs.is_geographic);
        match reader.is_geographic.or(stated) {
            None => self.notes.push(Note::warning(
                "its CRS is not known, and is taken for planar; if it is in degrees, use --lonlat"
                    .to_owned(),
            )),
            Some(true) if self.sites.iter().any(|site| !site.is_empty()) => {
                if stated != Some(true) {
                    self.crs = Some(Crs::from_epsg(Crs::WGS_84));
                } else if self.crs.as_ref().is_some_and(Crs::is_in_grads) {
                    return Err(Fault::new(
                        "its angles are in grads; project it first, or use --planar",
                    ));
                }
                let projection = Projection::apply(&mut self.sites, &mut self.notes);
                return projection
                    .map(Some)
                    .map_err(|(position, cause)| self.fault(position, cause));
            }
            Some(_) => {}
        }
        Ok(None)
    }
}

/// Makes each segment a site. A feature without any stays as one empty site.
fn split(layer: &mut Layer) {
    let (mut sites, mut ids) = (Vec::new(), Vec::new());
    for (position, feature) in layer.sites.iter().enumerate() {
        let parts = feature.segments().iter().map(|&segment| Site::from(segment));
        for (index, part) in parts.chain(feature.is_empty().then(Site::default)).enumerate() {
            sites.push(part);
            ids.push(format!("{}:{index}", layer.id(position)));
        }
    }
    (layer.sites, layer.ids) = (sites, Some(ids));
}
