//! Flat arrays, on their way from NumPy and to it.

use beta_skeleton::{Point, Rect};
use beta_skeleton_layers::Area;
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use rayon::prelude::*;

use crate::work::bad_value;

/// A copy of a flat array, which other threads may read.
pub(crate) struct Flat<T>(pub(crate) Vec<T>);

impl<'py> FromPyObject<'_, 'py> for Flat<f64> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<PyReadonlyArray1<'py, f64>>()?.as_array().to_vec()))
    }
}

/// Integers of 32 bits are taken too, since they are the default of NumPy 1 on Windows.
impl<'py> FromPyObject<'_, 'py> for Flat<i64> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(narrow) = object.extract::<PyReadonlyArray1<'py, i32>>() {
            return Ok(Self(narrow.as_array().iter().map(|&whole| whole.into()).collect()));
        }
        Ok(Self(object.extract::<PyReadonlyArray1<'py, i64>>()?.as_array().to_vec()))
    }
}

impl Flat<f64> {
    pub(crate) fn points(&self) -> Vec<Point> {
        self.0.as_chunks().0.iter().map(|&[x, y]| Point::clamped(x, y)).collect()
    }
}

impl Flat<i64> {
    /// The runs that these offsets cut a list into.
    pub(crate) fn runs<T: Clone>(&self, list: &[T]) -> PyResult<Vec<Vec<T>>> {
        let runs = self
            .0
            .windows(2)
            .map(|ends| list.get(ends[0] as usize..ends[1] as usize).map(Vec::from));
        runs.collect::<Option<_>>().ok_or_else(|| bad_value("the offsets do not fit"))
    }
}

/// The coordinates, and the offsets of the rings, the polygons and the cells.
#[derive(FromPyObject)]
pub(crate) struct Ragged(Flat<f64>, Flat<i64>, Flat<i64>, Flat<i64>);

impl Ragged {
    pub(crate) fn areas(&self) -> PyResult<Vec<Area>> {
        let Self(coordinates, rings, polygons, cells) = self;
        cells.runs(&polygons.runs(&rings.runs(&coordinates.points())?)?)
    }
}

pub(crate) fn rect([left, bottom, right, top]: [f64; 4]) -> Rect {
    Rect::new(Point::clamped(left, bottom), Point::clamped(right, top))
}

pub(crate) fn corners(bounds: Rect) -> [f64; 4] {
    [bounds.min().x(), bounds.min().y(), bounds.max().x(), bounds.max().y()]
}

/// One value of a dictionary for Python.
pub(crate) enum Entry {
    Integers(Vec<i64>),
    Flags(Vec<bool>),
    Floats(Vec<f64>),
    Texts(Vec<Option<String>>),
    Bytes(Vec<u8>),
    Nested(Arrays),
}

/// Named flat arrays, which go to NumPy without a copy.
#[derive(Default)]
pub(crate) struct Arrays(Vec<(String, Entry)>);

impl Arrays {
    pub(crate) fn add(&mut self, name: impl Into<String>, entry: Entry) {
        self.0.push((name.into(), entry));
    }

    /// Adds areas in GeoArrow's layout, where each list of offsets cuts the list before it into runs. Each name ends in
    /// the suffix.
    pub(crate) fn add_areas(&mut self, suffix: &str, areas: &[&Area]) {
        let polygons = || areas.iter().copied().flatten();
        let rings = || polygons().flatten();
        let coordinates = rings().flatten().flat_map(|&point| <[f64; 2]>::from(point));
        self.add(format!("coordinates{suffix}"), Entry::Floats(coordinates.collect()));
        self.add(format!("rings{suffix}"), offsets(rings().map(Vec::len)));
        self.add(format!("polygons{suffix}"), offsets(polygons().map(Vec::len)));
        self.add(format!("cells{suffix}"), offsets(areas.iter().map(|area| area.len())));
    }

    pub(crate) fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        for (name, entry) in self.0 {
            match entry {
                Entry::Integers(values) => dict.set_item(name, values.into_pyarray(py)),
                Entry::Flags(values) => dict.set_item(name, values.into_pyarray(py)),
                Entry::Floats(values) => dict.set_item(name, values.into_pyarray(py)),
                Entry::Texts(values) => dict.set_item(name, values),
                Entry::Bytes(bytes) => dict.set_item(name, PyBytes::new(py, &bytes)),
                Entry::Nested(arrays) => dict.set_item(name, arrays.into_dict(py)?),
            }?;
        }
        Ok(dict)
    }
}

/// Where each of some runs starts, and where the last ends.
pub(crate) fn offsets(lengths: impl Iterator<Item = usize>) -> Entry {
    let (mut offsets, mut end) = (vec![0], 0);
    for length in lengths {
        end += length as i64;
        offsets.push(end);
    }
    Entry::Integers(offsets)
}

/// The numbers of each item, one after another.
pub(crate) fn flat<I: Sync, T: Send, const N: usize>(
    items: &[I],
    numbers: impl Fn(&I) -> [T; N] + Send + Sync,
) -> Vec<T> {
    items.par_iter().map(numbers).collect::<Vec<_>>().into_flattened()
}
