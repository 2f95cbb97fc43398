//! A cell for each site, within a study area.
//!
//! 1. Barriers cut the area into [`enclosures`]. Find the sites that reach into each.
//! 2. Build each enclosure's diagram, of its own sites alone. Lay the diagram's edges over the enclosure's outline and
//!    that of the [`buffer`], and keep the faces that are inside both.
//! 3. Lay the cells of all the enclosures together, so that they share their vertices across a barrier too.
//!
//! ```text
//!     +---------+---------+
//!     |  a  :   #         |       The barrier # makes two enclosures. The left enclosure is divided between a and b,
//!     |     : b #      c  |       and all of the right goes to c, even where b is nearer.
//!     +---------+---------+
//! ```
//!
//! Each step is an overlay: some lines are [made into faces](crate::cells::polygons), and each face is judged by the
//! borders around it or by one point inside it.

mod buffer;
mod enclosures;

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_index::Scene;
use seg_predicates::{Point, Rect, Segment, Site, error_bound, segments_meet};

use crate::cells::{
    Area, Border, FINEST, Flatness, OUTSIDE, Polygon, bounds_of, polygons, with_margin,
};
use crate::incremental::by_shape;
use crate::label::Order;
use crate::limits::Limits;
use crate::pairs::close_pairs;
use crate::progress::Progress;
use crate::{Builder, Cell, Error, Face, Ties, Voronoi, parallel};
use enclosures::{Enclosure, Enclosures, enclosed_by};

/// Where the cells of a [tessellation](Builder::tessellation) may lie. Without a limit or a buffer, that is the
/// sites' [usual box](crate::Voronoi::default_clip), widened to hold the enclosures that have sites.
#[derive(Clone, Copy, Debug, Default)]
pub struct StudyArea<'a> {
    limit: Option<&'a [Site]>,
    barriers: &'a [Site],
    buffer: Option<f64>,
}

impl<'a> StudyArea<'a> {
    /// A study area with no limit, no barriers and no buffer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the cells within the union of some polygons, each filled by the even-odd rule.
    pub fn limit(self, polygons: &'a [Site]) -> Self {
        Self { limit: Some(polygons), ..self }
    }

    /// Cuts the area into *enclosures* along some lines and outlines, and along the limit's. Each enclosure
    /// is divided among the sites that reach into it, and is left out if there are none. A barrier that
    /// encloses nothing has no effect.
    pub fn barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Keeps each cell within a distance of its site. Arcs become chords that stray by at most 1/1024 of that distance.
    pub fn buffer(self, distance: f64) -> Self {
        Self { buffer: (distance != f64::INFINITY).then_some(distance), ..self }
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

    /// The [cells](Self::cells), without a copy.
    pub fn into_cells(self) -> Vec<Cell> {
        self.cells
    }

    /// How many enclosures were left out, because no site reaches into them.
    pub fn empty_enclosures(&self) -> usize {
        self.empty_enclosures
    }
}

/// The places inside an odd number of some rings. Each ring is a site, so that a test of a place meets only a few.
type Mask = Vec<Site>;

/// The options that hold for every step.
#[derive(Clone, Copy)]
struct Work {
    limits: Limits,
    flatness: Flatness,
}

impl Work {
    fn tessellation(
        self,
        given_sites: &[Site],
        area: StudyArea<'_>,
        progress: Progress<'_>,
    ) -> Result<Tessellation, Error> {
        // The sites are sorted by their shapes, so that not even rounding depends on the order in which they were
        // given.
        let mut given_positions = Vec::from_iter(0..given_sites.len() as u32);
        parallel::sort_by(&mut given_positions, &|a, b| {
            by_shape(&given_sites[a as usize], &given_sites[b as usize])
        });
        let sites = &Vec::from_iter(
            given_positions.iter().map(|&position| given_sites[position as usize].clone()),
        );

        let bounds = bounds_of(sites);
        // No test needs this margin: it only refuses a buffer that is too thin to draw, and decides nothing about any
        // other.
        let least = (bounds.size().max() * FINEST).max(resolution(bounds));
        if area.buffer.is_some_and(|buffer| buffer.is_nan() || buffer < least) {
            return Err(Error::Buffer { least });
        }

        // Step 1.
        let clip = with_margin(bounds.grown(area.buffer.unwrap_or(0.0)));
        let Enclosures { with_sites, empty_count, resolution } =
            Enclosures::new(sites, area, clip, self, progress.part(0.0, 0.1))?;
        // Step 2.
        let mut sites_and_polygons =
            self.divide_all(sites, &with_sites, progress.part(0.1, 0.9))?;
        // Step 3.
        if with_sites.len() > 1 {
            sites_and_polygons =
                laid_together(&sites_and_polygons, resolution, progress.part(0.9, 1.0))?;
        }

        let mut polygons_of_sites = vec![Vec::new(); sites.len()];
        for (site, polygon) in sites_and_polygons {
            polygons_of_sites[given_positions[site as usize] as usize].push(polygon);
        }
        let with_cells =
            polygons_of_sites.into_iter().enumerate().filter(|(_, polygons)| !polygons.is_empty());
        let cells = with_cells.map(|(site, polygons)| Cell::of_site(site, polygons)).collect();
        Ok(Tessellation { cells, empty_enclosures: empty_count })
    }

