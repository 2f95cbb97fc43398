//! Results from Python, written as the command writes them.

use std::io;
use std::path::{Path, PathBuf};

use beta_skeleton::Point;
use beta_skeleton_layers::caption;
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use seg_io::{Cells, Format, Links, SitePoints};

use crate::field::Column;
use crate::layer::{AllLayers, add_points};
use crate::skeleton::RuleParts;
use crate::work::{Arrays, bad_value, run};

/// A copy of a flat array, which other threads may read.
pub(crate) struct Flat<T>(pub(crate) Vec<T>);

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
    pub(crate) fn positions(&self) -> Vec<usize> {
        self.0.iter().map(|&position| position as usize).collect()
    }

    /// The runs that these offsets cut a list into.
    fn runs<'a, T>(&self, list: &'a [T]) -> PyResult<Vec<&'a [T]>> {
        let runs = self.0.windows(2).map(|ends| list.get(ends[0] as usize..ends[1] as usize));
        runs.collect::<Option<_>>().ok_or_else(|| bad_value("the offsets do not fit"))
    }
}

/// A file, or bytes to return. Without a format's name, the file's extension gives it. Last comes
/// the name of a layer in a GeoPackage.
#[derive(FromPyObject)]
pub(crate) struct Destination(Option<PathBuf>, Option<String>, Option<String>);

impl Destination {
    pub(crate) fn write(
        &self,
        write: impl FnOnce(&mut Vec<u8>, Format) -> io::Result<()>,
        save: impl FnOnce(&Path, Format) -> io::Result<()>,
    ) -> PyResult<Vec<u8>> {
        let (Self(path, name, layer), mut bytes) = (self, Vec::new());
        let format =
            name.as_deref().map_or_else(|| Format::from_path(path.as_deref()?), Format::from_name);
        let format = format.ok_or_else(|| {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            bad_value(format!("the format must be one of {}", names.join(", ")))
        })?;
        if layer.is_some() && format != Format::GeoPackage {
            return Err(bad_value("layer= is for a GeoPackage"));
        }
        let result = match path {
            None => write(&mut bytes, format),
            Some(path) => save(path, format),
        };
        let name = path.clone().unwrap_or_default();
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
    /// The result's own attributes, and the user's.
    columns: Vec<(String, Flat<f64>)>,
    fields: Vec<Column>,
    #[pyo3(default)]
    has_point_columns: bool,
    #[pyo3(default)]
    triangles: Option<Flat<f64>>,
    /// Only contiguity has them.
    #[pyo3(default)]
    borders: Option<Flat<f64>>,
    #[pyo3(default)]
    weights: Option<Flat<f64>>,
    /// For each site its generator, or NaN, if those are the rows.
    #[pyo3(default)]
    generators: Option<Flat<f64>>,
    has_witnesses: bool,
    /// Unless it follows from the rule.
    caption: Option<String>,
}

impl LinkArrays {
    /// With its lines and its columns.
    fn links<'a>(&'a self, all: &'a AllLayers) -> Links<'a> {
        let (sites, points) = (self.edges.positions(), self.points.points());
        let lines = points.as_chunks().0;
        let edges = sites.as_chunks().0.iter().copied().zip(lines.iter().copied());
        let mut links = all.layers().adorn(Links::new(all.first(), edges));
        for (name, values) in &self.columns {
            links = links.with_column(name, values.0.iter().copied());
        }
        if self.has_witnesses { links } else { links.with_lines(lines) }
    }
}

#[pyfunction]
pub(crate) fn drawn_lines(
    py: Python<'_>,
    all: AllLayers,
    arrays: LinkArrays,
) -> PyResult<Bound<'_, PyDict>> {
    let found = run(py, 0, move |_| {
        let (mut found, drawn) = (Arrays::default(), arrays.links(&all).drawn());
        add_points(&mut found, ["points", "points_in_plane"], all.first(), &drawn, |own| own.1);
        found.flags.push(("is_contact", drawn.iter().map(|own| own.0).collect()));
        Ok(found)
    });
    found?.into_dict(py)
}

