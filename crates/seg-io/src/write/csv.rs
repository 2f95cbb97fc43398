//! Tables.

use std::io::{self, Write};

use rayon::prelude::*;

use super::Link;

pub(super) fn links(out: &mut dyn Write, links: &[Link]) -> io::Result<()> {
    out.write_all(b"source,target,distance,x1,y1,x2,y2\n")?;
    write_rows(out, links, |row, link| {
        for site in link.sites {
            row.push_str(itoa::Buffer::new().format(site));
            row.push(',');
        }
        push_number(row, link.distance);
        for value in link.points.into_iter().flat_map(<[f64; 2]>::from) {
            row.push(',');
            push_number(row, value);
        }
    })
}

/// Writes a line an item, formatted in parallel.
fn write_rows<T: Sync>(
    out: &mut dyn Write,
    items: &[T],
    format: impl Fn(&mut String, &T) + Sync,
) -> io::Result<()> {
    let format_all = |items: &[T]| {
        let mut text = String::new();
        for item in items {
            format(&mut text, item);
            text.push('\n');
        }
        text
    };
    items.chunks(1 << 16).try_for_each(|batch| {
        let texts: Vec<String> = batch.par_chunks(1 << 10).map(format_all).collect();
        texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))
    })
}

/// The shortest text that reads back as the same `f64`.
fn push_number(text: &mut String, value: f64) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}
