//! Drawing geometry into a picture.

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment, Site};

use super::caption::{self, Line};
use super::palette::{FILL, INK, PAPER};
use crate::write::About;
use crate::write::text::{escape_xml, is_allowed_in_xml};

/// The length of a map's longer side, and of its margin.
const SIZE: f64 = 1000.0;
pub(super) const MARGIN: f64 = 20.0;

/// The height of the band below a map that has its legend, and the least width that the legend needs.
pub(super) const BAND: f64 = 76.0;
const LEAST_WIDTH: f64 = 720.0;

/// The most segments in one path element, since XML readers limit the length of an attribute.
const SEGMENTS_A_PATH: usize = 64;

/// So many segments of a path fill about 120 characters of the file.
const SEGMENTS_A_LINE: usize = 7;

/// The part of the plane that is shown, and where it is in the picture.
#[derive(Clone, Copy)]
struct View {
    bounds: Rect,
    /// Where the box's upper left corner is in the picture.
    corner: [f64; 2],
    /// The length of the box's longer side in the picture.
    length: f64,
}

pub(super) struct Canvas<'a> {
    pub(super) out: &'a mut dyn Write,
    /// The width of a thin line, which is less in a crowded picture.
    pub(super) pen: f64,
    pub(super) size: [f64; 2],
    /// The lines that there is room for below the legend.
    pub(super) caption: Vec<Line>,
    view: View,
}

impl<'a> Canvas<'a> {
    /// Starts a picture of a box that has `count` things in it, with room for a legend and a caption.
    pub(super) fn open(
        out: &'a mut dyn Write,
        bounds: Rect,
        count: usize,
        about: &About,
    ) -> io::Result<Self> {
        let [width, height] = [bounds.size().x, bounds.size().y]
            .map(|side| (side / extent(bounds) * SIZE + 2.0 * MARGIN).ceil());
        let spare = (LEAST_WIDTH - width).max(0.0);
        let caption = caption::lines(about, width + spare - 2.0 * MARGIN);
        let below = BAND + caption.iter().map(Line::height).sum::<f64>();
        let mut canvas = Self { caption, ..Self::blank(out, [width + spare, height + below])? };
        canvas.pen = (16.0 / (count as f64).sqrt()).clamp(0.1, 1.5);
        canvas.show(bounds, [MARGIN + spare / 2.0, MARGIN], SIZE);
        Ok(canvas)
    }

    pub(super) fn blank(out: &'a mut dyn Write, [width, height]: [f64; 2]) -> io::Result<Self> {
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="{PAPER}"/>"#)?;
        Ok(Self {
            out,
            pen: 1.5,
            size: [width, height],
            caption: Vec::new(),
            view: View { bounds: Point::ORIGIN.into(), corner: [0.0; 2], length: 1.0 },
        })
    }

    /// From now on, draws a box with its upper left corner here, and its longer side this long.
    pub(super) fn show(&mut self, bounds: Rect, corner: [f64; 2], length: f64) {
        self.view = View { bounds, corner, length };
    }

    /// The length on the map of one unit of the picture.
    pub(super) fn scale(&self) -> f64 {
        extent(self.view.bounds) / self.view.length
    }

    /// A box of the map that holds all that can be seen.
    pub(super) fn all_in_view(&self) -> Rect {
        self.view.bounds.grown(LEAST_WIDTH / 2.0 * self.scale())
    }

    /// Writes text, which stays text whatever it holds.
    pub(super) fn text(&mut self, [x, y]: [f64; 2], anchor: &str, text: &str) -> io::Result<()> {
        self.text_of_size([x, y], anchor, text, 15.0)
    }

    pub(super) fn text_of_size(
        &mut self,
        [x, y]: [f64; 2],
        anchor: &str,
        text: &str,
        size: f64,
    ) -> io::Result<()> {
        let text =
            escape_xml(&text.replace(|c: char| c.is_control() || !is_allowed_in_xml(c), " "));
        writeln!(
            self.out,
            r#"<text x="{x}" y="{y}" text-anchor="{anchor}" font-family="sans-serif" font-size="{size}" fill="{INK}">{text}</text>"#
        )
    }

