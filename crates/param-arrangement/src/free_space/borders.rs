//! Free space with one interval for each x, as what lies between a floor and a ceiling.
//!
//! For β ≥ 1, the paper splits each set F into a part that is unbounded below in t2 and a part that is unbounded above.
//! This file makes that split from the arrangement of the set's conics:
//!
//! 1. An edge or a vertex is a floor if the free space begins there, going up. The floor is open if the cell itself is
//!    free, and closed if only what is above it is free. Ceilings are found likewise, going down.
//! 2. Each free interval has one ceiling. So if two ceilings share an x, the free points there are not one interval.
//! 3. At an x without a ceiling nothing is free, and a ceiling on the square's bottom blocks all.

use seg_predicates::number::Dyadic;

use super::{EDGE, FACE, FreeSpace, VERTEX};
use crate::branch::Branch;
use crate::{Border, ConicArc, Curve, FaceId, Real, Span};

/// Whether the points just below and just above an edge or a vertex are free.
#[derive(Clone, Copy)]
struct FreeSides {
    below: bool,
    above: bool,
}

#[derive(Default)]
struct Borders {
    floors: Vec<Border<ConicArc>>,
    ceilings: Vec<Border<ConicArc>>,
}

impl Borders {
    /// Adds a cell as a floor, a ceiling, both or neither.
    fn add(&mut self, cell: ConicArc, is_free: bool, sides: FreeSides) {
        if is_free && !sides.below {
            self.floors.push(Border::open(cell.clone()));
        } else if !is_free && sides.above {
            self.floors.push(Border::closed(cell.clone()));
        }
        if is_free && !sides.above {
            self.ceilings.push(Border::open(cell));
        } else if !is_free && sides.below {
            self.ceilings.push(Border::closed(cell));
        }
    }
}

impl FreeSpace {
    /// Splits what is blocked into regions unbounded below and regions unbounded above, and gives
    /// the borders of each kind. The regions also block all that is below and above the square.
    ///
    /// `None` if, for some x, the free points are not one interval.
    ///
    /// ```
    /// use param_arrangement::*;
    ///
    /// let split = |conic| FreeSpace::new(&[Region::negative(conic)]).borders();
    /// let [floor, ceiling] = split(Conic::y() - Conic::x()).unwrap();
    /// let (floor, ceiling) = (Union::unbounded_below(floor), Union::unbounded_above(ceiling));
    /// let band = Band::new(&floor, &ceiling, &Span::unit());
    /// assert_eq!(band.point(&floor, &ceiling).unwrap().to_f64(), [0.5, 0.75]);
    ///
    /// // A disc in the middle leaves room both under and over it.
    /// assert!(split(Conic::new([7, -16, -16, 16, 0, 16])).is_none());
    /// ```
    pub fn borders(&self) -> Option<[Vec<Border<ConicArc>>; 2]> {
        let Borders { floors, ceilings } = self.borders_of_cells();
        Some([floors, with_gaps_blocked(ceilings)?])
    }

    /// The edges and vertices where the free space begins or ends, going up.
    fn borders_of_cells(&self) -> Borders {
        let arrangement = &self.arrangement;
        let is_free_face =
            |face: Option<FaceId>| face.is_some_and(|face| self.depths[FACE][face.index()] == 0);
        let free_sides = |[below, above]: [Option<FaceId>; 2]| FreeSides {
            below: is_free_face(below),
            above: is_free_face(above),
        };

        let mut borders = Borders::default();
        let mut sides_of_vertices = Vec::from_iter(
            arrangement.vertices().iter().map(|vertex| free_sides(vertex.faces_below_and_above())),
        );
        for (edge, &depth) in arrangement.edges().iter().zip(&self.depths[EDGE]) {
            let is_free = depth == 0;
            if let Some(arc) = arrangement.arc(edge) {
                // The edge runs rightwards, so its left is above it.
                let [left, right] = edge.faces();
                let without_ends = arc.over(&arc.span().clone().without_start().without_end());
                borders.add(without_ends, is_free, free_sides([right, left]));
            } else {
                // A vertical edge is what lies above its start and below its end.
                let [start, end] = edge.ends();
                sides_of_vertices[start.index()].above = is_free;
                sides_of_vertices[end.index()].below = is_free;
            }
        }
        for (index, vertex) in arrangement.vertices().iter().enumerate() {
            let is_free = self.depths[VERTEX][index] == 0;
            borders.add(ConicArc::at(vertex.point()), is_free, sides_of_vertices[index]);
        }
        borders
    }
}

/// The ceilings, and one on the square's bottom wherever there is no other. `None` if two ceilings share an x.
fn with_gaps_blocked(mut ceilings: Vec<Border<ConicArc>>) -> Option<Vec<Border<ConicArc>>> {
    let mut spans: Vec<Span<Real>> =
        ceilings.iter().map(|border| border.curve().span().clone()).collect();
    spans.sort_by(|a, b| a.start().cmp(b.start()).then_with(|| a.end().cmp(b.end())));
    let bottom =
        ConicArc::new(Branch::horizontal(0.into()), Dyadic::from(0).into(), Dyadic::from(1).into());
    let mut rest = Span::unit();
    for span in spans {
        if rest.intersection(&span) != span {
            return None;
        }
        let [before, after] = rest.around(&span);
        ceilings.push(Border::closed(bottom.over(&before)));
        rest = after;
    }
    ceilings.push(Border::closed(bottom.over(&rest)));
    ceilings.retain(|border| !border.curve().span().is_empty());
    Some(ceilings)
}
