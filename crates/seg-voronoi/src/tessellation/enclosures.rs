//! The *enclosures* that barriers cut a study area into, and the sites that reach into each.
//!
//! 1. Find the connected *parts* of the limit. Without a limit, a frame far around everything stands for the plane.
//! 2. Lay the barriers over the parts. The faces of each part that they cut are enclosures. The parts that they do not
//!    cut together form one more enclosure, which has all the sites.
//! 3. For each site, find the enclosures that it reaches into.
//!
//! The outlines of the enclosures are rounded. So whatever is thinner than the [`resolution`] counts as nothing: a face
//! that thin is no enclosure, and a site that only comes that far over an outline does not reach in.

use seg_index::Scene;
use seg_predicates::{Distance, Point, Rect, Segment, Site, error_bound, intersection};

use super::{Mask, StudyArea, Work, resolution};
use crate::cells::{Area, Border, OUTSIDE, Polygon, bounds_of, polygons, with_margin};
use crate::progress::Progress;
use crate::{Error, parallel};

/// A part of the study area that has one diagram.
pub(super) struct Enclosure {
    /// Its shape, unless it is the whole plane.
    pub(super) shape: Option<Mask>,
    /// The box that its cells are drawn in.
    pub(super) window: Rect,
    /// The sites that reach into it, in order. There is at least one.
    pub(super) sites: Vec<u32>,
}

pub(super) struct Enclosures {
    pub(super) with_sites: Vec<Enclosure>,
    /// How many other enclosures there are, which no site reaches into.
    pub(super) empty_count: usize,
    /// What is thinner than this is due to rounding.
    pub(super) resolution: f64,
}

impl Enclosures {
    /// Finds the enclosures of a study area. `clip` is the box of the cells if the area has no limit.
    pub(super) fn new(
        sites: &[Site],
        area: StudyArea<'_>,
        mut clip: Rect,
        work: Work,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let walls = area.limit.unwrap_or_default().iter().chain(area.barriers);
        work.check_crossings(walls, progress.part(0.0, 0.2))?;

        // Steps 1 to 3.
        let around_all =
            with_margin(area.barriers.iter().filter_map(Site::bounds).fold(clip, Rect::union));
        let parts = match area.limit {
            Some(limit) => connected_parts(limit, progress.part(0.2, 0.4))?,
            None => vec![Site::polygon([with_margin(around_all).corners()])],
        };
        let resolution = resolution(with_margin(around_all.union(bounds_of(&parts))));
        let CutParts { uncut, pieces } =
            cut(parts, area.barriers, resolution, progress.part(0.4, 0.8))?;
        let sites_of_pieces =
            sites_reaching_into(&pieces, sites, resolution, progress.part(0.8, 1.0))?;

        // A piece that the limit or the barriers bound is drawn in full. The piece that reaches out to the frame is
        // drawn only as far as the bounded pieces with sites go.
        let boxes: Vec<Rect> = pieces.iter().filter_map(Site::bounds).collect();
        let is_bounded =
            |bounds: Rect| area.limit.is_some() || around_all.union(bounds) == around_all;
        for (&bounds, sites) in boxes.iter().zip(&sites_of_pieces) {
            if is_bounded(bounds) && !sites.is_empty() {
                clip = clip.union(bounds);
            }
        }
        let mut with_sites = Vec::new();
        let mut empty_count = 0;
        for ((shape, bounds), sites) in pieces.into_iter().zip(boxes).zip(sites_of_pieces) {
            if !sites.is_empty() {
                let window = if is_bounded(bounds) { with_margin(bounds) } else { clip };
                with_sites.push(Enclosure { shape: Some(mask_of(&[shape])), window, sites });
            } else if area.limit.is_some() || bounds.meets(clip) {
                empty_count += 1;
            }
        }

        let all_sites = Vec::from_iter(
            (0..sites.len() as u32).filter(|&site| !sites[site as usize].is_empty()),
        );
        if !uncut.is_empty() && !all_sites.is_empty() {
            with_sites.push(match area.limit {
                Some(_) => Enclosure {
                    shape: Some(mask_of(&uncut)),
                    window: with_margin(bounds_of(&uncut)),
                    sites: all_sites,
                },
                None => Enclosure { shape: None, window: clip, sites: all_sites },
            });
        }
        Ok(Self { with_sites, empty_count, resolution })
    }
}

