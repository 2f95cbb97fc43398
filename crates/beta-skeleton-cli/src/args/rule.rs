//! The flags that choose a neighbourhood.

use anyhow::Result;
use beta_skeleton::{Engine, Shape};
use beta_skeleton_layers::SkeletonOptions;
use clap::Args;

use super::values::named;
use crate::usage::usage;

const ENGINES: &[&str] = &[
    "The fastest",
    "The algorithms of Kowaluk and Majewska: far slower, and a check on the other's pruning",
];
const SHAPES: &[&str] = &["The intersection of two discs", "The union of two discs"];

#[derive(Args)]
#[command(next_help_heading = "Neighbourhood")]
pub(crate) struct RuleArgs {
    /// How much empty room two neighbours need, from 1e-6 to 1e6. A larger β leaves fewer edges. 0 joins the sites that can see each other, and inf needs an endless strip between them to be empty [default: 1]
    #[arg(long, value_name = "B", allow_hyphen_values = true, conflicts_with_all = ["gabriel", "rng"])]
    beta: Option<f64>,
    /// The Gabriel graph, which is the default: β = 1, and closed unless you add --open
    #[arg(long, conflicts_with = "rng")]
    gabriel: bool,
    /// The relative neighbourhood graph: the open lune, β = 2
    #[arg(long)]
    rng: bool,
    #[command(flatten)]
    family: FamilyArgs,
    /// Which algorithms to use. The edges are the same
    #[arg(long, ignore_case = true, default_value = "auto", value_parser = named::<Engine>(ENGINES))]
    engine: Engine,
}

/// The choices that hold for every β.
#[derive(Args)]
#[command(next_help_heading = "Neighbourhood", about = None)]
pub(crate) struct FamilyArgs {
    /// The neighbourhood's shape for β > 1
    #[arg(long, ignore_case = true, default_value = "lune", value_parser = named::<Shape>(SHAPES))]
    shape: Shape,
    /// A point on the neighbourhood's boundary does not block
    #[arg(long)]
    open: bool,
    /// Keep only the edges whose sites are at most this far apart
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    max_distance: Option<f64>,
}

impl RuleArgs {
    /// β, and the other options of a skeleton.
    pub(crate) fn options(&self, max_edges: Option<usize>) -> Result<(f64, SkeletonOptions)> {
        let mut options = self.family.options(max_edges);
        options.engine = self.engine;
        if !self.rng {
            return Ok((self.beta.unwrap_or(1.0), options));
        }
        if options.shape != Shape::Lune {
            return Err(usage(
                "--rng is a lune; for the circle shape use --beta 2 --shape circle --open",
            ));
        }
        options.open = true;
        Ok((2.0, options))
    }
}

impl FamilyArgs {
    pub(crate) fn options(&self, max_edges: Option<usize>) -> SkeletonOptions {
        let mut options = SkeletonOptions::default();
        options.shape = self.shape;
        options.open = self.open;
        options.max_distance = self.max_distance;
        options.max_edges = max_edges;
        options
    }
}
