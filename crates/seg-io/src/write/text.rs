//! What the text formats share.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use crate::Layer;

/// How many items one task formats, so that the cost of a task is spread over many.
const ITEMS_A_TASK: usize = 512;

/// How many tasks for each thread make a batch. The text of two batches is held in memory.
const TASKS_A_THREAD: usize = 8;

/// The sizes of number that are written without an exponent.
const PLAIN_NUMBERS: Range<f64> = 1e-5..1e16;

/// Writes the text of each of `count` items, formatted in parallel. One batch is written while the next is formatted.
pub(super) fn write_items(
    out: &mut dyn Write,
    count: usize,
    format: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    let threads = rayon::current_num_threads();
    let task_count = (TASKS_A_THREAD * threads).min(count.div_ceil(ITEMS_A_TASK)).max(1);
    let format_task = |text: &mut String, start: usize| {
        text.clear();
        for index in start..count.min(start + ITEMS_A_TASK) {
            format(text, index);
        }
    };
    if threads == 1 || task_count == 1 {
        let mut text = String::new();
        for start in (0..count).step_by(ITEMS_A_TASK) {
            format_task(&mut text, start);
            out.write_all(text.as_bytes())?;
        }
        return Ok(());
    }
    let (mut ready, mut next) = (vec![String::new(); task_count], vec![String::new(); task_count]);
    for start in (0..count).step_by(task_count * ITEMS_A_TASK) {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| format_batch(&mut next, start, &format_task));
            write_texts(out, &ready)
        })?;
        std::mem::swap(&mut ready, &mut next);
    }
    write_texts(out, &ready)
}

/// Fills each text with the items of one task, from the item `start` on.
fn format_batch(
    texts: &mut [String],
    start: usize,
    format_task: &(dyn Fn(&mut String, usize) + Sync),
) {
    texts.par_iter_mut().with_max_len(1).enumerate().for_each(|(task, text)| {
        // A string's length changes with each cell, so it is kept off the cache line that it shares with the others.
        let mut taken = std::mem::take(text);
        format_task(&mut taken, start + task * ITEMS_A_TASK);
        *text = taken;
    });
}

fn write_texts(out: &mut dyn Write, texts: &[String]) -> io::Result<()> {
    texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))
}

/// Adds the shortest text that reads back as the same `f64`.
#[inline]
pub(super) fn push_number(text: &mut String, value: f64) {
    let without_zero = |text: &mut String, digits: &str| {
        text.push_str(digits.strip_suffix(".0").unwrap_or(digits))
    };
    if PLAIN_NUMBERS.contains(&value.abs()) {
        without_zero(text, zmij::Buffer::new().format_finite(value));
    } else if value.to_bits() == 0 {
        text.push('0');
    } else {
        // Both libraries give the same digits, and zmij is the quicker. But it puts a plus sign before an exponent.
        without_zero(text, ryu::Buffer::new().format(value));
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_ryu_writes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut values = vec![0.0, -0.0, f64::INFINITY];
        for power in -8..20 {
            let round = 10f64.powi(power);
            values.extend([
                round,
                round.next_down(),
                round.next_up(),
                -round,
                2f64.powi(2 * power),
            ]);
            for _ in 0..2000 {
                // The last kind has few bits, and so may lie halfway between two shortest decimals.
                let few_bits = f64::from(rng.u32(..)) * 2f64.powi(power - rng.i32(0..40));
                values.extend([rng.f64() * round, (rng.f64() * round).round() / 100.0, few_bits]);
            }
        }
        for value in values {
            let mut text = String::new();
            push_number(&mut text, value);
            assert_eq!(text, ryu::Buffer::new().format(value).trim_end_matches(".0"));
        }
    }

    #[test]
    fn items_are_written_in_order_on_any_number_of_threads() {
        for threads in [1, 2, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for count in [0, 1, ITEMS_A_TASK + 1, 2 * TASKS_A_THREAD * ITEMS_A_TASK, 30_001] {
                let mut out = Vec::new();
                let line = |item: usize| format!("{item}\n");
                pool.install(|| write_items(&mut out, count, |text, item| *text += &line(item)))
                    .unwrap();
                assert_eq!(out, (0..count).map(line).collect::<String>().into_bytes());
            }
        }
    }
}
