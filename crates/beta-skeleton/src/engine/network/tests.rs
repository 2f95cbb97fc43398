//! Packets against walks, and each error bound against double precision, whose own errors are far smaller.

use fastrand::Rng;
use fearless_simd::Level;
use fearless_simd::prelude::*;
use seg_index::chains::{Branch, ChainIndex};
use seg_predicates::error_bound::assert_needed;
use seg_predicates::{Point, Rule, Segment, SegmentPoint, Shape, Site};

use super::Network;
use super::frames::{Block, Frames, Singles};
use super::junctions::{Junctions, Neighbour};
use super::region::{NUMBER_BITS, Regions};
use super::views::Shadows;
use crate::engine::tests::common::rule;
use crate::engine::tests::near_ties::{between, last_and_next};
use crate::engine::tests::scenes;
use crate::kernel::{Vec2, dispatch, local};
use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Edge, IndexedSites};

/// The part of a scene's chains that get views.
fn share_with_views(sites: &[Site]) -> f64 {
    let (scene, monitor) = (IndexedSites::new(sites).unwrap(), Monitor::new(None, usize::MAX));
    let task = Task::new(&scene, Rule::gabriel(), Selection::new(&scene, f64::INFINITY), &monitor);
    let Some(network) = Network::new(&task) else { return 0.0 };
    let views = network.views(&crate::engine::shares(&task));
    let count = scene.index.chains().len() as u32;
    (0..count).filter(|&chain| views.of(chain).is_some()).count() as f64 / f64::from(count)
}

/// Scaling by a power of two changes no edge, and a scene that large has only walks.
#[test]
fn packets_give_the_edges_that_walks_give() {
    const SCALE: f64 = (1u64 << 50) as f64;
    const SEEDS: u32 = 60;
    let mut share = 0.0;
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed.into());
        let sites = scenes::roads(&mut rng, if seed % 10 == 0 { 1500 } else { 150 });
        let scaled = |site: &Site| {
            site.try_map(|point| Point::new(point.x() * SCALE, point.y() * SCALE)).unwrap()
        };
        let large = Vec::from_iter(sites.iter().map(scaled));
        assert_eq!(share_with_views(&large), 0.0);
        share += share_with_views(&sites) / f64::from(SEEDS);

        let rules = [
            Rule::gabriel(),
            Rule::gabriel().open(),
            Rule::relative_neighbourhood(),
            rule(1.2, Shape::Circle),
        ];
        let rule = rules[seed as usize % rules.len()];
        let edges = |sites: &[Site], scale: f64| {
            let row = |edge: &Edge| (edge.sites, edge.distance() / scale, edge.is_contact());
            Vec::from_iter(crate::graph(sites, rule).unwrap().edges().iter().map(row))
        };
        assert_eq!(edges(&sites, 1.0), edges(&large, SCALE), "seed {seed}");
    }
    assert!(share > 0.4, "only {share} of the chains have views");
}

/// A seeded source, and seeded points, at places of up to about `size`.
struct Trial {
    rng: Rng,
    size: f64,
    source: Segment,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let size = rng.choice([1e-5, 1.0, 300.0, 1e11]).unwrap();
        let mut trial = Self { rng, size, source: Point::ORIGIN.into() };
        let (start, length) = (trial.point(), trial.rng.choice([0.01, 0.3]).unwrap());
        trial.source = Segment::new(start, between(start, trial.point(), length));
        trial
    }

    fn point(&mut self) -> Point {
        (Vec2::new(self.rng.f64() - 0.5, self.rng.f64() - 0.5) * self.size).place(Point::ORIGIN)
    }

    /// The point with some coordinates along the source and across it, from one of its ends.
    fn beside_end(&self, end: usize, along: f64, across: f64) -> Point {
        let way = local(self.source.end(), self.source.start());
        let axis = way * (1.0 / way.length());
        (axis * along + axis.left() * across).place(self.source.ends()[end])
    }

    /// The largest coordinate of the source and of some points.
    fn size_with(&self, points: &[Point]) -> f32 {
        let all = points.iter().copied().chain(self.source.ends());
        all.map(|point| Vec2::from(point).size()).fold(0.0, f64::max) as f32
    }

    /// A leaf whose first two children are the source and another segment.
    fn leaf(&self, other: Segment) -> Branch {
        // The third site keeps the index from scaling small coordinates up.
        let sites = [self.source, other, Point::clamped(2.0, 2.0).into()].map(Site::from);
        ChainIndex::new(&sites).unwrap().branch(0).clone()
    }

    #[inline(always)]
    fn frame<S: Simd>(&self, simd: S) -> Frames<S> {
        let leaf = self.leaf(self.source);
        Frames::new(simd, &leaf, &Block::of_children(simd, &leaf, Point::ORIGIN)).0
    }

    /// The region of a source whose four wedges have one slope.
    #[inline(always)]
    fn region<S: Simd>(&self, simd: S, slope: f32) -> Regions<S> {
        Regions::new(self.frame(simd), [[Singles::splat(simd, slope); 2]; 2])
    }

    /// Whether a segment blocks a point from both ends of the source, exactly.
    fn hides(&self, blocker: Segment, point: Point) -> bool {
        let blocks = |end: Point| {
            Rule::gabriel().open().blocks([end, point].map(SegmentPoint::from), blocker)
        };
        self.source.ends().into_iter().all(blocks)
    }
}

