//! The parts that barriers cut a study area into, and the sites that reach into each.

use seg_index::Scene;
use seg_predicates::{Distance, Point, Rect, Segment, Site, intersection};

use super::{Mask, StudyArea, Work, resolution};
use crate::cells::{Area, Border, OUTSIDE, Polygon, bounds_of, polygons, with_margin};
use crate::progress::Progress;
use crate::{Error, parallel};

/// A part of the study area that has one diagram.
pub(super) struct Enclosure {
    /// Unless it is the whole plane.
    pub(super) shape: Option<Mask>,
    /// The box that its cells are drawn in.
    pub(super) window: Rect,
    /// At least one, in order.
    pub(super) sites: Vec<u32>,
}

pub(super) struct Enclosures {
    pub(super) all: Vec<Enclosure>,
    /// How many others have no site.
    pub(super) empty: usize,
    /// What is thinner than this is due to rounding.
    pub(super) resolution: f64,
}

impl Enclosures {
    /// `clip` is the box of the cells if the area has no limit.
    pub(super) fn new(
        sites: &[Site],
        area: StudyArea<'_>,
        mut clip: Rect,
        work: Work,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let walls = area.limit.unwrap_or_default().iter().chain(area.barriers);
        work.check_crossings(walls, progress.part(0.0, 0.2))?;

        // Without a limit, a frame far around everything stands for the plane.
        let inner =
            with_margin(area.barriers.iter().filter_map(Site::bounds).fold(clip, Rect::union));
        let parts = match area.limit {
            Some(limit) => union(limit, progress.part(0.2, 0.4))?,
            None => vec![Site::polygon([with_margin(inner).corners()])],
        };
        let resolution = resolution(with_margin(inner.union(bounds_of(&parts))));
        let (whole, pieces) = cut(parts, area.barriers, resolution, progress.part(0.4, 0.8))?;
        let members = members(sites, &pieces, resolution, progress.part(0.8, 1.0))?;

        // A block that has sites is drawn in full, and what lies around all blocks as far as they go.
        let boxes: Vec<Rect> = pieces.iter().filter_map(Site::bounds).collect();
        let is_block = |bounds: Rect| area.limit.is_some() || inner.union(bounds) == inner;
        for (&bounds, _) in
            boxes.iter().zip(&members).filter(|own| is_block(*own.0) && !own.1.is_empty())
        {
            clip = clip.union(bounds);
        }
        let (mut all, mut empty) = (Vec::new(), 0);
        for ((shape, bounds), sites) in pieces.into_iter().zip(boxes).zip(members) {
            if sites.is_empty() {
                empty += usize::from(area.limit.is_some() || bounds.meets(clip));
            } else {
                let window = if is_block(bounds) { with_margin(bounds) } else { clip };
                all.push(Enclosure { shape: Some(rings(&[shape])), window, sites });
            }
        }
        let everyone: Vec<u32> =
            (0..).zip(sites).filter(|own| !own.1.is_empty()).map(|own| own.0).collect();
        if !whole.is_empty() && !everyone.is_empty() {
            let shape = area.limit.map(|_| rings(&whole));
            let window = if shape.is_some() { with_margin(bounds_of(&whole)) } else { clip };
            all.push(Enclosure { shape, window, sites: everyone });
        }
        Ok(Self { all, empty, resolution })
    }
}

/// The bounded faces of some barriers.
pub(crate) fn enclosed_by(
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
    Ok(faces.into_iter().map(|own| own.1).collect())
}

/// The connected parts of a limit.
fn union(limit: &[Site], progress: Progress<'_>) -> Result<Vec<Site>, Error> {
    let is_polygon =
        |own: &Site| own.polygons().map(|rings| rings.len()).sum::<usize>() == own.segments().len();
    if let Some(position) = limit.iter().position(|own| !is_polygon(own)) {
        return Err(Error::LimitIsNoPolygon { position });
    }
    let scene = Scene::new(limit)?;
    let judge = |area: Area<'_>| holder(&scene, &area.shape()).map_or(OUTSIDE, |_| 0);
    let parts = polygons(Border::walls(limit).collect(), &judge, progress)?;
    if parts.is_empty() {
        return Err(Error::FlatLimit);
    }
    Ok(parts.iter().map(|own| own.1.to_site()).collect())
}

