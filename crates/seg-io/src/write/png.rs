//! Pictures in pixels.

use std::io::{self, Write};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Resolvers, Tree};
use ttf_parser::{Face, OutlineBuilder};

/// Pixels for each unit of the SVG.
const SCALE: f32 = 2.0;

/// Writes as PNG the SVG that `draw` gives.
pub(super) fn render(
    out: &mut dyn Write,
    draw: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut text = Vec::new();
    draw(&mut text)?;
    let tree =
        Tree::from_str(&String::from_utf8_lossy(&text), &Options::default(), &Resolvers::default())
            .map_err(io::Error::other)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * SCALE) as u32);
    let mut pixels =
        Pixmap::new(width, height).ok_or_else(|| io::Error::other("the picture has no size"))?;
    resvg::render(&tree, Transform::from_scale(SCALE, SCALE), &mut pixels.as_mut());
    out.write_all(&pixels.encode_png().map_err(io::Error::other)?)
}

/// A line of text as the data of a path. The text starts at a place on its baseline.
pub(super) fn outlines(text: &str, [x, y]: [f64; 2], size: f64) -> io::Result<String> {
    let font = Face::parse(dejavu::sans_condensed::regular(), 0).map_err(io::Error::other)?;
    let scale = size as f32 / f32::from(font.units_per_em());
    let glyphs = text.chars().map(|letter| font.glyph_index(letter).unwrap_or_default());
    let glyphs =
        glyphs.map(|glyph| (glyph, scale * f32::from(font.glyph_hor_advance(glyph).unwrap_or(0))));
    let mut pen = Pen { path: String::new(), origin: [x as f32, y as f32], scale };
    for (glyph, advance) in glyphs {
        font.outline_glyph(glyph, &mut pen);
        pen.origin[0] += advance;
    }
    Ok(pen.path)
}

struct Pen {
    path: String,
    origin: [f32; 2],
    scale: f32,
}

impl Pen {
    fn step(&mut self, command: char, points: &[[f32; 2]]) {
        self.path.push(command);
        for [x, y] in points {
            let [x, y] = [self.origin[0] + self.scale * x, self.origin[1] - self.scale * y];
            self.path += &format!("{x} {y} ");
        }
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.step('M', &[[x, y]]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.step('L', &[[x, y]]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.step('Q', &[[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.step('C', &[[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {
        self.step('Z', &[]);
    }
}