    pub(super) fn close(self) -> io::Result<()> {
        writeln!(self.out, "</svg>")
    }

    pub(super) fn lines_and_polygons<'s>(
        &mut self,
        sites: impl IntoIterator<Item = &'s Site> + Clone,
        colour: &str,
    ) -> io::Result<()> {
        let fill = if colour == INK { FILL } else { colour };
        writeln!(self.out, r#"<g fill="{fill}" fill-opacity="0.35" fill-rule="evenodd">"#)?;
        for site in sites.clone() {
            for rings in site.polygons() {
                self.path(site.segments()[rings].iter().copied())?;
            }
        }
        writeln!(self.out, "</g>")?;
        let segments = sites.into_iter().flat_map(|site| site.segments()).copied();
        self.strokes(colour, 1.0, segments.filter(|segment| !segment.is_point()))
    }

    /// Draws the sites' separate points. A repeated vertex does not count as a point.
    pub(super) fn points<'s>(
        &mut self,
        sites: impl IntoIterator<Item = &'s Site>,
        colour: &str,
    ) -> io::Result<()> {
        let points = sites.into_iter().flat_map(|site| {
            let paths = site.segments().chunk_by(|a, b| a.end() == b.start());
            paths.filter(|path| path.iter().all(|segment| segment.is_point())).map(|path| path[0])
        });
        self.strokes(colour, 5.0, points)
    }

    /// Draws lines with round ends, so that a line of no length is a dot.
    pub(super) fn strokes(
        &mut self,
        colour: &str,
        width: f64,
        mut segments: impl Iterator<Item = Segment>,
    ) -> io::Result<()> {
        // Through a pointer, what follows is compiled once for all kinds of iterator.
        let segments: &mut dyn Iterator<Item = Segment> = &mut segments;
        writeln!(
            self.out,
            r#"<g fill="none" stroke="{colour}" stroke-width="{:.2}">"#,
            width * self.pen
        )?;
        let mut segments = segments.peekable();
        while segments.peek().is_some() {
            self.path(segments.by_ref().take(SEGMENTS_A_PATH))?;
        }
        writeln!(self.out, "</g>")
    }

    /// Draws one path. Each connected part starts a line of the file, and long parts are broken, so that a change to the
    /// picture is a short diff.
    pub(super) fn path(&mut self, segments: impl Iterator<Item = Segment>) -> io::Result<()> {
        write!(self.out, r#"<path d=""#)?;
        let (mut last, mut segments_in_line) = (None, 0);
        for segment in segments {
            let starts_part = last != Some(segment.start());
            if last.is_some() && starts_part || segments_in_line == SEGMENTS_A_LINE {
                writeln!(self.out)?;
                segments_in_line = 0;
            }
            if starts_part {
                self.step('M', segment.start())?;
            }
            self.step('L', segment.end())?;
            segments_in_line += 1;
            last = Some(segment.end());
        }
        writeln!(self.out, r#""/>"#)
    }

    fn step(&mut self, command: char, to: Point) -> io::Result<()> {
        let View { bounds, corner, length } = self.view;
        let offsets = [to.x() - bounds.min().x(), bounds.max().y() - to.y()];
        let [x, y] = [0, 1].map(|axis| {
            ((offsets[axis] / extent(bounds) * length + corner[axis]) * 100.0).round() / 100.0
        });
        write!(self.out, "{command}{x} {y}")
    }
}

/// A box's longer side, or 1 if it is a point.
pub(in crate::write) fn extent(bounds: Rect) -> f64 {
    let side = bounds.size().max();
    if side > 0.0 { side } else { 1.0 }
}

/// The segments between the consecutive vertices of a path.
pub(super) fn sides(path: &[Point]) -> impl Iterator<Item = Segment> {
    path.windows(2).map(|pair| Segment::new(pair[0], pair[1]))
}
