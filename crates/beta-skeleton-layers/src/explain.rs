//! Why two sites are joined or are not, in words and as a picture.

use std::ops::ControlFlow;

use beta_skeleton::{
    Error, Explanation, FreeSpace, Pair, PlaneWitness, Point, Progress, Region, Truth,
};
use seg_io::{Layer, PairFigure};

use crate::Layers;

/// How closely curves in the parameter square are drawn.
const TOLERANCE: f64 = 0.0005;

type Hook<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;

/// An explanation in the terms of some layers: their ids, and their input's coordinates.
#[derive(Clone, Debug)]
pub struct Account<'a> {
    layer: &'a Layer,
    barriers: Option<&'a Layer>,
    pair: Pair<'a>,
    explanation: Explanation,
    max_distance: f64,
}

impl<'a> Account<'a> {
    /// For a pair of the first layer's sites, among [all](Layers::all_sites) of some layers that have no targets.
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
        let (layer, barriers) = (layers.sites, layers.barriers);
        let explanation = pair.explain_with_progress(hook)?;
        Ok(Self { layer, barriers, pair, explanation, max_distance: f64::INFINITY })
    }

    /// Says that sites which are further apart are not joined.
    pub fn with_max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
    }

    /// What was found, whatever the greatest distance.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// Whether the two are joined.
    pub fn is_joined(&self) -> bool {
        matches!(self.explanation, Explanation::Joined(edge) if edge.distance() <= self.max_distance)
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
        let [a, b] = self.pair.sites().map(|site| name(self.layer, site));
        let verdict = if self.is_joined() { "joined" } else { "not joined" };
        format!("Sites {a} and {b} are {verdict} ({}).", self.pair.rule())
    }

    fn reason(&self) -> String {
        let (layer, [a, b]) = (self.layer, self.pair.sites().map(|site| name(self.layer, site)));
        let place = |point: Point| {
            format!("({:?}, {:?})", layer.to_input(point).x(), layer.to_input(point).y())
        };
        match &self.explanation {
            Explanation::Joined(edge) => {
                let [first, second] = edge.witness().points().map(place);
                let rounding = if edge.witness().is_exact() {
                    ""
                } else {
                    "\nThat is the rounding of an exact witness."
                };
                if edge.is_contact() {
                    return format!("They share the point {first}.{rounding}");
                }
                let apart = edge.distance();
                format!(
                    "They are {apart:?} apart. No other site reaches into the neighbourhood of {first} on site {a} and {second} on site {b}.{rounding}"
                )
            }
            Explanation::Blocked { blockers, .. } => {
                let (sites, barriers) =
                    blockers.split_at(blockers.partition_point(|&own| own < layer.sites().len()));
                let of_barrier =
                    |&own: &usize| Some(name(self.barriers?, own - layer.sites().len()));
                let lists = [
                    listed("site", &Vec::from_iter(sites.iter().map(|&own| name(layer, own)))),
                    listed("barrier", &Vec::from_iter(barriers.iter().filter_map(of_barrier))),
                ];
                let mut subject = Vec::from_iter(lists.into_iter().flatten()).join(" and ");
                subject.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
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
        let (layer, sites, rule) = (self.layer, self.pair.sites(), self.pair.rule());
        let (witness, blockers) = match &self.explanation {
            Explanation::Joined(edge) => (edge.witness(), None),
            Explanation::Blocked { blockers, closest, .. } => (*closest, Some(blockers.clone())),
            _ => return Ok(None),
        };
        let points = witness.points();
        let figure = PairFigure::new(layer, self.title(), sites, points, rule.outline(points, 120));
        let mut figure = self.barriers.into_iter().fold(figure, PairFigure::with_barriers);
        let [Some(first), Some(second)] =
            witness.generators().map(|own| own.segment().zip(own.t()))
        else {
            return Ok(Some(figure));
        };
        if matches!(self.explanation, Explanation::Joined(edge) if edge.is_contact()) {
            return Ok(Some(figure));
        }
        let segments = [
            layer.sites()[sites[0]].segments()[first.0],
            layer.sites()[sites[1]].segments()[second.0],
        ];
        figure = figure.with_square(segments, [first.1, second.1]);

        // Only disjoint points and segments have rectangles.
        let mut rectangles = None;
        if blockers.is_none() && rule.beta() >= 1.0 {
            rectangles = match self.pair.delaunay_rectangles_with_progress(hook) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                found => found.ok(),
            };
        }
        if let Some(rectangles) = rectangles {
            let verdict = match self.pair.witness_in(&rectangles) {
                PlaneWitness::Inside(_) => {
                    "It holds a witness, which can be part of a plane drawing."
                }
                PlaneWitness::Outside => {
                    "It holds no witness, so this edge may have to cross others."
                }
                _ => "Any witness that it holds is on its very side.",
            };
            figure =
                rectangles.iter().map(|own| own.outer()).fold(figure, PairFigure::with_rectangle);
            figure = figure.with_remark(format!(
                "Dashed is where the two are joined in the Delaunay triangulation. {verdict}"
            ));
        }

        let free = self.pair.free_region_with_progress([first.0, second.0], hook)?;
        if blockers.is_none() {
            for outline in free.components().iter().map(|component| component.outline(TOLERANCE)) {
                let curves = outline
                    .curves()
                    .iter()
                    .cloned()
                    .chain(outline.point().map(|point| vec![point; 2]));
                figure = curves.fold(figure, PairFigure::with_free_curve);
            }
        }
        let rings = |region: &Region| {
            let inside = FreeSpace::new(&[region.clone().negated()]);
            inside
                .components()
                .iter()
                .flat_map(|component| component.outline(TOLERANCE).rings().to_vec())
                .collect()
        };
        let blockers = blockers.unwrap_or_else(|| free.blockers()).into_iter();
        Ok(Some(blockers.fold(figure, |figure, site| {
            figure.with_blocker(site, free.blocked_by(site).map(rings).collect())
        })))
    }
}

/// An id, with nothing in it that a terminal would act on.
fn name(layer: &Layer, site: usize) -> String {
    layer.id(site).replace(char::is_control, " ")
}

/// "site 1", "sites 1, 2 and 3".
fn listed(noun: &str, names: &[String]) -> Option<String> {
    let (last, others) = names.split_last()?;
    Some(match others {
        [] => format!("{noun} {last}"),
        _ => format!("{noun}s {} and {last}", others.join(", ")),
    })
}
