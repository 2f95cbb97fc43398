//! What Python wants to know of a graph's nodes.

use beta_skeleton::Components;
use beta_skeleton_layers::Role;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::layer::Scenes;
use crate::work::{bad_value, run};

/// For each of so many nodes the label of its component, given the two ends of each edge.
#[pyfunction]
pub(crate) fn component_labels(
    py: Python<'_>,
    node_count: usize,
    ends: Flat<i64>,
) -> PyResult<Bound<'_, PyArray1<i64>>> {
    if ends.0.iter().any(|&end| !usize::try_from(end).is_ok_and(|end| end < node_count)) {
        return Err(bad_value("an edge ends at no node"));
    }
    let pairs = ends.0.as_chunks().0.iter().map(|&[a, b]| [a as usize, b as usize]);
    let components = Components::of_pairs(node_count, pairs);
    Ok(Vec::from_iter(components.labels().iter().map(|&label| label as i64)).into_pyarray(py))
}

/// The x and y of a point inside each of so many sites and targets, in the input's coordinates. An empty site has NaN.
#[pyfunction]
pub(crate) fn centres<'py>(
    py: Python<'py>,
    scenes: &Scenes,
    node_count: usize,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let scenes = scenes.shared();
    let centres = run(py, 0, move |_| {
        let mut centres = vec![[f64::NAN; 2]; node_count];
        for (number, scene) in scenes.all().iter().enumerate() {
            let mut position = 0;
            for layer in
                [Role::Sites, Role::Targets].into_iter().filter_map(|role| scene.layer(role))
            {
                for site in layer.sites() {
                    // A layer of targets may serve every scene.
                    if let Some(place) = centres.get_mut(scenes.position_in_input(number, position))
                        && place[0].is_nan()
                        && let Some(centre) = site.centre()
                    {
                        *place = layer.to_input(centre).into();
                    }
                    position += 1;
                }
            }
        }
        Ok(centres.into_flattened())
    });
    Ok(centres?.into_pyarray(py))
}
