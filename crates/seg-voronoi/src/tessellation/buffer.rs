//! A buffer, read off the diagram that the cells come from: each edge is cut off where its radius passes a distance d,
//! and the [offset](crate::offset) at d joins those places.
//!
//! ```text
//!               :               :             A half-edge that *rises* through d starts a piece of the buffer's outline in
//!           end x-------<-------x start       the cell of the feature on its left, and ends a piece in the cell of the
//!              /                 \            feature on its right. The piece is straight along a side, and an arc around
//!             o===================o side      a node.
//! ```
//!
//! 1. Find which vertices are *beyond*, which means that their radius is more than d, and which edges *dip* below d
//!    between two ends that are beyond.
//! 2. Sort the starts and ends of each feature along it. Each start is followed by the end of its piece.
//! 3. A point without segments that has no start, and whose borders are beyond, gets a full circle.
//!
//! All those decisions are exact. So the pieces and the edges that are left join up, and only their places are rounded.
//! Where an end and a start coincide, the end comes first: a piece always has some length, but a gap need not.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rustc_hash::FxHashMap;
use seg_predicates::number::{Ring, Sign, Vector};
use seg_predicates::{Point, Rect};

use crate::assemble::Mesh;
use crate::cells::Paths;
use crate::course::Course;
use crate::network::{Feature, Kind, Node};
use crate::number::{Number, Vec2, by_angle, components};
use crate::offset::{crossing, squared_radius};
use crate::progress::Progress;
use crate::{Error, HalfEdge, parallel};

/// A chord strays from its arc by at most this part of the radius.
const SAG: f64 = 1.0 / 1024.0;

/// A diagram as one distance sees it.
pub(super) struct Buffer<'a> {
    mesh: &'a Mesh,
    /// d, in the network's units.
    distance: f64,
    is_beyond: Vec<bool>,
    /// For each half-edge that rises through d, where it does so. That is in the user's coordinates.
    rises: FxHashMap<u32, Vec2>,
}

/// The start or the end of a piece of the outline.
#[derive(Clone, Copy)]
struct Stop {
    feature: Feature,
    /// The half-edge that rises there.
    half: u32,
    is_start: bool,
}

/// How the outline is to be drawn.
pub(super) struct Pen<'a> {
    pub(super) window: Rect,
    pub(super) tolerance: Option<f64>,
    /// The regions on the left and the right of a piece, given the label of its site.
    pub(super) sides: &'a dyn Fn(u32) -> [u32; 2],
    /// The most pieces that the paths may have.
    pub(super) limit: usize,
}

impl<'a> Buffer<'a> {
    /// Step 1, for a [mesh](crate::diagram::mesh_for_tessellation) that was made for this distance.
    pub(super) fn new(mesh: &'a Mesh, distance: f64) -> Self {
        let distance = distance * mesh.scale;
        let is_beyond = parallel::map_quick(mesh.vertices.len(), |vertex| {
            sign!(T => squared_radius::<T>(mesh, vertex as u32) - T::from_f64(distance).squared())
                == Sign::Positive
        });
        let mut buffer = Self { mesh, distance, is_beyond, rises: FxHashMap::default() };
        let mut rising = Vec::new();
        for half in (0..2 * mesh.arcs.len() as u32).step_by(2) {
            match buffer.ends_beyond(half) {
                [false, true] => rising.push(half),
                [true, false] => rising.push(half ^ 1),
                [true, true] if buffer.dips(half) => rising.extend([half, half ^ 1]),
                _ => {}
            }
        }
        let places = parallel::map_quick(rising.len(), |position| {
            let anchor = buffer.course(rising[position]).anchor(&mesh.network);
            mesh.position(
                anchor,
                rounded!(T => components(buffer.rise::<T>(rising[position], anchor))),
            )
        });
        buffer.rises = rising.into_iter().zip(places).collect();
        buffer
    }

    /// The ends of the part of an edge that is within the buffer, given the places of the edge's ends.
    pub(super) fn cut_off(
        &self,
        edge: HalfEdge<'_>,
        [start, end]: [Option<Vec2>; 2],
    ) -> Option<[Option<Vec2>; 2]> {
        let [starts_beyond, ends_beyond] = self.ends_beyond(edge.index);
        let start = if starts_beyond { Some(*self.rises.get(&(edge.index ^ 1))?) } else { start };
        let end = if ends_beyond { Some(*self.rises.get(&edge.index)?) } else { end };
        Some([start, end])
    }

