//! The question for two segments: do the F of the third sites leave a point of their parameter square?

use param_arrangement::{AlgebraicPoint, Band, FreeSpace, Region, Span, Truth, Uncovered, Union};
use seg_index::Part;

use super::trial::{Regions, Trial};
use crate::Witness;
use crate::exact::blocking::Obstacle;
use crate::exact::square::{Cell, Square};
use crate::run::task::{Task, Work};

/// Covering may try this many points for each piece of the envelope or cell of the arrangement that it stands in for.
/// Each of those takes about as long to build as that many points do.
const POINTS_PER_UNIT: usize = 16;

/// About how many tests of an obstacle take as long as covering one point.
const TESTS_PER_POINT: usize = 256;

/// A square counts as having this many more obstacles than it has, since even one F has many curves.
const FURTHER_OBSTACLES: usize = 8;

/// How the work of a method grows with the number of obstacles, but for logarithms.
#[derive(Clone, Copy)]
pub(super) enum Cost {
    Linear(usize),
    Quadratic(usize),
}

/// What covering came to.
pub(super) enum Covering {
    /// A free point, or `None` if the square is covered or the work is cancelled.
    Decided(Option<AlgebraicPoint>),
    GivenUp,
}

/// One parameter square, and the work that has gone into it.
pub(super) struct Problem<'a> {
    task: &'a Task<'a>,
    pub(super) sites: [u32; 2],
    regions: Regions<'a>,
    takes_shortcuts: bool,
    work: &'a mut Work,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        task: &'a Task<'a>,
        parts: [Part; 2],
        takes_shortcuts: bool,
        work: &'a mut Work,
    ) -> Self {
        let regions = Regions::new(Square::new(&task.scene.index, task.rule, Cell::whole(parts)));
        Self { task, sites: parts.map(|part| part.site), regions, takes_shortcuts, work }
    }

    /// All the obstacles that may block some of the square, the nearest first. That takes O(n log n) time at worst.
    pub(super) fn obstacles(&mut self) -> Vec<Obstacle> {
        let obstacles = self.regions.square.possible_blockers();
        self.work.search_steps += obstacles.len();
        obstacles
    }

    /// The generators at a point, to be tested against obstacles.
    pub(super) fn trial<'t>(&'t mut self, point: &'t AlgebraicPoint) -> Trial<'t> {
        self.work.exact_steps += 1;
        Trial::of_point(self.task, self.sites, &self.regions, point, self.work)
    }

    pub(super) fn witness(&self, point: &AlgebraicPoint) -> Witness {
        self.regions.square.witness(point)
    }

    pub(super) fn goes_on(&self) -> bool {
        self.task.monitor.advance(0, 0)
    }

    /// The shortcut. It takes a point that is still [`Uncovered`], asks what blocks it, and covers what that blocker's
    /// F has around the point. It gives up when it has cost about as much as the method that would follow.
    pub(super) fn cover(
        &mut self,
        method: Cost,
        mut blocker: impl FnMut(&mut Trial<'_>) -> Option<Obstacle>,
    ) -> Covering {
        let units = match method {
            Cost::Linear(obstacles) => obstacles + FURTHER_OBSTACLES,
            Cost::Quadratic(obstacles) => (obstacles + FURTHER_OBSTACLES).saturating_pow(2),
        };
        let in_tests = |work: &Work| work.search_steps + TESTS_PER_POINT * work.exact_steps;
        let allowance = units.saturating_mul(POINTS_PER_UNIT * TESTS_PER_POINT);
        let limit = in_tests(self.work).saturating_add(allowance);
        let mut uncovered = Uncovered::square();
        while self.takes_shortcuts && in_tests(self.work) < limit {
            let Some(point) = uncovered.point().filter(|_| self.goes_on()).cloned() else {
                return Covering::Decided(None);
            };
            let Some(obstacle) = blocker(&mut self.trial(&point)) else {
                return Covering::Decided(Some(point));
            };
            let is_covered = uncovered.cover(&self.regions.blocked_by(obstacle));
            assert!(is_covered, "a blocker's F holds the generators that it blocks");
        }
        Covering::GivenUp
    }

    /// Lemma 1, for any input: a point outside the F of all the obstacles, from their arrangement. For m obstacles
    /// that takes O(m² log m) time.
    pub(super) fn outside_all(&mut self, obstacles: &[Obstacle]) -> Option<AlgebraicPoint> {
        let method = Cost::Quadratic(obstacles.len());
        if let Covering::Decided(point) =
            self.cover(method, |trial| trial.nearest_blocker(obstacles))
        {
            return point;
        }
        let regions = self.all_regions(obstacles);
        let goes_on = || {
            self.work.exact_steps += 1;
            self.task.monitor.advance(0, 0)
        };
        FreeSpace::new_while(&regions, goes_on)?.point()
    }

    /// Lemma 3, for discs and circles: a point of each piece of the band that some obstacles leave. For m obstacles
    /// there are O(λ₆(m)) pieces, and it takes O(λ₅(m) log m) time.
    ///
    /// The free t2 are one interval for each t1. So each F is split into a part that is unbounded below and a part that
    /// is unbounded above. Hershberger's method unites each kind, and the band between the two is free.
    ///
    /// ```text
    ///     t2  |\\\\\\\\\\\\\\\\\\\\\\|    the union of the parts that are unbounded above
    ///         |\\\/\\\\\\\\\\/'--.\\\|
    ///         |--'  '--.\\\\/ band '-|
    ///         | band .-'////`--.  .--|
    ///         |.---.'///////////`'///|    the union of the parts that are unbounded below
    ///         +----------------------+ t1
    /// ```
    ///
    /// `None` if the lemma fails, as it can for the inside of a polygon, or for a site that touches the pair.
    pub(super) fn band_points(&mut self, obstacles: &[Obstacle]) -> Option<Vec<AlgebraicPoint>> {
        let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
        let mut regions = self.all_regions(obstacles);
        // The empty region contributes the square's bottom and top.
        regions.push(Region::constant(false));
        for region in regions {
            self.work.exact_steps += 1;
            let [floor, ceiling] = FreeSpace::new_while(&[region], || self.goes_on())?.borders()?;
            floors.extend(floor);
            ceilings.extend(ceiling);
        }
        let (floor, ceiling) = (Union::unbounded_below(floors), Union::unbounded_above(ceilings));
        Some(Band::new(&floor, &ceiling, &Span::unit()).points(&floor, &ceiling).collect())
    }

    /// The F of some obstacles, or just one that covers the square. If the work is cancelled, it is all covered.
    fn all_regions(&self, obstacles: &[Obstacle]) -> Vec<Region> {
        let mut regions = Vec::new();
        for &obstacle in obstacles {
            let region = self.regions.blocked_by(obstacle);
            if region.as_constant() == Some(true) || !self.goes_on() {
                return vec![Region::constant(true)];
            }
            regions.push(region);
        }
        regions
    }
}