fn places(segment: Segment) -> [[f32; 2]; 2] {
    segment.ends().map(|end| [end.x() as f32, end.y() as f32])
}

fn block(segment: Segment) -> Block {
    let mut block = Block::default();
    block.set(0, places(segment));
    block
}

#[test]
fn a_wedge_holds_all_that_a_neighbour_leaves_open() {
    assert_needed("network: slope of a wedge", 300, |seed| {
        let mut trial = Trial::new(seed);
        let slope = 0.9 * trial.rng.f64();
        let neighbour =
            Segment::new(trial.source.end(), trial.beside_end(1, trial.size, -slope * trial.size));
        let leaf = trial.leaf(neighbour);
        let [above, below] = dispatch!(Level::new(), simd => {
            let (places, mut junctions) = (Block::of_children(simd, &leaf, Point::ORIGIN), Junctions::new());
            junctions.add(&Frames::new(simd, &leaf, &places).0, (&leaf, &places), (&leaf, &places), 0);
            let [above, below] = junctions.slopes(simd, 1);
            [above[0], below[0]]
        });
        assert!(below == 0.0 && f64::from(above) < slope + 1e-5);
        f64::from(above) >= slope - 1e-12
    });
}

/// Whether the top of a region is hidden beyond its depth. The blocker is at this height above the source's start.
fn top_is_hidden(mut trial: Trial, height: f64, number: usize) -> bool {
    let along = (trial.rng.f64() - 0.5) * trial.size;
    let blocker = trial.beside_end(0, along, height * trial.size);
    let size = trial.size_with(&[blocker]);
    let depth = dispatch!(Level::new(), simd => {
        let mut region = trial.region(simd, 0.0);
        region.narrow(&block(blocker.into()), number..number + 1, size);
        region.blocker(0, 0).map(|_| f64::from(region.depth(0, 0)))
    });
    depth.is_none_or(|depth| {
        (0..2).all(|end| trial.hides(blocker.into(), trial.beside_end(end, 0.0, depth)))
    })
}

#[test]
fn a_sector_is_hidden_beyond_its_depth() {
    assert_needed("network: ways to a blocker", 300, |seed| {
        top_is_hidden(Trial::new(seed), 1e-5, 0)
    });
    assert_needed("network: depth of a sector", 300, |seed| {
        top_is_hidden(Trial::new(seed), 0.5, NUMBER_BITS as usize)
    });
}

#[test]
fn a_region_meets_the_points_of_its_border() {
    assert_needed("network: a box and a region", 300, |seed| {
        let mut trial = Trial::new(seed);
        let height = trial.rng.f64() * trial.size;
        let point = trial.beside_end(1, 0.5 * height * (1.0 - 1e-12), height);
        let size = trial.size_with(&[point]);
        dispatch!(Level::new(), simd => {
            let region = trial.region(simd, 0.5);
            region.meeting_box(places(point.into()), size) & region.meeting_segments(&block(point.into()), size) & 1 == 1
        })
    });
}

#[test]
fn a_shadow_holds_only_what_is_blocked() {
    assert_needed("network: sides of a shadow", 1500, |seed| {
        let mut trial = Trial::new(seed);
        let mut shadows = Shadows::default();
        let start = if seed % 3 == 0 { trial.source.start() } else { trial.point() };
        let blocker = Segment::new(start, trial.point());
        if seed % 3 == 0 {
            shadows.add_neighbour(&Neighbour::default(), places(blocker));
        } else {
            shadows.add_blocker(0, places(blocker));
        }
        let is_hidden = |point: Point| {
            let size = trial.size as f32;
            dispatch!(Level::new(), simd => {
                let frame = trial.frame(simd);
                shadows.cast(&frame, size).clip(&frame, &block(point.into()), &[1]).lanes == 0
            })
        };
        let mut ends = Trial { size: trial.size, ..Trial::new(!seed) };
        let [from, to] = [ends.point(), ends.point()];
        last_and_next(|t| is_hidden(between(from, to, t)))
            .is_none_or(|[last, _]| trial.hides(blocker, between(from, to, last)))
    });
}
