//! Sites from Python.

use std::fmt::Display;
use std::sync::Arc;

use beta_skeleton::{CoordinateError, Point, Rect, Segment, Site};
use beta_skeleton_layers::{Inputs, Role, Scene};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use seg_io::{Clock, Field, Note, RawLayer, Reader, Wording, parse_wkb};

use crate::arrays::Flat;
use crate::binary::{BinaryColumn, outline};
use crate::field::Column;
use crate::results::warnings;
use crate::work::{bad_value, run};

/// A site in degrees may get further nodes from the sites of another partition. Those lie within 10 cm on the ground of the
/// edges that it has, or within 1e-5 of an edge's length. Its box gets ten times that for a margin, since the plane stretches.
const ROOM_FOR_NODES: f64 = 1.0;
const RELATIVE_ROOM_FOR_NODES: f64 = 1e-4;

const ROLES: [Role; 4] = [Role::Sites, Role::Targets, Role::Barriers, Role::Limit];

#[derive(FromPyObject)]
enum Geometries {
    Coordinates(Coordinates),
    Binary(Vec<Option<PyBackedBytes>>),
}

/// A point or a segment a row.
struct Coordinates {
    width: usize,
    numbers: Vec<f64>,
}

impl<'py> FromPyObject<'_, 'py> for Coordinates {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let rows = object.extract::<PyReadonlyArray2<'py, f64>>()?;
        Ok(Self { width: rows.as_array().ncols().max(2), numbers: rows.as_slice()?.to_vec() })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    /// What messages call it. For a job's layer, that is its keyword.
    name: String,
    ids: Option<Vec<String>>,
    crs: Option<String>,
    lonlat: Option<bool>,
    split: bool,
    has_integer_ids: bool,
    /// Where the plane of longitude and latitude is centred, if not on these sites.
    #[pyo3(default)]
    facing: Option<[f64; 3]>,
    /// The value that names each row's scene.
    #[pyo3(default)]
    scenes: Option<Coded>,
    /// For tracks, each row's id and time, and the format of the times.
    #[pyo3(default)]
    timing: Option<(Coded, Coded, Option<String>)>,
}

/// Some values, and for each row the position of its value, or −1 if it has none.
#[derive(FromPyObject)]
struct Coded(Column, Flat<i64>);

impl Coded {
    fn into_field(self) -> Field {
        let Self(Column(values), Flat(codes)) = self;
        values.select(codes.into_iter().map(|code| code as usize))
    }
}

impl Geometries {
    fn read(self, reading: Reading, role: Role) -> PyResult<RawLayer> {
        match self {
            Self::Coordinates(Coordinates { width, numbers }) => {
                reading.read(numbers.chunks_exact(width).map(site), role)
            }
            Self::Binary(rows) => {
                let sites =
                    rows.iter().map(|row| row.as_deref().map_or(Ok(Site::default()), parse_wkb));
                reading.read(sites, role)
            }
        }
    }
}

impl Reading {
    fn read(
        self,
        sites: impl Iterator<Item = Result<Site, impl Display>>,
        role: Role,
    ) -> PyResult<RawLayer> {
        let Self { name, ids, crs, lonlat, split, has_integer_ids, facing, scenes, timing } = self;
        let mut reader = match lonlat {
            None => Reader::new(),
            Some(true) => Reader::new().lon_lat(),
            Some(false) => Reader::new().planar(),
        };
        reader = reader.wording(Wording::Keywords);
        if role != Role::Sites {
            reader = reader.role(role.option());
        }
        if let Some(direction) = facing {
            reader = reader.facing(direction);
        }
        if split {
            reader = reader.split();
        }
        if let Some((_, _, Some(format))) = &timing {
            reader = reader.time_format(format);
        }
        let mut layer =
            reader.raw_from_sites(&name, sites, ids, crs.as_deref()).map_err(bad_value)?;
        if let Some(scenes) = scenes {
            layer = layer.with_scenes(scenes.into_field()).map_err(bad_value)?;
        }
        if let Some((ids, times, _)) = timing {
            layer = layer.into_tracks(ids.into_field(), times.into_field()).map_err(bad_value)?;
        }
        Ok(if has_integer_ids { layer.with_integer_ids() } else { layer })
    }
}

fn site(row: &[f64]) -> Result<Site, CoordinateError> {
    let last = row.len() - 2;
    Ok(Segment::new(Point::new(row[0], row[1])?, Point::new(row[last], row[last + 1])?).into())
}

/// For each site of a layer that was split into segments or made into tracks, its row and its id.
type SplitSites = (Vec<usize>, Vec<String>);

/// The layers of a job, in the planes of their scenes.
#[pyclass(frozen, module = "beta_skeleton._native")]
pub(crate) struct Scenes {
    scenes: Arc<beta_skeleton_layers::Scenes>,
    split_sites: Vec<Option<SplitSites>>,
}

impl Scenes {
    pub(crate) fn shared(&self) -> Arc<beta_skeleton_layers::Scenes> {
        self.scenes.clone()
    }

    fn clock(&self) -> Option<Clock> {
        self.scenes.all()[0].sites().clock()
    }

