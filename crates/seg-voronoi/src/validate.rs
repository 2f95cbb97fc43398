//! Checking a diagram or a triangulation: first its topology, and then its geometry against the sites themselves.
//!
//! The geometry is checked at rounded places, with an index that shares no code with the construction. So each
//! comparison of distances allows for how far such a place can be from the true place.

use seg_index::Scene;
use seg_predicates::{MAX_COORDINATE, Point, error_bound};

use crate::error::require;
use crate::lists::representatives;
use crate::number::Vec2;
use crate::parabola::Parabola;
use crate::{Curve, Delaunay, Face, HalfEdge, Invalid, Triangle, Voronoi, parallel};

/// Sixteen of the smallest steps of `f64`. In a tiny scene, places and distances are rounded to such steps.
const SUBNORMAL_STEPS: f64 = f64::from_bits(16);

impl Voronoi<'_> {
    /// Checks the topology: that edges link up into boundaries, that faces which border on each other
    /// differ, and Euler's formula. Then the geometry: that at each vertex, and in the middle of each
    /// edge, the sites of every face there are nearest, as far as the rounding of that place shows.
    ///
    /// # Errors
    /// With the first fault found.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.validate_links()?;
        self.validate_eulers_formula()?;
        let Ok(scene) = &Scene::new(self.sites()) else { return Ok(()) };
        parallel::try_map(self.mesh.arcs.len(), |arc| {
            check_edge(scene, HalfEdge::new(&self.mesh, 2 * arc as u32))
        })?;
        Ok(())
    }

    fn validate_links(&self) -> Result<(), Invalid> {
        let mesh = &self.mesh;
        let half_count = mesh.next.len();
        let mut is_followed = vec![false; half_count];
        for half in self.edges().flat_map(|edge| [edge, edge.twin()]) {
            let (next, face) = (half.next(), half.face());
            require(!is_followed[next.index()], || format!("{next:?} follows two half-edges"))?;
            is_followed[next.index()] = true;
            require(next.start() == half.end(), || {
                format!("{next:?} does not start where {half:?} ends")
            })?;
            require(next.face() == face, || {
                format!("{half:?} and the next half-edge have different faces")
            })?;
            let beyond = half.twin().face();
            let labels_differ = mesh.label(face.index) != mesh.label(beyond.index)
                || face.feature() != beyond.feature();
            require(labels_differ, || format!("{half:?} has the same sites on both sides"))?;
        }
        let listed: usize =
            self.faces().map(|face| face.edges().filter(|half| half.face() == face).count()).sum();
        require(listed == half_count, || "the faces do not list each half-edge once".into())?;
        let from_infinity = self
            .edges()
            .flat_map(|edge| [edge.start(), edge.end()])
            .filter(Option::is_none)
            .count();
        let from_vertices: usize = self.vertices().map(|vertex| vertex.leaving().count()).sum();
        require(from_vertices + from_infinity == half_count, || {
            "the half-edges at a vertex do not form one ring".into()
        })
    }

    fn validate_eulers_formula(&self) -> Result<(), Invalid> {
        // Infinity is a vertex too. If no edge reaches it, it is a component of its own.
        let infinity = self.mesh.vertices.len() as u32;
        let ends = self.mesh.arcs.iter().map(|arc| arc.ends.map(|end| end.min(infinity)));
        let firsts = representatives(infinity as usize + 1, ends);
        let components = (0..).zip(firsts).filter(|(vertex, first)| vertex == first).count();
        let (vertices, edges, faces) =
            (self.vertices().len(), self.edges().len(), self.faces().len());
        require(faces == 0 || vertices + faces == edges + components, || {
            format!(
                "{vertices} vertices, {edges} edges, {faces} faces and {components} components break Euler's formula"
            )
        })
    }
}

/// Checks that the sites of both faces of an edge are nearest at its ends and in its middle.
fn check_edge(scene: &Scene<'_>, edge: HalfEdge<'_>) -> Result<(), Invalid> {
    let ends = [edge.start(), edge.end()].map(|end| Some(Vec2::from(end?.position())));
    let anchor = edge.course().anchor(&edge.mesh.network) - Point::ORIGIN;
    let size =
        ends.iter().flatten().map(Vec2::amax).fold(anchor.amax() / edge.mesh.scale, f64::max);
    for place in ends.into_iter().flatten().chain([middle(edge, ends)]) {
        check_nearest(scene, edge.face(), place, size)?;
        check_nearest(scene, edge.twin().face(), place, size)?;
    }
    Ok(())
}

