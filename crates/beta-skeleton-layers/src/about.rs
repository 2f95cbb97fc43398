//! The words of a picture or a page: what was computed, from what, and what that means.

use beta_skeleton::{Rule, Shape};
use seg_io::Layer;
use seg_voronoi::Ties;

use crate::{DiagramOptions, EdgeOptions, Lines, Named, Role, Rows, Scene};

/// A job's result in plain words.
pub(crate) struct Description<'a> {
    /// What such a result is called.
    pub(crate) name: String,
    /// A few words for each option that changes the result.
    conditions: Vec<String>,
    /// What the rule means, for a newcomer.
    pub(crate) explanation: String,
    scene: &'a Scene,
}

impl<'a> Description<'a> {
    pub(crate) fn new(
        scene: &'a Scene,
        name: impl Into<String>,
        explanation: impl Into<String>,
    ) -> Self {
        Self { name: name.into(), conditions: Vec::new(), explanation: explanation.into(), scene }
            .when(scene.layer(Role::Targets).is_some(), "between two layers")
            .when(scene.layer(Role::Barriers).is_some(), "with barriers")
            .when(scene.layer(Role::Limit).is_some(), "within a limit")
    }

    /// For a job that is built on the skeleton of a rule.
    pub(crate) fn of_skeleton(scene: &'a Scene, rule: Rule, max_distance: Option<f64>) -> Self {
        Self::new(scene, crate::caption(rule), when_joined(scene, rule))
            .with_max_distance(max_distance)
    }

    pub(crate) fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn explained(self, explanation: impl Into<String>) -> Self {
        Self { explanation: explanation.into(), ..self }
    }

    pub(crate) fn with(mut self, condition: impl Into<String>) -> Self {
        self.conditions.push(condition.into());
        self
    }

    /// Adds a condition, if it holds.
    pub(crate) fn when(self, holds: bool, condition: impl Into<String>) -> Self {
        if holds { self.with(condition) } else { self }
    }

    /// Adds a condition that ends in a length, if that is given.
    pub(crate) fn with_length(self, words: &str, length: Option<f64>) -> Self {
        let Some(length) = length else { return self };
        let condition = format!("{words} {}", length_in_words(self.scene, length));
        self.with(condition)
    }

    pub(crate) fn with_max_distance(self, max_distance: Option<f64>) -> Self {
        self.with_length("only gaps up to", max_distance.filter(|distance| distance.is_finite()))
    }

    pub(crate) fn with_tolerance_of_curves(self, tolerance: Option<f64>) -> Self {
        self.with_length("curves to a tolerance of", tolerance)
    }

    pub(crate) fn with_edges(self, options: &EdgeOptions) -> Self {
        let weight = options.weight.map(Named::name);
        self.when(options.lines == Lines::Shortest, "drawn as the shortest lines")
            .when(options.lines == Lines::Centres, "drawn between centres")
            .when(weight.is_some(), format!("weight: {}", weight.unwrap_or_default()))
    }

    pub(crate) fn with_diagram(self, options: &DiagramOptions) -> Self {
        self.when(options.ties == Ties::Fair, "fair ties")
    }

    /// For the option `connect`.
    pub(crate) fn with_bridges(mut self, connects: bool) -> Self {
        if connects {
            self.explanation += " The shortest bridges then link the groups that are still apart.";
        }
        self.when(connects, "with bridges")
    }

    /// The name, and then the conditions.
    pub(crate) fn title(&self) -> String {
        [std::slice::from_ref(&self.name), &self.conditions].concat().join(", ")
    }
}

/// A length with the unit of a scene's plane, if that is known.
pub(crate) fn length_in_words(scene: &Scene, length: f64) -> String {
    match scene.sites().unit() {
        Some(unit) => format!("{length} {unit}"),
        None => length.to_string(),
    }
}

/// "Two sites", or the like for two layers.
pub(crate) fn a_pair(scene: &Scene) -> &'static str {
    match scene.layer(Role::Targets) {
        Some(_) => "A site and a target",
        None => "Two sites",
    }
}

/// When a rule joins two sites, and what β does.
fn when_joined(scene: &Scene, rule: Rule) -> String {
    let region = match rule.beta() {
        0.0 => "the straight line between the two points",
        1.0 => "the disc with the two points as its diameter",
        f64::INFINITY => "the endless strip between the two points",
        beta if beta < 1.0 => "the thin lens between the two points",
        _ if rule.shape() == Shape::Circle => "two large discs through the two points",
        _ => "the lune (the overlap of two discs) between the two points",
    };
    let what_beta_does = if rule.beta().is_finite() {
        " A larger β asks for more empty room, and so leaves fewer edges."
    } else {
        ""
    };
    when_free(scene, region) + what_beta_does
}

/// That a pair is joined if some region between its two points is free.
pub(crate) fn when_free(scene: &Scene, region: &str) -> String {
    let blockers = match scene.layer(Role::Barriers) {
        Some(_) => "other site or barrier",
        None => "other site",
    };
    format!(
        "{} are joined if they touch, or if a point can be chosen on each so that no {blockers} reaches into {region}.",
        a_pair(scene)
    )
}

/// Whether a spanning forest of a scene is more than one tree.
pub(crate) fn has_several_trees(scene: &Scene, forest: &Rows) -> bool {
    let nodes = [Role::Sites, Role::Targets].into_iter().flat_map(|role| scene.sites_of(role));
    forest.len() + 1 < nodes.filter(|site| !site.segments().is_empty()).count()
}

/// The layers of a scene, with their sizes: "144 sites from houses, and 35 barriers from streets".
pub(crate) fn inputs(scene: &Scene) -> String {
    let mut parts = Vec::new();
    for role in [Role::Sites].into_iter().chain(Role::FURTHER) {
        let Some(layer) = scene.layer(role) else { continue };
        let count = layer.sites().len();
        let (noun, is_split) = match role {
            Role::Sites if layer.clock().is_some() => ("track", false),
            Role::Sites => ("site", count > 0 && layer.feature(count - 1) + 1 < count),
            Role::Targets => ("target", false),
            Role::Barriers => ("barrier", false),
            Role::Limit => ("bounding area", false),
        };
        let mut part =
            format!("{} {noun}{}", with_commas(count), if count == 1 { "" } else { "s" });
        if let Some(name) = name_of(layer, role) {
            part += &format!(" from {name}");
        }
        if is_split {
            part += " (split into segments)";
        }
        parts.push(part);
    }
    match parts.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{}, and {last}", others.join(", ")),
        _ => parts.concat(),
    }
}

/// A layer's name without its folder, unless it has none but that of its role.
pub(crate) fn name_of(layer: &Layer, role: Role) -> Option<&str> {
    Some(layer.name()).filter(|name| !name.is_empty() && *name != role.option())
}

/// "12,345".
fn with_commas(count: usize) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", with_commas(count / 1000), count % 1000)
    }
}
