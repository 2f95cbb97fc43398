//! How much longer a line is in the plane than on the ground, where that is enough to mislead.

use seg_predicates::{Point, Rect};

use crate::Layer;
use crate::crs::{Ground, arc_over};

/// The scale bar knows the stretch at this many places along each side of the map.
pub(super) const SAMPLES_A_SIDE: usize = 17;

/// A line of no length is taken to run east by this many units of the plane.
const STEP: f64 = 1.0;

/// A stretch that is within this of 1 goes unmentioned.
const NEGLIGIBLE: f64 = 0.01;

pub(super) struct Stretch<'a> {
    layer: &'a Layer,
    /// `None` for a layer in degrees, whose plane is ours.
    ground: Option<Ground<'a>>,
    /// The stretch towards the east, row by row from the lower left of the map.
    pub(super) samples: Vec<Option<f64>>,
}

impl<'a> Stretch<'a> {
    /// `None` if the stretch within a box is not known, or is negligible.
    pub(super) fn new(layer: &'a Layer, bounds: Rect) -> Option<Self> {
        let ground = match &layer.projection {
            Some(_) => None,
            None => Some(layer.crs.as_ref()?.system.as_ref()?.ground()?),
        };
        let mut stretch = Self { layer, ground, samples: Vec::new() };
        let spacing = bounds.size() / (SAMPLES_A_SIDE - 1) as f64;
        let mut is_notable = false;
        for row in 0..SAMPLES_A_SIDE {
            for column in 0..SAMPLES_A_SIDE {
                let x = bounds.min().x() + column as f64 * spacing.x;
                let y = bounds.min().y() + row as f64 * spacing.y;
                let [east, north] = [(x + STEP, y), (x, y + STEP)]
                    .map(|end| stretch.along([Point::clamped(x, y), Point::clamped(end.0, end.1)]));
                is_notable |=
                    [east, north].iter().flatten().any(|ratio| (ratio - 1.0).abs() > NEGLIGIBLE);
                stretch.samples.push(east);
            }
        }
        is_notable.then_some(stretch)
    }

    /// A line's length in the plane over the distance between its ends on the ground, to three decimals.
    pub(super) fn along(&self, [start, mut end]: [Point; 2]) -> Option<f64> {
        if start == end {
            end = Point::clamped(start.x() + STEP, start.y());
        }
        let in_plane = (end - start).norm();
        let on_ground = match (&self.ground, &self.layer.projection) {
            (Some(ground), _) => ground.distance(start, end)?,
            (None, plane) => {
                // The stereographic projection is an inversion, and so stretches a chord by the mean of its ends' scales.
                let scale = (self.layer.scale_at(start) * self.layer.scale_at(end)).sqrt();
                arc_over(in_plane / scale, plane.as_ref()?.globe.radius)
            }
        };
        Some((1000.0 * in_plane / on_ground).round() / 1000.0).filter(|ratio| ratio.is_normal())
    }
}
