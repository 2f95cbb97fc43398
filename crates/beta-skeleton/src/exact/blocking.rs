//! Obstacles, and whether one blocks a neighbourhood, in any kind of number.

use seg_index::chains::ChainIndex;
use seg_index::{Part, Polygon};
use seg_predicates::number::{Approx, Ring, Signed, Truth};
use seg_predicates::{Anchored, Neighbourhood, Point, Rect, Rule, Segment};

use crate::kernel::{Discs, Vec2, along, foot, local};

/// Something of a third site that can block.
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

    /// Roughly its squared distance from a point. This only steers. An inside counts as being everywhere.
    pub(crate) fn rough_gap_squared(self, point: Point) -> f64 {
        let Self::Segment(part) = self else { return 0.0 };
        let ends = part.segment.ends().map(|end| local(end, point));
        along(ends, foot(ends, Vec2::ZERO)).square()
    }

    /// Whether it blocks a neighbourhood whose centre lies in the box `centres`.
    pub(crate) fn blocks<T: Signed>(
        self,
        index: &ChainIndex<'_>,
        neighbourhood: &Neighbourhood<T>,
        centres: Rect,
    ) -> T::Truth {
        let polygon = match self {
            Self::Segment(part) => return neighbourhood.meets(part.segment),
            Self::Inside(polygon) => polygon,
        };
        // Wholly to the right of the centres, a path crosses the ray as often, modulo two, as the
        // segment between its ends does. So only ends that are not shared matter there.
        let (mut edges, mut ends) = (Vec::new(), Vec::new());
        index.for_each_ray_crosser(polygon, centres, |edge| {
            if edge.bounds().min().x() > centres.max().x() {
                ends.extend(edge.ends());
            } else {
                edges.push(edge);
            }
        });
        ends.sort_unstable();
        let ends: Vec<Point> =
            ends.chunk_by(Point::eq).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        let shortcuts = ends.chunks_exact(2).map(|pair| Segment::new(pair[0], pair[1]));
        edges.extend(shortcuts);
        crosses_oddly(neighbourhood, &edges)
    }
}

/// Whether the ray from a neighbourhood's centre crosses an odd number of edges. Taking them by halves keeps a formula
/// for that shallow, however many there are.
fn crosses_oddly<T: Signed>(neighbourhood: &Neighbourhood<T>, edges: &[Segment]) -> T::Truth {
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
/// hull of `second`. Neither is empty.
pub(crate) fn centres(first: &[Anchored<Approx>], second: &[Anchored<Approx>]) -> Rect {
    let half = Approx::from_f64(0.5);
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
    let centres =
        pairs.map(|(a, b)| (a.seen_from(Point::ORIGIN) + b.seen_from(Point::ORIGIN)).times(&half));
    centres.map(Rect::around).reduce(Rect::union).unwrap_or(Point::ORIGIN.into())
}

/// The obstacles that are near enough to block some generators in two hulls, but for those of the generators' sites.
pub(crate) fn obstacles_near(
    index: &ChainIndex<'_>,
    rule: Rule,
    sites: [u32; 2],
    [first, second]: [&[Anchored<Approx>]; 2],
) -> Vec<Obstacle> {
    // No point of a neighbourhood is further from its centre than d/2, or βd for a larger β.
    let factor = Approx::from_f64(rule.beta().clamp(0.5, Rule::MAX_BETA)).squared();
    let mut squared_reach = if rule.beta().is_finite() { 0.0 } else { f64::INFINITY };
    for a in first {
        for b in second {
            let squared_span = (b.seen_from(a.anchor) - a.offset).norm_squared();
            squared_reach = f64::max(squared_reach, (squared_span * factor).upper());
        }
    }
    let centres = centres(first, second);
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

/// A box that holds the neighbourhood of any two generators in another.
pub(crate) fn around_neighbourhoods(rule: Rule, generators: Rect) -> Rect {
    if rule.beta().is_infinite() {
        return generators.grown(f64::INFINITY);
    }
    // The centre is in the box, and the generators are at most its diagonal apart. A hundredth more covers the
    // rounding of that length, and the last term covers that of the sums.
    let radius = 0.505 * generators.size().x.hypot(generators.size().y) * Discs::new(rule).reach();
    generators.grown(radius + f64::EPSILON * generators.largest_coordinate() + f64::MIN_POSITIVE)
}

/// False only if a neighbourhood misses a box. `generator` is a box around either generator.
pub(crate) fn may_meet(
    neighbourhood: &Neighbourhood<Approx>,
    generator: Rect,
    bounds: Rect,
) -> bool {
    // With its generators it is connected, so it lies in the box or meets a side.
    let corners = bounds.corners();
    let side = |first: usize| Segment::new(corners[first], corners[(first + 1) % 4]);
    bounds.meets(generator) || (0..4).any(|first| neighbourhood.meets(side(first)) != Some(false))
}
