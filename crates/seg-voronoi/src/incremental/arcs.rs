//! Reads the *arcs*, the edges of the diagram of the sites, off the finished dual.
//!
//! The dual describes the cells of the features, and each cell has a *label*: the site that it goes to. A site's region
//! is the union of the cells with its label. So the arcs are the curves between cells whose labels differ. They are of
//! four kinds:
//!
//! 1. **An edge of the network** parts the cells of its two sides. Their labels differ only along a polygon's outline.
//! 2. **A border** between two features. Each half of the dual stands for one. The border runs from the centre of the
//!    triangle beyond the half to the centre of the half's own triangle, and has the half's start on its left.
//!
//!    ```text
//!                     o centre of the half's triangle
//!                     ^
//!         start ------|------> end
//!                     |
//!                     o centre of the twin's triangle
//!    ```
//!
//! 3. **A normal** is the border between an edge and its end. It passes through that end, and has different sides of
//!    the edge beside it before and after. So it is read as two arcs, each from the end to one centre.
//! 4. **The bisector of a [`wedge`]**, with fair ties only. It splits a node's cell between two labels.
//!    Where it meets a border of that cell, at its *exit*, the border is cut in two.
//!
//! A buffer's outline has a piece in the cell of each feature that it runs through. For that, the borders and normals
//! within one site's region are kept too, if they may reach as far as the buffer.
//!
//! Within a face that polygons cover, all places go to the same site. So the triangles with their centres there are
//! skipped. Triangles with the same circle get one name, which lets the arcs of no length be dropped.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use seg_predicates::number::{Approx, Ring, Sign};
use smallvec::{SmallVec, smallvec};

use super::circle::Circles;
use super::cocircular::first_with_same_circle;
use super::contact::Contact;
use super::rounded::RoundedCircle;
use super::ties::Labels;
use super::triangulation::{Border, Half, Triangulation};
use super::vertices::{ArcCollector, Batch, End, UnnumberedArc};
use super::wedge::{self, Wedge};
use crate::arc::Centre;
use crate::network::{Feature, Network, Node, Side};
use crate::progress::Progress;
use crate::{Error, parallel};

/// How many triangles one thread reads at a time: enough to outweigh handing the work out.
const TRIANGLES_IN_BATCH: usize = 2048;

/// How many edges of the network are read before they are collected.
const EDGES_IN_BATCH: usize = 4096;

/// How many batches are read before they are collected. This bounds the memory that they take.
const BATCHES_AT_ONCE: usize = 32;

/// Reads all the arcs. `is_covered` says for each triangle whether a polygon covers its centre. A `buffer` is in the
/// network's units.
pub(super) fn read(
    network: &Network,
    dual: &Triangulation<'_>,
    mut circle_cache: Vec<RoundedCircle>,
    labels: &Labels,
    is_covered: &[bool],
    buffer: Option<f64>,
    progress: Progress<'_>,
) -> Result<ArcCollector, Error> {
    let is_uncovered = |triangle: u32| !is_covered[triangle as usize];
    let mut circles = Circles::new(network, &mut circle_cache);
    circles.prepare_all(dual, is_uncovered);
    let first_with_same_circle = first_with_same_circle(dual, &circles, is_uncovered);
    let is_far = buffer.map(|buffer| {
        parallel::map_quick(dual.len(), |triangle| {
            let triangle = triangle as u32;
            let radius = || circles.cached(triangle).radius(network, dual.features(triangle));
            is_uncovered(triangle)
                && !dual.is_infinite(triangle)
                && (radius() - Approx::from_f64(buffer)).sign() != Some(Sign::Negative)
        })
    });
    let is_far = is_far.as_deref();
    drop(circle_cache);
    let centres = &name_centres(network, dual, first_with_same_circle, is_covered);
    let wedges = &wedge::find_all(network, dual, labels);

    let new_reader =
        || Reader { network, dual, labels, wedges, centres, is_far, batch: Batch::default() };
    let mut collector = ArcCollector::new(network, dual);

    // Kind 1.
    for first in (0..network.edge_count()).step_by(EDGES_IN_BATCH) {
        let mut reader = new_reader();
        for edge in first..network.edge_count().min(first + EDGES_IN_BATCH) {
            reader.add_network_edge(Side::of_edge(edge as u32));
        }
        collector.add(reader.batch);
    }

    // Kinds 2 to 4. The batches are collected in order, so the result does not depend on the number of threads.
    let read_batch = |first: usize| {
        let mut reader = new_reader();
        for triangle in first as u32..dual.len().min(first + TRIANGLES_IN_BATCH) as u32 {
            if is_uncovered(triangle) {
                reader.add_borders(triangle);
            }
        }
        reader.batch
    };
    for first in (0..dual.len()).step_by(TRIANGLES_IN_BATCH * BATCHES_AT_ONCE) {
        progress.report(first as f64 / dual.len() as f64)?;
        let batch_count = (dual.len() - first).div_ceil(TRIANGLES_IN_BATCH).min(BATCHES_AT_ONCE);
        for batch in
            parallel::map(batch_count, |index| read_batch(first + index * TRIANGLES_IN_BATCH))
        {
            collector.add(batch);
        }
    }
    Ok(collector)
}

