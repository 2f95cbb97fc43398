//! The choices that a computation has.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::monitor::{Hook, Monitor};
use crate::run::selection::{Layers, Selection};
use crate::run::task::Task;
use crate::spectrum::brackets;
use crate::{
    Error, Graph, IndexedSites, Progress, Rule, Site, Spectrum, Tile, TileEdges, handover, paper,
};

/// How to compute a skeleton. All engines give the same edges, though not the same witnesses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest.
    #[default]
    Auto,
    /// The algorithm of Kowaluk and Majewska that fits the rule. It is far slower, and serves as a
    /// check, since it uses none of the default engine's pruning or certificates.
    Paper,
}

/// A β-skeleton to compute.
///
/// ```
/// use beta_skeleton::{Engine, Point, Rule, Site, Skeleton};
///
/// let sites = [0.0, 1.0, 3.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
/// let graph = Skeleton::new(Rule::gabriel()).engine(Engine::Paper).compute(&sites)?;
/// assert_eq!(graph.edges().len(), 2);
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone)]
pub struct Skeleton<'a> {
    rule: Rule,
    engine: Engine,
    max_edges: Option<usize>,
    max_distance: f64,
    layers: Layers,
    precision: f64,
    hook: Option<Arc<Hook<'a>>>,
}

impl<'a> Skeleton<'a> {
    /// The skeleton for a rule.
    pub fn new(rule: Rule) -> Self {
        Self {
            rule,
            engine: Engine::Auto,
            max_edges: None,
            max_distance: f64::INFINITY,
            layers: Layers::default(),
            precision: Spectrum::DEFAULT_PRECISION,
            hook: None,
        }
    }

