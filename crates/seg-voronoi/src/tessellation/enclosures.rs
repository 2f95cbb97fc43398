//! The *enclosures* that barriers cut a study area into, and the sites of each.
//!
//! 1. Find the connected *parts* of the limit. Without a limit, a frame far around everything stands for the plane.
//! 2. Lay the barriers over the parts. The faces of each part are its enclosures.
//! 3. For each site, find the enclosures that it [reaches](super::reach) into. The parts that no barrier cuts are divided
//!    together, among all the sites.
//!
//! The outlines of the enclosures are rounded. So a face that is thinner than the [`resolution`] is no enclosure, and goes
//! to a neighbour.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use seg_index::Scene;
use seg_predicates::{Rect, Site, error_bound};

use super::area::StudyArea;
use super::reach::Outlines;
use super::slivers::{laid_together, resolution};
use super::walls::Walls;
use crate::cells::{Area, Border, OUTSIDE, Polygon, RegionMap, bounds_of, polygons, with_margin};
use crate::progress::Progress;
use crate::{Error, parallel};

/// A part of the study area that has one diagram.
pub(super) struct Enclosure {
    /// Its rings, each as a site so that a test of a place meets only a few. There are none for the whole plane.
    pub(super) outline: Vec<Site>,
    /// The box that its cells are drawn in.
    pub(super) window: Rect,
    /// Its sites, in the order of their shapes.
    pub(super) sites: Vec<u32>,
    /// Its position among the [shapes](Enclosures::shapes), unless it is several uncut parts.
    pub(super) number: Option<u32>,
}

pub(super) struct Enclosures {
    /// Those that have sites, and in a tessellation by enclosure the others too.
    pub(super) to_divide: Vec<Enclosure>,
    /// The polygons of all the enclosures, from left to right.
    pub(super) shapes: Vec<Site>,
    /// How many enclosures no site reaches into.
    pub(super) empty_count: usize,
    /// The sites that are outside the limit, in order.
    pub(super) outside: Vec<usize>,
    /// What is thinner than this is due to rounding.
    pub(super) resolution: f64,
}

impl Enclosures {
    /// Finds the enclosures within some walls. `by_shape` has the positions of the sites in the order of their shapes.
    pub(super) fn new(
        sites: &[Site],
        by_shape: &[u32],
        area: StudyArea<'_>,
        walls: &Walls,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        // Steps 1 and 2.
        let mut clip = with_margin(bounds_of(sites).grown(area.buffer.unwrap_or(0.0)));
        let around_all =
            with_margin(walls.barriers.iter().filter_map(Site::bounds).fold(clip, Rect::union));
        let parts = match &walls.limit {
            Some(limit) => connected_parts(limit, progress.part(0.0, 0.2))?,
            None => vec![Site::polygon([with_margin(around_all).corners()])],
        };
        let resolution =
            resolution(with_margin(around_all.union(bounds_of(&parts)))) + 2.0 * walls.shift;
        let (shapes, mut is_uncut) =
            cut(&parts, &walls.barriers, resolution, progress.part(0.2, 0.6))?;
        if area.limit.is_some() && area.min_share > 0.0 {
            is_uncut.fill(false);
        }

        // Step 3.
        let outlines = Outlines::new(&shapes, resolution)?;
        let is_whole_plane = area.limit.is_none() && is_uncut == [true];
        let reached = parallel::try_map(if is_whole_plane { 0 } else { sites.len() }, |site| {
            progress.part(0.6, 1.0).count(site, sites.len())?;
            outlines.holding(&sites[site], area.min_share)
        })?;
        let is_outside = |&site: &usize| {
            area.limit.is_some() && reached[site].is_empty() && outlines.is_outside(&sites[site])
        };
        let outside = (0..reached.len()).filter(is_outside).collect();
        let mut sites_of_shapes = vec![Vec::new(); shapes.len()];
        for &site in by_shape {
            for &enclosure in reached.get(site as usize).into_iter().flatten() {
                sites_of_shapes[enclosure as usize].push(site);
            }
        }

        // An enclosure that the limit or the barriers bound is drawn in full. The one that reaches out to the frame is drawn
        // only as far as the bounded ones with sites go.
        let boxes: Vec<Rect> = shapes.iter().filter_map(Site::bounds).collect();
        let is_bounded = |number: usize| area.limit.is_some() || number > 0;
        for (number, sites) in sites_of_shapes.iter().enumerate() {
            if is_bounded(number) && !sites.is_empty() {
                clip = clip.union(boxes[number]);
            }
        }
        let (mut to_divide, mut empty_count) = (Vec::new(), 0);
        for (number, sites) in
            sites_of_shapes.into_iter().enumerate().filter(|&(at, _)| !is_uncut[at])
        {
            let is_in_area =
                area.limit.is_some() || area.is_by_enclosure || boxes[number].meets(clip);
            empty_count += usize::from(sites.is_empty() && is_in_area);
            if area.is_by_enclosure || !sites.is_empty() {
                let window = if is_bounded(number) { with_margin(boxes[number]) } else { clip };
                let outline = rings_of(&shapes[number..=number]);
                to_divide.push(Enclosure { outline, window, sites, number: Some(number as u32) });
            }
        }

        let uncut = Vec::from_iter((0..shapes.len()).filter(|&number| is_uncut[number]));
        let has_sites = sites.iter().any(|site| !site.is_empty());
        if !uncut.is_empty() && (has_sites || area.is_by_enclosure) {
            let parts = Vec::from_iter(uncut.iter().map(|&number| shapes[number].clone()));
            let (outline, window) = if is_whole_plane {
                (Vec::new(), clip)
            } else {
                (rings_of(&parts), with_margin(bounds_of(&parts)))
            };
            let sites = if has_sites { by_shape.to_vec() } else { Vec::new() };
            let number = if let [only] = uncut[..] { Some(only as u32) } else { None };
            to_divide.push(Enclosure { outline, window, sites, number });
        }
        drop(outlines);
        Ok(Self { to_divide, shapes, empty_count, outside, resolution })
    }
}

