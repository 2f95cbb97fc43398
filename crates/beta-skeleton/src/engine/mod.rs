//! The default engine.
//!
//! [`candidates`] lists the pairs of sites that [`shadow`]s do not rule out. For each, [`pair`]
//! looks for a witness with [`probe`], covers what is blocked with [`certificate`]s, and hands the
//! ties that remain to [`exact`]. Plain floating point, in [`depth`], only steers.
//!
//! [`climb`] finds the β at which an edge vanishes, and stands in for [`pair`] where lunes are long.
//!
//! A *simple* site has one segment. Those are taken a tile at a time by [`local`], which does the same
//! with flat lists, and passes on what it cannot prove.

mod candidates;
mod certificate;
pub(crate) mod climb;
mod depth;
mod exact;
mod glut;
mod local;
mod pair;
mod plane;
mod probe;
mod recent;
mod shade;
mod shadow;
#[cfg(test)]
mod tests;
mod wall;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use seg_index::{Node, Scene};

use crate::contact::Approach;
use crate::decide::{Found, Task, Verdict};
use crate::{Error, Graph};
use candidates::Walker;
use local::Local;

/// How many segments make a share of the work.
const SHARE: usize = 256;

/// A longer list of candidates is made again when it is needed, rather than kept.
const LONGEST_KEPT: usize = 1024;

pub(crate) fn run(task: &Task<'_>) -> Result<Graph, Error> {
    glut::refuse_early(task);
    task.watch.check()?;
    let (scene, tree) = (task.scene, task.scene.all());
    let complex: Vec<u32> =
        tree.parts().par_iter().filter(|part| part.index == 1).map(|part| part.site).collect();
    task.watch.expect(tree.parts().len() + complex.len());
    let lists = Lists::new(task, complex);
    let shares = tree.root().map_or_else(Vec::new, |root| nodes_of_size(root, SHARE));
    task.collect(
        &shares,
        || (Local::new(task), Walker::new(task)),
        |(local, walker), &share, found| {
            let mut left_over = Vec::new();
            nodes_of_size(share, local::TILE)
                .into_iter()
                .for_each(|tile| local.decide(tile, found, &mut left_over));
            for site in left_over {
                let others = walker.candidates(site);
                others
                    .iter()
                    .filter(|&&other| is_for(scene, site, other))
                    .all(|&other| decide(task, site, other, found));
            }
            for part in tree.parts()[share.positions()].iter().filter(|part| part.index == 1) {
                lists
                    .partners(part.site, walker)
                    .into_iter()
                    .all(|other| decide(task, part.site, other, found));
            }
            found.report(task.watch, share.positions().len());
        },
    )
}

/// Looks for a witness of two sites that do not touch. A long lune meets many blockers, each in a thin
/// band of the square, so there the cuts of [`climb`] beat square cells.
pub(crate) fn search(task: &Task<'_>, approach: &Approach) -> Verdict {
    if wall::is_long_lune(task.rule) {
        climb::search(task, approach)
    } else {
        pair::search(task, approach)
    }
}

fn is_simple(scene: &Scene<'_>, site: u32) -> bool {
    scene.root(site).is_some_and(|root| root.children().is_none())
}

/// Whether it falls to a simple site to decide its pair with another.
fn is_for(scene: &Scene<'_>, site: u32, other: u32) -> bool {
    site < other || !is_simple(scene, other)
}

/// Decides a pair, and says whether to go on.
fn decide(task: &Task<'_>, a: u32, b: u32, found: &mut Found) -> bool {
    task.pair([a.min(b), a.max(b)], found, |approach| search(task, approach))
}

/// The largest nodes under one that have at most this many parts, in order.
fn nodes_of_size(root: Node, size: usize) -> Vec<Node> {
    let (mut nodes, mut waiting) = (Vec::new(), vec![root]);
    while let Some(node) = waiting.pop() {
        match node.children().filter(|_| node.positions().len() > size) {
            Some([first, second]) => waiting.extend([second, first]),
            None => nodes.push(node),
        }
    }
    nodes
}

/// For each site of several segments, its candidates among such sites. Two of them are a pair only if
/// each is a candidate of the other.
struct Lists<'a> {
    scene: &'a Scene<'a>,
    lists: FxHashMap<u32, Option<Box<[u32]>>>,
}

impl<'a> Lists<'a> {
    fn new(task: &'a Task<'a>, sites: Vec<u32>) -> Self {
        let (scene, are_several) = (task.scene, sites.len() > 1);
        let list = |(local, walker): &mut (Local<'_>, Walker<'_>), site: u32| {
            let list = if are_several && task.watch.advance(1, 0) {
                local.candidates(site).or_else(|| walker.few_candidates(site, LONGEST_KEPT))
            } else {
                Some(Vec::new())
            };
            (
                site,
                list.map(|list| {
                    list.into_iter().filter(|&other| !is_simple(scene, other)).collect()
                }),
            )
        };
        let lists = sites
            .into_par_iter()
            .with_max_len(32)
            .map_init(|| (Local::new(task), Walker::new(task)), list);
        Self { scene, lists: lists.collect() }
    }

    /// The later sites that a site is paired with.
    fn partners(&self, site: u32, walker: &mut Walker<'_>) -> Vec<u32> {
        let mut others =
            self.lists[&site].as_deref().map_or_else(|| walker.candidates(site), <[u32]>::to_vec);
        let lists_site = |other| {
            self.lists[&other].as_ref().is_none_or(|list| list.binary_search(&site).is_ok())
        };
        others.retain(|&other| site < other && !is_simple(self.scene, other) && lists_site(other));
        others
    }
}
