//! Inserting a feature into the dual: take out the triangles that it conflicts with, and fill the hole with a fan.
//!
//! The *cavity* is the set of triangles whose circles the new feature enters. Its *rim* is the halves of those
//! triangles across which the cavity does not spread. The caller decides where it spreads, so no coordinate is seen
//! here.
//!
//! ```text
//!        a-------b               a-------b
//!       / \     / \             / `.   .´ \        A cavity of three triangles, with the rim a e d c b,
//!      e   \   /   c    ==>    e----new----c       and the fan of five triangles that fills it.
//!       `.  \ /  .´             `.   |   .´
//!          ` d ´                   ` d ´
//! ```
//!
//! Every earlier feature keeps a part of its cell, and so stays on the rim and is never inside. Hence the triangles of
//! the cavity form a tree. That has three consequences:
//!
//! - A depth-first search meets no triangle twice, and needs no marks.
//! - If the search takes each triangle's halves counter-clockwise, it meets the rim in counter-clockwise order.
//! - A cavity of m triangles has m + 2 halves on its rim. The fan reuses the m places, and needs exactly two more.

use super::triangulation::{Half, Triangle, Triangulation};
use crate::network::Feature;

/// The cavity of one new feature. One value serves for many insertions, so that its lists are allocated only once.
#[derive(Default)]
pub(super) struct Cavity {
    triangles: Vec<u32>,
    /// Counter-clockwise. Each half belongs to a triangle of the cavity.
    rim: Vec<Half>,
    /// The stack of the search.
    waiting: Vec<Half>,
    /// For each half of the rim, what must be remembered while the triangles are overwritten.
    bases: Vec<Base>,
}

/// The side of a new triangle that lies on the rim.
struct Base {
    ends: [Feature; 2],
    twin: Half,
}

impl Cavity {
    /// Finds the cavity, from a triangle that is known to be in it.
    ///
    /// `spreads_across` is given a half of a triangle in the cavity, and says whether the cavity goes on across it.
    #[inline]
    pub(super) fn find(
        &mut self,
        dual: &Triangulation<'_>,
        seed: u32,
        mut spreads_across: impl FnMut(Half) -> bool,
    ) {
        self.triangles.clear();
        self.rim.clear();
        self.triangles.push(seed);
        // Halves are pushed clockwise, so that they come off the stack counter-clockwise.
        self.waiting.extend(Half::all_of(seed).into_iter().rev());
        while let Some(half) = self.waiting.pop() {
            if spreads_across(half) {
                let twin = dual.twin(half);
                self.triangles.push(twin.triangle());
                self.waiting.extend([twin.previous(), twin.next()]);
                assert!(self.triangles.len() <= dual.len(), "a cavity is a tree");
            } else {
                self.rim.push(half);
            }
        }
    }

    /// The triangles of the cavity. After [`fill`](Self::fill), these are the triangles of the fan.
    #[inline]
    pub(super) fn triangles(&self) -> &[u32] {
        &self.triangles
    }

    /// Turns the list of the rim so that it starts at a feature, which must be on the rim.
    pub(super) fn start_rim_at(&mut self, dual: &Triangulation<'_>, feature: Feature) {
        let first = self.rim.iter().position(|&half| dual.start(half) == feature);
        self.rim.rotate_left(first.expect("the feature is on the rim"));
    }

    /// Replaces the cavity by a fan, which also takes the places `first_free` and `first_free + 1`.
    ///
    /// `apex` is called with the start of each half of the rim in turn, and gives the new feature for the triangle on
    /// that half. A new edge needs this, because the triangles on its left and on its right name different sides of it.
    #[inline]
    pub(super) fn fill(
        &mut self,
        dual: &mut Triangulation<'_>,
        first_free: u32,
        mut apex: impl FnMut(Feature) -> Feature,
    ) {
        let Self { triangles, rim, bases, .. } = self;

        // 1. Remember the rim. The new triangle on `rim[i]` will be `triangles[i]`, with its half 0 on the rim.
        bases.clear();
        bases.extend(rim.iter().map(|&half| Base { ends: dual.ends(half), twin: dual.twin(half) }));
        triangles.extend([first_free, first_free + 1]);

        // 2. Link the halves beyond the rim to the new triangles.
        for (base, &triangle) in bases.iter().zip(&*triangles) {
            dual.set_twin(base.twin, Half::new(triangle, 0));
        }

        // 3. A cavity can touch itself, so that two halves of the rim are each other's twins. Step 2 has then left the
        //    new name of each in the other's old triangle. So read the twins again, before those are overwritten.
        for (base, &half) in bases.iter_mut().zip(&*rim) {
            base.twin = dual.twin(half);
        }

        // 4. Write the fan. Half 1 of each triangle runs in to the apex, and half 2 of the next triangle runs back out.
        let mut previous = triangles[triangles.len() - 1];
        for (position, &Base { ends: [start, end], twin }) in bases.iter().enumerate() {
            let triangle = triangles[position];
            let next = *triangles.get(position + 1).unwrap_or(&triangles[0]);
            let new_feature = apex(start);
            let twins = [twin, Half::new(next, 2), Half::new(previous, 1)];
            dual.set_triangle(triangle, Triangle { features: [start, end, new_feature], twins });
            dual.set_leaving(start, Half::new(triangle, 0));
            dual.set_leaving(new_feature, Half::new(triangle, 2));
            previous = triangle;
        }
    }
}