/// The bounded faces of some barriers.
pub(super) fn enclosed_by(
    barriers: &[Site],
    work: Work,
    progress: Progress<'_>,
) -> Result<Vec<Polygon>, Error> {
    work.check_crossings(barriers.iter(), progress.part(0.0, 0.2))?;
    let faces = polygons(
        Border::walls(barriers).collect(),
        &|area| area.number(),
        progress.part(0.2, 1.0),
    )?;
    Ok(faces.into_iter().map(|(_, polygon)| polygon).collect())
}

/// Step 1: the connected parts of the union of a limit's polygons.
fn connected_parts(limit: &[Site], progress: Progress<'_>) -> Result<Vec<Site>, Error> {
    /// The one region that all the faces inside the limit go to, so that they merge.
    const INSIDE: u32 = 0;
    let has_only_polygons = |site: &Site| {
        site.polygons().map(|edges| edges.len()).sum::<usize>() == site.segments().len()
    };
    if let Some(position) = limit.iter().position(|site| !has_only_polygons(site)) {
        return Err(Error::LimitIsNoPolygon { position });
    }
    let scene = Scene::new(limit)?;
    let judge = |area: Area<'_>| {
        if site_around(&scene, &area.shape()).is_some() { INSIDE } else { OUTSIDE }
    };
    let parts = polygons(Border::walls(limit).collect(), &judge, progress)?;
    if parts.is_empty() {
        return Err(Error::FlatLimit);
    }
    Ok(parts.iter().map(|(_, polygon)| polygon.to_site()).collect())
}

/// The parts of a limit, after the barriers have been laid over them.
struct CutParts {
    /// The parts that no barrier cuts.
    uncut: Vec<Site>,
    /// The pieces of all the other parts.
    pieces: Vec<Site>,
}

/// Step 2: cuts the parts along the barriers.
fn cut(
    parts: Vec<Site>,
    barriers: &[Site],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<CutParts, Error> {
    if barriers.is_empty() {
        return Ok(CutParts { uncut: parts, pieces: Vec::new() });
    }
    let scene = Scene::new(&parts)?;
    // The outlines of the parts have been through one overlay, and this is the second. Lines that truly coincide may
    // have come apart by as much as those two have moved them.
    let widest_sliver = error_bound!("width of an enclosure", resolution);
    let judge = |area: Area<'_>| {
        let is_enclosure =
            site_around(&scene, &area.shape()).is_some() && area.width() > widest_sliver;
        if is_enclosure { area.number() } else { OUTSIDE }
    };
    let walls = Border::walls(&parts).chain(Border::walls(barriers)).collect();
    let mut pieces_of_parts = vec![Vec::new(); parts.len()];
    for (_, polygon) in polygons(walls, &judge, progress)? {
        let piece = polygon.to_site();
        if let Some(part) = site_around(&scene, &piece) {
            pieces_of_parts[part as usize].push(piece);
        }
    }
    let mut cut = CutParts { uncut: Vec::new(), pieces: Vec::new() };
    for (part, pieces) in parts.iter().zip(pieces_of_parts) {
        if pieces.len() > 1 {
            cut.pieces.extend(pieces);
        } else {
            cut.uncut.push(part.clone());
        }
    }
    Ok(cut)
}

/// A site of the scene whose polygon holds a shape, given that no outline runs through the shape.
fn site_around(scene: &Scene<'_>, shape: &Site) -> Option<u32> {
    scene.polygons_around(shape.centre()?).next().map(|polygon| polygon.site())
}

/// The rings of some polygons that do not overlap.
fn mask_of(polygons: &[Site]) -> Mask {
    let rings = polygons
        .iter()
        .flat_map(|polygon| polygon.segments().chunk_by(|a, b| a.end() == b.start()));
    rings.map(|ring| Site::polygon([ring.iter().map(|side| side.start())])).collect()
}

