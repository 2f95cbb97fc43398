//! Other lines for edges, and their weights.

use beta_skeleton_layers::{centre_lines, shortest_lines};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use seg_io::Weight;

use crate::layer::{AllLayers, add_points};
use crate::output::Flat;
use crate::skeleton::edge_arrays;
use crate::work::{Arrays, bad_value, run};

#[pyfunction]
pub(crate) fn lines(
    py: Python<'_>,
    all: AllLayers,
    edges: Flat<i64>,
    are_shortest: bool,
    threads: usize,
) -> PyResult<Bound<'_, PyDict>> {
    let arrays = run(py, threads, move |_| {
        let (sites, positions) = (all.layers().all_sites(), edges.positions());
        let pairs = positions.as_chunks().0;
        if are_shortest {
            return Ok(edge_arrays(
                all.first(),
                &shortest_lines(&sites, pairs).map_err(bad_value)?,
            ));
        }
        let (mut arrays, lines) =
            (Arrays::default(), centre_lines(&sites, pairs).map_err(bad_value)?);
        add_points(&mut arrays, ["points", "points_in_plane"], all.first(), &lines, |&own| own);
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

#[pyfunction]
pub(crate) fn weights<'py>(
    py: Python<'py>,
    name: &str,
    lengths: Flat<f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let weight = Weight::ALL.iter().find(|own| own.name() == name);
    Ok(weight
        .ok_or_else(|| bad_value(format!("there is no weight {name:?}")))?
        .of(lengths.0)
        .into_pyarray(py))
}
