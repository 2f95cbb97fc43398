//! The complement of a union of regions.

mod borders;
mod depths;

use crate::disjoint_sets::DisjointSets;
use crate::{AlgebraicPoint, Arrangement, Outline, Region, Uncovered};
use depths::Conics;

/// The points of the unit square that lie in none of some regions.
///
/// It may have any dimension: between open regions, a single arc or point can be all that is free.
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

/// A cell of the arrangement, by its position among those of its dimension.
#[derive(Clone, Copy, Debug)]
struct Cell {
    dimension: usize,
    index: usize,
}

impl Cell {
    fn point(self, arrangement: &Arrangement) -> AlgebraicPoint {
        match self.dimension {
            0 => arrangement.vertices()[self.index].point().clone(),
            1 => arrangement.edges()[self.index].point(),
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
    /// It takes a point that is still [`Uncovered`], and covers it with the first region that holds it. So list large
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
        let mut of_face = vec![None; arrangement.faces().len()];
        let mut of_edge = vec![None; arrangement.edges().len()];
        let mut of_vertex = vec![None; arrangement.vertices().len()];
        for (item, (cell, _)) in cells.iter().enumerate() {
            [&mut of_vertex, &mut of_edge, &mut of_face][cell.dimension][cell.index] = Some(item);
        }
        // Two cells are connected when one lies in the other's closure.
        let mut sets = DisjointSets::new(cells.len());
        let mut join = |a: Option<usize>, b: Option<usize>| a.zip(b).map(|(a, b)| sets.join(a, b));
        for (edge, &own) in arrangement.edges().iter().zip(&of_edge) {
            let ends = edge.ends().map(|end| of_vertex[end.index()]);
            let faces = edge.faces().map(|face| of_face[face?.index()]);
            for (end, face) in [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| (ends[i], faces[j])) {
                join(own, end);
                join(own, face);
                join(end, face);
            }
        }
        for (vertex, &own) in arrangement.vertices().iter().zip(&of_vertex) {
            join(own, vertex.surrounding_face().and_then(|face| of_face[face.index()]));
        }
        let mut components: Vec<Component<'_>> = Vec::new();
        for ((cell, point), label) in cells.into_iter().zip(sets.into_labels().0) {
            if label == components.len() {
                components.push(Component { arrangement, point, cells: Default::default() });
            }
            components[label].cells[cell.dimension].push(cell.index);
        }
        components
    }

    /// The free cells with a point of each: faces, the roomiest first, then edges, then vertices.
    fn free_cells(&self) -> impl Iterator<Item = (Cell, AlgebraicPoint)> {
        let mut cells = Vec::new();
        for dimension in [2, 1, 0] {
            for (index, &depth) in self.depths[dimension].iter().enumerate() {
                if depth == 0 {
                    cells.push(Cell { dimension, index });
                }
            }
        }
        let face_count = cells.partition_point(|cell| cell.dimension == 2);
        let room = |cell: &Cell| self.arrangement.faces()[cell.index].room();
        cells[..face_count].sort_by(|a, b| room(b).total_cmp(&room(a)));
        cells.into_iter().map(|cell| (cell, cell.point(&self.arrangement)))
    }
}

/// A connected component of a [`FreeSpace`].
#[derive(Clone, Debug)]
pub struct Component<'a> {
    arrangement: &'a Arrangement,
    point: AlgebraicPoint,
    /// The positions of its cells, by dimension.
    cells: [Vec<usize>; 3],
}

impl Component<'_> {
    /// 2 if it has area, 1 if it consists of curves, and 0 for a single point.
    pub fn dimension(&self) -> usize {
        self.cells.iter().rposition(|cells| !cells.is_empty()).unwrap_or(0)
    }

    /// A point of it, from a cell of its own dimension.
    pub fn point(&self) -> &AlgebraicPoint {
        &self.point
    }

    /// Its closure as straight pieces, which stay within `tolerance` of the true curves. A
    /// tolerance below [`Outline::FINEST`] counts as that.
    pub fn outline(&self, tolerance: f64) -> Outline {
        let [_, edges, faces] = &self.cells;
        match self.dimension() {
            0 => Outline::of_point(&self.point),
            _ => Outline::of_cells(self.arrangement, faces, edges, tolerance),
        }
    }
}
