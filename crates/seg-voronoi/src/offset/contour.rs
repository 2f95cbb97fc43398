//! A closed contour of straight pieces and circular arcs.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::Error;
use crate::limits::Limits;
use crate::number::Vec2;

/// One piece of a [`Contour`]. Its coordinates are rounded, to about 12 digits of their distance from the sites.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// A straight piece, parallel to a segment of the sites.
    Line {
        /// Where it starts.
        start: [f64; 2],
        /// Where it ends.
        end: [f64; 2],
    },
    /// An arc of a circle around a point of the sites.
    Arc {
        /// Where it starts.
        start: [f64; 2],
        /// Where it ends.
        end: [f64; 2],
        /// The centre of the circle.
        centre: [f64; 2],
        /// The angle from the start to the end, in radians and counter-clockwise. It is ±2π for a whole circle.
        sweep: f64,
    },
}

impl Piece {
    /// Where it starts and where it ends.
    pub fn ends(self) -> [[f64; 2]; 2] {
        let (Self::Line { start, end } | Self::Arc { start, end, .. }) = self;
        [start, end]
    }

    fn reversed(self) -> Self {
        match self {
            Self::Line { start, end } => Self::Line { start: end, end: start },
            Self::Arc { start, end, centre, sweep } => {
                Self::Arc { start: end, end: start, centre, sweep: -sweep }
            }
        }
    }

    /// How many chords of equal length keep within a tolerance of the piece.
    fn chord_count(self, tolerance: f64) -> f64 {
        let Self::Arc { start, centre, sweep, .. } = self else { return 1.0 };
        // A chord over the angle θ strays by 2r sin²(θ/4). A quarter turn is the most, so that a circle keeps an area.
        let part = tolerance / (2.0 * length(Vec2::from(start) - Vec2::from(centre)));
        let widest_angle = (4.0 * part.min(1.0).sqrt().asin()).min(FRAC_PI_2);
        (sweep.abs() / widest_angle).ceil().max(1.0)
    }
}

/// A closed [offset](crate::Offsets), which has the area that it bounds on its left.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contour {
    pieces: Vec<Piece>,
}

impl Contour {
    /// The pieces in order. Each starts exactly where the one before ends, and the first where the last ends.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The area that it encloses. It is negative for the contour of a hole.
    pub fn area(&self) -> f64 {
        let Some(first) = self.pieces.first() else { return 0.0 };
        let origin = Vec2::from(first.ends()[0]);
        let mut doubled = 0.0;
        for &piece in &self.pieces {
            let [from, to] = piece.ends().map(|end| Vec2::from(end) - origin);
            doubled += from.perp(&to);
            if let Piece::Arc { start, centre, sweep, .. } = piece {
                let radius = Vec2::from(start) - Vec2::from(centre);
                doubled += radius.norm_squared() * (sweep - sweep.sin());
            }
        }
        doubled / 2.0
    }

    /// A ring of points on the contour, whose chords keep within a tolerance of it. The last point repeats the first.
    ///
    /// # Errors
    /// If the tolerance is not above zero, or would take more than the default
    /// [limit on vertices](crate::Builder::max_vertices).
    pub fn flatten(&self, tolerance: f64) -> Result<Vec<[f64; 2]>, Error> {
        if tolerance.is_nan() || tolerance <= 0.0 {
            return Err(Error::ToleranceNotPositive);
        }
        let limit = Limits::default().vertices(self.pieces.len());
        let count: f64 = self.pieces.iter().map(|piece| piece.chord_count(tolerance)).sum();
        if count > limit as f64 {
            return Err(Error::TooManyVertices { limit });
        }
        let mut ring = Vec::with_capacity(count as usize + 1);
        ring.extend(self.pieces.first().map(|first| first.ends()[0]));
        for &piece in &self.pieces {
            if let Piece::Arc { start, centre, sweep, .. } = piece {
                let radius = Vec2::from(start) - Vec2::from(centre);
                let chords = piece.chord_count(tolerance);
                for step in 1..chords as usize {
                    let (sine, cosine) = (sweep * step as f64 / chords).sin_cos();
                    let turned = radius * cosine + Vec2::new(-radius.y, radius.x) * sine;
                    ring.push((Vec2::from(centre) + turned).into());
                }
            }
            ring.push(piece.ends()[1]);
        }
        Ok(ring)
    }

    /// Adds a piece, unless rounding has left it no length.
    pub(super) fn push(&mut self, piece: Piece) {
        let [start, end] = piece.ends();
        if start != end || matches!(piece, Piece::Arc { sweep, .. } if sweep > PI) {
            self.pieces.push(piece);
        }
    }

    pub(super) fn reverse(&mut self) {
        self.pieces.reverse();
        for piece in &mut self.pieces {
            *piece = piece.reversed();
        }
    }
}

/// The length of a vector, whose square may underflow.
fn length(vector: Vec2) -> f64 {
    vector.x.hypot(vector.y)
}
