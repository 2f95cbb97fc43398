//! A shorter witness than the first that the search found, if a few more probes find one.
//!
//! The search stops at any witness, and that may be much longer than the gap between the sites, or run through one of
//! them. It would make a poor drawing of the edge. Each replacement is probed exactly before it is taken, so this
//! changes no edge, and the numbers here need no error bounds.

use seg_predicates::Rect;

use super::Search;
use crate::generators::{Frame, Generators};
use crate::kernel::{Vec2, along, foot};

/// A witness of less than this many times its sites' distance is short enough. A replacement is worth a probe only if
/// it is shorter by the square root of this factor.
const SHORT_ENOUGH: f64 = 1.1;

/// The shortest generators of a patch are on its border, where a cut has only just spared them, and so are usually
/// blocked. These are the parts of the way from there to the known witness that are tried instead, in turn.
const RETREATS: [f64; 2] = [0.125, 0.5];

/// A witness meets its own site at the generator. A crossing within this part of its length from there is taken to be
/// that generator, moved by rounding.
const AT_GENERATOR: f64 = 1e-6;

impl Search<'_> {
    /// A witness that is no longer than the one just found in the [current](Self::current) domain. The two sites are
    /// `gap` apart.
    pub(super) fn shortened(&self, witness: Generators, gap: f64) -> Generators {
        let witness = self.shorter_within_patch(&witness, gap).unwrap_or(witness);
        self.outside_its_sites(witness).unwrap_or(witness)
    }

    /// A witness between the given one and the shortest generators of the current patch, which holds the witnesses
    /// that are near.
    fn shorter_within_patch(&self, witness: &Generators, gap: f64) -> Option<Generators> {
        let domain = self.current()?;
        let frame = Frame::new(&witness.parts);
        let way_between = |t: Vec2| frame.generators(t)[1] - frame.generators(t)[0];
        let at_witness = Vec2::from(witness.t);
        let length = way_between(at_witness).length();
        if length < SHORT_ENOUGH * gap {
            return None;
        }

        // The way between the generators is linear in (t1, t2). Along a side of the patch it runs over a segment, and
        // is shortest at the foot of the zero vector on that.
        let shortest_on_each_side = domain.patch.sides().map(|side| {
            let ends = side.map(|position| domain.patch.vertex(position));
            along(ends, foot(ends.map(way_between), Vec2::ZERO))
        });
        let at_shortest = shortest_on_each_side
            .min_by(|&a, &b| way_between(a).square().total_cmp(&way_between(b).square()))?;

        for retreat in RETREATS {
            let t = along([at_shortest, at_witness], retreat);
            if SHORT_ENOUGH.sqrt() * way_between(t).length() >= length {
                break;
            }
            let generators = domain.generators(t);
            if self.obstacles.probe(&generators).is_free() {
                return Some(generators);
            }
        }
        None
    }

    /// If a witness runs through one of its two sites, the part of it that lies between them.
    ///
    /// A neighbourhood only shrinks as one generator moves straight towards the other. So that part is a witness too,
    /// but for the rounding of its parameters.
    fn outside_its_sites(&self, mut witness: Generators) -> Option<Generators> {
        let index = &self.obstacles.scene.index;
        // If every chain is one segment, the sites are nearly always single segments, which no witness runs through.
        // To skip the rest only leaves a witness longer.
        if index.segment_count() == index.chains().len() {
            return None;
        }
        let mut has_moved = false;
        for side in 0..2 {
            has_moved |= self.move_to_last_crossing(&mut witness, side);
        }
        let moved = Generators::at(witness.parts, witness.t);
        (has_moved && self.obstacles.probe(&moved).is_free()).then_some(moved)
    }

    /// Moves one side's generator to where the way to the other generator last crosses that side's site, and says
    /// whether there is such a place.
    fn move_to_last_crossing(&self, witness: &mut Generators, side: usize) -> bool {
        let index = &self.obstacles.scene.index;
        let site_root = index.site_root(witness.parts[side].site);
        let frame = Frame::new(&witness.parts);
        let places = frame.generators(witness.t.into());
        let bounds = Rect::new(places[0].place(frame.origin), places[1].place(frame.origin));
        let from = places[side];
        let way = places[1 - side] - from;

        let mut last_share = AT_GENERATOR;
        for part in index.parts_near(site_root, bounds) {
            // Solve from + share · way = start + t · (end − start). Parallel lines fail the comparisons below.
            let [start, end] = frame.ends(part.segment);
            let determinant = way.cross(end - start);
            let share = (start - from).cross(end - start) / determinant;
            let t = (start - from).cross(way) / determinant;
            if last_share < share && share < 1.0 && (0.0..=1.0).contains(&t) {
                witness.parts[side] = part;
                witness.t[side] = t;
                last_share = share;
            }
        }
        last_share > AT_GENERATOR
    }
}
