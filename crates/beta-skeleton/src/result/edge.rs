//! An edge, and the evidence for it.

use seg_predicates::Point;

/// Two sites that are joined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub(crate) sites: [u32; 2],
    distance: f64,
    // The witness, laid out flat to save its padding.
    points: [Point; 2],
    parameters: [f64; 2],
    segments: [u32; 2],
    is_exact: bool,
    is_contact: bool,
}

impl Edge {
    /// The sites may come in either order, and the witness's generators in the same.
    #[inline]
    pub(crate) fn new(sites: [u32; 2], distance: f64, is_contact: bool, witness: Witness) -> Self {
        let Witness { generators: [a, b], is_exact } = witness;
        let (sites, [a, b]) =
            if sites[0] > sites[1] { ([sites[1], sites[0]], [b, a]) } else { (sites, [a, b]) };
        Self {
            sites,
            distance,
            points: [a.point, b.point],
            parameters: [a.t, b.t],
            segments: [a.segment, b.segment],
            is_exact,
            is_contact,
        }
    }

    /// The position of the earlier site.
    pub fn source(&self) -> usize {
        self.sites[0] as usize
    }

    /// The position of the later site.
    pub fn target(&self) -> usize {
        self.sites[1] as usize
    }

    /// The least distance between the two sites, rounded. The witness may be longer.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// Whether the sites share a point. The witness is then that point, twice.
    pub fn is_contact(&self) -> bool {
        self.is_contact
    }

    /// Why the sites are joined.
    pub fn witness(&self) -> Witness {
        let generator = |side: usize| Generator {
            point: self.points[side],
            t: self.parameters[side],
            segment: self.segments[side],
        };
        Witness { generators: [generator(0), generator(1)], is_exact: self.is_exact }
    }
}

/// A point on each of two sites, whose neighbourhood holds no point of any third site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Witness {
    pub(crate) generators: [Generator; 2],
    pub(crate) is_exact: bool,
}

impl Witness {
    /// The generator on the edge's source, and the one on its target.
    pub fn generators(&self) -> [Generator; 2] {
        self.generators
    }

    /// The two generators' points.
    pub fn points(&self) -> [Point; 2] {
        self.generators.map(|generator| generator.point)
    }

    /// Whether both points and both parameters are exact. If not, they are the rounding of an exact
    /// witness, and the rounded points themselves may be blocked.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }
}

/// One end of a [`Witness`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generator {
    pub(crate) point: Point,
    pub(crate) t: f64,
    /// A position, or `INSIDE`.
    pub(crate) segment: u32,
}

impl Generator {
    const INSIDE: u32 = u32::MAX;

    pub(crate) fn inside_polygon(point: Point) -> Self {
        Self { point, t: 0.0, segment: Self::INSIDE }
    }

    /// Where it is.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The position of its segment in [`Site::segments`](crate::Site::segments). It is `None` only
    /// in a contact with something that reaches inside this site's polygon.
    pub fn segment(&self) -> Option<usize> {
        (self.segment != Self::INSIDE).then_some(self.segment as usize)
    }

    /// Its parameter on that segment, from 0 at the start to 1 at the end.
    pub fn t(&self) -> Option<f64> {
        self.segment().map(|_| self.t)
    }
}
