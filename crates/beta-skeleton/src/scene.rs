//! The sites, indexed for search.

use std::ops::Range;

use seg_predicates::number::Approx;
use seg_predicates::{Distance, MAX_COORDINATE, Point, Rect, Segment, SegmentPoint, Site};

use crate::tree::{Node, Part, Tree};
use crate::{Error, Generator, Witness};

/// How many segments [`Scene::path`] follows beyond the first.
const PATH_REACH: u32 = 24;

/// A filled polygon of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Polygon {
    pub(crate) site: u32,
    /// The positions in the site of its first edge, and after its last.
    edges: [u32; 2],
}

/// The sites and their indexes. All coordinates in it are multiplied by `scale`.
pub(crate) struct Scene<'a> {
    sites: &'a [Site],
    /// A power of two that lifts a tiny scene to where the filters do not underflow.
    scale: f64,
    /// Every segment, in one tree.
    pub(crate) all: Tree,
    /// A tree for each site.
    pub(crate) by_site: Tree,
    starts: Vec<u32>,
    polygons: Vec<Polygon>,
    /// For each polygon the diagonal of its bounds, with its position in `polygons`.
    polygon_bounds: Tree,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(sites: &'a [Site]) -> Result<Self, Error> {
        let segment_count: usize = sites.iter().map(|site| site.segments().len()).sum();
        if segment_count.max(sites.len()) >= u32::MAX as usize {
            return Err(Error::TooManySegments);
        }
        let scale = lifting_scale(sites);
        let (mut parts, mut starts) = (Vec::with_capacity(segment_count), vec![0]);
        let (mut polygons, mut diagonals) = (Vec::new(), Vec::new());
        for (site, own) in (0..).zip(sites) {
            let first = parts.len();
            let segments = (0..).zip(own.segments());
            parts.extend(segments.map(|(index, &segment)| Part {
                segment: scaled(segment, scale),
                site,
                index,
            }));
            starts.push(parts.len() as u32);
            for Range { start, end } in own.polygons() {
                let edges = parts[first + start..first + end].iter();
                let Some(bounds) = edges.map(|edge| edge.segment.bounds()).reduce(Rect::union)
                else {
                    continue;
                };
                let segment = Segment::new(bounds.min(), bounds.max());
                diagonals.push(Part { segment, site, index: polygons.len() as u32 });
                polygons.push(Polygon { site, edges: [start as u32, end as u32] });
            }
        }
        let (all, by_site) = (Tree::new(parts.clone()), Tree::per_site(parts));
        Ok(Self {
            sites,
            scale,
            all,
            by_site,
            starts,
            polygons,
            polygon_bounds: Tree::new(diagonals),
        })
    }

    pub(crate) fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The root of a site's tree in `by_site`, unless the site is empty.
    pub(crate) fn root(&self, site: u32) -> Option<Node> {
        Node::new(self.starts[site as usize], self.starts[site as usize + 1])
    }

    /// A site's segment by its position.
    pub(crate) fn part(&self, site: u32, index: u32) -> Option<Part> {
        let segment = *self.sites[site as usize].segments().get(index as usize)?;
        Some(Part { segment: scaled(segment, self.scale), site, index })
    }

    /// The part's end, or going backwards its start, and then a few more vertices of its path.
    pub(crate) fn path(&self, from: Part, backwards: bool) -> impl Iterator<Item = Point> {
        let turned = move |segment: Segment| if backwards { segment.reversed() } else { segment };
        let mut last = turned(from.segment).start();
        (0..=PATH_REACH).map_while(move |step| {
            let index =
                if backwards { from.index.checked_sub(step) } else { from.index.checked_add(step) };
            let segment = turned(self.part(from.site, index?)?.segment);
            (std::mem::replace(&mut last, segment.end()) == segment.start()).then_some(last)
        })
    }

    /// The polygons whose bounds meet a box.
    pub(crate) fn polygons_near(&self, near: Rect) -> impl Iterator<Item = Polygon> {
        let found = self
            .polygon_bounds
            .search(self.polygon_bounds.root(), move |bounds| bounds.meets(near));
        found.map(|diagonal| self.polygons[diagonal.index as usize])
    }

    /// The edges of a polygon whose bounds meet a box.
    pub(crate) fn edges_near(&self, polygon: Polygon, near: Rect) -> impl Iterator<Item = Segment> {
        let found = self.by_site.search(self.root(polygon.site), move |bounds| bounds.meets(near));
        let [start, end] = polygon.edges;
        found.filter(move |part| (start..end).contains(&part.index)).map(|part| part.segment)
    }

    /// The edges of a polygon that can cross a ray towards +x from within a box.
    pub(crate) fn edges_right_of(
        &self,
        polygon: Polygon,
        from: Rect,
    ) -> impl Iterator<Item = Segment> {
        self.edges_near(polygon, from.union(clamped(MAX_COORDINATE, from.min().y()).into()))
    }

    /// A distance in the user's units.
    pub(crate) fn distance(&self, distance: &Distance) -> f64 {
        distance.to_f64() / self.scale
    }

    /// The witness with these generators, in the user's units.
    pub(crate) fn witness(&self, parts: [Part; 2], points: [SegmentPoint; 2]) -> Witness {
        self.rounded_witness([0, 1].map(|side| {
            let (t, t_is_exact) = points[side].rounded_parameter();
            let (point, is_exact) = points[side].rounded_point();
            (Generator { point, t, segment: parts[side].index }, t_is_exact && is_exact)
        }))
    }

    /// The witness in the user's units, from each generator and whether it is exact.
    pub(crate) fn rounded_witness(&self, generators: [(Generator, bool); 2]) -> Witness {
        let [(first, a), (second, b)] = generators.map(|(own, is_exact)| {
            let point = clamped(own.point.x() / self.scale, own.point.y() / self.scale);
            let survives = scaled(point.into(), self.scale).start() == own.point;
            (Generator { point, ..own }, is_exact && survives)
        });
        Witness { generators: [first, second], is_exact: a && b }
    }
}

/// The valid point nearest to (x, y). NaN counts as the least coordinate.
pub(crate) fn clamped(x: f64, y: f64) -> Point {
    let clamp = |value: f64| {
        if value > -MAX_COORDINATE { value.min(MAX_COORDINATE) } else { -MAX_COORDINATE }
    };
    Point::new(clamp(x), clamp(y)).unwrap_or(Point::ORIGIN)
}

/// A box that holds a point which is known only to the filter.
pub(crate) fn enclosure(x: Approx, y: Approx) -> Rect {
    Rect::new(clamped(x.lower(), y.lower()), clamped(x.upper(), y.upper()))
}

fn scaled(segment: Segment, scale: f64) -> Segment {
    if scale == 1.0 {
        return segment;
    }
    let [start, end] = segment.ends().map(|end| clamped(end.x() * scale, end.y() * scale));
    Segment::new(start, end)
}

/// One, or the power of two that brings the largest coordinate up to about one. Scaling up is exact.
fn lifting_scale(sites: &[Site]) -> f64 {
    let mut largest = 0f64;
    for end in sites.iter().flat_map(Site::segments).flat_map(|segment| segment.ends()) {
        largest = largest.max(end.x().abs()).max(end.y().abs());
        if largest >= 1.0 {
            return 1.0;
        }
    }
    f64::from_bits((2046 - (largest.to_bits() >> 52)) << 52)
}
