//! Results that Python has kept as arrays, back in the form that jobs give them in, to be written or drawn.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use beta_skeleton::Point;
use beta_skeleton_layers::{Area, Geometry, Named, Outcome, Remark, Role, Rows, Scenes, Values};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use seg_io::{Format, Note, Weight, Wording};

use crate::arrays::{Flat, Ragged};
use crate::field::Column;
use crate::job::Job;
use crate::layer;
use crate::results::{arrays_of_rows, warnings};
use crate::work::{bad_value, run, run_and_let_end};

/// How long a signal waits for a half-written file to be cleared away. The wait has an end, since a pipe may never take
/// what is written.
const TIME_TO_CLEAR: Duration = Duration::from_secs(30);

/// The rows of all the scenes. Positions are those of the whole input, and points are in the scenes' planes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Kept {
    /// A row that has fewer sites than the width ends in −1.
    sites: Flat<i64>,
    width: usize,
    /// If a row may have no site at all: for each row, a site of its scene.
    #[pyo3(default)]
    anchors: Option<Flat<i64>>,
    shapes: Shapes,
    #[pyo3(default)]
    columns: Vec<(String, Flat<f64>)>,
    #[pyo3(default)]
    integer_columns: Vec<(String, Flat<i64>)>,
    #[pyo3(default)]
    fields: Vec<Column>,
    /// For a picture: the corners of triangles, and at most one graph that the rows were found from.
    #[pyo3(default)]
    corners: Option<Flat<f64>>,
    #[pyo3(default)]
    graph: Vec<Kept>,
    /// For a picture or a page: the texts of the run's notes, each with whether it is a warning, and the call that made it.
    #[pyo3(default)]
    notes: Vec<(String, bool)>,
    #[pyo3(default)]
    call: Vec<String>,
}

#[derive(FromPyObject)]
enum Shapes {
    Lines {
        #[pyo3(item)]
        lines: Flat<f64>,
    },
    /// NaN for a row that has none.
    Points {
        #[pyo3(item)]
        points: Flat<f64>,
    },
    /// The coordinates, and where each row starts among them.
    Paths {
        #[pyo3(item)]
        paths: (Flat<f64>, Flat<i64>),
    },
    Areas {
        #[pyo3(item)]
        in_plane: Ragged,
        #[pyo3(item)]
        in_input: Ragged,
    },
    Picture {
        #[pyo3(item)]
        picture: Vec<u8>,
    },
}

impl Shapes {
    /// The shapes of each scene, given the positions of its rows.
    fn of_scenes(&self, positions: &[Vec<usize>]) -> PyResult<Vec<Geometry>> {
        Ok(match self {
            Self::Lines { lines } => {
                let lines =
                    deal(lines.points().as_chunks().0.to_vec(), positions, [Point::ORIGIN; 2])?;
                lines.into_iter().map(Geometry::Lines).collect()
            }
            Self::Points { points } => {
                let points =
                    points.0.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y).ok()).collect();
                deal(points, positions, None)?.into_iter().map(Geometry::Points).collect()
            }
            Self::Paths { paths: (coordinates, offsets) } => {
                let paths = deal(offsets.runs(&coordinates.points())?, positions, Vec::new())?;
                paths.into_iter().map(Geometry::Paths).collect()
            }
            Self::Areas { in_plane, in_input } => {
                let in_plane = deal(in_plane.areas()?, positions, Area::new())?;
                let in_input = deal(in_input.areas()?, positions, Area::new())?;
                let areas =
                    |(in_plane, in_input)| Geometry::Areas { in_plane, in_input: Some(in_input) };
                in_plane.into_iter().zip(in_input).map(areas).collect()
            }
            Self::Picture { picture } => vec![Geometry::Picture(picture.clone())],
        })
    }
}

/// Moves each row's item to its scene, and leaves a blank in its place.
fn deal<T: Clone>(mut items: Vec<T>, positions: &[Vec<usize>], blank: T) -> PyResult<Vec<Vec<T>>> {
    if items.len() != positions.iter().map(Vec::len).sum::<usize>() {
        return Err(bad_value("the arrays of the result have different lengths"));
    }
    if positions.len() == 1 {
        return Ok(vec![items]);
    }
    let mut take = |&row: &usize| std::mem::replace(&mut items[row], blank.clone());
    Ok(positions.iter().map(|rows| rows.iter().map(&mut take).collect()).collect())
}

