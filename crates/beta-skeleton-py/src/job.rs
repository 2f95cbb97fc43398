//! Running a job that Python describes.

use beta_skeleton_layers::Control;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use seg_io::Wording;

use crate::layer::Scenes;
use crate::results::arrays_of_outcome;
use crate::work::{Wanted, bad_value, run};

/// From a dictionary of the job's name and its options, such as `{"graph": {"beta": 2.0}}`.
pub(crate) struct Job(pub(crate) beta_skeleton_layers::Job);

impl<'py> FromPyObject<'_, 'py> for Job {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        pythonize::depythonize(&object).map(Self).map_err(bad_value)
    }
}

/// Messages name keywords, and the work ends when it is no longer wanted.
pub(crate) fn control(wanted: &Wanted) -> Control<'_> {
    Control::new().wording(Wording::Keywords).progress(|_| wanted.flow())
}

/// The job with all its options, each in its first spelling, if they are good.
#[pyfunction]
pub(crate) fn checked(py: Python<'_>, job: Job) -> PyResult<Bound<'_, PyAny>> {
    job.0.check(None, false, Wording::Keywords).map_err(bad_value)?;
    pythonize::pythonize(py, &job.0).map_err(bad_value)
}

#[pyfunction]
pub(crate) fn columns(job: Job) -> &'static [&'static str] {
    job.0.columns()
}

#[pyfunction]
#[pyo3(name = "run")]
pub(crate) fn run_job<'py>(
    py: Python<'py>,
    job: Job,
    scenes: &Scenes,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let scenes = scenes.shared();
    let arrays = run(py, threads, move |wanted| {
        Ok(arrays_of_outcome(&job.0.run(&scenes, &control(wanted)).map_err(bad_value)?))
    });
    arrays?.into_dict(py)
}

/// Where each track is at a time: in the input's coordinates, and in the plane's.
#[pyfunction]
pub(crate) fn places<'py>(
    py: Python<'py>,
    job: Job,
    scenes: &Scenes,
    time: f64,
) -> PyResult<[Bound<'py, PyArray1<f64>>; 2]> {
    let beta_skeleton_layers::Job::Moving(options) = job.0 else {
        return Err(bad_value("only moving points have places at a time"));
    };
    let places = py.detach(|| scenes.points(|scene| options.places_at(scene, time)));
    Ok(places.map(|places| places.into_pyarray(py)))
}