    /// For each site of the input, a point that `of_scene` gives, or NaN: in the input's coordinates, and in the plane's.
    pub(crate) fn points(&self, of_scene: impl Fn(&Scene) -> Vec<Option<Point>>) -> [Vec<f64>; 2] {
        let mut in_input = vec![[f64::NAN; 2]; self.scenes.site_count()];
        let mut in_plane = in_input.clone();
        for (position, scene) in self.scenes.all().iter().enumerate() {
            for (site, point) in of_scene(scene).into_iter().enumerate() {
                let Some(point) = point else { continue };
                let site = self.scenes.position_in_input(position, site);
                (in_input[site], in_plane[site]) =
                    (scene.sites().to_input(point).into(), point.into());
            }
        }
        [in_input, in_plane].map(Vec::into_flattened)
    }
}

#[pymethods]
impl Scenes {
    #[new]
    fn new(py: Python<'_>, layers: Vec<(Geometries, Reading)>, threads: usize) -> PyResult<Self> {
        run(py, threads, move |_| {
            let (mut inputs, mut split_sites) = (None::<Inputs>, Vec::new());
            for (geometries, reading) in layers {
                let role = ROLES.into_iter().find(|role| role.option() == reading.name);
                let role = role.ok_or_else(|| bad_value("there is no such layer"))?;
                let has_other_sites = reading.split || reading.timing.is_some();
                let layer = geometries.read(reading, role)?;
                split_sites.push(has_other_sites.then(|| layer.rows_and_ids()));
                inputs = Some(match inputs {
                    None => Inputs::new(layer),
                    Some(inputs) => inputs.with(role, layer),
                });
            }
            let scenes = inputs.ok_or_else(|| bad_value("there are no sites"))?.into_scenes();
            Ok(Self { scenes: Arc::new(scenes.map_err(bad_value)?), split_sites })
        })
    }

    fn warnings(&self) -> Vec<String> {
        warnings(self.scenes.remarks())
    }

    fn split_sites(&self) -> Vec<Option<SplitSites>> {
        self.split_sites.clone()
    }

    fn segment_count(&self) -> usize {
        ROLES.into_iter().map(|role| self.scenes.segment_count(role)).sum()
    }

    fn first_vertices<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let first_vertex = |site: &Site| Some(site.segments().first()?.start());
        let [_, in_plane] =
            self.points(|scene| scene.sites().sites().iter().map(first_vertex).collect());
        in_plane.into_pyarray(py)
    }

    fn calendar(&self) -> Option<(i64, u32, bool)> {
        let Clock::Dates { origin, ticks_a_second, has_zone, .. } = self.clock()? else {
            return None;
        };
        Some((origin, ticks_a_second, has_zone))
    }

    fn time_of(&self, text: &str) -> PyResult<f64> {
        let time = self.clock().and_then(|clock| clock.parse(text)).filter(|time| !time.is_nan());
        let wanted = match self.calendar() {
            None => "a number",
            Some((_, _, true)) => "a date in ISO 8601 with a zone",
            Some((_, _, false)) => "a date in ISO 8601 without a zone",
        };
        time.ok_or_else(|| {
            bad_value(format!("the time must be {wanted}, like the input's, and not {text}"))
        })
    }
}

/// The sites of one tile, in the plane of the whole set.
#[pyclass(frozen, module = "beta_skeleton._native")]
pub(crate) struct Layer(pub(crate) Arc<seg_io::Layer>);

impl Layer {
    fn placed(py: Python<'_>, raw: RawLayer) -> PyResult<Self> {
        let layer = run(py, 1, move |_| {
            let name = raw.name().to_owned();
            let mut layer = raw.into_layer(None).map_err(bad_value)?;
            seg_io::Layer::node_together(&mut [&mut layer])
                .map_err(|error| bad_value(format!("{name}: {error}")))?;
            Ok(layer)
        });
        Ok(Self(Arc::new(layer?)))
    }
}

#[pymethods]
impl Layer {
    #[new]
    fn new(py: Python<'_>, geometries: Geometries, reading: Reading) -> PyResult<Self> {
        Self::placed(py, py.detach(|| geometries.read(reading, Role::Sites))?)
    }

    #[staticmethod]
    fn of_column(py: Python<'_>, column: BinaryColumn<'_>, reading: Reading) -> PyResult<Self> {
        let sites = column.sites()?;
        Self::placed(py, py.detach(|| reading.read(sites, Role::Sites))?)
    }

    fn warnings(&self) -> Vec<String> {
        let warnings = self.0.notes().iter().filter(|note| note.is_warning());
        warnings.map(ToString::to_string).collect()
    }

    /// For each site, its box and its first vertex in the plane, or NaN.
    fn outlines<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let with_room = |bounds: Rect| {
            if !self.0.is_projected() {
                return bounds;
            }
            bounds.grown(ROOM_FOR_NODES + RELATIVE_ROOM_FOR_NODES * bounds.size().max())
        };
        let outlines = self.0.sites().iter().flat_map(|site| outline(site, with_room));
        Vec::from_iter(outlines).into_pyarray(py)
    }

    /// For a layer that holds longitude and latitude as they are.
    fn direction_sum(&self) -> [i128; 3] {
        seg_io::exact_direction_sum(self.0.sites())
    }
}

#[pyfunction]
pub(crate) fn coordinate_columns(
    header: Vec<String>,
    given: Vec<String>,
) -> Option<([usize; 2], bool, Option<String>)> {
    let columns = Reader::new().wording(Wording::Keywords).columns(given).point_columns(header)?;
    let warning = columns.note.filter(Note::is_warning).map(|note| note.to_string());
    Some((columns.positions, columns.are_degrees, warning))
}
