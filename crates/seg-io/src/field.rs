//! Attributes: named columns of values of one type.

use std::borrow::Cow;
use std::fmt;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime};

/// The type of a [`Field`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldType {
    /// [`Value::Boolean`].
    Boolean,
    /// [`Value::Integer`].
    Integer,
    /// [`Value::Real`].
    Real,
    /// [`Value::Text`].
    #[default]
    Text,
    /// Text such as `2024-02-29`.
    Date,
    /// Text such as `2024-02-29T13:00:00.5`. Either all values end in `Z` or an offset, or none does.
    DateTime,
    /// Text that is JSON.
    Json,
    /// [`Value::Binary`].
    Binary,
}

/// One value of a [`Field`]. It is displayed as an id is: the number 1.0 as `1`, and bytes in hexadecimal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value, which a field of any type may have.
    Null,
    /// True or false.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// Text.
    Text(Cow<'a, str>),
    /// Bytes.
    Binary(Cow<'a, [u8]>),
}

/// A named column of values of one type.
///
/// ```
/// use seg_io::{Field, FieldType, Value};
///
/// let height = Field::new("height", FieldType::Integer, [Value::Integer(9), Value::Real(7.5)]);
/// assert_eq!((height.field_type(), height.value(0)), (FieldType::Real, Value::Real(9.0)));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    name: String,
    field_type: FieldType,
    values: Vec<Value<'static>>,
}

impl Field {
    /// Makes a field of the given type, if that type can hold every value. Otherwise the field has real numbers, if
    /// they can hold every value, or else text. So no value is lost.
    pub fn new(
        name: impl Into<String>,
        field_type: FieldType,
        values: impl IntoIterator<Item = Value<'static>>,
    ) -> Self {
        Self::of_first_type(name.into(), &[field_type], values.into_iter().collect())
    }

    /// Makes a field of the narrowest type that holds its values, for a format that declares no types.
    pub(crate) fn untyped(name: String, values: Vec<Value<'static>>) -> Self {
        use FieldType::{Binary, Boolean, Date, DateTime, Integer};
        let is_blank = values.iter().all(|value| *value == Value::Null);
        let types = [Integer, Boolean, Date, DateTime, Binary];
        Self::of_first_type(name, if is_blank { &[FieldType::Text] } else { &types }, values)
    }

    /// Makes one field of the values of several in turn. A piece that has only nulls has no say in the type.
    #[cfg(feature = "geoparquet")]
    pub(crate) fn joined(name: String, pieces: Vec<Self>) -> Self {
        let has_value = |piece: &&Self| piece.values.iter().any(|value| *value != Value::Null);
        let typed = pieces.iter().find(has_value).or(pieces.first());
        let field_type = typed.map(Self::field_type).unwrap_or_default();
        Self::new(name, field_type, pieces.into_iter().flat_map(|piece| piece.values))
    }

    /// Makes a field of the first of `types` that holds all values, falling back on real numbers and then on text.
    fn of_first_type(name: String, types: &[FieldType], mut values: Vec<Value<'static>>) -> Self {
        let mut types = types.iter().copied().chain([FieldType::Real]);
        let field_type = types.find(|candidate| candidate.holds_all(&values)).unwrap_or_default();
        for value in &mut values {
            match (field_type, &*value) {
                (FieldType::Real, &Value::Integer(whole)) => *value = Value::Real(whole as f64),
                (FieldType::Text, Value::Null | Value::Text(_)) => {}
                (FieldType::Text, other) => *value = Value::Text(other.to_string().into()),
                _ => {}
            }
        }
        Self { name, field_type, values }
    }

    /// The field's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of the field's values.
    pub fn field_type(&self) -> FieldType {
        self.field_type
    }

