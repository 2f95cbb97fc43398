//! Voronoi cells, tessellations and the Delaunay triangulation.

use beta_skeleton_layers::DrawnCells;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use seg_voronoi::{Builder, DelaunayEdge, Error, Point, Polygon, Rect, StudyArea, Ties, Triangle};

use crate::layer::{AllLayers, Layer, add_points};
use crate::work::{Arrays, Wanted, bad_value, flat, run};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Choices {
    is_fair: bool,
    max_crossings: Option<usize>,
    max_order: Option<usize>,
    max_vertices: Option<usize>,
}

impl Choices {
    fn builder<'a>(&self, wanted: &'a Wanted) -> Builder<'a> {
        let mut builder =
            Builder::new().ties(if self.is_fair { Ties::Fair } else { Ties::Earlier });
        builder = self.max_crossings.into_iter().fold(builder, Builder::max_crossings);
        builder = self.max_order.into_iter().fold(builder, Builder::max_order);
        self.max_vertices
            .into_iter()
            .fold(builder, Builder::max_vertices)
            .progress(|_| wanted.flow())
    }
}

/// The error, with the keyword that raises a limit.
fn explained(error: Error) -> PyErr {
    let keyword = match error {
        Error::TooManyCrossings { .. } => "max_crossings",
        Error::OrderTooHigh { .. } => "max_order",
        Error::TooManyVertices { .. } => "max_vertices",
        _ => return bad_value(error),
    };
    bad_value(format!("{error}; raise {keyword}"))
}

#[pyfunction]
pub(crate) fn voronoi<'py>(
    py: Python<'py>,
    layer: &Layer,
    order: usize,
    clip: Option<[f64; 4]>,
    tolerance: Option<f64>,
    choices: Choices,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let clip = clip.map(|corners| clip_in_plane(&layer, corners)).transpose()?;
    let arrays = run(py, threads, move |wanted| {
        let builder = choices.builder(wanted);
        let voronoi = builder.voronoi(layer.sites(), order).map_err(explained)?;
        let clip = clip.unwrap_or_else(|| voronoi.default_clip());
        let cells = builder.cells(&voronoi, clip, tolerance).map_err(explained)?;
        Ok(cell_arrays(&layer, &DrawnCells::new(&layer, cells).map_err(bad_value)?))
    });
    arrays?.into_dict(py)
}

#[pyfunction]
pub(crate) fn tessellation<'py>(
    py: Python<'py>,
    all: AllLayers,
    limit: Option<&Layer>,
    buffer: Option<f64>,
    tolerance: Option<f64>,
    choices: Choices,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let limit = limit.map(|own| own.0.clone());
    let arrays = run(py, threads, move |wanted| {
        let area =
            buffer.into_iter().fold(StudyArea::new().barriers(all.barriers()), StudyArea::buffer);
        let (layer, area) =
            (all.first(), limit.iter().map(|own| own.sites()).fold(area, StudyArea::limit));
        let found = choices
            .builder(wanted)
            .tessellation(layer.sites(), area, tolerance)
            .map_err(explained)?;
        let empty = found.empty_enclosures() as i64;
        let cells = DrawnCells::new(layer, found.into_cells()).map_err(bad_value)?;
        let mut arrays = cell_arrays(layer, &cells.with_row_for_each_site());
        arrays.integers.push(("empty_enclosures", vec![empty]));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

/// What some barriers enclose, in the plane, as the polygons of one cell.
#[pyfunction]
pub(crate) fn enclosures<'py>(
    py: Python<'py>,
    layer: &Layer,
    choices: Choices,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let arrays = run(py, 1, move |wanted| {
        let (found, mut arrays) = (
            choices.builder(wanted).enclosures(layer.sites()).map_err(explained)?,
            Arrays::default(),
        );
        add_cells(&mut arrays, ["coordinates", "rings", "polygons", "cells"], &[(&[], &found)]);
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

fn cell_arrays(layer: &seg_io::Layer, cells: &DrawnCells<'_>) -> Arrays {
    let (mut arrays, rows) = (Arrays::default(), cells.in_input());
    add_cells(&mut arrays, ["coordinates", "rings", "polygons", "cells"], &rows);
    if layer.is_projected() {
        let names =
            ["coordinates_in_plane", "rings_in_plane", "polygons_in_plane", "cells_in_plane"];
        add_cells(&mut arrays, names, &cells.in_plane());
    }
    arrays.integers.extend([
        ("sites", rows.iter().flat_map(|row| row.0).map(|&site| site as i64).collect()),
        ("without", cells.sites_without().into_iter().map(|site| site as i64).collect()),
    ]);
    arrays
}

fn clip_in_plane(layer: &seg_io::Layer, [left, bottom, right, top]: [f64; 4]) -> PyResult<Rect> {
    let corner = |x, y| Point::new(x, y).map_err(|cause| bad_value(format!("clip: {cause}")));
    let clip = Rect::new(corner(left, bottom)?, corner(right, top)?);
    if left >= right || bottom >= top {
        return Err(bad_value("clip: xmin and ymin must be less than xmax and ymax"));
    }
    layer
        .to_plane(clip)
        .ok_or_else(|| bad_value("clip must be in longitude and latitude, as the sites are, and within 120° of their centre"))
}

/// Adds cells under some names, in GeoArrow's layout: each list of offsets cuts the list before it into runs.
fn add_cells(arrays: &mut Arrays, names: [&'static str; 4], cells: &[(&[usize], &[Polygon])]) {
    let polygons = || cells.iter().flat_map(|cell| cell.1);
    let rings = || polygons().flat_map(|polygon| polygon.rings());
    arrays
        .floats
        .push((names[0], rings().flatten().flat_map(|&point| <[f64; 2]>::from(point)).collect()));
    arrays.integers.extend([
        (names[1], offsets(rings().map(Vec::len))),
        (names[2], offsets(polygons().map(|polygon| polygon.rings().len()))),
        (names[3], offsets(cells.iter().map(|cell| cell.1.len()))),
    ]);
}

fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<i64> {
    let ends = lengths.scan(0, |end, length| {
        *end += length as i64;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

#[pyfunction]
pub(crate) fn delaunay<'py>(
    py: Python<'py>,
    layer: &Layer,
    choices: Choices,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let arrays = run(py, threads, move |wanted| {
        let delaunay = choices.builder(wanted).delaunay(layer.sites()).map_err(explained)?;
        let (edges, triangles): (Vec<DelaunayEdge>, _) =
            (delaunay.borders().copied().collect(), delaunay.triangles());
        let mut arrays = Arrays::default();
        arrays.integers.push(("edges", flat(&edges, |edge| edge.sites().map(|site| site as i64))));
        arrays
            .integers
            .push(("triangles", flat(triangles, |own| own.sites().map(|site| site as i64))));
        add_points(
            &mut arrays,
            ["points", "points_in_plane"],
            &layer,
            &edges,
            DelaunayEdge::points,
        );
        add_points(
            &mut arrays,
            ["corners", "corners_in_plane"],
            &layer,
            triangles,
            Triangle::points,
        );
        Ok(arrays)
    });
    arrays?.into_dict(py)
}
