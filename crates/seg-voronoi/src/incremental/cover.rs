//! Which polygons cover each face of the network.
//!
//! The triangles whose centres lie in one face hang together, and the way to the next face leads across a normal,
//! past an edge. That changes just the polygons which the edge bounds.

use super::triangulation::{Half, Triangulation};
use crate::lists::Lists;
use crate::network::{Covers, Kind, Network};

const UNSEEN: u32 = u32::MAX;

/// The covers, and for each triangle whether any polygon covers its centre.
pub(super) fn find(network: &Network, dual: &Triangulation<'_>) -> (Covers, Vec<bool>) {
    let mut covers = Covers::default();
    if !network.has_polygons() {
        return (covers, vec![false; dual.len()]);
    }
    (covers.sides, covers.nodes) =
        (vec![0; 2 * network.edge_count()], vec![0; network.node_count()]);
    let (mut faces, mut polygons) = (vec![UNSEEN; dual.len()], Lists::default());
    let outside = (0..dual.len() as u32).find(|&own| dual.is_infinite(own));
    // A triangle of a face, and the face and the edge that lead there.
    let mut entries = Vec::from_iter(outside.map(|own| (own, None)));
    let (mut waiting, mut own) = (Vec::new(), Vec::new());
    while let Some((first, from)) = entries.pop() {
        if faces[first as usize] != UNSEEN {
            continue;
        }
        let face = polygons.len() as u32;
        own.clear();
        if let Some((before, side)) = from {
            own.extend(polygons.get(before).iter().chain(network.outlines(side)).copied());
            own.sort_unstable();
        }
        polygons.push(own.chunk_by(u32::eq).filter(|equal| equal.len() == 1).map(|equal| equal[0]));
        let site = |polygon: &u32| network.site_of_polygon(*polygon);
        covers
            .sites
            .push(polygons.get(face).chunk_by(|a, b| site(a) == site(b)).map(|own| site(&own[0])));

        faces[first as usize] = face;
        waiting.push(first);
        while let Some(triangle) = waiting.pop() {
            for half in Half::all_of(triangle) {
                match dual.start(half).kind() {
                    Kind::Side(side) => covers.sides[side.position() as usize] = face,
                    Kind::Node(node) => covers.nodes[node.position() as usize] = face,
                    Kind::Infinity => {}
                }
                let beyond = dual.twin(half).triangle();
                if faces[beyond as usize] != UNSEEN {
                    continue;
                }
                if let Some((side, _)) = network.as_normal(dual.ends(half)) {
                    entries.push((beyond, Some((face, side))));
                } else {
                    faces[beyond as usize] = face;
                    waiting.push(beyond);
                }
            }
        }
    }
    let is_covered = faces.iter().map(|&face| !covers.sites.get(face).is_empty()).collect();
    (covers, is_covered)
}
