//! What the text formats share.

use std::io::{self, Write};

use crate::{Layer, parallel};

/// How many items one task formats, so that the cost of a task is spread over many.
const ITEMS_A_TASK: usize = 512;

/// How many items are formatted before their text is written, which limits the text that is held in memory.
const ITEMS_A_BATCH: usize = 64 * ITEMS_A_TASK;

/// Writes the text of each of `count` items, formatted in parallel.
pub(super) fn write_items(
    out: &mut dyn Write,
    count: usize,
    format: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    for batch_start in (0..count).step_by(ITEMS_A_BATCH) {
        let task_count = ITEMS_A_BATCH.min(count - batch_start).div_ceil(ITEMS_A_TASK);
        let texts = parallel::map(task_count, &|task| {
            let start = batch_start + task * ITEMS_A_TASK;
            let mut text = String::new();
            for index in start..count.min(start + ITEMS_A_TASK) {
                format(&mut text, index);
            }
            text
        });
        for text in texts {
            out.write_all(text.as_bytes())?;
        }
    }
    Ok(())
}

/// Adds the shortest text that reads back as the same `f64`.
pub(super) fn push_number(text: &mut String, value: f64) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// Adds elements between an opening and a closing, with a separator between each two.
pub(super) fn push_list<T>(
    text: &mut String,
    [open, separator, close]: [&str; 3],
    elements: impl IntoIterator<Item = T>,
    push: impl Fn(&mut String, T),
) {
    text.push_str(open);
    for (index, element) in elements.into_iter().enumerate() {
        if index > 0 {
            text.push_str(separator);
        }
        push(text, element);
    }
    text.push_str(close);
}

/// The ids of a cell's sites, with spaces between. If there are several, an id with a space or a quote is quoted.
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

/// Whether a spreadsheet would take the text for a formula.
pub(super) fn is_formula(text: &str) -> bool {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number
}

/// Whether XML allows a character.
pub(super) fn is_allowed_in_xml(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// The text as XML content or an attribute's value.
pub(super) fn escape_xml(text: &str) -> String {
    let escape = |c: char| {
        if "&<>\"\t\n\r".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() }
    };
    text.chars().map(escape).collect()
}