/// For each triangle that is not covered, the one name for the place of its centre. A centre may be infinitely far, be
/// a node, or be shared by many triangles.
fn name_centres(
    network: &Network,
    dual: &Triangulation<'_>,
    first_with_same_circle: Vec<u32>,
    is_covered: &[bool],
) -> Vec<End> {
    let name = |triangle: u32| {
        if is_covered[triangle as usize] || dual.is_infinite(triangle) {
            return End::Infinity;
        }
        match Contact::of(network, dual.features(triangle)) {
            Contact::Corner(node) => End::Node(node),
            _ => End::Centre(first_with_same_circle[triangle as usize]),
        }
    };
    (0..dual.len() as u32).into_par_iter().map(name).collect()
}

/// Reads one batch of arcs.
struct Reader<'a> {
    network: &'a Network,
    dual: &'a Triangulation<'a>,
    labels: &'a Labels,
    wedges: &'a FxHashMap<Node, Wedge>,
    /// For each triangle that is not covered, the name of its centre.
    centres: &'a [End],
    /// If there is a buffer, whether each triangle's radius may be more than that.
    is_far: Option<&'a [bool]>,
    batch: Batch,
}

/// The labels on one side of a border.
struct LabelsAlong {
    at_start: u32,
    at_end: u32,
    /// If the two labels differ, the wedge whose bisector has its exit within the border.
    wedge: Option<Wedge>,
}

impl LabelsAlong {
    fn constant(label: u32) -> Self {
        Self { at_start: label, at_end: label, wedge: None }
    }

    fn reversed(self) -> Self {
        Self { at_start: self.at_end, at_end: self.at_start, ..self }
    }
}

/// A place within a border where a bisector ends, with the wedge on the left or on the right that it halves, or both.
struct Exit {
    centre: Centre,
    left: Option<Wedge>,
    right: Option<Wedge>,
}

