//! Union–find over the numbers 0, 1, 2, …

#[derive(Default)]
pub(crate) struct DisjointSets {
    /// The parent of each member, which is never a later member.
    parents: Vec<usize>,
}

impl DisjointSets {
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// Adds a member in a set of its own, and returns its number.
    pub(crate) fn add(&mut self) -> usize {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// For each member the number of its set, and how many sets there are. Sets are numbered in the order of their
    /// first members.
    pub(crate) fn into_labels(self) -> (Vec<usize>, usize) {
        let mut labels = Vec::with_capacity(self.parents.len());
        let mut count = 0;
        for (member, parent) in self.parents.into_iter().enumerate() {
            if parent == member {
                labels.push(count);
                count += 1;
            } else {
                labels.push(labels[parent]);
            }
        }
        (labels, count)
    }

    fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }
}
