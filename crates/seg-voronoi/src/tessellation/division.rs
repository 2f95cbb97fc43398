//! Divides one enclosure among its sites: their diagram, cut off at any buffer, and traced within the enclosure.

use std::borrow::Cow;

use seg_predicates::{Distance, Point, Segment, Site};

use super::buffer::{Buffer, Pen};
use super::enclosures::Enclosure;
use crate::cells::{Flatness, Frame, OUTSIDE, Paths, Regions, Stretch, Traced, bounds_of, trace};
use crate::diagram::mesh_for_tessellation;
use crate::label::Order;
use crate::limits::Limits;
use crate::progress::Progress;
use crate::{Error, HalfEdge, Ties, Voronoi};

/// What holds for every enclosure.
#[derive(Clone, Copy)]
pub(super) struct Divider<'a> {
    pub(super) sites: &'a [Site],
    pub(super) limits: Limits,
    pub(super) flatness: Flatness,
    /// Whether the land that no site takes is wanted too.
    pub(super) wants_land: bool,
}

impl Divider<'_> {
    /// The polygons of an enclosure. Their regions are positions among its sites, and the one after those is its land.
    pub(super) fn divide(
        self,
        enclosure: &Enclosure,
        progress: Progress<'_>,
    ) -> Result<Traced, Error> {
        // The regions are in the order of the sites' shapes, so that not even rounding depends on the order of the input.
        let (sites, region_of): (Cow<'_, [Site]>, Vec<u32>) =
            if enclosure.sites.len() == self.sites.len() {
                let mut region_of = vec![0; self.sites.len()];
                for (region, &site) in (0..).zip(&enclosure.sites) {
                    region_of[site as usize] = region;
                }
                (self.sites.into(), region_of)
            } else {
                let sites = enclosure.sites.iter().map(|&site| self.sites[site as usize].clone());
                (sites.collect(), (0..enclosure.sites.len() as u32).collect())
            };

        // A buffer that reaches across everything cuts nothing off.
        let window = enclosure.window;
        let everything = window.union(bounds_of(&sites));
        let diagonal = Segment::new(everything.min(), everything.max()).length();
        let buffer = self.flatness.buffer.filter(|&distance| distance < diagonal);
        let divider =
            Divider { sites: &sites, flatness: Flatness { buffer, ..self.flatness }, ..self };
        let paths = if sites.is_empty() {
            Paths::default()
        } else {
            divider.paths(enclosure, &region_of, progress.part(0.0, 0.7))?
        };

        let land = sites.len() as u32;
        let only_region = if paths.piece_count() == 0 {
            divider.site_at(window.centre())?.map_or(land, |site| region_of[site])
        } else {
            OUTSIDE
        };
        let frame = Frame { window, outline: &enclosure.outline, only_region };
        let regions = Regions { count: land, is_background_wanted: self.wants_land };
        trace(&paths, regions, &frame, progress.part(0.7, 1.0))
    }

    /// The borders of the sites' cells within an enclosure's window.
    fn paths(
        self,
        enclosure: &Enclosure,
        region_of: &[u32],
        progress: Progress<'_>,
    ) -> Result<Paths, Error> {
        let Flatness { buffer, tolerance } = self.flatness;
        let mesh = mesh_for_tessellation(self.sites, buffer, self.limits, progress.part(0.0, 0.7))?;
        let buffer = buffer.map(|distance| Buffer::new(&mesh, distance));
        let stretch_of = |edge: HalfEdge<'_>, ends| {
            let sides =
                [edge, edge.twin()].map(|half| region_of[mesh.label(half.index)[0] as usize]);
            let ends = match &buffer {
                _ if sides[0] == sides[1] => return None,
                Some(buffer) => buffer.cut_off(edge, ends)?,
                None => ends,
            };
            Some(Stretch { ends, sides })
        };
        let (window, limit) = (enclosure.window, self.limits.vertices(mesh.arcs.len()));
        let mut paths = Paths::of_edges(
            &mesh,
            window,
            self.flatness,
            &stretch_of,
            limit,
            progress.part(0.7, 0.9),
        )?;
        if let Some(buffer) = buffer {
            let sides = |label: u32| [region_of[label as usize], region_of.len() as u32];
            buffer.draw(
                &Pen { window, tolerance, sides: &sides, limit },
                &mut paths,
                progress.part(0.9, 1.0),
            )?;
        }
        Ok(paths)
    }

    /// The site whose cell has a place, unless the place is beyond the buffer.
    fn site_at(self, place: Point) -> Result<Option<usize>, Error> {
        let diagram = Voronoi::build(
            self.sites,
            Order::NEAREST,
            Ties::Fair,
            self.limits,
            Progress::new(None),
        )?;
        let nearest = diagram.locate(place).and_then(|face| face.sites().next());
        let is_near = |site: &usize| {
            self.flatness.buffer.is_none_or(|buffer| is_within(place, &self.sites[*site], buffer))
        };
        Ok(nearest.filter(is_near))
    }
}

fn is_within(place: Point, site: &Site, distance: f64) -> bool {
    site.contains(place)
        || site.segments().iter().any(|&segment| Distance::new(place, segment).is_at_most(distance))
}
