//! The diagram's edges, cut into pieces that only rise. A horizontal line crosses such a piece once at most.

use std::cmp::Ordering;

use seg_predicates::Point;
use seg_predicates::number::{Approx, Sign};

use crate::arc::{Course, NO_VERTEX};
use crate::assemble::Mesh;
use crate::number::{Number, accurate, rising_root};
use crate::parallel;

/// A formula's value for the filter, from twice the digits if it cancels. Heights are compared many times each, and
/// those beside a long segment would all be in doubt.
macro_rules! sharp {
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
    /// Horizontal edges are no pieces. These are the halves of such that run east for ever.
    pub(super) eastward_rays: Vec<u32>,
    /// The half-edges that are parabolas with a highest or a lowest point between their ends.
    turning: Vec<u32>,
    /// The y of each vertex and then of each such turning point, as the filter sees it.
    heights: Vec<Approx>,
}

impl Pieces {
    pub(super) fn new(mesh: &Mesh) -> Self {
        let (all, eastward_rays, turning) = Default::default();
        let heights = parallel::map(
            mesh.vertices.len(),
            |vertex| sharp!(T => mesh.vertices[vertex].place::<T>(&mesh.network, Point::ORIGIN).y),
        );
        let mut pieces = Self { all, eastward_rays, turning, heights };
        for half in (0..2 * mesh.arcs.len() as u32).step_by(2) {
            pieces.cut(mesh, half);
        }
        pieces
    }

    fn cut(&mut self, mesh: &Mesh, half: u32) {
        let (network, arc) = (&mesh.network, mesh.arc(half));
        let course = arc.course(network);
        let [start, end] = arc.ends.map(|end| (end != NO_VERTEX).then_some(end));
        let rises_at_ends = if let Course::Parabola { .. } = course {
            arc.ends.map(|end| {
                let (centre, anchor) = (&mesh.vertices[end as usize], course.anchor(network));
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
                let eastward = half + u32::from(course.heading(network)[0] == Sign::Negative);
                if mesh.arc(eastward).ends[1] == NO_VERTEX {
                    self.eastward_rays.push(eastward);
                }
            }
            [first, last] if first == -last => {
                let turn = Some(self.heights.len() as Height);
                self.turning.push(half);
                self.heights.push(sharp!(T => height_of_turn::<T>(mesh, half)));
                self.all.extend([piece(first, start, turn), piece(last, turn, end)]);
            }
            [Sign::Zero, rise] | [rise, _] => self.all.push(piece(rise, start, end)),
        }
    }

    pub(super) fn height<T: Number>(&self, mesh: &Mesh, height: Height) -> T {
        let position = height as usize;
        T::from_filter(self.heights[position]).unwrap_or_else(|| {
            match mesh.vertices.get(position) {
                Some(centre) => centre.place(&mesh.network, Point::ORIGIN).y,
                None => height_of_turn(mesh, self.turning[position - mesh.vertices.len()]),
            }
        })
    }

    pub(super) fn compare_heights(&self, mesh: &Mesh, first: Height, second: Height) -> Ordering {
        if first == second {
            return Ordering::Equal;
        }
        sign!(T => self.height::<T>(mesh, first) - self.height(mesh, second)).into()
    }

    /// A y strictly between two different heights, of which either may be infinite.
    pub(super) fn between<T: Number>(&self, mesh: &Mesh, range: [Option<Height>; 2]) -> T {
        // Any step will do. One of the height's own size is not lost to rounding.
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
    /// Its x at a y within its range.
    pub(super) fn x_at<T: Number>(self, mesh: &Mesh, y: T) -> T {
        let (network, course) = (&mesh.network, mesh.arc(self.half).course(&mesh.network));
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
