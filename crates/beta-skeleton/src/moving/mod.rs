//! The skeleton of moving points: which two are neighbours, and from when to when.
//!
//! # Terms
//!
//! - A [`Track`] is a point that goes from each of its *fixes* to the next, straight and at constant speed. The way
//!   between two fixes is a *stretch*.
//! - A *spell* is a part of a track without a gap, so the point is present all through it.
//! - A *piece* is a range of time in which each of two or three points keeps to one stretch.
//! - A [`Meeting`] is a longest range of time in which two points are an edge. A single instant neither makes a meeting
//!   nor parts one, so all the sets of times here are made of open intervals.
//!
//! # Steps
//!
//! 1. Cut time into *slabs*, in which few points pass each other ([`slabs`]).
//! 2. In a slab, cut the spells into *legs* of a few fixes, each within a box that moves straight ([`leg`]). Put those
//!    boxes in a [`tree`].
//! 3. For each leg, list the others that no third point hides all the time ([`candidates`]).
//! 4. For each such pair, start from all their common time, and take away the times at which they are too far apart, a
//!    third point blocks them ([`pair`]), or a barrier does ([`barriers`]).
//! 5. Join what is left across the ends of legs and slabs ([`fragments`]).
//!
//! # Why that is exact
//!
//! Steps 1 to 3 drop only what is proved to be blocked, with the error bounds of [`leg`] and [`rough`]. In step 4,
//! [`rough`] settles the pieces in which nothing changes. For any other piece, the one formula of
//! [`Neighbourhood`](seg_predicates::Neighbourhood) runs with polynomials in time for numbers ([`quadratic`]). That gives
//! the blocked [`times`], whose ends are roots. They are first held with twice the digits of an `f64` and an error bound.
//! If that leaves any order or any rounding in doubt, the pair is decided again with exact [`number`]s.

mod barriers;
mod candidates;
mod distance;
mod fragments;
mod leg;
mod meetings;
mod number;
mod pair;
mod quadratic;
mod rough;
mod slabs;
mod spell;
#[cfg(test)]
mod tests;
mod times;
mod track;
mod tree;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use seg_index::lifting_scale;

use crate::monitor::{Hook, Monitor};
use crate::{Error, Point, Progress, Rule, Site, Skeleton};
use barriers::Barriers;
pub use meetings::{Meeting, Meetings, PairTotal};
use pair::Setting;
use rough::RoughRule;
use spell::Spells;
pub use track::{Fix, Repeats, Track, TrackError};

/// The β-skeleton of points that move. Only the points block, and not their paths.
///
/// ```
/// use beta_skeleton::{Moving, Point, Rule, Track};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let standing = |place| Track::new([(0.0, place), (10.0, place)]);
/// let passing = Track::new([(0.0, at(0.0, -5.0)), (10.0, at(0.0, 5.0))])?;
/// let tracks = [standing(at(-2.0, 0.0))?, standing(at(2.0, 0.0))?, passing];
/// let meetings = Moving::new(Rule::gabriel()).compute(&tracks)?;
///
/// // The two who stand are parted while the third is in the disc between them.
/// let times = meetings.of_pair(0, 1).iter().map(|meeting| [meeting.start(), meeting.end()]);
/// assert_eq!(Vec::from_iter(times), [[0.0, 3.0], [7.0, 10.0]]);
/// assert_eq!(meetings.at(5.0), [[0, 2], [1, 2]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Moving<'a> {
    rule: Rule,
    max_distance: f64,
    max_gap: f64,
    max_edges: Option<usize>,
    barriers: &'a [Site],
    hook: Option<Arc<Hook<'a>>>,
}

impl<'a> Moving<'a> {
    /// The skeleton for a rule, with no barriers, and no limit on distances or gaps.
    pub fn new(rule: Rule) -> Self {
        Self {
            rule,
            max_distance: f64::INFINITY,
            max_gap: f64::INFINITY,
            max_edges: None,
            barriers: &[],
            hook: None,
        }
    }

    /// Joins two points only while they are at most this far apart. Points that are further away still block.
    pub fn max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
    }

    /// Takes a point to be absent between two of its fixes whose times are more than this apart.
    pub fn max_gap(self, max_gap: f64) -> Self {
        Self { max_gap, ..self }
    }

    /// Borrows some sites that stand still, which block as a third point does and have no edges.
    pub fn barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Refuses a result with more meetings than this, as soon as that shows. The default is 2,000,000, and 25 more for
    /// each fix.
    pub fn max_edges(self, limit: usize) -> Self {
        Self { max_edges: Some(limit), ..self }
    }

    /// Has the working threads call a hook many times a second. If it breaks, the work is cancelled.
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { hook: Some(Arc::new(hook)), ..self }
    }

    /// Finds all the meetings of some tracks, which it names by their positions.
    ///
    /// # Errors
    /// If the greatest distance or gap is negative or NaN, there are too many fixes or meetings, or the work is
    /// cancelled.
    pub fn compute(&self, tracks: &[Track]) -> Result<Meetings, Error> {
        if self.max_distance.is_nan() || self.max_distance < 0.0 {
            return Err(Error::MaxDistance);
        }
        if self.max_gap.is_nan() || self.max_gap < 0.0 {
            return Err(Error::MaxGap);
        }
        let fix_count: usize = tracks.iter().map(|track| track.fixes().len()).sum();
        let barrier_count: usize = self.barriers.iter().map(|site| site.segments().len()).sum();
        if u32::try_from(fix_count.max(tracks.len()).max(barrier_count)).is_err() {
            return Err(Error::TooManyFixes);
        }
        let max_edges = self.max_edges.unwrap_or(Skeleton::default_max_edges(fix_count));
        let monitor = Monitor::new(self.hook.as_deref().map(|hook| hook as _), max_edges);

        let scale = self.lifting_scale(tracks);
        let spells = Spells::new(tracks, self.max_gap, scale);
        let setting = Setting {
            rule: self.rule,
            rough: RoughRule::new(self.rule, self.max_distance * scale),
            max_distance: self.max_distance * scale,
            scale,
            barriers: Barriers::new(self.barriers, scale),
            monitor: &monitor,
        };
        let meetings = slabs::find_meetings(&setting, spells.all());
        monitor.require_room(meetings.len());
        monitor.check()?;
        Ok(Meetings::new(self.rule, tracks.len(), meetings))
    }

    /// The power of two that brings a tiny scene up to where the filters do not underflow.
    fn lifting_scale(&self, tracks: &[Track]) -> f64 {
        let mut largest = 0f64;
        for fix in tracks.iter().flat_map(Track::fixes) {
            largest = largest.max(fix.place().x().abs()).max(fix.place().y().abs());
        }
        for bounds in self.barriers.iter().filter_map(Site::bounds) {
            largest = largest.max(bounds.largest_coordinate());
        }
        lifting_scale(&[Point::clamped(largest, 0.0).into()])
    }
}

impl fmt::Debug for Moving<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Moving").field("rule", &self.rule).finish_non_exhaustive()
    }
}
