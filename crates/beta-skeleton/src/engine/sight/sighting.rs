//! A *sighting*: one line of sight of a beam, and the generators at its ends.
//!
//! All this is plain floating point, which only proposes a witness. The emptiness query then tests it exactly.
//!
//! 1. Choose the far end in the part of the target that the beam reaches.
//! 2. Choose the near end in the part of the source from which that point is seen.
//! 3. Where an end is on a mouth, follow the line through the pocket to a wall.
//!
//! Each choice is as near to the other end as it can be while it keeps clear of the beam's borders.

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, SegmentPoint};

use super::beam::{Beam, Chains, LEFT, RIGHT};
use super::map::{Feature, Map};
use super::mesh::Half;
use crate::generators::{Generators, Spot};
use crate::kernel::{Real, Vec2, along, foot, local};

/// An end keeps this part of its range away from each end of the range.
const CLEARANCE: f64 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(super) struct Sighting {
    /// The source and the target.
    features: [Feature; 2],
    origin: Point,
    /// The line's end on each feature, from the origin.
    ends: [Vec2; 2],
}

/// Where a generator lies.
struct Position {
    part: Part,
    t: f64,
    spot: Spot,
}

impl Sighting {
    /// A short line of a beam from its source to a target. The target is the beam's exit, or the next apex.
    pub(super) fn of_beam(map: &Map, chains: &Chains, beam: &Beam, features: [Feature; 2]) -> Self {
        let origin = origin_at(map, features[0]);
        let place = |node| map.nodes.place(node, origin);
        let [source, target] = features.map(|feature| places_of(map, feature, origin));

        // The target runs from the beam's right to its left. Each outermost line cuts a part off one of its ends.
        let cut_off = |side: usize, outwards: f64| {
            let [from, to] = beam.outermost_line(side).map(place);
            let outside = |end: Vec2| outwards * (to - from).cross(end - from);
            let [beyond, within] = [outside(target[1 - side]), -outside(target[side])];
            beyond.larger(0.0).over(beyond.larger(0.0) + within.larger(0.0))
        };
        let range = [cut_off(RIGHT, -1.0), 1.0 - cut_off(LEFT, 1.0)];
        let middle = along(target, range[0].midpoint(range[1]));
        let far = nearest_within(target, range, along(source, foot(source, middle)));

        // How far a node is on its proper side of the line is linear in the near end.
        let mut range = [0.0, 1.0];
        for (side, sign) in [(LEFT, 1.0), (RIGHT, -1.0)] {
            for node in chains.nodes(beam, side).map(place) {
                let [at_start, at_end] = source.map(|near| sign * (far - near).cross(node - near));
                if at_start < 0.0 && at_end > 0.0 {
                    range[0] = range[0].larger(at_start / (at_start - at_end));
                } else if at_start > 0.0 && at_end < 0.0 {
                    range[1] = range[1].smaller(at_start / (at_start - at_end));
                }
            }
        }
        Self { features, origin, ends: [nearest_within(source, range, far), far] }
    }

    /// The line from one junction to another.
    pub(super) fn of_junctions(map: &Map, features: [Feature; 2]) -> Self {
        let origin = origin_at(map, features[0]);
        Self { features, origin, ends: features.map(|feature| places_of(map, feature, origin)[0]) }
    }

    /// The squared length. It is infinite if an end is a crossing, since no generator can be put exactly there.
    pub(super) fn cost(&self, map: &Map) -> f64 {
        let is_crossing =
            |feature| matches!(feature, Feature::Junction(node) if !map.nodes.is_vertex(node));
        if self.features.into_iter().any(is_crossing) {
            return f64::INFINITY;
        }
        (self.ends[1] - self.ends[0]).square()
    }

    /// The generators on the source's site and on the target's.
    pub(super) fn generators(
        &self,
        map: &Map,
        index: &ChainIndex<'_>,
        sites: [u32; 2],
    ) -> Generators {
        let [first, second] = [0, 1].map(|end| self.position(map, index, end, sites[end]));
        let generators = Generators::at([first.part, second.part], [first.t, second.t]);
        Generators { spots: [first.spot, second.spot], ..generators }
    }

    /// The generator at one end, on a site that owns the feature there.
    fn position(&self, map: &Map, index: &ChainIndex<'_>, end: usize, site: u32) -> Position {
        let mut feature = self.features[end];
        let mut place = self.ends[end];
        if let Feature::Side(mouth) = feature
            && !map.is_wall(mouth)
        {
            let wall;
            (wall, place) = self.wall_behind(map, mouth, end);
            feature = Feature::Side(wall);
        }
        let owner = map.owners.of(map.label(feature)).find(|owner| owner.site == site);
        let part = owner.and_then(|owner| owner.part(index)).expect("the site owns the feature");
        if let Feature::Junction(node) = feature
            && map.nodes.is_vertex(node)
        {
            let vertex = map.nodes.point(node);
            let (t, _) = SegmentPoint::nearest(part.segment, vertex).rounded_parameter();
            return Position { part, t, spot: Spot::Vertex(vertex) };
        }
        let segment = part.segment.ends().map(|vertex| local(vertex, self.origin));
        Position { part, t: foot(segment, place), spot: Spot::At }
    }

    /// The wall that the line meets when it goes on through the mouth at one end, and the place where it does. The
    /// triangles of a pocket are a tree, which the line only descends.
    fn wall_behind(&self, map: &Map, mouth: Half, end: usize) -> (Half, Vec2) {
        let from = self.ends[end];
        let way = from - self.ends[1 - end];
        let mut exit = mouth;
        while !map.is_wall(exit) {
            let [_, next, previous] = map.mesh.triangle(exit.twin());
            let apex = map.nodes.place(map.mesh.start(previous), self.origin);
            exit = if way.cross(apex - from) > 0.0 { next } else { previous };
        }
        let wall = places_of(map, Feature::Side(exit), self.origin);
        let [to_start, to_end] = wall.map(|corner| way.cross(corner - from).abs());
        (exit, along(wall, to_start.over(to_start + to_end)))
    }
}

fn origin_at(map: &Map, feature: Feature) -> Point {
    map.nodes.point(map.ends(feature)[0])
}

fn places_of(map: &Map, feature: Feature, origin: Point) -> [Vec2; 2] {
    map.ends(feature).map(|node| map.nodes.place(node, origin))
}

/// The point of a segment that is nearest to a place, among those that are well within a range of parameters.
fn nearest_within(segment: [Vec2; 2], [low, high]: [f64; 2], place: Vec2) -> Vec2 {
    let clearance = CLEARANCE * (high - low);
    along(segment, foot(segment, place).within(low + clearance, high - clearance))
}
