//! The choices that a computation has.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use seg_index::SiteList;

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
    /// The layers that come besides the sites.
    targets: Option<&'a [Site]>,
    barriers: &'a [Site],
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
            targets: None,
            barriers: &[],
            precision: Spectrum::DEFAULT_PRECISION,
            hook: None,
        }
    }

    /// Keeps only the edges whose [distance](crate::Edge::distance) is at most this, which saves work
    /// where few sites are that near. Sites that are further away still block.
    pub fn max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
    }

    /// Borrows some *barriers*, which block as any third site does, and have no edges.
    ///
    /// ```
    /// use beta_skeleton::{Point, Rule, Site, Skeleton};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let houses = [0.0, 2.0, 4.0].map(|x| Site::from(at(x, 0.0)));
    /// let river = [Site::polyline([at(3.0, -9.0), at(3.0, 9.0)])];
    /// let graph = Skeleton::new(Rule::gabriel()).barriers(&river).compute(&houses)?;
    /// assert_eq!(graph.components().labels(), [0, 0, 1]);
    /// # Ok::<(), beta_skeleton::Error>(())
    /// ```
    pub fn barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Borrows a second layer, whose sites are numbered on from the first layer's. Only the edges from the first layer to
    /// the second are kept. All sites still block.
    ///
    /// ```
    /// use beta_skeleton::{Point, Rule, Site, Skeleton};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let row = |y| Site::polyline([at(0.0, y), at(9.0, y)]);
    /// let (houses, streets) = ([row(2.0), row(5.0)], [row(0.0)]);
    /// let graph = Skeleton::new(Rule::gabriel()).targets(&streets).compute(&houses)?;
    /// assert_eq!(graph.neighbours(houses.len()).collect::<Vec<_>>(), [0]);
    /// # Ok::<(), beta_skeleton::Error>(())
    /// ```
    pub fn targets(self, targets: &'a [Site]) -> Self {
        Self { targets: Some(targets), ..self }
    }

    /// Takes the sites from this position on for [barriers](Self::barriers). The graph is on the sites before them. That
    /// lets one [index](IndexedSites) serve for both.
    pub fn barriers_from(mut self, position: usize) -> Self {
        self.layers.barriers = Some(position);
        self
    }

    /// Takes the sites from this position on, up to any [barriers](Self::barriers_from), for a
    /// [second layer](Self::targets).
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
        let (skeleton, all) = self.with_layers_after(sites)?;
        skeleton.compute_indexed(&IndexedSites::of_list(all)?)
    }

    /// [`compute`](Self::compute) for sites that have their index. Borrowed [barriers](Self::barriers) and
    /// [targets](Self::targets) are not in that index, so with those a new one is built.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute).
    pub fn compute_indexed(&self, sites: &IndexedSites<'_>) -> Result<Graph, Error> {
        if self.borrows_layers() {
            return self.compute(sites.sites());
        }
        self.run(sites.better_for(self.rule).as_ref().unwrap_or(sites), &self.monitor(sites))
    }

    /// The final edges of a [`Tile`]'s sites, and what the others need. The default engine finds them.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if an owned position is a barrier's or past the sites.
    pub fn compute_tile(&self, sites: &[Site], tile: &Tile) -> Result<TileEdges, Error> {
        if self.borrows_layers() {
            let (skeleton, all) = self.with_layers_after(sites)?;
            return skeleton.compute_tile(&all.slices().concat(), tile);
        }
        self.check(sites.len())?;
        let all = tile.with_points(sites);
        let scene = IndexedSites::new(&all)?;
        let scene = scene.better_for(self.rule).unwrap_or(scene);
        let layers = Layers { barriers: self.layers.barriers.or(Some(sites.len())), ..self.layers };
        let selection = Selection::new(&scene, self.max_distance)
            .among(layers)
            .without_copies(scene.all_sites());
        tile.run(Task::new(&scene, self.rule, selection, &self.monitor(&scene)), sites.len())
    }

    /// The graph on the sites, and for each edge the larger β at which it vanishes. Whichever engine
    /// finds the edges, the default one finds their brackets.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if the precision is out of range, or β is 0 or ∞.
    pub fn spectrum(&self, sites: &[Site]) -> Result<Spectrum, Error> {
        let (skeleton, all) = self.with_layers_after(sites)?;
        skeleton.spectrum_indexed(&IndexedSites::of_list(all)?)
    }

    /// [`spectrum`](Self::spectrum) for sites that have their index.
    ///
    /// # Errors
    /// As for [`spectrum`](Self::spectrum).
    pub fn spectrum_indexed(&self, sites: &IndexedSites<'_>) -> Result<Spectrum, Error> {
        /// About this part of the time goes to the graph.
        const GRAPH: f64 = 0.1;
        if self.borrows_layers() {
            return self.spectrum(sites.sites());
        }
        if !(Spectrum::MIN_PRECISION..=1.0).contains(&self.precision) {
            return Err(Error::Precision(self.precision));
        }
        if self.rule.with_beta(self.rule.beta()).is_err() {
            return Err(Error::SpectrumAtEnd);
        }
        let graph = self.run(sites, &self.monitor(sites).during([0.0, GRAPH]))?;
        let monitor = self.monitor(sites).during([GRAPH, 1.0]);
        let selection = self.selection(sites)?.without_copies(sites.all_sites());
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

    fn borrows_layers(&self) -> bool {
        self.targets.is_some() || !self.barriers.is_empty()
    }

    /// One list of the sites and the borrowed layers, and these choices with each layer named by its position there.
    fn with_layers_after<'s>(&'s self, sites: &'s [Site]) -> Result<(Self, SiteList<'s>), Error> {
        self.check(sites.len())?;
        if !self.borrows_layers() {
            return Ok((self.clone(), sites.into()));
        }
        let (joined, blocking) = sites.split_at(self.layers.barriers.unwrap_or(sites.len()));
        let targets = self.targets.unwrap_or_default();
        let first_target = self.layers.targets.map(|first| first.min(joined.len()));
        let layers = Layers {
            targets: first_target.or(self.targets.map(|_| joined.len())),
            barriers: Some(joined.len() + targets.len()),
        };
        let skeleton = Self { layers, targets: None, barriers: &[], ..self.clone() };
        Ok((skeleton, SiteList::joined([joined, targets, blocking, self.barriers])))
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

    pub(crate) fn selection(&self, sites: &IndexedSites<'_>) -> Result<Selection, Error> {
        self.check(sites.all_sites().len())?;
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