    /// Steps 2 and 3: adds the outline to the paths.
    pub(super) fn draw(
        &self,
        pen: &Pen<'_>,
        paths: &mut Paths,
        progress: Progress<'_>,
    ) -> Result<(), Error> {
        let mut stops = Vec::with_capacity(2 * self.rises.len());
        for &half in self.rises.keys() {
            stops.push(Stop { feature: self.feature_on_left(half), half, is_start: true });
            stops.push(Stop { feature: self.feature_on_left(half ^ 1), half, is_start: false });
        }
        stops.sort_unstable_by_key(|stop| (stop.feature, stop.half, stop.is_start));
        let circles = self.full_circles(&stops);

        let mut add = |line: &[Vec2], label: u32| {
            paths.push_clipped(line, (pen.sides)(label), pen.window);
            if paths.piece_count() > pen.limit {
                return Err(Error::TooManyVertices { limit: pen.limit });
            }
            Ok(())
        };
        let feature_count = stops.len();
        for (position, stops) in stops.chunk_by_mut(|a, b| a.feature == b.feature).enumerate() {
            progress.count(position, feature_count)?;
            if stops.len() > 2 {
                stops.sort_by(|a, b| self.along_feature(a, b).then(a.is_start.cmp(&b.is_start)));
            }
            for (position, start) in stops.iter().enumerate().filter(|(_, stop)| stop.is_start) {
                let end = stops[(position + 1) % stops.len()];
                let ends = [start.half, end.half].map(|half| self.rises[&half]);
                let label = self.mesh.label(start.half)[0];
                match start.feature.as_node() {
                    Some(node) => add(
                        &self.arc(node, ends, self.sweep(node, [start.half, end.half]), pen),
                        label,
                    )?,
                    None => add(&ends, label)?,
                }
            }
        }
        for (node, label) in circles {
            let east = self.centre(node) + Vec2::x() * (self.distance / self.mesh.scale);
            add(&self.arc(node, [east; 2], TAU, pen), label)?;
        }
        Ok(())
    }

    fn course(&self, half: u32) -> Course {
        HalfEdge::new(self.mesh, half).course()
    }

    /// Whether the start and the end of a half-edge are beyond. Infinity is.
    fn ends_beyond(&self, half: u32) -> [bool; 2] {
        self.mesh
            .arc(half)
            .ends
            .map(|end| self.is_beyond.get(end as usize).copied().unwrap_or(true))
    }

    /// Whether an edge whose ends are beyond has a radius below d between them.
    fn dips(&self, half: u32) -> bool {
        let edge = HalfEdge::new(self.mesh, half);
        edge.has_apex()
            && sign!(T => edge.squared_radius_at_apex::<T>() - T::from_f64(self.distance).squared())
                == Sign::Negative
            && edge.passes_apex()
    }

    /// The vector from `origin` to where a half-edge rises through d.
    fn rise<T: Number>(&self, half: u32, origin: Point) -> Vector<T> {
        crossing(&self.mesh.network, self.course(half), self.distance, origin)
    }

    /// The feature whose cell is on the left of a half-edge. An arc names the sides of a wedge in place of its node, and
    /// the node between two sides in line in place of one of those.
    fn feature_on_left(&self, half: u32) -> Feature {
        let [named, _] = self.mesh.arc(half).features;
        match self.course(half) {
            Course::Wedge { node, .. } => node.into(),
            Course::Normal { side, end, .. } if named == end.into() => {
                self.mesh.network.straight_on(side, end).map_or(named, Feature::from)
            }
            _ => named,
        }
    }

