//! The vertices that edges in longitude and latitude need, so that their images lie and meet as the edges do.
//!
//! An edge is straight in longitude and latitude, so its image in the plane is a curve. The chord of that curve misses a
//! vertex that lies on the edge, and may pass on the wrong side of one that lies near it:
//!
//! ```text
//!                   v
//!          _ . - -  o  - - . _          the image of the edge, with a vertex v on it
//!      o'- - - - - - - - - - - -'o      the chord
//! ```
//!
//! So each edge gets more vertices before it is projected, in three steps:
//!
//! 1. A vertex of any site that lies on the edge, or within rounding of it, becomes a *node* of the edge. The two sites
//!    then have one point in common, and so have their images. Two edges that overlap get each other's ends, and so have
//!    the same pieces along the overlap.
//! 2. A piece that bows by more than a tolerance is cut into equal parts that do not.
//! 3. Where another vertex is within twice a part's bow, the part gets a vertex at the foot of that one. The polyline
//!    passes through the true curve there, and so leaves the other vertex on its true side.
//!
//! Steps 2 and 3 depend only on the piece, so sites that share a piece go on sharing it.
//!
//! Every vertex is then on its true side of every edge, or is a node of it. So sites that touch in the input touch in the
//! plane. The reverse can fail only where a vertex is near an edge without lying on it, which is a *near miss*. If there is
//! one, whoever reports contacts has to confirm them in the input's coordinates. No distance here decides a contact.

mod edge;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use seg_index::{Numbered, Tree};
use seg_predicates::{Point, Segment, Site};

use edge::{Bearing, Edge};
pub(crate) use edge::{Globe, normalised};

/// A vertex that is within this many degrees of an edge becomes its node. That is 1.6 µm on the Earth, and some hundreds of
/// times what the projection and the vertices of steps 2 and 3 are rounded by.
const WITHIN_ROUNDING: f64 = 1.0 / (1u64 << 36) as f64;

/// A part of a cut piece has about a quarter of the tolerance for its bow, or more. Only parts with more than this share
/// of the tolerance look for the vertices of step 2, which spares the short edges of a town a second search.
const LONG_PART: f64 = 0.125;

/// The most vertices that may be added, and how many more for each segment of the input.
const MOST_ADDED: usize = 10_000_000;
const MOST_ADDED_PER_SEGMENT: usize = 25;

/// Fewer sites than this are not worth waking another thread.
pub(crate) const LEAST_SHARE: usize = 256;

/// What noding has found.
pub(crate) struct Noded {
    /// Each site that gets more vertices, with its position, in order.
    pub(crate) changed: Vec<(usize, Site)>,
    pub(crate) has_near_miss: bool,
}

/// Nodes some sites in longitude and latitude. The error says that they need too many vertices.
pub(crate) fn node(sites: &[&Site], globe: Globe) -> Result<Noded, String> {
    let segments = || sites.iter().flat_map(|site| site.segments());
    if segments().all(|segment| segment.is_point()) {
        return Ok(Noded { changed: Vec::new(), has_near_miss: false });
    }
    let noder = Noder {
        globe,
        vertices: tree_of(segments().flat_map(|segment| segment.ends()).map(normalised).collect()),
        has_near_miss: AtomicBool::new(false),
        added: AtomicUsize::new(0),
        most_added: MOST_ADDED + MOST_ADDED_PER_SEGMENT * segments().count(),
    };

    // Steps 1 and 2. A site that has nothing near its edges, and no long edge, is done.
    let drafts: Vec<Draft> = (sites.par_iter().with_min_len(LEAST_SHARE).enumerate())
        .filter_map(|(position, site)| noder.draft(position, site))
        .collect();
    noder.check_count()?;

    // Step 3.
    let cuts = tree_of(drafts.iter().flat_map(|draft| &draft.cuts).copied().collect());
    let finish = |draft: Draft| {
        let site = draft.site.subdivided(|part| noder.feet(part, &cuts));
        let has_changed = site.segments().len() > sites[draft.position].segments().len();
        has_changed.then_some((draft.position, site))
    };
    let changed = drafts.into_par_iter().with_min_len(LEAST_SHARE).filter_map(finish).collect();
    noder.check_count()?;
    Ok(Noded { changed, has_near_miss: noder.has_near_miss.into_inner() })
}

/// Whether a polygon of a site holds a place.
///
/// It does if its rings cross the place's meridian an odd number of times both to the north and to the south. A ring that
/// goes right round the globe does so only on one side. If it has a vertex at a pole, it is a cap around that pole.
pub(crate) fn covers(site: &Site, place: Point) -> bool {
    for rings in site.polygons() {
        let (mut is_odd, mut has_pole) = ([false; 2], [false; 2]);
        for &segment in &site.segments()[rings] {
            let crossings = Edge::new(segment).crossings_of_meridian(place);
            for (side, pole) in [90.0, -90.0].into_iter().enumerate() {
                is_odd[side] ^= crossings[side];
                has_pole[side] |= segment.start().y() == pole;
            }
        }
        let [north, south] = is_odd;
        if north && (south || has_pole[1]) || south && has_pole[0] {
            return true;
        }
    }
    false
}

fn tree_of(mut points: Vec<Point>) -> Tree<Numbered> {
    points.dedup();
    points.par_sort_unstable();
    points.dedup();
    Tree::of_segments(points.into_iter().map(Segment::from))
}

/// A site after the first two steps.
struct Draft {
    position: usize,
    site: Site,
    /// The vertices that step 2 has added.
    cuts: Vec<Point>,
}

/// A vertex that is near an edge, and is not one of its ends.
struct Near {
    vertex: Point,
    bearing: Bearing,
}

