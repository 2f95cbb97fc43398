//! GeoJSON, with one feature a line.

use std::io::{self, Write};

use seg_predicates::Point;

use super::text::{push_count, push_list, push_number, write_items};
use super::{Cells, Links};

const ARRAY: [&str; 3] = ["[", ",", "]"];

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    collection(out, graph.links.len(), |text, index| {
        let link = &graph.links[index];
        push_list(text, [r#""source":"#, r#","target":"#, ""], link.sites, push_count);
        for (name, values) in &graph.columns {
            text.extend([",\"", name, "\":"]);
            push_number(text, values[index]);
        }
        text.push_str(r#"},"geometry":{"type":"LineString","coordinates":"#);
        push_path(text, &link.points);
    })
}

pub(super) fn cells(out: &mut dyn Write, cells: &Cells<'_>) -> io::Result<()> {
    collection(out, cells.cells.len(), |text, index| {
        let cell = &cells.cells[index];
        push_list(text, [r#""sites":["#, ",", "]"], cell.sites.iter().copied(), push_count);
        let (kind, marks) =
            if cell.polygons.len() == 1 { ("Polygon", [""; 3]) } else { ("MultiPolygon", ARRAY) };
        text.extend([r#"},"geometry":{"type":""#, kind, r#"","coordinates":"#]);
        push_list(text, marks, &cell.polygons, |text, rings| {
            push_list(text, ARRAY, *rings, |text, ring| push_path(text, ring))
        });
    })
}

/// `feature` writes from inside the properties to the end of the coordinates.
fn collection(
    out: &mut dyn Write,
    count: usize,
    feature: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    writeln!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    write_items(out, count, |text, index| {
        text.push_str(r#"{"type":"Feature","properties":{"#);
        feature(text, index);
        text.push_str(if index + 1 < count { "}},\n" } else { "}}\n" });
    })?;
    writeln!(out, "]}}")
}

fn push_path(text: &mut String, points: &[Point]) {
    push_list(text, ARRAY, points, |text, point| {
        push_list(text, ARRAY, [point.x(), point.y()], push_number)
    });
}
