//! Pictures.

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment};

use super::{Cells, Links};
use crate::Layer;

/// The length of the picture's longer side, and of its margin.
const SIZE: f64 = 1000.0;
const MARGIN: f64 = 20.0;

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
    canvas.lines_and_polygons(graph.layer)?;
    let witnesses = || graph.links.iter().map(|link| Segment::new(link.points[0], link.points[1]));
    canvas.strokes(WITNESS, 1.5, witnesses().filter(|witness| !witness.is_point()))?;
    canvas.strokes(CONTACT, 4.5, witnesses().filter(|witness| witness.is_point()))?;
    canvas.points(graph.layer)?;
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
    canvas.lines_and_polygons(cells.layer)?;
    canvas.points(cells.layer)?;
    canvas.close()
}

fn sides(ring: &[Point]) -> impl Iterator<Item = Segment> {
    ring.windows(2).map(|pair| Segment::new(pair[0], pair[1]))
}

struct Canvas<'a> {
    out: &'a mut dyn Write,
    bounds: Rect,
    /// The longer side of `bounds`.
    extent: f64,
    /// The width of a thin line, which is less in a crowded picture.
    pen: f64,
}

impl<'a> Canvas<'a> {
    fn open(out: &'a mut dyn Write, bounds: Rect, site_count: usize) -> io::Result<Self> {
        let extent = Some(bounds.size().max()).filter(|&extent| extent > 0.0).unwrap_or(1.0);
        let [width, height] = [bounds.size().x, bounds.size().y]
            .map(|side| (side / extent * SIZE + 2.0 * MARGIN).ceil());
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="{PAPER}"/>"#)?;
        Ok(Self { out, bounds, extent, pen: (16.0 / (site_count as f64).sqrt()).clamp(0.1, 1.5) })
    }

    fn close(self) -> io::Result<()> {
        writeln!(self.out, "</svg>")
    }

    fn lines_and_polygons(&mut self, layer: &Layer) -> io::Result<()> {
        writeln!(self.out, r#"<g fill="{FILL}" fill-opacity="0.35" fill-rule="evenodd">"#)?;
        for site in layer.sites() {
            site.polygons()
                .try_for_each(|rings| self.path(site.segments()[rings].iter().copied()))?;
        }
        writeln!(self.out, "</g>")?;
        let segments = layer.sites().iter().flat_map(|site| site.segments()).copied();
        self.strokes(INK, 1.0, segments.filter(|segment| !segment.is_point()))
    }

    /// The sites' separate points. A repeated vertex is not one.
    fn points(&mut self, layer: &Layer) -> io::Result<()> {
        let points = layer.sites().iter().flat_map(|site| {
            let paths = site.segments().chunk_by(|a, b| a.end() == b.start());
            paths.filter(|path| path.iter().all(|segment| segment.is_point())).map(|path| path[0])
        });
        self.strokes(INK, 5.0, points)
    }

    /// Lines with round ends, so that one of no length is a dot.
    fn strokes(
        &mut self,
        colour: &str,
        width: f64,
        segments: impl Iterator<Item = Segment>,
    ) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<g fill="none" stroke="{colour}" stroke-width="{:.2}">"#,
            width * self.pen
        )?;
        // XML readers limit the length of an attribute.
        let mut segments = segments.peekable();
        while segments.peek().is_some() {
            self.path(segments.by_ref().take(64))?;
        }
        writeln!(self.out, "</g>")
    }

    fn path(&mut self, segments: impl Iterator<Item = Segment>) -> io::Result<()> {
        write!(self.out, r#"<path d=""#)?;
        let mut last = None;
        for segment in segments {
            if last.replace(segment.end()) != Some(segment.start()) {
                self.step('M', segment.start())?;
            }
            self.step('L', segment.end())?;
        }
        writeln!(self.out, r#""/>"#)
    }

    fn step(&mut self, command: char, to: Point) -> io::Result<()> {
        let offsets = [to.x() - self.bounds.min().x(), self.bounds.max().y() - to.y()];
        let [x, y] =
            offsets.map(|offset| ((offset / self.extent * SIZE + MARGIN) * 100.0).round() / 100.0);
        write!(self.out, "{command}{x} {y}")
    }
}
