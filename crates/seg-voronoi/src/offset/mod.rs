//! Offsets: the contours at some distance d from the sites, read off the diagram of features.
//!
//! Within the face of a side, the places at the distance d lie on a parallel line, and within that of a point on a
//! circle. So a contour has one piece in each face that it runs through, and passes to the next face where an edge's
//! [radius](crate::clearance) is d. A place is *beyond* the contour if its radius is more than d.
//!
//! ```text
//!          .- - - -<- - - -.           The boundary of a face runs counter-clockwise. It *rises* through d, stays beyond
//!         /                 \          for a while, and *falls* through d again. The piece from the rise to the fall
//!   fall x--------<----------x rise    belongs to the contour. The twin of the half-edge that falls is a half-edge
//!       /                     \        that rises, and starts the next piece.
//!      o=======================o side
//! ```
//!
//! 1. Find which vertices are beyond, and which edges *dip*: they have both ends beyond, but not their apex.
//! 2. From each half-edge that rises and has not been passed, follow the faces until the contour closes.
//! 3. A point without segments whose whole boundary is beyond gets a full circle.
//!
//! Each comparison with d is exact, and a radius of exactly d is not beyond. So the contours are those of a distance that
//! is larger by next to nothing: one that has shrunk to a point or a line is gone, and one that pinches has parted. A
//! contour passes each half-edge at most once, so one distance takes linear time.
//!
//! The method is that of Held, *Voronoi diagrams and offset curves of curvilinear polygons* (1998).

mod contour;
mod crossing;

use std::borrow::Cow;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use seg_predicates::number::{Approx, Ring, Sign};
use seg_predicates::{MAX_COORDINATE, Point};

use crate::arc::NO_VERTEX;
use crate::assemble::Mesh;
use crate::diagram::{mesh_of_features, network_of_features};
use crate::network::{Kind, Node, Subnetwork};
use crate::number::{Number, Vec2, components};
use crate::{Builder, Error, Face, HalfEdge, Site, Ties, Voronoi, incremental, parallel};
pub use contour::{Contour, Piece};
pub(crate) use crossing::crossing;

/// The offsets of some sites, for any number of distances from one [diagram of features](Voronoi::cut_by_feature).
///
/// ```
/// use seg_voronoi::{Offsets, Point, Rect, Site, Voronoi};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let plate = [Site::polygon([Rect::new(at(0.0, 0.0), at(10.0, 4.0)).corners()])];
/// let diagram = Voronoi::cut_by_feature(&plate)?;
/// let offsets = Offsets::new(&diagram)?;
///
/// // Outwards there are four sides and four arcs. Inwards nothing is left at half the plate's width.
/// assert_eq!(offsets.contours(1.0)?[0].pieces().len(), 8);
/// assert_eq!(offsets.contours(-1.0)?[0].area(), 16.0);
/// assert!(offsets.contours(-2.0)?.is_empty());
/// # Ok::<(), seg_voronoi::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Offsets<'a> {
    mesh: Cow<'a, Mesh>,
    /// For each vertex, the square of its radius as the filter sees it.
    squared_radii: Vec<Approx>,
    /// Each edge that may dip, with the square of the radius at its apex. A normal ends at its node, and cannot.
    apexes: Vec<(u32, Approx)>,
}

impl<'a> Offsets<'a> {
    /// Prepares a diagram of features for its offsets, in linear time.
    ///
    /// # Errors
    /// If the diagram is not [cut by feature](Voronoi::cut_by_feature).
    pub fn new(diagram: &'a Voronoi<'_>) -> Result<Self, Error> {
        let mesh = &diagram.mesh;
        if mesh.cells.len() != mesh.boundaries.len() {
            return Err(Error::NotCutByFeature);
        }
        Ok(Self::of_mesh(Cow::Borrowed(mesh)))
    }

    /// The offsets of the sites' union. Walls between polygons do not count, and neither does anything else that lies
    /// inside one. Only inward offsets differ from those of [`new`](Self::new).
    ///
    /// ```
    /// use seg_voronoi::{Offsets, Point, Rect, Site};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let terrace = [0.0, 5.0].map(|x| Site::polygon([Rect::new(at(x, 0.0), at(x + 5.0, 4.0)).corners()]));
    /// assert_eq!(Offsets::of_union(&terrace)?.contours(-1.0)?[0].area(), 16.0);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sites pass one of a [`Builder`]'s default limits.
    pub fn of_union(sites: &[Site]) -> Result<Self, Error> {
        Builder::new().offsets_of_union(sites)
    }

    fn of_mesh(kept: Cow<'a, Mesh>) -> Self {
        let mesh = &*kept;
        let squared_radii =
            parallel::map_quick(mesh.vertices.len(), |vertex| squared_radius(mesh, vertex as u32));
        let apexes = parallel::flat_map(mesh.arcs.len(), |arc| {
            let edge = HalfEdge::new(mesh, 2 * arc as u32);
            (edge.has_apex() && !edge.is_normal())
                .then(|| (arc as u32, edge.squared_radius_at_apex()))
        });
        Self { mesh: kept, squared_radii, apexes }
    }

