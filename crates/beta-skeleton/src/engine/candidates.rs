//! The pairs of sites that may be joined.
//!
//! From each piece of a site, walk the index nearest first. A segment that is reached makes its site
//! a candidate, and casts shadows; a node in a shadow is skipped. A site that never becomes a
//! candidate is thus wholly in the shadows of other sites, as seen from every piece, and is no
//! neighbour. How the site is cut into pieces affects only how many candidates there are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use rustc_hash::FxHashSet;
use seg_index::{Node, Part, Scene};
use seg_predicates::{Form, Point, Rect, Segment, segments_meet};
use smallvec::SmallVec;

use super::depth::Powers;
use super::plane::along;
use super::shade::Shade;
use super::shadow::Source;
use crate::decide::Task;
use crate::watch::Watch;

/// A large piece has thin shadows. It is halved when this many segments within its own size of it
/// are in no shadow.
const CROWD: usize = 24;

/// A segment is not cut finer than this part of its length.
const SHORTEST: f64 = 1.0 / (1u32 << 24) as f64;

/// More shadows than this cost more to try than they save.
const MOST_SHADOWS: usize = 4096;

/// How many nodes are worth listing by distance alone, if shadows are one radian wide.
const STEPS_IN_REACH: f64 = 32.0;

#[derive(Clone, Copy)]
enum Piece {
    Node(Node),
    Range(Segment, [f64; 2]),
}

