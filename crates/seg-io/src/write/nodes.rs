//! The sites of one layer, or of two in turn, under one numbering.

use std::borrow::Cow;

use seg_predicates::Site;

use crate::{Field, Layer};

#[derive(Clone, Copy, Debug)]
pub(super) struct Nodes<'a> {
    pub(super) first: &'a Layer,
    pub(super) second: Option<&'a Layer>,
    /// If they are one of many scenes, the values that name those, and the position of this one.
    pub(super) scene: Option<(&'a Field, usize)>,
}

impl<'a> Nodes<'a> {
    pub(super) fn len(self) -> usize {
        self.first.sites().len() + self.second.map_or(0, |own| own.sites().len())
    }

    pub(super) fn sites(self) -> impl Iterator<Item = &'a Site> + Clone {
        self.first.sites().iter().chain(self.second.into_iter().flat_map(Layer::sites))
    }

    /// Whether a node is of the second layer, that layer, and its position there.
    pub(super) fn find(self, node: usize) -> (bool, &'a Layer, usize) {
        match self.second.zip(node.checked_sub(self.first.sites().len())) {
            Some((second, site)) => (true, second, site),
            None => (false, self.first, node),
        }
    }

    pub(super) fn site(self, node: usize) -> Option<&'a Site> {
        let (_, layer, site) = self.find(node);
        layer.sites().get(site)
    }

    /// A name that no other node has: its id, which with two layers follows `source:` or `target:`. Before all that
    /// comes any scene.
    pub(super) fn name(self, node: usize) -> Cow<'a, str> {
        let (is_second, layer, site) = self.find(node);
        let mut name = layer.id(site);
        if self.second.is_some() {
            name = format!("{}:{name}", if is_second { "target" } else { "source" }).into();
        }
        if let Some((keys, scene)) = self.scene {
            name = format!("{}:{name}", keys.value(scene)).into();
        }
        name
    }
}

impl<'a> From<&'a Layer> for Nodes<'a> {
    fn from(first: &'a Layer) -> Self {
        Self { first, second: None, scene: None }
    }
}
