//! Section 5: the Gabriel graph. Theorem 5.
//!
//! The centre of a witness's disc lies in the parallelogram Q of midpoints, of which the parameter
//! square is a chart, and in the pair's region of the order-2 Voronoi diagram. The order-3 diagram
//! cuts that region into cells, in each of which one *third site* is nearest, so that only it can block.
//!
//! ```text
//!       ------------------------------  s1
//!     t1 .    \    cell    /     . t3         A centre in the cell of t2 is free exactly if its disc misses t2.
//!        cell  \   of t2  /  cell             On the region's border, a third site is as near as s1 or s2, and
//!        of t1  \   t2 . /   of t3            so is in the closed disc.
//!       ------------------------------  s2
//! ```
//!
//! So what the third sites leave of Q falls into pieces, each of which lies wholly inside the region or wholly outside.
//! One point of a piece tells which, by point location. All the regions together have O(n) cells.

use param_arrangement::AlgebraicPoint;
use seg_index::chains::ChainIndex;
use seg_predicates::number::{Approx, Field, Ring, Sign};
use seg_predicates::{Distance, Point, Segment};
use seg_voronoi::{Vertex, Voronoi};

use super::problem::{Cost, Covering, Problem};
use super::trial::Trial;
use crate::Error;
use crate::exact::blocking::Obstacle;
use crate::run::task::Task;

/// To test this many segments takes less time than to locate a point.
const FEW_SEGMENTS: usize = 16;

pub(super) struct Gabriel<'a> {
    index: &'a ChainIndex<'a>,
    /// The diagram of order 2, cut by the third nearest site.
    diagram: Voronoi<'a>,
    /// For each cell, its pair and its third site, in order and without repeats.
    cells: Vec<([u32; 2], u32)>,
    /// For each site, whether ties may let a piece cross the border of one of its regions.
    has_ties: Vec<bool>,
}

impl<'a> Gabriel<'a> {
    pub(super) fn new(task: &'a Task<'a>, has_contact: Vec<bool>) -> Result<Self, Error> {
        let sites = task.scene.joined_sites();
        let diagram = task.monitor.diagram(|builder| builder.cut_by_next_site(sites, 2))?;
        let mut cells = Vec::new();
        for face in diagram.faces() {
            let mut pair = face.sites().map(|site| site as u32);
            if let (Some(first), Some(second), Some(third)) =
                (pair.next(), pair.next(), face.next_site())
            {
                cells.push(([first, second], third as u32));
            }
        }
        cells.sort_unstable();
        cells.dedup();

        // A third site on the rim of a closed disc blocks it, unless it is at a generator. On the rim of an open disc
        // it does not, and then the argument needs general position.
        let mut has_ties = has_contact;
        if task.rule.is_open()
            && (has_ties.contains(&true)
                || sites.iter().any(|site| site.segments().len() > 1)
                || diagram.vertices().any(is_tie_of_four))
        {
            has_ties.fill(true);
        }
        Ok(Self { index: &task.scene.index, diagram, cells, has_ties })
    }

    /// A centre in the pair's region whose disc misses its cell's third site.
    pub(super) fn free_point(&self, problem: &mut Problem<'_>) -> Option<AlgebraicPoint> {
        let third_sites = self.segments_of_third_sites(problem.sites);
        let method = Cost::Linear(third_sites.len());
        let few = &third_sites[..third_sites.len().min(FEW_SEGMENTS)];
        let blocker =
            |trial: &mut Trial<'_>| trial.first_blocker(few).or_else(|| self.blocker(trial));
        if let Covering::Decided(point) = problem.cover(method, blocker) {
            return point;
        }
        if let Some(points) = problem.band_points(&third_sites) {
            // Outside the region some site is nearer than one of the pair, and so is in the disc.
            for point in &points {
                if problem.goes_on() && self.located_blocker(&mut problem.trial(point)).is_none() {
                    return Some(point.clone());
                }
            }
            let has_ties = problem.sites.iter().any(|&site| self.has_ties[site as usize]);
            if points.is_empty() || !has_ties {
                return None;
            }
        }
        let obstacles = problem.obstacles();
        problem.outside_all(&obstacles)
    }

    fn segments_of_third_sites(&self, [a, b]: [u32; 2]) -> Vec<Obstacle> {
        let pair = [a.min(b), a.max(b)];
        let rest = &self.cells[self.cells.partition_point(|cell| cell.0 < pair)..];
        let mut segments = Vec::new();
        for &(_, site) in rest.iter().take_while(|cell| cell.0 == pair) {
            let parts = (0..).map_while(|position| self.index.part(site, position));
            segments.extend(parts.map(Obstacle::Segment));
        }
        segments
    }

    /// Something that blocks a disc, from the index if that is quick, and otherwise from the diagram.
    pub(super) fn blocker(&self, trial: &mut Trial<'_>) -> Option<Obstacle> {
        if trial.has_little_nearby() { trial.blocker_nearby() } else { self.located_blocker(trial) }
    }

    /// Something that blocks a disc, by point location: if the site that is nearest to its centre does not, none does.
    ///
    /// The centre is rounded to be located. If that leaves any doubt, or a site is more than the paper's single segment,
    /// all the obstacles nearby are tried.
    fn located_blocker(&self, trial: &mut Trial<'_>) -> Option<Obstacle> {
        let rounded_centre = self.index.lower(trial.centre.centre());
        let cell = self.diagram.locate(rounded_centre)?;
        let mut is_proved_free = true;
        // At least one of the three nearest sites is the nearest third site.
        for site in cell.sites().chain(cell.next_site()) {
            if trial.sites.contains(&(site as u32)) {
                continue;
            }
            let (Some(part), None) =
                (self.index.part(site as u32, 0), self.index.part(site as u32, 1))
            else {
                return trial.blocker_nearby();
            };
            if trial.is_blocked_by(Obstacle::Segment(part)) {
                return Some(Obstacle::Segment(part));
            }
            is_proved_free &= is_beyond_disc(part.segment, self.index.lift(rounded_centre), trial);
        }
        if is_proved_free { None } else { trial.blocker_nearby() }
    }
}

/// True only if the whole disc of two generators is nearer to a point than a segment is.
fn is_beyond_disc(segment: Segment, point: Point, trial: &Trial<'_>) -> bool {
    let [first, second] = trial.generators.map(|generator| generator.seen_from(point));
    let diameter = (second - first).norm_squared().sqrt();
    // The sum of the two ways is twice the way to the centre, and no longer than its components together.
    let twice_to_centre = first + second;
    let largest = |value: Approx| Approx::from_f64(value.upper().max(-value.lower()));
    let twice_reach = diameter + largest(twice_to_centre.x) + largest(twice_to_centre.y);
    let distance = Distance::new(point, segment).approx_squared().sqrt();
    (distance.doubled() - twice_reach).sign() == Some(Sign::Positive)
}

/// Whether four or more sites are equally far from a vertex. Those are the sites of the cells around it, but for any
/// that are among the two nearest in all of them.
fn is_tie_of_four(vertex: Vertex<'_>) -> bool {
    let cells = Vec::from_iter(vertex.leaving().map(|edge| edge.face()));
    let mut sites = Vec::new();
    for cell in &cells {
        sites.extend(cell.sites().chain(cell.next_site()));
    }
    sites.sort_unstable();
    sites.dedup();
    sites.retain(|&site| !cells.iter().all(|cell| cell.sites().any(|nearest| nearest == site)));
    sites.len() >= 4
}
