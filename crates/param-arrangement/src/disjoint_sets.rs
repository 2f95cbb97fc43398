//! Union–find over the numbers 0, 1, 2, …

#[derive(Default)]
pub(crate) struct DisjointSets {
    /// An item's parent is never a later item.
    parents: Vec<usize>,
}

impl DisjointSets {
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    pub(crate) fn add(&mut self) -> usize {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// For each item the number of its set, and how many sets there are. Sets are numbered in the
    /// order of their first items.
    pub(crate) fn into_labels(self) -> (Vec<usize>, usize) {
        let (mut labels, mut count) = (Vec::with_capacity(self.parents.len()), 0);
        for (item, parent) in self.parents.into_iter().enumerate() {
            labels.push(if parent == item { count } else { labels[parent] });
            count += usize::from(parent == item);
        }
        (labels, count)
    }

    fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }
}
