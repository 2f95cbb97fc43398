//! Why two sites are joined or are not, in words and as a picture.

use std::ops::ControlFlow;

use beta_skeleton::{
    Error, Explanation, FreeSpace, Pair, PlaneWitness, Point, Progress, Region, Truth,
};
use seg_io::PairFigure;

use crate::layers::Member;
use crate::{Layers, Role};

/// How closely curves in the parameter square are drawn.
const TOLERANCE: f64 = 0.0005;

/// How many steps the outline of a neighbourhood is drawn in, which is enough to look round.
const OUTLINE_STEPS: usize = 120;

type Hook<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;

/// An explanation in the terms of some layers: their ids, and their input's coordinates.
#[derive(Clone, Debug)]
pub struct Account<'a> {
    layers: Layers<'a>,
    pair: Pair<'a>,
    explanation: Explanation,
    max_distance: f64,
    /// The distance of two sites in degrees that touch in the plane, but not in the input.
    gap: Option<f64>,
}

impl<'a> Account<'a> {
    /// For a pair of sites or targets, among [all the sites](Layers::all_sites) of some layers.
    ///
    /// # Errors
    /// As for [`Pair::explain`].
    pub fn new(layers: Layers<'a>, pair: Pair<'a>) -> Result<Self, Error> {
        Self::with_hook(layers, pair, &|_| ControlFlow::Continue(()))
    }

    pub(crate) fn with_hook(
        layers: Layers<'a>,
        pair: Pair<'a>,
        hook: &Hook<'_>,
    ) -> Result<Self, Error> {
        let explanation = pair.explain_with_progress(hook)?;
        Ok(Self { layers, pair, explanation, max_distance: f64::INFINITY, gap: None })
    }

