//! A cell for each site, within a study area.
//!
//! 1. Close the gaps in the [`walls`], which are the limit and the barriers. They cut the area into [`enclosures`].
//! 2. [Divide](division) each enclosure by the diagram of its sites alone. That diagram also gives the [`buffer`].
//! 3. [Join](joining) the cells on the two sides of each barrier, so that they share their vertices there too.
//!
//! ```text
//!     +---------+---------+
//!     |  a  :   #         |       The barrier # makes two enclosures. The left enclosure is divided between a and b,
//!     |     : b #      c  |       and all of the right goes to c, even where b is nearer.
//!     +---------+---------+
//! ```

mod area;
mod buffer;
mod division;
mod enclosures;
mod joining;
mod land;
mod near_misses;
mod reach;
mod slivers;
mod snapping;
mod walls;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_predicates::Site;

use crate::cells::{FINEST, Flatness, Polygon, RegionMap, Traced, bounds_of};
use crate::incremental::by_shape;
use crate::progress::Progress;
use crate::{Builder, Cell, Error, parallel};
pub use area::StudyArea;
use division::Divider;
use enclosures::{Enclosure, Enclosures};
pub use land::CellSide;
use slivers::{laid_together, resolution};
use walls::Walls;

/// The cells of the sites that have one. They are valid, and neighbours share their vertices exactly.
#[derive(Clone, Debug, PartialEq)]
pub struct Tessellation {
    cells: Vec<Cell>,
    empty_enclosures: usize,
    sites_outside: Vec<usize>,
    closed_gaps: usize,
}

impl Tessellation {
    /// The cells, in the order of their sites. A site that is empty, repeated or out of the area may have none.
    ///
    /// [By enclosure](StudyArea::by_enclosure), the cells of one site are in the order of their enclosures, and the land
    /// without a site comes last.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The [cells](Self::cells), without a copy.
    pub fn into_cells(self) -> Vec<Cell> {
        self.cells
    }

    /// How many enclosures no site reaches into.
    pub fn empty_enclosures(&self) -> usize {
        self.empty_enclosures
    }

    /// The positions of the sites that lie wholly outside the [limit](StudyArea::limit), in order.
    pub fn sites_outside(&self) -> &[usize] {
        &self.sites_outside
    }

    /// At how many places a barrier was taken to reach another, or the limit, though it falls short.
    pub fn closed_gaps(&self) -> usize {
        self.closed_gaps
    }
}

/// Stands for the site of the land that no site takes, and sorts after all sites.
const LAND: u32 = u32::MAX;

/// A polygon of the result.
struct Plot {
    site: u32,
    enclosure: u32,
    polygon: Polygon,
}

fn tessellation(
    divider: Divider<'_>,
    area: StudyArea<'_>,
    progress: Progress<'_>,
) -> Result<Tessellation, Error> {
    let sites = divider.sites;
    let bounds = bounds_of(sites);
    // No test needs this margin: it only refuses a buffer that is too thin to draw, and decides nothing about any other.
    let least = (bounds.size().max() * FINEST).max(resolution(bounds));
    if area.buffer.is_some_and(|buffer| buffer.is_nan() || buffer < least) {
        return Err(Error::Buffer { least });
    }
    area.check()?;
    let mut in_order = Vec::from_iter(0..sites.len() as u32);
    parallel::sort_by(&mut in_order, &|a, b| by_shape(&sites[a as usize], &sites[b as usize]));

    // Step 1.
    let walls = Walls::new(area, divider.limits, progress.part(0.0, 0.03))?;
    let enclosures = Enclosures::new(sites, &in_order, area, &walls, progress.part(0.03, 0.1))?;
    let closed_gaps = walls.closed_count;
    drop((walls, in_order));

    // Steps 2 and 3. Each enclosure's regions come after those of the one before.
    let mut divided = divide_all(divider, &enclosures.to_divide, progress.part(0.1, 0.9))?;
    let mut owners = Vec::new();
    for (enclosure, traced) in enclosures.to_divide.iter().zip(&mut divided) {
        for (region, _) in &mut traced.polygons {
            *region += owners.len() as u32;
        }
        owners.extend(enclosure.sites.iter().chain([&LAND]).map(|&site| (site, enclosure.number)));
    }
    let polygons = joining::joined(divided, enclosures.resolution, progress.part(0.9, 0.97))?;

    let shapes = RegionMap::new(if area.is_by_enclosure { &enclosures.shapes } else { &[] });
    let plot = |(region, polygon): (u32, Polygon)| {
        let (site, number) = owners[region as usize];
        let located =
            || area.is_by_enclosure.then(|| shapes.region_around(&polygon.to_site())).flatten();
        Plot { site, enclosure: number.or_else(located).unwrap_or(u32::MAX), polygon }
    };
    let mut plots = Vec::from_iter(polygons.into_iter().map(plot));
    plots.retain(|plot| !area.is_by_enclosure || plot.enclosure != u32::MAX);
    plots.sort_by_key(|plot| (plot.site, plot.enclosure));
    Ok(Tessellation {
        cells: cells_of(plots, area.is_by_enclosure, progress.part(0.97, 1.0))?,
        empty_enclosures: enclosures.empty_count,
        sites_outside: enclosures.outside,
        closed_gaps,
    })
}

