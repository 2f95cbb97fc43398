//! The flags that choose a neighbourhood.

use beta_skeleton::{Engine, Rule, Shape};
use clap::{Args, ValueEnum};

use super::usage;
use super::values::parse_distance;

#[derive(Args)]
#[command(next_help_heading = "Neighbourhood")]
pub(crate) struct RuleArgs {
    /// From 1e-6 to 1e6, or 0 for who sees whom, or inf for the strip. A larger β leaves fewer edges [default: 1]
    #[arg(long, value_name = "B", allow_hyphen_values = true, conflicts_with_all = ["gabriel", "rng"])]
    beta: Option<f64>,
    /// The Gabriel graph, which is the default: closed, β = 1
    #[arg(long, conflicts_with = "rng")]
    gabriel: bool,
    /// The relative neighbourhood graph: the open lune, β = 2
    #[arg(long)]
    rng: bool,
    #[command(flatten)]
    pub(crate) family: FamilyArgs,
    /// How to compute it. The edges are the same
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    engine: EngineName,
}

/// The choices that hold for every β.
#[derive(Args)]
#[command(next_help_heading = "Neighbourhood", about = None)]
pub(crate) struct FamilyArgs {
    /// The neighbourhood's shape for β > 1
    #[arg(long, value_enum, ignore_case = true, default_value = "lune")]
    shape: ShapeName,
    /// A point on the neighbourhood's boundary does not block
    #[arg(long)]
    open: bool,
    /// Keep only the edges whose sites are at most this far apart
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = parse_distance)]
    pub(crate) max_distance: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// The fastest
    Auto,
    /// The algorithms of Kowaluk and Majewska: far slower, and a check on the other's pruning
    Paper,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ShapeName {
    /// The intersection of two discs
    Lune,
    /// The union of two discs
    Circle,
}

impl RuleArgs {
    pub(crate) fn engine(&self) -> Engine {
        match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Paper => Engine::Paper,
        }
    }

    pub(crate) fn rule(&self) -> Result<Rule, clap::Error> {
        match (self.rng, self.family.shape) {
            (true, ShapeName::Lune) => Ok(Rule::relative_neighbourhood()),
            (true, ShapeName::Circle) => Err(usage(
                "--rng is a lune; for the circle shape use --beta 2 --shape circle --open",
            )),
            (false, _) => self.family.rule("--beta", self.beta.unwrap_or(1.0)),
        }
    }
}

impl FamilyArgs {
    /// The rule for the β that a flag gave.
    pub(super) fn rule(&self, flag: &str, beta: f64) -> Result<Rule, clap::Error> {
        let shape = match self.shape {
            ShapeName::Lune => Shape::Lune,
            ShapeName::Circle => Shape::Circle,
        };
        Rule::extended(beta, shape, self.open).map_err(|error| usage(&format!("{flag}: {error}")))
    }
}
