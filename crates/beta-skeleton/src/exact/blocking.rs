//! Obstacles, and whether an obstacle blocks a neighbourhood, in any kind of number.
//!
//! A segment blocks if it meets the neighbourhood. A polygon's inside blocks if it holds the neighbourhood's centre,
//! which is so if a ray from the centre towards +x crosses an odd number of the polygon's edges. The functions at the
//! end of this file find the obstacles and boxes that are near enough to matter.

use seg_index::chains::ChainIndex;
use seg_index::{Part, Polygon};
use seg_predicates::number::{Approx, Ring, Signed, Truth};
use seg_predicates::{Anchored, Neighbourhood, Point, Rect, Rule, Segment, error_bound};

use crate::kernel::{Discs, Vec2, along, foot, local};

/// A part of a third site that can block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Obstacle {
    Segment(Part),
    /// The inside of a polygon. It counts as blocking when it holds the neighbourhood's centre: if
    /// it meets the neighbourhood in any other way, then so does one of its edges.
    Inside(Polygon),
}

impl Obstacle {
    pub(crate) fn site(self) -> u32 {
        match self {
            Self::Segment(part) => part.site,
            Self::Inside(polygon) => polygon.site(),
        }
    }

    /// Roughly the obstacle's squared distance from a point. This only steers. An inside counts as being everywhere.
    pub(crate) fn rough_gap_squared(self, point: Point) -> f64 {
        let Self::Segment(part) = self else { return 0.0 };
        let ends = part.segment.ends().map(|end| local(end, point));
        along(ends, foot(ends, Vec2::ZERO)).square()
    }

    /// Whether the obstacle blocks a neighbourhood whose centre lies in the box `centres`.
    pub(crate) fn blocks<T: Signed>(
        self,
        index: &ChainIndex<'_>,
        neighbourhood: &Neighbourhood<T>,
        centres: Rect,
    ) -> T::Truth {
        match self {
            Self::Segment(part) => neighbourhood.meets(part.segment),
            Self::Inside(polygon) => {
                crosses_oddly(neighbourhood, &edges_for_rays(index, polygon, centres))
            }
        }
    }
}

/// A few segments that any ray towards +x from within a box crosses as often as it does a polygon's edges, modulo two.
///
/// A path that lies wholly to the right of the box crosses a ray as often, modulo two, as the segment between the
/// path's ends does. So the edges there are replaced by shortcuts between the ends that an odd number of them have.
fn edges_for_rays(index: &ChainIndex<'_>, polygon: Polygon, starts: Rect) -> Vec<Segment> {
    let mut edges = Vec::new();
    let mut ends_on_right = Vec::new();
    index.for_each_ray_crosser(polygon, starts, |edge| {
        if edge.bounds().min().x() > starts.max().x() {
            ends_on_right.extend(edge.ends());
        } else {
            edges.push(edge);
        }
    });
    ends_on_right.sort_unstable();
    let odd_runs = ends_on_right.chunk_by(Point::eq).filter(|run| run.len() % 2 == 1);
    let odd_ends: Vec<Point> = odd_runs.map(|run| run[0]).collect();
    edges.extend(odd_ends.chunks_exact(2).map(|pair| Segment::new(pair[0], pair[1])));
    edges
}

/// Whether the ray from a neighbourhood's centre crosses an odd number of edges. The edges are taken by halves, which
/// keeps the formula of a region shallow however many edges there are.
pub(crate) fn crosses_oddly<T: Signed>(
    neighbourhood: &Neighbourhood<T>,
    edges: &[Segment],
) -> T::Truth {
    match edges {
        [] => T::Truth::constant(false),
        [edge] => neighbourhood.centre_ray_crosses(*edge),
        _ => {
            let (first, second) = edges.split_at(edges.len() / 2);
            crosses_oddly(neighbourhood, first).xor(crosses_oddly(neighbourhood, second))
        }
    }
}

