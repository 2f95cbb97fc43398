//! A short list of what lies around some sites, which spares their searches the way down the index.

use std::ops::Range;

use seg_index::chains::{Branch, ChainIndex, Entry, WIDTH};
use seg_predicates::{Point, Rect};

use crate::kernel::{Real, Vec2, local};

/// With more leaves than this, the index itself is quicker.
const MOST_LEAVES: usize = 48;

/// How far a window reaches beyond its sites, as a part of their width and height together.
const MARGIN: f64 = 0.7;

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

    /// One for each leaf in a run of chains that are whole leaves.
    pub(crate) fn for_leaves(index: &ChainIndex<'_>, chains: Range<u32>) -> Vec<Self> {
        chains.step_by(WIDTH).map(|first| Self::around(index, first)).collect()
    }

    /// For the sites of the leaf that starts with a chain. Their neighbours are likely to lie about as far
    /// from it as it is wide.
    pub(crate) fn around(index: &ChainIndex<'_>, first: u32) -> Self {
        let chains = (first..index.chains().len() as u32)
            .take(WIDTH)
            .map(|own| index.bounds(Entry::Chain(own)));
        let mut new = Self::default();
        if let Some(bounds) = chains.reduce(Rect::union) {
            let window = bounds.grown(bounds.size().sum() * MARGIN);
            new.window =
                index.gather_leaves(window, MOST_LEAVES, &mut new.branches).then_some(window);
        }
        new
    }

    #[inline(always)]
    pub(crate) fn window(&self) -> Option<Rect> {
        self.window
    }

    #[inline(always)]
    pub(crate) fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// How far the window reaches from a place in every direction, but for rounding. Negative outside it.
    #[inline(always)]
    pub(crate) fn room(&self, origin: Point, place: Vec2) -> f64 {
        let Some(window) = self.window else { return f64::NEG_INFINITY };
        let (low, high) =
            (place - local(window.min(), origin), local(window.max(), origin) - place);
        low.x.smaller(low.y).smaller(high.x.smaller(high.y))
    }
}
