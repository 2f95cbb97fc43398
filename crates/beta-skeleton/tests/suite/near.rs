//! The k nearest, distance bands and bridges, against every pair's exact distance.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beta_skeleton::{
    Bridges, Components, Contiguity, Error, Nearest, NearestTies, Point, Rect, Segment, Site,
    Within,
};
use fastrand::Rng;
use seg_predicates::{Distance, closest_points};

fn point(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
}

fn nearest(count: usize) -> Nearest<'static> {
    Nearest::new(NonZeroUsize::new(count).unwrap())
}

/// Points, lines, boxes and boxes with a hole on a small grid, with empty and repeated sites. Some scenes are in tenths,
/// where ties are missed by rounding, and some are tiny.
fn scene(seed: u64) -> (Vec<Site>, f64) {
    let mut rng = Rng::with_seed(seed);
    let (side, step) = (rng.i32(3..60), [1.0, 0.1, 1e-200][seed as usize % 3]);
    let at = |x: i32, y: i32| point(f64::from(x) * step, f64::from(y) * step);
    let ring = |x, y, size| [at(x, y), at(x + size, y), at(x + size, y + size), at(x, y + size)];
    let mut sites: Vec<Site> = Vec::new();
    for _ in 0..rng.usize(1..if seed % 3 == 2 { 15 } else { 90 }) {
        let (x, y) = (rng.i32(0..side), rng.i32(0..side));
        sites.push(match rng.u8(0..12) {
            0 => Site::default(),
            1 if !sites.is_empty() => sites[rng.usize(..sites.len())].clone(),
            2 => Site::polygon([ring(x, y, rng.i32(1..9))]),
            3 => Site::polygon([ring(x, y, 9), ring(x + 2, y + 2, 5)]),
            4 => Site::polyline([at(x, y), at(rng.i32(0..side), rng.i32(0..side))]),
            5 => Site::polyline((0..rng.i32(2..20)).map(|along| at(x + along, y + rng.i32(0..2)))),
            _ => at(x, y).into(),
        });
    }
    if seed % 30 == 1 {
        // Enough polygons around one place for the search to try the sites by position too.
        sites.extend((0..100).map(|size| Site::polygon([ring(-size, -size, 2 * size + 2)])));
        rng.shuffle(&mut sites);
    }
    (sites, step)
}

fn distance(a: &Site, b: &Site) -> Option<Distance> {
    let holds = |outer: &Site, inner: &Site| {
        inner.segments().iter().any(|segment| outer.contains(segment.start()))
    };
    if holds(a, b) || holds(b, a) {
        return Some(Distance::zero());
    }
    let to_b =
        |&first: &Segment| b.segments().iter().map(move |&second| closest_points(first, second).0);
    a.segments().iter().flat_map(to_b).min()
}

/// Every pair that has a distance, by that and then by position.
fn all_pairs(sites: &[Site]) -> Vec<(Distance, [usize; 2])> {
    let mut pairs = Vec::new();
    for a in 0..sites.len() {
        for b in a + 1..sites.len() {
            pairs.extend(distance(&sites[a], &sites[b]).map(|distance| (distance, [a, b])));
        }
    }
    pairs.sort();
    pairs
}

#[test]
fn the_nearest_are_those_of_brute_force() {
    for seed in 0..150 {
        let ((sites, step), mut rng) = (scene(seed), Rng::with_seed(seed));
        let pairs = all_pairs(&sites);
        for ties in [NearestTies::Earlier, NearestTies::All, NearestTies::Earlier] {
            let count = [1, 2, 3, 8, 1000][rng.usize(..5)];
            let most = if rng.bool() { f64::INFINITY } else { f64::from(rng.u8(..6)) * step };
            let first_target = rng.bool().then(|| rng.usize(..=sites.len()));
            let mut job = nearest(count).ties(ties).max_distance(most);
            if let Some(position) = first_target {
                job = job.targets_from(position);
            }
            let found = job.compute(&sites).unwrap();

            let mut cut_ties = Vec::new();
            for source in 0..sites.len() {
                let mut ranked = Vec::new();
                for &(distance, [a, b]) in pairs.iter().filter(|(_, pair)| pair.contains(&source)) {
                    let target = a + b - source;
                    let is_wanted =
                        first_target.is_none_or(|first| source < first && first <= target);
                    if is_wanted && distance.is_at_most(most) {
                        ranked.push((distance, target));
                    }
                }
                if let Some(&(last, _)) = ranked.get(count - 1) {
                    ranked.retain(|&(distance, _)| distance <= last);
                }
                if ties == NearestTies::Earlier && ranked.len() > count {
                    ranked.truncate(count);
                    cut_ties.push(source);
                }
                let rows = found.of(source);
                let expected =
                    ranked.iter().zip(1..).map(|(&(gap, site), rank)| (rank, site, gap.to_f64()));
                assert_eq!(
                    Vec::from_iter(rows.iter().map(|row| (
                        row.rank(),
                        row.target(),
                        row.distance()
                    ))),
                    Vec::from_iter(expected),
                    "seed {seed}, source {source}"
                );
                for row in rows {
                    for (site, end) in [source, row.target()].into_iter().zip(row.line()) {
                        assert!(
                            distance(&sites[site], &end.into()).unwrap().is_at_most(1e-12 * step)
                        );
                    }
                }
            }
            assert_eq!(found.cut_ties(), cut_ties, "seed {seed}");
        }
    }
}

