//! What the leaves of a [`Tree`](crate::Tree) hold.

use seg_predicates::Segment;

/// Something that a [`Tree`](crate::Tree) can index.
pub trait Leaf: Copy + Send + Sync {
    /// The segment whose bounding box is the leaf's box.
    fn segment(&self) -> Segment;

    /// The position of the site that the leaf belongs to, if it belongs to any.
    fn site(&self) -> Option<u32>;
}

/// A segment of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// Where it is.
    pub segment: Segment,
    /// The position of its site.
    pub site: u32,
    /// Its position in the site.
    pub index: u32,
}

impl Leaf for Part {
    #[inline]
    fn segment(&self) -> Segment {
        self.segment
    }

    #[inline]
    fn site(&self) -> Option<u32> {
        Some(self.site)
    }
}

/// A segment that is part of no site, with a number that means something to the caller.
///
/// A point is a segment of no length, and a box is given by its diagonal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numbered {
    /// Where it is.
    pub segment: Segment,
    /// Its number, usually its position in a list.
    pub number: u32,
}

impl Leaf for Numbered {
    #[inline]
    fn segment(&self) -> Segment {
        self.segment
    }

    #[inline]
    fn site(&self) -> Option<u32> {
        None
    }
}