    /// The order of two stops of one feature, in the direction of the pieces: backwards along a side, and
    /// counter-clockwise around a node.
    fn along_feature(&self, a: &Stop, b: &Stop) -> Ordering {
        let network = &self.mesh.network;
        match a.feature.kind() {
            _ if a.half == b.half => Ordering::Equal,
            Kind::Side(side) => {
                let line = network.carrier(side);
                let ahead = sign!(T => {
                    let [a, b] = [a, b].map(|stop| self.rise::<T>(stop.half, line.start()));
                    (b - a).dot(&line.direction())
                });
                ahead.into()
            }
            Kind::Node(node) => {
                let signs = |stop: &Stop| {
                    [
                        sign!(T => self.spoke::<T>(node, stop.half).x),
                        sign!(T => self.spoke::<T>(node, stop.half).y),
                    ]
                };
                by_angle([signs(a), signs(b)], || self.turn(node, [a.half, b.half]))
            }
            Kind::Infinity => unreachable!("no arc borders on infinity"),
        }
    }

    /// The vector from a node to where a half-edge of its cell rises, over d.
    fn spoke<T: Number>(&self, node: Node, half: u32) -> Vector<T> {
        let anchor = self.mesh.network.anchor(node);
        let way = self.rise::<T>(half, anchor) - self.mesh.network.place(node, anchor);
        way.times(&(T::from_f64(1.0) / T::from_f64(self.distance)))
    }

    /// Positive if the second spoke is a left turn from the first.
    fn turn(&self, node: Node, [from, to]: [u32; 2]) -> Sign {
        sign!(T => self.spoke::<T>(node, from).cross(&self.spoke(node, to)))
    }

    /// The angle at a node, counter-clockwise from where one half-edge rises to where another does.
    fn sweep(&self, node: Node, halves: [u32; 2]) -> f64 {
        let radius = self.distance / self.mesh.scale;
        let [from, to] = halves.map(|half| (self.rises[&half] - self.centre(node)) / radius);
        let angle = from.perp(&to).atan2(from.dot(&to));
        if self.mesh.network.leaving(node).len() > 0 {
            // The cell of a segment's end spans at most half a turn. Rounding can take an angle of 0 or π a little further.
            return if angle < -FRAC_PI_2 { PI } else { angle.max(0.0) };
        }
        // Around a lone point, only the exact sign tells a tiny arc from one that is nearly the whole circle.
        if self.turn(node, halves) == Sign::Positive { angle.abs() } else { TAU - angle.abs() }
    }

    fn centre(&self, node: Node) -> Vec2 {
        self.mesh.node_position(node) - Point::ORIGIN
    }

    /// The chords of an arc around a node, which runs counter-clockwise by some angle from one place to another.
    fn arc(&self, node: Node, [start, end]: [Vec2; 2], sweep: f64, pen: &Pen<'_>) -> Vec<Vec2> {
        let (centre, radius) = (self.centre(node), self.distance / self.mesh.scale);
        let sag = pen.tolerance.map_or(SAG, |tolerance| SAG.min(tolerance / radius));
        // A chord over the angle θ strays by at most θ²/8 of the radius.
        let count = (sweep / (8.0 * sag).sqrt()).ceil().min(pen.limit as f64 + 1.0);
        let spoke = start - centre;
        let mut line = vec![start];
        for step in 1..count as usize {
            let (sine, cosine) = (sweep * step as f64 / count).sin_cos();
            line.push(centre + spoke * cosine + Vec2::new(-spoke.y, spoke.x) * sine);
        }
        line.push(end);
        line
    }

    /// Step 3: each point that gets a full circle, with its label. The stops are sorted by their features.
    fn full_circles(&self, stops: &[Stop]) -> Vec<(Node, u32)> {
        let (mesh, network) = (self.mesh, &self.mesh.network);
        if mesh.arcs.is_empty() {
            return Vec::from_iter(
                (network.node_count() == 1).then(|| (Node::at(0), mesh.label(0)[0])),
            );
        }
        let mut circles = Vec::new();
        for half in 0..2 * mesh.arcs.len() as u32 {
            let [feature, _] = mesh.arc(half).features;
            if let Some(node) = feature.as_node()
                && network.leaving(node).len() == 0
                && self.ends_beyond(half) == [true; 2]
                && stops.binary_search_by_key(&feature, |stop| stop.feature).is_err()
            {
                circles.push((node, mesh.label(half)[0]));
            }
        }
        circles.sort_unstable();
        circles.dedup();
        circles
    }
}
