//! Graphs, spectra and contiguity.

use beta_skeleton::{Contiguity, Edge, Engine, Error, Rule, Shape, Skeleton};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::layer::{AllLayers, Layer, add_points};
use crate::work::{Arrays, bad_value, flat, run};

/// β, the shape's name, and whether it is open.
#[derive(FromPyObject)]
pub(crate) struct RuleParts(f64, String, bool);

impl RuleParts {
    pub(crate) fn rule(&self) -> PyResult<Rule> {
        let shape = match self.1.as_str() {
            "lune" => Shape::Lune,
            "circle" => Shape::Circle,
            other => {
                return Err(bad_value(format!("shape must be 'lune' or 'circle', not {other:?}")));
            }
        };
        Rule::extended(self.0, shape, self.2).map_err(bad_value)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Choices {
    engine: String,
    pub(crate) max_distance: f64,
    max_edges: Option<usize>,
    /// For a spectrum.
    precision: Option<f64>,
    is_tree: bool,
}

impl Choices {
    pub(crate) fn applied_to<'a>(&self, skeleton: Skeleton<'a>) -> PyResult<Skeleton<'a>> {
        let skeleton = skeleton.engine(self.engine()?).max_distance(self.max_distance);
        Ok(self.max_edges.into_iter().fold(skeleton, Skeleton::max_edges))
    }

    pub(crate) fn engine(&self) -> PyResult<Engine> {
        match self.engine.as_str() {
            "auto" => Ok(Engine::Auto),
            "paper" => Ok(Engine::Paper),
            other => Err(bad_value(format!("engine must be 'auto' or 'paper', not {other:?}"))),
        }
    }
}

#[pyfunction]
pub(crate) fn skeleton<'py>(
    py: Python<'py>,
    all: AllLayers,
    rule: RuleParts,
    choices: Choices,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    if choices.precision.is_some() {
        Rule::default().with_beta(rule.0).map_err(bad_value)?;
    }
    let rule = rule.rule()?;
    let arrays = run(py, threads, move |wanted| {
        let (sites, explained) =
            (all.layers().all_sites(), |error| explained(error, "a larger beta"));
        let skeleton = choices.applied_to(all.layers().skeleton(rule))?.progress(|_| wanted.flow());
        let Some(precision) = choices.precision else {
            let graph = skeleton.compute(&sites).map_err(explained)?;
            let graph = if choices.is_tree { graph.minimum_spanning_forest() } else { graph };
            return Ok(edge_arrays(all.first(), graph.edges()));
        };
        let spectrum = skeleton.precision(precision).spectrum(&sites).map_err(explained)?;
        let mut arrays = edge_arrays(all.first(), spectrum.graph().edges());
        arrays.floats.push(("beta_low", flat(spectrum.brackets(), |bracket| [bracket.low()])));
        arrays.floats.push(("beta_high", flat(spectrum.brackets(), |bracket| [bracket.high()])));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

#[pyfunction]
pub(crate) fn contiguity<'py>(
    py: Python<'py>,
    layer: &Layer,
    is_rook: bool,
    tolerance: f64,
    max_edges: Option<usize>,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let arrays = run(py, threads, move |wanted| {
        let contiguity = if is_rook { Contiguity::rook() } else { Contiguity::queen() };
        let contiguity =
            max_edges.into_iter().fold(contiguity, Contiguity::max_edges).tolerance(tolerance);
        let found = contiguity.progress(|_| wanted.flow()).compute(layer.sites());
        let found = found.map_err(|error| explained(error, "a smaller tolerance"))?;
        let mut arrays = edge_arrays(&layer, found.edges());
        arrays.floats.push(("border", found.lengths().to_vec()));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

pub(crate) fn edge_arrays(layer: &seg_io::Layer, edges: &[Edge]) -> Arrays {
    let mut arrays = Arrays::default();
    arrays
        .integers
        .push(("edges", flat(edges, |edge| [edge.source() as i64, edge.target() as i64])));
    arrays.floats.push(("distance", flat(edges, |edge| [edge.distance()])));
    arrays.flags.push(("is_contact", flat(edges, |edge| [edge.is_contact()])));
    add_points(&mut arrays, ["points", "points_in_plane"], layer, edges, |edge| {
        edge.witness().points()
    });
    arrays
}

/// `fewer` is what gives fewer edges.
pub(crate) fn explained(error: Error, fewer: &str) -> PyErr {
    let Error::TooManyEdges { .. } = error else { return bad_value(error) };
    bad_value(format!("{error}; use {fewer}, remove duplicates, or raise max_edges"))
}