/// Step 3: for each enclosure, the sites that reach into it by more than rounding could have moved its outline.
fn sites_reaching_into(
    enclosures: &[Site],
    sites: &[Site],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Vec<Vec<u32>>, Error> {
    let mut sites_of_enclosures = vec![Vec::new(); enclosures.len()];
    if enclosures.is_empty() {
        return Ok(sites_of_enclosures);
    }
    // The outlines have been through two overlays, so a site that truly ends on one may now be that far over it.
    let margin = error_bound!("reach into an enclosure", resolution);
    let outlines = Outlines { enclosures, scene: Scene::new(enclosures)?, margin };
    let reached = parallel::try_map(sites.len(), |site| -> Result<_, Error> {
        progress.count(site, sites.len())?;
        Ok(outlines.reached_by(&sites[site]))
    })?;
    for (site, enclosures) in (0..).zip(reached) {
        for enclosure in enclosures {
            sites_of_enclosures[enclosure as usize].push(site);
        }
    }
    Ok(sites_of_enclosures)
}

/// The outlines of the enclosures, indexed.
struct Outlines<'a> {
    enclosures: &'a [Site],
    scene: Scene<'a>,
    /// A place that is within this distance of an outline is in no enclosure.
    margin: f64,
}

impl Outlines<'_> {
    /// The enclosures that a site reaches into, in order.
    fn reached_by(&self, site: &Site) -> Vec<u32> {
        let Some(bounds) = site.bounds() else { return Vec::new() };
        // Most sites are far from every outline, and so lie in one enclosure.
        if self.sides_near(bounds).next().is_none() {
            return Vec::from_iter(self.enclosure_around(site.segments()[0].start()));
        }
        let places = site.segments().iter().flat_map(|&segment| self.places_along(segment));
        let mut reached: Vec<u32> =
            places.filter_map(|place| self.enclosure_around(place)).collect();

        // An enclosure that the site's outline stays out of is wholly inside the site, or wholly outside.
        if site.polygons().len() > 0 {
            let room = bounds.grown(self.margin);
            for enclosure in self.scene.polygons_near(bounds).map(|polygon| polygon.site()) {
                let shape = &self.enclosures[enclosure as usize];
                if !reached.contains(&enclosure)
                    && shape.bounds().is_some_and(|of_shape| room.union(of_shape) == room)
                    && shape.centre().is_some_and(|centre| site.contains(centre))
                {
                    reached.push(enclosure);
                }
            }
        }
        reached.sort_unstable();
        reached.dedup();
        reached
    }

    /// Enough places on a segment to find all the enclosures that it runs through.
    ///
    /// The segment is cut wherever an outline meets it or has a corner beside it. The places are the middles of those
    /// stretches, and the segment's ends.
    fn places_along(&self, segment: Segment) -> impl Iterator<Item = Point> {
        let length = segment.length();
        let mut cuts = Vec::new();
        for side in self.sides_near(segment.bounds()) {
            let [along, aside] = segment.offsets(side.start());
            if aside.abs() <= self.margin {
                cuts.push(along);
            }
            if let Some([meeting, _]) = intersection(segment, side) {
                let (parameter, _) = meeting.rounded_parameter();
                cuts.push(parameter * length);
            }
        }
        cuts.extend([0.0, length]);
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        let middles = (1..cuts.len()).map(move |last| cuts[last - 1].midpoint(cuts[last]));
        middles.map(move |distance| segment.point_along(distance)).chain(segment.ends())
    }

    /// The enclosure that a place is inside by more than the margin.
    fn enclosure_around(&self, place: Point) -> Option<u32> {
        if self
            .sides_near(place.into())
            .any(|side| Distance::new(place, side).is_at_most(self.margin))
        {
            return None;
        }
        self.scene.polygons_around(place).next().map(|polygon| polygon.site())
    }

    /// The sides of outlines whose boxes come within the margin of a box.
    fn sides_near(&self, bounds: Rect) -> impl Iterator<Item = Segment> {
        let tree = self.scene.all();
        let near = bounds.grown(self.margin);
        tree.search(tree.root(), move |bounds| bounds.meets(near)).map(|part| part.segment)
    }
}