/// A point of the edge that is not an end.
fn middle(edge: HalfEdge<'_>, ends: [Option<Vec2>; 2]) -> Vec2 {
    match (edge.curve(), ends) {
        (Curve::Parabola { .. }, _) => {
            Parabola::of(edge).map_or(Vec2::zeros(), |parabola| parabola.middle())
        }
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

/// Checks that no site is nearer to a place than the face's sites are, by more than the place can be off. `size` is the
/// largest coordinate that the place was computed from.
fn check_nearest(scene: &Scene<'_>, face: Face<'_>, place: Vec2, size: f64) -> Result<(), Invalid> {
    if !place.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
        return Ok(());
    }
    let label = face.mesh.label(face.index);
    let order = face.mesh.order;
    let point = Point::clamped(place.x, place.y);
    let nearest = scene.nearest(point, order.length);
    for count in [order.sorted, order.length] {
        let (furthest, _) = nearest[count - 1];
        let limit = furthest.to_f64();
        // A place is made of a few values, each within 2⁻⁴⁰ of a vector no longer than 3 (size + limit). Moving it
        // changes each of two distances by as much. This allows for 64 times 2⁻⁴⁰.
        let tolerance = error_bound!(
            "validation of a diagram",
            (size + limit) / (1u64 << 34) as f64 + SUBNORMAL_STEPS
        );
        for &site in &label[..count] {
            if nearest[..count].iter().any(|&(_, near_site)| near_site == site) {
                continue;
            }
            let distance =
                scene.distance(point, site).map_or(f64::INFINITY, |distance| distance.to_f64());
            require(distance <= limit + tolerance, || {
                format!("site {site} of {face:?} is not among the nearest at {point:?}")
            })?;
        }
    }
    Ok(())
}

impl Delaunay<'_> {
    /// Checks the topology: that each side of each triangle is one edge. Then the geometry: that each
    /// triangle's points are on its sites and on a circle with no site inside, as far as their
    /// rounding shows.
    ///
    /// # Errors
    /// With the first fault found.
    pub fn validate(&self) -> Result<(), Invalid> {
        // For each triangle, how many edges lie opposite each of its corners.
        let mut edges_opposite = vec![[0u32; 3]; self.triangles().len()];
        for edge in self.edges() {
            let sites = edge.sites();
            require(sites[0] < sites[1], || format!("{edge:?} does not join two sites"))?;
            for index in edge.triangles().into_iter().flatten() {
                let is_opposite =
                    self.triangles()[index].sites().map(|site| u32::from(!sites.contains(&site)));
                require(is_opposite.iter().sum::<u32>() == 1, || {
                    format!("{edge:?} is no side of triangle {index}")
                })?;
                for corner in 0..3 {
                    edges_opposite[index][corner] += is_opposite[corner];
                }
            }
        }
        let Ok(scene) = Scene::new(self.sites) else { return Ok(()) };
        parallel::try_map(self.triangles().len(), |index| {
            let triangle = &self.triangles()[index];
            require(edges_opposite[index] == [1; 3], || {
                format!("{triangle:?} does not have one edge on each side")
            })?;
            require(has_empty_circle(&scene, triangle), || {
                format!("{triangle:?} has no empty circle")
            })
        })?;
        Ok(())
    }
}

/// Whether each point of a triangle is on its site, and as far from the centre as the nearest site is.
fn has_empty_circle(scene: &Scene<'_>, triangle: &Triangle) -> bool {
    let [x, y] = triangle.centre();
    let centre = Point::clamped(x, y);
    let Some((radius, _)) = scene.nearest(centre, 1).pop() else { return true };
    let places = triangle.points().into_iter().chain([centre]);
    let size = places.map(|place| (place - Point::ORIGIN).amax()).fold(0.0, f64::max);
    // The centre and each point are within 2⁻⁴⁰ of their distance from a vertex of the input. This allows for that
    // distance to be some tens of times the largest coordinate of the triangle.
    let tolerance =
        error_bound!("validation of a triangle", size / (1u64 << 32) as f64 + SUBNORMAL_STEPS);
    let is_close = |a: f64, b: f64| (a - b).abs() <= tolerance;
    // A centre beyond the valid coordinates has been moved, so its distances say nothing.
    let is_centre_moved = size >= MAX_COORDINATE;
    triangle.sites().into_iter().zip(triangle.points()).all(|(site, point)| {
        let from_centre: Vec2 = point - centre;
        let is_on_site = scene
            .distance(point, site as u32)
            .is_some_and(|distance| is_close(distance.to_f64(), 0.0));
        is_on_site
            && (is_centre_moved || is_close(from_centre.x.hypot(from_centre.y), radius.to_f64()))
    })
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;

    use crate::near_ties::{Sampler, on_one_thread};
    use crate::{Delaunay, Point, Site, Voronoi};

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
        let is_found = |damage: fn(&mut Voronoi<'_>)| {
            let mut copy = sound.clone();
            damage(&mut copy);
            copy.validate().is_err()
        };
        assert!(is_found(|diagram| diagram.mesh.next.swap(0, 1)));
        assert!(is_found(|diagram| diagram.mesh.labels.swap(1, 2)));
        assert!(is_found(|diagram| diagram.mesh.vertices.reverse()));
    }

    fn random_segments(seed: u64) -> [Site; 4] {
        let mut sampler = Sampler::new(seed);
        [(); 4].map(|()| Site::polyline([(); 2].map(|()| sampler.point_near([0.0, 0.0], 1.0))))
    }

    /// The diagram is exact, and each place on an edge is a tie until it is rounded.
    #[test]
    fn a_sound_diagram_needs_the_tolerance_to_pass() {
        on_one_thread(|| {
            assert_needed("validation of a diagram", 24, |seed| {
                Voronoi::new(&random_segments(seed)).unwrap().validate().is_ok()
            });
        });
    }

    #[test]
    fn a_sound_triangulation_needs_the_tolerance_to_pass() {
        on_one_thread(|| {
            assert_needed("validation of a triangle", 24, |seed| {
                Delaunay::new(&random_segments(seed)).unwrap().validate().is_ok()
            });
        });
    }
}
