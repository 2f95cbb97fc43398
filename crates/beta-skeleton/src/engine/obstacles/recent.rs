//! The last few blockers, since what blocked one place is likely to block the next.

use std::ops::Deref;

use smallvec::SmallVec;

/// At most `N` different blockers of any kind, the latest first.
pub(crate) struct Recent<T, const N: usize> {
    blockers: SmallVec<[T; N]>,
    promotions: usize,
    arrivals: usize,
}

impl<T: PartialEq + Copy, const N: usize> Recent<T, N> {
    /// Puts a blocker first, in place of any that equals it, and says whether it is new to the list.
    #[inline]
    pub(crate) fn promote(&mut self, blocker: T) -> bool {
        self.promotions += 1;
        // Each blocker moves down by one slot, as far as the slot of the one that is replaced.
        let mut displaced = blocker;
        for slot in &mut self.blockers {
            std::mem::swap(slot, &mut displaced);
            if displaced == blocker {
                return false;
            }
        }
        if self.blockers.len() < N {
            self.blockers.push(displaced);
        }
        self.arrivals += 1;
        true
    }

    /// How often any blocker has been put first.
    #[inline]
    pub(crate) fn promotions(&self) -> usize {
        self.promotions
    }

    /// How often a blocker that was put first was not in the list already.
    #[inline]
    pub(crate) fn arrivals(&self) -> usize {
        self.arrivals
    }

    /// The start of the list, which has every listed blocker that was put first since the count of
    /// [`promotions`](Self::promotions) had the given value.
    #[inline]
    pub(crate) fn since(&self, promotions: usize) -> &[T] {
        &self.blockers[..self.blockers.len().min(self.promotions - promotions)]
    }

    /// Empties the list, and keeps the counts.
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.blockers.clear();
    }
}

impl<T, const N: usize> Default for Recent<T, N> {
    #[inline]
    fn default() -> Self {
        Self { blockers: SmallVec::new(), promotions: 0, arrivals: 0 }
    }
}

impl<T, const N: usize> Deref for Recent<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.blockers
    }
}
