//! What each site of a tile sees of the boxes that hold the other sites.
//!
//! A tile is *given* some of the sites, and each other site lies in one of the *unseen* boxes. A box may come with a
//! point of one of its sites, and those points follow the given sites in the scene. `docs/proofs.md`, under "Tiles",
//! says how a site's outlook shows that its edges are final.

use std::ops::Range;

use rayon::prelude::*;
use seg_index::chains::WIDTH;
use seg_predicates::Rect;

use super::obstacles::LocalList;
use super::prune::{Sighting, UnseenBoxes, Walker};
use crate::exact::blocking::around_neighbourhoods;
use crate::run::selection::Ranks;
use crate::run::task::Task;

/// What one given site sees beyond the given sites.
pub(crate) struct Outlook {
    pub(crate) site: u32,
    /// The unseen boxes that no shadow hides from the site.
    pub(crate) boxes: Vec<Sighting>,
    /// The boxes' points that are visible from the site, by their positions among those points.
    pub(crate) points: Vec<u32>,
    /// Whether no unseen box can meet any neighbourhood of an edge that would belong to the site.
    pub(crate) is_clear: bool,
}

/// The outlook of each site that has pairs to decide. The first `given` sites of the scene are the given ones.
pub(crate) fn outlooks(task: &Task<'_>, unseen: &UnseenBoxes<'_>, given: usize) -> Vec<Outlook> {
    let index = &task.scene.index;
    let ranks = Ranks::new(index, &task.selection);
    let outlooks_of_share = |chains: Range<u32>| {
        let lists = LocalList::for_leaves(index, chains.clone());
        let mut walker = Walker::new(task);
        walker.unseen = Some(unseen);
        let mut outlooks = Vec::new();
        for (slot, position) in chains.enumerate() {
            let chain = index.chain(position);
            if chain.first_segment() > 0 || !ranks.has_pairs(position, chain.site()) {
                continue;
            }
            if task.monitor.check().is_err() {
                break;
            }
            outlooks.push(outlook(
                task,
                unseen,
                given,
                &mut walker,
                position,
                &lists[slot / WIDTH],
            ));
        }
        outlooks
    };
    super::shares(task).into_par_iter().flat_map_iter(outlooks_of_share).collect()
}

/// The outlook of the site that starts with a chain.
fn outlook<'a>(
    task: &Task<'_>,
    unseen: &UnseenBoxes<'_>,
    given: usize,
    walker: &mut Walker<'a>,
    chain: u32,
    near: &'a LocalList,
) -> Outlook {
    let index = &task.scene.index;
    let site = index.chain(chain).site();
    let site_box = index.bounds(index.root_above(chain));

    let mut points = Vec::new();
    // This box grows to hold the site and every neighbourhood of an edge that would belong to the site.
    let mut reached = site_box;
    for other in walker.visible(chain, near) {
        if other.site as usize >= given {
            points.push(other.site - given as u32);
        } else if !task.needs_no_witnesses() && task.selection.belongs_to(site, other.site) {
            let both = site_box.union(index.bounds(index.root_above(other.chain)));
            reached = reached.union(around_neighbourhoods(task.rule, both));
        }
    }

    let unseen_meeting = |window: Rect| unseen.passing(window, move |bounds| bounds.meets(window));
    let is_clear = unseen_meeting(reached).next().is_none();
    let mut boxes = std::mem::take(&mut walker.sightings);
    // A site inside a polygon touches that polygon, even if it is hidden from the polygon's outline.
    if !is_clear && task.scene.all_sites()[site as usize].polygons().len() > 0 {
        boxes.extend(unseen_meeting(site_box));
    }
    Outlook { site, boxes, points, is_clear }
}