/// The blocks that some barriers enclose, from left to right.
pub(super) fn blocks(walls: &Walls, progress: Progress<'_>) -> Result<Vec<Polygon>, Error> {
    let frame = with_margin(with_margin(bounds_of(&walls.barriers)));
    let resolution = resolution(with_margin(frame)) + 2.0 * walls.shift;
    let faces = faces(&[Site::polygon([frame.corners()])], &walls.barriers, resolution, progress)?;
    // The first reaches out to the frame.
    Ok(faces.into_iter().skip(1).collect())
}

/// Step 1: the connected parts of the union of a limit's polygons.
fn connected_parts(limit: &[Site], progress: Progress<'_>) -> Result<Vec<Site>, Error> {
    /// The one region that all the faces inside the limit go to, so that they merge.
    const INSIDE: u32 = 0;
    let scene = Scene::new(limit)?;
    let judge = |area: Area<'_>| {
        let is_inside = area
            .shape()
            .centre()
            .is_some_and(|centre| scene.polygons_around(centre).next().is_some());
        if is_inside { INSIDE } else { OUTSIDE }
    };
    let parts = polygons(Border::walls(limit).collect(), &judge, progress)?;
    if parts.is_empty() {
        return Err(Error::FlatLimit);
    }
    Ok(parts.iter().map(|(_, polygon)| polygon.to_site()).collect())
}

/// Step 2: the enclosures from left to right, and for each whether it is a whole part.
fn cut(
    parts: &[Site],
    barriers: &[Site],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<(Vec<Site>, Vec<bool>), Error> {
    let mut pieces_of_parts = vec![Vec::new(); parts.len()];
    if !barriers.is_empty() {
        let map = RegionMap::new(parts);
        for face in faces(parts, barriers, resolution, progress)? {
            let piece = face.to_site();
            if let Some(part) = map.region_around(&piece) {
                pieces_of_parts[part as usize].push(piece);
            }
        }
    }
    let mut enclosures = Vec::new();
    for (part, pieces) in parts.iter().zip(pieces_of_parts) {
        if pieces.len() > 1 {
            enclosures.extend(pieces.into_iter().map(|piece| (piece, false)));
        } else {
            enclosures.push((part.clone(), true));
        }
    }
    enclosures.sort_by_key(|(shape, _)| shape.segments()[0].ends());
    Ok(enclosures.into_iter().unzip())
}

/// The faces that barriers cut some parts into, from left to right.
fn faces(
    parts: &[Site],
    barriers: &[Site],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Vec<Polygon>, Error> {
    let map = RegionMap::new(parts);
    // The outlines of the parts have been through one overlay, and this is the second. Lines that truly coincide may
    // have come apart by as much as those two have moved them.
    let widest_sliver = error_bound!("width of an enclosure", resolution);
    let has_sliver = AtomicBool::new(false);
    let judge = |area: Area<'_>| {
        if area.width() <= widest_sliver {
            has_sliver.store(true, Relaxed);
            return OUTSIDE;
        }
        if map.region_around(&area.shape()).is_some() { area.number() } else { OUTSIDE }
    };
    let walls = Border::walls(parts).chain(Border::walls(barriers)).collect();
    let mut faces = polygons(walls, &judge, progress.part(0.0, 0.7))?;
    if has_sliver.into_inner() {
        let numbered = faces.iter().map(|(number, face)| (*number, face));
        faces = laid_together(numbered, resolution, progress.part(0.7, 1.0))?.polygons();
    }
    // A polygon starts at its least point.
    faces.sort_by_key(|(_, face)| [face.rings[0][0], face.rings[0][1]]);
    Ok(faces.into_iter().map(|(_, face)| face).collect())
}

/// The rings of some polygons that do not overlap.
fn rings_of(polygons: &[Site]) -> Vec<Site> {
    let rings = polygons
        .iter()
        .flat_map(|polygon| polygon.segments().chunk_by(|a, b| a.end() == b.start()));
    rings.map(|ring| Site::polygon([ring.iter().map(|side| side.start())])).collect()
}
