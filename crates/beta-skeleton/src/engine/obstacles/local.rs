//! A short list of what lies around some sites, which spares their searches the way down the index.
//!
//! The list has every leaf of the index that meets a *window* around the sites. A search that stays within the window
//! can start from the list, and any other search starts from the root.

use std::ops::Range;

use seg_index::chains::{Branch, ChainIndex, Entry, WIDTH};
use seg_predicates::{Point, Rect};

use crate::kernel::{Real, Vec2, local};

/// With more leaves than this in a window, going down from the root is the quicker way, and no list is made.
const MOST_LEAVES: usize = 48;

/// How far a window reaches beyond its sites, as a part of their width and height together. The neighbours of a
/// leaf's sites are likely to lie about as far from the leaf as it is wide. This only steers.
const WINDOW_GROWTH: f64 = 0.7;

/// Every leaf of the index that meets a window, as the children of a few branches.
#[derive(Default)]
pub(crate) struct LocalList {
    window: Option<Rect>,
    branches: Vec<Branch>,
}

impl LocalList {
    /// The list that covers nothing.
    pub(crate) fn none() -> &'static Self {
        static NONE: LocalList = LocalList { window: None, branches: Vec::new() };
        &NONE
    }

    /// A list for each leaf in a run of chains. The run must consist of whole leaves.
    pub(crate) fn for_leaves(index: &ChainIndex<'_>, chains: Range<u32>) -> Vec<Self> {
        chains.step_by(WIDTH).map(|first| Self::around(index, first)).collect()
    }

    /// The list for the sites of the leaf that starts with the chain `first`.
    pub(crate) fn around(index: &ChainIndex<'_>, first: u32) -> Self {
        let chains = (first..index.chains().len() as u32).take(WIDTH);
        let boxes = chains.map(|chain| index.bounds(Entry::Chain(chain)));
        let mut list = Self::default();
        if let Some(bounds) = boxes.reduce(Rect::union) {
            let window = bounds.grown(bounds.size().sum() * WINDOW_GROWTH);
            if index.gather_leaves(window, MOST_LEAVES, &mut list.branches) {
                list.window = Some(window);
            }
        }
        list
    }

    /// The window, unless the list covers nothing.
    #[inline(always)]
    pub(crate) fn window(&self) -> Option<Rect> {
        self.window
    }

    #[inline(always)]
    pub(crate) fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// How far the window reaches from a place in every direction, but for rounding, which the caller must allow for.
    /// The result is negative for a place outside the window.
    #[inline(always)]
    pub(crate) fn room(&self, origin: Point, place: Vec2) -> f64 {
        let Some(window) = self.window else { return f64::NEG_INFINITY };
        let low = place - local(window.min(), origin);
        let high = local(window.max(), origin) - place;
        low.x.smaller(low.y).smaller(high.x.smaller(high.y))
    }
}