/// Step 2.
fn divide_all(
    divider: Divider<'_>,
    enclosures: &[Enclosure],
    progress: Progress<'_>,
) -> Result<Vec<Traced>, Error> {
    // A site that reaches into many enclosures is in the diagram of each, so the work can be far more than the input.
    let segments_in = |enclosure: &Enclosure| -> usize {
        enclosure.sites.iter().map(|&site| divider.sites[site as usize].segments().len()).sum()
    };
    let total: usize = enclosures.iter().map(segments_in).sum();
    let limit =
        divider.limits.vertices(divider.sites.iter().map(|site| site.segments().len()).sum());
    if enclosures.len() > 1 && total > limit {
        return Err(Error::TooManyVertices { limit });
    }
    let (segments_begun, total) = (AtomicUsize::new(0), total.max(1) as f64);
    parallel::try_map(enclosures.len(), |index| {
        let segment_count = segments_in(&enclosures[index]);
        let before = segments_begun.fetch_add(segment_count, Relaxed);
        let progress =
            progress.part(before as f64 / total, (before + segment_count) as f64 / total);
        divider.divide(&enclosures[index], progress)
    })
}

/// The cells of some plots, which are sorted by site and enclosure. Unless they are kept apart by enclosure, a site's plots
/// on the two sides of a barrier become one polygon.
fn cells_of(
    plots: Vec<Plot>,
    is_by_enclosure: bool,
    progress: Progress<'_>,
) -> Result<Vec<Cell>, Error> {
    let (mut cells, mut plots) = (Vec::new(), plots.into_iter().peekable());
    while let Some(Plot { site, enclosure, polygon }) = plots.next() {
        let (mut polygons, mut is_parted) = (vec![polygon], false);
        while let Some(plot) = plots
            .next_if(|plot| plot.site == site && (plot.enclosure == enclosure || !is_by_enclosure))
        {
            is_parted |= plot.enclosure != enclosure;
            polygons.push(plot.polygon);
        }
        if is_parted {
            let merged = laid_together(
                polygons.iter().map(|polygon| (0, polygon)),
                0.0,
                progress.part(1.0, 1.0),
            )?;
            polygons = merged.polygons().into_iter().map(|(_, polygon)| polygon).collect();
        }
        let site = (site != LAND).then_some(site as usize);
        cells.push(Cell::of_site(site, is_by_enclosure.then_some(enclosure as usize), polygons));
    }
    Ok(cells)
}

