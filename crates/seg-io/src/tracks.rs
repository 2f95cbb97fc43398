//! What a layer of tracks has besides its sites. Each site is a track, and has a point for each of its fixes.

use seg_predicates::{Point, Site};

use crate::{Clock, Layer};

impl Layer {
    /// What the times count, if the sites are [tracks](crate::Reader::time).
    pub fn clock(&self) -> Option<Clock> {
        Some(self.timing?.clock)
    }

    /// The time and the place of each fix of a track. They are in the order of their times, and then of their rows. A site
    /// that is no track has none.
    pub fn fixes(&self, site: usize) -> impl Iterator<Item = (f64, Point)> {
        let times = self.timetables.get(site).map_or(&[][..], |timetable| &timetable.times);
        let places = self.sites.get(site).map_or(&[][..], Site::segments);
        times.iter().copied().zip(places.iter().map(|point| point.start()))
    }

    /// What messages call the row that one of the [fixes](Self::fixes) is from, such as "line 7".
    pub fn row_of_fix(&self, site: usize, fix: usize) -> Option<String> {
        let timetable = self.timetables.get(site).filter(|timetable| fix < timetable.rows.len())?;
        Some(self.timing?.name_row(timetable, fix))
    }

    /// For a picture: the fixes of a track with one for each time, in runs without a gap longer than `max_gap`.
    pub(crate) fn runs_of_fixes(&self, site: usize, max_gap: f64) -> Vec<Vec<(f64, Point)>> {
        let mut fixes = Vec::from_iter(self.fixes(site));
        fixes.dedup_by_key(|(time, _)| *time);
        fixes.chunk_by(|(a, _), (b, _)| b - a <= max_gap).map(<[_]>::to_vec).collect()
    }
}
