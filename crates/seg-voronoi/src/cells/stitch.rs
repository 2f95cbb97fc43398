//! Makes cells that were drawn apart, tile by tile, share their vertices.
//!
//! The cells of one *tile* share their vertices already. But two tiles each draw their common border, the *seam*, and
//! round it in their own ways. That leaves thin overlaps and gaps:
//!
//! ```text
//!           tile 0           a
//!     o------..__      __..------o        The overlap x goes to a, the earlier of the two cells. The gap y goes to
//!      `-.   y   `--><'    x  .-'         the cell that has more of its outline.
//!          ` - - '    ` - - '
//!           tile 1           b
//! ```
//!
//! 1. [Snap-round](super::snap) the borders of all the cells, on a grid that is the same for all the tiles.
//! 2. Give each face to the first cell that covers it. Give a thin gap between two tiles, or a hairline, to a cell
//!    beside it.
//!
//! Both steps are *local*. A border is redrawn only through pixels that the borders around it make hot, and a face is
//! judged only by the cells that it touches. So a tile that has just the cells around its own gives those the very
//! shapes that they would get if all the cells were stitched at once, and those are the faces of one plane graph. That
//! is why step 1 always snaps: whether [cutting](super::uncross) succeeds depends on every border, however far away.

use seg_index::{Numbered, Tree};
use seg_predicates::{Distance, Point, Rect, Segment, Site};

use super::border::{Border, OUTSIDE};
use super::overlay::MOST_BORDERS;
use super::planar::{Area, Planar};
use super::{Polygon, uncross};
use crate::{Builder, Error};

/// The width of a face that only rounding has made, in steps of `f64` at the largest coordinate. That is two pixels.
const HAIRLINE: f64 = 4.0;

/// A cell as one tile has drawn it.
#[derive(Clone, Debug)]
pub struct TileCell {
    tile: usize,
    shape: Site,
}

impl TileCell {
    /// The cell with some closed rings, each of which has the cell on its left, as those of a [`Polygon`] do.
    pub fn new<R: IntoIterator<Item = Point>>(
        tile: usize,
        rings: impl IntoIterator<Item = R>,
    ) -> Self {
        Self { tile, shape: Site::polygon(rings) }
    }
}

/// What all the tiles must agree on, to be [stitched](Builder::stitched).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seams {
    largest_coordinate: f64,
    widest_gap: f64,
}

impl Seams {
    /// No cell of any tile has a coordinate beyond `largest_coordinate`. Gaps between tiles are closed if they are no
    /// wider than `widest_gap`.
    pub fn new(largest_coordinate: f64, widest_gap: f64) -> Self {
        Self { largest_coordinate, widest_gap }
    }
}

