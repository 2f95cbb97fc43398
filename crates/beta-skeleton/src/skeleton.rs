//! The choices that a computation has.

use seg_index::Scene;

use crate::{Error, Graph, Rule, Site, decide, engine, paper};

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
#[derive(Clone, Debug)]
pub struct Skeleton {
    rule: Rule,
    engine: Engine,
}

impl Skeleton {
    /// The skeleton for a rule.
    pub fn new(rule: Rule) -> Self {
        Self { rule, engine: Engine::Auto }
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
    /// If there are 2³² or more sites or segments.
    pub fn compute(&self, sites: &[Site]) -> Result<Graph, Error> {
        let (scene, rule) = (&Scene::lifted(sites)?, self.rule);
        Ok(match self.engine {
            Engine::Auto => decide::all(scene, rule, &engine::pairs(scene, rule), |approach| {
                engine::search(scene, rule, approach)
            }),
            Engine::Paper => {
                let plan = paper::Plan::new(sites, scene, rule)?;
                decide::all(scene, rule, &plan.pairs()?, |approach| plan.search(approach))
            }
        })
    }
}
