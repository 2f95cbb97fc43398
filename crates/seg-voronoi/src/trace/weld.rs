//! Merges the vertices that are at exactly the same place.
//!
//! Each sector finds the ends of its arcs by itself, so a vertex is found several times, under different recipes. To
//! compare all the recipes exactly would be slow. Instead:
//!
//! 1. Put each vertex in a small square that surely holds it.
//! 2. Sort the squares by x, and cut the list wherever their ranges leave a gap. Do the same within each part by y,
//!    then by x again, and so on. The parts that have no gap either way are *clusters*.
//! 3. Within a cluster, vertices with the same [name](Centre::name) are equal. Compare the others exactly.
//!
//! ```text
//!      []   :  [] :
//!           :- - -:   [[]]         Two gaps in x, then one in y. One cluster of two is left.
//!           : []  :
//! ```
//!
//! The squares of equal vertices share a point, so no gap parts them.

use std::cell::OnceCell;
use std::cmp::Ordering;

use rayon::prelude::*;
use seg_predicates::number::{Approx, Constructible, Double};
use seg_predicates::{Point, error_bound};

use crate::arc::{Arcs, Centre, NO_VERTEX};
use crate::lists::representatives;
use crate::network::Network;
use crate::number::components;
use crate::parallel;

/// A place whose error is more than this part of its size is computed again, more closely. A large square would join
/// all the squares near it into one cluster.
///
/// No test needs this margin: it only steers, since every closer value comes with its own error bound.
const MOST_RELATIVE_ERROR: f64 = 1.0 / (1u64 << 40) as f64;

/// A vertex, and a square that holds it.
#[derive(Clone, Copy)]
struct Square {
    middle: [f64; 2],
    half_side: f32,
    vertex: u32,
}

impl Square {
    fn around(network: &Network, vertex: u32, centre: &Centre) -> Self {
        let is_close_enough = |place: [Approx; 2]| {
            let size = place[0].value().abs() + place[1].value().abs();
            size.is_finite()
                && place.iter().all(|coordinate| coordinate.error() <= size * MOST_RELATIVE_ERROR)
        };
        let mut place = components(centre.place::<Approx>(network, Point::ORIGIN));
        if !is_close_enough(place) {
            place = components(centre.place::<Double>(network, Point::ORIGIN)).map(Double::approx);
        }
        if !is_close_enough(place) {
            place =
                components(centre.place::<Constructible>(network, Point::ORIGIN)).map(|exact| {
                    // A place beyond the range of `f64` is brought within it. Its square is then infinitely large.
                    let rounded = exact.to_f64().clamp(f64::MIN / 4.0, f64::MAX / 4.0);
                    // No test needs this margin: it is the one step by which `to_f64` can be off, which the next covers
                    // too.
                    Approx::new(rounded, rounded.abs() * f64::EPSILON + f64::MIN_POSITIVE)
                });
        }
        // Each coordinate is within its error of the middle. The second term is for the rounding of the square's sides,
        // and doubling outweighs the rounding of this sum. The step up outweighs the cast, even if that underflows.
        let reach =
            |coordinate: &Approx| coordinate.error() + coordinate.value().abs() * f64::EPSILON;
        let half_side = ((2.0 * place.iter().map(reach).fold(0.0, f64::max)) as f32).next_up();
        Self {
            middle: place.map(Approx::value),
            half_side: error_bound!("square around a vertex", half_side),
            vertex,
        }
    }

    fn range(&self, axis: usize) -> [f64; 2] {
        [-self.half_side, self.half_side].map(|step| self.middle[axis] + f64::from(step))
    }
}

/// A vertex, and an interval that holds its x, in 14 bytes. All the vertices have such an interval at once.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct XInterval {
    x: f64,
    vertex: u32,
    /// The upper 16 bits of an `f32`.
    half_width: u16,
}

impl From<Square> for XInterval {
    fn from(Square { middle: [x, _], half_side, vertex }: Square) -> Self {
        // The bits of a positive `f32` grow with its value, so this rounds up, and the interval holds the square's
        // range.
        Self { x, vertex, half_width: half_side.to_bits().div_ceil(1 << 16) as u16 }
    }
}

impl XInterval {
    fn range(&self) -> [f64; 2] {
        let half_width = f64::from(f32::from_bits(u32::from(self.half_width) << 16));
        [self.x - half_width, self.x + half_width]
    }
}

/// Merges equal vertices, and drops the arcs of no length and the vertices of no arc.
pub(super) fn weld(network: &Network, found: &mut Arcs) {
    let first_equal = representatives(found.vertices.len(), equal_pairs(network, &found.vertices));

    let labels_per_arc = found.labels.len() / found.arcs.len().max(1);
    let mut kept = 0;
    for index in 0..found.arcs.len() {
        let mut arc = found.arcs[index];
        arc.ends = arc.ends.map(|end| first_equal.get(end as usize).copied().unwrap_or(NO_VERTEX));
        let is_whole_line = arc.ends == [NO_VERTEX; 2];
        if arc.ends[0] != arc.ends[1] || is_whole_line {
            found.labels.copy_within(
                index * labels_per_arc..(index + 1) * labels_per_arc,
                kept * labels_per_arc,
            );
            found.arcs[kept] = arc;
            kept += 1;
        }
    }
    found.arcs.truncate(kept);
    found.labels.truncate(kept * labels_per_arc);

    let mut new_numbers = found.renumber(first_equal.len()).into_iter();
    found.vertices.retain(|_| new_numbers.next() != Some(NO_VERTEX));
    found.vertices.shrink_to_fit();
}

