//! The columns that are wanted from a Shapefile's attribute table.
//!
//! They are read from the text that they are stored as. A general reader would round long numbers, fail on
//! a bad value in another column, and pass over deleted rows, which must stay in step with the shapes.

use super::code_page::CodePage;
use super::{Fault, Reader, require_name};
use crate::{Field, FieldType, Value};

pub(super) struct Table {
    /// For each row.
    pub(super) is_deleted: Vec<bool>,
    /// Those that are wanted, without the deleted rows.
    pub(super) fields: Vec<Field>,
    pub(super) encoding_is_guessed: bool,
}

/// `label` names the encoding.
pub(super) fn read(reader: &Reader, file: &[u8], label: Option<&str>) -> Result<Table, Fault> {
    let corrupt = || Fault::new("its .dbf file is cut short or corrupt");
    let header = file.first_chunk::<32>().ok_or_else(corrupt)?;
    let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
    let [start, width] =
        [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
    let body = file
        .get(start..)
        .and_then(|body| body.get(..count.checked_mul(width)?))
        .filter(|_| width > 0)
        .ok_or_else(corrupt)?;
    let rows = || body.chunks_exact(width);
    let is_deleted = rows().map(|row| row[0] == b'*').collect();
    let (mut fields, mut encoding_is_guessed) = (Vec::new(), false);
    if reader.wanted().next().is_none() {
        return Ok(Table { is_deleted, fields, encoding_is_guessed });
    }

    let stated = label.map(|label| CodePage::named(reader, label)).transpose()?;
    let page = stated.or_else(|| CodePage::of_language(header[29])).unwrap_or(CodePage::UTF_8);
    let mut decode = |bytes: &[u8]| {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        let text = page.decode(bytes).unwrap_or_else(|| {
            encoding_is_guessed = true;
            CodePage::guess(bytes)
        });
        text.trim().to_owned()
    };
    let columns = file.get(32..start).ok_or_else(corrupt)?.chunks_exact(32);
    let columns: Vec<&[u8]> = columns.take_while(|own| own[0] != b'\r').collect();
    let names: Vec<String> = columns.iter().map(|own| decode(&own[..11])).collect();
    for (position, wanted) in reader.wanted().enumerate() {
        let chosen = require_name(&names, wanted, "field")?;
        let offset = 1 + columns[..chosen].iter().map(|own| usize::from(own[16])).sum::<usize>();
        let (name, column) = (&names[chosen], columns[chosen]);
        let (code, is_id) = (column[11], position == 0 && reader.id.is_some());
        let field_type = match code {
            b'N' | b'F' if column[17] == 0 => FieldType::Integer,
            b'N' | b'F' | b'O' => FieldType::Real,
            b'I' => FieldType::Integer,
            b'L' if !is_id => FieldType::Boolean,
            b'D' if !is_id => FieldType::Date,
            b'C' | b'V' | b'L' | b'D' => FieldType::Text,
            _ => {
                let code = code.escape_ascii();
                return Err(Fault::new(format!(
                    "the field {name:?} of its .dbf file is of the type {code}, which is not read"
                )));
            }
        };
        let cell = |row: &[u8]| {
            let bytes = row.get(offset..offset + usize::from(column[16]))?;
            Some(match code {
                b'I' => Value::Integer(i32::from_le_bytes(bytes.try_into().ok()?).into()),
                b'O' => Value::Real(f64::from_le_bytes(bytes.try_into().ok()?)),
                _ => value(field_type, decode(bytes)),
            })
        };
        let values: Option<Vec<_>> = rows().filter(|row| row[0] != b'*').map(cell).collect();
        fields.push(Field::new(name, field_type, values.ok_or_else(corrupt)?));
    }
    Ok(Table { is_deleted, fields, encoding_is_guessed })
}

/// What does not suit its column stays text.
fn value(field_type: FieldType, text: String) -> Value<'static> {
    match (field_type, text.as_str()) {
        (_, "") | (FieldType::Boolean, "?") | (FieldType::Date, "00000000" | "0") => Value::Null,
        (FieldType::Boolean, "T" | "t" | "Y" | "y") => Value::Boolean(true),
        (FieldType::Boolean, "F" | "f" | "N" | "n") => Value::Boolean(false),
        (FieldType::Date, _) if text.len() == 8 && text.is_ascii() => {
            Value::text([&text[..4], &text[4..6], &text[6..]].join("-"))
        }
        // A missing number is a row of stars.
        (FieldType::Integer | FieldType::Real, _) if text.starts_with('*') => Value::Null,
        (FieldType::Integer | FieldType::Real, _) => {
            Value::number(&text).unwrap_or_else(|| Value::text(text))
        }
        _ => Value::text(text),
    }
}
