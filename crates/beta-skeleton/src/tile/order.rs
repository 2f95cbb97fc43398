//! Which of its two sites an edge belongs to. Every tile must agree on that, whatever else it is given.

use rayon::prelude::*;

use crate::{Point, Site};

/// The longer side of a site's box. Rounding keeps it at most that of any box around the site.
pub(super) fn size(site: &Site) -> f64 {
    site.bounds().map_or(0.0, |bounds| bounds.size().max())
}

/// For each site, its place in the order of size, then of shape, and among identical sites of position.
pub(super) fn places(sites: &[Site], sizes: &[f64]) -> Vec<u32> {
    let vertices = |site: u32| sites[site as usize].segments().iter().map(|segment| segment.ends());
    let rings = |site: u32| sites[site as usize].polygons().map(|ring| [ring.start, ring.end]);
    let mut order = Vec::with_capacity(sites.len());
    for (site, &size) in (0..).zip(sizes) {
        order.push(Key { size, first_vertex: vertices(site).next().map(|[start, _]| start), site });
    }
    order.par_sort_unstable_by(|first, second| {
        let (a, b) = (first.site, second.site);
        let by_shape = || vertices(a).cmp(vertices(b)).then_with(|| rings(a).cmp(rings(b)));
        let by_size = first.size.total_cmp(&second.size);
        by_size
            .then(first.first_vertex.cmp(&second.first_vertex))
            .then_with(by_shape)
            .then(a.cmp(&b))
    });
    let mut places = vec![0; sites.len()];
    for (place, key) in (0..).zip(order) {
        places[key.site as usize] = place;
    }
    places
}

/// What a site is sorted by. Many sites have the same size, and the first vertex spares most of those a look at the
/// site.
struct Key {
    size: f64,
    first_vertex: Option<Point>,
    site: u32,
}
