//! A page to explore a result in: one file that needs no network.
//!
//! The scripts share one scope, and read the JSON that is written here. `model.js` has its types.

mod geometry;
mod rows;
mod stretch;

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Shape, Site};
use serde_json::{Value as Json, json};

use super::geojson::ARRAY;
use super::meetings::Periods;
use super::nodes::Nodes;
use super::output::Output;
use super::svg::extent;
use super::table::{Column, Table};
use super::text::{push_list, push_number};
use super::{About, Cells, Format, Links, Paths, SitePoints};
use crate::{Field, FieldType, Layer};
use geometry::{GRID, on_grid, push_points, write_list, write_motion, write_sites};
use stretch::{SAMPLES_A_SIDE, Stretch};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(
    include_str!("geometry.js"),
    include_str!("table.js"),
    include_str!("model.js"),
    include_str!("blockers.js"),
    include_str!("colours.js"),
    include_str!("paint.js"),
    include_str!("map.js"),
    include_str!("slider.js"),
    include_str!("player.js"),
    include_str!("card.js"),
    include_str!("legend.js"),
    include_str!("find.js"),
    include_str!("download.js"),
    include_str!("address.js"),
    include_str!("main.js"),
);

/// What the pages of all kinds of result have.
struct Page<'a> {
    about: &'a About,
    nodes: Nodes<'a>,
    barriers: &'a [Site],
    periods: Option<Periods<'a>>,
    table: Option<Table<'a>>,
    /// The box that the grid is laid over.
    bounds: Rect,
    stretch: Option<Stretch<'a>>,
}

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let page = Page::of_graph(graph, graph.table(Format::Html)?);
    page.write(out, json!({ "graph": description(graph) }), &|out| page.write_edges(out, graph))
}

pub(super) fn points(out: &mut dyn Write, points: &SitePoints<'_>) -> io::Result<()> {
    let graph = &points.links;
    let page = Page::of_graph(graph, points.table(Format::Html)?);
    page.write(out, json!({ "graph": description(graph) }), &|out| {
        page.write_edges(out, graph)?;
        page.write_pieces(out, &|row| vec![row], &|text, row| {
            push_points(text, page.bounds, graph.generators[row].as_slice());
        })
    })
}

pub(super) fn cells(out: &mut dyn Write, cells: &Cells<'_>) -> io::Result<()> {
    let mut page = Page::new(&cells.about, cells.layer.into(), Some(cells.table(Format::Html)?));
    page.barriers = cells.barriers;
    // A single site has a box of no size, and its cell would be lost on that grid.
    let rings = cells.cells.iter().flat_map(|cell| &cell.polygons).flat_map(|rings| rings.iter());
    page.cover(rings.flatten().map(|&point| Rect::from(point)).reduce(Rect::union));
    page.write(out, json!({}), &|out| {
        page.write_pieces(out, &|row| cells.cells[row].sites.to_vec(), &|text, row| {
            let rings = cells.cells[row].polygons.iter().flat_map(|rings| rings.iter());
            push_list(text, ARRAY, rings, |text, ring| push_points(text, page.bounds, ring));
        })
    })
}

pub(super) fn paths(out: &mut dyn Write, paths: &Paths<'_>) -> io::Result<()> {
    let page = Page::new(&paths.about, paths.layer.into(), Some(paths.table(Format::Html)?));
    page.write(out, json!({}), &|out| {
        page.write_pieces(out, &|row| vec![paths.paths[row].0], &|text, row| {
            push_points(text, page.bounds, paths.paths[row].1);
        })
    })
}

/// Writes a page that has a picture in the place of its map.
pub(super) fn picture(out: &mut dyn Write, about: &About, svg: &[u8]) -> io::Result<()> {
    let no_sites = Layer::default();
    let page = Page::new(about, (&no_sites).into(), None);
    page.write(out, json!({ "picture": String::from_utf8_lossy(svg) }), &|_| Ok(()))
}

