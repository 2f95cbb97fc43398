//! What each site of a tile sees of the boxes that hold the other sites.

use std::ops::Range;

use rayon::prelude::*;
use seg_index::chains::WIDTH;
use seg_predicates::Rect;

use super::obstacles::LocalList;
use super::prune::{Sighting, UnseenBoxes, Walker};
use crate::exact::blocking::around_neighbourhoods;
use crate::run::selection::Ranks;
use crate::run::task::Task;

pub(crate) struct Outlook {
    pub(crate) site: u32,
    /// The boxes that no shadow hides from it.
    pub(crate) boxes: Vec<Sighting>,
    /// The sites after the given ones that it sees, counted from the first of those.
    pub(crate) points: Vec<u32>,
    /// Whether no box can meet any neighbourhood of an edge that would belong to it.
    pub(crate) is_clear: bool,
}

/// For each site that pairs may fall to, in a scene that starts with so many given sites.
pub(crate) fn outlooks(task: &Task<'_>, unseen: &UnseenBoxes<'_>, given: usize) -> Vec<Outlook> {
    let (index, ranks) = (&task.scene.index, Ranks::new(&task.scene.index, &task.selection));
    let of_share = |chains: Range<u32>| {
        let starts = |&own: &u32| {
            index.chain(own).first_segment() == 0 && ranks.has_pairs(own, index.chain(own).site())
        };
        let lists = LocalList::for_leaves(index, chains.clone());
        let (mut walker, mut outlooks) = (Walker::new(task), Vec::new());
        walker.unseen = Some(unseen);
        for position in chains.clone().filter(starts).take_while(|_| task.monitor.check().is_ok()) {
            let (site, bounds) =
                (index.chain(position).site(), index.bounds(index.root_above(position)));
            let (mut points, mut reached) = (Vec::new(), bounds);
            for other in
                walker.visible(position, &lists[(position - chains.start) as usize / WIDTH])
            {
                if other.site as usize >= given {
                    points.push(other.site - given as u32);
                } else if !task.needs_no_witnesses() && task.selection.belongs_to(site, other.site)
                {
                    let both = bounds.union(index.bounds(index.root_above(other.chain)));
                    reached = reached.union(around_neighbourhoods(task.rule, both));
                }
            }
            let meeting = |near: Rect| unseen.passing(near, move |own| own.meets(near));
            let mut boxes = std::mem::take(&mut walker.sightings);
            let is_clear = meeting(reached).next().is_none();
            // A site inside a polygon may be hidden from its outline.
            if !is_clear && task.scene.sites()[site as usize].polygons().len() > 0 {
                boxes.extend(meeting(bounds));
            }
            outlooks.push(Outlook { site, boxes, points, is_clear });
        }
        outlooks
    };
    super::shares(task).into_par_iter().flat_map_iter(of_share).collect()
}
