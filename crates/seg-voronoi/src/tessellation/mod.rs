//! A cell for each site, within a study area.
//!
//! Barriers cut the area into [`enclosures`]. Each gets the diagram of its own sites, whose edges are laid
//! over its outline and that of the [`buffer`]. The faces inside both are kept. At last the cells of all
//! enclosures are laid together, so that they share their vertices across a barrier too.

mod buffer;
mod enclosures;

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_index::Scene;
use seg_predicates::{Point, Rect, Segment, Site, segments_meet};

use crate::cells::{
    Area, Border, FINEST, Flatness, OUTSIDE, Polygon, bounds_of, polygons, with_margin,
};
use crate::limits::Limits;
use crate::pairs::close_pairs;
use crate::progress::Progress;
use crate::{Builder, Cell, Error, Face, Ties, parallel};
pub(crate) use enclosures::enclosed_by;
use enclosures::{Enclosure, Enclosures};

/// Where the cells of a [tessellation](Builder::tessellation) may lie. Without a limit or a buffer, that is the
/// sites' [usual box](crate::Voronoi::default_clip), widened to hold the enclosures that have sites.
#[derive(Clone, Copy, Debug, Default)]
pub struct StudyArea<'a> {
    limit: Option<&'a [Site]>,
    barriers: &'a [Site],
    pub(crate) buffer: Option<f64>,
}

impl<'a> StudyArea<'a> {
    /// One with no limit, no barriers and no buffer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the cells within the union of some polygons, each filled by the even-odd rule.
    pub fn limit(self, polygons: &'a [Site]) -> Self {
        Self { limit: Some(polygons), ..self }
    }

    /// Cuts the area into *enclosures* along some lines and outlines, and along the limit's. Each enclosure
    /// is divided among the sites that reach into it, and one without any is left out. A barrier that
    /// encloses nothing has no effect.
    pub fn barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Keeps each cell within a distance of its site. Arcs become chords that stray by at most 1/1024 of it.
    pub fn buffer(self, distance: f64) -> Self {
        Self { buffer: Some(distance).filter(|&own| own != f64::INFINITY), ..self }
    }
}

/// The cells of the sites that have one. They are valid, and neighbours share their vertices exactly.
#[derive(Clone, Debug, PartialEq)]
pub struct Tessellation {
    cells: Vec<Cell>,
    empty_enclosures: usize,
}

impl Tessellation {
    /// The cells, in the order of their sites. A site that is empty, repeated or out of the area has none.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The same, to keep.
    pub fn into_cells(self) -> Vec<Cell> {
        self.cells
    }

    /// How many enclosures were left out, because no site reaches into them.
    pub fn empty_enclosures(&self) -> usize {
        self.empty_enclosures
    }
}

/// The places inside an odd number of some rings. Each is a site, so that a test of a place meets only a few.
type Mask = Vec<Site>;

/// What holds for every step.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    pub(crate) limits: Limits,
    pub(crate) flatness: Flatness,
}

impl Work {
    pub(crate) fn tessellation(
        self,
        sites: &[Site],
        area: StudyArea<'_>,
        progress: Progress<'_>,
    ) -> Result<Tessellation, Error> {
        // In the order of their shapes, so that not even rounding depends on that of the rows.
        let mut order = Vec::from_iter(0..sites.len() as u32);
        let vertices = |site: u32| sites[site as usize].segments().iter().map(|own| own.ends());
        let rings = |site: u32| sites[site as usize].polygons().map(|own| [own.start, own.end]);
        parallel::sort_by(&mut order, &|a, b| {
            vertices(a).cmp(vertices(b)).then_with(|| rings(a).cmp(rings(b)))
        });
        let sites = &Vec::from_iter(order.iter().map(|&site| sites[site as usize].clone()));

        let bounds = bounds_of(sites);
        let least = (bounds.size().max() * FINEST).max(resolution(bounds));
        if area.buffer.is_some_and(|own| own.is_nan() || own < least) {
            return Err(Error::Buffer { least });
        }
        let clip = with_margin(bounds.grown(area.buffer.unwrap_or(0.0)));
        let Enclosures { all, empty, resolution } =
            Enclosures::new(sites, area, clip, self, progress.part(0.0, 0.1))?;

        // A site that reaches into many enclosures is in the diagram of each.
        let size = |site: &u32| sites[*site as usize].segments().len();
        let total: usize = all.iter().flat_map(|own| &own.sites).map(size).sum();
        let limit = self.limits.vertices(sites.iter().map(|site| site.segments().len()).sum());
        if all.len() > 1 && total > limit {
            return Err(Error::TooManyVertices { limit });
        }
        let done = AtomicUsize::new(0);
        let divide = |enclosure: &Enclosure| {
            let own: usize = enclosure.sites.iter().map(size).sum();
            let [from, to] = [0, own].map(|step| done.fetch_add(step, Relaxed) + step);
            let progress =
                progress.part(0.1, 0.9).part(from as f64 / total as f64, to as f64 / total as f64);
            self.divide(sites, enclosure, progress)
        };
        let divided = parallel::try_map(all.len(), |own| divide(&all[own]))?;
        let mut found: Vec<(u32, Polygon)> = divided.into_iter().flatten().collect();
        if all.len() > 1 {
            found = laid_together(&found, resolution, progress.part(0.9, 1.0))?;
        }
        let mut polygons = vec![Vec::new(); sites.len()];
        found
            .into_iter()
            .for_each(|(site, polygon)| polygons[order[site as usize] as usize].push(polygon));
        let owned = polygons.into_iter().enumerate().filter(|own| !own.1.is_empty());
        let cells = owned.map(|(site, polygons)| Cell::of_site(site, polygons)).collect();
        Ok(Tessellation { cells, empty_enclosures: empty })
    }

