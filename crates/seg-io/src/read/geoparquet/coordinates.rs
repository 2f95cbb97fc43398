//! Geometry in plain columns of coordinates, as a table has it.

use seg_predicates::{Point, Site};

use super::column::Columns;
use super::field;
use crate::read::Fault;
use crate::{Field, Value};

/// The sites of columns that are an x and a y for each of one or two points.
pub(super) fn read(columns: &mut Columns<'_>, names: &[&str]) -> Result<Vec<Site>, Fault> {
    let fields: Vec<Field> =
        names.iter().map(|name| field::read(columns, name)).collect::<Result<_, _>>()?;
    let rows = fields[0].len();
    if fields.iter().any(|field| field.len() != rows) {
        return Err(Fault::new("its columns differ in length"));
    }
    (0..rows).map(|row| site(&fields, row).map_err(|cause| Fault::in_feature(row, cause))).collect()
}

fn site(fields: &[Field], row: usize) -> Result<Site, String> {
    let numbers: Vec<Option<f64>> =
        fields.iter().map(|field| number(field, row)).collect::<Result<_, _>>()?;
    if numbers.iter().all(Option::is_none) {
        return Ok(Site::default());
    }
    let coordinate = |position: usize| {
        numbers[position].ok_or_else(|| format!("its {:?} is missing", fields[position].name()))
    };
    let mut points = Vec::new();
    for x in (0..numbers.len()).step_by(2) {
        let point = Point::new(coordinate(x)?, coordinate(x + 1)?);
        points.push(point.map_err(|cause| cause.to_string())?);
    }
    Ok(Site::polyline(points))
}

/// A row's number, unless it is missing. NaN is how pandas says that.
fn number(field: &Field, row: usize) -> Result<Option<f64>, String> {
    let number = match field.value(row) {
        Value::Null => return Ok(None),
        Value::Text(text) if text.trim().is_empty() => return Ok(None),
        Value::Integer(whole) => whole as f64,
        Value::Real(real) => real,
        other => {
            let found = other.to_string();
            let fault = |_| format!("expected a number in {:?}, found {found:?}", field.name());
            other.as_text().unwrap_or_default().trim().parse().map_err(fault)?
        }
    };
    Ok(Some(number).filter(|number| !number.is_nan()))
}
