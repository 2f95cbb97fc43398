//! Making one vertex of those that are at one place.

use std::cell::OnceCell;
use std::cmp::Ordering;

use rayon::prelude::*;
use seg_predicates::Point;
use seg_predicates::number::{Approx, Constructible, Double};

use crate::arc::{Arcs, Centre, NO_VERTEX};
use crate::lists::representatives;
use crate::network::Network;
use crate::number::components;
use crate::parallel;

/// A vertex, and a square that holds it.
#[derive(Clone, Copy)]
struct Spot {
    middle: [f64; 2],
    radius: f32,
    vertex: u32,
}

impl Spot {
    fn new(network: &Network, vertex: u32, centre: &Centre) -> Self {
        let mut place = components(centre.place::<Approx>(network, Point::ORIGIN));
        // A loose square would join everything near it into one cluster.
        let is_tight = |place: [Approx; 2]| {
            let size = place[0].value().abs() + place[1].value().abs();
            size.is_finite() && place.iter().all(|own| own.error() <= size / (1u64 << 40) as f64)
        };
        if !is_tight(place) {
            place = components(centre.place::<Double>(network, Point::ORIGIN)).map(Double::approx);
        }
        if !is_tight(place) {
            let exact = components(centre.place::<Constructible>(network, Point::ORIGIN));
            let step = |value: f64| {
                Approx::new(value, value * f64::EPSILON + f64::MIN_POSITIVE.copysign(value))
            };
            place = exact.map(|own| step(own.to_f64().clamp(f64::MIN / 4.0, f64::MAX / 4.0)));
        }
        // Doubling leaves room for the rounding of the square's sides.
        let radius = 2.0
            * place
                .iter()
                .map(|own| own.error() + own.value().abs() * f64::EPSILON)
                .fold(0.0, f64::max);
        Self { middle: place.map(Approx::value), radius: (radius as f32).next_up(), vertex }
    }

    fn range(&self, axis: usize) -> [f64; 2] {
        [-self.radius, self.radius].map(|step| self.middle[axis] + f64::from(step))
    }
}

/// A vertex, and an interval that holds its x.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Span {
    x: f64,
    vertex: u32,
    /// The upper half of an `f32`.
    radius: u16,
}

impl From<Spot> for Span {
    fn from(Spot { middle: [x, _], radius, vertex }: Spot) -> Self {
        Self { x, vertex, radius: radius.to_bits().div_ceil(1 << 16) as u16 }
    }
}

impl Span {
    fn range(&self) -> [f64; 2] {
        let radius = f64::from(f32::from_bits(u32::from(self.radius) << 16));
        [self.x - radius, self.x + radius]
    }
}

/// Merges equal vertices, and drops the arcs of no length and the vertices of no arc.
pub(super) fn weld(network: &Network, found: &mut Arcs) {
    let vertices = &found.vertices;
    let spot = |vertex: u32| Spot::new(network, vertex, &vertices[vertex as usize]);
    // To save memory, the first cut sees only x. Few vertices are left for the rest to look at again.
    let mut spans: Vec<Span> =
        (0..vertices.len() as u32).into_par_iter().map(|vertex| spot(vertex).into()).collect();
    let columns = Vec::from_iter(runs(&mut spans, Span::range).filter(|run| run.len() > 1));
    let pairs = parallel::flat_map(columns.len(), |column| {
        let mut spots: Vec<Spot> = columns[column].iter().map(|span| spot(span.vertex)).collect();
        let mut pairs = Vec::new();
        split(&mut spots, 1, &mut |cluster| pairs.extend(equal_pairs(network, vertices, cluster)));
        pairs
    });
    drop(columns);
    drop(spans);

    let first = representatives(vertices.len(), pairs);
    let length = found.labels.len() / found.arcs.len().max(1);
    let mut kept = 0;
    for index in 0..found.arcs.len() {
        let mut arc = found.arcs[index];
        arc.ends = arc.ends.map(|end| first.get(end as usize).copied().unwrap_or(NO_VERTEX));
        if arc.ends[0] != arc.ends[1] || arc.ends[0] == NO_VERTEX {
            found.labels.copy_within(index * length..(index + 1) * length, kept * length);
            (found.arcs[kept], kept) = (arc, kept + 1);
        }
    }
    found.arcs.truncate(kept);
    found.labels.truncate(kept * length);
    let mut names = found.renumber(first.len()).into_iter();
    found.vertices.retain(|_| names.next() != Some(NO_VERTEX));
    found.vertices.shrink_to_fit();
}

/// Sorts the items, and cuts them apart wherever their ranges leave a gap.
fn runs<T: Send>(
    mut items: &mut [T],
    range: impl Fn(&T) -> [f64; 2] + Sync,
) -> impl Iterator<Item = &mut [T]> {
    items.par_sort_unstable_by(|a, b| range(a)[0].total_cmp(&range(b)[0]));
    std::iter::from_fn(move || {
        let mut end = range(items.first()?)[1];
        let overlaps = |item: &&T| {
            let [low, high] = range(item);
            low <= end && {
                end = end.max(high);
                true
            }
        };
        let count = items.iter().take_while(overlaps).count().max(1);
        items.split_off_mut(..count)
    })
}

/// Cuts spots that have no gap along the other axis along this one, and so on in turn. Visits each
/// cluster that is left.
fn split(spots: &mut [Spot], axis: usize, visit: &mut impl FnMut(&[Spot])) {
    let total = spots.len();
    for run in runs(spots, |spot| spot.range(axis)).filter(|run| run.len() > 1) {
        if run.len() == total { visit(run) } else { split(run, 1 - axis, visit) }
    }
}

/// Pairs that join all the equal vertices of a cluster.
fn equal_pairs(network: &Network, vertices: &[Centre], cluster: &[Spot]) -> Vec<[u32; 2]> {
    let centre = |vertex: u32| &vertices[vertex as usize];
    let mut named: Vec<_> =
        cluster.iter().map(|spot| (centre(spot.vertex).name(network), spot.vertex)).collect();
    named.sort_unstable();
    let (mut pairs, mut distinct) = (Vec::new(), Vec::new());
    for namesakes in named.chunk_by(|a, b| a.0.is_some() && a.0 == b.0) {
        pairs.extend(namesakes.windows(2).map(|pair| [pair[0].1, pair[1].1]));
        distinct.push(namesakes[0].1);
    }
    if distinct.len() > 1 {
        // Each place is computed once in each kind of number that it needs.
        let origin = centre(distinct[0]).anchor(network);
        let close = |vertex: u32| components(centre(vertex).place::<Double>(network, origin));
        let places: Vec<_> =
            distinct.into_iter().map(|own| (close(own), OnceCell::new(), own)).collect();
        let exact = |own: usize, axis: usize| -> Constructible {
            let (_, exact, vertex) = &places[own];
            exact
                .get_or_init(|| components(centre(*vertex).place::<Constructible>(network, origin)))
                [axis]
                .clone()
        };
        let along = |a: usize, b: usize, axis: usize| -> Ordering {
            let filtered = (places[a].0[axis] - places[b].0[axis]).approx().sign();
            filtered.unwrap_or_else(|| (exact(a, axis) - exact(b, axis)).sign()).into()
        };
        let mut seen: Vec<usize> = Vec::new();
        for own in 0..places.len() {
            match seen
                .binary_search_by(|&other| along(other, own, 0).then_with(|| along(other, own, 1)))
            {
                Ok(index) => pairs.push([places[seen[index]].2, places[own].2]),
                Err(index) => seen.insert(index, own),
            }
        }
    }
    pairs
}
