//! A medial axis as branches of straight pieces, with the width at each vertex.

use seg_predicates::{Point, Segment};

use super::chains::{Chain, Chains};
use super::graph::{Graph, Selection};
use super::place::Place;
use super::profile::Allowance;
use crate::Error;
use crate::cells::{PART_OF_CLEARANCE, PART_OF_CLEARANCE_WITH_TOLERANCE};
use crate::lists::Lists;
use crate::progress::Progress;

/// A point that is off the axis by some distance can be twice as much nearer to one shore than to the other. So pieces
/// get this share of the tolerance.
const SHARE_OF_PIECES: f64 = 0.5;

/// Merging two vertices may move one by this share of the tolerance.
const SHARE_OF_MERGING: f64 = 1.0 / 16.0;

/// A vertex of a [`Branch`]: the centre of a disc that lies inside the polygon and touches its outline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Disc {
    centre: Point,
    radius: f64,
}

impl Disc {
    /// Where the vertex is.
    pub fn centre(self) -> Point {
        self.centre
    }

    /// The distance from the vertex to the outline.
    pub fn radius(self) -> f64 {
        self.radius
    }

    /// Twice the [radius](Self::radius).
    pub fn width(self) -> f64 {
        2.0 * self.radius
    }
}

/// A line between two ends or junctions of a [`Centreline`], or a closed loop.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    nodes: [usize; 2],
    discs: Vec<Disc>,
}

impl Branch {
    /// The numbers of the nodes at its start and its end, the lesser first. They are equal for a loop and for a point.
    pub fn nodes(&self) -> [usize; 2] {
        self.nodes
    }

    /// Its vertices, of which there are at least two. A branch that is only a point has that point twice.
    pub fn discs(&self) -> &[Disc] {
        &self.discs
    }

    /// The length of its straight pieces.
    pub fn length(&self) -> f64 {
        self.discs.windows(2).map(length_between).sum()
    }

    /// The least width along it.
    pub fn least_width(&self) -> f64 {
        self.discs.iter().map(|disc| disc.width()).fold(f64::INFINITY, f64::min)
    }

    /// The greatest width along it.
    pub fn greatest_width(&self) -> f64 {
        self.discs.iter().map(|disc| disc.width()).fold(0.0, f64::max)
    }

    /// The mean of the width over its length. For a point, it is the width there.
    pub fn mean_width(&self) -> f64 {
        let (length, least) = (self.length(), self.least_width());
        if length == 0.0 {
            return least;
        }
        // Adding up only what is above the least width gives a constant width back exactly.
        let mut above_least = 0.0;
        for ends in self.discs.windows(2) {
            let width = ends[0].radius + ends[1].radius;
            above_least += length_between(ends) / length * (width - least);
        }
        (least + above_least).min(self.greatest_width())
    }
}

fn length_between(ends: &[Disc]) -> f64 {
    Segment::new(ends[0].centre, ends[1].centre).length()
}

/// The branches of a [`MedialAxis`](crate::MedialAxis), and the nodes at which they meet.
///
/// Nodes are numbered from left to right, and branches are sorted by their nodes. Branches that meet share a vertex
/// exactly. Where rings touch, two ends may lie at one place and be different nodes.
///
/// ```
/// use seg_voronoi::{MedialAxis, Point, Site};
///
/// let tee = [[0, 0], [90, 0], [90, 10], [50, 10], [50, 60], [40, 60], [40, 10], [0, 10]];
/// let tee = Site::polygon([tee.map(|[x, y]| Point::new(x.into(), y.into()).unwrap())]);
/// let line = MedialAxis::new(&tee)?.pruned().centreline(None)?;
///
/// let degrees = Vec::from_iter((0..line.node_count()).map(|node| line.branches_at(node).len()));
/// assert_eq!(degrees, [1, 3, 1, 1]);
/// # Ok::<(), seg_voronoi::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Centreline {
    branches: Vec<Branch>,
    at_nodes: Lists,
}

impl Centreline {
    /// The branches.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// The [branches](Self::branches), without a copy.
    pub fn into_branches(self) -> Vec<Branch> {
        self.branches
    }

    /// How many nodes there are. Their numbers run from zero without gaps.
    pub fn node_count(&self) -> usize {
        self.at_nodes.len()
    }

    /// The positions of the branches that start or end at a node. A branch that does both comes twice.
    pub fn branches_at(&self, node: usize) -> impl ExactSizeIterator<Item = usize> {
        let branches = u32::try_from(node).map_or(&[][..], |node| self.at_nodes.get(node));
        branches.iter().map(|&branch| branch as usize)
    }
}

/// Draws a selection with at most `limit` vertices. The tolerance is in the user's units.
pub(super) fn draw(
    graph: &Graph,
    selection: &Selection,
    tolerance: Option<f64>,
    limit: usize,
    progress: Progress<'_>,
) -> Result<Centreline, Error> {
    let most = tolerance.map_or(f64::INFINITY, |tolerance| tolerance * graph.scale);
    let part =
        if tolerance.is_some() { PART_OF_CLEARANCE_WITH_TOLERANCE } else { PART_OF_CLEARANCE };
    let allowance = Allowance { part: SHARE_OF_PIECES * part, most: SHARE_OF_PIECES * most };
    let Chains { chains, merged_into } =
        Chains::new(graph, selection, Some(SHARE_OF_MERGING * most));

    let key = |&vertex: &u32| (graph.point(graph.place(vertex).centre), vertex);
    let mut nodes = Vec::from_iter(chains.iter().flat_map(|chain| &chain.ends).map(key));
    nodes.sort_unstable();
    nodes.dedup();

    let (mut branches, mut room) = (Vec::with_capacity(chains.len()), limit);
    let (chain_count, mut path) = (chains.len(), Vec::new());
    for (position, Chain { ends, halves }) in chains.into_iter().enumerate() {
        path.clear();
        path.push(graph.place(ends[0]));
        for (step, half) in halves.into_iter().enumerate() {
            progress.count(position + step, chain_count.max(position + step))?;
            graph.profile(half).add_inner_places(allowance, room, &mut path);
            path.push(graph.place(merged_into[graph.ends(half)[1] as usize]));
        }
        room = room.checked_sub(path.len().max(2)).ok_or(Error::TooManyVertices { limit })?;
        let numbers = ends.map(|end| nodes.partition_point(|&node| node < key(&end)));
        branches.push(branch(graph, numbers, &path));
    }
    branches.sort_by_key(|branch| (branch.nodes, branch.discs[1].centre));

    let ends = branches
        .iter()
        .zip(0..)
        .flat_map(|(branch, position)| branch.nodes.map(|node| (node as u32, position)));
    let at_nodes = Lists::grouped(nodes.len(), ends);
    Ok(Centreline { branches, at_nodes })
}

/// The branch along a path between two nodes, in a direction that does not depend on the order of the input.
fn branch(graph: &Graph, nodes: [usize; 2], path: &[Place]) -> Branch {
    let disc = |place: &Place| Disc {
        centre: graph.point(place.centre),
        radius: place.radius / graph.scale,
    };
    let mut discs = Vec::from_iter(path.iter().map(disc));
    discs.dedup_by_key(|disc| disc.centre);
    if let [point] = discs[..] {
        discs.push(point);
    }
    let [from, to] = nodes;
    if (from, discs[1].centre) > (to, discs[discs.len() - 2].centre) {
        discs.reverse();
    }
    Branch { nodes: [from.min(to), from.max(to)], discs }
}
