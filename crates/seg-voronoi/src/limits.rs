//! How much work a caller is taken to want, unless they say. The defaults turn an input whose result would be far
//! larger than itself into an error, before it exhausts the memory.

/// The default limits have a fixed part, which lets any small input through, and a part that grows with the input.
const BASE_CROSSINGS: usize = 5_000_000;
const CROSSINGS_PER_SEGMENT: usize = 10;
const BASE_VERTICES: usize = 10_000_000;
const VERTICES_PER_EDGE: usize = 20;

/// By default, the segments times the cube of the order may reach this, and an order up to [`USUAL_ORDER`] is always
/// allowed. The work for a segment grows with the square of the order, and a label is as long as the order.
const WORK_FOR_ORDER: f64 = 1e8;
const USUAL_ORDER: usize = 16;

/// The limits that were set.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) crossings: Option<usize>,
    pub(crate) order: Option<usize>,
    pub(crate) vertices: Option<usize>,
}

impl Limits {
    /// The most pairs that may cross among so many segments.
    pub(crate) fn crossings(self, segments: usize) -> usize {
        self.crossings.unwrap_or(BASE_CROSSINGS + CROSSINGS_PER_SEGMENT * segments)
    }

    /// The highest order for so many segments.
    pub(crate) fn order(self, segments: usize) -> usize {
        self.order
            .unwrap_or(((WORK_FOR_ORDER / segments.max(1) as f64).cbrt() as usize).max(USUAL_ORDER))
    }

    /// The most vertices that the cells of a diagram with so many edges may have.
    pub(crate) fn vertices(self, edges: usize) -> usize {
        self.vertices.unwrap_or(BASE_VERTICES + VERTICES_PER_EDGE * edges)
    }
}
