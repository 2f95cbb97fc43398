//! Every skeleton from one β upwards, as a bracket for each edge.
//!
//! A neighbourhood only grows with β, so an edge that has vanished never comes back. One number for each edge thus
//! describes all the skeletons, and a [`Bracket`] is a proved range around that number.
//!
//! | Module | Its job |
//! |---|---|
//! | [`brackets`] | Runs the search for each edge |
//! | [`incumbent`] | Keeps an edge's best witness, and proves how long it lasts |
//! | [`target`] | Chooses the β at which to look for a better witness |
//! | [`ascent`], [`step`], [`critical`] | Guess at better witnesses, in plain floating point |
//! | [`precedents`] | Remembers the ties that exact arithmetic has decided |

mod ascent;
pub(crate) mod brackets;
mod critical;
mod incumbent;
mod precedents;
mod step;
mod target;

use crate::{Edge, Graph};

/// Where an edge vanishes: it is there at every β up to [`low`](Self::low), and at none from
/// [`high`](Self::high) on. Both are infinite if it outlasts [`MAX_BETA`](crate::Rule::MAX_BETA), as a contact does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Bracket {
    /// The bracket of an edge that does not vanish.
    pub(crate) const NEVER: Self = Self { low: f64::INFINITY, high: f64::INFINITY };

    /// A β at which the edge's witness still holds.
    pub fn low(self) -> f64 {
        self.low
    }

    /// A β at which the edge is proved to be gone.
    pub fn high(self) -> f64 {
        self.high
    }

    /// Whether the edge is there at a β, unless that lies strictly inside the bracket.
    pub fn is_edge_at(self, beta: f64) -> Option<bool> {
        if beta <= self.low {
            Some(true)
        } else if beta >= self.high {
            Some(false)
        } else {
            None
        }
    }
}

/// A β-skeleton, and the β at which each of its edges vanishes.
///
/// No bracket has a number of up to three significant digits strictly inside. So the skeleton at 1.5
/// or 2 can always be read off, even where edges tie there.
///
/// ```
/// use beta_skeleton::{Point, Rule, Site};
///
/// let sites = [[0.0, 0.0], [2.0, 0.0], [1.0, 2.0]].map(|[x, y]| Site::from(Point::new(x, y).unwrap()));
/// let spectrum = beta_skeleton::spectrum(&sites, Rule::gabriel())?;
///
/// // The lune of the first two points reaches the third at β = 2.5.
/// let bracket = spectrum.brackets()[0];
/// assert!(2.49999 < bracket.low() && bracket.high() == 2.5);
/// assert_eq!(spectrum.at(2.0).map(|graph| graph.edges().len()), Some(1));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Spectrum {
    pub(crate) graph: Graph,
    pub(crate) brackets: Vec<Bracket>,
}

impl Spectrum {
    /// The finest precision accepted, which is a few steps of `f64`.
    pub const MIN_PRECISION: f64 = crate::error::MIN_PRECISION;
    /// The precision unless another is chosen.
    pub const DEFAULT_PRECISION: f64 = 1e-6;

    /// The skeleton at the least β. Each witness holds up to the low end of its edge's bracket.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// A bracket for each of the [graph](Self::graph)'s edges, in their order.
    pub fn brackets(&self) -> &[Bracket] {
        &self.brackets
    }

    /// The skeleton at a β. `None` if that is below the least β, above [`MAX_BETA`](crate::Rule::MAX_BETA), or strictly
    /// inside a bracket.
    pub fn at(&self, beta: f64) -> Option<Graph> {
        let graph = &self.graph;
        if beta < graph.rule().beta() {
            return None;
        }
        let rule = graph.rule().with_beta(beta).ok()?;
        let mut edges: Vec<Edge> = Vec::new();
        for (&edge, bracket) in graph.edges().iter().zip(&self.brackets) {
            if bracket.is_edge_at(beta)? {
                edges.push(edge);
            }
        }
        Some(Graph::new(rule, graph.site_count(), edges, graph.stages()))
    }
}