    /// The closed contours at a distance from the sites. Each has the area that it bounds on its left, so an outer contour
    /// runs counter-clockwise, and that of a hole clockwise.
    ///
    /// - A distance above zero grows all the sites together, with polygons filled.
    /// - A distance below zero shrinks the polygons. What is left keeps that far from every segment and point of the
    ///   sites, so polygons that share a wall each get their contour, unless they are taken
    ///   [together](Self::of_union).
    /// - Zero gives the outlines that small inward offsets come near to.
    ///
    /// # Errors
    /// If the distance is NaN, or more than [`MAX_COORDINATE`] in size. For sites whose coordinates are all below 1, that
    /// limit shrinks with them.
    pub fn contours(&self, distance: f64) -> Result<Vec<Contour>, Error> {
        let most = MAX_COORDINATE / self.mesh.scale;
        if distance.is_nan() || distance.abs() > most {
            return Err(Error::OffsetDistance { most });
        }
        let is_inward = distance <= 0.0;
        let level = Level::new(self, distance.abs() * self.mesh.scale, is_inward);
        let mut contours = level.crossing_contours();
        contours.extend(level.full_circles());
        contours.retain(|contour| !contour.pieces().is_empty());
        if is_inward {
            // A contour is found with the sites on its left, and what is left of a polygon lies on the other side.
            contours.iter_mut().for_each(Contour::reverse);
        }
        Ok(contours)
    }
}

impl Builder<'_> {
    /// The [offsets of the sites' union](Offsets::of_union).
    ///
    /// # Errors
    /// If a limit is passed, or the work is cancelled.
    pub fn offsets_of_union<'a>(&self, sites: &[Site]) -> Result<Offsets<'a>, Error> {
        let progress = self.whole_progress();
        let (whole, scale) = network_of_features(sites, self.limits, progress.part(0.0, 0.1))?;
        let covers = incremental::covers(&whole, 1, progress.part(0.1, 0.4))?;
        let Subnetwork { network, members, .. } = Subnetwork::of_union(&whole, &covers);
        drop((whole, covers));
        let mesh = mesh_of_features(
            network,
            members,
            scale,
            sites,
            Ties::Earlier,
            progress.part(0.4, 1.0),
        )?;
        Ok(Offsets::of_mesh(Cow::Owned(mesh)))
    }
}

/// The square of a vertex's radius, in the network's units.
pub(crate) fn squared_radius<T: Number>(mesh: &Mesh, vertex: u32) -> T {
    let [_, radius] = mesh.vertices[vertex as usize].circle::<T>(&mesh.network, Point::ORIGIN);
    radius.norm_squared()
}

/// The diagram as one distance sees it.
struct Level<'a> {
    mesh: &'a Mesh,
    /// d, in the network's units.
    distance: f64,
    is_inward: bool,
    /// For each vertex, whether it is beyond.
    is_beyond: Vec<bool>,
    /// For each edge, whether it dips.
    dips: Vec<bool>,
}

impl<'a> Level<'a> {
    /// Step 1.
    fn new(offsets: &'a Offsets<'_>, distance: f64, is_inward: bool) -> Self {
        let mesh = &*offsets.mesh;
        let squared_distance = Approx::from_f64(distance).squared();
        let mut is_beyond = Vec::with_capacity(mesh.vertices.len());
        for (vertex, &squared) in (0..).zip(&offsets.squared_radii) {
            let excess = (squared - squared_distance).sign().unwrap_or_else(|| {
                closer_sign!(T => squared_radius::<T>(mesh, vertex) - T::from_f64(distance).squared())
            });
            is_beyond.push(excess == Sign::Positive);
        }

        let dips = vec![false; mesh.arcs.len()];
        let mut level = Self { mesh, distance, is_inward, is_beyond, dips };
        for &(arc, squared) in &offsets.apexes {
            let edge = HalfEdge::new(mesh, 2 * arc);
            let excess = (squared - squared_distance).sign();
            if excess == Some(Sign::Positive)
                || level.ends_beyond(edge) != [true; 2]
                || !level.is_wanted(edge.face())
            {
                continue;
            }
            let excess = excess.unwrap_or_else(|| {
                closer_sign!(T => edge.squared_radius_at_apex::<T>() - T::from_f64(distance).squared())
            });
            level.dips[arc as usize] = excess != Sign::Positive && edge.passes_apex();
        }
        level
    }

    /// Whether a face lies on the side of the outlines that the offset goes to.
    fn is_wanted(&self, face: Face<'_>) -> bool {
        self.mesh.cells[face.index()].is_inside == self.is_inward
    }

