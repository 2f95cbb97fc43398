//! Graphs and spectra.

use beta_skeleton::{Engine, Error, Graph, Rule, Shape, Skeleton};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::layer::{Layer, add_points};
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
        let rule = Rule::new(self.0, shape).map_err(bad_value)?;
        Ok(if self.2 { rule.open() } else { rule })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Choices {
    engine: String,
    max_distance: f64,
    max_edges: Option<usize>,
    /// For a spectrum.
    precision: Option<f64>,
}

#[pyfunction]
pub(crate) fn skeleton<'py>(
    py: Python<'py>,
    layer: &Layer,
    rule: RuleParts,
    choices: Choices,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let (layer, rule) = (layer.0.clone(), rule.rule()?);
    let engine = match choices.engine.as_str() {
        "auto" => Engine::Auto,
        "paper" => Engine::Paper,
        other => return Err(bad_value(format!("engine must be 'auto' or 'paper', not {other:?}"))),
    };
    let arrays = run(py, threads, move |wanted| {
        let skeleton = Skeleton::new(rule).engine(engine).max_distance(choices.max_distance);
        let skeleton = choices
            .max_edges
            .into_iter()
            .fold(skeleton, Skeleton::max_edges)
            .progress(|_| wanted.flow());
        let Some(precision) = choices.precision else {
            return Ok(edge_arrays(&layer, &skeleton.compute(layer.sites()).map_err(explained)?));
        };
        let spectrum = skeleton.precision(precision).spectrum(layer.sites()).map_err(explained)?;
        let mut arrays = edge_arrays(&layer, spectrum.graph());
        arrays.floats.push(("beta_low", flat(spectrum.brackets(), |bracket| [bracket.low()])));
        arrays.floats.push(("beta_high", flat(spectrum.brackets(), |bracket| [bracket.high()])));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

fn edge_arrays(layer: &seg_io::Layer, graph: &Graph) -> Arrays {
    let (mut arrays, edges) = (Arrays::default(), graph.edges());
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

fn explained(error: Error) -> PyErr {
    let Error::TooManyEdges { .. } = error else { return bad_value(error) };
    bad_value(format!("{error}; use a larger beta, remove duplicates, or raise max_edges"))
}