impl Builder<'_> {
    /// The polygons of each of some cells from different tiles, redrawn so that they are valid, do not overlap, and
    /// share their vertices exactly. Each vertex may move by a step of `f64` at the largest coordinate.
    ///
    /// A cell gets the same polygons in any call that has all the cells within the widest gap of it, in the same order.
    /// So each tile can be stitched by itself, with the cells around it.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Rect, Seams, TileCell};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let ring = |left, right| Rect::new(at(left, 0.0), at(right, 1.0)).corners();
    /// let cells = [TileCell::new(0, [ring(0.0, 1.25)]), TileCell::new(1, [ring(1.0, 2.0)])];
    /// let stitched = Builder::new().stitched(&cells, Seams::new(2.0, 0.5))?;
    /// assert_eq!(stitched[1][0].rings()[0][0], at(1.25, 0.0));
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are too many vertices to number, or the work is cancelled.
    pub fn stitched(&self, cells: &[TileCell], seams: Seams) -> Result<Vec<Vec<Polygon>>, Error> {
        let progress = self.whole_progress();
        let side_count: usize = cells.iter().map(|cell| cell.shape.segments().len()).sum();
        if side_count.max(cells.len()) >= MOST_BORDERS {
            return Err(Error::TooLarge);
        }

        // Step 1.
        let mut borders = Vec::with_capacity(side_count);
        for (region, cell) in (0..).zip(cells) {
            let sides = cell.shape.segments().iter().filter(|side| !side.is_point());
            borders.extend(sides.map(|&side| Border::beside(region, side)));
        }
        let borders = uncross::snapped(borders, seams.largest_coordinate, progress.part(0.0, 0.4))?;
        progress.report(0.7)?;

        // Step 2.
        let boxes = cells.iter().map(|cell| cell.shape.bounds().unwrap_or(Point::ORIGIN.into()));
        let judge = Judge {
            cells,
            boxes: Tree::of_boxes(boxes.map(|bounds| bounds.grown(seams.widest_gap))),
            widest_gap: seams.widest_gap,
            hairline: HAIRLINE * (seams.largest_coordinate.next_up() - seams.largest_coordinate),
        };
        let planar = Planar::new(borders).dissolved(|area| judge.region_of(area));
        progress.report(0.9)?;
        let mut polygons_of_cells = vec![Vec::new(); cells.len()];
        for (region, polygon) in planar.polygons_of(|region| region != OUTSIDE) {
            polygons_of_cells[region as usize].push(polygon);
        }
        Ok(polygons_of_cells)
    }
}

/// Names the cell of each face.
struct Judge<'a> {
    cells: &'a [TileCell],
    /// The box of each cell, grown by the widest gap.
    boxes: Tree<Numbered>,
    widest_gap: f64,
    /// A face of at most this width is due to rounding.
    hairline: f64,
}

