//! Other lines than witnesses to draw edges as.

use beta_skeleton::{Edge, Error, IndexedSites, Point, Site};
use rayon::prelude::*;

/// How many lines are found between two questions of whether to go on.
const PAIRS_A_CHECK: usize = 256;

/// For each pair of positions, the earlier first, an edge whose witness is the shortest line between them.
///
/// # Errors
/// If a pair is not of two different sites that have geometry.
pub fn shortest_lines(sites: &[Site], pairs: &[[usize; 2]]) -> Result<Vec<Edge>, Error> {
    shortest_lines_while(sites, pairs, &|| true)
}

/// The [`shortest_lines`], unless the work is not to go on.
pub(crate) fn shortest_lines_while(
    sites: &[Site],
    pairs: &[[usize; 2]],
    goes_on: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Edge>, Error> {
    let indexed = IndexedSites::new(sites)?;
    let missing = |[a, b]: [usize; 2]| Error::NoSuchSegment {
        site: if sites[a].is_empty() { a } else { b },
        segment: 0,
    };
    let line = |(position, &[a, b]): (usize, &[usize; 2])| {
        if position.is_multiple_of(PAIRS_A_CHECK) && !goes_on() {
            return Err(Error::Cancelled);
        }
        indexed.shortest_line(a, b)?.ok_or_else(|| missing([a, b]))
    };
    pairs.par_iter().enumerate().map(line).collect()
}

/// For each pair of positions, the line between the sites' [centres](Site::centre).
///
/// # Errors
/// If a position is not that of a site that has geometry.
pub fn centre_lines(sites: &[Site], pairs: &[[usize; 2]]) -> Result<Vec<[Point; 2]>, Error> {
    let centres: Vec<Option<Point>> = sites.par_iter().map(Site::centre).collect();
    let centre = |site: usize| {
        centres
            .get(site)
            .ok_or(Error::NoSuchSite(site))?
            .ok_or(Error::NoSuchSegment { site, segment: 0 })
    };
    pairs.iter().map(|&[a, b]| Ok([centre(a)?, centre(b)?])).collect()
}
