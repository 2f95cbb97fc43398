//! The outline of a neighbourhood in plain floating point, for drawing.

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::Vector2;

use crate::{Form, Point, Rule};

/// A circular arc, in the frame where the generators are at ±1 on the x axis.
struct Arc {
    centre: Vector2<f64>,
    radius: f64,
    /// The direction from the centre to the middle of the arc.
    middle: f64,
    half_angle: f64,
}

impl Rule {
    /// The neighbourhood's outline for drawing: `steps` points along each of its two arcs. An end of the family
    /// is drawn as the nearest β in range.
    pub fn outline(self, [first, second]: [Point; 2], steps: usize) -> Vec<Point> {
        let beta = self.beta().clamp(Self::MIN_BETA, Self::MAX_BETA);
        if beta != self.beta() {
            let in_range = self.with_beta(beta).expect("β is in range");
            return in_range.outline([first, second], steps);
        }
        let arc = self.first_arc();
        let arm = (second - first) / 2.0;
        let point = |side: f64, step: usize| {
            let (sin, cos) =
                (arc.middle + arc.half_angle * (2.0 * step as f64 / steps as f64 - 1.0)).sin_cos();
            let local = (arc.centre + Vector2::new(cos, sin) * arc.radius) * side;
            let offset = arm * (1.0 + local.x) + Vector2::new(-arm.y, arm.x) * local.y;
            Point::clamped(first.x() + offset.x, first.y() + offset.y)
        };
        let mut outline = Vec::with_capacity(2 * steps);
        for side in [1.0, -1.0] {
            outline.extend((0..steps).map(|step| point(side, step)));
        }
        outline
    }

    /// One of the outline's two arcs. The other is half a turn away, around the generators' midpoint.
    fn first_arc(self) -> Arc {
        let beta = self.beta();
        let root = self.approx_root().value();
        match self.form() {
            Form::Lens => Arc {
                centre: Vector2::new(0.0, -root / beta),
                radius: 1.0 / beta,
                middle: FRAC_PI_2,
                half_angle: beta.asin(),
            },
            Form::Disc | Form::Circles => Arc {
                centre: Vector2::new(0.0, root),
                radius: beta,
                middle: FRAC_PI_2,
                half_angle: PI - (1.0 / beta).asin(),
            },
            Form::Lune => Arc {
                centre: Vector2::new(1.0 - beta, 0.0),
                radius: beta,
                middle: 0.0,
                half_angle: root.atan2(beta - 1.0),
            },
        }
    }
}
