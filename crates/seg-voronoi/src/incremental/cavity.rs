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

use super::triangulation::{Border, Half, Triangle, Triangulation};
use crate::network::Feature;

/// The cavity of one new feature. One value serves for many insertions, so that its lists are allocated only once.
#[derive(Default)]
pub(super) struct Cavity {
    triangles: Vec<u32>,
    /// Counter-clockwise. Each half belongs to a triangle of the cavity.
    rim: Vec<Border>,
    /// The stack of the search.
    waiting: Vec<Half>,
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
        mut spreads_across: impl FnMut(Border) -> bool,
    ) {
        self.triangles.clear();
        self.rim.clear();
        self.triangles.push(seed);
        // Halves are pushed clockwise, so that they come off the stack counter-clockwise.
        self.waiting.extend([Half::new(seed, 2), Half::new(seed, 1)]);
        let mut half = Half::new(seed, 0);
        loop {
            let border = dual.border(half);
            if spreads_across(border) {
                self.triangles.push(border.twin.triangle());
                assert!(self.triangles.len() <= dual.len(), "a cavity is a tree");
                self.waiting.push(border.twin.previous());
                half = border.twin.next();
            } else {
                self.rim.push(border);
                let Some(next) = self.waiting.pop() else { return };
                half = next;
            }
        }
    }

    /// The triangles of the cavity. After [`fill`](Self::fill), these are the triangles of the fan.
    #[inline]
    pub(super) fn triangles(&self) -> &[u32] {
        &self.triangles
    }

    /// Turns the list of the rim so that it starts at a feature, which must be on the rim.
    pub(super) fn start_rim_at(&mut self, feature: Feature) {
        let first = self.rim.iter().position(|border| border.ends[0] == feature);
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
        self.triangles.extend([first_free, first_free + 1]);
        let (triangles, rim) = (&self.triangles[..], &mut self.rim[..]);

        // 1. Link the halves beyond the rim to the new triangles. That on `rim[i]` will be `triangles[i]`, with its
        //    half 0 on the rim.
        for (border, &triangle) in rim.iter().zip(triangles) {
            dual.set_twin(border.twin, Half::new(triangle, 0));
        }

        // 2. A cavity can touch itself, so that two halves of the rim are each other's twins. Step 1 has then left the
        //    new name of each in the other's old triangle. So read the twins again, before those are overwritten.
        for border in rim.iter_mut() {
            border.twin = dual.twin(border.half);
        }

        // 3. Write the fan. Half 1 of each triangle runs in to the apex, and half 2 of the next triangle runs back out.
        let mut previous = triangles[triangles.len() - 1];
        for (position, &Border { ends: [start, end], twin, .. }) in rim.iter().enumerate() {
            let triangle = triangles[position];
            let next = *triangles.get(position + 1).unwrap_or(&triangles[0]);
            let twins = [twin, Half::new(next, 2), Half::new(previous, 1)];
            dual.set_triangle(triangle, Triangle { features: [start, end, apex(start)], twins });
            dual.set_leaving(start, Half::new(triangle, 0));
            previous = triangle;
        }
        let from_apex = Half::new(previous, 2);
        dual.set_leaving(dual.start(from_apex), from_apex);
    }
}