impl Judge<'_> {
    fn region_of(&self, area: Area<'_>) -> u32 {
        // Snapping can break up a hairline spike. Its bits would be polygons of their own, far from the rest of their
        // cell.
        if area.width() <= self.hairline
            && let Some(neighbour) = area.neighbour()
            && self.runs_along(area, neighbour)
        {
            return neighbour;
        }
        // Away from the seams, all of a face's borders are those of one cell.
        if let Some(cell) = area.vote()
            && area.borders().all(|border| border.sides[0] == cell)
        {
            return cell;
        }
        self.first_covering(area).or_else(|| self.closing_gap(area)).unwrap_or(OUTSIDE)
    }

    /// The first cell that covers a face. No outline runs through a face, so one point inside it speaks for it all.
    fn first_covering(&self, area: Area<'_>) -> Option<u32> {
        let shape = area.shape();
        let (bounds, centre) = (shape.bounds()?, shape.centre()?);
        let around = self.boxes.search(self.boxes.root(), |room: Rect| room.union(bounds) == room);
        let cells = around.map(|leaf| leaf.number);
        cells.filter(|&cell| self.cells[cell as usize].shape.contains(centre)).min()
    }

    /// The cell that takes a face, if the face is a thin gap between two tiles.
    fn closing_gap(&self, area: Area<'_>) -> Option<u32> {
        let taker = area.vote().or_else(|| area.neighbour())?;
        let tile = self.cells[taker as usize].tile;
        let is_of_other_tile =
            |region: u32| self.cells.get(region as usize).is_some_and(|cell| cell.tile != tile);
        let is_on_seam = area.borders().flat_map(|border| border.sides).any(is_of_other_tile);
        let is_thin = area.width() <= self.widest_gap;
        (is_on_seam && is_thin && self.runs_along(area, taker)).then_some(taker)
    }

    /// Whether a thin face runs along a cell from end to end. A longer face would give the cell a spike, and could lead
    /// to cells that another tile has and the cell's own tile lacks.
    fn runs_along(&self, area: Area<'_>, cell: u32) -> bool {
        let of_cell = area.borders().filter(|border| border.sides.contains(&cell));
        let sides = Tree::of_segments(of_cell.map(|border| border.segment));
        area.borders().all(|border| self.is_near(border.segment.start(), &sides))
    }

    /// Whether a vertex is within the widest gap of any of some sides.
    fn is_near(&self, vertex: Point, sides: &Tree<Numbered>) -> bool {
        let window = Rect::from(vertex).grown(self.widest_gap);
        let is_close = |side: Segment| Distance::new(vertex, side).is_at_most(self.widest_gap);
        sides.search(sides.root(), |bounds| bounds.meets(window)).any(|side| is_close(side.segment))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: usize = 6;
    const SEAMS: Seams = Seams { largest_coordinate: 8.0, widest_gap: 0.05 };

    /// A grid of unit squares in four tiles. Each tile moves the vertices that are not on the grid's outline in its own
    /// way.
    fn shaken_squares(seed: u64, shake: f64) -> Vec<TileCell> {
        let vertex = |tile: usize, [x, y]: [usize; 2]| {
            let mut rng = fastrand::Rng::with_seed(seed << 24 | (tile << 16 | x << 8 | y) as u64);
            let [x, y] = [x, y].map(|steps| {
                let is_inner = steps % (2 * SIDE) != 0;
                steps as f64 / 2.0 + if is_inner { shake * (rng.f64() - 0.5) } else { 0.0 }
            });
            Point::new(x, y).unwrap()
        };
        let mut cells = Vec::new();
        for column in 0..SIDE {
            for row in 0..SIDE {
                let tile = 2 * (2 * column / SIDE) + 2 * row / SIDE;
                let ring = [[0, 0], [1, 0], [2, 0], [2, 1], [2, 2], [1, 2], [0, 2], [0, 1]];
                let ring = ring.map(|[x, y]| vertex(tile, [2 * column + x, 2 * row + y]));
                cells.push(TileCell::new(tile, [ring]));
            }
        }
        cells
    }

    fn area_of(polygons: &[Polygon]) -> f64 {
        let sides = polygons.iter().flat_map(Polygon::rings).flat_map(|ring| ring.windows(2));
        sides.map(|ends| (ends[0] - Point::ORIGIN).perp(&(ends[1] - Point::ORIGIN)) / 2.0).sum()
    }

    #[test]
    fn a_cell_is_stitched_alike_among_its_neighbours_and_among_all() {
        for seed in 0..24 {
            let shake = [4e-15, 1e-9, 0.02][seed as usize % 3];
            let cells = shaken_squares(seed, shake);
            let all = Builder::new().stitched(&cells, SEAMS).unwrap();
            for (position, cell) in cells.iter().enumerate() {
                let window = cell.shape.bounds().unwrap().grown(SEAMS.widest_gap);
                let is_near = |other: &TileCell| other.shape.bounds().unwrap().meets(window);
                let near = Vec::from_iter(cells.iter().filter(|other| is_near(other)).cloned());
                let place = cells[..position].iter().filter(|other| is_near(other)).count();
                assert_eq!(Builder::new().stitched(&near, SEAMS).unwrap()[place], all[position]);
                assert!((area_of(&all[position]) - 1.0).abs() < 4.0 * shake + 1e-13, "{seed}");
            }
        }
    }

    #[test]
    fn a_thin_gap_is_closed_only_between_tiles() {
        let path = |points: &[[f64; 2]]| {
            Vec::from_iter(points.iter().map(|&[x, y]| Point::new(x, y).unwrap()))
        };
        let left = path(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
        for (tile, gap, total) in [(1, 1.0 / 32.0, 2.0), (0, 1.0 / 32.0, 1.984375), (1, 0.5, 1.75)]
        {
            let right = path(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0 + gap, 0.5]]);
            let cells = [TileCell::new(0, [left.clone()]), TileCell::new(tile, [right])];
            let stitched = Builder::new().stitched(&cells, SEAMS).unwrap();
            assert_eq!(area_of(&stitched[0]) + area_of(&stitched[1]), total);
        }
    }
}
