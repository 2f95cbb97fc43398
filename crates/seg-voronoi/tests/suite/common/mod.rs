//! The nearest sites by scanning, and the rules for valid polygons.

use seg_predicates::{Distance, Sign, orientation};
use seg_voronoi::{Cell, Point, Polygon, Segment, Site};

/// The exact distance from a point to a site, unless the site is empty.
pub(crate) fn distance(site: &Site, point: Point) -> Option<Distance> {
    let to_outline = site.segments().iter().map(|&segment| Distance::new(point, segment)).min();
    if site.contains(point) { Some(Distance::zero()) } else { to_outline }
}

/// The distance and the position of each site that is not empty, nearest first.
pub(crate) fn ranking(sites: &[Site], point: Point) -> Vec<(Distance, usize)> {
    let mut all: Vec<_> = sites
        .iter()
        .zip(0..)
        .filter_map(|(site, index)| Some((distance(site, point)?, index)))
        .collect();
    all.sort();
    all
}

/// The sides of all the rings of a polygon.
pub(crate) fn sides(polygon: &Polygon) -> Vec<Segment> {
    polygon
        .rings()
        .iter()
        .flat_map(|ring| ring.windows(2))
        .map(|pair| Segment::new(pair[0], pair[1]))
        .collect()
}

/// Checks a cell against the rules of the Simple Features standard, by comparing all pairs of sides.
pub(crate) fn assert_valid(cell: &Cell) {
    let rings = cell.polygons().iter().flat_map(|polygon| polygon.rings().iter().enumerate());
    for (index, ring) in rings {
        let mut points = ring[1..].to_vec();
        points.sort();
        points.dedup();
        assert!(
            points.len() >= 3 && points.len() + 1 == ring.len() && ring[0] == ring[ring.len() - 1]
        );
        assert_eq!(
            orientation(ring[ring.len() - 2], ring[0], ring[1]) == Sign::Positive,
            index == 0
        );
    }
    let all: Vec<Segment> = cell.polygons().iter().flat_map(sides).collect();
    for (index, &a) in all.iter().enumerate() {
        for &b in all[..index].iter().filter(|&&b| seg_predicates::segments_meet(a, b)) {
            let ends_on = |side: Segment, other| {
                side.ends().into_iter().filter(|&end| seg_predicates::lies_on(end, other)).count()
            };
            assert!(
                ends_on(a, b) == 1
                    && ends_on(b, a) == 1
                    && a.ends().iter().any(|end| b.ends().contains(end)),
                "{a:?} {b:?}"
            );
        }
    }
}

/// The rounded distance from a point to the nearest segment or point of any site, with polygons left unfilled.
pub(crate) fn distance_to_outlines(sites: &[Site], point: Point) -> f64 {
    let segments = sites.iter().flat_map(Site::segments);
    segments.map(|&segment| Distance::rounded(point, segment)).fold(f64::INFINITY, f64::min)
}
