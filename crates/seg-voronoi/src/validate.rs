//! Checking a diagram: its topology, and then its geometry against the sites themselves.

use seg_index::Scene;
use seg_predicates::{MAX_COORDINATE, Point};

use crate::cells::Parabola;
use crate::error::require;
use crate::lists::representatives;
use crate::number::Vec2;
use crate::{Curve, Face, HalfEdge, Invalid, Voronoi, parallel};

impl Voronoi<'_> {
    /// Checks the topology: that edges link up into boundaries, that faces which border on each other
    /// differ, and Euler's formula. Then the geometry: that at each vertex, and in the middle of each
    /// edge, the sites of every face there are nearest, as far as the rounding of that place shows.
    ///
    /// # Errors
    /// With the first fault found.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.validate_topology()?;
        let Ok(scene) = &Scene::new(self.sites()) else { return Ok(()) };
        let mesh = &self.mesh;
        let checked = parallel::try_map(mesh.arcs.len(), |arc| {
            let edge = HalfEdge::new(mesh, 2 * arc as u32);
            let ends = [edge.start(), edge.end()].map(|end| Some(Vec2::from(end?.position())));
            let mut places = ends.into_iter().flatten().chain([middle(edge, ends)]);
            let size = edge.course().anchor(&mesh.network) - Point::ORIGIN;
            let size = ends
                .iter()
                .flatten()
                .fold(size.amax() / mesh.scale, |size, end| size.max(end.amax()));
            places.try_for_each(|place| {
                [edge, edge.twin()]
                    .into_iter()
                    .try_for_each(|half| check_nearest(scene, half.face(), place, size))
            })
        });
        checked.map(drop)
    }

    fn validate_topology(&self) -> Result<(), Invalid> {
        let mesh = &self.mesh;
        let mut is_followed = vec![false; mesh.next.len()];
        for half in self.edges().flat_map(|edge| [edge, edge.twin()]) {
            let (next, face) = (half.next(), half.face());
            require(!std::mem::replace(&mut is_followed[next.index()], true), || {
                format!("{next:?} follows two half-edges")
            })?;
            require(next.start() == half.end(), || {
                format!("{next:?} does not start where {half:?} ends")
            })?;
            require(next.face() == face, || {
                format!("{half:?} and the next half-edge have different faces")
            })?;
            let differ = mesh.label(face.index) != mesh.label(half.twin().face().index);
            require(differ, || format!("{half:?} has the same sites on both sides"))?;
        }
        let listed =
            self.faces().map(|face| face.edges().filter(|half| half.face() == face).count());
        require(listed.sum::<usize>() == mesh.next.len(), || {
            "the faces do not list each half-edge once".into()
        })?;
        let rays = self
            .edges()
            .flat_map(|edge| [edge.start(), edge.end()])
            .filter(Option::is_none)
            .count();
        let leaving: usize = self.vertices().map(|vertex| vertex.leaving().count()).sum();
        require(leaving + rays == mesh.next.len(), || {
            "the half-edges at a vertex do not form one ring".into()
        })?;

        // Infinity is a vertex too. If no edge reaches it, it is a component of its own.
        let infinity = mesh.vertices.len() as u32;
        let ends = mesh.arcs.iter().map(|arc| arc.ends.map(|end| end.min(infinity)));
        let components = (0..)
            .zip(representatives(infinity as usize + 1, ends))
            .filter(|(own, first)| own == first)
            .count();
        let (vertices, edges, faces) =
            (self.vertices().len(), self.edges().len(), self.faces().len());
        require(faces == 0 || vertices + faces == edges + components, || {
            format!(
                "{vertices} vertices, {edges} edges, {faces} faces and {components} components break Euler's formula"
            )
        })
    }
}

/// A point of the edge that is not an end.
fn middle(edge: HalfEdge<'_>, ends: [Option<Vec2>; 2]) -> Vec2 {
    match (edge.curve(), ends) {
        (Curve::Parabola { .. }, _) => Parabola::of(edge).map_or(Vec2::zeros(), |own| own.middle()),
        (_, [Some(start), Some(end)]) => start.lerp(&end, 0.5),
        (Curve::Line { direction, .. }, [Some(start), None]) => {
            start + Vec2::from(direction) * start.amax()
        }
        (Curve::Line { direction, .. }, [None, Some(end)]) => {
            end - Vec2::from(direction) * end.amax()
        }
        (Curve::Line { through, .. }, [None, None]) => through.into(),
    }
}

/// Checks that no site is nearer to a place than the face's are, by more than the place can be off.
fn check_nearest(scene: &Scene<'_>, face: Face<'_>, place: Vec2, size: f64) -> Result<(), Invalid> {
    if !place.iter().all(|value| value.abs() <= MAX_COORDINATE) {
        return Ok(());
    }
    let (label, order) = (face.mesh.label(face.index), face.mesh.order);
    let point = Point::clamped(place.x, place.y);
    let nearest = scene.nearest(point, order.length);
    for (count, sites) in [(order.sorted, &label[..order.sorted]), (order.length, label)] {
        let limit = nearest[count - 1].0.to_f64();
        let slack = (size + limit) / (1u64 << 34) as f64 + f64::from_bits(16);
        for &site in sites.iter().filter(|&&site| nearest[..count].iter().all(|own| own.1 != site))
        {
            let distance =
                scene.distance(point, site).map_or(f64::INFINITY, |distance| distance.to_f64());
            require(distance <= limit + slack, || {
                format!("site {site} of {face:?} is not among the nearest at {point:?}")
            })?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::{Point, Site, Voronoi};

    #[test]
    fn damage_is_found() {
        let at = |x, y| Point::new(x, y).unwrap();
        let sites = [
            Site::polyline([at(0.0, 0.0), at(8.0, 0.0)]),
            at(2.0, 3.0).into(),
            at(6.0, 3.0).into(),
        ];
        let sound = Voronoi::new(&sites).unwrap();
        assert_eq!(sound.validate(), Ok(()));
        let damaged = |damage: fn(&mut Voronoi<'_>)| {
            let mut copy = sound.clone();
            damage(&mut copy);
            copy.validate().is_err()
        };
        assert!(damaged(|own| own.mesh.next.swap(0, 1)));
        assert!(damaged(|own| own.mesh.labels.swap(1, 2)));
        assert!(damaged(|own| own.mesh.vertices.reverse()));
    }
}
