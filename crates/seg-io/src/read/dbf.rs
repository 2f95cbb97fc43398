//! The columns that are wanted from a Shapefile's attribute table.
//!
//! Values are read from the text that they are stored as. A general reader would round long numbers, fail on
//! a bad value in another column, and pass over deleted rows, which must stay in step with the shapes.

use super::code_page::CodePage;
use super::{Fault, Reader, require_name};
use crate::{Field, FieldType, Value};

pub(super) struct Table {
    /// For each row, whether it is marked as deleted.
    pub(super) is_deleted: Vec<bool>,
    /// The fields that are wanted, without the deleted rows.
    pub(super) fields: Vec<Field>,
    pub(super) encoding_is_guessed: bool,
}

/// The 32 bytes of the header that describe one column.
#[derive(Clone, Copy)]
struct Descriptor<'a>(&'a [u8]);

impl<'a> Descriptor<'a> {
    fn name(self) -> &'a [u8] {
        &self.0[..11]
    }

    fn type_code(self) -> u8 {
        self.0[11]
    }

    fn width(self) -> usize {
        self.0[16].into()
    }

    /// The type that the column is read as. A column of ids keeps its dates and truth values as they are written.
    fn field_type(self, is_id: bool) -> Option<FieldType> {
        let decimal_places = self.0[17];
        Some(match self.type_code() {
            b'N' | b'F' if decimal_places == 0 => FieldType::Integer,
            b'N' | b'F' | b'O' => FieldType::Real,
            b'I' => FieldType::Integer,
            b'L' if !is_id => FieldType::Boolean,
            b'D' if !is_id => FieldType::Date,
            b'C' | b'V' | b'L' | b'D' => FieldType::Text,
            _ => return None,
        })
    }
}

/// Reads the content of a `.dbf` file. `label` names the encoding, if that is known.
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
    let mut fields = Vec::new();
    let mut encoding_is_guessed = false;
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
    let columns = Vec::from_iter(columns.take_while(|bytes| bytes[0] != b'\r').map(Descriptor));
    let names: Vec<String> = columns.iter().map(|column| decode(column.name())).collect();
    for (position, wanted) in reader.wanted().enumerate() {
        let chosen = require_name(&names, wanted, "field")?;
        // A row starts with the byte that marks it as deleted or not.
        let offset = 1 + columns[..chosen].iter().map(|column| column.width()).sum::<usize>();
        let (name, column) = (&names[chosen], columns[chosen]);
        let code = column.type_code();
        let is_id = position == 0 && reader.id.is_some();
        let Some(field_type) = column.field_type(is_id) else {
            let code = code.escape_ascii();
            return Err(Fault::new(format!(
                "the field {name:?} of its .dbf file is of the type {code}, which is not read"
            )));
        };
        let cell = |row: &[u8]| {
            let bytes = row.get(offset..offset + column.width())?;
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

/// The value of a cell. Text that does not suit the column's type stays text.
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