impl Kept {
    /// For each scene, the positions of its rows. A row is in the scene of its first site.
    fn positions(&self, scenes: &Scenes) -> PyResult<Vec<Vec<usize>>> {
        let mut scene_of_site = vec![0; scenes.site_count()];
        for (position, scene) in scenes.all().iter().enumerate() {
            for site in 0..scene.sites().sites().len() {
                scene_of_site[scenes.position_in_input(position, site)] = position;
            }
        }
        let mut positions = vec![Vec::new(); scenes.all().len()];
        for (row, sites) in
            self.anchors.as_ref().unwrap_or(&self.sites).0.chunks(self.width.max(1)).enumerate()
        {
            let is_without_sites = self.anchors.is_some() && scene_of_site.is_empty();
            let scene =
                if is_without_sites { Some(&0) } else { scene_of_site.get(sites[0] as usize) };
            positions[*scene.ok_or_else(|| bad_value(format!("there is no site {}", sites[0])))?]
                .push(row);
        }
        Ok(positions)
    }

    fn rows(&self, job: &Job, scenes: &Scenes) -> PyResult<Vec<Rows>> {
        let (positions, mut all) = (self.positions(scenes)?, Vec::new());
        for (scene, geometry) in self.shapes.of_scenes(&positions)?.into_iter().enumerate() {
            let mut sites = Vec::new();
            for &row in &positions[scene] {
                let present = self.sites.0[row * self.width..][..self.width]
                    .iter()
                    .filter(|&&site| site >= 0);
                sites.extend(present.map(|&site| scenes.position_in_scene(scene, site as usize)));
                if self.sites.0[row * self.width] < 0 {
                    sites.push(Rows::NO_SITE);
                }
            }
            let width = sites.len().checked_div(positions[scene].len()).unwrap_or(self.width);
            let mut rows = Rows::new(sites, width, geometry);
            rows.fields = self
                .fields
                .iter()
                .map(|field| field.0.select(positions[scene].iter().copied()))
                .collect();
            all.push(rows);
        }
        for (name, Flat(values)) in &self.columns {
            let Some(name) = job.0.columns().iter().find(|known| *known == name) else { continue };
            let add = |(rows, values): (Rows, _)| rows.with_column(name, Values::Numbers(values));
            all = all.into_iter().zip(deal(values.clone(), &positions, 0.0)?).map(add).collect();
        }
        for (name, Flat(values)) in &self.integer_columns {
            let Some(name) = job.0.columns().iter().find(|known| *known == name) else { continue };
            let add = |(rows, values): (Rows, _)| rows.with_column(name, Values::Integers(values));
            all = all.into_iter().zip(deal(values.clone(), &positions, 0)?).map(add).collect();
        }
        // Only a picture has these, and so there is one scene.
        if let [rows] = &mut all[..] {
            if let Some(corners) = &self.corners {
                let corners = Values::Triangles(corners.points().as_chunks().0.to_vec());
                *rows = std::mem::take(rows).with_detail("corners", corners);
            }
            if let Some(graph) = self.graph.first() {
                rows.graph = graph.rows(job, scenes)?.pop().map(Box::new);
            }
        }
        Ok(all)
    }

    fn outcome<'a>(&self, job: &'a Job, scenes: &'a Scenes) -> PyResult<Outcome<'a>> {
        let outcome =
            Outcome::of_rows(&job.0, scenes, self.rows(job, scenes)?).map_err(bad_value)?;
        let note =
            |(text, is_warning)| if is_warning { Note::warning(text) } else { Note::remark(text) };
        Ok(outcome
            .with_notes(self.notes.iter().cloned().map(note).collect())
            .with_command(self.call.clone()))
    }
}

/// A file, or bytes to return. Without a format's name, the file's extension gives it. Last comes
/// the name of a layer in a GeoPackage.
#[derive(FromPyObject)]
pub(crate) struct Destination(Option<PathBuf>, Option<String>, Option<String>);

impl Destination {
    fn format(&self) -> PyResult<Format> {
        let Self(path, name, layer) = self;
        let format =
            name.as_deref().map_or_else(|| Format::from_path(path.as_deref()?), Format::from_name);
        let format = format.ok_or_else(|| {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            bad_value(format!("the format must be one of {}", names.join(", ")))
        })?;
        if layer.is_some() && format != Format::GeoPackage {
            return Err(bad_value("layer= is for a GeoPackage"));
        }
        Ok(format)
    }

