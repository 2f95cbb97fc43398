//! The shapes that a page draws, on a grid of whole numbers.

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment, Site};
use serde_json::json;

use crate::write::geojson::ARRAY;
use crate::write::meetings::Periods;
use crate::write::svg::extent;
use crate::write::text::{push_list, push_number, write_items};
use crate::{Clock, Layer};

/// Coordinates are written as whole numbers, up to this along the longer side of the map's box.
pub(super) const GRID: f64 = (1u64 << 40) as f64;

/// Writes a list as a further member of the page's data.
pub(super) fn write_list(
    out: &mut dyn Write,
    name: &str,
    count: usize,
    push_item: &(dyn Fn(&mut String, usize) + Sync),
) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    write_items(out, count, |text, item| {
        text.push_str(if item == 0 { "\n" } else { ",\n" });
        push_item(text, item);
    })?;
    write!(out, "]")
}

/// Writes a list of sites as a further member of the page's data.
pub(super) fn write_sites(
    out: &mut dyn Write,
    name: &str,
    sites: &[&Site],
    bounds: Rect,
) -> io::Result<()> {
    write_list(out, name, sites.len(), &|text, site| push_site(text, bounds, sites[site]))
}

/// Writes the tracks as a further member of the page's data. Each is a list of its runs of fixes without a gap.
pub(super) fn write_motion(
    out: &mut dyn Write,
    layer: &Layer,
    periods: Periods<'_>,
    bounds: Rect,
) -> io::Result<()> {
    let dates = match periods.clock {
        Clock::Numbers => json!(null),
        Clock::Dates { origin, ticks_a_second, has_zone } => {
            json!({ "origin": origin, "ticksASecond": ticks_a_second, "hasZone": has_zone })
        }
    };
    write!(out, ",\n\"motion\":{{\"dates\":{dates},\"tracks\":[")?;
    write_items(out, layer.sites().len(), |text, site| {
        text.push_str(if site == 0 { "\n" } else { ",\n" });
        push_list(text, ARRAY, layer.runs_of_fixes(site, periods.max_gap), |text, run| {
            let places = run.iter().flat_map(|&(_, place)| on_grid(bounds, place));
            push_list(
                text,
                ["{\"times\":[", ",", "],"],
                run.iter().map(|&(time, _)| time),
                push_number,
            );
            push_list(text, ["\"places\":[", ",", "]}"], places, push_number);
        });
    })?;
    write!(out, "]}}")
}

pub(super) fn on_grid(bounds: Rect, point: Point) -> [f64; 2] {
    (point - bounds.min()).map(|offset| (offset / extent(bounds) * GRID).round()).into()
}

/// Adds a site as a list of shapes. A shape is 1 for a polygon or else 0, and then its paths.
fn push_site(text: &mut String, bounds: Rect, site: &Site) {
    let mut shapes = Vec::new();
    let mut done = 0;
    for rings in site.polygons() {
        shapes.extend([("[0,", done..rings.start), ("[1,", rings.clone())]);
        done = rings.end;
    }
    shapes.push(("[0,", done..site.segments().len()));
    shapes.retain(|(_, segments)| !segments.is_empty());
    push_list(text, ARRAY, shapes, |text, (opening, segments)| {
        let paths = site.segments()[segments].chunk_by(|a, b| a.end() == b.start());
        push_list(text, [opening, ",", "]"], paths, |text, path| push_path(text, bounds, path));
    });
}

/// Adds a path as its first vertex, and the step to each further vertex.
fn push_path(text: &mut String, bounds: Rect, path: &[Segment]) {
    let steps = path.iter().filter(|segment| !segment.is_point()).flat_map(|segment| {
        let [start, end] = segment.ends().map(|end| on_grid(bounds, end));
        [end[0] - start[0], end[1] - start[1]]
    });
    push_list(text, ARRAY, on_grid(bounds, path[0].start()).into_iter().chain(steps), push_number);
}

/// Adds some points as a list of pairs of coordinates.
pub(super) fn push_points(text: &mut String, bounds: Rect, points: &[Point]) {
    push_list(text, ARRAY, points, |text, &point| {
        push_list(text, ARRAY, on_grid(bounds, point), push_number)
    });
}
