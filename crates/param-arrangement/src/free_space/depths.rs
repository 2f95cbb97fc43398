//! The *depth* of each cell of an arrangement: how many regions hold it.
//!
//! A cell of depth zero is in none of the paper's sets F, and so is free.
//!
//! One face is tested against all the regions. From there a walk goes from face to face across the edges, and from each
//! edge to its ends. In a step, only the conics that the smaller cell lies on change their sign. So only the regions of
//! those conics are tested, and the whole walk takes time linear in the size of the arrangement.

use rustc_hash::FxHashMap;
use seg_predicates::number::Sign;

use super::{Cell, EDGE, FACE, VERTEX};
use crate::{AlgebraicPoint, Arrangement, Conic, Region};

/// The conics of some regions.
#[derive(Default)]
pub(super) struct Conics {
    pub(super) distinct: Vec<Conic>,
    /// From a conic's address to its position in `distinct`.
    positions: FxHashMap<usize, usize>,
    /// For each conic, the positions of the regions that have it.
    regions: Vec<Vec<usize>>,
}

impl Conics {
    pub(super) fn of(regions: &[Region]) -> Self {
        let mut table = Self::default();
        for (region_position, region) in regions.iter().enumerate() {
            for conic in region.conics() {
                let position = *table.positions.entry(conic.address()).or_insert_with(|| {
                    table.distinct.push(conic);
                    table.regions.push(Vec::new());
                    table.distinct.len() - 1
                });
                table.regions[position].push(region_position);
            }
        }
        table
    }
}

/// The depth of each cell, by its dimension and index. `None` if the work is not to go on.
pub(super) fn of_cells(
    arrangement: &Arrangement,
    regions: &[Region],
    conics: &Conics,
    mut goes_on: impl FnMut() -> bool,
) -> Option<[Vec<usize>; 3]> {
    let counts =
        [arrangement.vertices().len(), arrangement.edges().len(), arrangement.faces().len()];
    let mut walk = Walk {
        arrangement,
        regions,
        conics,
        depths: counts.map(|count| vec![None; count]),
        face_points: Vec::from_iter(arrangement.faces().iter().map(|face| face.point())),
    };
    let mut edges_of_faces = vec![Vec::new(); counts[FACE]];
    for (index, edge) in arrangement.edges().iter().enumerate() {
        for face in edge.faces().into_iter().flatten() {
            edges_of_faces[face.index()].push(index);
        }
    }

    let first_face = Cell { dimension: FACE, index: 0 };
    walk.depths[FACE][0] = Some(walk.count_holding(first_face, &Vec::from_iter(0..regions.len())));
    // A face waits only once, when it gets its depth.
    let mut waiting = vec![first_face];
    while let Some(face) = waiting.pop() {
        for &index in &edges_of_faces[face.index] {
            if !goes_on() {
                return None;
            }
            let edge = &arrangement.edges()[index];
            let cell = Cell { dimension: EDGE, index };
            walk.step(face, cell);
            for end in edge.ends() {
                walk.step(cell, Cell { dimension: VERTEX, index: end.index() });
            }
            for beyond in edge.faces().into_iter().flatten() {
                let beyond = Cell { dimension: FACE, index: beyond.index() };
                if walk.step(cell, beyond) {
                    waiting.push(beyond);
                }
            }
        }
    }
    for (index, vertex) in arrangement.vertices().iter().enumerate() {
        if let Some(face) = vertex.surrounding_face() {
            walk.step(
                Cell { dimension: FACE, index: face.index() },
                Cell { dimension: VERTEX, index },
            );
        }
    }
    let reached = |depth: Option<usize>| depth.expect("the square is connected");
    Some(walk.depths.map(|depths| depths.into_iter().map(reached).collect()))
}

struct Walk<'a> {
    arrangement: &'a Arrangement,
    regions: &'a [Region],
    conics: &'a Conics,
    depths: [Vec<Option<usize>>; 3],
    /// A face is tested for each of its edges, so its point is kept.
    face_points: Vec<AlgebraicPoint>,
}

impl Walk<'_> {
    /// Gives a cell its depth, from a neighbouring cell that has one. Returns false if it had its depth already.
    fn step(&mut self, from: Cell, to: Cell) -> bool {
        let (Some(depth), None) =
            (self.depths[from.dimension][from.index], self.depths[to.dimension][to.index])
        else {
            return false;
        };
        let smaller = if from.dimension < to.dimension { from } else { to };
        let mut changing = Vec::new();
        for &conic in self.conics_through(smaller) {
            changing.extend(&self.conics.regions[conic]);
        }
        changing.sort_unstable();
        changing.dedup();
        let held_before = match depth {
            0 => 0,
            _ if depth == self.regions.len() => changing.len(),
            _ => self.count_holding(from, &changing),
        };
        self.depths[to.dimension][to.index] =
            Some(depth - held_before + self.count_holding(to, &changing));
        true
    }

    /// How many of the regions at some positions hold a cell.
    fn count_holding(&self, cell: Cell, positions: &[usize]) -> usize {
        if positions.is_empty() {
            return 0;
        }
        let point = match cell.dimension {
            FACE => self.face_points[cell.index].clone(),
            _ => cell.point(self.arrangement),
        };
        let through = self.conics_through(cell);
        let mut sign_of = |conic: &Conic| {
            let is_on = through.binary_search(&self.conics.positions[&conic.address()]).is_ok();
            if is_on { Sign::Zero } else { point.sign_of(conic) }
        };
        positions.iter().filter(|&&position| self.regions[position].holds(&mut sign_of)).count()
    }

    /// The positions of the conics that a cell lies on, in order.
    fn conics_through(&self, cell: Cell) -> &[usize] {
        match cell.dimension {
            VERTEX => self.arrangement.vertices()[cell.index].conics(),
            EDGE => self.arrangement.edges()[cell.index].conics(),
            _ => &[],
        }
    }
}
