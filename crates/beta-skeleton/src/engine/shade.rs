//! The shadows of one source, looked up by direction.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use super::plane::Vec2;
use super::shadow::{Shadow, Target};

/// Up to this many shadows are simply all tried.
const FEW: usize = 12;

/// The x and y of the 32 directions at which sectors begin: four to each eighth of a turn.
static SECTOR_STARTS: LazyLock<[[f32; 32]; 2]> = LazyLock::new(|| {
    [f32::cos, f32::sin].map(|of| std::array::from_fn(|index| of(index as f32 * TAU / 32.0)))
});

/// Which of the 32 sectors a direction is in, give or take a tenth of one.
#[inline]
pub(super) fn sector(direction: Vec2) -> u32 {
    // From −1 to 1 over each half of the plane. The cubic term brings it close to the true angle.
    let slope = direction.x / (direction.x.abs() + direction.y.abs());
    let from_middle = 2.0 * slope.abs() - 1.0;
    let quarter = 0.5 + from_middle * (0.62 - 0.12 * from_middle * from_middle);
    let half_turn = ((8.0 - 8.0 * quarter.copysign(slope)) as u32).min(15);
    if direction.y < 0.0 { 31 - half_turn } else { half_turn }
}

/// Directions only choose which shadows are tried, so they need no error bound.
#[derive(Default)]
pub(super) struct Shade {
    shadows: Vec<Shadow>,
    /// For each shadow, a bit for each sector that it may reach.
    sectors: Vec<u32>,
    centre: Vec2,
    /// The shadow that last covered something.
    last: usize,
}

impl Shade {
    /// Starts anew, for a source with this centre.
    pub(super) fn reset(&mut self, centre: Vec2) {
        self.shadows.clear();
        self.sectors.clear();
        self.centre = centre;
    }

    /// Adds the shadow of an obstacle at a place.
    pub(super) fn add(&mut self, shadow: Shadow, place: Vec2) {
        self.sectors.push(if self.shadows.len() < FEW {
            u32::MAX
        } else {
            let starts = shadow.directions(&SECTOR_STARTS);
            starts | starts.rotate_right(1) | 1 << sector(place - self.centre)
        });
        self.shadows.push(shadow);
    }

    pub(super) fn len(&self) -> usize {
        self.shadows.len()
    }

    /// Whether one shadow covers all the targets, and so their hull.
    #[inline]
    pub(super) fn covers(&mut self, targets: &[Target]) -> bool {
        let covers = |shadow: &Shadow| targets.iter().all(|target| shadow.covers(target));
        if self.shadows.get(self.last).is_some_and(covers) {
            return true;
        }
        let bit = if self.shadows.len() <= FEW {
            1
        } else {
            1 << sector(targets[0].centre() - self.centre)
        };
        let mut listed = self.sectors.iter().zip(&self.shadows);
        let found = listed.position(|(sectors, shadow)| sectors & bit != 0 && covers(shadow));
        self.last = found.unwrap_or(self.last);
        found.is_some()
    }
}

#[test]
fn sectors_are_off_by_less_than_a_tenth() {
    for step in 0..32_000 {
        let (y, x) = (f64::from(step) * std::f64::consts::TAU / 32_000.0).sin_cos();
        let middle = f64::from(sector(Vec2::new(x, y))) + 0.5;
        assert!((middle - f64::from(step) / 1000.0).abs() < 0.6);
    }
}
