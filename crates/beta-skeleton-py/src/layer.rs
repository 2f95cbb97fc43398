//! Sites from Python, and coordinates back to it.

use std::sync::Arc;

use beta_skeleton::{CoordinateError, Point, Segment, Site};
use beta_skeleton_layers::Layers;
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use seg_io::{Reader, Wording, parse_wkb};

use crate::tile::outline;
use crate::work::{Arrays, bad_value, flat, run};

/// Sites in a plane, with their ids and their CRS.
#[pyclass(frozen, module = "beta_skeleton._native")]
pub(crate) struct Layer(pub(crate) Arc<seg_io::Layer>);

#[derive(FromPyObject)]
enum Geometries<'py> {
    /// A point or a segment a row.
    Coordinates(PyReadonlyArray2<'py, f64>),
    Binary(Vec<Option<PyBackedBytes>>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    /// What messages call it.
    name: String,
    ids: Option<Vec<String>>,
    crs: Option<String>,
    lonlat: Option<bool>,
    split: bool,
    has_integer_ids: bool,
    /// Where the plane of longitude and latitude is centred, if not on these sites.
    #[pyo3(default)]
    facing: Option<[f64; 3]>,
}

/// The sites, any targets, and any barriers, which other threads may hold.
pub(crate) struct AllLayers(Arc<seg_io::Layer>, [Option<Arc<seg_io::Layer>>; 2]);

impl<'py> FromPyObject<'_, 'py> for AllLayers {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (first, targets, barriers): (Py<Layer>, _, _) = object.extract()?;
        let shared = |own: Py<Layer>| own.get().0.clone();
        Ok(Self(shared(first), [targets, barriers].map(|own: Option<_>| own.map(shared))))
    }
}

impl AllLayers {
    pub(crate) fn first(&self) -> &seg_io::Layer {
        &self.0
    }

    pub(crate) fn barriers(&self) -> &[Site] {
        self.1[1].as_ref().map_or(&[], |own| own.sites())
    }

    pub(crate) fn layers(&self) -> Layers<'_> {
        Layers::new(&self.0).with_targets(self.1[0].as_deref()).with_barriers(self.1[1].as_deref())
    }
}

#[pymethods]
impl Layer {
    #[new]
    fn new(
        py: Python<'_>,
        geometries: Geometries<'_>,
        reading: Reading,
        first: Option<&Self>,
    ) -> PyResult<Self> {
        let Reading { name, ids, crs, lonlat, split, has_integer_ids, facing } = reading;
        let mut reader = Reader::new().wording(Wording::Keywords);
        reader = first.into_iter().fold(reader, |own, first| own.beside(&first.0, &name));
        reader = facing.into_iter().fold(reader, Reader::facing);
        reader = if split { reader.split() } else { reader };
        reader = lonlat
            .into_iter()
            .fold(reader, |own, lonlat| if lonlat { own.lon_lat() } else { own.planar() });
        let layer = match geometries {
            Geometries::Coordinates(rows) => {
                let (width, numbers) = (rows.as_array().ncols().max(2), rows.to_vec()?);
                run(py, 1, move |_| {
                    Ok(reader.read_sites(
                        &name,
                        numbers.chunks_exact(width).map(site),
                        ids,
                        crs.as_deref(),
                    ))
                })
            }
            Geometries::Binary(rows) => run(py, 1, move |_| {
                let sites =
                    rows.iter().map(|row| row.as_deref().map_or(Ok(Site::default()), parse_wkb));
                Ok(reader.read_sites(&name, sites, ids, crs.as_deref()))
            }),
        };
        let layer = layer?.map_err(bad_value)?;
        Ok(Self(Arc::new(if has_integer_ids { layer.with_integer_ids() } else { layer })))
    }

    fn warnings(&self) -> Vec<String> {
        let warnings = self.0.notes().iter().filter(|note| note.is_warning());
        warnings.map(ToString::to_string).collect()
    }

    fn ids(&self) -> Vec<String> {
        (0..self.0.sites().len()).map(|site| self.0.id(site).into_owned()).collect()
    }

    /// For each site, the row that it is from.
    fn rows(&self) -> Vec<usize> {
        (0..self.0.sites().len()).map(|site| self.0.feature(site)).collect()
    }

    /// For each site, its box and its first vertex in the plane, or NaN.
    fn outlines<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        Vec::from_iter(self.0.sites().iter().flat_map(outline)).into_pyarray(py)
    }

    /// For a layer that holds longitude and latitude as they are.
    fn direction_sum(&self) -> [i128; 3] {
        seg_io::exact_direction_sum(self.0.sites())
    }

    /// The sites in the plane, as their segments' coordinates, and how many segments each has.
    fn segments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (sites, mut arrays) = (self.0.sites(), Arrays::default());
        let ends = sites.iter().flat_map(Site::segments).flat_map(|own| own.ends());
        arrays.floats.push(("ends", ends.flat_map(<[f64; 2]>::from).collect()));
        arrays
            .integers
            .push(("counts", sites.iter().map(|own| own.segments().len() as i64).collect()));
        arrays.into_dict(py)
    }

    fn segment_count(&self) -> usize {
        self.0.segment_count()
    }
}

fn site(row: &[f64]) -> Result<Site, CoordinateError> {
    let last = row.len() - 2;
    Ok(Segment::new(Point::new(row[0], row[1])?, Point::new(row[last], row[last + 1])?).into())
}

/// Adds each item's points under the first name, as the input has coordinates. If those are not the
/// plane's, the plane's go under the second.
pub(crate) fn add_points<I: Sync, const N: usize>(
    arrays: &mut Arrays,
    [name, in_plane]: [&'static str; 2],
    layer: &seg_io::Layer,
    items: &[I],
    points: impl Fn(&I) -> [Point; N] + Send + Sync,
) {
    let coordinates = |item: &I| {
        let own = points(item);
        let path = layer.path_to_input(&own);
        std::array::from_fn::<[f64; 2], N, _>(|index| path[index].into())
    };
    arrays.floats.push((name, flat(items, coordinates).into_flattened()));
    if layer.is_projected() {
        arrays.floats.push((
            in_plane,
            flat(items, |item| points(item).map(<[f64; 2]>::from)).into_flattened(),
        ));
    }
}
