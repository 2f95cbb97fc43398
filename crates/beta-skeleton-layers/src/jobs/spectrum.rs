//! `spectrum`: the β at which each edge vanishes, and so every skeleton at once.

use beta_skeleton::{Rule, Spectrum};
use seg_io::Wording;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::about::{Description, when_free};
use crate::contacts::confirmed;
use crate::layout::Layout;
use crate::remarks::count;
use crate::run::{Run, WHOLE};
use crate::{EdgeOptions, Named, Outcome, Refusal, Role, Rows, Scene, SkeletonOptions, Values};

/// The options of [`Job::Spectrum`](crate::Job::Spectrum).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// The edges are those of the skeleton at this β. From 1e-6 to 1e6.
    pub min_beta: f64,
    /// The greatest width of a bracket, as a part of its low end. From 1e-15 to 1.
    pub precision: f64,
    /// The rest of the rule, and the limits.
    #[serde(flatten)]
    pub skeleton: SkeletonOptions,
    /// The lines and the weights.
    #[serde(flatten)]
    pub edges: EdgeOptions,
}

impl Default for SpectrumOptions {
    fn default() -> Self {
        Self {
            min_beta: 1.0,
            precision: Spectrum::DEFAULT_PRECISION,
            skeleton: SkeletonOptions::default(),
            edges: EdgeOptions::default(),
        }
    }
}

impl SpectrumOptions {
    fn rule(&self, wording: Wording) -> Result<Rule, Refusal> {
        // A spectrum cannot start at either end of the family.
        if let Err(error) = Rule::default().with_beta(self.min_beta) {
            return Err(Refusal::of_option(wording, "min_beta", format!(": {error}")));
        }
        self.skeleton.rule(wording, "min_beta", self.min_beta)
    }
}

impl Method for SpectrumOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        let rule = self.rule(wording)?;
        if !(Spectrum::MIN_PRECISION..=1.0).contains(&self.precision) {
            let rest = format!(" must be a number from 1e-15 to 1, not {:?}", self.precision);
            return Err(Refusal::of_option(wording, "precision", rest));
        }
        Ok(Layout {
            roles: &[Role::Targets, Role::Barriers],
            columns: &["distance", "beta_low", "beta_high", "weight"],
            rule: Some(rule),
            ..Layout::of_edges(&self.edges)
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let sites = run.scene.layers().all_sites();
        let skeleton = self.skeleton.skeleton(run, self.rule(run.wording())?, WHOLE);
        let spectrum = skeleton.precision(self.precision).spectrum(&sites);
        let spectrum = spectrum.map_err(|error| run.refusal(error))?;
        self.skeleton.count_edges(run, spectrum.graph().edges())?;
        let (lows, highs) =
            spectrum.brackets().iter().map(|bracket| (bracket.low(), bracket.high())).unzip();
        let rows = Rows::of_edges(spectrum.graph().edges())
            .with_column("beta_low", Values::Numbers(lows))
            .with_column("beta_high", Values::Numbers(highs));
        self.edges.with_lines(run, &sites, confirmed(run, rows, self.skeleton.max_distance)?)
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let boundary = if self.skeleton.open { "open" } else { "closed" };
        let name = format!(
            "Spectrum of {boundary} {}s from β = {}",
            self.skeleton.shape.name(),
            self.min_beta
        );
        let explanation = when_free(scene, "a region between the two points")
            + " At β = 1 that region is the disc with those points as its diameter. A larger β widens the region, and so leaves fewer edges.";
        Ok(Description::new(scene, name, explanation)
            .with_max_distance(self.skeleton.max_distance)
            .when(
                self.precision != Self::default().precision,
                format!("to a precision of {}", self.precision),
            )
            .with_edges(&self.edges))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        format!(
            "{} at β = {} ({}), {} still at 1e6",
            count(outcome.total(Rows::len), "edge"),
            self.min_beta,
            outcome.contacts(),
            outcome.count_where("beta_low", f64::is_infinite),
        )
    }
}
