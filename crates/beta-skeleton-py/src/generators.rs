//! One generator a site.

use beta_skeleton::{GeneratorSearch, Placement, Point};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::layer::{AllLayers, add_points};
use crate::output::Flat;
use crate::skeleton::RuleParts;
use crate::work::{Arrays, bad_value, run};

/// Gives `points` and `has_point`, or `conflict`, or `undecided`.
#[pyfunction]
pub(crate) fn generators(
    py: Python<'_>,
    all: AllLayers,
    rule: RuleParts,
    edges: Flat<i64>,
    budget: Option<usize>,
) -> PyResult<Bound<'_, PyDict>> {
    let rule = rule.rule()?;
    let arrays = run(py, 0, move |wanted| {
        let search = budget.into_iter().fold(GeneratorSearch::new(rule), GeneratorSearch::budget);
        let (sites, edges, mut arrays) =
            (all.layers().all_sites(), edges.positions(), Arrays::default());
        let found =
            search.progress(|_| wanted.flow()).compute(&sites, edges.as_chunks().0.iter().copied());
        let integers = |own: &[usize]| own.iter().map(|&site| site as i64).collect();
        match found.map_err(bad_value)? {
            Placement::Found { generators, .. } => {
                let own = &generators[..all.first().sites().len()];
                arrays.flags.push(("has_point", own.iter().map(Option::is_some).collect()));
                add_points(&mut arrays, ["points", "points_in_plane"], all.first(), own, |own| {
                    [own.map_or(Point::ORIGIN, |own| own.point())]
                });
            }
            Placement::Impossible { conflict, .. } => {
                arrays.integers.push(("conflict", integers(conflict.as_flattened())))
            }
            Placement::Unknown { undecided, .. } => {
                arrays.integers.push(("undecided", integers(&undecided)))
            }
            other => return Err(bad_value(format!("the answer {other:?} is not known here"))),
        }
        Ok(arrays)
    });
    arrays?.into_dict(py)
}
