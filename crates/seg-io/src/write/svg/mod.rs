//! Pictures.

mod canvas;
mod caption;
mod legend;
mod pair;
mod palette;
mod tints;

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment, Site};

use super::{Cells, Links, Paths};
pub(super) use canvas::extent;
use canvas::{Canvas, sides};
pub(super) use legend::Lettering;
use legend::{Key, Legend};
pub use pair::PairFigure;
use palette::{BARRIER, BORDER, CONTACT, FREE_LAND, INK, TARGET, TINTS, TRACK, WITNESS};
use tints::Tints;

pub(super) fn links(
    out: &mut dyn Write,
    graph: &Links<'_>,
    lettering: Lettering,
) -> io::Result<()> {
    let nodes = graph.nodes;
    let mut keys = Vec::new();
    let bounds = nodes.sites().filter_map(Site::bounds).reduce(Rect::union);
    let mut canvas =
        Canvas::open(out, bounds.unwrap_or(Point::ORIGIN.into()), nodes.len(), &graph.about)?;
    if !graph.triangles.is_empty() {
        writeln!(
            canvas.out,
            r#"<g fill="{}" stroke="{CONTACT}" stroke-width="{:.2}">"#,
            TINTS[1],
            canvas.pen / 2.0
        )?;
        for &[a, b, c] in &graph.triangles {
            canvas.path(sides(&[a, b, c, a]))?;
        }
        writeln!(canvas.out, "</g>")?;
        keys.push(Key::Area("triangles", TINTS[1], CONTACT));
    }
    let paths = graph.periods.map(|periods| periods.paths(nodes.first));
    let layers = match (nodes.second, &paths) {
        (_, Some(paths)) => vec![(&paths[..], "tracks", TRACK)],
        (Some(targets), None) => {
            vec![(nodes.first.sites(), "sources", INK), (targets.sites(), "targets", TARGET)]
        }
        (None, None) => vec![(nodes.first.sites(), "sites", INK)],
    };
    for &(sites, name, colour) in &layers {
        canvas.lines_and_polygons(sites, colour)?;
        keys.push(Key::of_sites(name, sites, colour));
    }
    keys.extend(barriers(&mut canvas, graph.barriers)?);
    let drawn = graph.drawn();
    let lines = |are_contacts: bool| {
        drawn
            .iter()
            .filter(move |&&(is_contact, _)| is_contact == are_contacts)
            .map(|&(_, [a, b])| Segment::new(a, b))
    };
    if lines(false).next().is_some() {
        canvas.strokes(WITNESS, 1.5, lines(false))?;
        if paths.is_some() {
            // A meeting's line is short beside the tracks, so the two who meet are marked.
            canvas.strokes(
                WITNESS,
                5.0,
                lines(false).flat_map(Segment::ends).map(Segment::from),
            )?;
            keys.push(Key::Line("neighbours, halfway through a meeting", WITNESS));
        } else {
            keys.push(Key::Line("neighbours", WITNESS));
        }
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
        canvas.strokes(
            WITNESS,
            5.0,
            graph.generators.iter().flatten().map(|&point| point.into()),
        )?;
        keys.push(Key::Dot("generators", WITNESS));
    }
    Legend { keys, unit: nodes.first.unit(), lettering }.draw(&mut canvas)?;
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
    let mut canvas = Canvas::open(out, bounds, cells.cells.len(), &cells.about)?;
    let sites = cells.layer.sites();
    let mut tints = Tints::default();
    for cell in &cells.cells {
        let vertices = cell.polygons.iter().flat_map(|rings| rings.iter().flatten()).copied();
        let tint = if cell.sites.is_empty() { FREE_LAND } else { tints.choose(vertices) };
        writeln!(
            canvas.out,
            r#"<g fill="{tint}" stroke="{BORDER}" stroke-width="{:.2}">"#,
            canvas.pen / 2.0
        )?;
        for rings in &cell.polygons {
            canvas.path(rings.iter().flat_map(|ring| sides(ring)))?;
        }
        writeln!(canvas.out, "</g>")?;
    }
    let mut keys = vec![Key::Area("cells", TINTS[0], BORDER), Key::of_sites("sites", sites, INK)];
    if cells.cells.iter().any(|cell| cell.sites.is_empty()) {
        keys.push(Key::Area("free land", FREE_LAND, BORDER));
    }
    canvas.lines_and_polygons(sites, INK)?;
    keys.extend(barriers(&mut canvas, cells.barriers)?);
    canvas.points(sites, INK)?;
    Legend { keys, unit: cells.layer.unit(), lettering }.draw(&mut canvas)?;
    canvas.close()
}

pub(super) fn paths(
    out: &mut dyn Write,
    paths: &Paths<'_>,
    lettering: Lettering,
) -> io::Result<()> {
    let (layer, sites) = (paths.layer, paths.layer.sites());
    let mut canvas = Canvas::open(
        out,
        layer.bounds().unwrap_or(Point::ORIGIN.into()),
        sites.len(),
        &paths.about,
    )?;
    canvas.lines_and_polygons(sites, INK)?;
    canvas.strokes(WITNESS, 1.5, paths.paths.iter().flat_map(|(_, path)| sides(path)))?;
    canvas.points(sites, INK)?;
    let keys = vec![Key::of_sites("sites", sites, INK), Key::Line("lines", WITNESS)];
    Legend { keys, unit: layer.unit(), lettering }.draw(&mut canvas)?;
    canvas.close()
}

/// Draws the barriers that are in view, and gives their key if there are any barriers.
fn barriers(canvas: &mut Canvas<'_>, barriers: &[Site]) -> io::Result<Option<Key>> {
    if barriers.is_empty() {
        return Ok(None);
    }
    let view = canvas.all_in_view();
    let shown =
        barriers.iter().filter(|barrier| barrier.bounds().is_some_and(|bounds| bounds.meets(view)));
    let pen = canvas.pen;
    canvas.pen *= 2.0;
    canvas.lines_and_polygons(shown.clone(), BARRIER)?;
    canvas.pen = pen;
    canvas.points(shown, BARRIER)?;
    Ok(Some(Key::of_sites("barriers", barriers, BARRIER)))
}
