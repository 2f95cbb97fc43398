//! Short paths of a site.

use seg_predicates::{Point, Rect, Segment};

use super::WIDTH;

/// Up to seven segments of one site, each starting where the last one ends. Either all are edges of
/// one polygon, or none is an edge of any.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    pub(super) site: u32,
    pub(super) first_segment: u32,
    pub(super) segment_count: u32,
    /// The position of its first vertex.
    pub(super) start: u32,
    /// The position of its polygon, or `NONE`.
    pub(super) polygon: u32,
    /// The position of its site's top branch, or `NONE` if the site has only this chain.
    pub(super) root: u32,
}

impl Chain {
    /// The position of its site.
    #[inline]
    pub fn site(&self) -> u32 {
        self.site
    }

    /// The position in the site of its first segment.
    #[inline]
    pub fn first_segment(&self) -> u32 {
        self.first_segment
    }

    /// How many segments it has. A point counts as one.
    #[inline]
    pub fn segment_count(&self) -> usize {
        self.segment_count as usize
    }
}

/// The vertices of a path of up to seven segments.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    padded: &'a [Point; WIDTH + 1],
    segment_count: usize,
}

impl<'a> Path<'a> {
    #[inline]
    pub(super) fn new(vertices: &'a [Point], start: u32, segment_count: usize) -> Self {
        let padded = vertices[start as usize..].first_chunk().expect("the vertices are padded");
        // The count is below `WIDTH` already. Taking the remainder, here and below, spares the bounds checks.
        Self { padded, segment_count: segment_count % WIDTH }
    }

    /// How many segments it has, which is one less than its vertices.
    #[inline]
    pub fn segment_count(self) -> usize {
        self.segment_count
    }

    /// Its vertices, in order.
    #[inline]
    pub fn vertices(self) -> &'a [Point] {
        &self.padded[..self.segment_count % WIDTH + 1]
    }

    /// Its vertices, followed by other points. Eight can thus be loaded at once from the first vertex on,
    /// or from the second.
    #[inline]
    pub fn padded(self) -> &'a [Point; WIDTH + 1] {
        self.padded
    }

    /// A vertex by its position. Positions past the last vertex give the last vertex.
    #[inline]
    pub fn vertex(self, position: usize) -> Point {
        self.padded[position.min(self.segment_count % WIDTH)]
    }

    /// The segment that starts at a [`vertex`](Self::vertex).
    #[inline]
    pub fn segment(self, position: usize) -> Segment {
        Segment::new(self.vertex(position), self.vertex(position + 1))
    }

    /// Its segments, in order.
    #[inline]
    pub fn segments(self) -> impl Iterator<Item = Segment> + use<'a> {
        self.vertices().windows(2).map(|ends| Segment::new(ends[0], ends[1]))
    }

    /// The bounding box.
    #[inline]
    pub fn bounds(self) -> Rect {
        let rest = self.vertices().iter().skip(2);
        rest.fold(self.segment(0).bounds(), |bounds, &vertex| bounds.union(vertex.into()))
    }
}
