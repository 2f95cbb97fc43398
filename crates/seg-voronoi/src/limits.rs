//! How much work a caller is taken to want, unless they say.

/// The limits that were set.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) crossings: Option<usize>,
    pub(crate) order: Option<usize>,
    pub(crate) vertices: Option<usize>,
}

impl Limits {
    pub(crate) fn crossings(self, segments: usize) -> usize {
        self.crossings.unwrap_or(5_000_000 + 10 * segments)
    }

    /// The time for a segment grows with up to the cube of the order: a label is as long as that.
    pub(crate) fn order(self, segments: usize) -> usize {
        self.order.unwrap_or(((1e8 / segments.max(1) as f64).cbrt() as usize).max(16))
    }

    pub(crate) fn vertices(self, edges: usize) -> usize {
        self.vertices.unwrap_or(10_000_000 + 20 * edges)
    }
}
