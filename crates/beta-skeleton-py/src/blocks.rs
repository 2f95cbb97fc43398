//! Small groups of sites that lie together, which are what one tile fetches of another.

use beta_skeleton::{Point, Rect};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use seg_index::Tree;

use crate::arrays::Flat;
use crate::work::{bad_value, run};

/// How many equal steps a coordinate's range is taken in, to look for a cut.
const BINS: usize = 32;

/// The pairs of positions, one in each list, whose boxes meet.
#[pyfunction]
pub(crate) fn meeting(
    py: Python<'_>,
    first: Flat<f64>,
    second: Flat<f64>,
) -> PyResult<Bound<'_, PyArray1<i64>>> {
    let pairs = run(py, 1, move |_| {
        let tree = Tree::of_boxes(all_checked(&second)?);
        let mut pairs = Vec::new();
        for (asked, position) in all_checked(&first)?.into_iter().zip(0..) {
            let found = tree.search(tree.root(), |bounds| bounds.meets(asked));
            pairs.extend(found.flat_map(|leaf| [position, i64::from(leaf.number)]));
        }
        Ok(pairs)
    });
    Ok(pairs?.into_pyarray(py))
}

fn checked(&[left, bottom, right, top]: &[f64; 4]) -> PyResult<Rect> {
    let point = |x, y| Point::new(x, y).map_err(bad_value);
    Ok(Rect::new(point(left, bottom)?, point(right, top)?))
}

fn all_checked(boxes: &Flat<f64>) -> PyResult<Vec<Rect>> {
    boxes.0.as_chunks().0.iter().map(checked).collect()
}

/// For each [outline](crate::binary::outline), the number of its leaf in a k-d tree of the boxes' four coordinates, or
/// −1 if it is empty. A leaf has at most `size` boxes, unless they are all alike, and the leaves do not depend on the
/// boxes' order.
#[pyfunction]
pub(crate) fn blocks<'py>(
    py: Python<'py>,
    outlines: PyReadonlyArray1<'py, f64>,
    size: usize,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (outlines, _) = outlines.as_slice()?.as_chunks();
    let (count, mut rows) = (outlines.len(), Vec::with_capacity(outlines.len()));
    for (position, &[left, bottom, right, top, _, _]) in outlines.iter().enumerate() {
        let coordinates = [left, bottom, right, top];
        if !left.is_nan() {
            checked(&coordinates)?;
            rows.push(Row { coordinates, position });
        }
    }
    let leaves = run(py, 1, move |_| {
        let mut leaves = vec![-1; count];
        let mut leaf_count = 0;
        let mut waiting = vec![&mut rows[..]];
        while let Some(rows) = waiting.pop() {
            if rows.len() > size.max(1)
                && let Some(middle) = split(rows)
            {
                let (low, high) = rows.split_at_mut(middle);
                waiting.extend([low, high]);
            } else {
                for row in rows {
                    leaves[row.position] = leaf_count;
                }
                leaf_count += 1;
            }
        }
        Ok(leaves)
    });
    Ok(leaves?.into_pyarray(py))
}

/// A box as a point in four dimensions, with its position in the input.
struct Row {
    coordinates: [f64; 4],
    position: usize,
}

/// Parts some boxes in the coordinate that varies most, and says where. The cut is that of the surface area
/// heuristic (MacDonald and Booth, 1990) in one dimension. It falls into a gap if there is one, so that few blocks
/// span the fields between two villages.
fn split(rows: &mut [Row]) -> Option<usize> {
    let mut spans = [Span::EMPTY; 4];
    for row in &*rows {
        spans = std::array::from_fn(|axis| spans[axis].with(Span::of(row.coordinates[axis])));
    }
    let axis = (0..4)
        .filter(|&axis| spans[axis].length() > 0.0)
        .max_by(|&a, &b| spans[a].length().total_cmp(&spans[b].length()))?;
    let whole = spans[axis];
    let bin =
        |value: f64| (BINS - 1).min(((value - whole.low) / whole.length() * BINS as f64) as usize);
    let mut bins = [Span::EMPTY; BINS];
    for row in &*rows {
        let bin = &mut bins[bin(row.coordinates[axis])];
        *bin = bin.with(Span::of(row.coordinates[axis]));
    }
    // The first bin and the last are not empty, so neither side of any cut is.
    let cost = |side: &[Span]| {
        let all = side.iter().copied().fold(Span::EMPTY, Span::with);
        all.count as f64 * all.length()
    };
    let costs = (1..BINS).map(|cut| (cost(&bins[..cut]) + cost(&bins[cut..]), cut));
    let (_, cut) = costs.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut middle = 0;
    for position in 0..rows.len() {
        if bin(rows[position].coordinates[axis]) < cut {
            rows.swap(position, middle);
            middle += 1;
        }
    }
    Some(middle)
}

/// The range of so many values.
#[derive(Clone, Copy)]
struct Span {
    low: f64,
    high: f64,
    count: usize,
}

impl Span {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, count: 0 };

    fn of(value: f64) -> Self {
        Self { low: value, high: value, count: 1 }
    }

    fn with(self, other: Self) -> Self {
        let count = self.count + other.count;
        Self { low: self.low.min(other.low), high: self.high.max(other.high), count }
    }

    fn length(self) -> f64 {
        self.high - self.low
    }
}
