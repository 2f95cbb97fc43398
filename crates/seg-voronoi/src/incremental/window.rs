//! A part of a list that one thread works on, under the positions that its items have in the whole.

use std::ops::{Index, IndexMut};

pub(super) struct Window<'a, T> {
    pub(super) items: &'a mut [T],
    first: u32,
}

impl<'a, T> Window<'a, T> {
    pub(super) fn new(items: &'a mut [T]) -> Self {
        Self { items, first: 0 }
    }

    #[inline]
    pub(super) fn has(&self, position: u32) -> bool {
        (position.wrapping_sub(self.first) as usize) < self.items.len()
    }

    /// The same for a shorter time.
    pub(super) fn borrow(&mut self) -> Window<'_, T> {
        Window { items: self.items, first: self.first }
    }

    /// Takes away what lies before a position.
    pub(super) fn split_off(&mut self, end: u32) -> Self {
        let items = self
            .items
            .split_off_mut(..(end - self.first) as usize)
            .expect("the window reaches that far");
        Self { items, first: std::mem::replace(&mut self.first, end) }
    }
}

impl<T> Index<u32> for Window<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, position: u32) -> &T {
        &self.items[position.wrapping_sub(self.first) as usize]
    }
}

impl<T> IndexMut<u32> for Window<'_, T> {
    #[inline]
    fn index_mut(&mut self, position: u32) -> &mut T {
        &mut self.items[position.wrapping_sub(self.first) as usize]
    }
}
