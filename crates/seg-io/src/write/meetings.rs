//! What a graph of moving points has besides its edges: when each edge starts and ends.

use seg_predicates::Site;

use super::table::Column;
use crate::{Clock, FieldType, Layer, Value};

/// The times of the edges between some tracks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Periods<'a> {
    pub(super) clock: Clock,
    pub(super) starts: &'a [f64],
    pub(super) ends: &'a [f64],
    /// A track is absent between two fixes that are more than this apart in time.
    pub(super) max_gap: f64,
}

impl<'a> Periods<'a> {
    /// The columns `start` and `end`.
    pub(super) fn columns(self) -> [Column<'a>; 2] {
        [("start", self.starts), ("end", self.ends)].map(|(name, times)| match self.clock {
            Clock::Numbers => {
                Column::new(name, FieldType::Real, move |row| Value::Real(times[row]))
            }
            clock => Column::new(name, FieldType::DateTime, move |row| {
                Value::text(clock.text(times[row]))
            }),
        })
    }

    /// The paths of a layer's tracks, for a picture.
    pub(super) fn paths(self, layer: &Layer) -> Vec<Site> {
        let paths_of_track = |site: usize| {
            let runs = layer.runs_of_fixes(site, self.max_gap).into_iter();
            runs.map(|run| Site::polyline(run.into_iter().map(|(_, place)| place))).collect()
        };
        (0..layer.sites().len()).map(paths_of_track).collect()
    }
}
