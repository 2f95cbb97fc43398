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

use seg_predicates::number::{Constructible, Double, Sign, Vector};
use seg_predicates::{Point, Segment, Site, orientation, segments_meet};

use crate::arc::Centre;
use crate::delaunay::{border, borders, touch};
use crate::network::Network;
use crate::number::Number;
use crate::pairs::close_pairs;
use crate::progress::Progress;
use crate::{Error, HalfEdge, Vertex, Voronoi, parallel};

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

    /// The least ranges of t1 and of t2 that hold it. A point has only t = 0.
    pub fn outer(&self) -> [[f64; 2]; 2] {
        self.ends.map(|[low, high]| [low[0], high[1]])
    }

    /// The greatest ranges that it holds, unless it is thinner than the spacing of `f64`.
    pub fn inner(&self) -> Option<[[f64; 2]; 2]> {
        Some(self.ends.map(|[low, high]| [low[1], high[0]]))
            .filter(|ranges| ranges.iter().all(|own| own[0] <= own[1]))
    }
}

/// A parameter on a segment, exactly.
#[derive(Clone, Copy)]
enum Parameter<'a> {
    End(f64),
    /// That of the foot of a vertex of the diagram.
    Foot(&'a Network, &'a Centre, Segment),
    /// Where the first segment crosses the line of the second.
    Crossing(Segment, Segment),
}

impl<'a> Parameter<'a> {
    /// That of the point of a half-edge's site which is nearest to one of its ends, or to where it has none.
    fn at(half: HalfEdge<'a>, end: Option<Vertex<'_>>, segment: Segment) -> Self {
        let mesh = half.mesh;
        let Some(vertex) = end.filter(|_| !segment.is_point()) else {
            let point = touch(half, None).1;
            let lifted = Point::clamped(point.x() * mesh.scale, point.y() * mesh.scale);
            return Self::End(f64::from(!segment.is_point() && lifted == segment.end()));
        };
        let foot = Self::Foot(&mesh.network, &mesh.vertices[vertex.index()], segment);
        if foot.side_of(Self::End(0.0)) != Sign::Positive {
            Self::End(0.0)
        } else if foot.side_of(Self::End(1.0)) != Sign::Negative {
            Self::End(1.0)
        } else {
            foot
        }
    }

    fn value<T: Number>(self) -> T {
        match self {
            Self::End(t) => T::from_f64(t),
            Self::Foot(network, centre, own) => {
                centre.place::<T>(network, own.start()).dot(&own.direction())
                    / own.direction::<T>().norm_squared()
            }
            Self::Crossing(own, line) => {
                line.direction::<T>().cross(&Vector::between(own.start(), line.start()))
                    / line.direction::<T>().cross(&own.direction())
            }
        }
    }

    fn side_of(self, other: Self) -> Sign {
        sign!(T => self.value::<T>() - other.value::<T>())
    }

    /// The nearest `f64` at or below it, and at or above.
    fn bracket(self) -> [f64; 2] {
        let rough = self.value::<Double>().approx();
        let is_close = rough.error() <= f64::EPSILON * rough.value().abs();
        let mut low = if is_close { rough.value() } else { self.value::<Constructible>().to_f64() };
        while self.side_of(Self::End(low)) == Sign::Negative {
            low = low.next_down();
        }
        while self.side_of(Self::End(low.next_up())) != Sign::Negative {
            low = low.next_up();
        }
        [low, if self.side_of(Self::End(low)) == Sign::Zero { low } else { low.next_up() }]
    }
}

/// Fails unless each site is empty, a point or one segment, and no two meet.
pub(crate) fn check_disjoint(sites: &[Site], progress: Progress<'_>) -> Result<(), Error> {
    if let Some(position) = sites.iter().position(|own| own.segments().len() > 1) {
        return Err(Error::NotASegment { position });
    }
    let all = Vec::from_iter(
        sites.iter().enumerate().filter_map(|(site, own)| Some((site, *own.segments().first()?))),
    );
    let mut ends =
        Vec::from_iter(all.iter().flat_map(|&(site, own)| own.ends().map(|end| (end, site))));
    ends.sort_unstable();
    if let Some(pair) = ends.windows(2).find(|own| own[0].0 == own[1].0 && own[0].1 != own[1].1) {
        return Err(Error::SitesMeet { positions: [pair[0].1, pair[1].1] });
    }
    let checked =
        close_pairs::<()>(all.iter().map(|own| own.1), usize::MAX, progress, |_, pair| {
            let [(a, first), (b, second)] = pair.map(|own| all[own as usize]);
            if segments_meet(first, second) {
                Err(Error::SitesMeet { positions: [a.min(b), a.max(b)] })
            } else {
                Ok(())
            }
        });
    checked.map(drop)
}

/// For the diagram of order 1 of such sites. They are sorted by their sites.
pub(crate) fn rectangles(diagram: &Voronoi<'_>) -> Vec<EdgeRectangle> {
    let firsts = borders(diagram);
    let mut all = parallel::flat_map(firsts.len(), |own| of_border(diagram, firsts[own]));
    all.sort_by_key(|own| own.sites);
    all
}

fn of_border(diagram: &Voronoi<'_>, first: HalfEdge<'_>) -> Vec<EdgeRectangle> {
    let (scale, last) = (diagram.mesh.scale, border(first).last().unwrap_or(first));
    let mut halves = [[first, last], [first.twin(), last.twin()]];
    let site = |half: HalfEdge<'_>| diagram.mesh.label(half.face().index)[0];
    halves.sort_by_key(|own| site(own[0]));
    let sites = halves.map(|own| site(own[0]));
    let segments = sites.map(|site| {
        let [start, end] = diagram.sites()[site as usize].segments()[0]
            .ends()
            .map(|own| Point::clamped(own.x() * scale, own.y() * scale));
        Segment::new(start, end)
    });
    // For each site its parameter on the first chord, and on the last.
    let chords = [0, 1].map(|side| {
        let [head, tail] = halves[side];
        let ends = [(head, first.start()), (tail, last.end())];
        ends.map(|(half, vertex)| Parameter::at(half, vertex, segments[side]))
    });
    let rectangle = |chords: [[Parameter<'_>; 2]; 2]| {
        let ends = chords
            .map(|own| own.map(Parameter::bracket))
            .map(|[a, b]| if a <= b { [a, b] } else { [b, a] });
        EdgeRectangle { sites, ends }
    };
    for (pointer, other) in [(0, 1), (1, 0)] {
        let (line, crossed) = (segments[pointer], segments[other]);
        let sides = crossed.ends().map(|end| orientation(line.start(), line.end(), end));
        let crossing = Parameter::Crossing(crossed, line);
        if sides[0] * sides[1] != Sign::Negative
            || chords[other][0].side_of(crossing) * chords[other][1].side_of(crossing)
                != Sign::Negative
        {
            continue;
        }
        let is_ahead =
            Parameter::Crossing(line, crossed).side_of(Parameter::End(0.0)) == Sign::Positive;
        let tip = Parameter::End(f64::from(is_ahead));
        if chords[pointer].iter().any(|own| own.side_of(tip) != Sign::Zero) {
            let half = |end: usize| {
                let mut own = chords;
                (own[pointer][end], own[other][end]) = (tip, crossing);
                rectangle(own)
            };
            return vec![half(1), half(0)];
        }
    }
    vec![rectangle(chords)]
}
