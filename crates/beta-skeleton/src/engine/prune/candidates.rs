//! The *candidates* of a site: the other sites that may be joined to it.
//!
//! A *walk* from one chain of the site, the *source*, goes through the index nearest first:
//!
//! 1. Take the nearest chain of another site that lies in no [shadow](crate::engine::shadow). That site is *visible*.
//! 2. Cast that chain's shadows.
//! 3. Repeat until all that is left is in a shadow or beyond the [horizon](super::horizon).
//!
//! A site that casts a shadow is visible. So a site that is never reached lies wholly in the shadows of third sites,
//! and has no witness with a generator on the source. Two sites are candidates only if each is visible from the other.
//!
//! # Crowds
//!
//! A source that is large for what lies around it has thin shadows, and would see too much. Many unhidden chains near a
//! source are a *crowd*. A walk gives up on a crowd, and the source is halved into stretches that walk by themselves.
//!
//! A chain that lies strictly inside a polygon of another site needs no walk at all. A neighbourhood comes arbitrarily
//! near to its generators, so that polygon blocks the chain from every third site. The chain can only have contacts.
//!
//! # Looking right
//!
//! For a lens, which sees far, and among paths and polygons, the walks take much of the time. There each pair falls to
//! the site that reaches further left, and a walk begins with a shadow over all that lies left of its site. The pair is
//! then a candidate if that one walk reaches it.
//!
//! # A greatest distance
//!
//! If only the pairs within some distance are wanted, and few sites are that near, they are [all
//! listed](super::within_distance) and no shadow is cast. The distance cannot cut a walk short, since two near sites
//! may see each other only from parts that are far apart.

use fearless_simd::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use seg_index::chains::{Entry, WIDTH};
use seg_predicates::{Rect, Rule};

use super::frontier::Frontier;
use super::occluders::{Occluders, Stretch, Viewpoint};
use super::unseen::{Sighting, UnseenBoxes, vertex_near};
use super::within_distance::WithinDistance;
use crate::engine::certify::{Corridor, is_inside_polygon};
use crate::engine::obstacles::LocalList;
use crate::kernel::{Discs, dispatch, local};
use crate::run::task::Task;

/// A crowd is more than this many chains that are in no shadow, and have a vertex near the source.
const CROWD: usize = 32;

/// A vertex counts as near for a crowd if its squared distance from the origin is below this many times the source's
/// squared radius. It is then within twice the radius.
const CROWD_RANGE: f64 = 4.0;

/// How many chains of one site, besides its first, cast shadows in a walk. A shore may have thousands in plain sight,
/// and its site is visible already.
const MOST_CHAINS_OF_SITE: u32 = 32;

/// Halving a source pays only if its halves see different chains. So halving stops once the walks from one chain have
/// made this many visits for each different chain that they have met, and [`SPARE_VISITS`] more.
const VISITS_FOR_EACH_CHAIN: usize = 16;

/// Enough visits for the walks that close in on a crowd, which all meet the same chains.
const SPARE_VISITS: usize = 2048;

/// A walk reports its effort only if that is above this number, so that ordinary walks share no counter.
const LONG_WALK: usize = 256;

/// A stretch is not halved once it is this small a part of a segment, so that halving has a bounded depth.
const SHORTEST_STRETCH: f64 = 1.0 / (1u32 << 24) as f64;

/// Listing sites by distance alone may take this many steps for each chain, divided by the square of the shadows'
/// rough width in radians. Narrower shadows make a walk dearer, and so the listing is worth more steps.
const STEPS_WITHIN_DISTANCE: f64 = 8.0;

/// The width of shadows counts as β, but as no more than this.
const WIDEST_SHADOWS: f64 = 0.5;

/// A walker that looks right still lists a site whose left side is less by this part of its own. That is twice what two
/// sides can differ by, if [`Ranks`](crate::run::selection::Ranks) counts them as equal.
const LEFT_LEEWAY: f64 = 1.0 / (1 << 19) as f64;

