//! The coarsest level of the search: two entries, which are nodes of the two sites' trees.
//!
//! All the generators under two entries are dropped at once if a certificate shows that their hulls are hidden from
//! each other. Otherwise the larger entry is replaced by its children, which together have the same segments. So two
//! large sites cost only the parts of them that may see each other.

use seg_index::Part;
use seg_index::chains::{ChainIndex, Entry};

use super::squares::Squares;
use super::{ACTIVE_BLOCKERS, Search};
use crate::closest::split;
use crate::engine::certify::{Corridor, hides_hulls};
use crate::generators::Generators;
use crate::kernel::{Real, dispatch};

/// A new blocker is looked for if both entries are smaller than this many times the gap between them. One blocker
/// seldom hides entries that are larger.
const MOST_SIZE_OVER_GAP: f64 = 2.0;

impl Search<'_> {
    /// Drops two entries if they are proved to have no witness, and otherwise queues what is under them.
    pub(super) fn open_entries(&mut self, entries: [Entry; 2]) {
        let scene = self.obstacles.scene;
        let index = &scene.index;

        // 1. For β = 0, see whether all the obstacles between the entries together leave any line of sight.
        let corridor = if self.obstacles.discs.is_flat() {
            Corridor::of_entries(scene, entries)
        } else {
            None
        };
        if corridor.as_ref().is_some_and(Corridor::is_closed) {
            return;
        }

        // 2. Two chains are leaves, and go on to the level of squares.
        if let [Entry::Chain(first), Entry::Chain(second)] = entries {
            self.squares = Squares::new(index, [first, second]);
            if let Some(outsides) = self.outsides {
                let facing = dispatch!(scene.level, simd => outsides.facing_squares(simd, index, [first, second]));
                self.squares.keep_only(facing);
            }
            if let Some(corridor) = corridor {
                let paths = [first, second].map(|chain| index.path(index.chain(chain)));
                self.squares.keep_only(corridor.squares_in_sight(paths));
            }
            return;
        }

        // 3. Try the blockers that are known, and then one that lies between these very entries.
        let mut known_blockers = self.blockers.iter().take(ACTIVE_BLOCKERS);
        if known_blockers.any(|blocker| hides_hulls(&self.obstacles, entries, blocker)) {
            return;
        }
        if are_small_beside_gap(index, entries) {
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
                return;
            }
        }

        // 4. Pair each child of the larger entry with the other entry.
        dispatch!(scene.level, simd => split(simd, index, entries, &mut self.entries));
    }
}

fn are_small_beside_gap(index: &ChainIndex<'_>, entries: [Entry; 2]) -> bool {
    let [first, second] = entries.map(|entry| index.bounds(entry));
    let size = first.size().max().larger(second.size().max());
    MOST_SIZE_OVER_GAP * MOST_SIZE_OVER_GAP * first.gap_squared(second) > size.powi(2)
}

/// A segment from about the middle of what is under an entry.
fn middle_part(index: &ChainIndex<'_>, mut entry: Entry) -> Part {
    while let Entry::Branch(position) = entry {
        let branch = index.branch(position);
        entry = branch.child(branch.child_count() / 2);
    }
    index.chain_part(index.chain(entry.position()), 0)
}
