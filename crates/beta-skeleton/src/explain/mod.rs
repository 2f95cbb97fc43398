//! One pair of sites, looked at closely.

mod blockers;
mod free_region;
mod shortest_line;

use std::borrow::Cow;
use std::ops::ControlFlow;

use param_arrangement::Region;
use seg_index::Part;
use seg_voronoi::EdgeRectangle;

use crate::closest::ClosestPair;
use crate::exact::blocking::Obstacle;
use crate::exact::square::{Cell, Square};
use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{
    Edge, Engine, Error, IndexedSites, PlaneWitness, Progress, Rule, Site, Witness, engine, paper,
    plane,
};
pub use free_region::FreeRegion;

/// Whether two sites are joined, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Explanation {
    /// They share a point, or have a witness.
    Joined(Edge),
    /// Other sites are in the way.
    #[non_exhaustive]
    Blocked {
        /// Sites that together block every neighbourhood, in order. None of them can be left out.
        blockers: Vec<usize>,
        /// The closest points of the two sites, the earlier site's first. They are no witness.
        closest: Witness,
    },
    /// One of them is empty.
    Empty,
}

/// Two sites among others, for asking whether and where they are joined. The earlier of the two
/// always comes first, and has the parameter t1.
///
/// ```
/// use beta_skeleton::{Explanation, Pair, Point, Rule, Site};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let wall = |x| Site::polyline([at(x, 0.0), at(x, 8.0)]);
/// let sites = [wall(0.0), wall(2.0), at(1.0, 4.0).into(), wall(3.0)];
///
/// // The post between the first two walls leaves room above it and below it.
/// let region = Pair::new(&sites, Rule::gabriel(), 0, 1)?.free_region([0, 0])?;
/// assert_eq!(region.components().len(), 2);
/// assert!(region.contains(0.1, 0.1) && !region.contains(0.5, 0.5));
///
/// let explanation = Pair::new(&sites, Rule::gabriel(), 0, 3)?.explain()?;
/// assert!(matches!(explanation, Explanation::Blocked { blockers, .. } if blockers == [1]));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pair<'a> {
    scene: Cow<'a, IndexedSites<'a>>,
    rule: Rule,
    engine: Engine,
    sites: [u32; 2],
}

impl<'a> Pair<'a> {
    /// The sites at two positions.
    ///
    /// # Errors
    /// If they are not two different sites, or there are too many.
    pub fn new(sites: &'a [Site], rule: Rule, a: usize, b: usize) -> Result<Self, Error> {
        Self::among(Cow::Owned(IndexedSites::new(sites)?), rule, [a, b])
    }

    /// The sites at two positions among sites that have their index, which saves building it for each pair.
    ///
    /// # Errors
    /// If they are not two different sites.
    pub fn indexed(
        sites: &'a IndexedSites<'a>,
        rule: Rule,
        a: usize,
        b: usize,
    ) -> Result<Self, Error> {
        Self::among(Cow::Borrowed(sites), rule, [a, b])
    }

    fn among(
        scene: Cow<'a, IndexedSites<'a>>,
        rule: Rule,
        [a, b]: [usize; 2],
    ) -> Result<Self, Error> {
        Ok(Self { sites: scene.pair(a, b)?, scene, rule, engine: Engine::Auto })
    }

    /// Chooses the engine that decides the pair.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The positions of the two sites, the earlier first.
    pub fn sites(&self) -> [usize; 2] {
        self.sites.map(|site| site as usize)
    }

    /// The rule that it is looked at under.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The edge of the two sites, if they are joined. Unlike [`explain`](Self::explain), it names no blockers, and so
    /// looks at no more sites than it takes to block the pair.
    ///
    /// ```
    /// use beta_skeleton::{IndexedSites, Pair, Point, Rule, Site};
    ///
    /// let sites = [0.0, 1.0, 3.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
    /// let indexed = IndexedSites::new(&sites)?;
    /// let edge = |a, b| Pair::indexed(&indexed, Rule::gabriel(), a, b)?.edge();
    /// assert_eq!(edge(1, 2)?.map(|edge| edge.distance()), Some(2.0));
    /// assert_eq!(edge(0, 2)?, None);
    /// # Ok::<(), beta_skeleton::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the paper's engine cannot number its Voronoi diagram.
    pub fn edge(&self) -> Result<Option<Edge>, Error> {
        self.edge_under(&Monitor::new(None, usize::MAX))
    }

    /// [`edge`](Self::edge) with a hook that is called many times a second, and that cancels the work if it breaks.
    ///
    /// # Errors
    /// As for [`edge`](Self::edge), or if the work is cancelled.
    pub fn edge_with_progress(
        &self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
    ) -> Result<Option<Edge>, Error> {
        self.edge_under(&Monitor::new(Some(&hook), usize::MAX))
    }

    /// Whether the two are joined, and why.
    ///
    /// # Errors
    /// If the paper's engine cannot number its Voronoi diagram.
    pub fn explain(&self) -> Result<Explanation, Error> {
        self.explain_under(&Monitor::new(None, usize::MAX))
    }

