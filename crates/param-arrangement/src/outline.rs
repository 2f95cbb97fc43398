//! Sets of cells as polylines, for drawing.
//!
//! An edge is on the boundary of some faces if it has one of them on just one side. Each such edge is directed to have
//! that face on its left, and is cut into straight pieces. The pieces are then strung into rings. Nothing is decided
//! from an outline, so its tolerances are no error bounds.

use std::collections::{BTreeMap, HashSet};

use seg_predicates::number::{Approx, Dyadic, Ring};

use crate::branch::Branch;
use crate::{AlgebraicPoint, Arrangement, Edge, FaceId, VertexId};

type Polyline = Vec<[f64; 2]>;

/// A drawing of a [`Component`](crate::Component) or of a [face](Arrangement::outline), in rounded coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    rings: Vec<Polyline>,
    curves: Vec<Polyline>,
    point: Option<[f64; 2]>,
}

impl Outline {
    /// The least tolerance: 2⁻³⁰ of the square's side.
    pub const FINEST: f64 = 1.0 / (1u32 << 30) as f64;

    /// The boundary of the parts with area. Each ring ends at its start and has the area on its
    /// left, so either fill rule draws it.
    pub fn rings(&self) -> &[Vec<[f64; 2]>] {
        &self.rings
    }

    /// The curves that border on no such area.
    pub fn curves(&self) -> &[Vec<[f64; 2]>] {
        &self.curves
    }

    /// The point, if that is all there is.
    pub fn point(&self) -> Option<[f64; 2]> {
        self.point
    }

    pub(crate) fn of_point(point: &AlgebraicPoint) -> Self {
        Self { point: Some(point.to_f64()), ..Self::default() }
    }

    /// The outline of the faces and the edges at some positions.
    pub(crate) fn of_cells(
        arrangement: &Arrangement,
        faces: &[usize],
        edges: &[usize],
        tolerance: f64,
    ) -> Self {
        let faces: HashSet<usize> = faces.iter().copied().collect();
        let is_drawn =
            |face: Option<FaceId>| face.is_some_and(|face| faces.contains(&face.index()));
        let mut outline = Self::around(arrangement, arrangement.edges(), is_drawn, tolerance);
        for &index in edges {
            let edge = &arrangement.edges()[index];
            if !edge.faces().into_iter().any(is_drawn) {
                outline.curves.push(flatten(arrangement, edge, tolerance));
            }
        }
        outline
    }

    /// The rings around some faces, given a list that has all their edges.
    fn around<'a>(
        arrangement: &Arrangement,
        edges: impl IntoIterator<Item = &'a Edge>,
        is_drawn: impl Fn(Option<FaceId>) -> bool,
        tolerance: f64,
    ) -> Self {
        let flatten = |edge| flatten(arrangement, edge, tolerance);
        let mut leaving: BTreeMap<VertexId, Vec<(VertexId, Polyline)>> = BTreeMap::new();
        for edge in edges {
            let [start, end] = edge.ends();
            match edge.faces().map(&is_drawn) {
                [true, false] => leaving.entry(start).or_default().push((end, flatten(edge))),
                [false, true] => {
                    let backwards = flatten(edge).into_iter().rev().collect();
                    leaving.entry(end).or_default().push((start, backwards));
                }
                _ => {}
            }
        }
        // As many boundary edges enter each vertex as leave it, so a walk ends where it began.
        let mut rings = Vec::new();
        for mut at in leaving.keys().copied().collect::<Vec<_>>() {
            let mut ring = Polyline::new();
            while let Some((next, points)) = leaving.get_mut(&at).and_then(Vec::pop) {
                ring.pop();
                ring.extend(points);
                at = next;
            }
            if !ring.is_empty() {
                rings.push(ring);
            }
        }
        Self { rings, ..Self::default() }
    }
}

impl Arrangement {
    /// A drawing of a face, whose straight pieces keep within a tolerance of its edges. A tolerance below
    /// [`Outline::FINEST`] counts as that.
    pub fn outline(&self, face: FaceId, tolerance: f64) -> Outline {
        let edges = self.boundary(face).iter().map(|&edge| &self[edge]);
        Outline::around(self, edges, |beside| beside == Some(face), tolerance)
    }
}

/// An edge as a polyline from its start to its end.
fn flatten(arrangement: &Arrangement, edge: &Edge, tolerance: f64) -> Polyline {
    let [start, end] = edge.ends().map(|end| arrangement[end].point().to_f64());
    let mut points = vec![start];
    if let Some(branch) = edge.branch() {
        subdivide(branch, [start, end], tolerance.max(Outline::FINEST), &mut points);
    }
    points.push(end);
    points
}

/// Adds points strictly between the ends of an arc. An arc is convex, so it strays from its chord
/// by at most twice as much as it does halfway.
fn subdivide(branch: &Branch, [a, b]: [[f64; 2]; 2], tolerance: f64, points: &mut Polyline) {
    let x = a[0].midpoint(b[0]);
    // The true ends are less than a step of `f64` from the rounded ones, so x is between them.
    if !(a[0] < x && x < b[0]) {
        return;
    }
    let filtered = branch.approx_at(Approx::from_f64(x));
    // No test needs this margin: it only draws. A point may be an eighth of the tolerance off, and a chord a quarter of
    // it halfway, which is at most a half anywhere.
    let y = if filtered.error() < tolerance / 8.0 {
        filtered.value()
    } else {
        AlgebraicPoint::on(branch.clone(), Dyadic::from_f64(x).into()).to_f64()[1]
    };
    let (across, up) = (b[0] - a[0], b[1] - a[1]);
    if (across * (y - a[1]) - up * (x - a[0])).abs() > across.hypot(up) * tolerance / 4.0 {
        subdivide(branch, [a, [x, y]], tolerance, points);
        points.push([x, y]);
        subdivide(branch, [[x, y], b], tolerance, points);
    }
}
