//! The sites of one layer, or of two in turn, under one numbering.

use std::borrow::Cow;

use seg_predicates::Site;

use crate::{Field, Layer};

/// Where a node is among the layers.
pub(super) struct Location<'a> {
    pub(super) is_in_second_layer: bool,
    pub(super) layer: &'a Layer,
    /// The node's position in its layer.
    pub(super) site: usize,
}

/// The nodes of a graph: the sites of a first layer, and then the sites of any second layer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nodes<'a> {
    pub(super) first: &'a Layer,
    pub(super) second: Option<&'a Layer>,
    /// If the nodes are one of many scenes, the values that name the scenes, and the position of this scene.
    pub(super) scene: Option<(&'a Field, usize)>,
}

impl<'a> Nodes<'a> {
    pub(super) fn len(self) -> usize {
        self.first.sites().len() + self.second.map_or(0, |second| second.sites().len())
    }

    pub(super) fn sites(self) -> impl Iterator<Item = &'a Site> + Clone {
        self.first.sites().iter().chain(self.second.into_iter().flat_map(Layer::sites))
    }

    pub(super) fn find(self, node: usize) -> Location<'a> {
        match self.second.zip(node.checked_sub(self.first.sites().len())) {
            Some((layer, site)) => Location { is_in_second_layer: true, layer, site },
            None => Location { is_in_second_layer: false, layer: self.first, site: node },
        }
    }

    pub(super) fn site(self, node: usize) -> Option<&'a Site> {
        let Location { layer, site, .. } = self.find(node);
        layer.sites().get(site)
    }

    /// A name that no other node has. It is the node's id, which with two layers follows `source:` or `target:`. The
    /// name of any scene comes first.
    pub(super) fn name(self, node: usize) -> Cow<'a, str> {
        let Location { is_in_second_layer, layer, site } = self.find(node);
        let mut name = layer.id(site);
        if self.second.is_some() {
            name =
                format!("{}:{name}", if is_in_second_layer { "target" } else { "source" }).into();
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
