//! From the borders of regions to their polygons, within a box and an outline.
//!
//! Most regions are *plain*: their paths join into one ring that runs counter-clockwise, does not touch itself, and keeps
//! clear of the outline. Such a ring is the region's polygon as it is. Only the other regions go through an overlay.
//!
//! ```text
//!     #=========#=========#======
//!     #    a    |    b    |            The outline # cuts a, b and c, so those are overlaid with it. They see the plain
//!     #-----+---+---+-----+--          regions p and q as one region, whose inner borders are left out.
//!     #  c  |   p   |   q
//! ```
//!
//! 1. Join each region's paths, and test the ring.
//! 2. Overlay the borders of the other regions with the outline and the box.
//! 3. Check that each border of a plain region has come through whole. If one was cut or lost, that region is not plain
//!    after all, and step 2 is done again.
//!
//! Each path is a side of just two regions, in opposite directions. So the regions' winding numbers add up to 1 at every
//! place of the box. A plain region's is 0 or 1, so where all are plain they tile the plane without any test between them.

use seg_index::Scene;
use seg_predicates::{Point, Rect, Segment, Site};
use smallvec::SmallVec;

use super::border::{Border, OUTSIDE, Wall};
use super::cell::Polygon;
use super::overlay::{Overlay, add_box};
use super::paths::Paths;
use super::planar::{Area, Planar};
use super::simple::is_outer_ring;
use crate::lists::Lists;
use crate::progress::Progress;
use crate::{Error, parallel};

/// After this many overlays, no region is taken for plain. Each one that fails spreads by one ring of neighbours.
const MOST_PARTIAL_OVERLAYS: usize = 4;

/// Where the polygons are wanted.
pub(crate) struct Frame<'a> {
    /// The box that the paths were clipped to.
    pub(crate) window: Rect,
    /// Rings that have the wanted places on their left, each as a site. If there are none, all of the box is wanted.
    pub(crate) outline: &'a [Site],
    /// The region that has all of the box, if no path runs through it.
    pub(crate) only_region: u32,
}

/// The regions are numbered from zero.
#[derive(Clone, Copy)]
pub(crate) struct Regions {
    /// How many regions can be plain. One more, the *background*, has this number, and may lie around the others.
    pub(crate) count: u32,
    pub(crate) is_background_wanted: bool,
}

/// A straight piece of a polygon's ring that lies along the outline, with the polygon on its left.
#[derive(Clone, Copy)]
pub(crate) struct OutlinePiece {
    pub(crate) piece: Segment,
    /// The side of the outline that it is a rounded part of.
    pub(crate) side: Segment,
}

pub(crate) struct Traced {
    /// Each with its region, in the order of their regions.
    pub(crate) polygons: Vec<(u32, Polygon)>,
    pub(crate) on_outline: Vec<OutlinePiece>,
    /// Whether the overlay had to move every vertex, and so the outline's corners too.
    pub(crate) is_snapped: bool,
}

enum Status {
    Plain(Vec<Point>),
    /// All of the region is beyond the outline.
    Unwanted,
    Overlaid,
}

struct Tracer<'a> {
    paths: &'a Paths,
    frame: &'a Frame<'a>,
    regions: Regions,
    outline: Scene<'a>,
    sides: Vec<Segment>,
}

/// The valid polygons that some paths make within a frame. Neighbours share their vertices exactly.
pub(crate) fn trace(
    paths: &Paths,
    regions: Regions,
    frame: &Frame<'_>,
    progress: Progress<'_>,
) -> Result<Traced, Error> {
    let sides = frame.outline.iter().flat_map(Site::segments).copied().collect();
    let tracer = Tracer { paths, frame, regions, outline: Scene::new(frame.outline)?, sides };

    // Step 1.
    let halves = (0..paths.half_count()).map(|half| (paths.region(half), half));
    let halves = Lists::grouped(regions.count as usize + 1, halves);
    let mut statuses = parallel::map_quick(regions.count as usize, |region| {
        let is_wanted = progress.part(0.0, 0.5).count(region, regions.count as usize).is_ok();
        if is_wanted { tracer.status(halves.get(region as u32)) } else { Status::Overlaid }
    });
    statuses.push(Status::Overlaid);
    drop(halves);
    progress.report(0.5)?;

    // Steps 2 and 3. An overlay without plain regions passes the check.
    let mut overlay_count = 0;
    let Overlay { planar, is_snapped } = loop {
        let overlay = tracer.overlay(&statuses, progress.part(0.5, 1.0))?;
        let disturbed = tracer.disturbed_regions(&statuses, &overlay.planar);
        if disturbed.is_empty() {
            break overlay;
        }
        overlay_count += 1;
        if overlay_count == MOST_PARTIAL_OVERLAYS || overlay.is_snapped {
            statuses.fill_with(|| Status::Overlaid);
        }
        for region in disturbed {
            statuses[region as usize] = Status::Overlaid;
        }
    };

    let is_wanted = |region: u32| region < regions.count + u32::from(regions.is_background_wanted);
    let mut polygons = planar.polygons_of(is_wanted);
    for (region, status) in (0..).zip(statuses) {
        if let Status::Plain(ring) = status {
            polygons.push((region, Polygon { rings: vec![ring] }));
        }
    }
    polygons.sort_by_key(|&(region, _)| region);

    let mut on_outline = Vec::new();
    for border in planar.borders() {
        let Wall::Outline { side, has_inside_on_left } = border.wall else { continue };
        let border = if has_inside_on_left { *border } else { border.reversed() };
        if is_wanted(border.sides[0]) {
            on_outline
                .push(OutlinePiece { piece: border.segment, side: tracer.sides[side as usize] });
        }
    }
    Ok(Traced { polygons, on_outline, is_snapped })
}

