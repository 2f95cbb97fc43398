//! A file with one geometry of well-known text on each line.

use rayon::prelude::*;
use seg_predicates::Site;

use super::features::Features;
use super::shared_crs::{SharedCrs, srid_name};
use super::wkt::{parse_wkt, srid, starts_geometry};
use super::{Fault, Reader};
use crate::parallel;

/// A thread parses about this many bytes at a time.
const BYTES_A_TASK: usize = 1 << 16;

/// Whether a text seems to be one geometry a line, and no table.
pub(super) fn is_lines(text: &str) -> bool {
    let is_whole = |line: &str| {
        line.trim_end().ends_with([')', 'Y', 'y'])
            || line.matches('(').count() != line.matches(')').count()
    };
    text.lines()
        .find(|line| !line.trim().is_empty())
        .is_none_or(|line| starts_geometry(line) && is_whole(line))
}

/// Reads one geometry from each line. Blank lines are not features.
pub(super) fn read_lines(reader: &Reader, text: &str) -> Result<Features, Fault> {
    if let Some(name) = reader.wanted().next() {
        return Err(Fault::lacking(
            name,
            "WKT has no fields to take ids or scenes from, or to keep; use a table with a WKT column",
        ));
    }

    // The rows are counted first, so that each piece can be parsed straight into its part of the result.
    let pieces = pieces(text);
    let counts = parallel::map(pieces.len(), &|piece| Counts::of(pieces[piece]));
    let row_count = counts.iter().map(|counts| counts.rows).sum();
    reader.row_limit.check(row_count)?;
    let mut sites = parallel::map(row_count, &|_| Site::default());
    let mut lines = vec![0; row_count];

    let mut tasks = Vec::new();
    let (mut later_sites, mut later_lines, mut first_line) = (&mut sites[..], &mut lines[..], 1);
    for (text, counts) in pieces.into_iter().zip(counts) {
        let (sites, lines);
        (sites, later_sites) = later_sites.split_at_mut(counts.rows);
        (lines, later_lines) = later_lines.split_at_mut(counts.rows);
        tasks.push(Piece { text, first_line, sites, lines });
        first_line += counts.lines;
    }
    let reports: Vec<Report> = tasks.into_par_iter().map(Piece::parse).collect();

    let mut crs = SharedCrs::default();
    for report in reports {
        for (line, srid) in report.srids {
            crs.add(srid_name(srid)).map_err(|cause| Fault::on_line(line, cause))?;
        }
        if let Some(fault) = report.fault {
            return Err(fault);
        }
    }
    Ok(Features { sites, lines, crs: crs.finish(), ..Features::default() })
}

/// Cuts a text into pieces of whole lines.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let beyond = text.as_bytes().get(BYTES_A_TASK..).unwrap_or_default();
        let length = memchr::memchr(b'\n', beyond).map_or(text.len(), |end| BYTES_A_TASK + end + 1);
        let (piece, rest) = text.split_at(length);
        pieces.push(piece);
        text = rest;
    }
    pieces
}

/// The lines of a text, as [`str::lines`] gives them, but found with vector instructions.
fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    let last_end = (!text.ends_with('\n')).then_some(text.len());
    let mut start = 0;
    memchr::memchr_iter(b'\n', text.as_bytes()).chain(last_end).map(move |end| {
        let line = &text[start..end];
        start = end + 1;
        line.strip_suffix('\r').unwrap_or(line)
    })
}

fn is_blank(line: &str) -> bool {
    line.trim_start().is_empty()
}

/// How many lines a piece has, and how many of those are not blank.
#[derive(Default)]
struct Counts {
    lines: usize,
    rows: usize,
}

impl Counts {
    fn of(text: &str) -> Self {
        let mut counts = Self::default();
        for line in lines_of(text) {
            counts.lines += 1;
            counts.rows += usize::from(!is_blank(line));
        }
        counts
    }
}

/// Some whole lines, and the places for the site and the line number of each of their rows.
struct Piece<'a> {
    text: &'a str,
    first_line: usize,
    sites: &'a mut [Site],
    lines: &'a mut [usize],
}

/// What parsing a piece has met, up to its first mistake.
#[derive(Default)]
struct Report {
    /// Each line whose SRID is not that of the row before, and that SRID.
    srids: Vec<(usize, u32)>,
    fault: Option<Fault>,
}

impl Piece<'_> {
    fn parse(self) -> Report {
        let mut report = Report::default();
        let rows = (self.first_line..).zip(lines_of(self.text)).filter(|(_, text)| !is_blank(text));
        for (row, (line, text)) in rows.enumerate() {
            let site = parse_wkt(text).map_err(|cause| cause.to_string());
            match site.and_then(|site| Ok((site, srid(text)?))) {
                Ok((site, srid)) => {
                    self.sites[row] = site;
                    self.lines[row] = line;
                    if report.srids.last().is_none_or(|&(_, last)| last != srid) {
                        report.srids.push((line, srid));
                    }
                }
                Err(cause) => return Report { fault: Some(Fault::on_line(line, cause)), ..report },
            }
        }
        report
    }
}
