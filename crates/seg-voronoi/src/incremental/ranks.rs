//! Ranks the sites for [fair ties](super::Ties::Fair), by their geometry and not by their positions.
//!
//! Two sites *tie* if both are nearest over some area: their polygons overlap, or they share an edge or a lone point
//! that no polygon covers. The site of lower rank gets that area.
//!
//! 1. Find the sites that tie with another. Usually they are few, and the others need no rank.
//! 2. Find the *outline* of each site: the sides that have the site's polygons on their left, but not on their right.
//!    A site's polygons may overlap each other, so this is the outline of their union.
//! 3. Sort the tied sites by the area within their outlines, exactly, and then by their vertices. Only identical sites
//!    are left in the order of their positions.
//!
//! Steps 1 and 2 share one walk over the faces of the network. Listing all the sites over each face would take
//! quadratic time for nested polygons, so the walk looks only at what changes across each edge. That misses no tie. On
//! the way from a face in which a site ties to the outer face, there is an edge beyond which the site no longer ties.
//! Either the site's polygon ends at that edge, or the site is the only one left beyond it.

use std::cell::OnceCell;
use std::cmp::Ordering;

use seg_predicates::Site;
use seg_predicates::number::{Approx, Constructible};

use super::cover::Faces;
use crate::label::Ranking;
use crate::lists::Lists;
use crate::network::{Feature, Network, Side};
use crate::number::{Number, total};
use crate::parallel;

/// For each site that ties with another, its rank among all such sites. The other sites get zero.
pub(super) fn fair_ranks(network: &Network, faces: &Faces, sites: &[Site]) -> Vec<u32> {
    let Survey { tied_sites, outlines } = Survey::new(network, faces, sites.len());

    // Step 3. An exact area is computed only if the rounded areas cannot tell two sites apart, and then only once.
    let outline = |index: usize| outlines.get(tied_sites[index]);
    let rounded_areas: Vec<Approx> =
        parallel::map(tied_sites.len(), |index| doubled_area(network, outline(index)));
    let exact_areas: Vec<OnceCell<Constructible>> = vec![OnceCell::new(); tied_sites.len()];
    let exact_area = |index: usize| {
        exact_areas[index].get_or_init(|| doubled_area(network, outline(index))).clone()
    };
    let site = |index: usize| &sites[tied_sites[index] as usize];

    let mut order: Vec<usize> = (0..tied_sites.len()).collect();
    order.sort_by(|&a, &b| {
        let filtered = (rounded_areas[a] - rounded_areas[b]).sign();
        let by_area = filtered.unwrap_or_else(|| (exact_area(a) - exact_area(b)).sign());
        Ordering::from(by_area).then_with(|| by_shape(site(a), site(b)))
    });
    let mut ranks = vec![0; sites.len()];
    for (rank, index) in (0..).zip(order) {
        ranks[tied_sites[index] as usize] = rank;
    }
    ranks
}

/// Orders sites by their segments, and then by which of the segments form polygons. Only identical sites are equal.
pub(crate) fn by_shape(first: &Site, second: &Site) -> Ordering {
    let [first_ends, second_ends] =
        [first, second].map(|site| site.segments().iter().map(|segment| segment.ends()));
    first_ends.cmp(second_ends).then_with(|| {
        let [first_ranges, second_ranges] =
            [first, second].map(|site| site.polygons().map(|edges| [edges.start, edges.end]));
        first_ranges.cmp(second_ranges)
    })
}

/// What steps 1 and 2 find.
struct Survey {
    /// The sites that tie with another, in the order of their positions.
    tied_sites: Vec<u32>,
    /// For each site that ties, the positions of the sides of its outline.
    outlines: Lists,
}

impl Survey {
    fn new(network: &Network, faces: &Faces, site_count: usize) -> Self {
        let mut is_tied = vec![false; site_count];
        let mut is_side_covered = vec![false; 2 * network.edge_count()];
        let mut sites_and_sides = Vec::new();

        let sides_of_faces = faces.sides();
        faces.for_each_cover(network, None, |face, cover| {
            let sites_over_face = cover.sites().len();
            for &position in sides_of_faces.get(face) {
                let side = Side::at(position);
                is_side_covered[position as usize] = sites_over_face > 0;

                // Only a site with a polygon that this edge bounds can be on the left and not on the right.
                let polygons = network.outlines(side).iter();
                let mut may_end_here =
                    Ranking::from_iter(polygons.map(|&polygon| network.site_of_polygon(polygon)));
                may_end_here.dedup();
                may_end_here.retain(|site| cover.has(*site));

                // Look at the face on the right, and come back.
                cover.cross(side);
                for &site in &may_end_here {
                    if !cover.has(site) {
                        sites_and_sides.push((site, position));
                    }
                    is_tied[site as usize] |= sites_over_face > 1;
                }
                if sites_over_face > 1
                    && cover.sites().len() == 1
                    && let Some(only_site_left) = cover.sites().next()
                {
                    is_tied[only_site_left as usize] = true;
                }
                cover.cross(side);
            }
        });
        mark_shared_features(network, &is_side_covered, &mut is_tied);

        // Only the sites that tie need their outlines.
        drop(sides_of_faces);
        sites_and_sides.retain(|&(site, _)| is_tied[site as usize]);
        sites_and_sides.sort_unstable();
        Self {
            tied_sites: (0..site_count as u32).filter(|&site| is_tied[site as usize]).collect(),
            outlines: Lists::grouped(site_count, sites_and_sides.iter().copied()),
        }
    }
}

/// Marks as tied the sites that share a side which no polygon covers, or share a node without edges.
fn mark_shared_features(network: &Network, is_side_covered: &[bool], is_tied: &mut [bool]) {
    let mut mark_owners = |feature: Feature| {
        let owners = network.owners(feature);
        if owners.len() > 1 {
            for &site in owners {
                is_tied[site as usize] = true;
            }
        }
    };
    for (position, &is_covered) in (0..).zip(is_side_covered) {
        if !is_covered {
            mark_owners(Side::at(position).into());
        }
    }
    for node in network.nodes() {
        if network.leaving(node).len() == 0 {
            mark_owners(node.into());
        }
    }
}

/// Twice the area to the left of some sides that form closed rings, by the shoelace formula.
fn doubled_area<T: Number>(network: &Network, sides: &[u32]) -> T {
    let ends = |&side: &u32| network.ends(Side::at(side));
    total(sides, &|side| {
        // Any origin gives the same sum. A vertex of the rings keeps the terms small.
        let origin = network.anchor(ends(&sides[0])[0]);
        let [start, end] = ends(side).map(|node| network.place::<T>(node, origin));
        start.cross(&end)
    })
}
