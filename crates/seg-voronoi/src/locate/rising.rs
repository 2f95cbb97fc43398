//! The diagram's edges, cut into pieces that only rise. A horizontal line crosses such a piece once at most.
//!
//! ```text
//!          /        \         /
//!         /          \       /         A straight edge is one piece, unless it is horizontal. A parabola is cut
//!        /            ` -o- ´          in two if it has a *turning point*, where it is horizontal.
//! ```
//!
//! So a piece gives x as a function of y, and pieces that span the same heights have an order from west to east.

use std::cmp::Ordering;

use seg_predicates::Point;
use seg_predicates::number::{Approx, Sign};

use crate::arc::NO_VERTEX;
use crate::assemble::Mesh;
use crate::course::Course;
use crate::number::{Number, accurate, rising_root};
use crate::parallel;

/// A formula's value for the filter, from twice the digits if it cancels. Heights are compared many times each, and
/// those beside a long segment would all be in doubt.
macro_rules! refined {
    ($number:ident => $formula:expr) => {{
        let filtered = {
            type $number = Approx;
            $formula
        };
        if accurate([filtered]).is_some() {
            filtered
        } else {
            type $number = seg_predicates::number::Double;
            $formula.approx()
        }
    }};
}

/// The y of a piece's end, by its position among the [`Pieces::heights`].
pub(super) type Height = u32;

/// A part of an edge.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The half of the edge that runs upwards there. Its face is to the west.
    pub(super) half: u32,
    /// Its lower and its upper end, unless it runs on for ever.
    pub(super) ends: [Option<Height>; 2],
}

pub(super) struct Pieces {
    pub(super) all: Vec<Piece>,
    /// The half-edges that run due east for ever. Horizontal edges give no pieces, but these part the faces far east.
    pub(super) eastward_rays: Vec<u32>,
    /// The half-edges that are parabolas with a highest or a lowest point between their ends.
    turning: Vec<u32>,
    /// The y of each vertex and then of each turning point, as the filter sees it.
    heights: Vec<Approx>,
}

impl Pieces {
    pub(super) fn new(mesh: &Mesh) -> Self {
        let heights = parallel::map(mesh.vertices.len(), |vertex| {
            let centre = &mesh.vertices[vertex];
            refined!(T => centre.place::<T>(&mesh.network, Point::ORIGIN).y)
        });
        let mut pieces =
            Self { all: Vec::new(), eastward_rays: Vec::new(), turning: Vec::new(), heights };
        for half in (0..2 * mesh.arcs.len() as u32).step_by(2) {
            pieces.cut(mesh, half);
        }
        pieces
    }

    /// Adds the pieces of one edge, which is given by either of its halves.
    fn cut(&mut self, mesh: &Mesh, half: u32) {
        let network = &mesh.network;
        let arc = mesh.arc(half);
        let course = arc.course(network);
        let [start, end] = arc.ends.map(|end| (end != NO_VERTEX).then_some(end));
        let rises_at_ends = if let Course::Parabola { .. } = course {
            arc.ends.map(|end| {
                // A curve rises where its left is to the west.
                let centre = &mesh.vertices[end as usize];
                let anchor = course.anchor(network);
                -sign!(T => course.leftward::<T>(network, || centre.place(network, anchor)).x)
            })
        } else {
            [course.heading(network)[1]; 2]
        };
        let piece = |rise: Sign, from, to| match rise {
            Sign::Positive => Piece { half, ends: [from, to] },
            _ => Piece { half: half ^ 1, ends: [to, from] },
        };
        match rises_at_ends {
            [Sign::Zero, Sign::Zero] => {
                let eastward =
                    if course.heading(network)[0] == Sign::Negative { half ^ 1 } else { half };
                if mesh.arc(eastward).ends[1] == NO_VERTEX {
                    self.eastward_rays.push(eastward);
                }
            }
            [first, last] if first == -last => {
                let turn = Some(self.heights.len() as Height);
                self.turning.push(half);
                self.heights.push(refined!(T => height_of_turn::<T>(mesh, half)));
                self.all.extend([piece(first, start, turn), piece(last, turn, end)]);
            }
            [Sign::Zero, rise] | [rise, _] => self.all.push(piece(rise, start, end)),
        }
    }

    /// The y that a height stands for, in any kind of number.
    pub(super) fn height<T: Number>(&self, mesh: &Mesh, height: Height) -> T {
        let position = height as usize;
        T::from_filter(self.heights[position]).unwrap_or_else(|| {
            match mesh.vertices.get(position) {
                Some(centre) => centre.place(&mesh.network, Point::ORIGIN).y,
                None => height_of_turn(mesh, self.turning[position - mesh.vertices.len()]),
            }
        })
    }

    /// The exact order of two heights.
    pub(super) fn compare_heights(&self, mesh: &Mesh, first: Height, second: Height) -> Ordering {
        if first == second {
            return Ordering::Equal;
        }
        sign!(T => self.height::<T>(mesh, first) - self.height(mesh, second)).into()
    }

    /// A y strictly between two different heights, of which either may be infinite.
    pub(super) fn between<T: Number>(&self, mesh: &Mesh, range: [Option<Height>; 2]) -> T {
        // Any step will do. A step of the height's own size is not lost to rounding.
        let step = |height: Height| {
            T::from_f64((1.0 + self.heights[height as usize].value().abs()).min(f64::MAX))
        };
        match range {
            [Some(low), Some(high)] => {
                (self.height::<T>(mesh, low) + self.height(mesh, high)) * T::from_f64(0.5)
            }
            [Some(low), None] => self.height::<T>(mesh, low) + step(low),
            [None, Some(high)] => self.height::<T>(mesh, high) - step(high),
            [None, None] => T::from_f64(0.0),
        }
    }
}

impl Piece {
    /// The piece's x at a y within its range. Going east across a piece that rises, the leftness falls through zero.
    pub(super) fn x_at<T: Number>(self, mesh: &Mesh, y: T) -> T {
        let network = &mesh.network;
        let course = mesh.arc(self.half).course(network);
        let anchor = course.anchor(network);
        let leftness = course.leftness_along_x(network, y - T::from_f64(anchor.y()));
        T::from_f64(anchor.x()) + rising_root(&leftness.map(|coefficient| -coefficient))
    }
}

/// The y at which a parabola is horizontal.
///
/// A tangent is the bisector of the focus and a point of the directrix. So it is horizontal for the point of the
/// directrix that is straight above or below the focus, and lies halfway to that.
fn height_of_turn<T: Number>(mesh: &Mesh, half: u32) -> T {
    let network = &mesh.network;
    let Course::Parabola { focus, directrix, .. } = mesh.arc(half).course(network) else {
        unreachable!("only a parabola turns")
    };
    let line = network.carrier(directrix);
    let along = line.direction::<T>();
    let above_directrix = along.cross(&network.place(focus, line.start())) / along.x;
    network.place::<T>(focus, Point::ORIGIN).y - above_directrix * T::from_f64(0.5)
}
