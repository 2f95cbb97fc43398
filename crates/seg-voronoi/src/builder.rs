//! The choices that building a diagram has.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use seg_index::lifting_scale;
use seg_predicates::Site;

use crate::assemble::Mesh;
use crate::cells::Flatness;
use crate::label::Order;
use crate::limits::Limits;
use crate::network::Network;
use crate::progress::{Hook, Progress};
use crate::rectangles::{EdgeRectangle, check_disjoint, rectangles};
use crate::tessellation::{Work, enclosed_by};
use crate::trace::trace;
use crate::{
    Cell, Delaunay, Error, Polygon, Rect, StudyArea, Tessellation, Ties, Voronoi, incremental,
    parallel,
};

/// Builds diagrams and triangulations, with an eye on their progress.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use seg_voronoi::{Builder, Error, Point, Site};
///
/// let sites = [0.0, 1.0, 3.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
/// let impatient = Builder::new().progress(|_| ControlFlow::Break(()));
/// assert_eq!(impatient.voronoi(&sites, 2).unwrap_err(), Error::Cancelled);
/// ```
#[derive(Clone, Default)]
pub struct Builder<'h> {
    hook: Option<Arc<Hook<'h>>>,
    ties: Ties,
    limits: Limits,
    crossings: Option<&'h AtomicUsize>,
}

impl<'h> Builder<'h> {
    /// A builder that reports nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has the working threads call a hook with the part of the work that is done, roughly, from 0 to 1. If
    /// it breaks, the work is cancelled.
    pub fn progress(self, hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'h) -> Self {
        Self { hook: Some(Arc::new(hook)), ..self }
    }

    /// Says which site gets an area where several are equally near. [`Ties::Fair`] is for order 1.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Refuses sites with more pairs of segments than this that cross, or that touch away from an end of
    /// both. The default is 5,000,000, and 10 more a segment.
    pub fn max_crossings(mut self, limit: usize) -> Self {
        self.limits.crossings = Some(limit);
        self
    }

    /// The [limit on crossings](Self::max_crossings) for so many segments, unless another is set.
    pub fn default_max_crossings(segments: usize) -> usize {
        Limits::default().crossings(segments)
    }

    /// The [limit on vertices](Self::max_vertices) for a diagram with so many edges, unless another is set.
    pub fn default_max_vertices(edges: usize) -> usize {
        Limits::default().vertices(edges)
    }

    /// Has each diagram raise a number to its count of [crossings](Self::max_crossings), so that a caller can hold
    /// many diagrams to one limit.
    pub fn record_crossings(self, most: &'h AtomicUsize) -> Self {
        Self { crossings: Some(most), ..self }
    }

    /// Refuses an order above this, unless it leaves the plane one face. For n segments the default is the
    /// cube root of 10⁸/n, and at least 16.
    pub fn max_order(mut self, limit: usize) -> Self {
        self.limits.order = Some(limit);
        self
    }

    /// Refuses [cells](Self::cells) whose borders have more vertices than this. The default is 10,000,000,
    /// and 20 more for each edge of the diagram.
    pub fn max_vertices(mut self, limit: usize) -> Self {
        self.limits.vertices = Some(limit);
        self
    }

    /// The [cells](Voronoi::cells) of a diagram within a box.
    ///
    /// Without a tolerance, a straight piece keeps within 1/256 of its distance from its sites, down to 1/16,384
    /// of the length of the segment that it runs along, and within the box's longer side over 10,000.
    ///
    /// # Errors
    /// If the box is flat, the tolerance is below 2⁻³⁰ of its longer side, there are too many vertices, or the
    /// work is cancelled.
    pub fn cells(
        &self,
        diagram: &Voronoi<'_>,
        clip: Rect,
        tolerance: Option<f64>,
    ) -> Result<Vec<Cell>, Error> {
        let limit = self.limits.vertices(diagram.edges().len());
        diagram.cells_within(
            clip,
            Flatness { tolerance, buffer: None },
            limit,
            self.whole_progress(),
        )
    }

