//! What the text formats share.

use std::io::{self, Write};

use super::table::Column;
use crate::{Layer, Value, parallel};

/// Writes the text of each of `count` items, formatted in parallel.
pub(super) fn write_items(
    out: &mut dyn Write,
    count: usize,
    format: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    const SHARE: usize = 512;
    const BATCH: usize = 64 * SHARE;
    (0..count).step_by(BATCH).try_for_each(|start| {
        let share = |start: usize| {
            let mut text = String::new();
            (start..count.min(start + SHARE)).for_each(|index| format(&mut text, index));
            text
        };
        let texts = parallel::map(BATCH.min(count - start).div_ceil(SHARE), &|own| {
            share(start + own * SHARE)
        });
        texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))
    })
}

/// The shortest text that reads back as the same `f64`.
pub(super) fn push_number(text: &mut String, value: f64) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// A value of a column, with no quotes and nothing escaped.
pub(super) fn push_value(text: &mut String, column: &Column<'_>, value: &Value<'_>) {
    match *value {
        Value::Integer(whole) => text.push_str(itoa::Buffer::new().format(whole)),
        Value::Real(real) if column.is_field => text.push_str(ryu::Buffer::new().format(real)),
        Value::Real(real) => push_number(text, real),
        _ => text.push_str(&value.to_string()),
    }
}

/// Items between an opening and a closing, with a separator between each two.
pub(super) fn push_list<T>(
    text: &mut String,
    [open, separator, close]: [&str; 3],
    items: impl IntoIterator<Item = T>,
    push: impl Fn(&mut String, T),
) {
    text.push_str(open);
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            text.push_str(separator);
        }
        push(text, item);
    }
    text.push_str(close);
}

/// The ids of a cell's sites, with spaces between. Among several, one with a space or a quote is quoted.
pub(super) fn site_list(layer: &Layer, sites: &[usize]) -> String {
    let mut text = String::new();
    push_list(&mut text, ["", " ", ""], sites.iter().map(|&site| layer.id(site)), |text, id| {
        if sites.len() > 1 && id.contains([' ', '"']) {
            text.extend(["\"", &id.replace('"', "\"\""), "\""]);
        } else {
            text.push_str(&id);
        }
    });
    text
}

/// The text as XML content or an attribute's value.
pub(super) fn escape_xml(text: &str) -> String {
    let escape = |c: char| {
        if "&<>\"\t\n\r".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() }
    };
    text.chars().map(escape).collect()
}
