//! Which of its two sites an edge belongs to. Every tile must agree on that, whatever else it is given.

use rayon::prelude::*;

use crate::Site;

/// The longer side of a site's box. Rounding keeps it at most that of any box around the site.
pub(super) fn size(site: &Site) -> f64 {
    site.bounds().map_or(0.0, |bounds| bounds.size().max())
}

/// For each site, its place in the order of size, then of shape, and among identical sites of position.
pub(super) fn places(sites: &[Site], sizes: &[f64]) -> Vec<u32> {
    let vertices = |site: u32| sites[site as usize].segments().iter().map(|segment| segment.ends());
    let rings = |site: u32| sites[site as usize].polygons().map(|ring| [ring.start, ring.end]);
    let mut order: Vec<(f64, u32)> = sizes.iter().copied().zip(0..).collect();
    order.par_sort_unstable_by(|&(first, a), &(second, b)| {
        let by_shape = || vertices(a).cmp(vertices(b)).then_with(|| rings(a).cmp(rings(b)));
        first.total_cmp(&second).then_with(by_shape).then(a.cmp(&b))
    });
    let mut places = vec![0; sites.len()];
    for (place, (_, site)) in (0..).zip(order) {
        places[site as usize] = place;
    }
    places
}
