//! The Delaunay edges of disjoint segments as rectangles of their parameter squares.
//!
//! ```text
//!            |                  Along a border between two cells, the empty circles touch each segment
//!          .'|`.  s1            at a point that moves one way. So an edge is the quadrilateral between
//!        .'  |  `.              its first and last chord. But if s1 points at s2, its point comes down
//!      .'    o    `.            one side and goes up the other. The line of s1 then cuts the edge into
//!    .'   A  :  B   `.          two quadrilaterals, A and B.
//!  =o========o========o=  s2
//! ```
//!
//! A *chord* joins the two points where one empty circle touches the two segments. Its ends have the parameters t1 and
//! t2, which run from 0 to 1 along the segments. For each border between two cells:
//!
//! 1. Find the parameters of the first and the last chord, exactly.
//! 2. If the line of one segment crosses the other between those chords, split the edge there.
//! 3. Round each range of parameters inwards and outwards.

use seg_predicates::number::{Constructible, Double, Sign, Vector};
use seg_predicates::{Point, Segment, Site, orientation, segments_meet};

use crate::arc::Centre;
use crate::cell_borders::{border, borders, touch};
use crate::label::Order;
use crate::network::Network;
use crate::number::Number;
use crate::pairs::close_pairs;
use crate::progress::Progress;
use crate::{Builder, Error, HalfEdge, Vertex, Voronoi, parallel};

/// The (t1, t2) for which the line from s1(t1) to s2(t2) stays within one Delaunay edge of the two segments.
///
/// Lines from the rectangles of different pairs do not cross: they share at most an end. The true ranges end at
/// algebraic numbers, so they come rounded inwards and outwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeRectangle {
    sites: [u32; 2],
    /// For each site and each end of its range, the nearest `f64` at or below that, and at or above.
    ends: [[[f64; 2]; 2]; 2],
}

impl EdgeRectangle {
    /// Its sites, the earlier first.
    pub fn sites(&self) -> [usize; 2] {
        self.sites.map(|site| site as usize)
    }

    /// The least ranges of t1 and of t2 that hold the rectangle. A point has only t = 0.
    pub fn outer(&self) -> [[f64; 2]; 2] {
        self.ends.map(|[low, high]| [low[0], high[1]])
    }

    /// The greatest ranges that the rectangle holds, unless it is thinner than the spacing of `f64`.
    pub fn inner(&self) -> Option<[[f64; 2]; 2]> {
        let ranges = self.ends.map(|[low, high]| [low[1], high[0]]);
        ranges.iter().all(|[from, to]| from <= to).then_some(ranges)
    }
}

/// A parameter on a segment, exactly.
#[derive(Clone, Copy)]
enum Parameter<'a> {
    /// A parameter that is an `f64`, as those of the segment's ends are.
    Plain(f64),
    /// The parameter of the foot on a segment of a vertex of the diagram.
    Foot(&'a Network, &'a Centre, Segment),
    /// Where the first segment crosses the line of the second.
    Crossing(Segment, Segment),
}

impl<'a> Parameter<'a> {
    /// The parameter of the point that is nearest to one end of a half-edge, on the segment of the half-edge's face.
    /// `end` is `None` if that end is infinitely far.
    fn at(half: HalfEdge<'a>, end: Option<Vertex<'_>>, segment: Segment) -> Self {
        let mesh = half.mesh;
        let Some(vertex) = end.filter(|_| !segment.is_point()) else {
            // The nearest point is then an end of the segment.
            let point = touch(half, None).point;
            let lifted = Point::clamped(point.x() * mesh.scale, point.y() * mesh.scale);
            return Self::Plain(if !segment.is_point() && lifted == segment.end() {
                1.0
            } else {
                0.0
            });
        };
        let foot = Self::Foot(&mesh.network, &mesh.vertices[vertex.index()], segment);
        if foot.side_of(Self::Plain(0.0)) != Sign::Positive {
            Self::Plain(0.0)
        } else if foot.side_of(Self::Plain(1.0)) != Sign::Negative {
            Self::Plain(1.0)
        } else {
            foot
        }
    }

    fn value<T: Number>(self) -> T {
        match self {
            Self::Plain(t) => T::from_f64(t),
            Self::Foot(network, centre, segment) => {
                centre.place::<T>(network, segment.start()).dot(&segment.direction())
                    / segment.direction::<T>().norm_squared()
            }
            Self::Crossing(segment, line) => {
                line.direction::<T>().cross(&Vector::between(segment.start(), line.start()))
                    / line.direction::<T>().cross(&segment.direction())
            }
        }
    }

    /// The exact sign of this parameter less another.
    fn side_of(self, other: Self) -> Sign {
        sign!(T => self.value::<T>() - other.value::<T>())
    }

    /// The nearest `f64` at or below the parameter, and the nearest at or above.
    fn bracket(self) -> [f64; 2] {
        // No test needs this margin: it only chooses a first guess, which the exact comparisons below correct.
        let rough = self.value::<Double>().approx();
        let is_close = rough.error() <= f64::EPSILON * rough.value().abs();
        let mut low = if is_close { rough.value() } else { self.value::<Constructible>().to_f64() };
        while self.side_of(Self::Plain(low)) == Sign::Negative {
            low = low.next_down();
        }
        while self.side_of(Self::Plain(low.next_up())) != Sign::Negative {
            low = low.next_up();
        }
        [low, if self.side_of(Self::Plain(low)) == Sign::Zero { low } else { low.next_up() }]
    }
}

