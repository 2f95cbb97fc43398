//! Results from Python, written as the command writes them.

use std::io::{self, Write};
use std::path::PathBuf;

use beta_skeleton::Point;
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;
use seg_io::{Cells, Format, Links, write_file};

use crate::layer::Layer;
use crate::skeleton::RuleParts;
use crate::work::{Wanted, bad_value, run};

/// A copy of a flat array, which other threads may read.
struct Flat<T>(Vec<T>);

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Flat<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<PyReadonlyArray1<'py, T>>()?.as_array().to_vec()))
    }
}

impl Flat<f64> {
    fn points(&self) -> Vec<Point> {
        self.0.as_chunks().0.iter().map(|&[x, y]| Point::clamped(x, y)).collect()
    }
}

impl Flat<i64> {
    fn positions(&self) -> Vec<usize> {
        self.0.iter().map(|&position| position as usize).collect()
    }

    /// The runs that these offsets cut a list into.
    fn runs<'a, T>(&self, list: &'a [T]) -> PyResult<Vec<&'a [T]>> {
        let runs = self.0.windows(2).map(|ends| list.get(ends[0] as usize..ends[1] as usize));
        runs.collect::<Option<_>>().ok_or_else(|| bad_value("the offsets do not fit"))
    }
}

/// A file, or bytes to return. Without a format's name, the file's extension gives it.
#[derive(FromPyObject)]
pub(crate) struct Destination(Option<PathBuf>, Option<String>);

impl Destination {
    fn write(
        self,
        wanted: &Wanted,
        write: impl FnOnce(&mut dyn Write, Format) -> io::Result<()>,
    ) -> PyResult<Vec<u8>> {
        let (Self(path, name), mut bytes) = (self, Vec::new());
        let format = name
            .map_or_else(|| Format::from_path(path.as_deref()?), |name| Format::from_name(&name));
        let format = format.ok_or_else(|| {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            bad_value(format!("the format must be one of {}", names.join(", ")))
        })?;
        let result = match &path {
            None => write(&mut bytes, format),
            Some(path) => write_file(path, |out| {
                write(out, format)?;
                wanted.flow().continue_value().ok_or(io::ErrorKind::Interrupted.into())
            }),
        };
        let name = path.unwrap_or_default();
        result.map(|()| bytes).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => bad_value(error),
            kind => {
                io::Error::new(kind, format!("cannot write {}: {error}", name.display())).into()
            }
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct LinkArrays {
    edges: Flat<i64>,
    points: Flat<f64>,
    #[pyo3(default)]
    rule: Option<RuleParts>,
    #[pyo3(default)]
    distance: Option<Flat<f64>>,
    #[pyo3(default)]
    brackets: Option<Flat<f64>>,
    #[pyo3(default)]
    triangles: Option<Flat<f64>>,
}

#[pyfunction]
pub(crate) fn write_links(
    py: Python<'_>,
    layer: &Layer,
    arrays: LinkArrays,
    to: Destination,
) -> PyResult<Vec<u8>> {
    let (layer, rule) = (layer.0.clone(), arrays.rule.map(|rule| rule.rule()).transpose()?);
    run(py, 0, move |wanted| {
        let (sites, points) = (arrays.edges.positions(), arrays.points.points());
        let edges = sites.as_chunks().0.iter().copied().zip(points.as_chunks().0.iter().copied());
        let mut links = rule.into_iter().fold(Links::new(&layer, edges), Links::with_rule);
        if let Some(distances) = arrays.distance {
            links = links.with_column("distance", distances.0);
        }
        links = match (arrays.brackets, arrays.triangles) {
            (Some(brackets), _) => links.with_brackets(brackets.0.as_chunks().0.iter().copied()),
            (_, Some(triangles)) => {
                links.with_triangles(triangles.points().as_chunks().0.iter().copied())
            }
            (None, None) => links.with_point_columns(),
        };
        to.write(wanted, |out, format| links.write(out, format))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct CellArrays {
    sites: Flat<i64>,
    coordinates: Flat<f64>,
    rings: Flat<i64>,
    polygons: Flat<i64>,
    cells: Flat<i64>,
}

#[pyfunction]
pub(crate) fn write_cells(
    py: Python<'_>,
    layer: &Layer,
    arrays: CellArrays,
    to: Destination,
) -> PyResult<Vec<u8>> {
    let layer = layer.0.clone();
    run(py, 0, move |wanted| {
        let (sites, points) = (arrays.sites.positions(), arrays.coordinates.points());
        let rings: Vec<Vec<Point>> =
            arrays.rings.runs(&points)?.into_iter().map(Vec::from).collect();
        let polygons = arrays.polygons.runs(&rings)?;
        let cells = arrays.cells.runs(&polygons)?;
        let sites = sites.chunks((sites.len() / cells.len().max(1)).max(1));
        let cells = Cells::new(&layer, sites.zip(cells.into_iter().map(Vec::from)));
        to.write(wanted, |out, format| cells.write(out, format))
    })
}
