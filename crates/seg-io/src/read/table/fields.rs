//! The types of a table's columns, which only their cells can tell.

use super::row::is_missing;
use crate::read::DecimalMark;
use crate::{Field, FieldType, Value};

/// A field of numbers or of truth values, if every cell that is not missing is such, and otherwise of the cells as they
/// are.
pub(super) fn field(name: String, cells: &[&str], mark: DecimalMark) -> Field {
    let typed = |&cell: &&str| match cell.to_ascii_lowercase().as_str() {
        _ if is_missing(cell) => Some(Value::Null),
        word @ ("true" | "false") => Some(Value::Boolean(word == "true")),
        _ => number(cell, mark),
    };
    let values = cells.iter().map(typed).collect::<Option<Vec<_>>>();
    let values = values.filter(|values| values.iter().any(|value| *value != Value::Null));
    let field = values.map(|values| Field::untyped(name.clone(), values));
    field
        .filter(|field| field.field_type() != FieldType::Text)
        .unwrap_or_else(|| Field::untyped(name, texts(cells)))
}

/// A field of ids. They are numbers only if each is written just as a program writes a number. So `007` and `1.10` are
/// text, and `1.0` is the number that other formats hold.
pub(super) fn ids(name: String, cells: &[&str]) -> Field {
    let all = |convert: fn(&str) -> Option<Value<'static>>| {
        cells.iter().map(|cell| convert(cell)).collect::<Option<Vec<_>>>()
    };
    let whole = |cell: &str| {
        cell.parse().ok().map(Value::Integer).filter(|whole| whole.to_string() == cell)
    };
    let real = |cell: &str| {
        let real =
            cell.parse().ok().filter(|real: &f64| real.is_finite() && format!("{real:?}") == cell);
        real.filter(|_| !cell.contains('e')).map(Value::Real)
    };
    match all(whole).or_else(|| all(real)) {
        Some(values) => Field::new(name, FieldType::Integer, values),
        None => Field::new(name, FieldType::Text, texts(cells)),
    }
}

fn texts(cells: &[&str]) -> Vec<Value<'static>> {
    cells
        .iter()
        .map(|&cell| if cell.is_empty() { Value::Null } else { Value::text(cell) })
        .collect()
}

/// The number in a cell. A code such as `007` or `+358` is no number.
fn number(cell: &str, mark: DecimalMark) -> Option<Value<'static>> {
    let is_plain = match cell.strip_prefix('-').unwrap_or(cell).as_bytes() {
        [b'0', b'0'..=b'9', ..] => false,
        [b'0'..=b'9' | b'.', ..] => true,
        _ => false,
    };
    match mark {
        _ if !is_plain => None,
        DecimalMark::Point => Value::number(cell),
        DecimalMark::Comma => Value::number(&cell.replace('.', "?").replace(',', ".")),
    }
    .filter(|number| !matches!(number, Value::Real(real) if real.is_infinite()))
}
