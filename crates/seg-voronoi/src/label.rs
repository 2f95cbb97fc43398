//! The *label* of a face: the list of sites that are nearest there.

use smallvec::SmallVec;

/// Sites, each once, nearest first.
pub(crate) type Ranking = SmallVec<[u32; 4]>;

/// Appends to a ranking those of a feature's owners that it lacks, and says whether there were any.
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

/// Whether a ranking has all of a feature's owners.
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
    /// The labels of the diagram of order 1.
    pub(crate) const NEAREST: Self = Self { sorted: 1, length: 1 };

    /// The first of some equally near sites, as many as can matter to a label.
    #[inline]
    pub(crate) fn enough(self, sites: &[u32]) -> &[u32] {
        &sites[..sites.len().min(self.length)]
    }

    /// The label of a place where the sites `nearest` come first, and then each of two more groups in turn. It is
    /// `None` if they are too few to fill a label.
    #[inline]
    pub(crate) fn label(self, nearest: &[u32], next_groups: [&[u32]; 2]) -> Option<Ranking> {
        let mut label = Ranking::from_slice(self.enough(nearest));
        for group in next_groups {
            rank(&mut label, self.enough(group));
        }
        if label.len() < self.length {
            return None;
        }
        label.truncate(self.length);
        label[..self.sorted].sort_unstable();
        Some(label)
    }
}