#[test]
fn bands_and_their_bridges_are_those_of_brute_force() {
    for seed in 0..90 {
        let (sites, step) = scene(seed);
        let (pairs, most) = (all_pairs(&sites), (seed % 7) as f64 * step);
        let near = pairs.iter().filter(|(distance, _)| distance.is_at_most(most));
        let mut joined = Vec::from_iter(near.map(|&(_, pair)| pair));
        joined.sort_unstable();
        let pairs_of = |edges: &[beta_skeleton::Edge]| {
            Vec::from_iter(edges.iter().map(|edge| [edge.source(), edge.target()]))
        };
        assert_eq!(pairs_of(&Within::new(most).compute(&sites).unwrap()), joined, "seed {seed}");

        let first = sites.len() / 2;
        let across =
            Vec::from_iter(joined.iter().copied().filter(|&[a, b]| a < first && first <= b));
        assert_eq!(
            pairs_of(&Within::new(most).targets_from(first).compute(&sites).unwrap()),
            across
        );
        let contiguity = Contiguity::queen().tolerance(most).targets_from(first);
        assert_eq!(pairs_of(contiguity.compute(&sites).unwrap().edges()), across);

        // Kruskal's algorithm on all the pairs.
        let found = Bridges::new().compute(&sites, joined.iter().copied()).unwrap();
        let mut labels = Components::of_pairs(sites.len(), joined).labels().to_vec();
        let mut bridges = Vec::new();
        for &(_, [a, b]) in &pairs {
            let (old, new) = (labels[a], labels[b]);
            if old != new {
                bridges.push([a, b]);
                labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
            }
        }
        bridges.sort_unstable();
        assert_eq!(pairs_of(&found), bridges, "seed {seed}");
    }
}

/// The hook is called about once in a thousand steps of the search, and once for a share of the sources.
#[test]
fn steps_grow_more_slowly_than_the_pairs_among_ties_and_long_sites() {
    let line = |from, to| Site::from(Segment::new(from, to));
    let heap = |_: f64| Site::from(point(1.0, 1.0));
    let star = |turn: f64| line(Point::ORIGIN, point(turn.cos(), turn.sin()));
    let hatching = |x: f64| line(point(x, 0.0), point(x + 1e5, 1e5));
    let nest = |size: f64| Site::polygon([Rect::from(Point::ORIGIN).grown(size + 1.0).corners()]);
    let families: [(&str, &dyn Fn(f64) -> Site); 4] =
        [("heap", &heap), ("star", &star), ("hatching", &hatching), ("nest", &nest)];
    for (name, site) in families {
        let [few, many] = [2000, 8000].map(|count: u32| {
            let sites = Vec::from_iter((0..count).map(|number| site(number.into())));
            let calls = AtomicUsize::new(0);
            let job = Nearest::new(NonZeroUsize::new(3).unwrap()).progress(|_| {
                calls.fetch_add(1, Relaxed);
                ControlFlow::Continue(())
            });
            assert_eq!(job.compute(&sites).unwrap().all().len(), 3 * sites.len());
            calls.load(Relaxed)
        });
        // There are 16 times as many pairs.
        assert!(many < 8 * few, "{name}: {few}, and then {many}");
    }
}

#[test]
fn bad_choices_and_large_results_are_refused() {
    let heap = vec![Site::from(point(1.0, 1.0)); 50_000];
    for job in [nearest(usize::MAX), nearest(1).ties(NearestTies::All)] {
        assert!(matches!(job.max_edges(100_000).compute(&heap), Err(Error::TooManyEdges { .. })));
    }
    for distance in [-1.0, f64::NAN] {
        assert_eq!(nearest(1).max_distance(distance).compute(&heap[..2]), Err(Error::MaxDistance));
        assert_eq!(Within::new(distance).compute(&heap[..2]), Err(Error::MaxDistance));
    }
    assert_eq!(nearest(1).targets_from(3).compute(&heap[..2]), Err(Error::NoSuchSite(3)));
    assert_eq!(Bridges::new().compute(&heap[..2], [[0, 2]]), Err(Error::NoSuchSite(2)));
    let cancelled = nearest(1).progress(|_| ControlFlow::Break(())).compute(&heap);
    assert_eq!(cancelled, Err(Error::Cancelled));
}
