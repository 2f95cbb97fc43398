//! Many short lists of numbers in two arrays, and disjoint sets.

/// A list for each key. Keys past the last have empty lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    ends: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// No lists yet, with room for this many of one item each.
    pub(crate) fn with_capacity(count: usize) -> Self {
        Self { ends: Vec::with_capacity(count), items: Vec::with_capacity(count) }
    }

    /// Groups (key, item) pairs, keeping their order within a key.
    pub(crate) fn grouped(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut ends = vec![0; keys];
        pairs.clone().for_each(|(key, _)| ends[key as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![0; total as usize];
        for (key, item) in pairs {
            items[ends[key as usize] as usize] = item;
            ends[key as usize] += 1;
        }
        Self { ends, items }
    }

    /// Adds the list of the next key.
    pub(crate) fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.ends.push(self.items.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut [u32]> {
        let (mut rest, mut start) = (&mut self.items[..], 0);
        self.ends.iter().filter_map(move |&end| {
            rest.split_off_mut(..(end - std::mem::replace(&mut start, end)) as usize)
        })
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> &[u32] {
        let Some(&end) = self.ends.get(key as usize) else { return &[] };
        &self.items[key.checked_sub(1).map_or(0, |before| self.ends[before as usize]) as usize
            ..end as usize]
    }
}

/// For each of `count` items, the first item that the pairs connect it to.
pub(crate) fn representatives(count: usize, pairs: impl IntoIterator<Item = [u32; 2]>) -> Vec<u32> {
    // An item's parent is never a later item.
    let mut parents: Vec<u32> = (0..count as u32).collect();
    for pair in pairs {
        let [a, b] = pair.map(|mut item| {
            while parents[item as usize] != item {
                parents[item as usize] = parents[parents[item as usize] as usize];
                item = parents[item as usize];
            }
            item
        });
        parents[a.max(b) as usize] = a.min(b);
    }
    (0..count).for_each(|item| parents[item] = parents[parents[item] as usize]);
    parents
}

/// The items that following `next` from `first` visits, until it comes back.
pub(crate) fn cycle(next: &[u32], first: u32) -> impl Iterator<Item = u32> + Clone {
    std::iter::successors(Some(first), move |&item| {
        Some(next[item as usize]).filter(|&after| after != first)
    })
}

/// The first item of each cycle of a permutation.
pub(crate) fn cycles(next: &[u32]) -> Vec<u32> {
    let mut is_seen = vec![0u64; next.len().div_ceil(64)];
    let mut visit = |item: u32| {
        let (word, bit) = (&mut is_seen[item as usize / 64], 1 << (item % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    };
    (0..next.len() as u32)
        .filter(|&first| cycle(next, first).take_while(|&item| visit(item)).count() > 0)
        .collect()
}

/// For each item of a permutation, the value given with some item of its cycle.
pub(crate) fn by_cycle(next: &[u32], values: impl IntoIterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut all = vec![0; next.len()];
    for (first, value) in values {
        cycle(next, first).for_each(|item| all[item as usize] = value);
    }
    all
}
