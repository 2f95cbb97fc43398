//! The coarsest level of the search: two entries, which are nodes of the two sites' trees.
//!
//! All the generators under two entries are dropped at once if a [certificate](crate::engine::certify) shows that their
//! convex hulls are *hidden* from each other: a third site blocks each point of one with each point of the other.
//! Otherwise the larger entry is replaced by its children, which together have the same segments. So two large sites
//! cost only the parts of them that may see each other.
//!
//! Two chains go on to their [squares](super::squares). For a lens, chains that are far apart are first *sifted*: cut
//! down by shadows, which settles most of them. For β = 0, a closed [`Corridor`] drops two entries too. It may drop a
//! witness that runs through one of the two sites, but never the shorter witness that this one holds.

use seg_index::Part;
use seg_index::chains::{ChainIndex, Entry};

use super::squares::Squares;
use super::{ACTIVE_BLOCKERS, Search};
use crate::closest::split;
use crate::engine::certify::{Corridor, Remnants, hides_hulls, shadow_hides_hulls};
use crate::engine::domain::{Domain, Patch};
use crate::generators::Generators;
use crate::kernel::{Real, dispatch};

/// A new blocker is looked for if both entries are smaller than this many times the gap between them. One blocker
/// seldom hides entries that are larger.
const MOST_SIZE_OVER_GAP: f64 = 2.0;

/// For a lens, two chains are sifted only if they are also smaller than this many times their gap over β. A fat lens
/// keeps one blocker while its generators move, so the cuts of a square do as well there.
const MOST_SIZE_FOR_SIFTING: f64 = 0.25;

/// Sifting two chains takes at most this many probes.
const MOST_PROBES_FOR_SIFTING: usize = 16;

impl Search<'_> {
    /// Drops two entries if they are proved to have no witness, and otherwise queues what is under them. If that comes
    /// upon a witness, its domain becomes the [current](Self::current) one.
    pub(super) fn open_entries(&mut self, entries: [Entry; 2]) -> Option<Generators> {
        let scene = self.obstacles.scene;
        let index = &scene.index;
        let discs = &self.obstacles.discs;
        let is_lens = !discs.holds_gabriel_disc() && !discs.is_flat();

        // 1. For β = 0, see whether all the obstacles between the entries together leave any line of sight.
        let corridor = if discs.is_flat() { Corridor::of_entries(scene, entries) } else { None };
        if corridor.as_ref().is_some_and(Corridor::is_closed) {
            return None;
        }

        // 2. Two chains are leaves, and go on to the level of squares.
        if let [Entry::Chain(first), Entry::Chain(second)] = entries {
            if is_lens {
                let ratio = MOST_SIZE_FOR_SIFTING / self.obstacles.rule.beta();
                if are_small_beside_gap(index, entries, ratio.smaller(MOST_SIZE_OVER_GAP)) {
                    return self.sift([first, second]);
                }
            }
            self.squares = Squares::new(index, [first, second]);
            if let Some(outsides) = self.outsides {
                let facing = dispatch!(scene.level, simd => outsides.facing_squares(simd, index, [first, second]));
                self.squares.keep_only(facing);
            }
            if let Some(corridor) = corridor {
                let paths = [first, second].map(|chain| index.path(index.chain(chain)));
                self.squares.keep_only(corridor.squares_in_sight(paths));
            }
            return None;
        }

        // 3. Try the blockers that are known, and then one that lies between these very entries. A lens is spared that
        //    query, since sifting makes it anyway.
        for blocker in self.blockers.iter().take(ACTIVE_BLOCKERS) {
            if (is_lens && shadow_hides_hulls(&self.obstacles, entries, blocker))
                || hides_hulls(&self.obstacles, entries, blocker)
            {
                return None;
            }
        }
        if !is_lens && are_small_beside_gap(index, entries, MOST_SIZE_OVER_GAP) {
            let parts = entries.map(|entry| middle_part(index, entry));
            if self.probe(&Generators::at(parts, [0.5; 2])).is_free() {
                // This square has a witness, so it is searched next. It comes up again among the entries' children,
                // and so its count of steps is kept.
                let domain = self.begin_square(parts);
                self.domains.push_back(domain);
                self.allowance.keep_count();
            } else if let Some(latest) = self.blockers.first()
                && hides_hulls(&self.obstacles, entries, latest)
            {
                return None;
            }
        }

        // 4. Pair each child of the larger entry with the other entry.
        dispatch!(scene.level, simd => split(simd, index, entries, &mut self.entries));
        None
    }

    /// Cuts two chains down to their [`Remnants`], and queues the squares of those.
    ///
    /// Each round probes the middles of the two longest pieces, and cuts by their blocker. The rounds end at a witness,
    /// or at a blocker whose shadow misses the generators that it blocked.
    #[inline(never)]
    fn sift(&mut self, chains: [u32; 2]) -> Option<Generators> {
        let index = &self.obstacles.scene.index;
        let [first, second] = chains.map(|chain| index.chain(chain));
        let mut remnants = Remnants::whole([index.path(first), index.path(second)]);
        for blocker in self.blockers.iter() {
            remnants.cut(&self.obstacles, blocker);
            if remnants.is_empty() {
                return None;
            }
        }
        let mut witness = None;
        for _ in 0..MOST_PROBES_FOR_SIFTING {
            let pieces = [remnants.sides[0].longest_piece(), remnants.sides[1].longest_piece()];
            let parts = [
                index.chain_part(first, pieces[0].segment),
                index.chain_part(second, pieces[1].segment),
            ];
            let t = pieces.map(|piece| piece.range[0].midpoint(piece.range[1]));
            let generators = Generators::at(parts, t);
            if self.probe(&generators).is_free() {
                witness = Some(generators);
                break;
            }
            let Some(latest) = self.blockers.first() else { break };
            remnants.cut(&self.obstacles, latest);
            if remnants.is_empty() {
                return None;
            }
            if (0..2).all(|side| remnants.sides[side].holds(pieces[side].segment, t[side])) {
                break;
            }
        }
        self.squares.set_to_remnants(chains, &remnants);
        let parts = witness?.parts;
        self.squares.remove(index, parts);
        let domain = self.begin_remaining_square(parts);
        self.make_current(domain);
        witness
    }

    /// Makes a square of the last two chains the present one, and gives the domain that is left of it.
    #[inline]
    pub(super) fn begin_remaining_square(&mut self, parts: [Part; 2]) -> Domain {
        let mut domain = self.begin_square(parts);
        if let Some(ranges) = self.squares.ranges(&self.obstacles.scene.index, parts) {
            domain.patch = Patch::of_ranges(ranges);
        }
        domain
    }
}

/// Whether both entries are smaller than `ratio` times the gap between them.
fn are_small_beside_gap(index: &ChainIndex<'_>, entries: [Entry; 2], ratio: f64) -> bool {
    let [first, second] = entries.map(|entry| index.bounds(entry));
    let size = first.size().max().larger(second.size().max());
    ratio * ratio * first.gap_squared(second) > size.powi(2)
}

/// A segment from about the middle of what is under an entry.
fn middle_part(index: &ChainIndex<'_>, mut entry: Entry) -> Part {
    while let Entry::Branch(position) = entry {
        let branch = index.branch(position);
        entry = branch.child(branch.child_count() / 2);
    }
    index.chain_part(index.chain(entry.position()), 0)
}