    /// The value at a position, or null if the position is beyond the last.
    pub fn value(&self, position: usize) -> Value<'_> {
        match self.values.get(position) {
            None => Value::Null,
            Some(Value::Text(text)) => Value::Text(Cow::Borrowed(text)),
            Some(Value::Binary(bytes)) => Value::Binary(Cow::Borrowed(bytes)),
            Some(value) => value.clone(),
        }
    }

    /// The field of the values at some positions, with the same name and type.
    pub fn select(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        let value = |position: usize| self.values.get(position).cloned().unwrap_or(Value::Null);
        let values = positions.into_iter().map(value).collect();
        Self { name: self.name.clone(), field_type: self.field_type, values }
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether the field has no values.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    #[track_caller]
    pub(crate) fn assert_len(&self, rows: usize) {
        assert_eq!(self.len(), rows, "the column {} needs one value a row", self.name);
    }

    /// The values that are text.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.values.iter().filter_map(Value::as_text)
    }

    /// Every value as it is displayed.
    pub(crate) fn into_ids(self) -> Vec<String> {
        let id = |value: Value<'_>| match value {
            Value::Text(text) => text.into_owned(),
            Value::Real(real) if real.is_nan() => String::new(),
            other => other.to_string(),
        };
        self.values.into_iter().map(id).collect()
    }
}

impl FieldType {
    fn holds_all(self, values: &[Value<'_>]) -> bool {
        let mut first_has_zone = None;
        values.iter().all(|value| match (self, value) {
            (_, Value::Null)
            | (Self::Text, _)
            | (Self::Boolean, Value::Boolean(_))
            | (Self::Integer, Value::Integer(_))
            | (Self::Real, Value::Real(_))
            | (Self::Binary, Value::Binary(_)) => true,
            (Self::Real, &Value::Integer(whole)) => whole as f64 as i128 == i128::from(whole),
            (Self::Date, Value::Text(text)) => date(text).is_some(),
            (Self::DateTime, Value::Text(text)) => instant(text).is_some_and(|instant| {
                *first_has_zone.get_or_insert(instant.has_zone) == instant.has_zone
            }),
            (Self::Json, Value::Text(text)) => {
                serde_json::from_str::<&serde_json::value::RawValue>(text).is_ok()
            }
            _ => false,
        })
    }
}

impl Value<'_> {
    /// Parses a number in decimal digits. A whole number keeps every digit, as text if it is too long for an integer.
    pub(crate) fn number(text: &str) -> Option<Value<'static>> {
        if let Ok(whole) = text.parse() {
            return Some(Value::Integer(whole));
        }
        let real = text.parse().ok()?;
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = whole.trim_start_matches(['-', '+']);
        let is_long = digits.len() > f64::DIGITS as usize
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && fraction.bytes().all(|byte| byte == b'0');
        if !is_long {
            return Some(Value::Real(real));
        }
        Some(whole.parse().map_or_else(|_| Value::text(whole), Value::Integer))
    }

    pub(crate) fn text(text: impl Into<String>) -> Value<'static> {
        Value::Text(text.into().into())
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Integer(whole) => whole.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::Binary(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}")),
        }
    }
}

/// Parses a date of exactly the form `2024-02-29`.
pub(crate) fn date(text: &str) -> Option<NaiveDate> {
    let is_padded = text.len() == 10 && text.as_bytes()[4] == b'-' && text.as_bytes()[7] == b'-';
    text.parse().ok().filter(|_| is_padded)
}

/// A date with a time of day.
pub(crate) struct Instant {
    /// The time in UTC if the text named a zone, and otherwise as it was written.
    #[cfg_attr(not(any(feature = "geopackage", feature = "geoparquet")), allow(dead_code))]
    pub(crate) time: NaiveDateTime,
    pub(crate) has_zone: bool,
}

/// Parses a date with a time of day, with or without a zone.
pub(crate) fn instant(text: &str) -> Option<Instant> {
    date(text.get(..10)?)?;
    if let Ok(zoned) = text.parse::<DateTime<FixedOffset>>() {
        return Some(Instant { time: zoned.naive_utc(), has_zone: true });
    }
    Some(Instant { time: text.replacen(' ', "T", 1).parse().ok()?, has_zone: false })
}
