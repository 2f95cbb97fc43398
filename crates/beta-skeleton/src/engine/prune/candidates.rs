//! The sites that may be joined to one.
//!
//! From each chain of the site, walk the index nearest first. A chain that is reached makes its site a
//! candidate, and casts a shadow. What lies in a shadow is skipped, and the walk ends at the horizon. A
//! site that is never reached is thus wholly in the shadows of third sites, and has no witness on that
//! chain. Which shadows are cast affects only how many candidates there are.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use seg_index::chains::{Branch, Chain, Entry, Path};
use seg_predicates::{Point, Rect, Segment};
use smallvec::{SmallVec, smallvec};

use super::frontier::{Frontier, Turn};
use super::horizon::Horizon;
use super::reach::chains_within;
use super::shadow::{Shadow, Source};
use crate::engine::kernel::{Discs, Outline, Real, Vec2, along, foot, gaps_to, least, local};
use crate::engine::obstacles::{LocalList, chord};
use crate::gate::Ranks;
use crate::task::Task;

/// A large source has thin shadows. It is halved when this many chains that have a vertex within its own
/// size of it are in no shadow.
const CROWD: usize = 32;

/// A segment is not cut finer than this part of its length.
const SHORTEST: f64 = 1.0 / (1u32 << 24) as f64;

/// More shadows than this cost more to try than they save.
const MOST_SHADOWS: usize = 4096;

/// How many steps a chain is worth in listing sites by distance alone, if shadows are one radian wide.
const STEPS_IN_REACH: f64 = 8.0;

/// Another site that may have a witness on a part of this one.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) site: u32,
    /// That part, and the whole of the other site.
    pub(crate) entries: [Entry; 2],
}

/// A stretch of a chain, from one position along it to another. Vertices have whole positions.
type Stretch = [f64; 2];