/// The parts that no barrier cuts, and the pieces of the others.
fn cut(
    parts: Vec<Site>,
    barriers: &[Site],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<(Vec<Site>, Vec<Site>), Error> {
    if barriers.is_empty() {
        return Ok((parts, Vec::new()));
    }
    let scene = Scene::new(&parts)?;
    let judge = |area: Area<'_>| match holder(&scene, &area.shape()) {
        Some(_) if area.width() > resolution => area.number(),
        _ => OUTSIDE,
    };
    let walls = Border::walls(&parts).chain(Border::walls(barriers)).collect();
    let mut pieces = vec![Vec::new(); parts.len()];
    for piece in polygons(walls, &judge, progress)?.iter().map(|own| own.1.to_site()) {
        if let Some(part) = holder(&scene, &piece) {
            pieces[part as usize].push(piece);
        }
    }
    let whole = parts.iter().zip(&pieces).filter(|own| own.1.len() <= 1).map(|own| own.0.clone());
    Ok((whole.collect(), pieces.into_iter().filter(|own| own.len() > 1).flatten().collect()))
}

/// A site of the scene that holds a shape, given that no outline runs through that.
fn holder(scene: &Scene<'_>, shape: &Site) -> Option<u32> {
    scene.polygons_around(shape.centre()?).next().map(|polygon| polygon.site())
}

fn rings(parts: &[Site]) -> Mask {
    let rings = parts.iter().flat_map(|part| part.segments().chunk_by(|a, b| a.end() == b.start()));
    rings.map(|ring| Site::polygon([ring.iter().map(|side| side.start())])).collect()
}

/// For each enclosure, the sites that reach into it by more than rounding could have moved its outline.
fn members(
    sites: &[Site],
    enclosures: &[Site],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Vec<Vec<u32>>, Error> {
    let mut members = vec![Vec::new(); enclosures.len()];
    if enclosures.is_empty() {
        return Ok(members);
    }
    let outlines = Outlines { scene: Scene::new(enclosures)?, resolution };
    let reached = parallel::try_map(sites.len(), |own| {
        progress.count(own, sites.len()).map(|()| outlines.reached_by(&sites[own], enclosures))
    })?;
    for (site, own) in (0..).zip(reached) {
        own.into_iter().for_each(|enclosure| members[enclosure as usize].push(site));
    }
    Ok(members)
}

struct Outlines<'a> {
    scene: Scene<'a>,
    resolution: f64,
}

impl Outlines<'_> {
    fn reached_by(&self, site: &Site, enclosures: &[Site]) -> Vec<u32> {
        let Some(bounds) = site.bounds() else { return Vec::new() };
        if self.near(bounds).next().is_none() {
            return Vec::from_iter(self.around(site.segments()[0].start()));
        }
        let places = site.segments().iter().flat_map(|&segment| self.places_along(segment));
        let mut reached: Vec<u32> = places.filter_map(|place| self.around(place)).collect();
        // An enclosure that the site's outline stays out of is wholly inside the site, or wholly outside.
        for other in self.scene.polygons_near(bounds).map(|polygon| polygon.site()) {
            let shape = &enclosures[other as usize];
            let fits = || {
                shape.bounds().is_some_and(|own| {
                    let room = bounds.grown(self.resolution);
                    room.union(own) == room
                })
            };
            if site.polygons().len() > 0 && !reached.contains(&other) && fits() {
                reached.extend(shape.centre().filter(|&own| site.contains(own)).map(|_| other));
            }
        }
        reached.sort_unstable();
        reached.dedup();
        reached
    }

    /// A segment's ends, and a place in each stretch between those where an outline meets it or turns beside it.
    fn places_along(&self, segment: Segment) -> impl Iterator<Item = Point> {
        let (length, mut stops) = (segment.length(), Vec::new());
        for side in self.near(segment.bounds()) {
            let [along, aside] = segment.offsets(side.start());
            stops.extend(Some(along).filter(|_| aside.abs() <= self.resolution));
            stops.extend(
                intersection(segment, side).map(|own| own[0].rounded_parameter().0 * length),
            );
        }
        stops.extend([0.0, length]);
        stops.sort_unstable_by(f64::total_cmp);
        stops.dedup();
        let middles = (1..stops.len()).map(move |last| stops[last - 1].midpoint(stops[last]));
        middles.map(move |distance| segment.point_along(distance)).chain(segment.ends())
    }

    /// The enclosure that a place is well inside.
    fn around(&self, place: Point) -> Option<u32> {
        let is_close = |side: Segment| Distance::new(place, side).is_at_most(self.resolution);
        if self.near(place.into()).any(is_close) {
            return None;
        }
        self.scene.polygons_around(place).next().map(|polygon| polygon.site())
    }

    fn near(&self, bounds: Rect) -> impl Iterator<Item = Segment> {
        let (all, near) = (self.scene.all(), bounds.grown(self.resolution));
        all.search(all.root(), move |own| own.meets(near)).map(|part| part.segment)
    }
}
