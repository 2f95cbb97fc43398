//! How deep an obstacle reaches into a neighbourhood, in plain floating point.
//!
//! Depths choose which blocker to try, and at which point. They decide nothing.

use seg_predicates::{Form, Rule};

use super::plane::{Vec2, along, foot, larger, within};

/// The powers of a rule's two discs: negative inside, as in [`seg_predicates::Neighbourhood`].
#[derive(Clone, Copy)]
pub(super) struct Powers {
    pub(super) form: Form,
    /// The factor of a·b.
    pub(super) lead: f64,
    /// The factor of the second term, within 4u of its size.
    pub(super) bulge: f64,
}

/// The deepest point of an obstacle.
#[derive(Clone, Copy)]
pub(super) struct Deepest {
    /// Its parameter on the obstacle, from 0 to 1.
    pub(super) at: f64,
    /// Negative inside the neighbourhood.
    pub(super) power: f64,
    /// For a union of discs, the one that it is deeper in.
    pub(super) disc: usize,
}

impl Powers {
    pub(super) fn new(rule: Rule) -> Self {
        let form = rule.form();
        let bulge = if form == Form::Lune { rule.beta() - 1.0 } else { rule.approx_root().value() };
        Self { form, lead: rule.beta().min(1.0), bulge }
    }

    /// The sum of the two factors in the second of [`factors`](Self::factors).
    #[inline]
    pub(super) fn weight(&self) -> f64 {
        self.lead + self.bulge
    }

    /// Two vectors, each linear in a, b and u = b − a, whose dot product is a disc's power.
    #[inline(always)]
    pub(super) fn factors(&self, disc: usize, a: Vec2, b: Vec2, u: Vec2) -> [Vec2; 2] {
        let bulge = if disc == 0 { self.bulge } else { -self.bulge };
        match self.form {
            Form::Lune if disc == 0 => [a, b + u * bulge],
            Form::Lune => [b, a + u * bulge],
            _ => [a, b * self.lead + Vec2::new(u.y, -u.x) * bulge],
        }
    }

    /// Whether a test holds for the discs that a blocking point must be in: both of an intersection,
    /// or the one named.
    #[inline]
    pub(super) fn for_discs_needed(&self, disc: usize, test: impl Fn(usize) -> bool) -> bool {
        match self.form {
            Form::Disc | Form::Circles => test(disc),
            Form::Lens | Form::Lune => test(0) && test(1),
        }
    }

    /// The deepest point of the obstacle with these ends, in either disc or in the one named.
    #[inline(always)]
    pub(super) fn deepest(
        &self,
        [v1, v2]: [Vec2; 2],
        [start, end]: [Vec2; 2],
        disc: Option<usize>,
    ) -> Deepest {
        if self.form == Form::Disc {
            let at = foot([start, end], (v1 + v2) * 0.5);
            let point = along([start, end], at);
            return Deepest { at, power: (v1 - point).dot(&(v2 - point)), disc: 0 };
        }
        let (a, b, u, along) = (v1 - start, v2 - start, v2 - v1, end - start);
        let curvature = self.lead * along.norm_squared();
        // A disc's power is `curvature` λ² − `fall` λ + `first`.
        let parabola = |disc| {
            let ([f, g], [df, dg]) =
                (self.factors(disc, a, b, u), self.factors(disc, along, along, Vec2::zeros()));
            (f.dot(&g), f.dot(&dg) + df.dot(&g))
        };
        let value = |(first, fall): (f64, f64), at: f64| first + at * (curvature * at - fall);
        let inverse = 0.5 / curvature;
        let vertex = |(_, fall): (f64, f64)| within(fall * inverse, 0.0, 1.0);
        let alone = |disc| {
            let own = parabola(disc);
            Deepest { at: vertex(own), power: value(own, vertex(own)), disc }
        };
        match (self.form, disc) {
            (Form::Circles, Some(disc)) => alone(disc),
            (Form::Circles, None) => {
                std::cmp::min_by(alone(0), alone(1), |a, b| a.power.total_cmp(&b.power))
            }
            _ => {
                // The larger parabola is least between the two vertices.
                let (p, q) = (parabola(0), parabola(1));
                let (first, second) = (vertex(p), vertex(q));
                let (low, high) = if first < second { (first, second) } else { (second, first) };
                // Between them one falls and the other rises, so the best is nearest their crossing.
                let at = within((p.0 - q.0) / (p.1 - q.1), low, high);
                let (one, other) = (value(p, at), value(q, at));
                Deepest { at, power: larger(one, other), disc: 0 }
            }
        }
    }
}