/// A point that hides an unseen box is looked for at these shares of the way to the box.
const SHARES_OF_WAY: [f64; 2] = [0.5, 0.25];

/// Another site that is visible from a part of the walker's site.
#[derive(Clone, Copy)]
pub(crate) struct Visible {
    pub(crate) site: u32,
    /// One of the visible site's chains.
    pub(crate) chain: u32,
    /// The part of the walker's site from which the site is visible.
    pub(crate) from: Entry,
}

/// Lists the candidates of one site after another, and reuses its memory.
pub(crate) struct Walker<'a> {
    task: &'a Task<'a>,
    discs: Discs,
    /// The count by which the monitor decides when to check for cancelling.
    turns: u32,
    /// A walk stops once this many sites are listed.
    pub(crate) limit: usize,
    /// Whether a site may be left out if its box reaches further left than that of the walker's site.
    pub(crate) looks_right: bool,
    /// If the walker looks right, the x below which nothing is wanted for the present site.
    left_border: Option<f64>,
    visible: Vec<Visible>,
    /// The chains that the last search by distance found.
    within_distance: Vec<u32>,
    /// For each site, how many of its chains the present walk has met, besides the site's first chain.
    chains_met: FxHashMap<u32, u32>,
    frontier: Frontier<'a>,
    occluders: Occluders,
    /// In a tile, the boxes where the other sites may lie.
    pub(crate) unseen: Option<&'a UnseenBoxes<'a>>,
    /// The unseen boxes that were not hidden.
    pub(crate) sightings: Vec<Sighting>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(task: &'a Task<'a>) -> Self {
        let discs = Discs::new(task.rule);
        Self {
            task,
            discs,
            turns: 0,
            limit: usize::MAX,
            looks_right: false,
            left_border: None,
            visible: Vec::new(),
            within_distance: Vec::new(),
            chains_met: FxHashMap::default(),
            frontier: Frontier::new(&task.scene.index),
            occluders: Occluders::new(task.rule),
            unseen: None,
            sightings: Vec::new(),
        }
    }

    /// What is visible from the site of a chain, sorted by the visible site. Copies of other sites are left out.
    pub(crate) fn visible(&mut self, chain: u32, near: &'a LocalList) -> &[Visible] {
        let index = &self.task.scene.index;
        let (site, root) = (index.chain(chain).site(), index.root_above(chain));
        if self.looks_right {
            let left = index.bounds(root).min().x();
            self.left_border = Some(left - left.abs() * LEFT_LEEWAY - f64::MIN_POSITIVE);
        }
        self.visible.clear();
        if !self.list_by_distance_if_few(site, root) {
            self.visible.clear();
            self.sightings.clear();
            if let Entry::Chain(only_chain) = root {
                self.list_unhidden(only_chain, near);
            } else {
                for source in index.chains_under(root) {
                    self.list_unhidden(source, near);
                }
            }
        }
        self.visible.sort_unstable_by_key(|visible| {
            u64::from(visible.site) << 32 | u64::from(visible.from.position())
        });
        self.visible.dedup_by_key(|visible| (visible.site, visible.from));
        &self.visible
    }

    /// Lists every site that may be within the task's greatest distance, if there are few, and says whether it did.
    fn list_by_distance_if_few(&mut self, site: u32, root: Entry) -> bool {
        let Task { scene, selection, rule, .. } = self.task;
        let steps = if self.task.needs_no_witnesses() {
            usize::MAX
        } else if selection.reach() == f64::INFINITY {
            return false;
        } else {
            let width = rule.beta().clamp(Rule::MIN_BETA, WIDEST_SHADOWS);
            let steps_for_chain = (STEPS_WITHIN_DISTANCE / width.powi(2)) as usize;
            let chains = scene.all_sites()[site as usize].segments().len().div_ceil(WIDTH - 1);
            steps_for_chain.saturating_mul(chains)
        };
        let distance = selection.reach();
        self.list_within(
            WithinDistance { index: &scene.index, site, source: root, distance },
            steps,
        )
    }

    /// Lists the sites and the unseen boxes within a distance, and says whether that took at most `steps` steps.
    fn list_within(&mut self, search: WithinDistance<'_>, steps: usize) -> bool {
        let Task { scene, selection, .. } = self.task;
        self.within_distance.clear();
        if !dispatch!(scene.level, simd => search.list(simd, steps, &mut self.within_distance)) {
            return false;
        }
        for &chain in &self.within_distance {
            let site = scene.index.chain(chain).site();
            if site != search.site && !selection.is_copy(site) {
                self.visible.push(Visible { site, chain, from: search.source });
            }
        }
        if let Some(unseen) = self.unseen {
            let distance = search.distance;
            for chain in scene.index.chains_under(search.source) {
                let chain_box = scene.index.bounds(Entry::Chain(chain));
                let is_near = |bounds: Rect| !bounds.is_beyond(chain_box, distance * distance);
                self.sightings.extend(unseen.passing(chain_box.grown(distance), is_near));
            }
        }
        true
    }

    /// Lists the sites that no shadow hides from some stretch of a chain.
    #[inline]
    fn list_unhidden(&mut self, chain: u32, near: &'a LocalList) {
        let listed = self.visible.len();
        let segment_count = self.task.scene.index.chain(chain).segment_count();
        let whole = Stretch { start: 0.0, end: segment_count as f64 };
        if !self.list_from_stretch(chain, whole, near, true) {
            self.visible.truncate(listed);
            self.list_in_crowd(chain, whole, near);
        }
    }

    /// Lists what one walk meets. Gives `false` if the walk gave up on a crowd, which it does only if it `may_give_up`.
    fn list_from_stretch(
        &mut self,
        chain: u32,
        stretch: Stretch,
        near: &'a LocalList,
        may_give_up: bool,
    ) -> bool {
        let may_give_up = may_give_up && stretch.length() > SHORTEST_STRETCH;
        let level = self.task.scene.level;
        let is_done = dispatch!(level, simd => self.walk(simd, chain, stretch, near, may_give_up));
        if self.frontier.effort > LONG_WALK {
            self.task.monitor.spend(self.frontier.effort);
        }
        if is_done && let Some(unseen) = self.unseen {
            self.list_unseen(unseen, chain, stretch);
        }
        is_done
    }

    /// Lists what is visible from a whole chain that has a crowd around it, by halving the chain.
    ///
    /// Few stretches are waiting when halving stops, so the work is in proportion to the number of different chains
    /// that are met.
    #[cold]
    fn list_in_crowd(&mut self, chain: u32, whole: Stretch, near: &'a LocalList) {
        let index = &self.task.scene.index;
        if self.lies_in_other_site(chain) {
            let (site, source) = (index.chain(chain).site(), Entry::Chain(chain));
            self.list_within(WithinDistance { index, site, source, distance: 0.0 }, usize::MAX);
            return;
        }
        let mut stretches = Vec::from(whole.halves());
        let mut chains_listed = FxHashSet::default();
        let mut visits = 0;
        while let Some(stretch) = stretches.pop() {
            let listed = self.visible.len();
            let may_halve = visits <= VISITS_FOR_EACH_CHAIN * chains_listed.len() + SPARE_VISITS;
            let is_done = self.list_from_stretch(chain, stretch, near, may_halve);
            visits += self.visible.len() - listed;
            let mut from_stretch = self.visible.split_off(listed);
            if is_done {
                from_stretch.retain(|visible| chains_listed.insert(visible.chain));
                self.visible.append(&mut from_stretch);
            } else {
                stretches.extend(stretch.halves());
            }
        }
    }

    /// Whether a chain is strictly inside a polygon of another site.
    fn lies_in_other_site(&self, chain: u32) -> bool {
        let index = &self.task.scene.index;
        let (site, path) = (index.chain(chain).site(), index.path(index.chain(chain)));
        index.polygons_near(path.vertex(0).into()).any(|(polygon, bounds)| {
            polygon.site() != site
                && bounds.union(path.bounds()) == bounds
                && path.segments().all(|segment| is_inside_polygon(index, segment, polygon))
        })
    }

    /// Lists the unseen boxes that the last walk left unhidden, if they are within the greatest distance of its site.
    #[cold]
    fn list_unseen(&mut self, unseen: &UnseenBoxes<'_>, chain: u32, stretch: Stretch) {
        let scene = self.task.scene;
        let distance = self.task.selection.reach();
        let site_box = scene.index.bounds(scene.index.root_above(chain));
        let origin = self.frontier.origin;
        dispatch!(scene.level, simd => self.occluders.update_horizon(simd));
        let is_unhidden = |bounds: Rect| {
            !self.occluders.horizon.hides_beyond(bounds.gap_squared(origin.into()))
                && !bounds.is_beyond(site_box, distance * distance)
                && !dispatch!(scene.level, simd => self.occluders.hides_box(simd, origin, bounds))
                && (bounds.meets(site_box) || !self.is_hidden_on_the_way(chain, stretch, bounds))
        };
        let window = Rect::from(origin).grown(self.occluders.horizon.distance());
        let sightings = Vec::from_iter(unseen.passing(window, is_unhidden));
        self.sightings.extend(sightings);
    }

    /// Whether a vertex on the way to a box hides that box from the source of the last walk.
    ///
    /// Two shadows can leave a crack of any length that holds no chain. The walk then meets nothing that closes the
    /// crack, although a chain that is hidden itself may do so.
    fn is_hidden_on_the_way(&self, chain: u32, stretch: Stretch, bounds: Rect) -> bool {
        let scene = self.task.scene;
        let source = scene.index.chain(chain);
        let (path, origin) = (scene.index.path(source), self.frontier.origin);
        SHARES_OF_WAY.into_iter().any(|share| {
            let place = (local(bounds.centre(), origin) * share).place(origin);
            let Some(vertex) = vertex_near(&scene.index, place, source.site()) else {
                return false;
            };
            dispatch!(scene.level, simd => {
                Viewpoint::new(simd, &self.discs, path, stretch).point_hides(simd, vertex, bounds)
            })
        })
    }

    /// Meets every chain that is in no shadow. Gives `false` if it gave up on a crowd instead.
    #[inline(always)]
    fn walk<S: Simd>(
        &mut self,
        simd: S,
        source: u32,
        stretch: Stretch,
        near: &'a LocalList,
        may_give_up: bool,
    ) -> bool {
        let Task { scene, selection, monitor, .. } = self.task;
        let index = &scene.index;
        let view = Viewpoint::new(simd, &self.discs, index.path(index.chain(source)), stretch);
        self.occluders.clear();
        if let Some(border) = self.left_border {
            self.occluders.hide_left_of(simd, border - view.origin.x());
        }
        self.chains_met.clear();
        self.frontier.start(simd, view.origin, index.chain(source).site(), near, &self.occluders);

        // For β = 0, few single obstacles hide anything, but many do together. So branches are also tried by corridors.
        let is_flat = self.discs.is_flat();
        let is_cut_off = |entry| {
            is_flat
                && matches!(entry, Entry::Branch(_))
                && Corridor::is_closed_between(scene, [Entry::Chain(source), entry])
        };
        let mut near_chains = 0;
        while self.visible.len() < self.limit
            && monitor.allows(&mut self.turns)
            && let Some(position) = self.frontier.next(simd, &self.occluders, is_cut_off)
        {
            let chain = index.chain(position);
            let site = chain.site();
            if selection.is_copy(site) {
                continue;
            }
            let nearest_vertex = self.occluders.cast(simd, &view, index, chain);
            near_chains += usize::from(nearest_vertex < CROWD_RANGE * view.squared_radius);
            if near_chains > CROWD && !is_flat && may_give_up {
                return false;
            }
            if chain.first_segment() > 0 {
                let count = self.chains_met.entry(site).or_default();
                *count += 1;
                if *count == MOST_CHAINS_OF_SITE {
                    self.frontier.skipped_sites.push(site);
                }
            }
            self.visible.push(Visible { site, chain: position, from: Entry::Chain(source) });
        }
        true
    }
}
