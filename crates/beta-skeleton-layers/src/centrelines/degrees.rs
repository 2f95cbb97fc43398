//! What a line of the plane needs if it is to be written in longitude and latitude.

use beta_skeleton::Segment;
use seg_io::Layer;

/// A line ends this far before the outline. That is thousands of times what the way back to degrees rounds by.
pub(super) const MARGIN_METRES: f64 = 1e-5;

/// A long line is cut into pieces of at most this length, so that it can bend as a cell's side does, but into no more than
/// `MOST_PIECES`.
const PIECE_METRES: f64 = 2000.0;
const MOST_PIECES: f64 = 512.0;

/// The equal pieces that a line is written as. There is one, unless the layer is projected.
pub(super) fn pieces(layer: &Layer, line: Segment) -> impl ExactSizeIterator<Item = Segment> {
    let length = line.length();
    let count = if layer.is_projected() {
        (length / PIECE_METRES).ceil().clamp(1.0, MOST_PIECES) as u32
    } else {
        1
    };
    let point = move |step: u32| {
        if step == count {
            return line.end();
        }
        line.point_along(length * f64::from(step) / f64::from(count))
    };
    (0..count).map(move |step| Segment::new(point(step), point(step + 1)))
}
