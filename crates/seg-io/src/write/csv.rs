//! Tables.

use std::io::{self, Write};

use super::cells::Rings;
use super::text::{push_count, push_list, push_number, site_list, write_items};
use super::{Cells, Links};
use crate::Layer;

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let names = ["source", "target"].into_iter().chain(graph.column_names());
    writeln!(out, "{}", names.collect::<Vec<_>>().join(","))?;
    write_items(out, graph.links.len(), |row, index| {
        let link = &graph.links[index];
        push_list(row, ["", ",", ""], link.sites, |row, site| match &graph.layer.ids {
            None => push_count(row, site),
            Some(_) => push_cell(row, &graph.layer.id(site)),
        });
        for value in graph.values(index) {
            row.push(',');
            push_number(row, value);
        }
        row.push('\n');
    })
}

pub(super) fn cells(out: &mut dyn Write, cells: &Cells<'_>) -> io::Result<()> {
    writeln!(out, "sites,wkt")?;
    write_items(out, cells.cells.len(), |row, index| {
        let cell = &cells.cells[index];
        push_cell(row, &site_list(cells.layer, cell.sites));
        row.push(',');
        let marks = if cell.polygons.len() == 1 {
            ["\"POLYGON ", "", "\"\n"]
        } else {
            ["\"MULTIPOLYGON (", ", ", ")\"\n"]
        };
        push_list(row, marks, &cell.polygons, |row, rings| push_polygon(row, cells.layer, rings));
    })
}

/// Whether a spreadsheet would take the text for a formula.
pub(super) fn is_formula(text: &str) -> bool {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number
}

fn push_cell(row: &mut String, text: &str) {
    let guard = if is_formula(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        row.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        row.extend([guard, text]);
    }
}

fn push_polygon(text: &mut String, layer: &Layer, rings: Rings<'_>) {
    const LIST: [&str; 3] = ["(", ", ", ")"];
    push_list(text, LIST, rings, |text, ring| {
        push_list(text, LIST, layer.ring_to_input(ring).iter(), |text, point| {
            push_list(text, ["", " ", ""], [point.x(), point.y()], push_number)
        });
    });
}
