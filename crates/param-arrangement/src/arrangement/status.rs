//! The sweep's status: a sequence that can be searched by any test, and changed at a known place.
//!
//! It is a treap (Seidel and Aragon, 1996) whose nodes are also linked in order. Each operation takes O(log n) expected
//! steps. The standard library's trees do not serve, since the order of the items changes as the sweep moves.

use std::cmp::Ordering;
use std::ops::{Index, IndexMut};

/// An item's place in the sequence. Once the item is removed, another item may get the place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(usize);

/// The two directions, as positions in `children` and `neighbours`.
const BEFORE: usize = 0;
const AFTER: usize = 1;

struct Node<T> {
    item: Option<T>,
    /// No node has a higher priority than its parent.
    priority: u64,
    parent: Option<Place>,
    children: [Option<Place>; 2],
    neighbours: [Option<Place>; 2],
}

pub(super) struct Status<T> {
    nodes: Vec<Node<T>>,
    vacant: Vec<Place>,
    root: Option<Place>,
    first: Option<Place>,
    priorities: fastrand::Rng,
}

impl<T> Status<T> {
    pub(super) fn new() -> Self {
        let priorities = fastrand::Rng::with_seed(0);
        Self { nodes: Vec::new(), vacant: Vec::new(), root: None, first: None, priorities }
    }

    pub(super) fn previous(&self, place: Place) -> Option<Place> {
        self.nodes[place.0].neighbours[BEFORE]
    }

    pub(super) fn next(&self, place: Place) -> Option<Place> {
        self.nodes[place.0].neighbours[AFTER]
    }

    /// The item at a place, unless the place is vacant.
    pub(super) fn get_mut(&mut self, place: Place) -> Option<&mut T> {
        self.nodes[place.0].item.as_mut()
    }

    /// All the places, in order.
    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        std::iter::successors(self.first, |&place| self.next(place))
    }

    /// The place of an item that `order` finds equal. Failing that, the error has the place of the last item that it
    /// finds less.
    pub(super) fn search(
        &self,
        mut order: impl FnMut(&T) -> Ordering,
    ) -> Result<Place, Option<Place>> {
        let mut next = self.root;
        let mut last_less = None;
        while let Some(place) = next {
            match order(&self[place]) {
                Ordering::Equal => return Ok(place),
                Ordering::Greater => next = self.nodes[place.0].children[BEFORE],
                Ordering::Less => {
                    last_less = Some(place);
                    next = self.nodes[place.0].children[AFTER];
                }
            }
        }
        Err(last_less)
    }

    /// Puts an item right after another, or else first.
    pub(super) fn insert_after(&mut self, previous: Option<Place>, item: T) -> Place {
        let next = previous.map_or(self.first, |previous| self.next(previous));
        // Of two neighbours, one descends from the other, and the descendant has no child on the side between them.
        let (parent, side) = match previous {
            Some(previous) if self.nodes[previous.0].children[AFTER].is_none() => {
                (Some(previous), AFTER)
            }
            _ => (next, BEFORE),
        };
        let node = Node {
            item: Some(item),
            priority: self.priorities.u64(..),
            parent,
            children: [None; 2],
            neighbours: [previous, next],
        };
        let place = self.vacant.pop().unwrap_or(Place(self.nodes.len()));
        match self.nodes.get_mut(place.0) {
            Some(vacant) => *vacant = node,
            None => self.nodes.push(node),
        }
        match parent {
            Some(parent) => self.nodes[parent.0].children[side] = Some(place),
            None => self.root = Some(place),
        }
        self.link(previous, Some(place));
        self.link(Some(place), next);
        while let Some(parent) = self.nodes[place.0].parent
            && self.nodes[parent.0].priority < self.nodes[place.0].priority
        {
            self.rotate_above(place, parent);
        }
        place
    }

    /// Takes an item out, after rotating its node down until it has at most one child.
    pub(super) fn remove(&mut self, place: Place) -> T {
        while let [Some(before), Some(after)] = self.nodes[place.0].children {
            let is_before_higher = self.nodes[before.0].priority > self.nodes[after.0].priority;
            self.rotate_above(if is_before_higher { before } else { after }, place);
        }
        let Node { children: [before, after], neighbours: [previous, next], .. } =
            self.nodes[place.0];
        self.replace_in_parent(place, before.or(after));
        self.link(previous, next);
        self.vacant.push(place);
        self.nodes[place.0].item.take().expect("the place has an item")
    }

    /// Makes two places neighbours.
    fn link(&mut self, previous: Option<Place>, next: Option<Place>) {
        match previous {
            Some(previous) => self.nodes[previous.0].neighbours[AFTER] = next,
            None => self.first = next,
        }
        if let Some(next) = next {
            self.nodes[next.0].neighbours[BEFORE] = previous;
        }
    }

    /// Hangs a subtree where a node hung.
    fn replace_in_parent(&mut self, old: Place, new: Option<Place>) {
        let parent = self.nodes[old.0].parent;
        match parent {
            Some(parent) => {
                let side = self.side_of(old, parent);
                self.nodes[parent.0].children[side] = new;
            }
            None => self.root = new,
        }
        if let Some(new) = new {
            self.nodes[new.0].parent = parent;
        }
    }

    fn side_of(&self, child: Place, parent: Place) -> usize {
        if self.nodes[parent.0].children[BEFORE] == Some(child) { BEFORE } else { AFTER }
    }

    /// Makes a child the parent of its parent, and keeps the order.
    fn rotate_above(&mut self, child: Place, parent: Place) {
        let side = self.side_of(child, parent);
        self.replace_in_parent(parent, Some(child));
        let between = self.nodes[child.0].children[1 - side].replace(parent);
        self.nodes[parent.0].parent = Some(child);
        self.nodes[parent.0].children[side] = between;
        if let Some(between) = between {
            self.nodes[between.0].parent = Some(parent);
        }
    }
}

impl<T> Index<Place> for Status<T> {
    type Output = T;

    fn index(&self, place: Place) -> &T {
        self.nodes[place.0].item.as_ref().expect("the place has an item")
    }
}

impl<T> IndexMut<Place> for Status<T> {
    fn index_mut(&mut self, place: Place) -> &mut T {
        self.get_mut(place).expect("the place has an item")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_order_of_a_vector_and_stays_shallow() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut status = Status::new();
        let mut model = Vec::<(u32, Place)>::new();
        for step in 0..6000 {
            // Ascending keys would make a plain search tree a list.
            let key = if step < 3000 { 2 * step } else { rng.u32(..6000) };
            let mut comparisons = 0;
            let found = status.search(|item: &u32| {
                comparisons += 1;
                item.cmp(&key)
            });
            assert!(comparisons < 40);
            match model.binary_search_by_key(&key, |&(key, _)| key) {
                Ok(position) => {
                    let (_, place) = model.remove(position);
                    assert_eq!((found, status.remove(place)), (Ok(place), key));
                }
                Err(position) => {
                    let previous = position.checked_sub(1).map(|before| model[before].1);
                    assert_eq!(found, Err(previous));
                    model.insert(position, (key, status.insert_after(previous, key)));
                }
            }
        }
        assert!(status.places().eq(model.iter().map(|&(_, place)| place)));
    }
}