struct Noder {
    globe: Globe,
    /// The distinct vertices of the input, normalised.
    vertices: Tree<Numbered>,
    has_near_miss: AtomicBool,
    added: AtomicUsize,
    most_added: usize,
}

impl Noder {
    /// Takes a site through the first two steps. `None` if no step can change it.
    fn draft(&self, position: usize, site: &Site) -> Option<Draft> {
        if site.segments().iter().all(|&segment| self.is_plain(Edge::new(segment))) {
            return None;
        }
        let noded = site.subdivided(|segment| self.nodes(segment));
        let mut cuts = Vec::new();
        let site = noded.subdivided(|piece| {
            let of_piece = self.cuts(piece);
            cuts.extend_from_slice(&of_piece);
            of_piece
        });
        Some(Draft { position, site, cuts })
    }

    /// Whether an edge is short, and has no vertex near it.
    fn is_plain(&self, edge: Edge) -> bool {
        let bow = edge.bow(self.globe);
        bow.in_tolerances <= LONG_PART
            && self.near(&self.vertices, edge, 2.0 * bow.degrees + WITHIN_ROUNDING).is_empty()
    }

    /// Step 1: the nodes of a segment, in its direction.
    fn nodes(&self, segment: Segment) -> Vec<Point> {
        let edge = Edge::new(segment);
        let near = self.near(&self.vertices, edge, WITHIN_ROUNDING);
        if near.is_empty() {
            return Vec::new();
        }
        // The ends take their places among the nodes. If a node comes before the first end, the path goes there and back,
        // and so has the very pieces that a longer edge through both has.
        let mut path = Vec::from_iter(near.iter().map(|near| (near.bearing.order, near.vertex)));
        path.extend(edge.order_of_ends().into_iter().zip(edge.ends));
        path.sort_by(|(first, _), (second, _)| in_order(first, second));
        let mut nodes = Vec::from_iter(path.into_iter().map(|(_, vertex)| vertex));
        nodes.pop_if(|last| *last == edge.ends[1]);
        if nodes[0] == edge.ends[0] {
            nodes.remove(0);
        }
        self.taken(edge, nodes)
    }

    /// Step 2: the vertices that cut a piece into parts, in its direction.
    fn cuts(&self, piece: Segment) -> Vec<Point> {
        let edge = Edge::new(piece);
        if self.is_past_limit() {
            return Vec::new();
        }
        let parts = edge.bow(self.globe).in_tolerances.sqrt().ceil() as u32;
        self.taken(edge, (1..parts).map(|cut| edge.at(f64::from(cut) / f64::from(parts))).collect())
    }

    /// Step 3: the feet of the vertices that are near a part, in its direction.
    fn feet(&self, part: Segment, cuts: &Tree<Numbered>) -> Vec<Point> {
        let edge = Edge::new(part);
        let bow = edge.bow(self.globe);
        let distance = 2.0 * bow.degrees + WITHIN_ROUNDING;
        let mut near = self.near(&self.vertices, edge, distance);
        if bow.in_tolerances > LONG_PART {
            near.extend(self.near(cuts, edge, distance));
        }
        near.retain(|near| 0.0 < near.bearing.along && near.bearing.along < 1.0);
        near.sort_by(|first, second| {
            first
                .bearing
                .along
                .total_cmp(&second.bearing.along)
                .then(first.vertex.cmp(&second.vertex))
        });
        let mut feet = Vec::new();
        for Near { vertex, bearing } in near {
            let foot = if bearing.gap <= WITHIN_ROUNDING { vertex } else { edge.at(bearing.along) };
            if !edge.ends.contains(&foot) && feet.last() != Some(&foot) {
                feet.push(foot);
            }
        }
        self.taken(edge, feet)
    }

    /// The vertices of a tree that are within a distance of an edge, in degrees of latitude, but for the edge's ends.
    fn near(&self, tree: &Tree<Numbered>, edge: Edge, distance: f64) -> Vec<Near> {
        let mut near = Vec::new();
        if edge.is_point() || self.is_past_limit() {
            return near;
        }
        let corridor = edge.corridor(distance);
        for shift in corridor.shifts() {
            let corridor = corridor.before_shift(shift);
            for leaf in tree.search(tree.root(), |bounds| corridor.may_meet(bounds)) {
                let vertex = leaf.segment.start();
                if edge.ends.contains(&vertex) {
                    continue;
                }
                let bearing = edge.bearing_of(vertex, shift);
                if bearing.gap <= distance {
                    near.push(Near { vertex, bearing });
                }
            }
        }
        if near.iter().any(|near| !near.bearing.is_on_edge) {
            self.has_near_miss.store(true, Relaxed);
        }
        near
    }

    /// Counts the vertices that an edge is to get, and puts them in the direction of the segment that it was made from.
    fn taken(&self, edge: Edge, mut vertices: Vec<Point>) -> Vec<Point> {
        if !vertices.is_empty() {
            self.added.fetch_add(vertices.len(), Relaxed);
        }
        if edge.is_reversed {
            vertices.reverse();
        }
        vertices
    }

    fn is_past_limit(&self) -> bool {
        self.added.load(Relaxed) > self.most_added
    }

    fn check_count(&self) -> Result<(), String> {
        if self.is_past_limit() {
            return Err(format!(
                "its edges are so long, or overlap so much, that they need more than {} further vertices in the plane; project it first",
                self.most_added
            ));
        }
        Ok(())
    }
}

/// Compares two [keys](Bearing::order). Adding zero makes −0 equal to 0.
fn in_order(first: &[f64; 2], second: &[f64; 2]) -> std::cmp::Ordering {
    let compare = |axis: usize| (first[axis] + 0.0).total_cmp(&(second[axis] + 0.0));
    compare(0).then(compare(1))
}
