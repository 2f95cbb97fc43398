//! Section 5: the Gabriel graph.
//!
//! The centre of a witness's disc lies in the parallelogram Q of midpoints, of which the parameter
//! square is a chart, and in the pair's region of the order-2 Voronoi diagram. The order-3 diagram
//! cuts that region into cells, in each of which one third site is nearest, so that only it can block.

use param_arrangement::{AlgebraicPoint, Component, FreeSpace};

use super::{outside_all, up_to_covering};
use crate::Error;
use crate::limits::Monitor;
use crate::square::Square;
use crate::task::Task;

pub(super) struct Gabriel {
    /// For each cell, its pair and its third site, in order.
    cells: Vec<([u32; 2], u32)>,
}

impl Gabriel {
    pub(super) fn new(task: &Task<'_>) -> Result<Self, Error> {
        let diagram =
            task.monitor.diagram(|builder| builder.cut_by_next_site(task.scene.sites(), 2))?;
        let cells = diagram.faces().filter_map(|face| {
            let mut pair = face.sites().map(|site| site as u32);
            Some(([pair.next()?, pair.next()?], face.next_site()? as u32))
        });
        Ok(Self { cells: cells.collect() })
    }

    /// A centre in the pair's region whose disc misses its cell's third site.
    ///
    /// On the region's border a third site is as near as one of the pair, and so is in the closed
    /// disc. Each component of what the third sites leave of Q is therefore wholly inside the region,
    /// or wholly outside, and one point tells which. That fails if `has_ties`: for an open disc, or
    /// where a third site touches the pair.
    pub(super) fn free_point(
        &self,
        square: &Square<'_>,
        pair: [u32; 2],
        has_ties: bool,
        monitor: &Monitor<'_>,
    ) -> Option<AlgebraicPoint> {
        let cells = &self.cells[self.cells.partition_point(|cell| cell.0 < pair)
            ..self.cells.partition_point(|cell| cell.0 <= pair)];
        let thirds =
            square.near().filter(|obstacle| cells.binary_search(&(pair, obstacle.site())).is_ok());
        let regions = up_to_covering(square.with_regions(thirds.collect()), monitor);

        // Outside the region some site is nearer than one of the pair, and so is in the disc.
        let is_in_region = |point: &AlgebraicPoint| square.is_free(point);
        let point = FreeSpace::find_point_while(&regions, || monitor.advance(0, 0))?;
        if is_in_region(&point) {
            Some(point)
        } else if has_ties {
            outside_all(square, monitor)
        } else {
            FreeSpace::new(&regions)
                .components()
                .iter()
                .map(Component::point)
                .find(|point| is_in_region(point))
                .cloned()
        }
    }
}
