//! The *owners* of the walls and nodes of a map: the sites that each is a part of.
//!
//! The owners of one thing are a linked list, which a [`Label`] names. A list grows at its head and never changes, so
//! the two parts of a wall that is cut can share one.

use std::num::NonZeroU32;

use seg_index::Part;
use seg_index::chains::ChainIndex;

use super::mesh::Label;

/// What a wall or a node is to its owner.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It lies on the segment at this position in the owner's chain.
    Segment(u8),
    /// It is the mouth of a [pocket](super::map) of the owner's site.
    Mouth,
    /// It is a side of the map's window, or lies where no line of sight can. The owner has no site.
    Border,
}

#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub(super) site: u32,
    /// A chain of the site.
    pub(super) chain: u32,
    pub(super) role: Role,
}

impl Owner {
    pub(super) const BORDER: Self = Self { site: u32::MAX, chain: u32::MAX, role: Role::Border };

    /// The segment that the wall or the node lies on.
    #[inline]
    pub(super) fn part(self, index: &ChainIndex<'_>) -> Option<Part> {
        let Role::Segment(position) = self.role else { return None };
        Some(index.chain_part(index.chain(self.chain), position.into()))
    }
}

struct Entry {
    owner: Owner,
    rest: Label,
}

#[derive(Default)]
pub(super) struct Owners(Vec<Entry>);

impl Owners {
    /// The list of one owner and then some others.
    #[inline]
    pub(super) fn prepend(&mut self, owner: Owner, rest: Label) -> Label {
        self.0.push(Entry { owner, rest });
        NonZeroU32::new(self.0.len() as u32)
    }

    /// The owners in a list, the latest first.
    #[inline(always)]
    pub(super) fn of(&self, mut label: Label) -> impl Iterator<Item = Owner> {
        std::iter::from_fn(move || {
            let entry = &self.0[label?.get() as usize - 1];
            label = entry.rest;
            Some(entry.owner)
        })
    }

    /// The first owner in a list, if all are of one site.
    #[inline]
    pub(super) fn sole(&self, label: Label) -> Option<Owner> {
        let mut owners = self.of(label);
        let first = owners.next().filter(|first| first.role != Role::Border)?;
        owners.all(|owner| owner.site == first.site).then_some(first)
    }
}