    /// Says that sites which are further apart are not joined.
    pub fn with_max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
    }

    pub(crate) fn with_gap(self, gap: Option<f64>) -> Self {
        Self { gap, ..self }
    }

    /// What was found, whatever the greatest distance.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// Whether the two are joined.
    pub fn is_joined(&self) -> bool {
        matches!(self.explanation, Explanation::Joined(edge) if self.gap.unwrap_or(edge.distance()) <= self.max_distance)
    }

    /// The verdict and its reason. `choice` names the flag or the keyword of the greatest distance.
    pub fn words(&self, choice: &str) -> String {
        let mut words = format!("{}\n{}", self.title(), self.reason());
        if matches!(self.explanation, Explanation::Joined(_)) && !self.is_joined() {
            words += &format!(
                "\nBut {choice} keeps only sites that are at most {:?} apart.",
                self.max_distance
            );
        }
        words
    }

    fn title(&self) -> String {
        let verdict = if self.is_joined() { "joined" } else { "not joined" };
        format!("{} are {verdict} ({}).", self.names(&self.pair.sites()), self.pair.rule())
    }

    fn reason(&self) -> String {
        let layer = self.layers.sites;
        let [a, b] = self.pair.sites().map(|site| self.layers.find(site));
        let [a, b] = [a, b].map(|member| format!("{} {}", noun(member.role), name(member)));
        let place = |point: Point| {
            format!("({:?}, {:?})", layer.to_input(point).x(), layer.to_input(point).y())
        };
        match &self.explanation {
            Explanation::Joined(edge) => {
                let [first, second] = edge.witness().points().map(place);
                let rounding = if edge.witness().is_exact() {
                    ""
                } else {
                    "\nThose coordinates are rounded. The exact points are a witness."
                };
                if let Some(gap) = self.gap {
                    return format!(
                        "They are about {gap:.1e} apart at {first}, which is too little for the plane to show."
                    );
                }
                if edge.is_contact() {
                    return format!("They share the point {first}.{rounding}");
                }
                let apart = edge.distance();
                format!(
                    "They are {apart:?} apart. No other site reaches into the neighbourhood of {first} on {a} and {second} on {b}.{rounding}"
                )
            }
            Explanation::Blocked { blockers, .. } => {
                let subject = self.names(blockers);
                match blockers.len() {
                    1 => format!("{subject} blocks every neighbourhood between them."),
                    _ => format!(
                        "{subject} together block every neighbourhood between them, and each is needed."
                    ),
                }
            }
            _ => "One of them has no geometry.".to_owned(),
        }
    }

    /// The start of a sentence, such as "Sites 1 and 2 and barrier 7".
    fn names(&self, positions: &[usize]) -> String {
        let mut lists = Vec::new();
        for role in [Role::Sites, Role::Targets, Role::Barriers] {
            let members = positions.iter().map(|&position| self.layers.find(position));
            let names = Vec::from_iter(members.filter(|member| member.role == role).map(name));
            lists.extend(listed(noun(role), &names));
        }
        let mut names = lists.join(" and ");
        if let Some(first_letter) = names.get_mut(..1) {
            first_letter.make_ascii_uppercase();
        }
        names
    }

    /// The scene and the parameter square, unless one of the sites has no geometry.
    ///
    /// # Errors
    /// As for [`Pair::free_region`].
    pub fn figure(&self) -> Result<Option<PairFigure<'a>>, Error> {
        self.figure_with_hook(&|_| ControlFlow::Continue(()))
    }

    pub(crate) fn figure_with_hook(
        &self,
        hook: &Hook<'_>,
    ) -> Result<Option<PairFigure<'a>>, Error> {
        let (layer, sites, rule) = (self.layers.sites, self.pair.sites(), self.pair.rule());
        let (witness, blockers) = match &self.explanation {
            Explanation::Joined(edge) => (edge.witness(), None),
            Explanation::Blocked { blockers, closest, .. } => (*closest, Some(blockers.clone())),
            _ => return Ok(None),
        };
        let points = witness.points();
        let outline = rule.outline(points, OUTLINE_STEPS);
        let mut figure = PairFigure::new(layer, self.title(), sites, points, outline);
        if let Some(targets) = self.layers.targets {
            figure = figure.with_targets(targets);
        }
        if let Some(barriers) = self.layers.barriers {
            figure = figure.with_barriers(barriers);
        }

        // A contact has no parameter square, and nor has a generator inside a polygon.
        let is_contact = matches!(self.explanation, Explanation::Joined(edge) if edge.is_contact());
        let places = witness.generators().map(|generator| generator.segment().zip(generator.t()));
        let (false, [Some((first, t1)), Some((second, t2))]) = (is_contact, places) else {
            return Ok(Some(figure));
        };
        let [source, target] = sites.map(|site| self.layers.find(site).site());
        let segments = [source.segments()[first], target.segments()[second]];
        figure = figure.with_square(segments, [t1, t2]);
        if blockers.is_none() && rule.beta() >= 1.0 {
            figure = self.with_delaunay_rectangles(figure, hook)?;
        }

        let free = self.pair.free_region_with_progress([first, second], hook)?;
        if blockers.is_none() {
            for component in free.components() {
                let outline = component.outline(TOLERANCE);
                for curve in outline.curves() {
                    figure = figure.with_free_curve(curve.clone());
                }
                if let Some(point) = outline.point() {
                    figure = figure.with_free_curve(vec![point; 2]);
                }
            }
        }
        for site in blockers.unwrap_or_else(|| free.blockers()) {
            figure = figure.with_blocker(site, free.blocked_by(site).map(rings_of).collect());
        }
        Ok(Some(figure))
    }

    /// Adds where the two sites are joined in the Delaunay triangulation. Only disjoint points and segments have that.
    fn with_delaunay_rectangles(
        &self,
        mut figure: PairFigure<'a>,
        hook: &Hook<'_>,
    ) -> Result<PairFigure<'a>, Error> {
        let rectangles = match self.pair.delaunay_rectangles_with_progress(hook) {
            Ok(rectangles) => rectangles,
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(_) => return Ok(figure),
        };
        for rectangle in &rectangles {
            figure = figure.with_rectangle(rectangle.outer());
        }
        let verdict = match self.pair.witness_in(&rectangles) {
            PlaneWitness::Inside(_) => "It holds a witness, which can be part of a plane drawing.",
            PlaneWitness::Outside => "It holds no witness, so this edge may have to cross others.",
            _ => "A witness could lie only on its border, to within rounding.",
        };
        Ok(figure.with_remark(format!(
            "Dashed is where the two are joined in the Delaunay triangulation. {verdict}"
        )))
    }
}

/// The rings around a region of the parameter square.
fn rings_of(region: &Region) -> Vec<Vec<[f64; 2]>> {
    let inside = FreeSpace::new(&[region.clone().negated()]);
    let mut rings = Vec::new();
    for component in inside.components() {
        rings.extend_from_slice(component.outline(TOLERANCE).rings());
    }
    rings
}

/// An id, with nothing in it that a terminal would act on.
fn name(member: Member<'_>) -> String {
    member.layer.id(member.position).replace(char::is_control, " ")
}

fn noun(role: Role) -> &'static str {
    match role {
        Role::Targets => "target",
        Role::Barriers => "barrier",
        _ => "site",
    }
}

/// "site 1", "sites 1, 2 and 3".
fn listed(noun: &str, names: &[String]) -> Option<String> {
    let (last, others) = names.split_last()?;
    Some(match others {
        [] => format!("{noun} {last}"),
        _ => format!("{noun}s {} and {last}", others.join(", ")),
    })
}
