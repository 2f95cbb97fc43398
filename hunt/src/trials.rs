//! The jobs that are run on a scene, and what their results must satisfy.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use beta_skeleton::Shape::{Circle, Lune};
use beta_skeleton::{
    Contiguity, Edge, Engine, Error, Explanation, Graph, Pair, Rule, Site, Skeleton, Tile, Unseen,
};

use crate::scene::Shape;
use crate::work::{Work, stop_runaway};

/// The paper's engine is given the first few sites near the first one, up to this many segments.
const SEGMENTS_FOR_PAPER: usize = 24;

/// How many pairs are explained.
const EXPLAINED: usize = 6;

type Pairs = BTreeSet<[usize; 2]>;

/// Why a trial failed.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// A job took too many steps.
    Stall(String),
    /// A result is wrong, or a job gave an error or panicked.
    Wrong(String),
}

/// Some jobs, and a judge of their results.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trial {
    /// Edges only vanish as the neighbourhood grows, from β = 0 to ∞, and the contacts stay.
    Nesting,
    /// Mirroring the scene and reversing the order of its sites changes no edge.
    Symmetry,
    /// The paper's engine finds the same edges in a part of the scene.
    Paper,
    /// A spectrum has the graphs at its round β, and at the two ends of some brackets.
    Spectrum,
    /// An explanation agrees with the graph, and the blockers that it names are enough.
    Explain,
    /// A tile's final edges are those of the whole scene.
    Tile,
}

/// The rules from the smallest neighbourhood to the largest. Each holds the one before.
fn growing_rules() -> [Rule; 12] {
    [
        (0.0, false),
        (0.5, true),
        (0.8, false),
        (1.0, true),
        (1.0, false),
        (1.5, false),
        (2.0, true),
        (2.0, false),
        (1000.0, false),
        (1e6, false),
        (f64::INFINITY, true),
        (f64::INFINITY, false),
    ]
    .map(|(beta, is_open)| Rule::extended(beta, Lune, is_open).expect("the rule is valid"))
}

/// One of the rules, or of some with circles, by any number.
fn some_rule(choice: u64) -> Rule {
    let circles = [(1.25, true), (1.5, false), (2.0, true)]
        .map(|(beta, is_open)| Rule::extended(beta, Circle, is_open).expect("the rule is valid"));
    let rules = [&growing_rules()[..], &circles].concat();
    rules[fastrand::Rng::with_seed(choice).usize(..rules.len())]
}

fn pairs<'a>(edges: impl IntoIterator<Item = &'a Edge>) -> Pairs {
    edges.into_iter().map(|edge| [edge.source(), edge.target()]).collect()
}

fn require_subset(fewer: &Pairs, more: &Pairs, claim: impl Fn() -> String) -> Result<(), Failure> {
    match fewer.difference(more).next() {
        Some(pair) => Err(Failure::Wrong(format!("{pair:?} breaks this: {}", claim()))),
        None => Ok(()),
    }
}

fn require_equal(first: &Pairs, second: &Pairs, claim: impl Fn() -> String) -> Result<(), Failure> {
    require_subset(first, second, &claim)?;
    require_subset(second, first, &claim)
}

fn failure(job: &str, error: Error) -> Failure {
    match error {
        Error::Cancelled => Failure::Stall(format!("{job} had to be stopped")),
        error => Failure::Wrong(format!("{job}: {error}")),
    }
}

impl Trial {
    /// Every trial.
    pub const ALL: [Self; 6] =
        [Self::Nesting, Self::Symmetry, Self::Paper, Self::Spectrum, Self::Explain, Self::Tile];

    /// Runs it, and gives the most work that one of its jobs took. `choice` is any number, and picks the rule.
    ///
    /// # Errors
    /// If it fails.
    pub fn run(self, shapes: &[Shape], choice: u64) -> Result<Work, Failure> {
        let mut run =
            Run { shapes, sites: shapes.iter().map(Shape::site).collect(), work: Work::default() };
        let rule = some_rule(choice);
        let verdict = catch_unwind(AssertUnwindSafe(|| match self {
            Self::Nesting => run.nesting(),
            Self::Symmetry => run.symmetry(rule),
            Self::Paper => run.paper(rule),
            Self::Spectrum => run.spectrum(rule),
            Self::Explain => run.explain(rule),
            Self::Tile => run.tile(rule),
        }));
        verdict.unwrap_or_else(|_| Err(Failure::Wrong("it panicked".to_owned())))?;
        Ok(run.work)
    }
}

