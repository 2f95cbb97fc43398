//! Free space with one interval for each x, as what lies between a floor and a ceiling.

use seg_predicates::number::Dyadic;

use super::FreeSpace;
use crate::branch::Branch;
use crate::{Border, ConicArc, Curve, FaceId, Real, Span};

impl FreeSpace {
    /// Splits what is blocked into regions unbounded below and regions unbounded above, and gives
    /// the borders of each kind. They also block all that is below and above the square.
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
        let arrangement = &self.arrangement;
        let is_free = self
            .depths
            .each_ref()
            .map(|depths| Vec::from_iter(depths.iter().map(|&depth| depth == 0)));
        let free_faces = |faces: [Option<FaceId>; 2]| {
            faces.map(|face| face.is_some_and(|face| is_free[2][face.index()]))
        };

        let mut borders = [Vec::new(), Vec::new()];
        let mut add = |arc: ConicArc, own: bool, [below, above]: [bool; 2]| {
            for (side, outer, inner) in [(0, below, above), (1, above, below)] {
                match own {
                    true if !outer => borders[side].push(Border::open(arc.clone())),
                    false if inner => borders[side].push(Border::closed(arc.clone())),
                    _ => {}
                }
            }
        };
        let mut beside: Vec<[bool; 2]> = arrangement
            .vertices()
            .iter()
            .map(|vertex| free_faces(vertex.faces_below_and_above()))
            .collect();
        for (edge, &own) in arrangement.edges().iter().zip(&is_free[1]) {
            let ([start, end], [left, right]) = (edge.ends(), free_faces(edge.faces()));
            match arrangement.arc(edge) {
                Some(arc) => add(
                    arc.over(&arc.span().clone().without_start().without_end()),
                    own,
                    [right, left],
                ),
                None => (beside[start.index()][1], beside[end.index()][0]) = (own, own),
            }
        }
        for ((vertex, &own), beside) in arrangement.vertices().iter().zip(&is_free[0]).zip(beside) {
            add(ConicArc::at(vertex.point()), own, beside);
        }

        // Each free interval has one ceiling. Where there is none, a ceiling on the bottom blocks all.
        let mut spans: Vec<Span<Real>> =
            borders[1].iter().map(|border| border.curve().span().clone()).collect();
        spans.sort_by(|a, b| a.start().cmp(b.start()).then_with(|| a.end().cmp(b.end())));
        let bottom = ConicArc::new(
            Branch::horizontal(0.into()),
            Dyadic::from(0).into(),
            Dyadic::from(1).into(),
        );
        let mut rest = Span::unit();
        for span in spans {
            if rest.intersection(&span) != span {
                return None;
            }
            let [before, after] = rest.around(&span);
            borders[1].push(Border::closed(bottom.over(&before)));
            rest = after;
        }
        borders[1].push(Border::closed(bottom.over(&rest)));
        borders[1].retain(|border| !border.curve().span().is_empty());
        Some(borders)
    }
}
