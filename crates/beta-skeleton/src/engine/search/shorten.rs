//! A shorter witness than the first that the search found, if a few tries find one. This changes no edge.

use seg_predicates::Rect;

use super::Search;
use crate::generators::Frame;
use crate::generators::Generators;
use crate::kernel::{Vec2, along, foot};

/// A witness of less than this many times its sites' distance is short enough.
const SHORT: f64 = 1.1;

/// The parts of the way from the shortest generators of a patch to its witness that are tried, in turn.
const RETREATS: [f64; 2] = [0.125, 0.5];

/// A crossing within this part of a witness's length from a generator is taken for that generator.
const AT_GENERATOR: f64 = 1e-6;

impl Search<'_> {
    /// For the witness of the [current](Self::current) domain, whose sites are `gap` apart.
    pub(super) fn shortened(&self, witness: Generators, gap: f64) -> Generators {
        let witness = self.within_patch(&witness, gap).unwrap_or(witness);
        self.outside_own_sites(witness).unwrap_or(witness)
    }

    /// The patch holds all the witnesses near this one. Its shortest generators are on its border.
    fn within_patch(&self, witness: &Generators, gap: f64) -> Option<Generators> {
        let (domain, frame, t) =
            (self.current()?, Frame::new(&witness.parts), Vec2::from(witness.t));
        let way = |t: Vec2| frame.generators(t)[1] - frame.generators(t)[0];
        let length = way(t).length();
        if length < SHORT * gap {
            return None;
        }
        let on_sides = domain.patch.sides().map(|ends| {
            let ends = ends.map(|end| domain.patch.vertex(end));
            along(ends, foot(ends.map(way), Vec2::ZERO))
        });
        let shortest = on_sides.min_by(|&a, &b| way(a).square().total_cmp(&way(b).square()))?;
        let tries = RETREATS.into_iter().map(|retreat| along([shortest, t], retreat));
        let worthwhile = tries.take_while(|&own| SHORT.sqrt() * way(own).length() < length);
        worthwhile.map(|own| domain.generators(own)).find(|own| self.obstacles.probe(own).is_free())
    }

    /// A neighbourhood only shrinks as a generator moves towards the other. So a witness that runs through
    /// one of its own sites can start where it leaves that, but for rounding.
    fn outside_own_sites(&self, mut witness: Generators) -> Option<Generators> {
        let (index, mut has_moved) = (&self.obstacles.scene.index, false);
        // No witness runs through a site that is one segment.
        if index.segment_count() == index.chains().len() {
            return None;
        }
        for side in 0..2 {
            let own = witness.parts[side];
            let frame = Frame::new(&witness.parts);
            let places = frame.generators(witness.t.into());
            let (from, way) = (places[side], places[1 - side] - places[side]);
            let bounds = Rect::new(places[0].place(frame.origin), places[1].place(frame.origin));
            let mut last = AT_GENERATOR;
            for part in index.parts_near(index.site_root(own.site), bounds) {
                let [start, end] = frame.ends(part.segment);
                let turn = way.cross(end - start);
                let (onward, t) =
                    ((start - from).cross(end - start) / turn, (start - from).cross(way) / turn);
                if last < onward && onward < 1.0 && (0.0..=1.0).contains(&t) {
                    (witness.parts[side], witness.t[side], last, has_moved) =
                        (part, t, onward, true);
                }
            }
        }
        let moved = Generators::at(witness.parts, witness.t);
        (has_moved && self.obstacles.probe(&moved).is_free()).then_some(moved)
    }
}
