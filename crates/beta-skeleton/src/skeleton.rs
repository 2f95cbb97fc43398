//! The choices that a computation has.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use seg_index::Scene;

use crate::decide::Task;
use crate::watch::{Hook, Watch};
use crate::{Error, Graph, Progress, Rule, Site, Spectrum, engine, paper};

/// How to compute a skeleton. All engines give the same edges, though not the same witnesses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest.
    #[default]
    Auto,
    /// The algorithm of Kowaluk and Majewska that fits the rule. It is far slower, and serves as an
    /// independent check.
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
            precision: Spectrum::DEFAULT_PRECISION,
            hook: None,
        }
    }

    /// Keeps only the edges whose [distance](crate::Edge::distance) is at most this, which saves work
    /// where few sites are that near. Sites that are further away still block.
    pub fn max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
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
    /// If there are too many edges, the work is cancelled, or there are 2³² or more sites or segments.
    pub fn compute(&self, sites: &[Site]) -> Result<Graph, Error> {
        let scene = Scene::lifted(sites)?;
        self.run(
            sites,
            &Task::new(&scene, self.rule, &self.watch(&scene)).within(self.max_distance),
        )
    }

    /// The graph on the sites, and for each edge the larger β at which it vanishes. Whichever engine
    /// finds the edges, the default one finds their brackets.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if the precision is out of range.
    pub fn spectrum(&self, sites: &[Site]) -> Result<Spectrum, Error> {
        /// About this part of the time goes to the graph.
        const GRAPH: f64 = 0.1;
        if !(Spectrum::MIN_PRECISION..=1.0).contains(&self.precision) {
            return Err(Error::Precision(self.precision));
        }
        let scene = Scene::lifted(sites)?;
        let [first, second] =
            [[0.0, GRAPH], [GRAPH, 1.0]].map(|stage| self.watch(&scene).during(stage));
        let mut task = Task::new(&scene, self.rule, &first).within(self.max_distance);
        let graph = self.run(sites, &task)?;
        task.watch = &second;
        engine::climb::run(&task, graph, self.precision)
    }

    fn watch(&self, scene: &Scene<'_>) -> Watch<'_> {
        let max_edges = self.max_edges.unwrap_or(2_000_000 + 25 * scene.all().parts().len());
        Watch::new(self.hook.as_deref().map(|hook| hook as _), max_edges)
    }

    fn run(&self, sites: &[Site], task: &Task<'_>) -> Result<Graph, Error> {
        match self.engine {
            Engine::Auto => engine::run(task),
            Engine::Paper => paper::Plan::new(sites, task)?.run(),
        }
    }
}

impl fmt::Debug for Skeleton<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, engine, max_edges, max_distance, precision, .. } = self;
        f.debug_struct("Skeleton")
            .field("rule", rule)
            .field("engine", engine)
            .field("max_edges", max_edges)
            .field("max_distance", max_distance)
            .field("precision", precision)
            .finish_non_exhaustive()
    }
}
