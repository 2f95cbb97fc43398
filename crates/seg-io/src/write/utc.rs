//! Dates with times, which a GeoPackage has in UTC and to the millisecond.

use chrono::{Datelike, Timelike};

use crate::field::instant;
use crate::{Field, FieldType, Note, Value};

const NANOSECONDS_A_MILLISECOND: u32 = 1_000_000;

/// A time as `2024-02-29T13:00:00.500Z`, if that form can hold it. One without a zone keeps its hour.
pub(super) fn standard_form(value: &Value<'_>) -> Option<String> {
    let time = instant(value.as_text()?)?.time;
    let milliseconds = time.nanosecond() / NANOSECONDS_A_MILLISECOND;
    // A leap second shows as more than 999 milliseconds.
    if !time.nanosecond().is_multiple_of(NANOSECONDS_A_MILLISECOND)
        || milliseconds > 999
        || !(0..=9999).contains(&time.year())
    {
        return None;
    }
    let (hour, minute, second) = (time.hour(), time.minute(), time.second());
    Some(format!("{}T{hour:02}:{minute:02}:{second:02}.{milliseconds:03}Z", time.date()))
}

/// Whether a column of the type DATETIME can hold a value.
pub(super) fn fits(value: &Value<'_>) -> bool {
    *value == Value::Null || standard_form(value).is_some()
}

/// A warning if a field's times are to be written as text, or have no zone and are to be marked as UTC.
pub(super) fn warning(field: &Field) -> Option<Note> {
    if field.field_type() != FieldType::DateTime {
        return None;
    }
    let name = field.name();
    let text = if let Some(time) = field.texts().find(|&time| !fits(&Value::Text(time.into()))) {
        format!(
            "a GeoPackage has no type for a time such as {time}, so {name:?} is written as text"
        )
    } else if !instant(field.texts().next()?)?.has_zone {
        format!(
            "the times in {name:?} have no zone, and a GeoPackage marks all times as UTC; their hours stay as they are"
        )
    } else {
        return None;
    };
    Some(Note::warning(text))
}