    /// Whether the start and the end of a half-edge are beyond. Infinity is.
    #[inline]
    fn ends_beyond(&self, half: HalfEdge<'_>) -> [bool; 2] {
        self.mesh.arc(half.index).ends.map(|end| end == NO_VERTEX || self.is_beyond[end as usize])
    }

    /// Whether a half-edge rises through d. If it falls too, it does that first.
    #[inline]
    fn rises(&self, half: HalfEdge<'_>) -> bool {
        self.ends_beyond(half) == [false, true] || self.dips[half.index() / 2]
    }

    /// Step 2: the contours that cross edges.
    fn crossing_contours(&self) -> Vec<Contour> {
        let mut contours = Vec::new();
        let mut is_passed = vec![false; self.mesh.next.len()];
        for index in 0..self.mesh.next.len() {
            let first = HalfEdge::new(self.mesh, index as u32);
            if !self.rises(first) || is_passed[index] || !self.is_wanted(first.face()) {
                continue;
            }
            let mut contour = Contour::default();
            let (mut rising, mut start) = (first, self.place_of_rise(first));
            while !is_passed[rising.index()] {
                is_passed[rising.index()] = true;
                // The boundary is a cycle that has risen, and so it falls somewhere.
                let mut falling = rising.next();
                while !self.rises(falling.twin()) {
                    falling = falling.next();
                }
                let end = self.place_of_rise(falling.twin());
                contour.push(self.piece([rising, falling.twin()], [start, end]));
                (rising, start) = (falling.twin(), end);
            }
            contours.push(contour);
        }
        contours
    }

    /// Where a half-edge rises through d, in the user's coordinates.
    fn place_of_rise(&self, half: HalfEdge<'_>) -> [f64; 2] {
        if self.distance == 0.0
            && let Some(node) = half.start()
        {
            return node.position();
        }
        let (network, course) = (&self.mesh.network, half.course());
        let anchor = course.anchor(network);
        let offset =
            rounded!(T => components(crossing::<T>(network, course, self.distance, anchor)));
        self.mesh.position(anchor, offset).into()
    }

    /// The piece in the face of one rising half-edge, from there to where another rises.
    fn piece(&self, rises: [HalfEdge<'_>; 2], [start, end]: [[f64; 2]; 2]) -> Piece {
        match self.mesh.cells[rises[0].face().index()].feature.kind() {
            Kind::Node(node) => {
                let centre = self.mesh.node_position(node).into();
                Piece::Arc { start, end, centre, sweep: self.sweep(node, rises) }
            }
            _ => Piece::Line { start, end },
        }
    }

    /// The angle at a node, counter-clockwise from where one half-edge rises to where another does.
    fn sweep(&self, node: Node, rises: [HalfEdge<'_>; 2]) -> f64 {
        if self.distance == 0.0 {
            return 0.0;
        }
        let [cosine, sine] = rounded!(T => self.turn::<T>(node, rises));
        let angle = sine.atan2(cosine);
        if self.mesh.network.leaving(node).len() > 0 {
            // The face of a segment's end spans at most half a turn. Rounding can take an angle of 0 or π a little further.
            return if angle < -FRAC_PI_2 { PI } else { angle.max(0.0) };
        }
        // Around a lone point, only the exact sign tells a tiny arc from one that is nearly the whole circle.
        let sign = sign!(T => {
            let [_, sine] = self.turn::<T>(node, rises);
            sine
        });
        if sign == Sign::Positive { angle.abs() } else { TAU - angle.abs() }
    }

    /// The cosine and the sine of the [sweep](Self::sweep).
    fn turn<T: Number>(&self, node: Node, rises: [HalfEdge<'_>; 2]) -> [T; 2] {
        let network = &self.mesh.network;
        let anchor = network.anchor(node);
        let per_distance = T::from_f64(1.0) / T::from_f64(self.distance);
        let [from, to] = rises.map(|half| {
            let place = crossing::<T>(network, half.course(), self.distance, anchor);
            (place - network.place(node, anchor)).times(&per_distance)
        });
        [from.dot(&to), from.cross(&to)]
    }

    /// Step 3: the contours that lie within one face.
    fn full_circles(&self) -> Vec<Contour> {
        let mut circles = Vec::new();
        for (index, cell) in (0..).zip(&self.mesh.cells) {
            let face = Face::new(self.mesh, index);
            let stays_beyond = |half| self.ends_beyond(half) == [true; 2] && !self.rises(half);
            if let Some(node) = cell.feature.as_node()
                && self.distance > 0.0
                && self.is_wanted(face)
                && face.edges().all(stays_beyond)
            {
                let centre = self.mesh.node_position(node).into();
                let east =
                    (Vec2::from(centre) + Vec2::x() * (self.distance / self.mesh.scale)).into();
                let mut circle = Contour::default();
                circle.push(Piece::Arc { start: east, end: east, centre, sweep: TAU });
                circles.push(circle);
            }
        }
        circles
    }
}