/// What a page needs to know of a graph, besides its edges.
fn description(graph: &Links<'_>) -> Json {
    let rule = graph.rule.map(|rule| {
        let shape = if rule.shape() == Shape::Circle { "circle" } else { "lune" };
        // JSON has no infinity.
        json!({ "beta": rule.beta().min(f64::MAX), "shape": shape, "open": rule.is_open() })
    });
    let has_brackets = graph.column(Links::LOW).is_some() && graph.column(Links::HIGH).is_some();
    json!({
        "rule": rule,
        "hasWitnesses": graph.has_witnesses,
        "isDirected": graph.is_directed,
        "isSpectrum": rule.is_some() && has_brackets,
    })
}

/// JSON without a `<`, so that no text in it can end the element that holds it.
fn script_safe(json: &str) -> String {
    json.replace('<', "\\u003c")
}

impl<'a> Page<'a> {
    fn new(about: &'a About, nodes: Nodes<'a>, table: Option<Table<'a>>) -> Self {
        let bounds = Point::ORIGIN.into();
        let mut page =
            Self { about, nodes, barriers: &[], periods: None, table, bounds, stretch: None };
        page.cover(nodes.sites().filter_map(Site::bounds).reduce(Rect::union));
        page
    }

    fn of_graph(graph: &'a Links<'_>, table: Table<'a>) -> Self {
        Self {
            barriers: graph.barriers,
            periods: graph.periods,
            ..Self::new(&graph.about, graph.nodes, Some(table))
        }
    }

    /// Lays the grid over a box, if there is one.
    fn cover(&mut self, bounds: Option<Rect>) {
        if let Some(bounds) = bounds {
            (self.bounds, self.stretch) = (bounds, Stretch::new(self.nodes.first, bounds));
        }
    }

    /// Writes the page. Its data are one JSON object, which starts as `data`. The long lists are written piece by piece,
    /// and `write_more` adds those of the kind of result.
    fn write(
        &self,
        out: &mut dyn Write,
        mut data: Json,
        write_more: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let page = TEMPLATE.replace("{{style}}", STYLE).replace("{{script}}", SCRIPT);
        let (before, after) =
            page.split_once("{{data}}").expect("the template has a place for the data");
        data["about"] = self.words();
        data["plane"] = self.plane();
        data["table"] = json!(self.table.as_ref().map(rows::header));
        write!(
            out,
            "{before}{}",
            script_safe(&data.to_string()).strip_suffix('}').unwrap_or_default()
        )?;

        let layers = Vec::from_iter([self.nodes.first].into_iter().chain(self.nodes.second));
        write_list(out, "layers", layers.len(), &|text, layer| {
            push_layer(text, layers[layer], &self.about.fields_of_sites[layer]);
        })?;
        if let Some(periods) = self.periods {
            // The script gives the sites their places.
            write_sites(out, "sites", &vec![&Site::default(); self.nodes.len()], self.bounds)?;
            write_motion(out, self.nodes.first, periods, self.bounds)?;
        } else {
            write_sites(out, "sites", &Vec::from_iter(self.nodes.sites()), self.bounds)?;
        }
        write_sites(out, "barriers", &Vec::from_iter(self.barriers), self.bounds)?;
        if let Some(table) = &self.table {
            rows::write(out, table)?;
        }
        write_more(out)?;
        write!(out, "}}{after}")
    }

    fn words(&self) -> Json {
        let About { title, inputs, explanation, notes, command, .. } = self.about;
        let notes = notes
            .iter()
            .map(|note| json!({ "text": note.to_string(), "isWarning": note.is_warning() }));
        json!({
            "name": self.nodes.first.name,
            "title": title,
            "inputs": inputs,
            "explanation": explanation,
            "notes": Vec::from_iter(notes),
            "command": command,
        })
    }

    fn plane(&self) -> Json {
        let stretch = self.stretch.as_ref().map(|stretch| {
            let size = on_grid(self.bounds, self.bounds.max());
            json!({ "size": size, "samplesASide": SAMPLES_A_SIDE, "samples": stretch.samples })
        });
        json!({
            "origin": <[f64; 2]>::from(self.bounds.min()),
            "extent": extent(self.bounds),
            "grid": GRID,
            "unit": self.nodes.first.unit(),
            "stretch": stretch,
        })
    }

