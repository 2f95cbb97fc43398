//! The steps of a job on one tile of a larger set.

use beta_skeleton::{Contiguity, Point, Rect, Site, Tile, TileEdges, Unseen};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::layer::{AllLayers, Layer};
use crate::output::Flat;
use crate::skeleton::{Choices, RuleParts, edge_arrays, explained};
use crate::work::{Arrays, flat, run};

/// The owned positions, the unseen regions, and whether only the seam is wanted. A region is seven numbers: its
/// box, a point or NaN, and 1 if it has only barriers.
#[derive(FromPyObject)]
pub(crate) struct TileParts(Flat<i64>, Flat<f64>, bool);

impl TileParts {
    fn tile(&self) -> Tile {
        let region = |&[left, bottom, right, top, x, y, kind]: &[f64; 7]| {
            let own = Unseen::new(rect([left, bottom, right, top]));
            let own = Point::new(x, y).map_or(own, |point| own.with_point(point));
            if kind == 1.0 { own.of_barriers() } else { own }
        };
        let tile = Tile::among(self.0.positions(), self.1.0.as_chunks().0.iter().map(region));
        if self.2 { tile.seam_only() } else { tile }
    }
}

#[pyfunction]
pub(crate) fn skeleton_tile(
    py: Python<'_>,
    all: AllLayers,
    rule: RuleParts,
    choices: Choices,
    tile: TileParts,
) -> PyResult<Bound<'_, PyDict>> {
    let rule = rule.rule()?;
    let arrays = run(py, 1, move |wanted| {
        let found = choices
            .applied_to(all.layers().skeleton(rule))?
            .progress(|_| wanted.flow())
            .compute_tile(&all.layers().all_sites(), &tile.tile());
        Ok(tile_arrays(all.first(), &found.map_err(|error| explained(error, "a larger beta"))?))
    });
    arrays?.into_dict(py)
}

#[pyfunction]
pub(crate) fn contiguity_tile<'py>(
    py: Python<'py>,
    layer: &Layer,
    is_rook: bool,
    tolerance: f64,
    max_edges: Option<usize>,
    tile: TileParts,
) -> PyResult<Bound<'py, PyDict>> {
    let layer = layer.0.clone();
    let arrays = run(py, 1, move |wanted| {
        let own = if is_rook { Contiguity::rook() } else { Contiguity::queen() };
        let own = max_edges.into_iter().fold(own, Contiguity::max_edges).tolerance(tolerance);
        let found = own.progress(|_| wanted.flow()).compute_tile(layer.sites(), &tile.tile());
        let found = found.map_err(|error| explained(error, "a smaller tolerance"))?;
        let mut arrays = tile_arrays(&layer, &found);
        arrays.floats.push(("border", found.lengths().to_vec()));
        Ok(arrays)
    });
    arrays?.into_dict(py)
}

/// For each box, the one beyond which nothing matters to its sites, given those of a layer.
#[pyfunction]
pub(crate) fn reaches<'py>(
    py: Python<'py>,
    layer: &Layer,
    rule: RuleParts,
    boxes: Flat<f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (layer, rule) = (layer.0.clone(), rule.rule()?);
    let found = run(py, 1, move |_| {
        let boxes = Vec::from_iter(boxes.0.as_chunks().0.iter().copied().map(rect));
        let points = Vec::from_iter(
            layer.sites().iter().filter_map(|own| Some(own.segments().first()?.start())),
        );
        Ok(flat(&Tile::reaches(rule, &boxes, &points), |&own| corners(own)))
    });
    Ok(found?.into_pyarray(py))
}

fn rect([left, bottom, right, top]: [f64; 4]) -> Rect {
    Rect::new(Point::clamped(left, bottom), Point::clamped(right, top))
}

fn tile_arrays(layer: &seg_io::Layer, found: &TileEdges) -> Arrays {
    let mut arrays = edge_arrays(layer, found.edges());
    arrays.integers.extend([
        ("needs", flat(found.needs(), |own| [own.site() as i64, own.region() as i64])),
        ("owners", flat(found.owners(), |&site| [site as i64])),
        ("interior", flat(found.interior(), |&site| [site as i64])),
    ]);
    arrays
}

fn corners(bounds: Rect) -> [f64; 4] {
    [bounds.min().x(), bounds.min().y(), bounds.max().x(), bounds.max().y()]
}

/// For each site, its box and its first vertex, or NaN.
pub(crate) fn outline(site: &Site) -> [f64; 6] {
    site.bounds().map(corners).map_or([f64::NAN; 6], |[left, bottom, right, top]| {
        let first = site.segments()[0].start();
        [left, bottom, right, top, first.x(), first.y()]
    })
}
