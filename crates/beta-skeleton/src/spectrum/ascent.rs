//! Local ascent from one point of a domain to the generators that last longest against a few blockers:
//! sequential linear programming. This only steers.

use seg_predicates::Shape;
use smallvec::SmallVec;

use super::critical::{Axes, ENDLESS};
use super::step::{Plane, highest};
use crate::engine::Blocker;
use crate::engine::domain::Domain;
use crate::generators::Frame;
use crate::kernel::{Real, Vec2};

/// How many points an ascent tries at most.
const STEPS: usize = 16;
/// Three blockers pin a witness in two dimensions.
const ACTIVE: usize = 3;
/// A parameter within this of 0 or 1 is tried as near to that as the patch goes.
const AT_END: f64 = 1e-10;
/// The step over which slopes are measured.
const NUDGE: f64 = 1e-9;

/// The life of generators against each blocker, and the blocker's position. The first to block comes first.
type Lives = SmallVec<[(f64, usize); 8]>;

/// How long the generators of a domain last against some blockers.
pub(super) struct Landscape<'a> {
    shape: Shape,
    domain: &'a Domain,
    frame: Frame,
    blockers: SmallVec<[[Vec2; 2]; 8]>,
}

impl<'a> Landscape<'a> {
    pub(super) fn new(shape: Shape, domain: &'a Domain, blockers: &[Blocker]) -> Self {
        let frame = Frame::new(&domain.parts);
        let blockers = blockers.iter().map(|own| frame.ends(own.segment)).collect();
        Self { shape, domain, frame, blockers }
    }

    /// Along a wall that a third site shares, one generator follows the other as its foot.
    fn axes(&self, mut t: Vec2) -> Axes {
        if self.domain.foot.is_some() {
            t = self.domain.generators(t).t.into();
        }
        Axes::new(self.shape, self.frame.generators(t))
    }

    fn lives(&self, t: Vec2) -> Lives {
        let (axes, blockers) = (self.axes(t), self.blockers.iter().enumerate());
        let mut lives: Lives =
            blockers.filter_map(|(own, &ends)| Some((axes.life(ends)?, own))).collect();
        lives.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        lives
    }

    pub(super) fn life(&self, t: Vec2) -> f64 {
        shortest(&self.lives(t))
    }

    /// Steps to the top of the first blockers' tangent planes for as long as that gains. Gives the last
    /// point, and its life.
    pub(super) fn ascend(&self, start: Vec2, precision: f64) -> (Vec2, f64) {
        let (mut at, mut lives, mut steps) = (start, self.lives(start), 0);
        let bounds = self.domain.patch.bounds();
        while steps < STEPS && shortest(&lives) < ENDLESS {
            let nudged =
                [Vec2::new(NUDGE, 0.0), Vec2::new(0.0, NUDGE)].map(|by| self.axes(at + by));
            let plane = |&(life, blocker): &(f64, usize)| {
                let rise =
                    |axes: &Axes| axes.life(self.blockers[blocker]).map_or(0.0, |own| own - life);
                Plane {
                    at,
                    height: life,
                    slope: Vec2::from(nudged.each_ref().map(rise)) * (1.0 / NUDGE),
                }
            };
            let planes: SmallVec<[Plane; ACTIVE]> = lives.iter().take(ACTIVE).map(plane).collect();
            let (mut next, expected) = highest(&self.domain.patch, &planes);
            let life = shortest(&lives);
            let (mut gain, least_gain) =
                (expected - life, precision * (-life).smaller(2.0 + life) / 8.0);
            loop {
                steps += 1;
                if gain < least_gain || steps > STEPS {
                    return (at, life);
                }
                next = Vec2::new(snapped(next.x, bounds[0]), snapped(next.y, bounds[1]));
                let tried = self.lives(next);
                let reached = shortest(&tried);
                if reached > life {
                    (at, lives) = (next, tried);
                    break;
                }
                // The top of the parabola that starts as expected, and passes through this point.
                let share = (gain / (2.0 * (gain + life - reached))).smaller(0.5);
                (next, gain) = (at + (next - at) * share, gain * share);
            }
        }
        (at, shortest(&lives))
    }
}

fn shortest(lives: &Lives) -> f64 {
    lives.first().map_or(ENDLESS, |own| own.0)
}

/// Where a third site touches an end, the end itself may be free though nothing near it is.
fn snapped(t: f64, [low, high]: [f64; 2]) -> f64 {
    if t < AT_END {
        low
    } else if t > 1.0 - AT_END {
        high
    } else {
        t
    }
}