pub(super) struct Walker<'a> {
    scene: &'a Scene<'a>,
    watch: &'a Watch<'a>,
    turns: u32,
    /// The distance beyond which nothing is wanted.
    reach: f64,
    /// How many candidates are too many.
    limit: usize,
    powers: Powers,
    /// A small part of a point's shadow, in radians.
    small_angle: f64,
    /// The site itself, and its candidates so far.
    met: FxHashSet<u32>,
    /// Those that the present walk added.
    fresh: Vec<u32>,
    shade: Shade,
    /// Nodes by their distance, each with whether it may hold a site not yet met.
    waiting: BinaryHeap<Reverse<(OrderedFloat<f64>, Node, bool)>>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(task @ &Task { scene, rule, watch, .. }: &'a Task<'a>) -> Self {
        Self {
            reach: task.reach(),
            scene,
            watch,
            turns: 0,
            limit: usize::MAX,
            powers: Powers::new(rule),
            small_angle: rule.beta().min(0.5),
            met: FxHashSet::default(),
            fresh: Vec::new(),
            shade: Shade::default(),
            waiting: BinaryHeap::new(),
        }
    }

    /// A site's candidates, in order.
    pub(super) fn candidates(&mut self, site: u32) -> Vec<u32> {
        self.few_candidates(site, usize::MAX).unwrap_or_default()
    }

    /// The same, if there are fewer than `limit`.
    pub(super) fn few_candidates(&mut self, site: u32, limit: usize) -> Option<Vec<u32>> {
        self.limit = limit;
        self.met.insert(site);
        let root = self.scene.root(site).filter(|&root| !self.meet_all_in_reach(site, root));
        let mut pieces: SmallVec<[Piece; 8]> = root.map(Piece::Node).into_iter().collect();
        while let Some(piece) =
            pieces.pop().filter(|_| self.met.len() < self.scene.site_count() && self.may_go_on())
        {
            let halves = self.halves(piece);
            self.fresh.clear();
            if !self.walk(site, piece, halves.is_some()) {
                self.fresh.iter().for_each(|other| _ = self.met.remove(other));
                pieces.extend(halves.into_iter().flatten());
            }
        }
        let mut list: Vec<u32> = self.met.drain().filter(|&other| other != site).collect();
        self.met.shrink_to(256);
        list.sort_unstable();
        (list.len() < limit).then_some(list)
    }

    /// Meets every site that may be within reach, if those are few, and otherwise none.
    ///
    /// Reach cannot cut a walk short: two near sites may see each other only from pieces that are far apart.
    fn meet_all_in_reach(&mut self, site: u32, root: Node) -> bool {
        let (tree, bounds) = (self.scene.all(), self.scene.by_site().bounds(root));
        let mut steps = if self.reach.is_finite() {
            (STEPS_IN_REACH / self.small_angle.powi(2)) as usize
        } else {
            0
        };
        let mut waiting: SmallVec<[Node; 34]> = tree.root().into_iter().collect();
        while let Some(node) = waiting.pop() {
            if steps == 0 || !self.may_go_on() {
                self.met.retain(|&other| other == site);
                return false;
            }
            steps -= 1;
            if !bounds.is_beyond(tree.bounds(node), self.reach.powi(2)) {
                match tree.site(node) {
                    Some(other) => _ = self.met.insert(other),
                    None => waiting.extend(node.children().into_iter().flatten()),
                }
            }
        }
        true
    }

    fn may_go_on(&mut self) -> bool {
        self.met.len() <= self.limit && self.watch.allows(&mut self.turns)
    }

    fn halves(&self, piece: Piece) -> Option<[Piece; 2]> {
        let (segment, [low, high]) = match piece {
            Piece::Node(node) => match node.children() {
                Some(children) => return Some(children.map(Piece::Node)),
                None => (self.scene.by_site().part(node).segment, [0.0, 1.0]),
            },
            Piece::Range(segment, range) => (segment, range),
        };
        let middle = low.midpoint(high);
        let halves = [[low, middle], [middle, high]].map(|range| Piece::Range(segment, range));
        (!segment.is_point() && high - low > SHORTEST).then_some(halves)
    }

    /// Meets every site that is in no shadow, or gives up, if it may, on a piece that is too large.
    fn walk(&mut self, site: u32, piece: Piece, may_give_up: bool) -> bool {
        let (tree, own) = (self.scene.all(), self.scene.by_site());
        let (source, bounds, segment) = match piece {
            Piece::Node(node) => {
                let segment = node.children().is_none().then(|| own.part(node).segment);
                (Source::node(&self.powers, own, node), own.bounds(node), segment)
            }
            Piece::Range(segment, range) => {
                let ends = segment.ends().map(|end| <[f64; 2]>::from(end).into());
                let [a, b] = range.map(|t| along(ends, t)).map(|end| Point::clamped(end.x, end.y));
                (Source::piece(&self.powers, segment, range), Rect::new(a, b), Some(segment))
            }
        };
        let is_near = |other: Rect| bounds.gap_squared(other) < bounds.size().norm_squared();
        // Cutting a segment helps only against something that ends beside it.
        let crowds = |other: Segment| match segment {
            Some(own) => {
                other.ends().iter().any(|end| is_near((*end).into()) && !own.ends().contains(end))
            }
            None => is_near(other.bounds()),
        };

        // Long oblique segments all have overlapping boxes.
        let gap_to = |node: Node| {
            let gap = bounds.gap_squared(tree.bounds(node));
            let is_beside = gap <= bounds.size().norm_squared() / 65536.0;
            match (tree.bundle(node), node.children()) {
                (Some(bundle), _) if is_beside => {
                    (bundle.distance(bounds.centre().into()) / 4.0).max(0.0).powi(2)
                }
                (_, None) if is_beside => {
                    (source.nearest(tree.part(node).segment) - source.centre()).norm_squared()
                        / 16.0
                }
                _ => gap,
            }
        };

        self.shade.reset(source.centre());
        self.waiting.clear();
        self.waiting.extend(tree.root().map(|root| Reverse((OrderedFloat(0.0), root, true))));
        let (mut unknown, mut crowd) = (1, 0);
        while let Some(Reverse((gap, node, is_unknown))) =
            self.waiting.pop().filter(|_| unknown > 0 && self.may_go_on())
        {
            unknown -= usize::from(is_unknown);
            let target = match node.children() {
                Some(_) => source.target_box(tree.bounds(node)),
                None => source.target_segment(tree.part(node).segment),
            };
            let ends =
                tree.bundle(node).map(|bundle| bundle.ends().map(|end| source.target_box(end)));
            if self.shade.covers(ends.as_ref().map_or(std::slice::from_ref(&target), |ends| ends)) {
                continue;
            }
            // One segment of a site that looks small from here casts much the same shadow as all.
            let looks_small = tree.site(node).is_some()
                && tree.bounds(node).size().norm_squared() < gap.0 * self.small_angle.powi(2);
            let Some(children) = node.children().filter(|_| !looks_small) else {
                let part = tree.part(node);
                crowd += usize::from(crowds(part.segment));
                if may_give_up && crowd > CROWD {
                    return false;
                }
                self.meet(
                    &source,
                    part,
                    segment.is_some_and(|own| segments_meet(own, part.segment)),
                );
                continue;
            };
            for child in children.into_iter().filter(|&child| tree.site(child) != Some(site)) {
                let is_unknown = tree.site(child).is_none_or(|other| !self.met.contains(&other));
                unknown += usize::from(is_unknown);
                self.waiting.push(Reverse((OrderedFloat(gap_to(child)), child, is_unknown)));
            }
        }
        true
    }

    fn meet(&mut self, source: &Source, part: Part, touches: bool) {
        if self.met.insert(part.site) {
            self.fresh.push(part.site);
        }
        if self.shade.len() >= MOST_SHADOWS {
            return;
        }
        let (segment, is_lens) = (part.segment, self.powers.form == Form::Lens);
        let (nearest, ends) =
            (source.nearest(segment), segment.ends().map(|end| source.local(end)));
        self.shade.add(source.behind_nearest(segment), nearest);
        let way = nearest - source.centre();
        let looks_wide = (ends[1] - ends[0]).norm_squared()
            > way.norm_squared() * self.small_angle.powi(2) / 4.0;
        if (touches || is_lens) && looks_wide {
            for (at, end) in
                [0.0, 1.0].into_iter().zip(ends).filter(|&(_, end)| touches || end != nearest)
            {
                self.shade.add(source.behind_point(segment, at), end);
            }
        }
        if is_lens && looks_wide {
            let walls =
                [source.behind_wall(segment), source.behind_path(self.scene, part, way * 2.0)];
            walls.into_iter().flatten().for_each(|wall| self.shade.add(wall, along(ends, 0.5)));
        }
    }
}
