//! Which of several sites gets the places where they are equally near.

use std::cell::OnceCell;
use std::cmp::Ordering;

use seg_predicates::Site;
use seg_predicates::number::{Approx, Constructible};

use crate::lists::Lists;
use crate::network::{Covers, Network, Node, Side};
use crate::number::{Number, total};
use crate::parallel;

/// Which of several sites gets an area where they are equally near.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// The one at the earlier position.
    #[default]
    Earlier,
    /// The geometry decides, so the order of the sites matters only among identical ones.
    ///
    /// In the wedge outside a shared vertex, a place goes to the site whose segment there points most nearly
    /// at it. Where polygons or segments overlap, the site of less area wins, and then the one whose vertices
    /// sort first.
    Fair,
}

/// The site that the places nearest to each feature go to.
pub(super) struct Labels {
    pub(super) ties: Ties,
    sides: Vec<u32>,
    /// With fair ties, these hold only for nodes without edges.
    nodes: Vec<u32>,
}

impl Labels {
    pub(super) fn new(network: &Network, covers: &Covers, sites: &[Site], ties: Ties) -> Self {
        let rivals = |side: Side| match covers.of(side.into()) {
            [] => network.owners(side.into()),
            cover => cover,
        };
        let of_side = |own: usize| rivals(Side::at(own as u32));
        let of_node = |own: usize| network.owners(Node::at(own as u32).into());
        let (sides, nodes) = (2 * network.edge_count(), network.node_count());
        let ranks = (ties == Ties::Fair).then(|| {
            let lone = (0..nodes).filter(|&own| network.leaving(Node::at(own as u32)).len() == 0);
            let tied = (0..sides).map(of_side).chain(lone.map(of_node)).filter(|own| own.len() > 1);
            fair_ranks(network, covers, sites, tied.flatten().copied().collect())
        });
        // Rivals are in the order of their positions.
        let winner = |rivals: &[u32]| match &ranks {
            Some(ranks) => {
                rivals.iter().copied().min_by_key(|&site| ranks[site as usize]).unwrap_or(0)
            }
            None => rivals[0],
        };
        Self {
            ties,
            sides: parallel::map(sides, |own| winner(of_side(own))),
            nodes: parallel::map(nodes, |own| winner(of_node(own))),
        }
    }

    #[inline]
    pub(super) fn of_side(&self, side: Side) -> u32 {
        self.sides[side.position() as usize]
    }

    /// Where no polygon covers the place.
    #[inline]
    pub(super) fn of_node(&self, node: Node) -> u32 {
        self.nodes[node.position() as usize]
    }

    /// A site that has some place.
    pub(super) fn any(&self) -> u32 {
        *self.sides.first().unwrap_or(&self.nodes[0])
    }
}

/// For each of some sites its rank among them: by area, then by vertices, then by position.
fn fair_ranks(network: &Network, covers: &Covers, sites: &[Site], mut tied: Vec<u32>) -> Vec<u32> {
    tied.sort_unstable();
    tied.dedup();
    let all = (0..2 * network.edge_count() as u32).map(Side::at);
    let covered = all.flat_map(|side| {
        let is_border =
            move |site: &&u32| covers.of(side.twin().into()).binary_search(site).is_err();
        covers.of(side.into()).iter().filter(is_border).map(move |&site| (site, side.position()))
    });
    let borders = Lists::grouped(sites.len(), covered);
    let rounded: Vec<Approx> =
        parallel::map(tied.len(), |own| area(network, borders.get(tied[own])));
    let exact: Vec<OnceCell<Constructible>> = vec![OnceCell::new(); tied.len()];
    let exact =
        |own: usize| exact[own].get_or_init(|| area(network, borders.get(tied[own]))).clone();
    let mut order: Vec<usize> = (0..tied.len()).collect();
    order.sort_by(|&a, &b| {
        let [first, second] = [a, b].map(|own| &sites[tied[own] as usize]);
        let by_area =
            (rounded[a] - rounded[b]).sign().unwrap_or_else(|| (exact(a) - exact(b)).sign());
        let vertices =
            |site: &Site| site.segments().iter().map(|own| own.ends()).collect::<Vec<_>>();
        let polygons =
            |site: &Site| site.polygons().map(|own| [own.start, own.end]).collect::<Vec<_>>();
        Ordering::from(by_area)
            .then_with(|| vertices(first).cmp(&vertices(second)))
            .then_with(|| polygons(first).cmp(&polygons(second)))
    });
    let mut ranks = vec![0; sites.len()];
    (0..).zip(order).for_each(|(rank, own)| ranks[tied[own] as usize] = rank);
    ranks
}

/// Twice the area to the left of some sides that form rings.
fn area<T: Number>(network: &Network, sides: &[u32]) -> T {
    let ends = |&side: &u32| network.ends(Side::at(side));
    total(sides, &|side| {
        let origin = network.anchor(ends(&sides[0])[0]);
        let [start, end] = ends(side).map(|node| network.place::<T>(node, origin));
        start.cross(&end)
    })
}
