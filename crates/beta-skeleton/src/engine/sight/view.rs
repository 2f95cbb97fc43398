//! The *view* from a site: all the sites that it sees, each with a short line of sight.
//!
//! A [beam](super::beam) starts from each source of the site, and is followed from triangle to triangle until each
//! part of it has met a wall or a mouth. This is triangular expansion (Bungiu and others, 2014), from a segment. The
//! site sees the owners of those walls and mouths, and of each junction at which a beam parts.
//!
//! # Why nothing is missed
//!
//! Take a line of sight whose inside lies in the free space, and which ends at a node that is no junction. That node is
//! on one site only, and has two walls or more. One of those is not parallel to the line, so the end can slide a little
//! along it. The line may then cross another wall of that node, and is cut off there. So it is enough to look for lines
//! that end at junctions, or that cross into walls between their nodes. Such a line passes through no node. It is
//! either an edge between two junctions, or it crosses a sequence of edges and so belongs to a beam.

use rustc_hash::FxHashMap;
use seg_predicates::Rect;

use super::beam::{Beam, Chains, LEFT, RIGHT};
use super::map::{Feature, Ground, Map};
use super::owners::{Owner, Role};
use super::sighting::Sighting;
use crate::monitor::Monitor;

/// A view may cross this many triangles for each source, and as many more for each site that the source sees. That is
/// about what a walk with corridors costs among ties. It is too few for two very long outlines that face each other,
/// where each wall sees all the walls opposite.
const STEPS_FOR_EACH_SITE: usize = 4096;

/// A view may cross this many triangles more, so that a few dear sources do not end it.
const SPARE_STEPS: usize = 1 << 16;

/// A sighting is replaced only by one that may have less than this part of its squared length.
const WORTH_REPLACING: f64 = 0.9;

/// What is known of a site that a beam has met.
struct Met {
    /// One of its chains.
    chain: u32,
    /// The latest source that has seen it.
    source: Feature,
    /// The best line of sight, if the site is wanted.
    sighting: Option<Sighting>,
    cost: f64,
}

/// Finds the view from one site after another, and reuses its memory.
pub(super) struct View<'a> {
    map: &'a Map,
    monitor: &'a Monitor<'a>,
    /// The count by which the monitor decides when to check for cancelling.
    turns: u32,
    steps_left: usize,
    chains: Chains,
    /// The beams that are yet to be followed.
    beams: Vec<Beam>,
    met: FxHashMap<u32, Met>,
}

impl<'a> View<'a> {
    pub(super) fn new(map: &'a Map, monitor: &'a Monitor<'a>) -> Self {
        let (chains, beams, met) = Default::default();
        Self { map, monitor, turns: 0, steps_left: 0, chains, beams, met }
    }

    /// Finds all the wanted sites that a site sees by lines within a window, and maybe others that it sees. Gives
    /// `None` if that takes too many steps, or if the work is cancelled.
    pub(super) fn look(
        &mut self,
        site: u32,
        window: Rect,
        is_wanted: impl Fn(Owner) -> bool,
    ) -> Option<()> {
        let map = self.map;
        // Clearing takes time for all the room in a table, which one wide view may have made large.
        self.met.shrink_to(4 * self.met.len());
        self.met.clear();
        self.beams.clear();
        self.steps_left = SPARE_STEPS;
        for source in map.sources_of(site).iter().map(|source| source.feature) {
            self.steps_left += STEPS_FOR_EACH_SITE;
            match source {
                Feature::Side(half) => {
                    let beam = self.chains.beam_across(half.twin(), map.ends(source));
                    let beam = self.cross_triangle(beam, source, &is_wanted);
                    self.follow(beam, source, window, &is_wanted)?;
                }
                Feature::Junction(node) => {
                    for half in map.mesh.around(node) {
                        let [_, exit, previous] = map.mesh.triangle(half);
                        let ends = [map.mesh.start(previous), map.mesh.start(exit)];
                        if matches!(map.ground(half), Ground::Open | Ground::Pocket)
                            && !map.is_wall(half)
                        {
                            self.meet(None, [source, Feature::Junction(ends[RIGHT])], &is_wanted);
                        }
                        if map.ground(half) == Ground::Open {
                            let beam = self.chains.beam_from(node, exit, ends);
                            self.follow(beam, source, window, &is_wanted)?;
                        }
                    }
                }
            }
        }
        Some(())
    }

