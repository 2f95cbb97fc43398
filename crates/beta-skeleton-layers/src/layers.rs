//! The layers of one job.

use std::borrow::Cow;

use beta_skeleton::{Edge, Rule, Shape, Site, Skeleton};
use seg_io::{Layer, Links};

use crate::Role;

/// Sites, and any second layer and barriers, all in [one plane](seg_io::Reader::beside). Their positions
/// follow each other in that order.
#[derive(Clone, Copy, Debug)]
pub struct Layers<'a> {
    pub(crate) sites: &'a Layer,
    pub(crate) targets: Option<&'a Layer>,
    pub(crate) barriers: Option<&'a Layer>,
}

/// Where one of all the sites of some layers comes from.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub(crate) role: Role,
    pub(crate) layer: &'a Layer,
    /// Its position in that layer.
    pub(crate) position: usize,
}

impl<'a> Member<'a> {
    pub(crate) fn site(self) -> &'a Site {
        &self.layer.sites()[self.position]
    }
}

impl<'a> Layers<'a> {
    /// One layer alone.
    pub fn new(sites: &'a Layer) -> Self {
        Self { sites, targets: None, barriers: None }
    }

    /// Sets the layer that the edges go to.
    pub fn with_targets(self, targets: Option<&'a Layer>) -> Self {
        Self { targets, ..self }
    }

    /// Sets the layer that blocks, and has no edges.
    pub fn with_barriers(self, barriers: Option<&'a Layer>) -> Self {
        Self { barriers, ..self }
    }

    /// The sites of all the layers, in turn.
    pub fn all_sites(self) -> Cow<'a, [Site]> {
        match [self.targets, self.barriers].map(sites_of) {
            [[], []] => self.sites.sites().into(),
            [targets, barriers] => [self.sites.sites(), targets, barriers].concat().into(),
        }
    }

    /// The site at a position among [all](Self::all_sites).
    pub(crate) fn find(self, position: usize) -> Member<'a> {
        let mut member = Member { role: Role::Sites, layer: self.sites, position };
        for (role, layer) in [(Role::Targets, self.targets), (Role::Barriers, self.barriers)] {
            if let Some(layer) = layer
                && let Some(position) = member.position.checked_sub(member.layer.sites().len())
            {
                member = Member { role, layer, position };
            }
        }
        member
    }

    /// The position at which the targets start among [all the sites](Self::all_sites), if there is such a layer.
    pub(crate) fn first_target(self) -> Option<usize> {
        self.targets.map(|_| self.sites.sites().len())
    }

    /// The skeleton to compute on [all the sites](Self::all_sites).
    pub fn skeleton<'h>(self, rule: Rule) -> Skeleton<'h> {
        let count = self.sites.sites().len();
        let skeleton = Skeleton::new(rule).barriers_from(count + sites_of(self.targets).len());
        if self.targets.is_some() { skeleton.targets_from(count) } else { skeleton }
    }

    /// Edges among those, with their distances, ready to write.
    pub fn links(self, edges: &[Edge]) -> Links<'a> {
        let lines =
            edges.iter().map(|edge| ([edge.source(), edge.target()], edge.witness().points()));
        self.adorn(Links::new(self.sites, lines))
            .with_column("distance", edges.iter().map(Edge::distance))
    }

    /// Adds the targets and the barriers to links that were made on the layer of sites.
    pub fn adorn(self, links: Links<'a>) -> Links<'a> {
        let links = match self.targets {
            Some(targets) => links.with_targets(targets),
            None => links,
        };
        links.with_barriers(sites_of(self.barriers))
    }
}

fn sites_of(layer: Option<&Layer>) -> &[Site] {
    layer.map_or(&[], Layer::sites)
}

/// What a picture calls the skeleton for a rule.
pub fn caption(rule: Rule) -> String {
    if rule.beta() == 1.0 && !rule.is_open() {
        return "Gabriel graph".to_owned();
    }
    if rule == Rule::relative_neighbourhood() {
        return "Relative neighbourhood graph".to_owned();
    }
    if rule.beta() == 0.0 {
        return "Visibility graph".to_owned();
    }
    let boundary = if rule.is_open() { "Open" } else { "Closed" };
    if rule.beta().is_infinite() {
        return format!("{boundary} strips, β = ∞");
    }
    let figures = match rule.shape() {
        _ if rule.beta() < 1.0 => "lenses",
        _ if rule.beta() == 1.0 => "discs",
        Shape::Circle => "circles",
        _ => "lunes",
    };
    format!("{boundary} {figures}, β = {}", rule.beta())
}