pub(crate) struct Walker<'a> {
    task: &'a Task<'a>,
    ranks: &'a Ranks,
    discs: Discs,
    turns: u32,
    /// The site whose candidates these are, and its rank.
    site: u32,
    rank: u64,
    pub(crate) root: Entry,
    /// How many candidates are too many.
    limit: usize,
    pub(crate) candidates: Vec<Candidate>,
    near: &'a LocalList,
    in_reach: Vec<u32>,
    pub(crate) frontier: Frontier<'a>,
    shadows: Vec<Shadow>,
    horizon: Horizon,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(task: &'a Task<'a>, ranks: &'a Ranks) -> Self {
        let discs = Discs::new(task.rule);
        // A lens has narrow shadows.
        let horizon = Horizon::new(if task.rule.beta() < 1.0 { 4 } else { 2 });
        let (turns, site, rank, limit, candidates, in_reach, frontier, shadows) =
            Default::default();
        Self {
            task,
            ranks,
            discs,
            turns,
            site,
            rank,
            root: Entry::Chain(0),
            limit,
            candidates,
            near: LocalList::none(),
            in_reach,
            frontier,
            shadows,
            horizon,
        }
    }

    /// Lists, by site, the candidates that it falls to a chain's site to decide. It stops early, and
    /// says so with `false`, if there are more than `limit`.
    pub(crate) fn list(&mut self, chain: u32, near: &'a LocalList, limit: usize) -> bool {
        let index = &self.task.scene.index;
        (self.site, self.limit) = (index.chain(chain).site(), limit);
        self.rank = self.ranks.of(chain, self.site);
        self.candidates.clear();
        let root = index.root_above(chain);
        (self.root, self.near) = (root, near);
        if self.ranks.has_pairs(self.rank) && !self.list_in_reach(root) {
            for chain in index.chains_under(root) {
                self.list_visible(chain);
            }
        }
        let order = |own: &Candidate| (own.site, own.entries[0]);
        self.candidates.sort_unstable_by_key(order);
        self.candidates.dedup_by_key(|own| order(own));
        self.candidates.len() <= limit
    }

    /// Lists every site that may be within the greatest distance if those are few, and otherwise none.
    ///
    /// That distance cannot cut a walk short: two near sites may see each other only from far parts.
    fn list_in_reach(&mut self, root: Entry) -> bool {
        let (scene, reach) = (self.task.scene, self.task.gate.reach());
        if reach == f64::INFINITY {
            return false;
        }
        let allowance = (STEPS_IN_REACH / self.task.rule.beta().min(0.5).powi(2)) as usize;
        let mut steps = if self.task.gate.keeps_only_contacts() { usize::MAX } else { 0 };
        for chain in scene.index.chains_under(root) {
            let source = (self.site, scene.index.path(scene.index.chain(chain)));
            steps = steps.saturating_add(allowance);
            self.in_reach.clear();
            let found = &mut self.in_reach;
            if !dispatch!(scene.level, simd => chains_within(simd, &scene.index, source, reach, &mut steps, found))
            {
                self.candidates.clear();
                return false;
            }
            for position in 0..self.in_reach.len() {
                self.meet(root, self.in_reach[position]);
            }
        }
        true
    }

    /// Lists the sites that no shadow hides from some stretch of a chain.
    fn list_visible(&mut self, chain: u32) {
        let scene = self.task.scene;
        let path = scene.index.path(scene.index.chain(chain));
        let mut stretches: SmallVec<[Stretch; 8]> = smallvec![[0.0, path.segment_count() as f64]];
        while let Some(stretch @ [low, high]) = stretches.pop() {
            let (listed, may_give_up) = (self.candidates.len(), high - low > SHORTEST);
            if !dispatch!(scene.level, simd => self.walk(simd, chain, stretch, may_give_up)) {
                let middle =
                    if high - low > 1.0 { low.midpoint(high).floor() } else { low.midpoint(high) };
                self.candidates.truncate(listed);
                stretches.extend([[low, middle], [middle, high]]);
            }
        }
    }

    /// Meets every chain that is in no shadow, or gives up, if it may, on a stretch that is too long.
    #[inline(always)]
    fn walk<S: Simd>(&mut self, simd: S, own: u32, stretch: Stretch, may_give_up: bool) -> bool {
        let index = &self.task.scene.index;
        let Some(Entry::Branch(root)) = index.root() else { return true };
        let (origin, source) = source(simd, &self.discs, index.path(index.chain(own)), stretch);
        let whole = (stretch[1] - stretch[0] >= 1.0).then(|| {
            &index.path(index.chain(own)).vertices()[stretch[0] as usize..=stretch[1] as usize]
        });
        let radius = source.corners.square().reduce_max();
        self.shadows.clear();
        self.horizon.clear();
        self.frontier.start(simd, origin, self.site, self.near, index.branch(root));
        let mut crowd = 0;
        while let Some(turn) = self.frontier.next(simd, &self.shadows, &self.horizon) {
            let position = match turn.entry {
                Entry::Chain(position) => position,
                Entry::Branch(position) => {
                    self.enter(simd, origin, &turn, index.branch(position));
                    continue;
                }
            };
            let chain = index.chain(position);
            if self.ranks.is_copy(position) {
                continue;
            }
            let path = index.path(chain);
            if path.segment_count() == 1 {
                let ends = [local(path.vertex(0), origin), local(path.vertex(1), origin)];
                crowd += usize::from(ends[0].square().smaller(ends[1].square()) < 4.0 * radius);
                self.cast_segment(simd, &source, radius, whole, path.segment(0), ends);
            } else {
                let outline = Outline::new(simd, path, origin);
                if self.is_hidden(&outline) {
                    continue;
                }
                // A long oblique chain has a box that comes much nearer than it does.
                let gap = gaps_to([outline.starts, outline.ends]).reduce_min();
                if gap > 4.0 * turn.gap {
                    self.frontier.defer(&turn, gap);
                    continue;
                }
                crowd += usize::from(outline.starts.square().simd_lt(4.0 * radius).any_true());
                self.cast(simd, &source, origin, radius, whole, chain, &outline);
            }
            if may_give_up && crowd > CROWD {
                return false;
            }
            self.meet(Entry::Chain(own), position);
            if !self.may_go_on() {
                break;
            }
        }
        true
    }

    #[inline(always)]
    fn is_hidden<S: Simd>(&self, outline: &Outline<S>) -> bool {
        let size = outline.size();
        for shadow in &self.shadows {
            if shadow.holds(outline.starts, size).all_true() {
                return true;
            }
        }
        false
    }

    /// Goes on to a branch's children, unless its hull is hidden or further away than its box.
    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, origin: Point, turn: &Turn, branch: &'a Branch) {
        let mut gap = turn.gap;
        if let Some(hull) = self.task.scene.index.hull(branch) {
            let hull = Outline::new(simd, hull, origin);
            if self.is_hidden(&hull) {
                return;
            }
            if !hull.may_surround(Vec2::ZERO) {
                gap = gap.larger(gaps_to([hull.starts, hull.ends]).reduce_min());
            }
        }
        if gap > turn.gap {
            self.frontier.defer(turn, gap);
        } else {
            self.frontier.expand(simd, branch, gap);
        }
    }

    #[inline(always)]
    fn cast_corner<S: Simd>(
        &mut self,
        simd: S,
        source: &Source<S>,
        whole: Option<&[Point]>,
        segment: Segment,
        ends: [Vec2; 2],
    ) -> bool {
        for end in 0..2 {
            let (mut lanes, vertices) = (0, whole.unwrap_or_default());
            for (lane, vertex) in vertices.iter().enumerate() {
                if *vertex == segment.ends()[end] {
                    lanes |=
                        if lane + 1 == vertices.len() { 0xff << lane & 0xff } else { 1 << lane };
                }
            }
            if lanes != 0
                && let Some(shadow) =
                    source.behind_corner(lanes, ends[end], ends[1 - end] - ends[end])
            {
                self.add(simd, &shadow);
                return true;
            }
        }
        false
    }

    #[inline(always)]
    fn cast_segment<S: Simd>(
        &mut self,
        simd: S,
        source: &Source<S>,
        radius: f64,
        whole: Option<&[Point]>,
        segment: Segment,
        ends: [Vec2; 2],
    ) {
        if self.cast_corner(simd, source, whole, segment, ends) {
            return;
        }
        let shadow = source.behind_segment(ends);
        if let Some(shadow) = &shadow {
            self.add(simd, shadow);
        }
        if shadow.is_none() || along(ends, foot(ends, Vec2::ZERO)).square() < radius {
            let far = f64::from(ends[1].square() > ends[0].square());
            if let Some(shadow) = source.behind_point(ends, far) {
                self.add(simd, &shadow);
            }
        }
    }

    /// Casts the shadows that are likely to hide most.
    #[inline(always)]
    fn cast<S: Simd>(
        &mut self,
        simd: S,
        source: &Source<S>,
        origin: Point,
        radius: f64,
        whole: Option<&[Point]>,
        chain: &Chain,
        outline: &Outline<S>,
    ) {
        let (ts, distances) = outline.nearest(Vec2::ZERO);
        let (distance, lane) = least(distances);
        let nearest = outline.segment(lane);
        let mut shadows = [None; 3];
        let index = &self.task.scene.index;
        if distance <= 1.001 * radius {
            self.cast_corner(simd, source, whole, index.path(chain).segment(lane), nearest);
        }
        shadows[0] = source.behind_segment(nearest);
        // What is near for the source's size hides little from its nearest point.
        let is_near = distance < 2.0 * radius;
        if outline.count > 1 && (is_near || source.is_for_lens()) {
            shadows[1] = source.behind_path(outline, -along(nearest, ts[lane]));
        }
        if is_near {
            if let Some((polygon, _)) = index.polygon(chain) {
                let bounds = index.path(chain).bounds();
                let across = local(bounds.centre(), origin).left();
                let reach = across * local(bounds.max(), bounds.min()).size().over(across.size());
                if let Some(chord) = chord(simd, index, polygon, bounds.centre(), reach) {
                    shadows[2] = source
                        .behind_segment([local(chord.start(), origin), local(chord.end(), origin)]);
                }
            } else {
                let furthest = outline.starts.lane(least(-outline.starts.square()).1);
                shadows[2] = source.behind_point([furthest; 2], 0.0);
            }
        }
        for shadow in shadows.iter().flatten() {
            self.add(simd, shadow);
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, shadow: &Shadow) {
        if self.shadows.len() < MOST_SHADOWS {
            self.shadows.push(*shadow);
            self.horizon.narrow(simd, shadow);
        }
    }

    /// Lists a chain's site, if the pair falls to this one.
    #[inline(always)]
    fn meet(&mut self, own: Entry, chain: u32) {
        let index = &self.task.scene.index;
        let site = index.chain(chain).site();
        if self.ranks.of(chain, site) > self.rank {
            self.candidates.push(Candidate { site, entries: [own, index.root_above(chain)] });
        }
    }

    #[inline(always)]
    fn may_go_on(&mut self) -> bool {
        self.candidates.len() <= self.limit && self.task.monitor.allows(&mut self.turns)
    }
}

