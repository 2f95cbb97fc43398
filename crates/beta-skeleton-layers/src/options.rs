//! The options that several jobs share, with their checks and their effect.

use beta_skeleton::{Edge, Engine, Error, Rule, Shape, Site, Skeleton};
use seg_io::{Weight, Wording};
use seg_voronoi::{Builder, Ties};
use serde::{Deserialize, Serialize};

use crate::lines::shortest_lines_while;
use crate::run::{Limit, Run, Stage};
use crate::{Geometry, Named, Refusal, Rows, centre_lines, named};

/// Which skeleton to compute, but for its β.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SkeletonOptions {
    /// The neighbourhood's shape for β > 1.
    #[serde(with = "named")]
    pub shape: Shape,
    /// Whether a point on the neighbourhood's boundary fails to block.
    pub open: bool,
    /// Keeps only the edges whose sites are at most this far apart.
    pub max_distance: Option<f64>,
    /// Refuses more edges than this, in all the scenes together.
    pub max_edges: Option<usize>,
    /// How to compute it. The edges are the same.
    #[serde(with = "named")]
    pub engine: Engine,
}

impl Default for SkeletonOptions {
    fn default() -> Self {
        Self {
            shape: Shape::Lune,
            open: false,
            max_distance: None,
            max_edges: None,
            engine: Engine::Auto,
        }
    }
}

impl SkeletonOptions {
    /// The rule for the β that an option gave. This also checks the other options.
    pub(crate) fn rule(
        &self,
        wording: Wording,
        option: &'static str,
        beta: f64,
    ) -> Result<Rule, Refusal> {
        if let Some(distance) = self.max_distance {
            check_distance(wording, "max_distance", distance)?;
        }
        Rule::extended(beta, self.shape, self.open)
            .map_err(|error| Refusal::of_option(wording, option, format!(": {error}")))
    }

    /// The computation for [all the sites](crate::Layers::all_sites) of a scene.
    pub(crate) fn skeleton<'a>(&self, run: &'a Run<'_>, rule: Rule, stage: Stage) -> Skeleton<'a> {
        (run.scene.layers().skeleton(rule))
            .engine(self.engine)
            .max_distance(self.max_distance.unwrap_or(f64::INFINITY))
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(move |progress| run.report(stage, progress.fraction()))
    }

    /// Counts a scene's edges towards the limit on all scenes.
    pub(crate) fn count_edges(&self, run: &Run<'_>, edges: &[Edge]) -> Result<(), Refusal> {
        run.count(Limit::Edges, self.max_edges, edges.len())
    }
}

/// What each edge is drawn as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lines {
    /// The two points that show the sites to be neighbours.
    #[default]
    Witness,
    /// The shortest line between the sites.
    Shortest,
    /// The line between a point inside each site.
    Centres,
}

impl Named for Lines {
    const OPTION: &'static str = "lines";
    const NAMES: &'static [(Self, &'static [&'static str])] = &[
        (Self::Witness, &["witness"]),
        (Self::Shortest, &["shortest"]),
        (Self::Centres, &["centres", "centers"]),
    ];
}

/// The options of every job that gives edges.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EdgeOptions {
    /// What each edge is drawn as.
    #[serde(with = "named")]
    pub lines: Lines,
    /// Adds the column `weight`, which is what a GWT file has.
    #[serde(with = "named::optional")]
    pub weight: Option<Weight>,
    /// Adds the column `length`, of each edge's line, and `along_source` and `along_target`. For a site that is a line,
    /// those give the part of its length that comes before the edge's end, from 0 to 1. For other sites they are NaN, and
    /// empty in a file.
    pub measures: bool,
}

impl EdgeOptions {
    /// [`with_lines`](Self::with_lines) for edges whose witnesses are the shortest lines already.
    pub(crate) fn with_lines_for_shortest(
        &self,
        run: &Run<'_>,
        sites: &[Site],
        rows: Rows,
    ) -> Result<Rows, Refusal> {
        if self.lines == Lines::Shortest { Ok(rows) } else { self.with_lines(run, sites, rows) }
    }

    /// Gives some edges among some sites the lines that are asked for.
    pub(crate) fn with_lines(
        &self,
        run: &Run<'_>,
        sites: &[Site],
        mut rows: Rows,
    ) -> Result<Rows, Refusal> {
        let lines: Result<_, Error> = match self.lines {
            Lines::Witness => return Ok(rows),
            Lines::Shortest => shortest_lines_while(sites, rows.pairs(), &|| run.goes_on())
                .map(|edges| edges.iter().map(|edge| edge.witness().points()).collect()),
            Lines::Centres => centre_lines(sites, rows.pairs()),
        };
        rows.geometry = Geometry::Lines(lines.map_err(|error| run.refusal(error))?);
        Ok(rows)
    }
}

/// The options of a Voronoi diagram.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DiagramOptions {
    /// Which site gets an area where several are equally near.
    #[serde(with = "named")]
    pub ties: Ties,
    /// Refuses more pairs of segments that cross, in all the scenes together.
    pub max_crossings: Option<usize>,
}

impl DiagramOptions {
    pub(crate) fn builder<'a>(&self, run: &'a Run<'_>, stage: Stage) -> Builder<'a> {
        run.builder(self.max_crossings, stage).ties(self.ties)
    }
}

pub(crate) fn check_distance(
    wording: Wording,
    option: &'static str,
    value: f64,
) -> Result<(), Refusal> {
    if value >= 0.0 {
        return Ok(());
    }
    Err(Refusal::of_option(
        wording,
        option,
        format!(" must be zero or a number above it, not {value}"),
    ))
}

pub(crate) fn check_positive(
    wording: Wording,
    option: &'static str,
    value: Option<f64>,
) -> Result<(), Refusal> {
    match value {
        Some(value) if value.is_nan() || value <= 0.0 => {
            Err(Refusal::of_option(wording, option, format!(" must be above zero, not {value}")))
        }
        _ => Ok(()),
    }
}