    /// The polygons of all the enclosures, each with its site.
    fn divide_all(
        self,
        sites: &[Site],
        enclosures: &[Enclosure],
        progress: Progress<'_>,
    ) -> Result<Vec<(u32, Polygon)>, Error> {
        // A site that reaches into many enclosures is in the diagram of each, so the work can be far more than the
        // input.
        let segments_in = |enclosure: &Enclosure| -> usize {
            enclosure.sites.iter().map(|&site| sites[site as usize].segments().len()).sum()
        };
        let total: usize = enclosures.iter().map(segments_in).sum();
        let limit = self.limits.vertices(sites.iter().map(|site| site.segments().len()).sum());
        if enclosures.len() > 1 && total > limit {
            return Err(Error::TooManyVertices { limit });
        }
        let segments_begun = AtomicUsize::new(0);
        let divided = parallel::try_map(enclosures.len(), |index| {
            let segment_count = segments_in(&enclosures[index]);
            let before = segments_begun.fetch_add(segment_count, Relaxed);
            let progress = progress
                .part(before as f64 / total as f64, (before + segment_count) as f64 / total as f64);
            self.divide(sites, &enclosures[index], progress)
        })?;
        Ok(divided.into_iter().flatten().collect())
    }

    /// The polygons of one enclosure, each with its site.
    fn divide(
        self,
        all_sites: &[Site],
        enclosure: &Enclosure,
        progress: Progress<'_>,
    ) -> Result<Vec<(u32, Polygon)>, Error> {
        let sites: Cow<'_, [Site]> = if enclosure.sites.len() == all_sites.len() {
            all_sites.into()
        } else {
            enclosure.sites.iter().map(|&site| all_sites[site as usize].clone()).collect()
        };

        // The cells must lie inside all the masks. A buffer that reaches across everything cuts nothing off.
        let window = enclosure.window;
        let mut masks = Vec::from_iter(enclosure.shape.clone());
        let everything = window.union(bounds_of(&sites));
        let mut after_buffer = 0.0;
        if let Some(distance) = self.flatness.buffer
            && distance < Segment::new(everything.min(), everything.max()).length()
        {
            after_buffer = 0.4;
            masks.push(buffer::around(&sites, distance, self, progress.part(0.0, after_buffer))?);
        }
        let progress = progress.part(after_buffer, 1.0);

        let diagram = Voronoi::build(
            &sites,
            Order::NEAREST,
            Ties::Fair,
            self.limits,
            progress.part(0.0, 0.4),
        )?;
        let site_of = |face: Face<'_>| face.sites().next().map_or(OUTSIDE, |site| site as u32);
        let limit = self.limits.vertices(diagram.edges().len());
        let mut borders =
            diagram.borders(window, self.flatness, site_of, limit, progress.part(0.4, 0.6))?;
        borders.extend(masks.iter().flat_map(|mask| Border::walls(mask)));