    /// Keeps only the edges whose [distance](crate::Edge::distance) is at most this, which saves work
    /// where few sites are that near. Sites that are further away still block.
    pub fn max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
    }

    /// Takes the sites from this position on for *barriers*, which block as any third site does, and have
    /// no edges. The graph is on the sites before them.
    ///
    /// ```
    /// use beta_skeleton::{Point, Rule, Site, Skeleton};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let houses = [0.0, 2.0, 4.0].map(|x| Site::from(at(x, 0.0)));
    /// let river = [Site::polyline([at(3.0, -9.0), at(3.0, 9.0)])];
    /// let sites = [&houses[..], &river].concat();
    /// let graph = Skeleton::new(Rule::gabriel()).barriers_from(houses.len()).compute(&sites)?;
    /// assert_eq!(graph.components().labels(), [0, 0, 1]);
    /// # Ok::<(), beta_skeleton::Error>(())
    /// ```
    pub fn barriers_from(mut self, position: usize) -> Self {
        self.layers.barriers = Some(position);
        self
    }

    /// Takes the sites from this position on, up to any [barriers](Self::barriers_from), for a second
    /// layer. Only the edges from the first layer to the second are kept. All sites still block.
    ///
    /// ```
    /// use beta_skeleton::{Point, Rule, Site, Skeleton};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let row = |y| Site::polyline([at(0.0, y), at(9.0, y)]);
    /// let (front, back, street) = (row(2.0), row(5.0), row(0.0));
    /// let graph = Skeleton::new(Rule::gabriel()).targets_from(2).compute(&[front, back, street])?;
    /// assert_eq!(graph.neighbours(2).collect::<Vec<_>>(), [0]);
    /// # Ok::<(), beta_skeleton::Error>(())
    /// ```
    pub fn targets_from(mut self, position: usize) -> Self {
        self.layers.targets = Some(position);
        self
    }

    /// Refuses a graph with more edges than this, as soon as that shows. A tiny β or a heap of
    /// duplicates can join all pairs. The default is 2,000,000, and 25 more for each segment.
    pub fn max_edges(self, limit: usize) -> Self {
        Self { max_edges: Some(limit), ..self }
    }

    /// Has the working threads call a hook many times a second, so keep it cheap. If it breaks, the
    /// work is cancelled. Building the index at the start and sorting at the end make no calls.
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { hook: Some(Arc::new(hook)), ..self }
    }

    /// Sets the greatest width of a [`spectrum`](Self::spectrum)'s brackets, as a part of their low
    /// ends. It may be from [`Spectrum::MIN_PRECISION`] to 1, and below about 1e-11 is far slower.
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The graph on the sites, which it names by their positions.
    ///
    /// The work runs on the current [rayon](https://docs.rs/rayon) thread pool. The result does not
    /// depend on the number of threads.
    ///
    /// # Errors
    /// If there are too many edges, the work is cancelled, the greatest distance is negative or NaN, a
    /// layer starts past the sites, or the sites or their vertices cannot be numbered with 32 bits.
    pub fn compute(&self, sites: &[Site]) -> Result<Graph, Error> {
        self.compute_indexed(&IndexedSites::new(sites)?)
    }

    /// [`compute`](Self::compute) for sites that have their index.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute).
    pub fn compute_indexed(&self, sites: &IndexedSites<'_>) -> Result<Graph, Error> {
        self.run(sites.better_for(self.rule).as_ref().unwrap_or(sites), &self.monitor(sites))
    }

    /// The final edges of a [`Tile`]'s sites, and what the others need. The default engine finds them.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if an owned position is a barrier's or past the sites.
    pub fn compute_tile(&self, sites: &[Site], tile: &Tile) -> Result<TileEdges, Error> {
        self.check(sites.len())?;
        let all = tile.with_points(sites);
        let scene = IndexedSites::new(&all)?;
        let scene = scene.better_for(self.rule).unwrap_or(scene);
        let layers = Layers { barriers: self.layers.barriers.or(Some(sites.len())), ..self.layers };
        let selection =
            Selection::new(&scene, self.max_distance).among(layers).without_copies(&all);
        tile.run(Task::new(&scene, self.rule, selection, &self.monitor(&scene)), sites.len())
    }

    /// The graph on the sites, and for each edge the larger β at which it vanishes. Whichever engine
    /// finds the edges, the default one finds their brackets.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if the precision is out of range, or β is 0 or ∞.
    pub fn spectrum(&self, sites: &[Site]) -> Result<Spectrum, Error> {
        self.spectrum_indexed(&IndexedSites::new(sites)?)
    }

    /// [`spectrum`](Self::spectrum) for sites that have their index.
    ///
    /// # Errors
    /// As for [`spectrum`](Self::spectrum).
    pub fn spectrum_indexed(&self, sites: &IndexedSites<'_>) -> Result<Spectrum, Error> {
        /// About this part of the time goes to the graph.
        const GRAPH: f64 = 0.1;
        if !(Spectrum::MIN_PRECISION..=1.0).contains(&self.precision) {
            return Err(Error::Precision(self.precision));
        }
        if self.rule.with_beta(self.rule.beta()).is_err() {
            return Err(Error::SpectrumAtEnd);
        }
        let graph = self.run(sites, &self.monitor(sites).during([0.0, GRAPH]))?;
        let monitor = self.monitor(sites).during([GRAPH, 1.0]);
        let selection = self.selection(sites)?.without_copies(sites.sites());
        let task = Task::new(sites, self.rule, selection, &monitor);
        brackets::run(&task, graph, self.precision)
    }

    /// The [limit on edges](Self::max_edges) for sites with so many segments, unless another is set.
    pub fn default_max_edges(segments: usize) -> usize {
        2_000_000 + 25 * segments
    }

    pub(crate) fn monitor(&self, sites: &IndexedSites<'_>) -> Monitor<'_> {
        let max_edges =
            self.max_edges.unwrap_or(Self::default_max_edges(sites.index.segment_count()));
        Monitor::new(self.hook.as_deref().map(|hook| hook as _), max_edges)
    }

    /// Whether the choices suit so many sites.
    fn check(&self, count: usize) -> Result<(), Error> {
        if self.max_distance.is_nan() || self.max_distance < 0.0 {
            return Err(Error::MaxDistance);
        }
        match self.layers.targets.max(self.layers.barriers) {
            Some(first) if first > count => Err(Error::NoSuchSite(first)),
            _ => Ok(()),
        }
    }

    fn selection(&self, sites: &IndexedSites<'_>) -> Result<Selection, Error> {
        self.check(sites.sites().len())?;
        Ok(Selection::new(sites, self.max_distance).among(self.layers))
    }

    fn run(&self, sites: &IndexedSites<'_>, monitor: &Monitor<'_>) -> Result<Graph, Error> {
        let selection = self.selection(sites)?;
        match self.engine {
            Engine::Auto => handover::run(sites, self.rule, selection, monitor),
            Engine::Paper => paper::run(sites, self.rule, selection, monitor),
        }
    }
}

impl fmt::Debug for Skeleton<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, engine, max_edges, max_distance, layers, precision, .. } = self;
        f.debug_struct("Skeleton")
            .field("rule", rule)
            .field("engine", engine)
            .field("max_edges", max_edges)
            .field("max_distance", max_distance)
            .field("layers", layers)
            .field("precision", precision)
            .finish_non_exhaustive()
    }
}
