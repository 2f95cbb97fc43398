//! The one column of a Shapefile's attribute table that holds ids.
//!
//! It is read as the text that it is stored as. A general reader would round long numbers, fail on a
//! bad value in another column, and pass over deleted rows, which must stay in step with the shapes.

use encoding_rs::{UTF_8, WINDOWS_1252};

use super::text::{encoding, named_encoding};
use super::{Fault, require_name};

/// The code pages that a header's language byte stands for. 0x57, "ANSI", says nothing.
const CODE_PAGES: [(u8, &str); 14] = [
    (0x03, "1252"),
    (0x13, "932"),
    (0x26, "866"),
    (0x4d, "936"),
    (0x4e, "949"),
    (0x4f, "950"),
    (0x65, "866"),
    (0x7c, "874"),
    (0x7d, "1255"),
    (0x7e, "1256"),
    (0xc8, "1250"),
    (0xc9, "1251"),
    (0xca, "1254"),
    (0xcb, "1253"),
];

pub(super) struct Table {
    /// For each row.
    pub(super) is_deleted: Vec<bool>,
    /// For each row that is not deleted, if a field was named.
    pub(super) ids: Vec<String>,
    pub(super) encoding_is_guessed: bool,
}

pub(super) fn read(file: &[u8], field: Option<&str>, label: Option<&str>) -> Result<Table, Fault> {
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
    let mut table = Table {
        is_deleted: rows().map(|row| row[0] == b'*').collect(),
        ids: Vec::new(),
        encoding_is_guessed: false,
    };
    let Some(field) = field else { return Ok(table) };

    let by_header = || encoding(CODE_PAGES.iter().find(|page| page.0 == header[29])?.1);
    let stated = label.map(named_encoding).transpose()?.or_else(by_header);
    let mut decode = |bytes: &[u8]| {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        let (text, is_broken) = stated.unwrap_or(UTF_8).decode_without_bom_handling(bytes);
        table.encoding_is_guessed |= is_broken;
        if is_broken { WINDOWS_1252.decode_without_bom_handling(bytes).0 } else { text }
            .trim()
            .to_owned()
    };
    let fields: Vec<&[u8]> = file
        .get(32..start)
        .ok_or_else(corrupt)?
        .chunks_exact(32)
        .take_while(|own| own[0] != b'\r')
        .collect();
    let names: Vec<String> = fields.iter().map(|own| decode(&own[..11])).collect();
    let chosen = require_name(&names, field, "field")?;
    let offset = 1 + fields[..chosen].iter().map(|own| usize::from(own[16])).sum::<usize>();
    let is_number = matches!(fields[chosen][11], b'N' | b'F');
    for row in rows().filter(|row| row[0] != b'*') {
        let text =
            decode(row.get(offset..offset + usize::from(fields[chosen][16])).ok_or_else(corrupt)?);
        // A number is padded to its column's decimals, and a missing one is a row of stars.
        table.ids.push(match &text {
            _ if is_number && text.starts_with('*') => String::new(),
            _ if is_number && text.contains('.') && !text.contains(['e', 'E']) => {
                text.trim_end_matches('0').trim_end_matches('.').to_owned()
            }
            _ => text,
        });
    }
    Ok(table)
}
