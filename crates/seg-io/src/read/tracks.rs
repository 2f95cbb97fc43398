//! From rows that each have an id, a time and a point, to a feature for each track.

use rustc_hash::FxHashMap;
use seg_predicates::{MAX_COORDINATE, Site};

use super::features::Features;
use super::{Fault, Reader};
use crate::clock::{Date, DateParser, DayAndMonth};
use crate::timetable::{RowWord, Timetable, Timing};
use crate::wording::Choice;
use crate::{Clock, Field, Note, Value};

impl Features {
    /// Makes one feature of the rows of each id, or of each id in each scene. It has the fields of its earliest row. With
    /// the tracks come their scenes.
    pub(super) fn into_tracks(
        mut self,
        reader: &Reader,
        ids: Field,
        times: Field,
        scenes: Option<Field>,
    ) -> Result<(Self, Option<Field>), Fault> {
        let (clock, times) = self.read_times(reader, times)?;
        let mut rows_of_tracks = self.rows_of_tracks(&ids, scenes.as_ref())?;
        self.check_points()?;

        let row_word = RowWord(match (self.lines.is_empty(), self.are_rows) {
            (false, _) => "line",
            (true, true) => "row",
            (true, false) => "feature",
        });
        let (mut sites, mut timetables) = (Vec::new(), Vec::new());
        for mut rows in rows_of_tracks.drain(..) {
            let any_row = rows[0];
            rows.retain(|&row| !self.sites[row].is_empty());
            rows.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
            sites.push(
                rows.iter().map(|&row| std::mem::take(&mut self.sites[row])).collect::<Site>(),
            );
            timetables.push(Timetable {
                times: rows.iter().map(|&row| times[row]).collect(),
                first_row: rows.first().copied().unwrap_or(any_row),
                rows: rows
                    .into_iter()
                    .map(|row| self.lines.get(row).copied().unwrap_or(row))
                    .collect(),
            });
        }

        let of_tracks =
            |field: &Field| field.select(timetables.iter().map(|track| track.first_row));
        let scenes = scenes.as_ref().map(of_tracks);
        let tracks = Self {
            sites,
            fields: self.fields.iter().map(of_tracks).collect(),
            ids: of_tracks(&ids).into_ids(),
            id_type: ids.field_type(),
            lines: Vec::new(),
            timing: Some(Timing { clock, row_word }),
            timetables,
            ..self
        };
        Ok((tracks, scenes))
    }

    /// The rows of each track, with the tracks in the order of their first rows.
    fn rows_of_tracks(
        &self,
        ids: &Field,
        scenes: Option<&Field>,
    ) -> Result<Vec<Vec<usize>>, Fault> {
        let mut rows_of_tracks: Vec<Vec<usize>> = Vec::new();
        let mut tracks_by_name = FxHashMap::default();
        let values = |row: usize| (ids.value(row), scenes.map(|scenes| scenes.value(row)));
        let mut track = 0;
        for row in 0..self.sites.len() {
            // The rows of a track often follow each other.
            if row == 0 || values(row) != values(row - 1) {
                let id = self.name_in(ids, row, "id")?;
                let scene = scenes.map(|scenes| self.name_in(scenes, row, "scene")).transpose()?;
                track = *tracks_by_name.entry((id, scene)).or_insert(rows_of_tracks.len());
                if track == rows_of_tracks.len() {
                    rows_of_tracks.push(Vec::new());
                }
            }
            rows_of_tracks[track].push(row);
        }
        Ok(rows_of_tracks)
    }

    /// Refuses a row that is no point, and warns of those that have no geometry.
    fn check_points(&mut self) -> Result<(), Fault> {
        let mut empty_rows = Vec::new();
        for (row, site) in self.sites.iter().enumerate() {
            match site.segments() {
                [] => empty_rows.push(row),
                [only] if only.is_point() => {}
                _ => return Err(self.fault(row, "a fix of a track must be one point".to_owned())),
            }
        }
        if let Some(&first) = empty_rows.first() {
            self.notes.push(Note::warning(format!(
                "rows without a point are no fixes, and their tracks go straight past them: {} in all, from {} on",
                empty_rows.len(),
                self.name_row(first)
            )));
        }
        Ok(())
    }

    fn name_row(&self, row: usize) -> String {
        self.fault(row, String::new()).place.unwrap_or_default()
    }

