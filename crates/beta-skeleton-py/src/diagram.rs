//! Voronoi cells and the Delaunay triangulation.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use seg_voronoi::{Builder, Cell, DelaunayEdge, Point, Rect, Triangle, Voronoi};

use crate::layer::{Layer, add_points};
use crate::work::{Arrays, bad_value, flat, run};

#[pyfunction]
pub(crate) fn voronoi<'py>(
    py: Python<'py>,
    layer: &Layer,
    order: usize,
    clip: Option<[f64; 4]>,
    tolerance: Option<f64>,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let clip = clip.map(|corners| clip_in_plane(&layer, corners)).transpose()?;
    let arrays = run(py, threads, move |wanted| {
        let voronoi = Builder::new()
            .progress(|_| wanted.flow())
            .voronoi(layer.sites(), order)
            .map_err(bad_value)?;
        let clip = clip.unwrap_or_else(|| voronoi.default_clip());
        let cells = voronoi.cells(clip, tolerance.unwrap_or(Voronoi::default_tolerance(clip)));
        Ok(cell_arrays(&layer, &cells.map_err(bad_value)?))
    });
    arrays?.into_dict(py)
}

fn clip_in_plane(layer: &seg_io::Layer, [left, bottom, right, top]: [f64; 4]) -> PyResult<Rect> {
    let corner = |x, y| Point::new(x, y).map_err(|cause| bad_value(format!("clip: {cause}")));
    let clip = Rect::new(corner(left, bottom)?, corner(right, top)?);
    if left >= right || bottom >= top {
        return Err(bad_value("clip: xmin and ymin must be less than xmax and ymax"));
    }
    layer
        .to_plane(clip)
        .ok_or_else(|| bad_value("clip must be in longitude and latitude, as the sites are"))
}

/// The cells in GeoArrow's layout: each list of offsets cuts the list before it into runs.
fn cell_arrays(layer: &seg_io::Layer, cells: &[Cell]) -> Arrays {
    let polygons = || cells.iter().flat_map(Cell::polygons);
    let rings = || polygons().flat_map(|polygon| polygon.rings());
    let mut arrays = Arrays::default();
    let mut add_rings = |[points, ends]: [&'static str; 2],
                         rings: Vec<std::borrow::Cow<'_, [Point]>>| {
        arrays.integers.push((ends, offsets(rings.iter().map(|ring| ring.len()))));
        arrays.floats.push((
            points,
            rings
                .iter()
                .flat_map(|ring| ring.iter())
                .flat_map(|&point| <[f64; 2]>::from(point))
                .collect(),
        ));
    };
    add_rings(["coordinates", "rings"], rings().map(|ring| layer.ring_to_input(ring)).collect());
    if layer.is_projected() {
        add_rings(["coordinates_in_plane", "rings_in_plane"], rings().map(Into::into).collect());
    }
    arrays.integers.extend([
        ("polygons", offsets(polygons().map(|polygon| polygon.rings().len()))),
        ("cells", offsets(cells.iter().map(|cell| cell.polygons().len()))),
        ("sites", cells.iter().flat_map(Cell::sites).map(|&site| site as i64).collect()),
    ]);
    arrays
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
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let arrays = run(py, threads, move |wanted| {
        let delaunay = Builder::new()
            .progress(|_| wanted.flow())
            .delaunay(layer.sites())
            .map_err(bad_value)?;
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
