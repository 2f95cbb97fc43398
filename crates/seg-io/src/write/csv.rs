//! Tables.

use std::io::{self, Write};

use super::text::{push_count, push_list, push_number, write_items};
use super::{Cells, Links, Rings};

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let points = &["x1", "y1", "x2", "y2"][..if graph.has_point_columns { 4 } else { 0 }];
    let names = ["source", "target"]
        .into_iter()
        .chain(graph.columns.iter().map(|column| column.0))
        .chain(points.iter().copied());
    writeln!(out, "{}", names.collect::<Vec<_>>().join(","))?;
    write_items(out, graph.links.len(), |row, index| {
        let link = &graph.links[index];
        push_list(row, ["", ",", ""], link.sites, push_count);
        let coordinates = link.points.into_iter().flat_map(<[f64; 2]>::from).take(points.len());
        for value in graph.columns.iter().map(|column| column.1[index]).chain(coordinates) {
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
        push_list(row, ["", " ", ","], cell.sites.iter().copied(), push_count);
        let marks = if cell.polygons.len() == 1 {
            ["\"POLYGON ", "", "\"\n"]
        } else {
            ["\"MULTIPOLYGON (", ", ", ")\"\n"]
        };
        push_list(row, marks, cell.polygons.iter().copied(), push_polygon);
    })
}

fn push_polygon(text: &mut String, rings: Rings<'_>) {
    const LIST: [&str; 3] = ["(", ", ", ")"];
    push_list(text, LIST, rings, |text, ring| {
        push_list(text, LIST, ring, |text, point| {
            push_list(text, ["", " ", ""], [point.x(), point.y()], push_number)
        });
    });
}
