//! The complement of a union of regions in the unit square.
//!
//! With the paper's sets F(s1, s, s2) for regions, this is \[0, 1\] × \[0, 1\] \ ⋃ F, which is not empty just if s1 and
//! s2 are joined.
//!
//! 1. Build the arrangement of all the regions' conics. Each region is a union of its cells.
//! 2. Count for each cell the regions that hold it ([`depths`]). The cells that none holds are free.
//! 3. For components, join two free cells if one lies in the closure of the other.

mod borders;
mod depths;

use crate::disjoint_sets::DisjointSets;
use crate::{AlgebraicPoint, Arrangement, Outline, Region, Uncovered};
use depths::Conics;

/// The points of the unit square that lie in none of some regions.
///
/// The free space may have any dimension: between open regions, a single arc or point can be all that is free.
///
/// ```
/// use param_arrangement::{Conic, FreeSpace, Region};
///
/// // The closed diagonal splits the square in two.
/// let free = FreeSpace::new(&[Region::zero(Conic::x() - Conic::y())]);
/// let halves = free.components();
/// assert_eq!(halves.len(), 2);
/// assert_eq!(halves[0].outline(0.01).rings()[0].len(), 4);
/// ```
#[derive(Clone, Debug)]
pub struct FreeSpace {
    regions: Vec<Region>,
    arrangement: Arrangement,
    /// How many of the regions hold each cell, by the cell's dimension and index.
    depths: [Vec<usize>; 3],
}

/// The dimensions of the three kinds of cell.
const VERTEX: usize = 0;
const EDGE: usize = 1;
const FACE: usize = 2;

/// A cell of the arrangement, by its position among those of its dimension.
#[derive(Clone, Copy, Debug)]
struct Cell {
    dimension: usize,
    index: usize,
}

impl Cell {
    fn point(self, arrangement: &Arrangement) -> AlgebraicPoint {
        match self.dimension {
            VERTEX => arrangement.vertices()[self.index].point().clone(),
            EDGE => arrangement.edges()[self.index].point(),
            _ => arrangement.faces()[self.index].point(),
        }
    }
}

impl FreeSpace {
    /// What the regions leave free. This builds the [`Arrangement`] of all their conics, and walks through its cells.
    /// For m regions of a few conics each, it takes O(m² log m) steps.
    ///
    /// # Panics
    /// If the regions hold two different square roots.
    pub fn new(regions: &[Region]) -> Self {
        Self::new_while(regions, || true).expect("nothing cancels the work")
    }

    /// [`new`](Self::new) for work that can be cancelled. It asks before each stop of the sweep, and before each cell,
    /// whether to go on, and gives `None` if not.
    ///
    /// # Panics
    /// If the regions hold two different square roots.
    pub fn new_while(regions: &[Region], mut goes_on: impl FnMut() -> bool) -> Option<Self> {
        let regions = match regions.iter().find(|region| region.as_constant() == Some(true)) {
            Some(everything) => vec![everything.clone()],
            None => regions.to_vec(),
        };
        let conics = Conics::of(&regions);
        let arrangement = Arrangement::new_while(&conics.distinct, &mut goes_on)?;
        let depths = depths::of_cells(&arrangement, &regions, &conics, goes_on)?;
        Some(Self { regions, arrangement, depths })
    }

    /// A point that the regions leave free, without building their arrangement.
    ///
    /// This takes a point that is still [`Uncovered`], and covers it with the first region that holds it. So list large
    /// regions first.
    ///
    /// # Panics
    /// If the regions hold two different square roots.
    pub fn find_point(regions: &[Region]) -> Option<AlgebraicPoint> {
        Self::find_point_while(regions, || true)
    }

    /// [`find_point`](Self::find_point) for work that can be cancelled. It asks before each point that it tries
    /// whether to go on, and gives `None` if not.
    ///
    /// # Panics
    /// If the regions hold two different square roots.
    pub fn find_point_while(
        regions: &[Region],
        mut goes_on: impl FnMut() -> bool,
    ) -> Option<AlgebraicPoint> {
        if regions.iter().any(|region| region.as_constant() == Some(true)) {
            return None;
        }
        let mut uncovered = Uncovered::square();
        while uncovered.point().is_some() && goes_on() {
            if !regions.iter().any(|region| uncovered.cover(region)) {
                return uncovered.point().cloned();
            }
        }
        None
    }