    fn write(
        &self,
        outcome: Outcome<'_>,
        format: Format,
        proceed: impl Fn() -> bool,
    ) -> PyResult<Vec<u8>> {
        let (Self(path, _, layer), mut bytes) = (self, Vec::new());
        let outcome = match layer {
            Some(name) => outcome.with_layer_name(name),
            None => outcome,
        };
        let written = match path {
            None => outcome.write(&mut bytes, format),
            Some(path) => outcome.save(path, format, proceed),
        };
        let name = path.clone().unwrap_or_default();
        written.map(|()| bytes).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => bad_value(error),
            kind @ io::ErrorKind::AlreadyExists => {
                let advice = "name another layer with layer=, or that one to replace it";
                io::Error::new(kind, format!("cannot write {}: {error}; {advice}", name.display()))
                    .into()
            }
            kind => {
                io::Error::new(kind, format!("cannot write {}: {error}", name.display())).into()
            }
        })
    }
}

/// Gives the bytes if there is no path, and the warnings about the format. Those also concern the fields that are kept of
/// the sites and of the targets.
#[pyfunction]
pub(crate) fn write(
    py: Python<'_>,
    job: Job,
    scenes: &layer::Scenes,
    kept: Kept,
    fields_of_layers: [Vec<Column>; 2],
    to: Destination,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let (scenes, format) = (scenes.shared(), to.format()?);
    job.0.check(Some(format), scenes.keys().is_some(), Wording::Keywords).map_err(bad_value)?;
    let time_to_end = if to.0.is_some() { TIME_TO_CLEAR } else { Duration::ZERO };
    run_and_let_end(py, 0, time_to_end, move |wanted| {
        let mut remarks = Vec::new();
        if job.0.suits(format) {
            remarks = scenes.check_format(format).map_err(bad_value)?;
            for (role, fields) in [Role::Sites, Role::Targets].into_iter().zip(&fields_of_layers) {
                let note =
                    format.check_fields(fields.iter().map(|field| &field.0)).map_err(bad_value)?;
                remarks.extend(note.map(|note| Remark::new(role, note)));
            }
        }
        let fields =
            fields_of_layers.map(|fields| fields.into_iter().map(|field| field.0).collect());
        let outcome = kept.outcome(&job, &scenes)?.with_fields_of_sites(fields);
        let bytes = to.write(outcome, format, || wanted.flow().is_continue())?;
        Ok((bytes, warnings(&remarks)))
    })
}

#[pyfunction]
pub(crate) fn drawn_lines<'py>(
    py: Python<'py>,
    job: Job,
    scenes: &layer::Scenes,
    kept: Kept,
) -> PyResult<Bound<'py, PyDict>> {
    let scenes = scenes.shared();
    let arrays = run(py, 0, move |_| {
        Ok(arrays_of_rows(&scenes, kept.outcome(&job, &scenes)?.drawn().iter().collect(), false))
    });
    arrays?.into_dict(py)
}

/// Some of the columns that a job adds on request, such as `weight`, one after another. The edges go scene by scene.
#[pyfunction]
pub(crate) fn added_columns<'py>(
    py: Python<'py>,
    job: Job,
    scenes: &layer::Scenes,
    kept: Kept,
    names: Vec<String>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let scenes = scenes.shared();
    let columns = run(py, 0, move |_| {
        let (outcome, mut columns) = (kept.outcome(&job, &scenes)?, Vec::new());
        for name in &names {
            for rows in outcome.rows() {
                columns.extend(rows.numbers(name).unwrap_or_default());
            }
        }
        Ok(columns)
    });
    Ok(columns?.into_pyarray(py))
}

/// The weights of edges whose lengths are known, which needs no sites. `starts` has the first edge of each scene, and
/// then their number.
#[pyfunction]
pub(crate) fn weights<'py>(
    py: Python<'py>,
    name: &str,
    lengths: Flat<f64>,
    starts: Flat<i64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let weight =
        Weight::from_name(name).ok_or_else(|| bad_value(format!("there is no weight {name:?}")))?;
    let of_scenes = starts.runs(&lengths.0)?.into_iter().flat_map(|lengths| weight.of(lengths));
    Ok(Vec::from_iter(of_scenes).into_pyarray(py))
}