    /// The wanted sites that the last look has found, each with one of its chains.
    pub(super) fn seen(&self) -> impl Iterator<Item = (u32, u32)> {
        let wanted = self.met.iter().filter(|(_, met)| met.sighting.is_some());
        wanted.map(|(&site, met)| (site, met.chain))
    }

    /// A line of sight to a wanted site, if the last look has found one.
    pub(super) fn sighting(&self, site: u32) -> Option<&Sighting> {
        self.met.get(&site)?.sighting.as_ref()
    }

    /// Follows a beam and all its parts to their ends.
    #[inline]
    fn follow(
        &mut self,
        mut beam: Beam,
        source: Feature,
        window: Rect,
        is_wanted: &impl Fn(Owner) -> bool,
    ) -> Option<()> {
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let exit = Feature::Side(beam.exit);
            if self.map.label(exit).is_some() {
                self.meet(Some(&beam), [source, exit], is_wanted);
            } else if self.map.bounds(exit).meets(window) {
                // Rounding never carries a crossing past a side of the window, so no edge that meets it is lost.
                beam = self.cross_triangle(beam, source, is_wanted);
                continue;
            }
            let Some(next) = self.beams.pop() else { return Some(()) };
            if !self.monitor.allows(&mut self.turns) {
                return None;
            }
            beam = next;
        }
    }

    /// Takes a beam through the triangle beyond its exit. If it parts there, one part is left to wait.
    #[inline(always)]
    fn cross_triangle(
        &mut self,
        beam: Beam,
        source: Feature,
        is_wanted: &impl Fn(Owner) -> bool,
    ) -> Beam {
        let Map { nodes, mesh, .. } = self.map;
        let [_, right_exit, left_exit] = mesh.triangle(beam.exit.twin());
        let apex = mesh.start(left_exit);
        if !beam.passes(nodes, RIGHT, apex) {
            return beam.leaving_by(left_exit);
        }
        if !beam.passes(nodes, LEFT, apex) {
            return beam.leaving_by(right_exit);
        }
        self.meet(Some(&beam), [source, Feature::Junction(apex)], is_wanted);
        let right_part = self.chains.narrowed(nodes, beam.leaving_by(right_exit), LEFT, apex);
        self.beams.push(right_part);
        self.chains.narrowed(nodes, beam.leaving_by(left_exit), RIGHT, apex)
    }

    /// Takes note of the owners of a target that a source sees, by a beam or else along an edge.
    #[inline(always)]
    fn meet(
        &mut self,
        beam: Option<&Beam>,
        features @ [source, target]: [Feature; 2],
        is_wanted: &impl Fn(Owner) -> bool,
    ) {
        let map = self.map;
        let chains = &self.chains;
        let sight = || match beam {
            Some(beam) => Sighting::of_beam(map, chains, beam, features),
            None => Sighting::of_junctions(map, features),
        };
        for owner in map.owners.of(map.label(target)) {
            if owner.role == Role::Border {
                continue;
            }
            let Some(met) = self.met.get_mut(&owner.site) else {
                let sighting = is_wanted(owner).then(sight);
                let cost = sighting.map_or(0.0, |sighting| sighting.cost(map));
                self.met.insert(owner.site, Met { chain: owner.chain, source, sighting, cost });
                self.steps_left += STEPS_FOR_EACH_SITE;
                continue;
            };
            if met.source != source {
                met.source = source;
                self.steps_left += STEPS_FOR_EACH_SITE;
            }
            if met.cost > 0.0
                && map.bounds(source).gap_squared(map.bounds(target)) < WORTH_REPLACING * met.cost
            {
                let sighting = sight();
                let cost = sighting.cost(map);
                if cost < met.cost {
                    (met.sighting, met.cost) = (Some(sighting), cost);
                }
            }
        }
    }
}