    /// Whether the regions cover the square.
    pub fn is_empty(&self) -> bool {
        self.point().is_none()
    }

    /// Whether a point of the unit square is free.
    pub fn contains(&self, point: &AlgebraicPoint) -> bool {
        !self.regions.iter().any(|region| region.contains(point))
    }

    /// A free point, from a cell of the highest dimension that has one.
    pub fn point(&self) -> Option<AlgebraicPoint> {
        self.free_cells().next().map(|(_, point)| point)
    }

    /// The connected components.
    pub fn components(&self) -> Vec<Component<'_>> {
        let cells: Vec<_> = self.free_cells().collect();
        let arrangement = &self.arrangement;
        let (labels, _) = self.connect(cells.iter().map(|&(cell, _)| cell)).into_labels();
        let mut components: Vec<Component<'_>> = Vec::new();
        for ((cell, point), label) in cells.into_iter().zip(labels) {
            if label == components.len() {
                components.push(Component { arrangement, point, cells: Default::default() });
            }
            components[label].cells[cell.dimension].push(cell.index);
        }
        components
    }

    /// The free cells, by their positions in `cells`, in sets that are connected. Two cells are connected when one lies
    /// in the other's closure.
    fn connect(&self, cells: impl ExactSizeIterator<Item = Cell>) -> DisjointSets {
        let mut sets = DisjointSets::new(cells.len());
        // For each cell of the arrangement, its position among the free cells if it is free.
        let mut positions = self.depths.each_ref().map(|depths| vec![None; depths.len()]);
        for (position, cell) in cells.enumerate() {
            positions[cell.dimension][cell.index] = Some(position);
        }
        let mut join = |first: Option<usize>, second: Option<usize>| {
            if let (Some(first), Some(second)) = (first, second) {
                sets.join(first, second);
            }
        };
        for (edge, &free_edge) in self.arrangement.edges().iter().zip(&positions[EDGE]) {
            for free_end in edge.ends().map(|end| positions[VERTEX][end.index()]) {
                for free_face in edge.faces().map(|face| positions[FACE][face?.index()]) {
                    join(free_edge, free_end);
                    join(free_edge, free_face);
                    join(free_end, free_face);
                }
            }
        }
        for (vertex, &free_vertex) in self.arrangement.vertices().iter().zip(&positions[VERTEX]) {
            join(
                free_vertex,
                vertex.surrounding_face().and_then(|face| positions[FACE][face.index()]),
            );
        }
        sets
    }

    /// The free cells with a point of each: faces, roughly the largest first, then edges, then vertices.
    fn free_cells(&self) -> impl Iterator<Item = (Cell, AlgebraicPoint)> {
        let mut cells = Vec::new();
        for dimension in [FACE, EDGE, VERTEX] {
            for (index, &depth) in self.depths[dimension].iter().enumerate() {
                if depth == 0 {
                    cells.push(Cell { dimension, index });
                }
            }
        }
        let face_count = cells.partition_point(|cell| cell.dimension == FACE);
        let area = |cell: &Cell| self.arrangement.faces()[cell.index].rough_area();
        cells[..face_count].sort_by(|a, b| area(b).total_cmp(&area(a)));
        cells.into_iter().map(|cell| (cell, cell.point(&self.arrangement)))
    }
}

/// A connected component of a [`FreeSpace`].
#[derive(Clone, Debug)]
pub struct Component<'a> {
    arrangement: &'a Arrangement,
    point: AlgebraicPoint,
    /// The positions of the component's cells, by dimension.
    cells: [Vec<usize>; 3],
}

impl Component<'_> {
    /// The component's dimension: 2 if it has area, 1 if it consists of curves, and 0 for a single point.
    pub fn dimension(&self) -> usize {
        self.cells.iter().rposition(|cells| !cells.is_empty()).unwrap_or(0)
    }

    /// A point of the component, from a cell of the component's dimension.
    pub fn point(&self) -> &AlgebraicPoint {
        &self.point
    }

    /// The component's closure as straight pieces, which stay within `tolerance` of the true curves. A
    /// tolerance below [`Outline::FINEST`] counts as that.
    pub fn outline(&self, tolerance: f64) -> Outline {
        let [_, edges, faces] = &self.cells;
        match self.dimension() {
            0 => Outline::of_point(&self.point),
            _ => Outline::of_cells(self.arrangement, faces, edges, tolerance),
        }
    }
}
