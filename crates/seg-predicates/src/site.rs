//! Sites: the things that can be neighbours.

use std::ops::Range;

use smallvec::SmallVec;

use crate::{Point, Rect, Segment, lies_on, polygon_contains};

/// A closed set: a point, a segment, a polyline, a filled polygon, or a collection of these.
///
/// A site is kept as its segments, in the order given, with a point as a segment of length zero.
/// Nothing is merged or repaired. The default site is empty.
///
/// ```
/// use seg_predicates::{Point, Site};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let plot = Site::polygon([[at(0.0, 0.0), at(4.0, 0.0), at(0.0, 4.0)]]);
/// let farm: Site = [plot, Site::from(at(9.0, 9.0))].into_iter().collect();
/// assert_eq!(farm.segments().len(), 4);
/// assert!(farm.contains(at(1.0, 1.0)) && !farm.contains(at(3.0, 3.0)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Site {
    segments: SmallVec<[Segment; 1]>,
    polygons: Box<[Range<usize>]>,
}

impl Site {
    /// The path through the vertices. One vertex gives a point, and none an empty site.
    pub fn polyline(vertices: impl IntoIterator<Item = Point>) -> Self {
        let mut site = Self::default();
        site.push_path(vertices);
        site
    }

    /// The polygon with these rings, filled by the even-odd rule. Rings may run either way, and
    /// touch or cross. A ring that does not end at its start is closed.
    pub fn polygon<R: IntoIterator<Item = Point>>(rings: impl IntoIterator<Item = R>) -> Self {
        let mut site = Self::default();
        for ring in rings {
            let first = site.segments.len();
            site.push_path(ring);
            if let (Some(head), Some(tail)) = (site.segments.get(first), site.segments.last())
                && head.start() != tail.end()
            {
                site.segments.push(Segment::new(tail.end(), head.start()));
            }
        }
        if !site.is_empty() {
            site.polygons = std::iter::once(0..site.segments.len()).collect();
        }
        site
    }

    /// All the segments, the outlines of polygons included.
    #[inline]
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// For each filled polygon, the positions in [`segments`](Self::segments) of all its rings.
    pub fn polygons(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.polygons.iter().cloned()
    }

    /// Whether the site has no point.
    pub fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    /// The bounding box, unless the site is empty.
    pub fn bounds(&self) -> Option<Rect> {
        self.segments.iter().map(|segment| segment.bounds()).reduce(Rect::union)
    }

    /// Whether the point belongs to the site. This takes time linear in the segments.
    pub fn contains(&self, point: Point) -> bool {
        self.segments.iter().any(|&segment| lies_on(point, segment))
            || self.polygons().any(|rings| polygon_contains(&self.segments[rings], point))
    }

    /// The site with more vertices: each segment becomes a path through the points that `between` gives for it.
    ///
    /// ```
    /// use seg_predicates::{Point, Site};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let bent = Site::polyline([at(0.0, 0.0), at(4.0, 0.0)]).subdivided(|_| [at(2.0, 1.0)]);
    /// assert_eq!(bent, Site::polyline([at(0.0, 0.0), at(2.0, 1.0), at(4.0, 0.0)]));
    /// ```
    pub fn subdivided<I: IntoIterator<Item = Point>>(
        &self,
        mut between: impl FnMut(Segment) -> I,
    ) -> Self {
        let mut site = Self::default();
        // Where the path of each segment starts, and where the last one ends.
        let mut starts = Vec::with_capacity(self.segments.len() + 1);
        for &segment in &self.segments {
            starts.push(site.segments.len());
            site.push_path(
                [segment.start()].into_iter().chain(between(segment)).chain([segment.end()]),
            );
        }
        starts.push(site.segments.len());
        site.polygons =
            self.polygons().map(|rings| starts[rings.start]..starts[rings.end]).collect();
        site
    }

    /// The site with each vertex moved by `map`.
    ///
    /// # Errors
    /// The first error that `map` gives.
    pub fn try_map<E>(&self, mut map: impl FnMut(Point) -> Result<Point, E>) -> Result<Self, E> {
        let segments = self
            .segments
            .iter()
            .map(|segment| Ok(Segment::new(map(segment.start())?, map(segment.end())?)));
        Ok(Self { segments: segments.collect::<Result<_, E>>()?, polygons: self.polygons.clone() })
    }

    fn push_path(&mut self, vertices: impl IntoIterator<Item = Point>) {
        let mut vertices = vertices.into_iter().peekable();
        let Some(mut last) = vertices.next() else { return };
        if vertices.peek().is_none() {
            self.segments.push(last.into());
        }
        self.segments.reserve(vertices.size_hint().0);
        for next in vertices {
            self.segments.push(Segment::new(last, next));
            last = next;
        }
    }
}

impl From<Point> for Site {
    fn from(point: Point) -> Self {
        Segment::from(point).into()
    }
}

impl From<Segment> for Site {
    fn from(segment: Segment) -> Self {
        Self::polyline(segment.ends())
    }
}

/// The union of the parts, as one site.
impl FromIterator<Site> for Site {
    fn from_iter<I: IntoIterator<Item = Site>>(parts: I) -> Self {
        let mut segments = SmallVec::new();
        let mut polygons = Vec::new();
        for part in parts {
            let offset = segments.len();
            polygons.extend(part.polygons().map(|rings| rings.start + offset..rings.end + offset));
            segments.extend(part.segments);
        }
        Self { segments, polygons: polygons.into() }
    }
}