    /// The polygons of one enclosure, each with its site.
    fn divide(
        self,
        all: &[Site],
        enclosure: &Enclosure,
        progress: Progress<'_>,
    ) -> Result<Vec<(u32, Polygon)>, Error> {
        let order = &enclosure.sites;
        let sites: Cow<'_, [Site]> = if order.len() == all.len() {
            all.into()
        } else {
            order.iter().map(|&site| all[site as usize].clone()).collect()
        };

        let (window, mut masks) = (enclosure.window, Vec::from_iter(enclosure.shape.clone()));
        let everything = window.union(bounds_of(&sites));
        let buffer = self
            .flatness
            .buffer
            .filter(|&own| own < Segment::new(everything.min(), everything.max()).length());
        let start = if buffer.is_some() { 0.4 } else { 0.0 };
        if let Some(distance) = buffer {
            masks.push(buffer::around(&sites, distance, self, progress.part(0.0, start))?);
        }
        let progress = progress.part(start, 1.0);

        let diagram = Builder::nearest(&sites, Ties::Fair, self.limits, progress.part(0.0, 0.4))?;
        let site = |face: Face<'_>| face.sites().next().map_or(OUTSIDE, |own| own as u32);
        let limit = self.limits.vertices(diagram.edges().len());
        let mut borders =
            diagram.borders(window, self.flatness, site, limit, progress.part(0.4, 0.6))?;
        borders.extend(masks.iter().flat_map(|mask| Border::walls(mask)));
        let scenes: Vec<Scene<'_>> =
            masks.iter().map(|mask| Scene::new(mask)).collect::<Result<_, _>>()?;
        let judge = |area: Area<'_>| {
            let is_kept = |&centre: &Point| {
                window.meets(centre.into())
                    && scenes.iter().all(|own| own.polygons_around(centre).count() % 2 == 1)
            };
            match (area.vote(), masks.is_empty()) {
                (Some(vote), true) => vote,
                (vote, _) => (area.shape().centre().filter(is_kept))
                    .and_then(|centre| vote.or_else(|| diagram.locate(centre).map(site)))
                    .unwrap_or(OUTSIDE),
            }
        };
        let mut found = polygons(borders, &judge, progress.part(0.6, 1.0))?;
        found.iter_mut().for_each(|own| own.0 = order[own.0 as usize]);
        Ok(found)
    }

    /// Fails if walls cross more often than the limit allows, before their crossings take up memory.
    fn check_crossings<'a>(
        self,
        walls: impl Iterator<Item = &'a Site>,
        progress: Progress<'_>,
    ) -> Result<(), Error> {
        let walls = Vec::from_iter(walls.flat_map(Site::segments).copied());
        let limit = self.limits.crossings(walls.len());
        let counted = close_pairs(walls.iter().copied(), limit, progress, |crossings, pair| {
            let [a, b] = pair.map(|wall| walls[wall as usize]);
            if !a.ends().iter().any(|end| b.ends().contains(end)) && segments_meet(a, b) {
                crossings.push(());
            }
            Ok(())
        });
        counted.map(drop)
    }
}

/// Each enclosure has rounded its own outline. The slivers that this leaves between two go to a neighbour.
fn laid_together(
    found: &[(u32, Polygon)],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Vec<(u32, Polygon)>, Error> {
    let rings =
        found.iter().flat_map(|(site, own)| own.rings().iter().map(move |ring| (*site, ring)));
    let judge = |area: Area<'_>| {
        let of_sliver = || (area.width() <= resolution).then(|| area.neighbour()).flatten();
        area.vote().or_else(of_sliver).unwrap_or(OUTSIDE)
    };
    polygons(rings.flat_map(|(site, ring)| Border::around(site, ring)).collect(), &judge, progress)
}

/// More than snap rounding can move a border within a box, even if it is done a few times.
fn resolution(bounds: Rect) -> f64 {
    let largest = bounds.largest_coordinate();
    16.0 * (largest.next_up() - largest)
}