#[pyfunction]
pub(crate) fn write_links(
    py: Python<'_>,
    all: AllLayers,
    mut arrays: LinkArrays,
    to: Destination,
) -> PyResult<Vec<u8>> {
    let rule = arrays.rule.as_ref().map(RuleParts::rule).transpose()?;
    run(py, 0, move |wanted| {
        let (fields, caption) =
            (std::mem::take(&mut arrays.fields), arrays.caption.take().or(rule.map(caption)));
        let mut links = rule.into_iter().fold(arrays.links(&all), Links::with_rule);
        links = caption.as_deref().into_iter().fold(links, Links::with_caption);
        if let Some(borders) = &arrays.borders {
            links = links.with_borders(borders.0.iter().copied()).with_typed_ids();
        }
        links =
            arrays.weights.iter().map(|own| own.0.iter().copied()).fold(links, Links::with_weights);
        if let Some(generators) = &arrays.generators {
            let points = generators.0.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y).ok());
            let points = fields
                .into_iter()
                .map(|own| own.0)
                .fold(SitePoints::new(links, points.collect()), SitePoints::with_field);
            let points = to.2.as_deref().into_iter().fold(points, SitePoints::with_layer_name);
            return to.write(
                |out, format| points.write(out, format),
                |path, format| points.save(path, format, || wanted.flow().is_continue()),
            );
        }
        links = fields.into_iter().map(|own| own.0).fold(links, Links::with_field);
        links = to.2.as_deref().into_iter().fold(links, Links::with_layer_name);
        if let Some(triangles) = &arrays.triangles {
            links = links.with_triangles(triangles.points().as_chunks().0.iter().copied());
        }
        links = if arrays.has_point_columns { links.with_point_columns() } else { links };
        to.write(
            |out, format| links.write(out, format),
            |path, format| links.save(path, format, || wanted.flow().is_continue()),
        )
    })
}

/// The coordinates, and the offsets of the rings, the polygons and the cells.
#[derive(FromPyObject)]
struct Ragged(Flat<f64>, Flat<i64>, Flat<i64>, Flat<i64>);

impl Ragged {
    fn rings(&self) -> PyResult<Vec<Vec<Point>>> {
        Ok(self.1.runs(&self.0.points())?.into_iter().map(Vec::from).collect())
    }

    /// For each cell its polygons, of those rings.
    fn cells<'a>(&self, rings: &'a [Vec<Point>]) -> PyResult<Vec<Vec<&'a [Vec<Point>]>>> {
        Ok(self.3.runs(&self.2.runs(rings)?)?.into_iter().map(Vec::from).collect())
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct CellArrays {
    sites: Flat<i64>,
    in_plane: Ragged,
    in_input: Ragged,
    #[pyo3(default)]
    has_id_column: bool,
    fields: Vec<Column>,
}

#[pyfunction]
pub(crate) fn write_cells(
    py: Python<'_>,
    all: AllLayers,
    arrays: CellArrays,
    to: Destination,
) -> PyResult<Vec<u8>> {
    run(py, 0, move |wanted| {
        let (sites, rings) =
            (arrays.sites.positions(), [arrays.in_plane.rings()?, arrays.in_input.rings()?]);
        let in_plane = arrays.in_plane.cells(&rings[0])?;
        let sites = sites.chunks((sites.len() / in_plane.len().max(1)).max(1));
        let mut cells = Cells::new(all.first(), sites.zip(in_plane))
            .with_barriers(all.barriers())
            .with_input_polygons(arrays.in_input.cells(&rings[1])?);
        cells = if arrays.has_id_column { cells.with_id_column() } else { cells };
        cells = arrays.fields.into_iter().map(|own| own.0).fold(cells, Cells::with_field);
        cells = to.2.as_deref().into_iter().fold(cells, Cells::with_layer_name);
        to.write(
            |out, format| cells.write(out, format),
            |path, format| cells.save(path, format, || wanted.flow().is_continue()),
        )
    })
}
