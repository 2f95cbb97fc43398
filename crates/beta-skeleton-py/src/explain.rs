//! Why two sites are joined, or are not.

use beta_skeleton::{Explanation, Pair};
use beta_skeleton_layers::Account;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::layer::AllLayers;
use crate::output::Destination;
use crate::skeleton::{Choices, RuleParts, edge_arrays};
use crate::work::{Arrays, bad_value, run};

/// The layers, the rule, the choices, and the two sites' positions.
#[derive(FromPyObject)]
pub(crate) struct Question(AllLayers, RuleParts, Choices, [usize; 2]);

impl Question {
    fn answer<T>(&self, take: impl FnOnce(Account<'_>) -> PyResult<T>) -> PyResult<T> {
        let Self(all, rule, choices, [a, b]) = self;
        let sites = all.layers().all_sites();
        let pair =
            Pair::new(&sites, rule.rule()?, *a, *b).map_err(bad_value)?.engine(choices.engine()?);
        take(
            Account::new(all.layers(), pair)
                .map_err(bad_value)?
                .with_max_distance(choices.max_distance),
        )
    }
}

#[pyfunction]
pub(crate) fn explain(
    py: Python<'_>,
    question: Question,
) -> PyResult<(bool, String, Bound<'_, PyDict>)> {
    let (is_joined, words, arrays) = run(py, 0, move |_| {
        question.answer(|account| {
            let mut arrays = Arrays::default();
            match account.explanation() {
                Explanation::Joined(edge) => arrays = edge_arrays(question.0.first(), &[*edge]),
                Explanation::Blocked { blockers, .. } => {
                    arrays
                        .integers
                        .push(("blockers", blockers.iter().map(|&own| own as i64).collect()));
                }
                _ => {}
            }
            Ok((account.is_joined(), account.words("max_distance"), arrays))
        })
    })?;
    Ok((is_joined, words, arrays.into_dict(py)?))
}

#[pyfunction]
pub(crate) fn write_figure(
    py: Python<'_>,
    question: Question,
    to: Destination,
) -> PyResult<Vec<u8>> {
    run(py, 0, move |_| {
        question.answer(|account| {
            let figure = account.figure().map_err(bad_value)?;
            let figure = figure.ok_or_else(|| {
                bad_value("one of the two sites has no geometry, so there is nothing to draw")
            })?;
            to.write(
                |out, _| figure.write(out),
                |path, _| seg_io::write_file(path, |out| figure.write(out)),
            )
        })
    })
}