    /// The time of each row. The first row tells whether they are numbers or dates.
    fn read_times(&mut self, reader: &Reader, field: Field) -> Result<(Clock, Vec<f64>), Fault> {
        for row in 0..field.len() {
            let is_missing = match field.value(row) {
                Value::Null => true,
                Value::Real(real) => real.is_nan(),
                Value::Text(text) => text.trim().is_empty(),
                _ => false,
            };
            if is_missing {
                return Err(self
                    .fault(row, format!("its time, in the field {:?}, is missing", field.name())));
            }
        }
        let are_numbers =
            field.is_empty() || reader.time_format.is_none() && number(&field.value(0)).is_some();
        let (mut times, mut first_rounded) = (Vec::with_capacity(field.len()), None);
        let mut add = |(time, is_exact): (f64, bool)| {
            if !is_exact {
                first_rounded.get_or_insert(times.len());
            }
            times.push(time + 0.0);
        };
        let mut clock = Clock::Numbers;
        if are_numbers {
            for row in 0..field.len() {
                let value = field.value(row);
                add(number(&value).filter(|(time, _)| time.abs() <= MAX_COORDINATE).ok_or_else(
                    || {
                        let text = value.to_string();
                        self.fault(
                            row,
                            format!("the time {text:?} is no number within ±{MAX_COORDINATE:e}"),
                        )
                    },
                )?);
            }
        } else {
            let dates = self.read_dates(reader, &field)?;
            if let Some(row) = dates.iter().position(|date| date.has_zone != dates[0].has_zone) {
                let (text, first) = (field.value(row).to_string(), self.name_row(0));
                let cause = if dates[0].has_zone {
                    format!("the time {text:?} has no zone, though that of {first} has one")
                } else {
                    format!("the time {text:?} has a zone, though that of {first} has none")
                };
                return Err(self.fault(row, cause));
            }
            clock = Clock::of_dates(&dates);
            dates.into_iter().filter_map(|date| clock.time_of(date)).for_each(add);
        }
        if let Some(row) = first_rounded {
            self.notes.push(Note::warning(format!(
                "times are kept to about 16 digits, which rounds that of {} and maybe others",
                self.name_row(row)
            )));
        }
        Ok((clock, times))
    }

    fn read_dates(&self, reader: &Reader, field: &Field) -> Result<Vec<Date>, Fault> {
        let option = reader.name(Choice::TimeFormat);
        // The error is the first row that cannot be read.
        let read_all = |parser: &DateParser<'_>| -> Result<Vec<Date>, usize> {
            let read = |row: usize| match field.value(row) {
                Value::Text(text) => parser.parse(&text).ok_or(row),
                other => parser.parse(&other.to_string()).ok_or(row),
            };
            (0..field.len()).map(read).collect()
        };
        let fault = |row: usize, rest: String| {
            self.fault(row, format!("the time {:?} {rest}", field.value(row).to_string()))
        };
        if let Some(format) = &reader.time_format {
            let parser = DateParser::stated(format).ok_or_else(|| {
                Fault::new(format!("{option}: {format:?} is no format of strftime"))
            })?;
            return read_all(&parser)
                .map_err(|row| fault(row, format!("is no date of the format {format:?}")));
        }
        let orders = [DayAndMonth::DayFirst, DayAndMonth::MonthFirst];
        match orders.map(|order| read_all(&DateParser::usual(order))) {
            [Ok(day_first), Ok(month_first)] => {
                match (0..field.len()).find(|&row| day_first[row] != month_first[row]) {
                    Some(row) => Err(fault(
                        row,
                        format!(
                            "may have its day or its month first; say which with {option}, such as \"%d/%m/%Y %H:%M\""
                        ),
                    )),
                    None => Ok(day_first),
                }
            }
            [Ok(dates), Err(_)] | [Err(_), Ok(dates)] => Ok(dates),
            // The order that gets further is the likelier one.
            [Err(first), Err(second)] => Err(fault(
                first.max(second),
                format!(
                    "is no number, and no date of a usual form or like those before it; {option} can name another form"
                ),
            )),
        }
    }
}

/// The number that a value is, and whether an `f64` holds it exactly if it is whole.
fn number(value: &Value<'_>) -> Option<(f64, bool)> {
    match value {
        &Value::Integer(whole) => Some((whole as f64, whole as f64 as i128 == i128::from(whole))),
        &Value::Real(real) => Some((real, true)),
        Value::Text(text) => match Value::number(text.trim())? {
            Value::Text(digits) => Some((digits.parse().ok()?, false)),
            parsed => number(&parsed),
        },
        _ => None,
    }
}
