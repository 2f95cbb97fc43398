//! Pictures.

mod canvas;
mod legend;
mod pair;

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment, Site};

use super::{Cells, Links, Paths};
use canvas::Canvas;
pub(super) use canvas::extent;
pub(super) use legend::Lettering;
use legend::{Key, Legend};
pub use pair::PairFigure;

const PAPER: &str = "#fdfcf9";
const INK: &str = "#3d4852";
const FILL: &str = "#8fa0b3";
/// From the palette of Okabe and Ito, which colour-blind readers can tell apart.
const WITNESS: &str = "#d55e00";
const CONTACT: &str = "#0072b2";
const TARGET: &str = "#009e73";
const BARRIER: &str = "#cc79a7";

/// Pale colours for cells, and the colour of their borders.
const TINTS: [&str; 7] =
    ["#fde3c8", "#d3e8f6", "#d6efdf", "#fbf3bf", "#f3dcea", "#e3e0f6", "#e8e4d8"];
const BORDER: &str = "#a8744a";

pub(super) fn links(
    out: &mut dyn Write,
    graph: &Links<'_>,
    lettering: Lettering,
) -> io::Result<()> {
    let (nodes, mut keys) = (graph.nodes, Vec::new());
    let bounds = nodes.sites().filter_map(Site::bounds).reduce(Rect::union);
    let mut canvas = Canvas::open(out, bounds.unwrap_or(Point::ORIGIN.into()), nodes.len())?;
    if !graph.triangles.is_empty() {
        writeln!(
            canvas.out,
            r#"<g fill="{}" stroke="{CONTACT}" stroke-width="{:.2}">"#,
            TINTS[1],
            canvas.pen / 2.0
        )?;
        graph.triangles.iter().try_for_each(|&[a, b, c]| canvas.path(sides(&[a, b, c, a])))?;
        writeln!(canvas.out, "</g>")?;
        keys.push(Key::Area("triangles", TINTS[1], CONTACT));
    }
    let names = if nodes.second.is_some() { ["sources", "targets"] } else { ["sites"; 2] };
    let layers = [Some(nodes.first), nodes.second].into_iter().zip(names).zip([INK, TARGET]);
    let layers = layers.filter_map(|((layer, name), colour)| Some((layer?.sites(), name, colour)));
    for (sites, name, colour) in layers.clone() {
        canvas.lines_and_polygons(sites, colour)?;
        keys.push(Key::of_sites(name, sites, colour));
    }
    keys.extend(barriers(&mut canvas, graph.barriers)?);
    let drawn = graph.drawn();
    let lines = |are_contacts: bool| {
        drawn.iter().filter(move |own| own.0 == are_contacts).map(|&(_, [a, b])| Segment::new(a, b))
    };
    if lines(false).next().is_some() {
        canvas.strokes(WITNESS, 1.5, lines(false))?;
        keys.push(Key::Line("neighbours", WITNESS));
    }
    if lines(true).next().is_some() {
        canvas.strokes(CONTACT, 1.2, lines(true).filter(|line| !line.is_point()))?;
        canvas.strokes(CONTACT, 4.5, lines(true).filter(|line| line.is_point()))?;
        let key = if lines(true).all(Segment::is_point) { Key::Dot } else { Key::Line };
        keys.push(key("touching", CONTACT));
    }
    for (sites, _, colour) in layers {
        canvas.points(sites, colour)?;
    }
    if !graph.generators.is_empty() {
        canvas.strokes(WITNESS, 5.0, graph.generators.iter().flatten().map(|&own| own.into()))?;
        keys.push(Key::Dot("generators", WITNESS));
    }
    Legend { caption: graph.caption, keys, unit: nodes.first.unit(), lettering }
        .draw(&mut canvas)?;
    canvas.close()
}

pub(super) fn cells(
    out: &mut dyn Write,
    cells: &Cells<'_>,
    lettering: Lettering,
) -> io::Result<()> {
    let points =
        cells.cells.iter().flat_map(|cell| &cell.polygons).flat_map(|rings| rings.iter().flatten());
    let bounds =
        points.map(|&point| Rect::from(point)).reduce(Rect::union).unwrap_or(Point::ORIGIN.into());
    let (mut canvas, sites) = (Canvas::open(out, bounds, cells.cells.len())?, cells.layer.sites());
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
    let mut keys = vec![Key::Area("cells", TINTS[0], BORDER), Key::of_sites("sites", sites, INK)];
    canvas.lines_and_polygons(sites, INK)?;
    keys.extend(barriers(&mut canvas, cells.barriers)?);
    canvas.points(sites, INK)?;
    Legend { caption: None, keys, unit: cells.layer.unit(), lettering }.draw(&mut canvas)?;
    canvas.close()
}

pub(super) fn paths(
    out: &mut dyn Write,
    paths: &Paths<'_>,
    lettering: Lettering,
) -> io::Result<()> {
    let (layer, sites) = (paths.layer, paths.layer.sites());
    let mut canvas =
        Canvas::open(out, layer.bounds().unwrap_or(Point::ORIGIN.into()), sites.len())?;
    canvas.lines_and_polygons(sites, INK)?;
    canvas.strokes(WITNESS, 1.5, paths.paths.iter().flat_map(|(_, path)| sides(path)))?;
    canvas.points(sites, INK)?;
    let keys = vec![Key::of_sites("sites", sites, INK), Key::Line("lines", WITNESS)];
    Legend { caption: None, keys, unit: layer.unit(), lettering }.draw(&mut canvas)?;
    canvas.close()
}

/// Draws those that are in view, and gives their key if there are any.
fn barriers(canvas: &mut Canvas<'_>, barriers: &[Site]) -> io::Result<Option<Key>> {
    if barriers.is_empty() {
        return Ok(None);
    }
    let (view, pen) = (canvas.all_in_view(), canvas.pen);
    let shown = barriers.iter().filter(|own| own.bounds().is_some_and(|own| own.meets(view)));
    canvas.pen *= 2.0;
    canvas.lines_and_polygons(shown.clone(), BARRIER)?;
    canvas.pen = pen;
    canvas.points(shown, BARRIER)?;
    Ok(Some(Key::of_sites("barriers", barriers, BARRIER)))
}

fn sides(ring: &[Point]) -> impl Iterator<Item = Segment> {
    ring.windows(2).map(|pair| Segment::new(pair[0], pair[1]))
}
