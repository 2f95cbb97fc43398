//! Which enclosures a site reaches into, and how much of it each of them holds.
//!
//! The outlines of the enclosures are rounded, so a site that comes over one by no more than that does not reach in.

use std::sync::{Mutex, PoisonError};

use seg_index::{Part, Scene};
use seg_predicates::{
    Distance, Point, Rect, Segment, Site, closest_points, error_bound, intersection,
};

use crate::Error;
use crate::cells::{Area, Border, OUTSIDE, Overlay, RegionMap};
use crate::progress::Progress;

/// A share that falls short of the least by this part of it, or of the greatest share, is equal to that but for rounding.
const TIE: f64 = 1e-9;

/// The outlines of the enclosures, indexed.
pub(super) struct Outlines<'a> {
    enclosures: &'a [Site],
    boxes: Vec<Rect>,
    scene: Scene<'a>,
    map: RegionMap,
    /// A place that is within this distance of an outline is in no enclosure.
    margin: f64,
}

impl<'a> Outlines<'a> {
    pub(super) fn new(enclosures: &'a [Site], resolution: f64) -> Result<Self, Error> {
        // The outlines have been through two overlays, so a site that truly ends on one may now be that far over it.
        let margin = error_bound!("reach into an enclosure", resolution);
        let boxes = enclosures.iter().filter_map(Site::bounds).collect();
        Ok(Self {
            enclosures,
            boxes,
            scene: Scene::new(enclosures)?,
            map: RegionMap::new(enclosures),
            margin,
        })
    }

    /// The enclosures that hold at least some part of a site, and the one that holds most, in order.
    pub(super) fn holding(&self, site: &Site, least_share: f64) -> Result<Vec<u32>, Error> {
        let mut reached = self.reached_by(site);
        if least_share == 0.0 || reached.len() < 2 {
            return Ok(reached);
        }
        let amounts = self.amounts(site)?;
        let whole: f64 = amounts.iter().map(|&(_, amount)| amount).sum();
        let mut held = vec![0.0; reached.len()];
        for (enclosure, amount) in amounts {
            if let Some(position) = enclosure.and_then(|at| reached.binary_search(&at).ok()) {
                held[position] += amount;
            }
        }
        let most = held.iter().copied().fold(0.0, f64::max);
        let first_with_most = held.iter().position(|&amount| amount >= most * (1.0 - TIE));
        let mut is_kept = held.iter().enumerate().map(|(position, &amount)| {
            Some(position) == first_with_most || amount >= least_share * whole * (1.0 - TIE)
        });
        reached.retain(|_| is_kept.next() == Some(true));
        Ok(reached)
    }

    /// The pieces of a site, each with its enclosure and its size: an area if the site has any, or else a length, or
    /// else 1 for a point.
    fn amounts(&self, site: &Site) -> Result<Vec<(Option<u32>, f64)>, Error> {
        let mut amounts = self.areas(site)?;
        if amounts.is_empty() {
            for &segment in site.segments() {
                let stretches = self.stretches(segment).into_iter();
                amounts.extend(
                    stretches.map(|(middle, length)| (self.enclosure_around(middle), length)),
                );
            }
        }
        if amounts.is_empty() {
            let points = site.segments().iter().map(|point| point.start());
            amounts.extend(points.map(|point| (self.enclosure_around(point), 1.0)));
        }
        Ok(amounts)
    }

    /// The faces that the outlines cut a site's polygons into, each with its enclosure and its area.
    fn areas(&self, site: &Site) -> Result<Vec<(Option<u32>, f64)>, Error> {
        let (Some(bounds), 1..) = (site.bounds(), site.polygons().len()) else {
            return Ok(Vec::new());
        };
        let walls = [site.clone(), self.sides_near(bounds).map(Site::from).collect()];
        let filled = Scene::new(&walls[..1])?;
        let faces = Mutex::new(Vec::new());
        let measure = |area: Area<'_>| {
            if let Some(centre) = area.shape().centre()
                && filled.polygons_around(centre).next().is_some()
            {
                let enclosure = self.map.region_at(centre);
                let face = (area.number(), enclosure, area.size(bounds.size().max()));
                faces.lock().unwrap_or_else(PoisonError::into_inner).push(face);
            }
            OUTSIDE
        };
        Overlay::new(Border::walls(&walls).collect(), &measure, Progress::new(None))?;
        // The order of a sum must not depend on the threads.
        let mut faces = faces.into_inner().unwrap_or_else(PoisonError::into_inner);
        faces.sort_unstable_by_key(|&(number, ..)| number);
        Ok(faces.into_iter().map(|(_, enclosure, size)| (enclosure, size)).collect())
    }

    /// Whether a site is clear of all the enclosures, and of their outlines too.
    pub(super) fn is_outside(&self, site: &Site) -> bool {
        let touches = |&segment: &Segment| {
            self.sides_near(segment.bounds())
                .any(|side| closest_points(segment, side).0.is_at_most(self.margin))
        };
        !site.is_empty() && self.reached_by(site).is_empty() && !site.segments().iter().any(touches)
    }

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
            let mut near = Vec::from_iter(self.parts_near(bounds).map(|part| part.site));
            near.sort_unstable();
            near.dedup();
            for enclosure in near {
                let shape = &self.enclosures[enclosure as usize];
                if !reached.contains(&enclosure)
                    && room.union(self.boxes[enclosure as usize]) == room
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
    fn places_along(&self, segment: Segment) -> impl Iterator<Item = Point> {
        self.stretches(segment).into_iter().map(|(middle, _)| middle).chain(segment.ends())
    }

    /// The middle and the length of each stretch of a segment, which is cut wherever an outline meets it or has a corner
    /// beside it.
    fn stretches(&self, segment: Segment) -> Vec<(Point, f64)> {
        let length = segment.length();
        let mut cuts = Vec::new();
        for side in self.sides_near(segment.bounds()) {
            let [along, aside] = segment.offsets(side.start());
            if aside.abs() <= self.margin {
                cuts.push(along.clamp(0.0, length));
            }
            if let Some([meeting, _]) = intersection(segment, side) {
                let (parameter, _) = meeting.rounded_parameter();
                cuts.push(parameter * length);
            }
        }
        cuts.extend([0.0, length]);
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        let stretch =
            |ends: &[f64]| (segment.point_along(ends[0].midpoint(ends[1])), ends[1] - ends[0]);
        cuts.windows(2).map(stretch).collect()
    }

    /// The enclosure that a place is inside by more than the margin.
    fn enclosure_around(&self, place: Point) -> Option<u32> {
        if self
            .sides_near(place.into())
            .any(|side| Distance::new(place, side).is_at_most(self.margin))
        {
            return None;
        }
        self.map.region_at(place)
    }

    /// The sides of outlines that come within the margin of a box.
    fn sides_near(&self, bounds: Rect) -> impl Iterator<Item = Segment> {
        self.parts_near(bounds).map(|part| part.segment)
    }

    /// Those sides, each with its enclosure.
    fn parts_near(&self, bounds: Rect) -> impl Iterator<Item = Part> {
        let near = bounds.grown(self.margin);
        self.scene.all().search_box(near).filter(move |part| near.meets_segment(part.segment))
    }
}
