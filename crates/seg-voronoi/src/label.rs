//! Which sites a face is for.

use smallvec::SmallVec;

/// Sites, each once, nearest first.
pub(crate) type Ranking = SmallVec<[u32; 4]>;

/// Appends the owners that are not yet ranked, and says whether there were any.
#[inline]
pub(crate) fn rank(ranking: &mut Ranking, owners: &[u32]) -> bool {
    let before = ranking.len();
    for owner in owners {
        if !ranking[..before].contains(owner) {
            ranking.push(*owner);
        }
    }
    ranking.len() > before
}

#[inline]
pub(crate) fn are_ranked(ranking: &[u32], owners: &[u32]) -> bool {
    owners.iter().all(|owner| ranking.contains(owner))
}

/// How a face is labelled: by its `sorted` nearest sites in the order of their positions, and then,
/// if `length` is larger, by the next nearest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    pub(crate) sorted: usize,
    pub(crate) length: usize,
}

impl Order {
    /// As many of some sites as can matter to a label.
    #[inline]
    pub(crate) fn enough(self, sites: &[u32]) -> &[u32] {
        &sites[..sites.len().min(self.length)]
    }

    /// The label of a place where these groups of sites are nearest, in turn. `None` if they are too
    /// few to tell.
    #[inline]
    pub(crate) fn label(self, nearest: &[u32], then: [&[u32]; 2]) -> Option<Ranking> {
        let mut label = Ranking::from_slice(self.enough(nearest));
        then.into_iter().for_each(|owners| _ = rank(&mut label, self.enough(owners)));
        label.truncate(self.length);
        (label.len() == self.length).then(|| {
            label[..self.sorted].sort_unstable();
            label
        })
    }
}
