//! The last few blockers, since what blocked one place is likely to block the next.

use std::ops::Deref;

use smallvec::SmallVec;

/// At most `N` different items, the latest first.
pub(crate) struct Recent<T, const N: usize> {
    items: SmallVec<[T; N]>,
    promotions: usize,
    arrivals: usize,
}

impl<T: PartialEq + Copy, const N: usize> Recent<T, N> {
    /// Puts an item first, in place of any that equals it, and says whether it is new.
    #[inline]
    pub(crate) fn promote(&mut self, mut item: T) -> bool {
        self.promotions += 1;
        let new = item;
        for slot in &mut self.items {
            std::mem::swap(slot, &mut item);
            if item == new {
                return false;
            }
        }
        if self.items.len() < N {
            self.items.push(item);
        }
        self.arrivals += 1;
        true
    }

    /// How often an item has been put first.
    #[inline]
    pub(crate) fn promotions(&self) -> usize {
        self.promotions
    }

    /// How often that item was new.
    #[inline]
    pub(crate) fn arrivals(&self) -> usize {
        self.arrivals
    }

    /// Items among which are those that were put first since that count was this.
    #[inline]
    pub(crate) fn since(&self, promotions: usize) -> &[T] {
        &self.items[..self.items.len().min(self.promotions - promotions)]
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.items.clear();
    }
}

impl<T, const N: usize> Default for Recent<T, N> {
    #[inline]
    fn default() -> Self {
        Self { items: SmallVec::new(), promotions: 0, arrivals: 0 }
    }
}

impl<T, const N: usize> Deref for Recent<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}