        let scenes: Vec<Scene<'_>> =
            masks.iter().map(|mask| Scene::new(mask)).collect::<Result<_, _>>()?;
        let is_kept = |place: Point| {
            window.meets(place.into())
                && scenes.iter().all(|mask| mask.polygons_around(place).count() % 2 == 1)
        };
        let judge = |area: Area<'_>| {
            let vote = area.vote();
            if let Some(site) = vote
                && masks.is_empty()
            {
                return site;
            }
            // No outline runs through a face, so one point inside it speaks for it all.
            match area.shape().centre() {
                Some(centre) if is_kept(centre) => {
                    vote.unwrap_or_else(|| diagram.locate(centre).map_or(OUTSIDE, site_of))
                }
                _ => OUTSIDE,
            }
        };
        let mut sites_and_polygons = polygons(borders, &judge, progress.part(0.6, 1.0))?;
        for (site, _) in &mut sites_and_polygons {
            *site = enclosure.sites[*site as usize];
        }
        Ok(sites_and_polygons)
    }

    /// Fails if walls cross more often than the limit allows, before their crossings take up memory.
    fn check_crossings<'a>(
        self,
        walls: impl Iterator<Item = &'a Site>,
        progress: Progress<'_>,
    ) -> Result<(), Error> {
        let walls = Vec::from_iter(walls.flat_map(Site::segments).copied());
        let limit = self.limits.crossings(walls.len());
        // The search counts the pairs for which something is pushed, and a list of units takes no memory.
        close_pairs(walls.iter().copied(), limit, progress, |crossings, pair| {
            let [a, b] = pair.map(|wall| walls[wall as usize]);
            if !a.ends().iter().any(|end| b.ends().contains(end)) && segments_meet(a, b) {
                crossings.push(());
            }
            Ok(())
        })?;
        Ok(())
    }
}

/// Step 3: makes one plane graph of the polygons of all the enclosures, each of which comes with its site.
fn laid_together(
    sites_and_polygons: &[(u32, Polygon)],
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Vec<(u32, Polygon)>, Error> {
    // Two enclosures have each rounded their common outline in one overlay. A gap that no polygon claims, and that is
    // no wider than those two roundings, goes to a neighbour.
    let widest_sliver = error_bound!("sliver between enclosures", resolution);
    let judge = |area: Area<'_>| match area.vote() {
        Some(site) => site,
        None if area.width() <= widest_sliver => area.neighbour().unwrap_or(OUTSIDE),
        None => OUTSIDE,
    };
    let mut borders = Vec::new();
    for (site, polygon) in sites_and_polygons {
        for ring in polygon.rings() {
            borders.extend(Border::around(*site, ring));
        }
    }
    polygons(borders, &judge, progress)
}

/// More than rounding can move a border within a box, over the three overlays that a border may go through.
///
/// Take a step of `f64` at the box's largest coordinate. An overlay either cuts a border in up to four rounds, each of
/// which rounds a point by at most √2/2 steps, or snap-rounds it, which moves it by at most √2 steps. So each overlay
/// comes to less than 3 steps, and this allows for 16 in all.
fn resolution(bounds: Rect) -> f64 {
    let largest = bounds.largest_coordinate();
    16.0 * (largest.next_up() - largest)
}

impl Builder<'_> {
    /// A cell for each site, within a study area. Ties are [fair](Ties::Fair), whatever the builder was told, and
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
        let work =
            Work { limits: self.limits, flatness: Flatness { tolerance, buffer: area.buffer } };
        work.tessellation(sites, area, self.whole_progress())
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
        let work =
            Work { limits: self.limits, flatness: Flatness { tolerance: None, buffer: None } };
        enclosed_by(barriers, work, self.whole_progress())
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::{Distance, lies_on};

    use super::*;
    use crate::near_ties::{Sampler, on_one_thread};

    /// A square limit from −8 to 8, in the sampler's units.
    fn square(sampler: &Sampler) -> [Site; 1] {
        [Site::polygon([Rect::new(sampler.point([-8.0; 2]), sampler.point([8.0; 2])).corners()])]
    }

    /// Whether every side of a cell has another cell beyond it, or else lies along the limit.
    #[test]
    fn cells_need_the_resolution_to_close_the_gaps_along_a_street() {
        on_one_thread(|| {
            assert_needed("sliver between enclosures", 24, |seed| {
                let mut sampler = Sampler::new(seed);
                let sites = [(); 12].map(|()| Site::from(sampler.point_near([0.0, 0.0], 7.0)));
                let street = [Site::polyline(
                    [[-10.0, -1.0], [10.0, 1.0]].map(|end| sampler.point_near(end, 0.5)),
                )];
                let limit = square(&sampler);
                let found = Builder::new()
                    .tessellation(&sites, StudyArea::new().limit(&limit).barriers(&street), None)
                    .unwrap();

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
