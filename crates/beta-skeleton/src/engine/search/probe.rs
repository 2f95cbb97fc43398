//! Trying one pair of generators, and remembering what blocked them for the certificates to use.
//!
//! The emptiness query itself is in [`obstacles`](crate::engine::obstacles), and is exact.

use seg_index::Polygon;
use seg_predicates::Rect;

use super::Search;
use crate::engine::certify::Blocker;
use crate::engine::obstacles::{Address, Probe, chord};
use crate::exact::blocking::Obstacle;
use crate::generators::{Frame, Generators};
use crate::kernel::{Real, dispatch, foot, local};

/// A chord reaches at most this many times the generators' distance to each side. A longer one would block little
/// more, and takes longer to test against the polygon's outline.
const CHORD_REACH: f64 = 16.0;

impl Search<'_> {
    /// Says whether two generators are a witness, or what blocks them.
    ///
    /// A segment that blocks them becomes the latest of the [`blockers`](Self::blockers). If their midpoint is inside
    /// the blocking polygon, a chord through the polygon is put before that segment.
    #[inline]
    pub(crate) fn probe(&mut self, generators: &Generators) -> Probe {
        let mut probe = self.obstacles.probe_met_first(generators, &self.met);
        if let Probe::Blocked(hit) = &mut probe {
            if let Obstacle::Segment(part) = hit.obstacle {
                self.blockers.promote(Blocker::new(part, hit));
                if self.obstacles.discs.is_long() {
                    let position =
                        part.index - self.obstacles.scene.index.chain(hit.chain).first_segment();
                    self.met
                        .add(Address { chain: hit.chain, position: position as u8 }, part.segment);
                }
            }
            if let Some((polygon, bounds)) = hit.polygon
                && let Some(chord) = self.chord_between(generators, polygon, bounds)
            {
                self.blockers.promote(chord);
                // The chord runs through the centre of the neighbourhood, so it does more than touch.
                hit.is_tie = false;
            }
        }
        probe
    }

    /// A segment inside a polygon that runs through the generators' midpoint, at right angles to their line. There is
    /// none if the midpoint is outside the polygon, whose box is `bounds`.
    ///
    /// The inside of a polygon belongs to its site, so such a chord blocks like any segment of the site. [`chord`]
    /// proves that it is inside. The numbers here only choose where to look for it.
    fn chord_between(
        &self,
        generators: &Generators,
        polygon: Polygon,
        bounds: Rect,
    ) -> Option<Blocker> {
        let scene = self.obstacles.scene;
        let frame = Frame::new(&generators.parts);
        let [first, second] = frame.generators(generators.t.into());
        let middle = ((first + second) * 0.5).place(frame.origin);
        if !bounds.meets(middle.into()) {
            return None;
        }
        let across = (second - first).left();
        let length = local(bounds.max(), bounds.min()).size().smaller(CHORD_REACH * across.size());
        let reach = across * length.over(across.size());
        let segment =
            dispatch!(scene.level, simd => chord(simd, &scene.index, polygon, middle, reach))?;
        Some(Blocker::chord(segment, foot(frame.ends(segment), local(middle, frame.origin))))
    }
}