impl Reader<'_> {
    /// Adds an edge of the network, if its two sides have different labels.
    fn add_network_edge(&mut self, left_side: Side) {
        let sides = [left_side, left_side.twin()];
        let ends = self.network.ends(left_side).map(End::Node);
        self.add(sides.map(Feature::from), ends, sides.map(|side| self.labels.of(side)));
    }

    /// Adds the arcs at the three halves of a triangle.
    fn add_borders(&mut self, triangle: u32) {
        let normals = self.network.normals(self.dual.features(triangle));
        for (half, is_normal) in Half::all_of(triangle).into_iter().zip(normals) {
            let border @ Border { twin, ends: [left, right], .. } = self.dual.border(half);
            // A half and its twin stand for the same border, which the lesser of them adds. Only a wedge or a buffer can put
            // an arc between two features of one label.
            let labels = [self.labels.of(left), self.labels.of(right)];
            let has_arc =
                (labels[0] != labels[1]) | !self.wedges.is_empty() | self.is_far.is_some();
            if !is_normal & (half < twin) & has_arc {
                self.add_border(border);
            } else if is_normal {
                self.add_normal(border.ends, triangle);
            }
        }
    }

    /// Adds the arcs of a border that is no normal, and the bisectors that end on it.
    #[inline]
    fn add_border(&mut self, border: Border) {
        let Border { half, twin, ends: features @ [left_feature, right_feature] } = border;
        // The border runs counter-clockwise around the feature on its left, and clockwise around that on its right.
        let (from, to) = (twin.triangle(), half.triangle());
        let left = self.follow_border(left_feature, right_feature, [from, to]);
        let right = self.follow_border(right_feature, left_feature, [to, from]).reversed();
        // A border with infinity is no curve in the plane. It was followed only for a bisector that never ends.
        if features.contains(&Feature::INFINITY) {
            return;
        }

        // Cut the border at each exit, where the label on that side changes.
        let mut start = self.centres[from as usize];
        let mut labels = [left.at_start, right.at_start];
        if left.wedge.is_some() || right.wedge.is_some() {
            for exit in self.exits_in_order(features, left.wedge, right.wedge) {
                let end = End::Exit(self.batch.exits.len() as u32);
                self.batch.exits.push(exit.centre);
                self.add(features, [start, end], labels);
                if let Some(wedge) = exit.left {
                    labels[0] = left.at_end;
                    self.add_bisector(wedge, end);
                }
                if let Some(wedge) = exit.right {
                    labels[1] = right.at_end;
                    self.add_bisector(wedge, end);
                }
                start = end;
            }
        }
        self.add(features, [start, self.centres[to as usize]], labels);
    }

    /// Adds the part of a side's normal from the node at its foot to a triangle's centre.
    ///
    /// `features` are the side and the node, with the feature on the left of that part first.
    #[inline]
    fn add_normal(&mut self, features: [Feature; 2], triangle: u32) {
        let (side, node) = Feature::side_and_node(features);
        // Most normals have no length on this side of the node, or else the node and all its edges are of one site.
        let end = self.centres[triangle as usize];
        let has_one_label =
            (self.network.owners(node.into()).len() == 1) & !self.labels.is_by_feature;
        if (end == End::Node(node)) | (has_one_label & !self.may_be_beyond_buffer(end)) {
            return;
        }
        let label_beyond = match self.network.straight_on(side, node) {
            // The node's cell has no width, and the next side has the same normal. The lesser of the two sides adds it.
            Some(onward) if onward < side => return,
            Some(onward) => self.labels.of(onward),
            // The half of a wedge that lies next to a side has that side's label.
            None if self.wedges.contains_key(&node) => self.labels.of(side),
            None => self.labels.of(node),
        };
        let label_of_side = self.labels.of(side);
        let labels = if features[0] == side.into() {
            [label_of_side, label_beyond]
        } else {
            [label_beyond, label_of_side]
        };
        self.add(features, [End::Node(node), end], labels);
    }

    /// Adds the bisector of a wedge, from its node to `end`. Looking outwards, the half of `second` is on the left.
    fn add_bisector(&mut self, wedge: Wedge, end: End) {
        let sides = [wedge.second, wedge.first];
        self.add(
            sides.map(Feature::from),
            [End::Node(wedge.node), end],
            sides.map(|side| self.labels.of(side)),
        );
    }

    /// Follows the border of `feature` with `neighbour` counter-clockwise around `feature`, from one triangle's centre
    /// to another's, and gives the labels on the side of `feature`.
    ///
    /// A bisector that ends exactly at the second centre, or never ends, cuts no border. Such a bisector is added here.
    #[inline(always)]
    fn follow_border(
        &mut self,
        feature: Feature,
        neighbour: Feature,
        triangles: [u32; 2],
    ) -> LabelsAlong {
        if !self.wedges.is_empty()
            && let Some(&wedge) = feature.as_node().and_then(|node| self.wedges.get(&node))
        {
            return self.follow_border_of_wedge(wedge, neighbour, triangles);
        }
        LabelsAlong::constant(self.labels.of(feature))
    }

    /// Does what [`follow_border`](Self::follow_border) does, for a node that has a wedge.
    fn follow_border_of_wedge(
        &mut self,
        wedge: Wedge,
        neighbour: Feature,
        triangles: [u32; 2],
    ) -> LabelsAlong {
        let [before_bisector, after_bisector] =
            [wedge.first, wedge.second].map(|side| self.labels.of(side));
        if before_bisector == after_bisector {
            return LabelsAlong::constant(before_bisector);
        }
        match triangles.map(|triangle| wedge.side_of_centre(self.network, self.dual, triangle)) {
            [Sign::Negative, Sign::Negative] => LabelsAlong::constant(before_bisector),
            [Sign::Negative, Sign::Positive] if neighbour != Feature::INFINITY => LabelsAlong {
                at_start: before_bisector,
                at_end: after_bisector,
                wedge: Some(wedge),
            },
            [Sign::Negative, _] => {
                self.add_bisector(wedge, self.centres[triangles[1] as usize]);
                LabelsAlong::constant(before_bisector)
            }
            [Sign::Zero | Sign::Positive, _] => LabelsAlong::constant(after_bisector),
        }
    }

    /// The exits within a border, in order along it, given the wedges on its left and right whose bisectors end there.
    fn exits_in_order(
        &self,
        [left_feature, right_feature]: [Feature; 2],
        left: Option<Wedge>,
        right: Option<Wedge>,
    ) -> SmallVec<[Exit; 2]> {
        let network = self.network;
        let exit_of_left =
            |wedge: Wedge| Exit { centre: wedge.exit(network, right_feature), left, right: None };
        let exit_of_right =
            |wedge: Wedge| Exit { centre: wedge.exit(network, left_feature), left: None, right };
        match (left, right) {
            (None, None) => SmallVec::new(),
            (Some(wedge), None) => smallvec![exit_of_left(wedge)],
            (None, Some(wedge)) => smallvec![exit_of_right(wedge)],
            (Some(left_wedge), Some(right_wedge)) => {
                // The border is straight, and runs counter-clockwise around the node on its left.
                let (of_left, of_right) = (exit_of_left(left_wedge), exit_of_right(right_wedge));
                let origin = network.anchor(left_wedge.node);
                let turn = sign!(T => {
                    let node = network.place::<T>(left_wedge.node, origin);
                    let [a, b] = [&of_left, &of_right].map(|exit| exit.centre.place(network, origin));
                    (a - node.to_owned()).cross(&(b - node))
                });
                match turn {
                    Sign::Positive => smallvec![of_left, of_right],
                    Sign::Negative => smallvec![of_right, of_left],
                    Sign::Zero => smallvec![Exit { centre: of_left.centre, left, right }],
                }
            }
        }
    }

    #[inline]
    fn may_be_beyond_buffer(&self, end: End) -> bool {
        self.is_far.is_some_and(|is_far| match end {
            End::Centre(triangle) => is_far[triangle as usize],
            End::Node(_) => false,
            End::Exit(_) | End::Infinity => true,
        })
    }

    /// Adds an arc, unless it has no length, or has one label on both sides and is within any buffer. Each pair is left and then right.
    #[inline]
    fn add(&mut self, features: [Feature; 2], ends: [End; 2], labels: [u32; 2]) {
        if labels[0] == labels[1] && !ends.iter().any(|&end| self.may_be_beyond_buffer(end)) {
            return;
        }
        let is_whole_line = ends == [End::Infinity; 2];
        if ends[0] != ends[1] || is_whole_line {
            self.batch.arcs.push(UnnumberedArc { features, ends, labels });
        }
    }
}
