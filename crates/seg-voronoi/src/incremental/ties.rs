//! Gives the cell of each feature its *label*: the site that the places in the cell go to.
//!
//! A feature's *owners* are the sites that it is part of. All the owners are equally near throughout the feature's
//! cell, so a rule must choose among them. A polygon is at distance zero from the places inside it, and beats every
//! owner.
//!
//! 1. If polygons cover the face of the network beside a side, the side's label is the first of their sites. The cell
//!    of a side lies within that one face, because the way from a place to its nearest feature crosses no edge.
//! 2. Otherwise the label is the first of the feature's owners.
//!
//! "First" is by position for [`Ties::Earlier`], and by [rank](super::ranks) for [`Ties::Fair`]. With fair ties, the
//! cell of a node that has edges is not given to one owner, but halved as a [wedge](super::wedge).

use rayon::prelude::*;

use crate::network::{Covers, Feature, Network, Node, Side};

/// Which of several sites gets an area where they are equally near.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// The site at the earlier position gets the area.
    #[default]
    Earlier,
    /// The geometry decides, so the order of the sites matters only among identical ones.
    ///
    /// In the wedge outside a shared vertex, a place goes to the site whose segment there points most nearly
    /// at it. Where polygons or segments overlap, the site of less area wins, and then the one whose vertices
    /// sort first.
    Fair,
}

/// The label of each feature's cell.
pub(super) struct Labels {
    pub(super) ties: Ties,
    /// Whether each feature has a label of its own, which is no site.
    pub(super) is_by_feature: bool,
    /// The labels of the sides, and then those of the nodes.
    labels: Vec<u32>,
    side_count: u32,
}

impl Labels {
    /// Labels all the features. The ties are fair if `ranks`, the rank of each site, is given.
    ///
    /// `covers` must list the winning site of each face first.
    pub(super) fn new(network: &Network, covers: &Covers, ranks: Option<&[u32]>) -> Self {
        let first_of = |owners: &[u32]| match ranks {
            Some(ranks) => {
                owners.iter().copied().min_by_key(|&site| ranks[site as usize]).unwrap_or(0)
            }
            // Owners are listed in the order of their positions.
            None => owners[0],
        };
        let label_of_side = |position: usize| {
            let side = Side::at(position as u32).into();
            match covers.of(side).first() {
                Some(&covering_site) => covering_site,
                None => first_of(network.owners(side)),
            }
        };
        let side_count = 2 * network.edge_count();
        let label = |position: usize| match position.checked_sub(side_count) {
            Some(node) => first_of(network.owners(Node::at(node as u32).into())),
            None => label_of_side(position),
        };
        Self {
            ties: if ranks.is_some() { Ties::Fair } else { Ties::Earlier },
            is_by_feature: false,
            labels: (0..side_count + network.node_count()).into_par_iter().map(label).collect(),
            side_count: side_count as u32,
        }
    }

    /// Labels each feature with its place in a list of them all.
    pub(super) fn by_feature(network: &Network, features: impl Iterator<Item = Feature>) -> Self {
        let side_count = 2 * network.edge_count();
        let mut labels = Self {
            ties: Ties::Earlier,
            is_by_feature: true,
            labels: vec![0; side_count + network.node_count()],
            side_count: side_count as u32,
        };
        for (label, feature) in (0..).zip(features) {
            let position = labels.position(feature);
            labels.labels[position] = label;
        }
        labels
    }

    #[inline]
    fn position(&self, feature: Feature) -> usize {
        (feature.position() + u32::from(feature.as_node().is_some()) * self.side_count) as usize
    }

    /// The label of a feature's cell. For a node, no polygon may cover the cell, and the cell may not be halved as a
    /// wedge. The label of infinity means nothing.
    #[inline]
    pub(super) fn of(&self, feature: impl Into<Feature>) -> u32 {
        self.labels.get(self.position(feature.into())).copied().unwrap_or(0)
    }

    /// A site that gets some place: the label of the first side, or of the first node if there is no edge.
    pub(super) fn some_site(&self) -> u32 {
        self.labels[0]
    }
}