impl Tracer<'_> {
    /// What the overlay calls all the plain regions.
    fn plain(&self) -> u32 {
        self.regions.count + 1
    }

    /// Step 1, for the region that some halves have on their left.
    fn status(&self, halves: &[u32]) -> Status {
        let points = halves.iter().flat_map(|&half| self.paths.points(half));
        let Some(bounds) = points.map(|&point| Rect::from(point)).reduce(Rect::union) else {
            return Status::Overlaid;
        };
        let (tree, window) = (self.outline.all(), self.frame.window);
        let mut near = tree.search(tree.root(), |of_sides| of_sides.meets(bounds));
        let is_on_box = bounds.min().x() == window.min().x()
            || bounds.min().y() == window.min().y()
            || bounds.max().x() == window.max().x()
            || bounds.max().y() == window.max().y();
        if is_on_box || near.any(|side| bounds.meets_segment(side.segment)) {
            return Status::Overlaid;
        }
        match self.ring(halves) {
            Some(ring) if !is_outer_ring(&ring) => Status::Overlaid,
            Some(ring) if self.is_inside(ring[0]) => Status::Plain(ring),
            Some(_) => Status::Unwanted,
            None => Status::Overlaid,
        }
    }

    /// The one closed ring that some halves make, from its least point, if they make one.
    fn ring(&self, halves: &[u32]) -> Option<Vec<Point>> {
        let mut by_start: SmallVec<[(Point, u32); 32]> =
            halves.iter().map(|&half| (self.paths.start(half), half)).collect();
        by_start.sort_unstable();
        let length: usize = halves.iter().map(|&half| self.paths.points(half).len() - 1).sum();
        let mut ring = Vec::with_capacity(length + 1);
        let (mut end, mut half) = by_start[0];
        for step in 0..halves.len() {
            if step > 0 {
                let position = by_start.binary_search_by_key(&end, |&(start, _)| start).ok()?;
                // The ring has closed before all the halves are in it.
                if end == by_start[0].0 {
                    return None;
                }
                (_, half) = by_start[position];
            }
            let points = self.paths.points(half);
            if half.is_multiple_of(2) {
                ring.extend(&points[..points.len() - 1]);
            } else {
                ring.extend(points[1..].iter().rev());
            }
            end = self.paths.start(half ^ 1);
        }
        if end != ring[0] {
            return None;
        }
        let least = (0..ring.len()).min_by_key(|&vertex| ring[vertex])?;
        ring.rotate_left(least);
        ring.push(ring[0]);
        Some(ring)
    }

    /// Whether a place that is not on the outline is wanted.
    fn is_inside(&self, place: Point) -> bool {
        self.frame.outline.is_empty() || self.outline.polygons_around(place).count() % 2 == 1
    }

    /// Step 2.
    fn overlay(&self, statuses: &[Status], progress: Progress<'_>) -> Result<Overlay, Error> {
        let mut borders = Vec::new();
        for half in (0..self.paths.half_count()).step_by(2) {
            let regions = [half, half ^ 1].map(|half| self.paths.region(half));
            if regions.iter().any(|&region| matches!(statuses[region as usize], Status::Overlaid)) {
                let sides = regions.map(|region| match statuses[region as usize] {
                    Status::Plain(_) => self.plain(),
                    Status::Unwanted => OUTSIDE,
                    Status::Overlaid => region,
                });
                borders.extend(self.paths.borders(half, sides));
            }
        }
        add_box(&mut borders, self.frame.window);
        borders.extend(
            self.sides.iter().zip(0..).map(|(&segment, side)| Border::of_outline(segment, side)),
        );
        Overlay::new(borders, &|area| self.region_of(area), progress)
    }

    fn region_of(&self, area: Area<'_>) -> u32 {
        let vote = area.vote();
        if vote == Some(self.plain()) {
            return self.plain();
        }
        // No outline runs through a face, so one point inside it speaks for it all.
        let centre = || area.shape().centre();
        let is_wanted = (self.frame.outline.is_empty()
            || area
                .is_inside_outline()
                .unwrap_or_else(|| centre().is_some_and(|centre| self.is_inside(centre))))
            && (vote.is_some()
                || centre().is_some_and(|centre| self.frame.window.meets(centre.into())));
        if !is_wanted {
            return OUTSIDE;
        }
        vote.or_else(|| area.vote_beyond_walls()).unwrap_or(self.frame.only_region)
    }

    /// Step 3: the plain regions with a border that the overlay has changed. A region may come several times.
    fn disturbed_regions(&self, statuses: &[Status], planar: &Planar) -> Vec<u32> {
        let mut disturbed = Vec::new();
        for half in 0..self.paths.half_count() {
            let [left, right] = [half, half ^ 1].map(|half| self.paths.region(half));
            let (Status::Plain(_), Status::Overlaid) =
                (&statuses[left as usize], &statuses[right as usize])
            else {
                continue;
            };
            let is_whole = |border: Border| {
                let sides = planar.sides_of(border.segment);
                sides.is_some_and(|[left, right]| {
                    left == self.plain() && right <= self.regions.count
                })
            };
            if !self.paths.borders(half, [left, right]).all(is_whole) {
                disturbed.push(left);
            }
        }
        disturbed
    }
}