    /// [`explain`](Self::explain) with a hook that is called many times a second, and that cancels the work if it
    /// breaks. How much work is left is not known, so the progress stays at zero.
    ///
    /// # Errors
    /// As for [`explain`](Self::explain), or if the work is cancelled.
    pub fn explain_with_progress(
        &self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
    ) -> Result<Explanation, Error> {
        self.explain_under(&Monitor::new(Some(&hook), usize::MAX))
    }

    fn explain_under(&self, monitor: &Monitor<'_>) -> Result<Explanation, Error> {
        let roots = self.scene.roots(self.sites);
        let closest =
            roots.and_then(|roots| ClosestPair::new(&self.scene, roots, f64::INFINITY, monitor));
        monitor.check()?;
        let Some(closest) = closest else { return Ok(Explanation::Empty) };
        if let Some(edge) = self.edge_under(monitor)? {
            return Ok(Explanation::Joined(edge));
        }
        let closest = closest.witness();
        Ok(Explanation::Blocked { blockers: self.few_blockers(closest, monitor)?, closest })
    }

    /// The free region of one segment of each site, named by their positions in the sites.
    ///
    /// # Errors
    /// If a site has no such segment.
    pub fn free_region(&self, segments: [usize; 2]) -> Result<FreeRegion, Error> {
        let square = self.square(segments)?;
        Ok(FreeRegion::new(
            square.obstacles().map(|(obstacle, region)| (obstacle.site() as usize, region)),
        ))
    }

    /// A [`free_region`](Self::free_region) whose components and blockers are found at once, by work that asks a hook
    /// whether to go on.
    ///
    /// # Errors
    /// If a site has no such segment, or the work is cancelled.
    pub fn free_region_with_progress(
        &self,
        segments: [usize; 2],
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
    ) -> Result<FreeRegion, Error> {
        let (square, monitor) = (self.square(segments)?, Monitor::new(Some(&hook), usize::MAX));
        let goes_on = || monitor.advance(0, 0);
        let obstacles = square.obstacles().take_while(|_| goes_on());
        let free =
            FreeRegion::new(obstacles.map(|(obstacle, region)| (obstacle.site() as usize, region)));
        free.bound_while(goes_on);
        monitor.check().map(|()| free)
    }

    /// F(s1, s, s2): the part of the square of two segments, one of each site, that a segment of any site would block.
    ///
    /// # Errors
    /// If there is no such site or segment.
    pub fn blocked_by(
        &self,
        segments: [usize; 2],
        site: usize,
        segment: usize,
    ) -> Result<Region, Error> {
        Ok(self.square(segments)?.blocked_by(Obstacle::Segment(self.part(site, segment)?)))
    }

    /// The pair's Delaunay edges as rectangles of its parameter square. This builds the diagram of all the sites,
    /// so for many pairs use [`plane_drawing`](crate::plane_drawing).
    ///
    /// # Errors
    /// If the sites are not disjoint points and segments.
    pub fn delaunay_rectangles(&self) -> Result<Vec<EdgeRectangle>, Error> {
        self.delaunay_rectangles_with_progress(|_| ControlFlow::Continue(()))
    }

    /// The [`delaunay_rectangles`](Self::delaunay_rectangles), by work that asks a hook whether to go on.
    ///
    /// # Errors
    /// If the sites are not disjoint points and segments, or the work is cancelled.
    pub fn delaunay_rectangles_with_progress(
        &self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
    ) -> Result<Vec<EdgeRectangle>, Error> {
        let monitor = Monitor::new(Some(&hook), usize::MAX);
        let all = monitor.diagram(|builder| builder.edge_rectangles(self.scene.sites()))?;
        Ok(plane::of_pair(&all, self.sites).to_vec())
    }

    /// Looks for a witness in some [Delaunay rectangles](Self::delaunay_rectangles). Those of other pairs are passed over.
    pub fn witness_in(&self, rectangles: &[EdgeRectangle]) -> PlaneWitness {
        let mut of_pair = rectangles.to_vec();
        of_pair.retain(|rectangle| rectangle.sites() == self.sites());
        plane::witness(&self.scene, self.rule, &of_pair, &Monitor::new(None, usize::MAX))
    }

    fn part(&self, site: usize, segment: usize) -> Result<Part, Error> {
        self.scene.sites().get(site).ok_or(Error::NoSuchSite(site))?;
        let part =
            u32::try_from(segment).ok().and_then(|index| self.scene.index.part(site as u32, index));
        part.ok_or(Error::NoSuchSegment { site, segment })
    }

    fn square(&self, segments: [usize; 2]) -> Result<Square<'_>, Error> {
        let [first, second] =
            [0, 1].map(|side| self.part(self.sites[side] as usize, segments[side]));
        Ok(Square::new(&self.scene.index, self.rule, Cell::whole([first?, second?])))
    }

    fn edge_under(&self, monitor: &Monitor<'_>) -> Result<Option<Edge>, Error> {
        monitor.advance(0, 0);
        let task =
            Task::new(&self.scene, self.rule, Selection::new(&self.scene, f64::INFINITY), monitor);
        let edge = if self.engine == Engine::Auto {
            task.edge(self.sites, |closest| engine::search(&task, closest))
        } else {
            let task = task.for_all_pairs();
            let plan = paper::Plan::new(&task)?;
            task.edge(self.sites, |closest| plan.search(closest))
        };
        monitor.check()?;
        Ok(edge)
    }
}
