//! The steps of a job on one tile of a larger set.

use beta_skeleton::{Point, Rect, Tile, Unseen};
use beta_skeleton_layers::{Refusal, Role, Scenes, Seams, TileCell, TiledJob};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Arrays, Flat, Ragged, corners, flat, rect};
use crate::job::{Job, control};
use crate::layer::Layer;
use crate::results::arrays_of_outcome;
use crate::work::{bad_value, run};

/// The owned positions, the unseen regions, and whether only the seam is wanted. A region is seven numbers: its
/// box, a point or NaN, and 1 if it has only barriers.
#[derive(FromPyObject)]
pub(crate) struct TileParts(Flat<i64>, Flat<f64>, bool);

impl TileParts {
    fn tile(&self) -> Tile {
        let Self(Flat(owned), Flat(unseen), is_seam_only) = self;
        let region = |&[left, bottom, right, top, x, y, kind]: &[f64; 7]| {
            let mut region = Unseen::new(rect([left, bottom, right, top]));
            if let Ok(point) = Point::new(x, y) {
                region = region.with_point(point);
            }
            if kind == 1.0 { region.of_barriers() } else { region }
        };
        let owned = owned.iter().map(|&position| position as usize);
        let tile = Tile::among(owned, unseen.as_chunks().0.iter().map(region));
        if *is_seam_only { tile.seam_only() } else { tile }
    }
}

/// Takes one step of a job, on one thread.
fn step<T: Send + 'static>(
    py: Python<'_>,
    job: Job,
    work: impl FnOnce(TiledJob<'_>) -> Result<T, Refusal> + Send + 'static,
) -> PyResult<T> {
    run(py, 1, move |wanted| job.0.tiled(&control(wanted)).and_then(work).map_err(bad_value))
}

#[pyfunction]
pub(crate) fn run_tile<'py>(
    py: Python<'py>,
    job: Job,
    sites: &Layer,
    targets: Option<&Layer>,
    barriers: Option<&Layer>,
    tile: TileParts,
) -> PyResult<Bound<'py, PyDict>> {
    let mut scenes = Scenes::of_layer(sites.0.clone());
    for (role, layer) in [(Role::Targets, targets), (Role::Barriers, barriers)] {
        if let Some(layer) = layer {
            scenes = scenes.with_layer(role, layer.0.clone());
        }
    }
    step(py, job, move |job| Ok(arrays_of_outcome(&job.run(&scenes, &tile.tile())?)))?.into_dict(py)
}

#[pyfunction]
pub(crate) fn reaches<'py>(
    py: Python<'py>,
    job: Job,
    layer: &Layer,
    boxes: Flat<f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (layer, boxes) =
        (layer.0.clone(), Vec::from_iter(boxes.0.as_chunks().0.iter().copied().map(rect)));
    Ok(step(py, job, move |job| Ok(flat_boxes(&job.reaches(&boxes, &layer)?)))?.into_pyarray(py))
}

/// What some barriers enclose, in the plane, as the polygons of one cell.
#[pyfunction]
pub(crate) fn enclosures<'py>(
    py: Python<'py>,
    job: Job,
    barriers: &Layer,
) -> PyResult<Bound<'py, PyDict>> {
    let scenes = Scenes::of_layer(barriers.0.clone());
    let arrays = step(py, job, move |job| {
        let mut arrays = Arrays::default();
        arrays.add_areas("", &[&job.enclosures(&scenes)?]);
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

#[pyfunction]
pub(crate) fn enclosure_windows<'py>(
    py: Python<'py>,
    job: Job,
    sites: &Layer,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let sites = sites.0.clone();
    Ok(step(py, job, move |job| Ok(flat_boxes(&job.enclosure_windows(&sites))))?.into_pyarray(py))
}

/// The land that cells leave free, as one area for each enclosure. `sites` is the box around all the sites.
#[pyfunction]
pub(crate) fn free_land<'py>(
    py: Python<'py>,
    job: Job,
    sides: &Layer,
    enclosures: Flat<i64>,
    blocks: Option<&Layer>,
    sites: [f64; 4],
) -> PyResult<Bound<'py, PyDict>> {
    let mut scenes = Scenes::of_layer(sides.0.clone());
    if let Some(blocks) = blocks {
        scenes = scenes.with_layer(Role::Barriers, blocks.0.clone());
    }
    let enclosures = Vec::from_iter(enclosures.0.iter().map(|&number| number as usize));
    let arrays = step(py, job, move |job| {
        let mut arrays = Arrays::default();
        arrays.add_areas("", &Vec::from_iter(&job.free_land(&scenes, &enclosures, rect(sites))?));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

/// Cells that share their vertices, from those that some tiles have drawn, each with the number of its tile.
#[pyfunction]
pub(crate) fn stitched(
    py: Python<'_>,
    job: Job,
    cells: Ragged,
    tiles: Flat<i64>,
    largest_coordinate: f64,
    widest_gap: f64,
) -> PyResult<Bound<'_, PyDict>> {
    let arrays = run(py, 1, move |wanted| {
        let mut drawn = Vec::new();
        for (area, tile) in cells.areas()?.into_iter().zip(tiles.0) {
            drawn.push(TileCell::new(tile as usize, area.into_iter().flatten()));
        }
        drop(cells);
        let (control, seams) = (control(wanted), Seams::new(largest_coordinate, widest_gap));
        let areas = job.0.tiled(&control).and_then(|job| job.stitched(&drawn, seams));
        let mut arrays = Arrays::default();
        arrays.add_areas("", &Vec::from_iter(&areas.map_err(bad_value)?));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

fn flat_boxes(boxes: &[Rect]) -> Vec<f64> {
    flat(boxes, |&bounds| corners(bounds))
}
