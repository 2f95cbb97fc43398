//! The features of an input, which every format is read into.

use seg_predicates::{Point, Site};

use super::Fault;
use crate::crs::Crs;
use crate::layer::Origin;
use crate::timetable::{Timetable, Timing};
use crate::{Field, FieldType, Note, Value};

#[derive(Clone, Debug, Default)]
pub(super) struct Features {
    pub(super) sites: Vec<Site>,
    /// The fields that the reader wants, in the reader's order.
    pub(super) fields: Vec<Field>,
    /// Each feature's id as text, if ids were asked for. A missing id is empty.
    pub(super) ids: Vec<String>,
    pub(super) id_type: FieldType,
    /// If the features are one scene of an input, where each is in the whole.
    pub(super) origins: Option<Vec<Origin>>,
    /// In a format of lines, the line where each feature starts.
    pub(super) lines: Vec<usize>,
    /// Whether the features are the rows of a table in memory.
    pub(super) are_rows: bool,
    pub(super) crs: Option<Crs>,
    /// Whether the format has a place for a CRS, so that the lack of one is worth a note.
    pub(super) could_name_crs: bool,
    /// If the features are tracks, what their times count, and the times of each.
    pub(super) timing: Option<Timing>,
    pub(super) timetables: Vec<Timetable>,
    pub(super) notes: Vec<Note>,
    pub(super) encoding_is_guessed: bool,
}

impl Features {
    pub(super) fn vertices(&self) -> impl Iterator<Item = Point> {
        self.sites.iter().flat_map(Site::segments).flat_map(|segment| segment.ends())
    }

    /// A fault in the feature at a position, which is named by its line, its row or its number in the input.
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

    /// The text of a feature's id or scene, which must not be missing. `role` says which it is.
    pub(super) fn name_in(
        &self,
        field: &Field,
        position: usize,
        role: &str,
    ) -> Result<String, Fault> {
        let value = field.value(position);
        let name = value.to_string();
        if name.trim().is_empty() || matches!(value, Value::Real(real) if real.is_nan()) {
            let cause = format!("its {role}, in the field {:?}, is missing", field.name());
            return Err(self.fault(position, cause));
        }
        Ok(name)
    }

    /// Takes some of the features out, as one scene.
    pub(super) fn take(&mut self, rows: &[usize], origins: Vec<Origin>) -> Self {
        fn take_from<T: Default>(all: &mut [T], rows: &[usize]) -> Vec<T> {
            // Ids, lines and timetables are there for all features or for none.
            let rows = if all.is_empty() { &[] } else { rows };
            rows.iter().map(|&row| std::mem::take(&mut all[row])).collect()
        }
        Self {
            sites: take_from(&mut self.sites, rows),
            fields: self.fields.iter().map(|field| field.select(rows.iter().copied())).collect(),
            ids: take_from(&mut self.ids, rows),
            origins: Some(origins),
            lines: take_from(&mut self.lines, rows),
            timetables: take_from(&mut self.timetables, rows),
            crs: self.crs.clone(),
            could_name_crs: false,
            notes: Vec::new(),
            ..*self
        }
    }
}
