//! A page to explore a graph in: one file that needs no network.
//!
//! The scripts share one scope, and read the JSON that is written here.

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment, Shape, Site};
use serde_json::json;

use super::Links;
use super::meetings::Periods;
use super::svg::extent;
use super::text::{push_list, push_number, write_items};
use crate::{Clock, Layer};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(
    include_str!("model.js"),
    include_str!("paint.js"),
    include_str!("map.js"),
    include_str!("slider.js"),
    include_str!("player.js"),
    include_str!("main.js"),
);

const ARRAY: [&str; 3] = ["[", ",", "]"];

/// Coordinates are written as whole numbers, up to this along the longer side of the sites' box.
const GRID: f64 = (1u64 << 40) as f64;

/// The columns that the scripts read, in the order in which they follow each edge's points.
const COLUMNS: [&str; 4] = ["distance", Links::LOW, Links::HIGH, Links::BORDER];

/// Writes the page of a graph. Its data are one JSON object, whose long lists are written piece by piece.
pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let page = TEMPLATE.replace("{{style}}", STYLE).replace("{{script}}", SCRIPT);
    let (before, after) =
        page.split_once("{{data}}").expect("the template has a place for the data");
    let bounds = graph.nodes.sites().filter_map(Site::bounds).reduce(Rect::union);
    let bounds = bounds.unwrap_or(Point::ORIGIN.into());

    let description = description(graph, bounds);
    write!(out, "{before}{}", description.strip_suffix('}').unwrap_or_default())?;
    if let Some(periods) = graph.periods {
        // The script gives the sites their places.
        write_sites(out, "sites", &vec![&Site::default(); graph.nodes.len()], bounds)?;
        write_motion(out, graph.nodes.first, periods, bounds)?;
    } else {
        write_sites(out, "sites", &Vec::from_iter(graph.nodes.sites()), bounds)?;
    }
    write_sites(out, "barriers", &Vec::from_iter(graph.barriers), bounds)?;
    write_edges(out, graph, bounds)?;
    write!(out, "}}{after}")
}

/// A JSON object with all that the page needs but the geometry.
fn description(graph: &Links<'_>, bounds: Rect) -> String {
    let nodes = graph.nodes;
    let layer = nodes.first;
    let rule = graph.rule.map(|rule| {
        let shape = if rule.shape() == Shape::Circle { "circle" } else { "lune" };
        // JSON has no infinity.
        json!({ "beta": rule.beta().min(f64::MAX), "shape": shape, "open": rule.is_open() })
    });
    let has_brackets = graph.column(Links::LOW).is_some() && graph.column(Links::HIGH).is_some();
    let has_ids = layer.ids.is_some() || nodes.second.is_some();
    let about = json!({
        "name": layer.name,
        "unit": layer.unit().map(|unit| format!(" {unit}")).unwrap_or_default(),
        "step": extent(bounds) / GRID,
        "caption": graph.caption,
        "hasWitnesses": graph.has_witnesses,
        "sources": layer.sites().len(),
        "rule": rule,
        "isSpectrum": rule.is_some() && has_brackets,
        "ids": has_ids.then(|| Vec::from_iter((0..nodes.len()).map(|node| nodes.name(node)))),
    });
    // Without a `<`, no text can end the element that holds it.
    about.to_string().replace('<', "\\u003c")
}

/// Writes a list of sites as a further member of the page's data.
fn write_sites(out: &mut dyn Write, name: &str, sites: &[&Site], bounds: Rect) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    write_items(out, sites.len(), |text, site| {
        text.push_str(if site == 0 { "\n" } else { ",\n" });
        push_site(text, bounds, sites[site]);
    })?;
    write!(out, "]")
}

/// Writes the tracks as a further member of the page's data. Each is a list of its runs of fixes without a gap.
fn write_motion(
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

/// Writes the edges as a further member of the page's data. An edge is a list of its two sites, whether they touch, its
/// two points, its [`COLUMNS`], and among tracks its start and its end. A number that is not finite is null.
fn write_edges(out: &mut dyn Write, graph: &Links<'_>, bounds: Rect) -> io::Result<()> {
    write!(out, ",\n\"edges\":[")?;
    let columns = COLUMNS.map(|name| graph.column(name));
    let drawn = graph.drawn();
    write_items(out, graph.pairs.len(), |text, index| {
        let [source, target] = graph.pairs[index];
        let (is_contact, line) = drawn[index];
        let head = [source as f64, target as f64, f64::from(is_contact)];
        let points = line.into_iter().flat_map(|point| on_grid(bounds, point));
        let values = columns.map(|column| column.map_or(f64::NAN, |values| values[index]));
        let period = graph.periods.map(|periods| [periods.starts[index], periods.ends[index]]);
        let numbers =
            head.into_iter().chain(points).chain(values).chain(period.into_iter().flatten());
        let opening = if index == 0 { "\n[" } else { ",\n[" };
        push_list(text, [opening, ",", "]"], numbers, |text, number| {
            if number.is_finite() { push_number(text, number) } else { text.push_str("null") }
        });
    })?;
    write!(out, "]")
}

fn on_grid(bounds: Rect, point: Point) -> [f64; 2] {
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
