//! The shortest line between two sites, which no rule and no third site affects.

use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Edge, Error, IndexedSites, engine};

impl IndexedSites<'_> {
    /// The shortest line between two sites, whatever is in its way, as an edge whose witness is its ends.
    /// `None` if one of them is empty.
    ///
    /// # Errors
    /// If they are not two different sites.
    pub fn shortest_line(&self, a: usize, b: usize) -> Result<Option<Edge>, Error> {
        let monitor = Monitor::new(None, usize::MAX);
        let task = Task::unblocked(self, Selection::new(self, f64::INFINITY), &monitor);
        Ok(task.edge(self.pair(a, b)?, |closest| engine::search(&task, closest)))
    }
}