impl Builder<'_> {
    /// A cell for each site, within a study area. Ties are [fair](crate::Ties::Fair), whatever the builder was told, and
    /// the tolerance is that of [`cells`](Self::cells).
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Rect, Site, StudyArea};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let houses: [Site; 2] = [at(1.0, 1.0).into(), at(9.0, 1.0).into()];
    /// let town = [Site::polygon([Rect::new(at(0.0, 0.0), at(10.0, 2.0)).corners()])];
    /// let street = [Site::polyline([at(3.0, 0.0), at(3.0, 2.0)])];
    ///
    /// let area = StudyArea::new().limit(&town).barriers(&street);
    /// let plots = Builder::new().tessellation(&houses, area, None)?;
    /// let ring = &plots.cells()[0].polygons()[0].rings()[0];
    /// assert_eq!(ring, &[at(0.0, 0.0), at(3.0, 0.0), at(3.0, 2.0), at(0.0, 2.0), at(0.0, 0.0)]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the study area or the tolerance is bad, a limit on the work is passed, or the work is cancelled.
    pub fn tessellation(
        &self,
        sites: &[Site],
        area: StudyArea<'_>,
        tolerance: Option<f64>,
    ) -> Result<Tessellation, Error> {
        let flatness = Flatness { tolerance, buffer: area.buffer };
        let divider =
            Divider { sites, limits: self.limits, flatness, wants_land: area.is_by_enclosure };
        tessellation(divider, area, self.whole_progress())
    }

    /// The polygons that some lines and outlines enclose. Within any box, those that meet it part a
    /// [tessellation](Self::tessellation) as all the barriers do.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Site};
    ///
    /// let street = |[a, b, c, d]: [f64; 4]| Site::polyline([Point::new(a, b).unwrap(), Point::new(c, d).unwrap()]);
    /// let streets = [[-1.0, 0.0, 5.0, 0.0], [0.0, -1.0, 0.0, 5.0], [5.0, -1.0, -1.0, 5.0]].map(street);
    /// assert_eq!(Builder::new().enclosures(&streets)?.len(), 1);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the barriers cross too often, or the work is cancelled.
    pub fn enclosures(&self, barriers: &[Site]) -> Result<Vec<Polygon>, Error> {
        self.snapped_enclosures(barriers, 0.0)
    }

    /// The [enclosures](Self::enclosures) of barriers whose ends are [snapped](StudyArea::snap) by a distance. They are in
    /// the order in which a tessellation without a limit numbers them, from 1.
    ///
    /// # Errors
    /// If the distance is bad, the barriers cross too often, or the work is cancelled.
    pub fn snapped_enclosures(
        &self,
        barriers: &[Site],
        distance: f64,
    ) -> Result<Vec<Polygon>, Error> {
        let (area, progress) =
            (StudyArea::new().barriers(barriers).snap(distance), self.whole_progress());
        area.check()?;
        enclosures::blocks(
            &Walls::new(area, self.limits, progress.part(0.0, 0.3))?,
            progress.part(0.3, 1.0),
        )
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::{Distance, Rect, Segment, lies_on};

    use super::*;
    use crate::near_ties::{Sampler, on_one_thread};

    /// A square limit from −8 to 8, in the sampler's units.
    fn square(sampler: &Sampler) -> [Site; 1] {
        [Site::polygon([Rect::new(sampler.point([-8.0; 2]), sampler.point([8.0; 2])).corners()])]
    }

    /// Whether every side of a cell has another cell beyond it, or else lies along the limit. Three streets cross at
    /// one point but for rounding, and leave a speck between them.
    #[test]
    fn cells_need_the_resolution_to_close_the_gaps_along_a_street() {
        on_one_thread(|| {
            assert_needed("sliver between enclosures", 24, |seed| {
                let mut sampler = Sampler::new(seed);
                let sites = [(); 12].map(|()| Site::from(sampler.point_near([0.0, 0.0], 7.0)));
                let [x, y] = [0; 2].map(|_| sampler.rng.f64());
                let streets = [0.0, 1.0, 2.0].map(|angle| {
                    let (sine, cosine) = f64::sin_cos(angle + 0.3 * sampler.rng.f64());
                    Site::polyline(
                        [-15.0, 15.0].map(|way| sampler.point([x + way * cosine, y + way * sine])),
                    )
                });
                let limit = square(&sampler);
                let area = StudyArea::new().limit(&limit).barriers(&streets).by_enclosure();
                let found = Builder::new().tessellation(&sites, area, None).unwrap();

                let rings = found.cells().iter().flat_map(Cell::polygons).flat_map(Polygon::rings);
                let sides = Vec::from_iter(
                    rings
                        .flat_map(|ring| ring.windows(2))
                        .map(|ends| Segment::new(ends[0], ends[1])),
                );
                let is_along = |side: &Segment, outline: Segment| {
                    side.ends()
                        .iter()
                        .all(|&end| Distance::new(end, outline).is_at_most(1e-6 * sampler.scale))
                };
                let is_on_limit = |side: &Segment| {
                    limit[0].segments().iter().any(|&outline| is_along(side, outline))
                };
                sides.iter().all(|side| sides.contains(&side.reversed()) || is_on_limit(side))
            });
        });
    }

    /// A point that lies exactly on a street reaches into neither enclosure, though the street's rounded outline misses
    /// it.
    #[test]
    fn a_site_on_a_street_needs_the_resolution_to_stay_out() {
        on_one_thread(|| {
            assert_needed("reach into an enclosure", 40, |seed| {
                let mut sampler = Sampler::new(seed);
                let (run, rise) =
                    (f64::from(sampler.rng.u8(11..30)), f64::from(sampler.rng.u8(1..8)));
                let street = Segment::new(
                    sampler.point([-run, 1.0 - rise]),
                    sampler.point([run, 1.0 + rise]),
                );
                let on_street = sampler.point([run / 8.0, 1.0 + rise / 8.0]);
                assert!(lies_on(on_street, street));
                let sites = [on_street, sampler.point([0.0, -7.0]), sampler.point([0.0, 7.5])]
                    .map(Site::from);
                let (limit, barriers) = (square(&sampler), [Site::polyline(street.ends())]);
                let found = Builder::new()
                    .tessellation(&sites, StudyArea::new().limit(&limit).barriers(&barriers), None)
                    .unwrap();
                found.cells().iter().all(|cell| cell.sites() != [0])
            });
        });
    }

    /// A street runs exactly along a slanted side of the limit, and so encloses nothing. But a second part of the limit
    /// crosses that side, and the rounded crossings bend the limit's outline away from the street.
    #[test]
    fn a_street_along_the_limit_needs_the_resolution_to_enclose_nothing() {
        on_one_thread(|| {
            assert_needed("width of an enclosure", 100, |seed| {
                let mut sampler = Sampler::new(seed);
                let [left, right, top] = [[-8.0, -2.0], [8.0, 2.0], [0.0, 9.0]]
                    .map(|corner| sampler.point_near(corner, 0.5));
                let annex = [[0.0, 4.0], [-3.0, -6.0], [3.0, -6.0]]
                    .map(|corner| sampler.point_near(corner, 0.5));
                let limit = [Site::polygon([[left, right, top]]), Site::polygon([annex])];
                let barriers = [Site::polyline([left, right])];
                let sites = [sampler.point([0.0, 6.0]), sampler.point([0.0, -4.0])].map(Site::from);
                let found = Builder::new()
                    .tessellation(&sites, StudyArea::new().limit(&limit).barriers(&barriers), None)
                    .unwrap();
                found.empty_enclosures() == 0
            });
        });
    }
}
