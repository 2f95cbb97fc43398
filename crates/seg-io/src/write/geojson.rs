//! GeoJSON, with one feature a line.

use std::io::{self, Write};

use seg_predicates::Point;
use serde_json::Value;

use super::text::{push_count, push_list, push_number, write_items};
use super::{Cells, Links};
use crate::Layer;
use crate::crs::Crs;

const ARRAY: [&str; 3] = ["[", ",", "]"];

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let names: Vec<String> =
        graph.columns.iter().map(|column| Value::from(column.0).to_string()).collect();
    collection(out, graph.layer, graph.links.len(), |text, index| {
        let link = &graph.links[index];
        push_list(text, [r#""source":"#, r#","target":"#, ""], link.sites, |text, site| {
            push_id(text, graph.layer, site)
        });
        for (name, (_, values)) in names.iter().zip(&graph.columns) {
            text.extend([",", name, ":"]);
            push_value(text, values[index]);
        }
        text.push_str(r#"},"geometry":{"type":"LineString","coordinates":"#);
        push_path(text, &graph.layer.path_to_input(&link.points));
    })
}

pub(super) fn cells(out: &mut dyn Write, cells: &Cells<'_>) -> io::Result<()> {
    collection(out, cells.layer, cells.cells.len(), |text, index| {
        let cell = &cells.cells[index];
        push_list(text, [r#""sites":["#, ",", "]"], cell.sites.iter().copied(), |text, site| {
            push_id(text, cells.layer, site)
        });
        let (kind, marks) =
            if cell.polygons.len() == 1 { ("Polygon", [""; 3]) } else { ("MultiPolygon", ARRAY) };
        text.extend([r#"},"geometry":{"type":""#, kind, r#"","coordinates":"#]);
        push_list(text, marks, &cell.polygons, |text, rings| {
            push_list(text, ARRAY, *rings, |text, ring| {
                push_path(text, &cells.layer.ring_to_input(ring))
            })
        });
    })
}

/// `feature` writes from inside the properties to the end of the coordinates.
fn collection(
    out: &mut dyn Write,
    layer: &Layer,
    count: usize,
    feature: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    // The member is from before the standard, and is how GDAL learns of any other CRS.
    if let Some(crs) = layer.crs.as_ref().filter(|crs| crs.epsg != Some(Crs::WGS_84)) {
        let name = crs
            .epsg
            .map_or_else(|| crs.definition.clone(), |code| format!("urn:ogc:def:crs:EPSG::{code}"));
        write!(out, r#""crs":{{"type":"name","properties":{{"name":{}}}}},"#, Value::from(name))?;
    }
    writeln!(out, r#""features":["#)?;
    write_items(out, count, |text, index| {
        text.push_str(r#"{"type":"Feature","properties":{"#);
        feature(text, index);
        text.push_str(if index + 1 < count { "}},\n" } else { "}}\n" });
    })?;
    writeln!(out, "]}}")
}

/// JSON has no infinity. The largest finite number stands for it, since every reader takes that, keeps the
/// field numeric, and compares it rightly.
fn push_value(text: &mut String, value: f64) {
    if value.is_nan() {
        text.push_str("null")
    } else {
        push_number(text, value.clamp(f64::MIN, f64::MAX))
    }
}

/// A position is a number, and an id of the user's is a string.
fn push_id(text: &mut String, layer: &Layer, site: usize) {
    match layer.ids {
        None => push_count(text, site),
        Some(_) => text.push_str(&Value::from(layer.id(site)).to_string()),
    }
}

fn push_path(text: &mut String, points: &[Point]) {
    push_list(text, ARRAY, points, |text, point| {
        push_list(text, ARRAY, [point.x(), point.y()], push_number)
    });
}
