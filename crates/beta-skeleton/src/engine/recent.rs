//! The last few blockers, since what blocked one place is likely to block the next.

use std::ops::Deref;

use smallvec::SmallVec;

/// At most `N` different items, the latest first.
pub(super) struct Recent<T, const N: usize>(SmallVec<[T; N]>);

impl<T: PartialEq, const N: usize> Recent<T, N> {
    /// Puts an item first, and says whether it is new.
    #[inline]
    pub(super) fn promote(&mut self, item: T) -> bool {
        let known = self.0.iter().position(|own| *own == item);
        if let Some(position) = known {
            self.0[..=position].rotate_right(1);
        } else {
            self.0.truncate(N - 1);
            self.0.insert(0, item);
        }
        known.is_none()
    }
}

impl<T, const N: usize> Default for Recent<T, N> {
    #[inline]
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<T, const N: usize> Deref for Recent<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}