/// Fails unless each site is empty, a point or one segment, and no two meet.
fn check_disjoint(sites: &[Site], progress: Progress<'_>) -> Result<(), Error> {
    if let Some(position) = sites.iter().position(|site| site.segments().len() > 1) {
        return Err(Error::NotASegment { position });
    }
    let segments = Vec::from_iter(
        sites
            .iter()
            .enumerate()
            .filter_map(|(position, site)| Some((position, *site.segments().first()?))),
    );

    // The search for pairs may pass over a common end, so those are found by sorting.
    let mut ends = Vec::from_iter(
        segments.iter().flat_map(|&(site, segment)| segment.ends().map(|end| (end, site))),
    );
    ends.sort_unstable();
    for (&(point, site), &(next_point, next_site)) in ends.iter().zip(ends.iter().skip(1)) {
        if point == next_point && site != next_site {
            return Err(Error::SitesMeet { positions: [site, next_site] });
        }
    }
    close_pairs::<()>(
        segments.iter().map(|&(_, segment)| segment),
        usize::MAX,
        progress,
        |_, pair| {
            let [(a, first), (b, second)] = pair.map(|index| segments[index as usize]);
            if segments_meet(first, second) {
                Err(Error::SitesMeet { positions: [a.min(b), a.max(b)] })
            } else {
                Ok(())
            }
        },
    )?;
    Ok(())
}

/// The one or two rectangles of the border that starts with a half-edge.
fn rectangles_of_border(diagram: &Voronoi<'_>, first: HalfEdge<'_>) -> Vec<EdgeRectangle> {
    // For each of the two sites, the earlier first, the border's first and last half-edge that have its cell on the
    // left.
    let last = border(first).last().unwrap_or(first);
    let site_of = |half: HalfEdge<'_>| diagram.mesh.label(half.face().index)[0];
    let mut halves = [[first, last], [first.twin(), last.twin()]];
    halves.sort_by_key(|&[half, _]| site_of(half));
    let sites = halves.map(|[half, _]| site_of(half));
    let scale = diagram.mesh.scale;
    let segments = sites.map(|site| {
        let ends = diagram.sites()[site as usize].segments()[0].ends();
        let [start, end] = ends.map(|end| Point::clamped(end.x() * scale, end.y() * scale));
        Segment::new(start, end)
    });

    // Step 1: for each site, its parameters on the first chord and on the last.
    let ranges = [0, 1].map(|site| {
        let [head, tail] = halves[site];
        [
            Parameter::at(head, first.start(), segments[site]),
            Parameter::at(tail, last.end(), segments[site]),
        ]
    });
    // Step 3.
    let rectangle = |ranges: [[Parameter<'_>; 2]; 2]| {
        let brackets = ranges.map(|range| range.map(Parameter::bracket));
        EdgeRectangle { sites, ends: brackets.map(|[a, b]| if a <= b { [a, b] } else { [b, a] }) }
    };

    // Step 2. Either segment may be the one that points at the other.
    for (pointer, target) in [(0, 1), (1, 0)] {
        let (line, crossed) = (segments[pointer], segments[target]);
        let sides = crossed.ends().map(|end| orientation(line.start(), line.end(), end));
        let crossing = Parameter::Crossing(crossed, line);
        let is_between_chords = sides[0] * sides[1] == Sign::Negative
            && ranges[target][0].side_of(crossing) * ranges[target][1].side_of(crossing)
                == Sign::Negative;
        if !is_between_chords {
            continue;
        }
        let is_ahead =
            Parameter::Crossing(line, crossed).side_of(Parameter::Plain(0.0)) == Sign::Positive;
        let tip = Parameter::Plain(if is_ahead { 1.0 } else { 0.0 });
        // If both chords start at the tip, the edge is a triangle, and needs no split.
        if ranges[pointer].iter().any(|end| end.side_of(tip) != Sign::Zero) {
            let with_chord_replaced = |chord: usize| {
                let mut part = ranges;
                part[pointer][chord] = tip;
                part[target][chord] = crossing;
                rectangle(part)
            };
            return vec![with_chord_replaced(1), with_chord_replaced(0)];
        }
    }
    vec![rectangle(ranges)]
}

impl Builder<'_> {
    /// The edges of the [triangulation](Self::delaunay) as rectangles of parameter squares, sorted by their sites. An
    /// edge has one rectangle, or two if it passes both sides of a segment.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Site};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let sites = [Site::polyline([at(0.0, 0.0), at(8.0, 0.0)]), Site::polyline([at(2.0, 1.0), at(2.0, 5.0)])];
    /// let rectangles = Builder::new().edge_rectangles(&sites)?;
    /// let mut along_first: Vec<_> = rectangles.iter().map(|rectangle| rectangle.outer()[0]).collect();
    /// along_first.sort_by(|a, b| a[0].total_cmp(&b[0]));
    /// assert_eq!(along_first, [[0.0, 0.25], [0.25, 1.0]]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sites are not disjoint points and segments, or the work is cancelled.
    pub fn edge_rectangles(&self, sites: &[Site]) -> Result<Vec<EdgeRectangle>, Error> {
        let progress = self.whole_progress();
        check_disjoint(sites, progress.part(0.0, 0.1))?;
        let diagram =
            Voronoi::build(sites, Order::NEAREST, self.ties, self.limits, progress.part(0.1, 1.0))?;
        let firsts = borders(&diagram);
        let mut rectangles = parallel::flat_map(firsts.len(), |border| {
            rectangles_of_border(&diagram, firsts[border])
        });
        rectangles.sort_by_key(|rectangle| rectangle.sites);
        Ok(rectangles)
    }
}
