//! Which of several sites gets the places where they are equally near.

use std::cell::OnceCell;
use std::cmp::Ordering;

use seg_predicates::Site;
use seg_predicates::number::{Approx, Constructible};

use super::cover::Faces;
use crate::label::Ranking;
use crate::lists::Lists;
use crate::network::{Covers, Feature, Network, Node, Side};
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
    /// Each cover has its winner first. With `ranks` the ties are fair.
    pub(super) fn new(network: &Network, covers: &Covers, ranks: Option<&[u32]>) -> Self {
        // Owners are in the order of their positions.
        let winner = |owners: &[u32]| match ranks {
            Some(ranks) => {
                owners.iter().copied().min_by_key(|&site| ranks[site as usize]).unwrap_or(0)
            }
            None => owners[0],
        };
        let of_side = |position: usize| {
            let side = Side::at(position as u32).into();
            covers.of(side).first().copied().unwrap_or_else(|| winner(network.owners(side)))
        };
        let of_node = |position: usize| winner(network.owners(Node::at(position as u32).into()));
        Self {
            ties: if ranks.is_some() { Ties::Fair } else { Ties::Earlier },
            sides: parallel::map(2 * network.edge_count(), of_side),
            nodes: parallel::map(network.node_count(), of_node),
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

/// The sites that are equally near over some area with another, in order, and for each site the sides that have its
/// polygons on their left alone.
fn tied_sites_and_borders(
    network: &Network,
    faces: &Faces,
    site_count: usize,
) -> (Vec<u32>, Lists) {
    let mut is_tied = vec![false; site_count];
    let mut is_covered = vec![false; 2 * network.edge_count()];
    let (sides, mut borders) = (faces.sides(), Vec::new());
    faces.for_each_cover(network, None, |face, cover| {
        let has_tie = cover.sites().len() > 1;
        for &position in sides.get(face) {
            let side = Side::at(position);
            is_covered[position as usize] = cover.sites().len() > 0;
            // Only the sites of the polygons that an edge bounds can be on one side of it alone.
            let mut on_left = Ranking::from_iter(
                network.outlines(side).iter().map(|&polygon| network.site_of_polygon(polygon)),
            );
            on_left.dedup();
            on_left.retain(|site| cover.has(*site));
            cover.cross(side);
            borders.extend(
                on_left.iter().filter(|&&site| !cover.has(site)).map(|&site| (site, position)),
            );
            // The faces in which a site ties end at some edge. Beyond that it is gone, or else it is alone.
            if has_tie {
                let alone_beyond = cover.sites().next().filter(|_| cover.sites().len() == 1);
                for site in on_left.into_iter().chain(alone_beyond) {
                    is_tied[site as usize] = true;
                }
            }
            cover.cross(side);
        }
    });
    let bare_sides = (0..)
        .zip(is_covered)
        .filter(|&(_, is_covered)| !is_covered)
        .map(|(position, _)| Side::at(position).into());
    let lone_nodes = network.nodes().into_iter().filter(|&node| network.leaving(node).len() == 0);
    for feature in bare_sides.chain(lone_nodes.map(Feature::from)) {
        if let owners @ [_, _, ..] = network.owners(feature) {
            owners.iter().for_each(|&site| is_tied[site as usize] = true);
        }
    }
    borders.sort_unstable();
    let tied = (0..).zip(is_tied).filter(|&(_, is_tied)| is_tied).map(|(site, _)| site);
    (tied.collect(), Lists::grouped(site_count, borders.iter().copied()))
}

/// For each site that ties, its rank among those: by area, then by vertices, then by position.
pub(super) fn fair_ranks(network: &Network, faces: &Faces, sites: &[Site]) -> Vec<u32> {
    let (tied, borders) = tied_sites_and_borders(network, faces, sites.len());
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
