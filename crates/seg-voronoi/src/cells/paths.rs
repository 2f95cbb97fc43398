//! The borders of cells as polylines within a box, each with the regions on its two sides.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_predicates::{Point, Rect, Segment};

use super::FINEST;
use super::border::Border;
use super::flatten::{self, Flatness, clipped};
use crate::assemble::Mesh;
use crate::number::Vec2;
use crate::progress::Progress;
use crate::{Error, HalfEdge, parallel};

/// How many edges are flattened between two looks at the progress and the limit. One edge can have very many pieces.
const EDGES_IN_BATCH: usize = 256;

/// A new list is begun once the last has this many points.
const POINTS_IN_LIST: usize = 4096;

/// Polylines of at least two points each. As in a diagram, *half* h runs along path h / 2, backwards if h is odd.
#[derive(Default)]
pub(crate) struct Paths {
    /// The points, in lists that are never joined. That spares a copy, and short lists fit in the memory that the diagram
    /// has given back.
    lists: Vec<Vec<Point>>,
    paths: Vec<Path>,
    piece_count: usize,
}

#[derive(Clone, Copy)]
struct Path {
    /// The list that has its points, and the position just after its last point there.
    list: u32,
    end: u32,
    /// The region on its left, and on its right.
    sides: [u32; 2],
}

/// The part of an edge that is to be drawn.
pub(crate) struct Stretch {
    /// Its start and its end, unless it has none.
    pub(crate) ends: [Option<Vec2>; 2],
    /// The region on its left, and on its right.
    pub(crate) sides: [u32; 2],
}

/// Is given an edge and the places of its ends, and says which part of the edge to draw, if any.
type StretchOf<'a> = dyn Fn(HalfEdge<'_>, [Option<Vec2>; 2]) -> Option<Stretch> + Sync + 'a;

impl Paths {
    /// The edges of a mesh within a box, in at most `limit` straight pieces. The mesh need not be linked.
    pub(crate) fn of_edges(
        mesh: &Mesh,
        clip: Rect,
        flatness: Flatness,
        stretch_of: &StretchOf<'_>,
        limit: usize,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let least = clip.size().max() * FINEST;
        if clip.size().min() == 0.0 {
            return Err(Error::FlatBox);
        }
        if flatness.tolerance.is_some_and(|tolerance| tolerance.is_nan() || tolerance < least) {
            return Err(Error::Tolerance { least });
        }
        let positions = parallel::map_quick(mesh.vertices.len(), |vertex| {
            mesh.vertex_position(&mesh.vertices[vertex])
        });
        let edge_count = mesh.arcs.len();
        let piece_count = AtomicUsize::new(0);
        let flatten_batch = |batch: usize| -> Result<Self, Error> {
            let first = batch * EDGES_IN_BATCH;
            progress.report(0.25 + 0.75 * first as f64 / edge_count as f64)?;
            let (mut paths, mut line) = (Self::default(), Vec::new());
            for arc in first..edge_count.min(first + EDGES_IN_BATCH) {
                let edge = HalfEdge::new(mesh, 2 * arc as u32);
                let ends = mesh.arcs[arc].ends.map(|end| positions.get(end as usize).copied());
                if let Some(Stretch { ends, sides }) = stretch_of(edge, ends) {
                    flatten::polyline(edge, ends, clip, flatness, &mut line);
                    paths.push_clipped(&line, sides, clip);
                }
                if piece_count.load(Relaxed) + paths.piece_count() > limit {
                    return Err(Error::TooManyVertices { limit });
                }
            }
            piece_count.fetch_add(paths.piece_count(), Relaxed);
            paths.lists.iter_mut().for_each(Vec::shrink_to_fit);
            Ok(paths)
        };
        let batches = parallel::try_map(edge_count.div_ceil(EDGES_IN_BATCH), flatten_batch)?;
        drop(positions);
        let mut all = Self::default();
        for Self { lists, paths, piece_count } in batches {
            let first = all.lists.len() as u32;
            all.paths
                .extend(paths.into_iter().map(|path| Path { list: first + path.list, ..path }));
            all.lists.extend(lists);
            all.piece_count += piece_count;
        }
        if all.piece_count > limit {
            return Err(Error::TooManyVertices { limit });
        }
        Ok(all)
    }

    /// Adds those parts of a polyline that lie in a box, and not on its sides.
    pub(crate) fn push_clipped(&mut self, line: &[Vec2], sides: [u32; 2], clip: Rect) {
        let clip = [clip.min(), clip.max()].map(|corner| corner - Point::ORIGIN);
        if self.lists.last().is_none_or(|points| points.len() >= POINTS_IN_LIST) {
            self.lists.push(Vec::new());
        }
        let list = self.lists.len() - 1;
        let (points, mut last_end) = (&mut self.lists[list], None);
        for piece in line.windows(2).filter_map(|ends| clipped([ends[0], ends[1]], clip)) {
            if last_end == Some(piece.start()) {
                self.paths.pop();
            } else {
                points.push(piece.start());
            }
            points.push(piece.end());
            self.paths.push(Path { list: list as u32, end: points.len() as u32, sides });
            self.piece_count += 1;
            last_end = Some(piece.end());
        }
    }

    pub(crate) fn piece_count(&self) -> usize {
        self.piece_count
    }

    pub(super) fn half_count(&self) -> u32 {
        2 * self.paths.len() as u32
    }

    /// The region on the left of a half.
    pub(super) fn region(&self, half: u32) -> u32 {
        self.paths[half as usize / 2].sides[half as usize % 2]
    }

    /// The points of a half's path, in the path's direction.
    pub(super) fn points(&self, half: u32) -> &[Point] {
        let Path { list, end, .. } = self.paths[half as usize / 2];
        let before = self.paths[..half as usize / 2].last().filter(|before| before.list == list);
        &self.lists[list as usize][before.map_or(0, |before| before.end) as usize..end as usize]
    }

    pub(super) fn start(&self, half: u32) -> Point {
        let points = self.points(half);
        if half.is_multiple_of(2) { points[0] } else { points[points.len() - 1] }
    }

    /// The pieces of a half, in any order, with other regions on its left and its right.
    pub(super) fn borders(&self, half: u32, sides: [u32; 2]) -> impl Iterator<Item = Border> {
        self.points(half).windows(2).map(move |ends| {
            let piece = Segment::new(ends[0], ends[1]);
            Border::new(if half.is_multiple_of(2) { piece } else { piece.reversed() }, sides)
        })
    }
}
