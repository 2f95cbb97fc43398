//! The sites, indexed for search: one tree of all their segments, a tree for each site, and a tree of their polygons.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;
use seg_predicates::{MAX_COORDINATE, Point, Rect, Segment, Site, crosses_ray};

use crate::scale::{lifting_scale, scaled};
use crate::{Node, Numbered, Part, Tree};

/// The sites or their segments cannot be numbered with 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there are more than {} sites or segments", u32::MAX - 1)]
#[non_exhaustive]
pub struct TooManySegments;

/// How many segments [`Scene::path`] follows beyond the first.
const PATH_REACH: u32 = 24;

/// A filled polygon of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Polygon {
    pub(crate) site: u32,
    /// The positions in the site of its first edge, and after its last.
    pub(crate) edges: [u32; 2],
}

impl Polygon {
    /// The position of its site.
    pub fn site(self) -> u32 {
        self.site
    }
}

/// Sites and their indexes. All its coordinates, given and taken, are multiplied by its
/// [`scale`](Self::scale).
#[derive(Clone, Debug)]
pub struct Scene<'a> {
    sites: Cow<'a, [Site]>,
    scale: f64,
    all: Tree,
    by_site: Tree,
    /// For each site the position of its first part in `by_site`, and last the number of parts.
    starts: Vec<u32>,
    polygons: Vec<Polygon>,
    /// The bounds of the polygons, numbered by their positions in `polygons`.
    polygon_bounds: Tree<Numbered>,
}

impl<'a> Scene<'a> {
    /// Indexes the sites as they are, in O(n log n) time.
    ///
    /// # Errors
    /// If there are too many.
    pub fn new(sites: &'a [Site]) -> Result<Self, TooManySegments> {
        Self::with_scale(sites, 1.0)
    }

    /// Indexes the sites, scaled up to where filters do not underflow if all are tiny.
    ///
    /// # Errors
    /// If there are too many.
    pub fn lifted(sites: &'a [Site]) -> Result<Self, TooManySegments> {
        Self::with_scale(sites, lifting_scale(sites))
    }

    fn with_scale(sites: &'a [Site], scale: f64) -> Result<Self, TooManySegments> {
        let segment_count: usize = sites.iter().map(|site| site.segments().len()).sum();
        if segment_count.max(sites.len()) >= u32::MAX as usize {
            return Err(TooManySegments);
        }
        let mut parts = Vec::with_capacity(segment_count);
        let mut starts = vec![0];
        let mut polygons = Vec::new();
        let mut polygon_bounds = Vec::new();
        for (position, site) in (0..).zip(sites) {
            let first = parts.len();
            let segments = (0..).zip(site.segments());
            parts.extend(segments.map(|(index, &segment)| Part {
                segment: scaled(segment, scale),
                site: position,
                index,
            }));
            starts.push(parts.len() as u32);
            for Range { start, end } in site.polygons() {
                let edges = parts[first + start..first + end].iter();
                if let Some(bounds) = edges.map(|edge| edge.segment.bounds()).reduce(Rect::union) {
                    polygon_bounds.push(bounds);
                    polygons.push(Polygon { site: position, edges: [start as u32, end as u32] });
                }
            }
        }
        let all = Tree::new(parts.par_iter().copied().collect()).with_bundles();
        let by_site = Tree::per_site(parts);
        Ok(Self {
            sites: sites.into(),
            scale,
            all,
            by_site,
            starts,
            polygons,
            polygon_bounds: Tree::of_boxes(polygon_bounds),
        })
    }

    /// The scene with a copy of its sites, so that it borrows nothing.
    pub fn into_owned(self) -> Scene<'static> {
        let Self { sites, scale, all, by_site, starts, polygons, polygon_bounds } = self;
        let sites = sites.into_owned().into();
        Scene { sites, scale, all, by_site, starts, polygons, polygon_bounds }
    }

    /// The factor from the sites' coordinates to the scene's. It is a power of two, and at least one.
    #[inline]
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// A point of the sites' bounding box in the scene's coordinates, which is exact.
    pub fn lift(&self, point: Point) -> Point {
        scaled(point.into(), self.scale).start()
    }

    /// A point of the scene in the sites' coordinates, rounded if that underflows.
    pub fn lower(&self, point: Point) -> Point {
        Point::clamped(point.x() / self.scale, point.y() / self.scale)
    }

    /// Every segment, in one tree.
    #[inline]
    pub fn all(&self) -> &Tree {
        &self.all
    }

    /// A tree for each site, whose root is [`root`](Self::root).
    #[inline]
    pub fn by_site(&self) -> &Tree {
        &self.by_site
    }

    /// Whether any site has several segments.
    #[inline]
    pub fn has_complex_sites(&self) -> bool {
        self.by_site.has_inner_nodes()
    }

    /// Whether any site has a filled polygon.
    pub fn has_polygons(&self) -> bool {
        !self.polygons.is_empty()
    }

    /// The number of sites, empty ones included.
    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The root of a site's tree in `by_site`, unless the site is empty.
    #[inline]
    pub fn root(&self, site: u32) -> Option<Node> {
        Node::new(self.starts[site as usize], self.starts[site as usize + 1])
    }

    /// A site's segment by its position.
    pub fn part(&self, site: u32, index: u32) -> Option<Part> {
        let segment = *self.sites[site as usize].segments().get(index as usize)?;
        Some(Part { segment: scaled(segment, self.scale), site, index })
    }

    /// The part's end, or going backwards its start, and then a few more vertices of its path.
    pub fn path(&self, from: Part, backwards: bool) -> impl Iterator<Item = Point> {
        let turned = move |segment: Segment| if backwards { segment.reversed() } else { segment };
        let mut last_vertex = turned(from.segment).start();
        (0..=PATH_REACH).map_while(move |step| {
            let index =
                if backwards { from.index.checked_sub(step) } else { from.index.checked_add(step) };
            let segment = turned(self.part(from.site, index?)?.segment);
            let is_connected = segment.start() == last_vertex;
            last_vertex = segment.end();
            is_connected.then_some(last_vertex)
        })
    }

    /// The polygons whose bounds meet a box.
    pub fn polygons_near(&self, near: Rect) -> impl Iterator<Item = Polygon> {
        let found = self
            .polygon_bounds
            .search(self.polygon_bounds.root(), move |bounds| bounds.meets(near));
        found.map(|diagonal| self.polygons[diagonal.number as usize])
    }

    /// The edges of a polygon whose bounds meet a box.
    pub fn edges_near(&self, polygon: Polygon, near: Rect) -> impl Iterator<Item = Segment> {
        let found = self.by_site.search(self.root(polygon.site), move |bounds| bounds.meets(near));
        let [start, end] = polygon.edges;
        found.filter(move |part| (start..end).contains(&part.index)).map(|part| part.segment)
    }

    /// The edges of a polygon that can cross a ray towards +x from within a box.
    pub fn edges_right_of(&self, polygon: Polygon, from: Rect) -> impl Iterator<Item = Segment> {
        self.edges_near(polygon, from.union(Point::clamped(MAX_COORDINATE, from.min().y()).into()))
    }

    /// The polygons that have the point inside. A polygon that has the point on its outline may be among them.
    pub fn polygons_around(&self, point: Point) -> impl Iterator<Item = Polygon> {
        self.polygons_near(point.into()).filter(move |&polygon| {
            let edges = self.edges_right_of(polygon, point.into());
            edges.filter(|&edge| crosses_ray(edge, point)).count() % 2 == 1
        })
    }
}
