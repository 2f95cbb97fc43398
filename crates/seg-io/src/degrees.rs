//! What a layer in longitude and latitude has besides its sites in the plane.

use std::borrow::Cow;

use rayon::prelude::*;
use seg_predicates::{Point, Site};

use crate::Layer;
use crate::noding::{LEAST_SHARE, covers, node};

/// Why some sites in longitude and latitude cannot keep their shapes in the plane.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NodingError(String);

impl Layer {
    /// The sites as the input has them, if it is in longitude and latitude.
    pub fn sites_in_degrees(&self) -> Option<&[Site]> {
        self.is_projected().then_some(&self.in_degrees.sites)
    }

    /// Whether two sites may touch in the plane though they do not [in degrees](Self::sites_in_degrees). It takes a vertex
    /// that is very near another site without lying on it. Sites that touch in degrees always touch in the plane.
    /// Both hold once the layer is [noded](Self::node_together).
    pub fn may_have_false_contacts(&self) -> bool {
        self.in_degrees.has_near_miss
            || self.projection.as_ref().is_some_and(|projection| projection.has_merged_vertices)
    }

    /// The sites with only the input's vertices, joined by segments that are straight in the plane. Unlike
    /// [`sites`](Self::sites), each depends on no other site.
    pub fn sites_without_nodes(&self) -> Vec<Site> {
        let mut sites = self.sites.clone();
        for (position, site) in &self.in_degrees.unnoded {
            sites[*position] = site.clone();
        }
        sites
    }

    /// A site as it would be in this plane if no other site were [noded](Self::node_together) with it.
    ///
    /// # Panics
    /// If there is no site at that position.
    pub fn site_alone(&self, site: usize) -> Cow<'_, Site> {
        let unnoded = &self.in_degrees.unnoded;
        let position = unnoded.binary_search_by_key(&site, |&(position, _)| position);
        let (Some(plane), Ok(position)) = (&self.projection, position) else {
            return Cow::Borrowed(&self.sites[site]);
        };
        // Alone, a site can pass the limit on added vertices that all the sites together kept to.
        let Ok(noded) = node(&[&self.in_degrees.sites[site]], plane.globe) else {
            return Cow::Borrowed(&self.sites[site]);
        };
        let image = noded.changed.first().and_then(|(_, changed)| plane.image_of(changed).ok());
        image.map_or(Cow::Borrowed(&unnoded[position].1), Cow::Owned)
    }

    /// How many times as long a short line at a point of the plane is as it is on the ground, to within half a percent.
    /// It is 1 at the plane's centre, and everywhere if the layer is not [projected](Self::is_projected).
    pub fn scale_at(&self, point: Point) -> f64 {
        let Some(plane) = &self.projection else { return 1.0 };
        // A stereographic plane has a place at the angle θ at 2R tan(θ/2), and the scale 1 + tan²(θ/2) there.
        1.0 + (point.x().hypot(point.y()) / (2.0 * plane.globe.radius)).powi(2)
    }

    /// Gives the edges of some layers in longitude and latitude the vertices that they need in the plane, so that sites of
    /// different layers meet there where they meet in degrees. A [`Reader`](crate::Reader) projects only the input's
    /// vertices, so call this for one layer alone too.
    /// Layers that are not in the projected plane of the first stay as they are.
    ///
    /// An edge is straight in degrees, and so its image is a curve. It gets a vertex wherever another site's vertex is on it or
    /// near it, and enough more to keep within 10 cm of that curve, or within 1/100,000 of its length if that is more.
    ///
    /// ```
    /// use seg_io::{Layer, Reader};
    ///
    /// let mut road = Reader::new().lon_lat().read_bytes("road.wkt", b"LINESTRING (24 60, 24.01 60)")?;
    /// let mut stop = Reader::new().lon_lat().beside(&road, "to").read_bytes("stop.wkt", b"POINT (24.003 60)")?;
    /// Layer::node_together(&mut [&mut road, &mut stop])?;
    /// assert!(road.sites()[0].contains(stop.sites()[0].segments()[0].start()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a polygon covers the place that is opposite the plane's centre, or if it takes more than
    /// 10,000,000 vertices, and 25 for each segment.
    pub fn node_together(layers: &mut [&mut Self]) -> Result<(), NodingError> {
        let Some(plane) =
            layers.first().and_then(|first| Some(first.projection.as_ref()?.without_sites()))
        else {
            return Ok(());
        };
        let is_in_plane = |layer: &Self| {
            layer.projection.as_ref().is_some_and(|other| other.has_plane_of(&plane))
        };
        let mut layers = Vec::from_iter(layers.iter_mut().filter(|layer| is_in_plane(layer)));

        // The image of a polygon around the antipode would be all that lies outside the polygon.
        let antipode = plane.globe.antipode();
        for layer in &layers {
            let sites = layer.in_degrees.sites.par_iter().with_min_len(LEAST_SHARE);
            if let Some(site) = sites.position_first(|site| covers(site, antipode)) {
                return Err(NodingError(format!(
                    "site {} covers ({}, {}), which is opposite the centre of the data and has no place in its plane; take the numbers as planar, or project them first",
                    layer.id(site).escape_debug(),
                    antipode.x(),
                    antipode.y()
                )));
            }
        }

        let sites = Vec::from_iter(layers.iter().flat_map(|layer| &layer.in_degrees.sites));
        let noded = node(&sites, plane.globe).map_err(NodingError)?;
        // A site whose edge passes opposite the centre has no better image than the one that it has.
        let project =
            |(position, site): (usize, Site)| Some((position, plane.image_of(&site).ok()?));
        let images: Vec<(usize, Site)> =
            noded.changed.into_par_iter().with_min_len(LEAST_SHARE).filter_map(project).collect();

        let mut images = images.into_iter().peekable();
        let mut first_position = 0;
        for layer in &mut layers {
            for (position, site) in layer.in_degrees.unnoded.drain(..) {
                layer.sites[position] = site;
            }
            let end = first_position + layer.sites.len();
            while let Some((position, image)) = images.next_if(|&(position, _)| position < end) {
                let position = position - first_position;
                let unnoded = std::mem::replace(&mut layer.sites[position], image);
                layer.in_degrees.unnoded.push((position, unnoded));
            }
            layer.in_degrees.has_near_miss = noded.has_near_miss;
            first_position = end;
        }
        Ok(())
    }
}