/// A box that holds the point halfway between any generator in the hull of `first` and any in the
/// hull of `second`. Neither list may be empty.
pub(crate) fn centres(first: &[Anchored<Approx>], second: &[Anchored<Approx>]) -> Rect {
    let half = Approx::from_f64(0.5);
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
    let centres =
        pairs.map(|(a, b)| (a.seen_from(Point::ORIGIN) + b.seen_from(Point::ORIGIN)).times(&half));
    centres.map(Rect::around).reduce(Rect::union).unwrap_or(Point::ORIGIN.into())
}

/// The obstacles that are near enough to block some generators in two hulls, without the obstacles of two sites.
pub(crate) fn obstacles_near(
    index: &ChainIndex<'_>,
    rule: Rule,
    sites: [u32; 2],
    [first, second]: [&[Anchored<Approx>]; 2],
) -> Vec<Obstacle> {
    // For generators that are d apart, no point of the neighbourhood is further from its centre than d max(β, 1/2).
    let factor = Approx::from_f64(rule.beta().clamp(0.5, Rule::MAX_BETA)).squared();
    let mut squared_reach = if rule.beta().is_finite() { 0.0 } else { f64::INFINITY };
    for a in first {
        for b in second {
            let squared_span = (b.seen_from(a.anchor) - a.offset).norm_squared();
            squared_reach = f64::max(squared_reach, (squared_span * factor).upper());
        }
    }
    let centres = centres(first, second);
    // No test needs this margin: the factor 2 covers the rounding of the root, but `upper` has already added more than
    // that. The sums in `grown` need none, since rounding never carries a side past a coordinate of an obstacle.
    let window = centres.grown(2.0 * (squared_reach + f64::MIN_POSITIVE).sqrt());
    let mut obstacles = Vec::new();
    for part in index.parts_near(index.root(), window) {
        if !part.segment.bounds().is_beyond(centres, squared_reach) {
            obstacles.push(Obstacle::Segment(part));
        }
    }
    obstacles.extend(index.polygons_near(centres).map(|(polygon, _)| Obstacle::Inside(polygon)));
    obstacles.retain(|obstacle| !sites.contains(&obstacle.site()));
    obstacles
}

/// A box that holds the neighbourhood of any two generators in the box `generators`.
pub(crate) fn around_neighbourhoods(rule: Rule, generators: Rect) -> Rect {
    if rule.beta().is_infinite() {
        return generators.grown(f64::INFINITY);
    }
    // The centre is in the box, and the generators are at most its diagonal apart. The radius has about ten roundings,
    // so a hundredth more covers those and the radius's share in the rounding of the sums below.
    let diagonal = generators.size().x.hypot(generators.size().y);
    let half = 0.5 + error_bound!("box of neighbourhoods: radius", 0.005);
    let radius = half * diagonal * Discs::new(rule).reach();
    // Adding the radius to a side rounds by up to u of that side's coordinate.
    let sum_error =
        error_bound!("box of neighbourhoods: sums", f64::EPSILON * generators.largest_coordinate());
    // A subnormal radius is off by up to 2⁻¹⁰⁷⁴ times the reach, which is below 2²².
    let underflow = error_bound!("box of neighbourhoods: underflow", f64::MIN_POSITIVE);
    generators.grown(radius + sum_error + underflow)
}

/// False only if a neighbourhood misses a box. `generator` is a box around either generator.
pub(crate) fn may_meet(
    neighbourhood: &Neighbourhood<Approx>,
    generator: Rect,
    bounds: Rect,
) -> bool {
    // The neighbourhood and its generators are connected. So if they meet the box, they lie in it or meet a side.
    let corners = bounds.corners();
    let side = |first: usize| Segment::new(corners[first], corners[(first + 1) % 4]);
    bounds.meets(generator) || (0..4).any(|first| neighbourhood.meets(side(first)) != Some(false))
}
