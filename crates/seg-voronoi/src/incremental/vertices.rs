//! The diagram's vertices: one for each place where an arc ends.

use seg_predicates::number::{Constructible, Double, Sign};

use super::circle::{Circles, centre};
use super::triangulation::{Half, Store, Triangulation};
use crate::arc::{Arc, Arcs, Centre, NO_VERTEX};
use crate::lists::representatives;
use crate::network::{Feature, Network, Node};
use crate::number::{Number, components};
use crate::parallel;

/// The end of an arc.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// The centre of a triangle.
    Centre(u32),
    Node(Node),
    /// The end of a wedge's bisector, by its position in a list.
    Exit(u32),
    Infinity,
}

/// Arcs whose ends have no numbers yet: the features, the ends and the labels of each.
#[derive(Default)]
pub(super) struct Loose {
    pub(super) arcs: Vec<([Feature; 2], [End; 2], [u32; 2])>,
    pub(super) exits: Vec<Centre>,
}

/// Gathers arcs. Until the end, their vertices are counted among all triangles, then all nodes, then the exits.
pub(super) struct Vertices {
    found: Arcs,
    exits: Vec<Centre>,
    first_node: u32,
    first_exit: u32,
}

impl Vertices {
    pub(super) fn new(network: &Network, dual: &Triangulation<'_>) -> Self {
        // Room that is never touched costs nothing, and growing would copy.
        let room = 3 * dual.len() / 2;
        Self {
            found: Arcs {
                vertices: Vec::new(),
                arcs: Vec::with_capacity(room),
                labels: Vec::with_capacity(2 * room),
            },
            exits: Vec::new(),
            first_node: dual.len() as u32,
            first_exit: (dual.len() + network.node_count()) as u32,
        }
    }

    pub(super) fn add(&mut self, Loose { arcs, exits }: Loose) {
        let first_exit = self.first_exit + self.exits.len() as u32;
        self.exits.extend(exits);
        for (features, ends, labels) in arcs {
            let ends = ends.map(|end| match end {
                End::Centre(triangle) => triangle,
                End::Node(node) => self.first_node + node.position(),
                End::Exit(exit) => first_exit + exit,
                End::Infinity => NO_VERTEX,
            });
            self.found.arcs.push(Arc { features, ends });
            self.found.labels.extend(labels);
        }
    }

    /// Keeps the vertices that have an arc. They take the triangles' place in memory.
    pub(super) fn finish(self, network: &Network, store: Store) -> Arcs {
        let Self { mut found, exits, first_node, first_exit } = self;
        let names = found.renumber(first_exit as usize + exits.len());
        let is_used = |position: u32| names[position as usize] != NO_VERTEX;
        found.vertices = store
            .into_mapped(|triangle, features| is_used(triangle).then(|| centre(network, features)));
        let nodes = (first_node..first_exit).filter(|&own| is_used(own));
        found.vertices.extend(nodes.map(|own| Centre::at(Node::at(own - first_node))));
        found
            .vertices
            .extend((first_exit..).zip(exits).filter(|own| is_used(own.0)).map(|own| own.1));
        found.vertices.shrink_to_fit();
        found
    }
}

/// For each of some triangles, the first that has the same circle. All those hang together.
pub(super) fn equal_centres(
    dual: &Triangulation<'_>,
    circles: &Circles<'_>,
    is_wanted: impl Fn(u32) -> bool + Sync,
) -> Vec<u32> {
    let pairs = parallel::flat_map(dual.len(), |own| {
        let halves = is_wanted(own as u32).then(|| Half::all_of(own as u32)).into_iter().flatten();
        let short = halves.filter(|&half| has_no_length(dual, circles, half));
        short.map(|half| [half.triangle(), dual.twin(half).triangle()])
    });
    representatives(dual.len(), pairs)
}

/// Whether the triangles at a half have one finite circle. Only the lesser of two twins says so.
fn has_no_length(dual: &Triangulation<'_>, circles: &Circles<'_>, half: Half) -> bool {
    let (network, twin, features) = (circles.network, dual.twin(half), dual.ends(half));
    let [own, other] = [half.triangle(), twin.triangle()];
    if twin < half
        || dual.is_infinite(own)
        || dual.is_infinite(other)
        || network.as_normal(features).is_some()
    {
        return false;
    }
    let origin = circles.anchor(own);
    let way = circles.rounded(own, origin).0 - circles.rounded(other, origin).0;
    if [way.x, way.y].iter().any(|own| own.sign().is_some_and(|sign| sign != Sign::Zero)) {
        return false;
    }
    // A node where a line runs straight on has a cell of no width.
    let is_between_sides = |feature: Feature| {
        network
            .as_normal([feature, dual.apex(half)])
            .filter(|&(_, node)| feature == node.into())
            .and_then(|(side, node)| network.straight_on(side, node))
            .is_some_and(|onward| dual.apex(twin) == onward.into())
    };
    if features.into_iter().any(is_between_sides) {
        return true;
    }
    fn between<T: Number>(
        dual: &Triangulation<'_>,
        circles: &Circles<'_>,
        [own, other]: [u32; 2],
    ) -> [T; 2] {
        let origin = circles.anchor(own);
        components(circles.anew(dual, own, origin).0 - circles.anew(dual, other, origin).0)
    }
    let signs = between::<Double>(dual, circles, [own, other]).map(|own| own.approx().sign());
    !signs.into_iter().flatten().any(|sign| sign != Sign::Zero)
        && (signs == [Some(Sign::Zero); 2]
            || between::<Constructible>(dual, circles, [own, other])
                .iter()
                .all(|own| own.sign() == Sign::Zero))
}