/// A point in the midst of a stretch, and the stretch as seen from there.
#[inline(always)]
fn source<S: Simd>(
    simd: S,
    discs: &Discs,
    path: Path<'_>,
    [low, high]: Stretch,
) -> (Point, Source<S>) {
    let first = low as usize;
    if high - low < 1.0 {
        let (segment, range) = (path.segment(first), [low - first as f64, high - first as f64]);
        let way = local(segment.end(), segment.start());
        let origin = (way * range[0].midpoint(range[1])).place(segment.start());
        let ends = [local(segment.start(), origin), local(segment.end(), origin)];
        let corners = along(ends, range[0]).spread(simd).padded(1, along(ends, range[1]));
        return (
            origin,
            Source::new(discs, corners, Vec2::ZERO, ends[0].size().larger(ends[1].size())),
        );
    }
    let vertices = &path.vertices()[first..=high as usize];
    let origin = vertices
        .iter()
        .fold(Rect::from(vertices[0]), |bounds, &own| bounds.union(own.into()))
        .centre();
    let mut corners = [[0.0; 8]; 2];
    for lane in 0..8 {
        [corners[0][lane], corners[1][lane]] =
            local(vertices[lane.min(vertices.len() - 1)], origin).into();
    }
    let corners = Vec2::load(simd, &corners);
    (origin, Source::new(discs, corners, Vec2::ZERO, corners.size().reduce_max()))
}
