//! The limit and the barriers, with the gaps between them closed.

use seg_predicates::{Segment, Site, segments_meet};

use super::area::StudyArea;
use super::near_misses::{ROUNDING, Vertices};
use super::snapping::closing_lines;
use crate::Error;
use crate::limits::Limits;
use crate::pairs::close_pairs;
use crate::progress::Progress;

pub(super) struct Walls {
    pub(super) limit: Option<Vec<Site>>,
    /// With the lines that close their gaps.
    pub(super) barriers: Vec<Site>,
    /// At how many places a gap was closed.
    pub(super) closed_count: usize,
    /// The furthest that any side was bent to close one.
    pub(super) shift: f64,
}

impl Walls {
    pub(super) fn new(
        area: StudyArea<'_>,
        limits: Limits,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let given_limit = area.limit.unwrap_or_default();
        let segments = Vec::from_iter(segments_of(given_limit).chain(segments_of(area.barriers)));
        let most = limits.crossings(segments.len());
        check_crossings(&segments, most, progress.part(0.0, 0.4))?;

        // The limit is bent only to meet the barriers, so that its polygons keep their union.
        let reach = |side: Segment| ROUNDING * side.bounds().largest_coordinate();
        let limit = Vertices::new(segments_of(area.barriers)).bend(given_limit, &reach);
        let mut barriers = Vertices::new(segments.into_iter()).bend(area.barriers, &reach);
        let mut misses = [limit.misses, barriers.misses].concat();
        misses.sort_unstable();
        misses.dedup();
        // Two ends that miss each other are one gap.
        misses.dedup_by(|a, b| (*a - *b).amax() <= 2.0 * reach(Segment::new(*a, *b)));
        let mut closed_count = misses.len();

        if area.snap > 0.0 {
            let walls = limit.sites.iter().chain(&barriers.sites);
            let lines =
                closing_lines(&barriers.sites, walls, area.snap, most, progress.part(0.6, 1.0))?;
            closed_count += lines.len();
            barriers.sites.extend(lines.into_iter().flatten().map(Site::from));
        }
        let shift = limit.shift.max(barriers.shift);
        Ok(Self {
            limit: area.limit.map(|_| limit.sites),
            barriers: barriers.sites,
            closed_count,
            shift,
        })
    }
}

pub(super) fn segments_of(sites: &[Site]) -> impl Iterator<Item = Segment> {
    sites.iter().flat_map(Site::segments).copied()
}

/// Fails if walls cross more often than a limit allows, before their crossings take up memory.
fn check_crossings(walls: &[Segment], limit: usize, progress: Progress<'_>) -> Result<(), Error> {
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