    /// The diagram of order k, [cut](Voronoi::cut_by_next_site) by which site is the next nearest.
    ///
    /// # Errors
    /// As for [`voronoi`](Self::voronoi).
    pub fn cut_by_next_site<'a>(&self, sites: &'a [Site], k: usize) -> Result<Voronoi<'a>, Error> {
        self.build(sites, Order { sorted: k, length: k.saturating_add(1) }, self.whole_progress())
    }

    /// The diagram of order k.
    ///
    /// # Errors
    /// If k is zero, a limit is passed, or the work is cancelled.
    pub fn voronoi<'a>(&self, sites: &'a [Site], k: usize) -> Result<Voronoi<'a>, Error> {
        self.build(sites, Order { sorted: k, length: k }, self.whole_progress())
    }

    /// The triangulation.
    ///
    /// # Errors
    /// If a limit is passed, or the work is cancelled.
    pub fn delaunay<'a>(&self, sites: &'a [Site]) -> Result<Delaunay<'a>, Error> {
        let progress = self.whole_progress();
        let diagram =
            self.build(sites, Order { sorted: 1, length: 1 }, progress.part(0.0, 0.75))?;
        Delaunay::dual_of(&diagram, progress.part(0.75, 1.0))
    }

    /// The edges of that triangulation as rectangles of parameter squares, sorted by their sites. An edge has
    /// one, or two if it passes both sides of a segment.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Site};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let sites = [Site::polyline([at(0.0, 0.0), at(8.0, 0.0)]), Site::polyline([at(2.0, 1.0), at(2.0, 5.0)])];
    /// let mut along_first: Vec<_> = Builder::new().edge_rectangles(&sites)?.iter().map(|own| own.outer()[0]).collect();
    /// along_first.sort_by(|a, b| a[0].total_cmp(&b[0]));
    /// assert_eq!(along_first, [[0.0, 0.25], [0.25, 1.0]]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sites are not disjoint points and segments, or the work is cancelled.
    pub fn edge_rectangles(&self, sites: &[Site]) -> Result<Vec<EdgeRectangle>, Error> {
        let progress = self.whole_progress();
        check_disjoint(sites, progress.part(0.0, 0.1))?;
        Ok(rectangles(&self.build(
            sites,
            Order { sorted: 1, length: 1 },
            progress.part(0.1, 1.0),
        )?))
    }

    /// A cell for each site, within a study area. Ties are [fair](Ties::Fair), whatever the builder was told, and
    /// the tolerance is that of [`cells`](Self::cells).
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Rect, Site, StudyArea};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let houses: [Site; 2] = [at(1.0, 1.0).into(), at(9.0, 1.0).into()];
    /// let town = [Site::polygon([Rect::new(at(0.0, 0.0), at(10.0, 2.0)).corners()])];
    /// let street = [Site::polyline([at(3.0, 0.0), at(3.0, 2.0)])];
    ///
    /// let area = StudyArea::new().limit(&town).barriers(&street);
    /// let plots = Builder::new().tessellation(&houses, area, None)?;
    /// let ring = &plots.cells()[0].polygons()[0].rings()[0];
    /// assert_eq!(ring, &[at(0.0, 0.0), at(3.0, 0.0), at(3.0, 2.0), at(0.0, 2.0), at(0.0, 0.0)]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the study area or the tolerance is bad, a limit on the work is passed, or the work is cancelled.
    pub fn tessellation(
        &self,
        sites: &[Site],
        area: StudyArea<'_>,
        tolerance: Option<f64>,
    ) -> Result<Tessellation, Error> {
        let work =
            Work { limits: self.limits, flatness: Flatness { tolerance, buffer: area.buffer } };
        work.tessellation(sites, area, self.whole_progress())
    }

    /// The polygons that some lines and outlines enclose. Within any box, those that meet it part a
    /// [tessellation](Self::tessellation) as all the barriers do.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Site};
    ///
    /// let street = |[a, b, c, d]: [f64; 4]| Site::polyline([Point::new(a, b).unwrap(), Point::new(c, d).unwrap()]);
    /// let streets = [[-1.0, 0.0, 5.0, 0.0], [0.0, -1.0, 0.0, 5.0], [5.0, -1.0, -1.0, 5.0]].map(street);
    /// assert_eq!(Builder::new().enclosures(&streets)?.len(), 1);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If they cross too often, or the work is cancelled.
    pub fn enclosures(&self, barriers: &[Site]) -> Result<Vec<Polygon>, Error> {
        let work =
            Work { limits: self.limits, flatness: Flatness { tolerance: None, buffer: None } };
        enclosed_by(barriers, work, self.whole_progress())
    }

    fn whole_progress(&self) -> Progress<'_> {
        Progress::new(self.hook.as_deref()).recording_crossings(self.crossings)
    }

    /// The diagram of order 1, as a step of some larger work.
    pub(crate) fn nearest<'a>(
        sites: &'a [Site],
        ties: Ties,
        limits: Limits,
        progress: Progress<'_>,
    ) -> Result<Voronoi<'a>, Error> {
        Self { ties, limits, ..Self::default() }.build(
            sites,
            Order { sorted: 1, length: 1 },
            progress,
        )
    }

    fn build<'a>(
        &self,
        sites: &'a [Site],
        order: Order,
        progress: Progress<'_>,
    ) -> Result<Voronoi<'a>, Error> {
        if order.sorted == 0 {
            return Err(Error::ZeroOrder);
        }
        if self.ties == Ties::Fair && order.length > 1 {
            return Err(Error::FairOrder);
        }
        let count = sites.iter().filter(|site| !site.is_empty()).count();
        let order = Order { sorted: order.sorted.min(count), length: order.length.min(count) };
        let segments = sites.iter().map(|site| site.segments().len()).sum();
        let limit = self.limits.order(segments);
        if order.sorted > limit && order.sorted < count {
            return Err(Error::OrderTooHigh { limit });
        }
        let scale = lifting_scale(sites);
        let cutting = if order.length == 1 { 0.2 } else { 0.02 };
        let mut network = Network::new(
            sites,
            scale,
            self.limits.crossings(segments),
            progress.part(0.0, cutting),
        )?;
        let (found, everywhere) = if order.sorted == count {
            (Default::default(), None)
        } else if order.length == 1 {
            let (found, site) =
                incremental::build(&network, sites, self.ties, progress.part(cutting, 0.9))?;
            (found, Some(vec![site]))
        } else {
            network.covers =
                incremental::covers(&network, order.length, progress.part(cutting, 0.05))?;
            (trace(&network, order, progress.part(0.05, 0.9))?, None)
        };
        progress.report(0.9)?;
        let everywhere = || everywhere.unwrap_or_else(|| label_far_east(sites, order));
        let mesh = Mesh::new(network, scale, order, found, everywhere, progress.part(0.9, 1.0))?;
        Ok(Voronoi::from_mesh(sites, mesh))
    }
}

impl fmt::Debug for Builder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}

/// The label far off in a direction a hair above +x, where a site is as near as its greatest vertex.
fn label_far_east(sites: &[Site], order: Order) -> Vec<u32> {
    let greatest = |site: &Site| site.segments().iter().flat_map(|segment| segment.ends()).max();
    let greatest = Vec::from_iter(sites.iter().map(greatest));
    let mut ranking: Vec<u32> = (0..sites.len() as u32).collect();
    parallel::sort_by(&mut ranking, &|a, b| greatest[b as usize].cmp(&greatest[a as usize]));
    ranking.truncate(order.length);
    ranking[..order.sorted].sort_unstable();
    ranking
}
