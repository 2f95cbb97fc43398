//! Small structures over numbered things: many short lists in two arrays, disjoint sets, and the cycles of a
//! permutation.

/// A list of numbers for each key 0, 1, 2, … Keys past the last have empty lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    /// For each key, the position in `entries` just after its list.
    ends: Vec<u32>,
    entries: Vec<u32>,
}

impl Lists {
    /// No lists yet, with room for this many lists of one entry each.
    pub(crate) fn with_capacity(count: usize) -> Self {
        Self { ends: Vec::with_capacity(count), entries: Vec::with_capacity(count) }
    }

    /// Groups (key, entry) pairs by a counting sort, which keeps their order within a key.
    pub(crate) fn grouped(
        key_count: usize,
        pairs: impl Iterator<Item = (u32, u32)> + Clone,
    ) -> Self {
        // Each key's slot holds first its count, then the start of its list, and last the end of its list.
        let mut ends = vec![0; key_count];
        for (key, _) in pairs.clone() {
            ends[key as usize] += 1;
        }
        let mut total = 0;
        for slot in &mut ends {
            total += std::mem::replace(slot, total);
        }
        let mut entries = vec![0; total as usize];
        for (key, entry) in pairs {
            entries[ends[key as usize] as usize] = entry;
            ends[key as usize] += 1;
        }
        Self { ends, entries }
    }

    /// Adds the list of the next key.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.entries.extend(list);
        self.ends.push(self.entries.len() as u32);
    }

    /// The number of keys.
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of entries in all the lists.
    pub(crate) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// Sorts each list, and drops its repeats.
    pub(crate) fn into_sets(mut self) -> Self {
        let (mut start, mut kept_count) = (0, 0);
        for end in &mut self.ends {
            let list = start..*end as usize;
            start = list.end;
            self.entries[list.clone()].sort_unstable();
            let mut previous = None;
            for position in list {
                let entry = self.entries[position];
                self.entries[kept_count] = entry;
                kept_count += usize::from(previous != Some(entry));
                previous = Some(entry);
            }
            *end = kept_count as u32;
        }
        self.entries.truncate(kept_count);
        self.entries.shrink_to_fit();
        self
    }

    /// The lists in the order of their keys, to change.
    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut [u32]> {
        let mut rest = &mut self.entries[..];
        let mut start = 0;
        self.ends.iter().filter_map(move |&end| {
            let length = (end - start) as usize;
            start = end;
            rest.split_off_mut(..length)
        })
    }

    /// The list of a key.
    #[inline]
    pub(crate) fn get(&self, key: u32) -> &[u32] {
        let Some(&end) = self.ends.get(key as usize) else { return &[] };
        let start = if key == 0 { 0 } else { self.ends[key as usize - 1] };
        &self.entries[start as usize..end as usize]
    }
}

/// For each of `count` members, the least member that the pairs connect it to.
pub(crate) fn representatives(count: usize, pairs: impl IntoIterator<Item = [u32; 2]>) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..count as u32).collect();
    merge_sets(&mut parents, pairs);
    parents
}

/// Takes for each member the least member of its set, and merges the sets that some pairs connect. This is union-find
/// with path halving.
pub(crate) fn merge_sets(parents: &mut [u32], pairs: impl IntoIterator<Item = [u32; 2]>) {
    // A member's parent is never a later member.
    for [first, second] in pairs {
        let (a, b) = (root_of(parents, first), root_of(parents, second));
        parents[a.max(b) as usize] = a.min(b);
    }
    // So in ascending order, each member's parent points to its root already.
    for member in 0..parents.len() {
        parents[member] = parents[parents[member] as usize];
    }
}

#[inline]
fn root_of(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        parents[member as usize] = parents[parents[member as usize] as usize];
        member = parents[member as usize];
    }
    member
}

/// The members that following the permutation `next` from `first` visits, until it comes back.
pub(crate) fn cycle(next: &[u32], first: u32) -> impl Iterator<Item = u32> + Clone {
    std::iter::successors(Some(first), move |&member| {
        Some(next[member as usize]).filter(|&after| after != first)
    })
}

/// The least member of each cycle of a permutation, in order.
pub(crate) fn cycles(next: &[u32]) -> Vec<u32> {
    // One bit for each member keeps the marks in the cache.
    let mut seen_bits = vec![0u64; next.len().div_ceil(64)];
    let mut firsts = Vec::new();
    for first in 0..next.len() as u32 {
        let mut member = first;
        while seen_bits[member as usize / 64] & 1 << (member % 64) == 0 {
            seen_bits[member as usize / 64] |= 1 << (member % 64);
            if member == first {
                firsts.push(first);
            }
            member = next[member as usize];
        }
    }
    firsts
}

/// Takes a (member, tag) pair for each cycle of a permutation, and gives each member the tag of its cycle.
pub(crate) fn by_cycle(next: &[u32], tagged: impl IntoIterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut tags = vec![0; next.len()];
    for (first, tag) in tagged {
        for member in cycle(next, first) {
            tags[member as usize] = tag;
        }
    }
    tags
}