/// Steps 1 to 3: enough pairs of equal vertices to connect all the vertices that are equal.
fn equal_pairs(network: &Network, vertices: &[Centre]) -> Vec<[u32; 2]> {
    let square = |vertex: u32| Square::around(network, vertex, &vertices[vertex as usize]);
    // To save memory, the first cut keeps only x. Few vertices are left whose squares must be computed again.
    let mut intervals: Vec<XInterval> =
        (0..vertices.len() as u32).into_par_iter().map(|vertex| square(vertex).into()).collect();
    let columns = Vec::from_iter(
        cut_at_gaps(&mut intervals, XInterval::range).filter(|column| column.len() > 1),
    );
    parallel::flat_map(columns.len(), |column| {
        let mut squares: Vec<Square> =
            columns[column].iter().map(|interval| square(interval.vertex)).collect();
        let mut pairs = Vec::new();
        for_each_cluster(&mut squares, 1, &mut |cluster| {
            add_equal_pairs(network, vertices, cluster, &mut pairs)
        });
        pairs
    })
}

/// Sorts some shapes by their ranges, and cuts the list wherever those ranges leave a gap.
fn cut_at_gaps<T: Send>(
    mut shapes: &mut [T],
    range: impl Fn(&T) -> [f64; 2] + Sync,
) -> impl Iterator<Item = &mut [T]> {
    shapes.par_sort_unstable_by(|a, b| range(a)[0].total_cmp(&range(b)[0]));
    std::iter::from_fn(move || {
        let [_, mut reached] = range(shapes.first()?);
        let mut count = 1;
        while let Some([low, high]) = shapes.get(count).map(&range)
            && low <= reached
        {
            reached = reached.max(high);
            count += 1;
        }
        shapes.split_off_mut(..count)
    })
}

/// Step 2: visits each cluster of at least two among some squares, which have no gap along the other axis than `axis`.
fn for_each_cluster(squares: &mut [Square], axis: usize, visit: &mut impl FnMut(&[Square])) {
    let total = squares.len();
    for part in cut_at_gaps(squares, |square| square.range(axis)).filter(|part| part.len() > 1) {
        if part.len() == total { visit(part) } else { for_each_cluster(part, 1 - axis, visit) }
    }
}

/// Step 3: adds pairs that connect all the equal vertices of a cluster.
fn add_equal_pairs(
    network: &Network,
    vertices: &[Centre],
    cluster: &[Square],
    pairs: &mut Vec<[u32; 2]>,
) {
    let name_of = |vertex: u32| vertices[vertex as usize].name(network);
    let mut named =
        Vec::from_iter(cluster.iter().map(|square| (name_of(square.vertex), square.vertex)));
    named.sort_unstable();
    let mut differently_named = Vec::new();
    for namesakes in named.chunk_by(|(a, _), (b, _)| a.is_some() && a == b) {
        let (_, first) = namesakes[0];
        pairs.extend(namesakes[1..].iter().map(|&(_, other)| [first, other]));
        differently_named.push(first);
    }
    if differently_named.len() < 2 {
        return;
    }

    let origin = vertices[differently_named[0] as usize].anchor(network);
    let places = differently_named
        .into_iter()
        .map(|vertex| Place::new(network, vertex, &vertices[vertex as usize], origin));
    let places = Vec::from_iter(places);
    let mut distinct: Vec<&Place<'_>> = Vec::new();
    for place in &places {
        match distinct
            .binary_search_by(|other| other.compare(place, 0).then_with(|| other.compare(place, 1)))
        {
            Ok(index) => pairs.push([distinct[index].vertex, place.vertex]),
            Err(index) => distinct.insert(index, place),
        }
    }
}

/// The place of a vertex from an origin nearby, which is computed at most once in each kind of number.
struct Place<'a> {
    network: &'a Network,
    vertex: u32,
    centre: &'a Centre,
    origin: Point,
    close: [Double; 2],
    exact: OnceCell<[Constructible; 2]>,
}

impl<'a> Place<'a> {
    fn new(network: &'a Network, vertex: u32, centre: &'a Centre, origin: Point) -> Self {
        Self {
            network,
            vertex,
            centre,
            origin,
            close: components(centre.place(network, origin)),
            exact: OnceCell::new(),
        }
    }

    fn exact(&self, axis: usize) -> Constructible {
        self.exact.get_or_init(|| components(self.centre.place(self.network, self.origin)))[axis]
            .clone()
    }

    /// The exact order of one coordinate of two places that have the same origin.
    fn compare(&self, other: &Self, axis: usize) -> Ordering {
        let filtered = (self.close[axis] - other.close[axis]).approx().sign();
        filtered.unwrap_or_else(|| (self.exact(axis) - other.exact(axis)).sign()).into()
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::{Sign, Site, orientation};

    use super::*;
    use crate::frame::{Cut, Frame};
    use crate::near_ties::{Sampler, network_of};
    use crate::network::{Feature, Node};

    /// The centre of the circle through three points has three recipes, which round differently.
    #[test]
    fn equal_vertices_need_their_squares_to_be_found() {
        assert_needed("square around a vertex", 100, |seed| {
            let mut sampler = Sampler::new(seed);
            let network =
                network_of(&[(); 3].map(|()| Site::from(sampler.point_near([0.0, 0.0], 1.0))));
            let mut nodes = [0, 1, 2].map(Node::at);
            let [a, b, c] = nodes.map(|node| network.anchor(node));
            if orientation(a, b, c) == Sign::Negative {
                nodes.reverse();
            }
            let [a, b, c] = nodes.map(Feature::from);
            let recipes = [[a, b, c], [b, c, a], [c, a, b]].map(|[base, right, left]| Centre {
                frame: Frame::new(base, 0),
                cut: Cut::Meet(left, right),
                level: right,
            });
            representatives(3, equal_pairs(&network, &recipes)) == [0; 3]
        });
    }
}
