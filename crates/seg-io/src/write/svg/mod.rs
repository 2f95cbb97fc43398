//! Pictures.

mod canvas;
mod pair;

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment};

use super::{Cells, Links};
use canvas::Canvas;
pub use pair::PairFigure;

const PAPER: &str = "#fdfcf9";
const INK: &str = "#3d4852";
const FILL: &str = "#8fa0b3";
/// Vermilion and blue, which colour-blind readers can tell apart.
const WITNESS: &str = "#d55e00";
const CONTACT: &str = "#0072b2";

/// Pale colours for cells, and the colour of their borders.
const TINTS: [&str; 7] =
    ["#fde3c8", "#d3e8f6", "#d6efdf", "#fbf3bf", "#f3dcea", "#e3e0f6", "#e8e4d8"];
const BORDER: &str = "#a8744a";

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let bounds = graph.layer.bounds().unwrap_or(Point::ORIGIN.into());
    let mut canvas = Canvas::open(out, bounds, graph.layer.sites().len())?;
    if !graph.triangles.is_empty() {
        writeln!(
            canvas.out,
            r#"<g fill="{}" stroke="{CONTACT}" stroke-width="{:.2}">"#,
            TINTS[1],
            canvas.pen / 2.0
        )?;
        graph.triangles.iter().try_for_each(|&[a, b, c]| canvas.path(sides(&[a, b, c, a])))?;
        writeln!(canvas.out, "</g>")?;
    }
    canvas.lines_and_polygons(graph.layer.sites(), INK)?;
    let witnesses = || graph.links.iter().map(|link| Segment::new(link.points[0], link.points[1]));
    canvas.strokes(WITNESS, 1.5, witnesses().filter(|witness| !witness.is_point()))?;
    canvas.strokes(CONTACT, 4.5, witnesses().filter(|witness| witness.is_point()))?;
    canvas.points(graph.layer.sites(), INK)?;
    canvas.close()
}

pub(super) fn cells(out: &mut dyn Write, cells: &Cells<'_>) -> io::Result<()> {
    let points =
        cells.cells.iter().flat_map(|cell| &cell.polygons).flat_map(|rings| rings.iter().flatten());
    let bounds =
        points.map(|&point| Rect::from(point)).reduce(Rect::union).unwrap_or(Point::ORIGIN.into());
    let mut canvas = Canvas::open(out, bounds, cells.cells.len())?;
    for (cell, tint) in cells.cells.iter().zip(TINTS.iter().cycle()) {
        writeln!(
            canvas.out,
            r#"<g fill="{tint}" stroke="{BORDER}" stroke-width="{:.2}">"#,
            canvas.pen / 2.0
        )?;
        cell.polygons
            .iter()
            .try_for_each(|rings| canvas.path(rings.iter().flat_map(|ring| sides(ring))))?;
        writeln!(canvas.out, "</g>")?;
    }
    canvas.lines_and_polygons(cells.layer.sites(), INK)?;
    canvas.points(cells.layer.sites(), INK)?;
    canvas.close()
}

fn sides(ring: &[Point]) -> impl Iterator<Item = Segment> {
    ring.windows(2).map(|pair| Segment::new(pair[0], pair[1]))
}