    /// Whether the coordinates of the rows are those of the plane, so that the script can draw from them.
    fn draws_from_rows(&self) -> bool {
        !self.nodes.first.is_projected()
    }

    /// Writes the member `edges`. An edge is a list of its two sites and of whether they touch. Then come, as far as any
    /// is needed: its line unless that is its row's, the stretch along it, and its start and its end.
    fn write_edges(&self, out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
        let drawn = graph.drawn();
        let are_rows = graph.generators.is_empty();
        let (bounds, draws_from_rows) = (self.bounds, self.draws_from_rows());
        let stretches = match &self.stretch {
            Some(stretch) => Vec::from_iter(graph.lines.iter().map(|&line| stretch.along(line))),
            None => Vec::new(),
        };
        write_list(out, "edges", graph.pairs.len(), &|text, edge| {
            let [source, target] = graph.pairs[edge];
            let (is_contact, line) = drawn[edge];
            let line_of_row = graph.lines.get(edge).copied().unwrap_or(line);
            push_list(
                text,
                ["[", ",", ","],
                [source as f64, target as f64, f64::from(is_contact)],
                push_number,
            );
            if are_rows && draws_from_rows && line == line_of_row {
                text.push_str("null");
            } else {
                push_list(
                    text,
                    ARRAY,
                    line.into_iter().flat_map(|point| on_grid(bounds, point)),
                    push_number,
                );
            }
            let stretch = stretches.get(edge).copied().flatten();
            if let Some(periods) = graph.periods {
                let numbers = [stretch.unwrap_or(1.0), periods.starts[edge], periods.ends[edge]];
                push_list(text, [",", ",", ""], numbers, push_number);
            } else if let Some(stretch) = stretch {
                text.push(',');
                push_number(text, stretch);
            }
            text.push(']');
        })
    }

    /// Writes the member `pieces`, for rows that are no edges. A piece is a list of its sites, and of its shape on the grid
    /// unless the row's will do.
    fn write_pieces(
        &self,
        out: &mut dyn Write,
        sites_of: &(dyn Fn(usize) -> Vec<usize> + Sync),
        push_shape: &(dyn Fn(&mut String, usize) + Sync),
    ) -> io::Result<()> {
        write_list(out, "pieces", self.table.as_ref().map_or(0, Table::len), &|text, row| {
            push_list(text, ["[[", ",", "]"], sites_of(row), |text, site| {
                push_number(text, site as f64)
            });
            if !self.draws_from_rows() {
                text.push(',');
                push_shape(text, row);
            }
            text.push(']');
        })
    }
}

/// Adds a layer as an object with its sites' ids and fields.
fn push_layer(text: &mut String, layer: &Layer, further_fields: &[Field]) {
    let site_count = layer.sites().len();
    let mut columns = Vec::new();
    for field in layer.fields() {
        columns.push(Column::of_field(field.name(), field, |site| Some(layer.feature(site))));
    }
    for field in further_fields {
        columns.push(Column::of_field(field.name(), field, |site| {
            (site < field.len()).then_some(site)
        }));
    }
    let ids =
        layer.ids.is_some().then(|| Vec::from_iter((0..site_count).map(|site| layer.id(site))));
    text.push_str(&script_safe(&format!(
        r#"{{"count":{site_count},"ids":{},"fields":"#,
        json!(ids)
    )));
    push_list(text, ["[", ",", "]}"], &columns, |text, column| {
        let is_number = matches!(column.field_type, FieldType::Integer | FieldType::Real);
        let name = script_safe(&json!(column.name).to_string());
        text.push_str(&format!(r#"{{"name":{name},"isNumber":{is_number},"values":"#));
        push_list(text, ["[", ",", "]}"], 0..site_count, |text, site| {
            rows::push_cell(text, column, site)
        });
    });
}
