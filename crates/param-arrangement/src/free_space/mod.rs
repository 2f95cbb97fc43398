//! The complement of a union of regions.

mod borders;

use std::collections::HashMap;

use seg_predicates::number::Sign;

use crate::disjoint_sets::DisjointSets;
use crate::{AlgebraicPoint, Arrangement, Conic, Outline, Region, Uncovered};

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
    /// From a conic's address to its position in the arrangement.
    positions: HashMap<usize, usize>,
}

/// A cell of the arrangement, by its position among those of its dimension.
#[derive(Clone, Copy, Debug)]
struct Cell {
    dimension: usize,
    index: usize,
}

impl FreeSpace {
    /// What the regions leave free. This builds the [`Arrangement`] of all their conics.
    ///
    /// # Panics
    /// If the regions hold two different square roots.
    pub fn new(regions: &[Region]) -> Self {
        let regions = match regions.iter().find(|region| region.as_constant() == Some(true)) {
            Some(everything) => vec![everything.clone()],
            None => regions.to_vec(),
        };
        let (mut conics, mut positions) = (Vec::new(), HashMap::new());
        for conic in regions.iter().flat_map(Region::conics) {
            positions.entry(conic.address()).or_insert_with(|| {
                conics.push(conic);
                conics.len() - 1
            });
        }
        Self { regions, arrangement: Arrangement::new(&conics), positions }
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
        let arrangement = &self.arrangement;
        let mut faces: Vec<_> = arrangement.faces().iter().enumerate().collect();
        faces.sort_by(|(_, a), (_, b)| b.room().total_cmp(&a.room()));
        let faces = faces
            .into_iter()
            .map(|(index, face)| (Cell { dimension: 2, index }, face.point(), &[][..]));
        let edges = (arrangement.edges().iter().enumerate())
            .map(|(index, edge)| (Cell { dimension: 1, index }, edge.point(), edge.conics()));
        let vertices = (arrangement.vertices().iter().enumerate()).map(|(index, vertex)| {
            (Cell { dimension: 0, index }, vertex.point().clone(), vertex.conics())
        });
        // Neighbouring cells tend to lie in the same region, so the last one found is tried first.
        let mut last = 0;
        faces.chain(edges).chain(vertices).filter_map(move |(cell, point, on)| {
            let mut sign_of = |conic: &Conic| {
                let is_on = !on.is_empty() && on.contains(&self.positions[&conic.address()]);
                if is_on { Sign::Zero } else { point.sign_of(conic) }
            };
            let mut order = (last..self.regions.len()).chain(0..last);
            match order.find(|&index| self.regions[index].holds(&mut sign_of)) {
                Some(index) => {
                    last = index;
                    None
                }
                None => Some((cell, point)),
            }
        })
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
