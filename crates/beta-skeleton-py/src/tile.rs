//! The steps of a job on one tile of a larger set.

use beta_skeleton::{Contiguity, Point, Rect, Site, Skeleton, Tile, TileEdges, Unseen};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::layer::{AllLayers, Layer};
use crate::output::Flat;
use crate::skeleton::{Choices, RuleParts, edge_arrays, explained};
use crate::work::{Arrays, bad_value, flat, run};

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
        let skeleton = all.layers().skeleton(rule).max_distance(choices.max_distance);
        let skeleton = choices.max_edges.into_iter().fold(skeleton, Skeleton::max_edges);
        let found = skeleton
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

/// For each box, the number of its leaf in a k-d tree of the boxes' four coordinates. A leaf has about `size`
/// boxes, and the leaves do not depend on the boxes' order.
#[pyfunction]
pub(crate) fn blocks(
    py: Python<'_>,
    boxes: Flat<f64>,
    size: usize,
) -> PyResult<Bound<'_, PyArray1<i64>>> {
    let leaves = run(py, 1, move |_| {
        let mut rows: Vec<([f64; 4], usize)> =
            boxes.0.as_chunks().0.iter().copied().zip(0..).collect();
        if rows.iter().any(|row| row.0.iter().any(|own| own.is_nan())) {
            return Err(bad_value("a box has no place"));
        }
        let (mut leaves, mut count, mut waiting) = (vec![0; rows.len()], 0, vec![&mut rows[..]]);
        while let Some(rows) = waiting.pop() {
            match (rows.len() > size.max(1)).then(|| halve(rows)).flatten() {
                Some(middle) => waiting.extend(<[_; 2]>::from(rows.split_at_mut(middle))),
                None => {
                    rows.iter().for_each(|row| leaves[row.1] = count);
                    count += 1;
                }
            }
        }
        Ok(leaves)
    });
    Ok(leaves?.into_pyarray(py))
}

/// Parts some boxes at about their median, in the coordinate that varies most, and says where. Equal values stay
/// together.
fn halve(rows: &mut [([f64; 4], usize)]) -> Option<usize> {
    let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    for (own, _) in &*rows {
        for axis in 0..4 {
            (low[axis], high[axis]) = (low[axis].min(own[axis]), high[axis].max(own[axis]));
        }
    }
    let axis = (0..4)
        .filter(|&own| low[own] < high[own])
        .max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))?;
    let median =
        rows.select_nth_unstable_by(rows.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis])).1.0
            [axis];
    let mut middle = 0;
    for position in 0..rows.len() {
        if rows[position].0[axis] < median || rows[position].0[axis] == low[axis] {
            rows.swap(position, middle);
            middle += 1;
        }
    }
    Some(middle)
}
