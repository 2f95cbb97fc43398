//! A mutable range of an array, which is indexed by positions in the whole array.
//!
//! Triangles name each other by their positions. Threads that [work on different districts](super::layout) each get a
//! window on the arrays, and so can follow those names unchanged. The borrow checker sees that the windows are
//! disjoint.
//!
//! ```text
//!     whole array   0 1 2 3 4 5 6 7 8 9
//!     a window           [3 4 5 6]         first = 3, and window[4] is slice[1]
//! ```

use std::hint::black_box;
use std::ops::{Index, IndexMut, Range};

/// A range of an array. Indexing with a position outside the range panics.
pub(super) struct Window<'a, T> {
    pub(super) slice: &'a mut [T],
    /// The position in the whole array of `slice[0]`.
    first: u32,
}

impl<'a, T> Window<'a, T> {
    /// A window on a whole array.
    pub(super) fn new(array: &'a mut [T]) -> Self {
        Self { slice: array, first: 0 }
    }

    /// Whether a position lies in the window.
    #[inline]
    pub(super) fn has(&self, position: u32) -> bool {
        // A position before the first wraps round to a huge offset, so one comparison tests both ends.
        (position.wrapping_sub(self.first) as usize) < self.slice.len()
    }

    /// Brings the entries at some positions of the window into the processor's cache, by reading a word of every second
    /// entry. Safe code has no other way to ask for that.
    pub(super) fn load(&self, positions: Range<u32>, read: impl Fn(&T) -> u32) {
        let start = (positions.start - self.first) as usize;
        let mut sum = 0u32;
        for entry in self.slice[start..][..positions.len()].iter().step_by(2) {
            sum = sum.wrapping_add(read(entry));
        }
        black_box(sum);
    }

    /// A second window on the same range, which can be split up while this window is kept for later.
    pub(super) fn reborrow(&mut self) -> Window<'_, T> {
        Window { slice: self.slice, first: self.first }
    }

    /// Removes the positions before `end` from this window, and gives a window on them.
    pub(super) fn split_off_front(&mut self, end: u32) -> Self {
        let length = (end - self.first) as usize;
        let slice = self.slice.split_off_mut(..length).expect("the window reaches that far");
        let front = Self { slice, first: self.first };
        self.first = end;
        front
    }
}

impl<T> Index<u32> for Window<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, position: u32) -> &T {
        &self.slice[position.wrapping_sub(self.first) as usize]
    }
}

impl<T> IndexMut<u32> for Window<'_, T> {
    #[inline]
    fn index_mut(&mut self, position: u32) -> &mut T {
        &mut self.slice[position.wrapping_sub(self.first) as usize]
    }
}