struct Run<'a> {
    shapes: &'a [Shape],
    sites: Vec<Site>,
    work: Work,
}

impl Run<'_> {
    fn count(&mut self, job: &str, graph: &Graph, sites: &[Site]) -> Result<(), Failure> {
        let work = Work::new(graph.stages(), sites);
        self.work = self.work.max(work);
        if work.is_allowed() {
            Ok(())
        } else {
            Err(Failure::Stall(format!("{job} took {work:?} a segment")))
        }
    }

    fn edges_of(&mut self, sites: &[Site], rule: Rule) -> Result<Pairs, Failure> {
        let job = format!("the graph for {rule}");
        let skeleton = Skeleton::new(rule).progress(stop_runaway(sites));
        let graph = skeleton.compute(sites).map_err(|error| failure(&job, error))?;
        self.count(&job, &graph, sites)?;
        Ok(pairs(graph.edges()))
    }

    fn edges(&mut self, rule: Rule) -> Result<Pairs, Failure> {
        self.edges_of(&self.sites.clone(), rule)
    }

    fn nesting(&mut self) -> Result<(), Failure> {
        let mut before: Option<(Rule, Pairs)> = None;
        for rule in growing_rules() {
            let edges = self.edges(rule)?;
            if let Some((smaller, more)) = &before {
                require_subset(&edges, more, || {
                    format!("{rule} has no edge that {smaller} lacks")
                })?;
            }
            if let Ok(circles) = Rule::extended(rule.beta(), Circle, rule.is_open())
                && (1.5..=2.0).contains(&rule.beta())
            {
                require_subset(&self.edges(circles)?, &edges, || {
                    format!("{circles} has no edge that {rule} lacks")
                })?;
            }
            before = Some((rule, edges));
        }
        let contacts = Contiguity::queen()
            .compute(&self.sites)
            .map_err(|error| failure("contiguity", error))?;
        let last = before.map(|(_, edges)| edges).unwrap_or_default();
        require_subset(&pairs(contacts.edges()), &last, || {
            "contacts are edges for every β".to_owned()
        })
    }

    fn symmetry(&mut self, rule: Rule) -> Result<(), Failure> {
        let mut mirrored = Vec::new();
        for mut shape in self.shapes.iter().rev().cloned() {
            shape.move_vertices(|[x, y]| [y, x]);
            for path in shape.paths_mut() {
                path.reverse();
            }
            mirrored.push(shape.site());
        }
        let count = mirrored.len();
        let back = self
            .edges_of(&mirrored, rule)?
            .into_iter()
            .map(|[a, b]| [count - 1 - b, count - 1 - a]);
        require_equal(&self.edges(rule)?, &back.collect(), || {
            format!("a mirror keeps the edges for {rule}")
        })
    }

    /// The sites, from the nearest to the first one on.
    fn by_distance(&self) -> Vec<usize> {
        let bounds = Vec::from_iter(self.sites.iter().map(Site::bounds));
        let gap = |site: usize| {
            let Some((first, other)) = bounds[0].zip(bounds[site]) else { return 0.0 };
            (first.centre() - other.centre()).amax()
        };
        let mut order = Vec::from_iter(0..self.sites.len());
        order.sort_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        order
    }

    fn paper(&mut self, rule: Rule) -> Result<(), Failure> {
        let (mut sites, mut segments) = (Vec::new(), 0);
        for site in self.by_distance().into_iter().map(|site| &self.sites[site]) {
            if segments + site.segments().len() <= SEGMENTS_FOR_PAPER {
                segments += site.segments().len();
                sites.push(site.clone());
            }
        }
        let second_opinion = Skeleton::new(rule).engine(Engine::Paper).compute(&sites);
        let second_opinion =
            second_opinion.map_err(|error| failure("the paper's engine", error))?;
        let claim = || format!("the engines agree on {} sites for {rule}", sites.len());
        require_equal(&self.edges_of(&sites, rule)?, &pairs(second_opinion.edges()), claim)
    }

    fn spectrum(&mut self, rule: Rule) -> Result<(), Failure> {
        let with_beta = |beta: f64| rule.with_beta(beta).expect("β is in range");
        let least = with_beta(if rule.beta() == 0.8 { 0.8 } else { 1.0 });
        let job = format!("the spectrum from {least}");
        let skeleton = Skeleton::new(least).progress(stop_runaway(&self.sites));
        let spectrum = skeleton.spectrum(&self.sites).map_err(|error| failure(&job, error))?;
        self.count(&job, spectrum.graph(), &self.sites.clone())?;
        let finite = spectrum.brackets().iter().filter(|bracket| bracket.high().is_finite());
        let ends = finite.take(2).flat_map(|bracket| [bracket.low(), bracket.high()]);
        for beta in ends.chain([1.0, 1.25, 2.0, 5.0]) {
            let (mut there, mut gone) = (Pairs::new(), Pairs::new());
            for (edge, bracket) in spectrum.graph().edges().iter().zip(spectrum.brackets()) {
                match bracket.is_edge_at(beta) {
                    Some(true) => there.extend(pairs([edge])),
                    Some(false) => gone.extend(pairs([edge])),
                    None => {}
                }
            }
            let (edges, claim) =
                (self.edges(with_beta(beta))?, || format!("{job} has the graph at {beta}"));
            require_subset(&there, &edges, claim)?;
            require_subset(&gone.intersection(&edges).copied().collect(), &Pairs::new(), claim)?;
        }
        Ok(())
    }

    fn explain(&mut self, rule: Rule) -> Result<(), Failure> {
        let edges = self.edges(rule)?;
        for other in self.by_distance().into_iter().filter(|&site| site > 0).take(EXPLAINED) {
            let job = format!("explaining 0 and {other} for {rule}");
            let pair =
                Pair::new(&self.sites, rule, 0, other).map_err(|error| failure(&job, error))?;
            let explanation = pair.explain_with_progress(stop_runaway(&self.sites));
            let is_right = match explanation.map_err(|error| failure(&job, error))? {
                Explanation::Joined(_) => edges.contains(&[0, other]),
                Explanation::Blocked { blockers, .. } => {
                    let few =
                        [0, other].into_iter().chain(blockers).map(|site| self.sites[site].clone());
                    !edges.contains(&[0, other])
                        && !self.edges_of(&Vec::from_iter(few), rule)?.contains(&[0, 1])
                }
                _ => !edges.contains(&[0, other]),
            };
            if !is_right {
                return Err(Failure::Wrong(format!("{job} contradicts the graph")));
            }
        }
        Ok(())
    }

    /// The tile is given the two thirds of the sites that are nearest to the first, and only the boxes of the others.
    fn tile(&mut self, rule: Rule) -> Result<(), Failure> {
        let mut given = self.by_distance();
        let others = given.split_off(given.len() * 2 / 3);
        given.sort_unstable();
        let unseen = others.iter().filter_map(|&site| self.sites[site].bounds()).map(Unseen::new);
        let tile = Tile::among(0..given.len(), unseen);
        let sites = Vec::from_iter(given.iter().map(|&site| self.sites[site].clone()));
        let job = format!("the tile for {rule}");
        let skeleton = Skeleton::new(rule).progress(stop_runaway(&self.sites));
        let found = skeleton.compute_tile(&sites, &tile).map_err(|error| failure(&job, error))?;
        let in_whole =
            pairs(found.edges()).into_iter().map(|pair| pair.map(|site| given[site])).collect();
        let edges = self.edges(rule)?;
        require_subset(&in_whole, &edges, || format!("{job} has only edges of the whole"))?;

        // An edge belongs to one of its sites, so it must be found if neither needs anything.
        let needy = BTreeSet::from_iter(found.needs().iter().map(|need| given[need.site()]));
        let is_settled = |site: &usize| given.contains(site) && !needy.contains(site);
        let settled = edges.into_iter().filter(|pair| pair.iter().all(is_settled)).collect();
        require_subset(&settled, &in_whole, || {
            format!("{job} has the edges of the sites that need nothing")
        })
    }
}
