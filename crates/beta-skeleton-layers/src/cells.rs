//! Cells in a layer's plane and in its input's coordinates.

use seg_io::{Cells, Layer, Point};
use seg_voronoi::{Cell, Error, Polygon, redraw_cells};

use crate::{Area, Geometry, Rows};

/// Cells that are valid both in a layer's plane and in its input's coordinates.
#[derive(Clone, Debug)]
pub struct DrawnCells<'a> {
    layer: &'a Layer,
    in_plane: Vec<Cell>,
    /// The cells in the input's coordinates, if those are not the plane's.
    in_input: Option<Vec<Cell>>,
    /// The positions of all the sites, if each has a row.
    rows: Option<Vec<usize>>,
}

/// A row's sites, and its polygons.
type Row<'a> = (&'a [usize], &'a [Polygon]);

impl<'a> DrawnCells<'a> {
    /// From cells in the plane. One that is too thin to remain in degrees goes to its neighbours.
    ///
    /// # Errors
    /// If there are too many vertices to number.
    pub fn new(layer: &'a Layer, cells: Vec<Cell>) -> Result<Self, Error> {
        if !layer.is_projected() {
            return Ok(Self { layer, in_plane: cells, in_input: None, rows: None });
        }
        let redrawn = redraw_cells(&cells, |cell, polygon| {
            layer.polygon_to_input(
                polygon.rings(),
                cell.sites().first().copied().unwrap_or(Rows::NO_SITE),
            )
        })?;
        let (mut in_plane, mut in_input) = (Vec::new(), Vec::new());
        for (cell, redrawn) in cells.into_iter().zip(redrawn) {
            if let Some(redrawn) = redrawn {
                in_plane.push(cell);
                in_input.push(redrawn);
            }
        }
        Ok(Self { layer, in_plane, in_input: Some(in_input), rows: None })
    }

    /// For cells of one site each, in order: gives every site a row, which is empty if it has no cell.
    pub fn with_row_for_each_site(self) -> Self {
        Self { rows: Some((0..self.layer.sites().len()).collect()), ..self }
    }

    /// Each row's sites, and its polygons in the plane.
    pub fn in_plane(&self) -> Vec<Row<'_>> {
        self.rows_of(&self.in_plane)
    }

    /// Each row's sites, and its polygons in the input's coordinates.
    pub fn in_input(&self) -> Vec<Row<'_>> {
        self.rows_of(self.in_input.as_ref().unwrap_or(&self.in_plane))
    }

    /// How many cells there are.
    pub fn count(&self) -> usize {
        self.in_plane.len()
    }

    /// The positions of the sites that are in no cell.
    pub fn sites_without(&self) -> Vec<usize> {
        let mut has_cell = vec![false; self.layer.sites().len()];
        for &site in self.in_plane.iter().flat_map(Cell::sites) {
            has_cell[site] = true;
        }
        (0..has_cell.len()).filter(|&site| !has_cell[site]).collect()
    }

    /// The rows, ready to write.
    pub fn to_cells(&self) -> Cells<'_> {
        fn rings(polygons: &[Polygon]) -> Vec<&[Vec<Point>]> {
            polygons.iter().map(Polygon::rings).collect()
        }
        let cells = Cells::new(
            self.layer,
            self.in_plane().into_iter().map(|(sites, polygons)| (sites, rings(polygons))),
        );
        let cells = cells
            .with_input_polygons(self.in_input().into_iter().map(|(_, polygons)| rings(polygons)));
        if self.rows.is_some() { cells.with_id_column() } else { cells }
    }

    /// For each cell that has an enclosure, the number of that.
    pub(crate) fn enclosures(&self) -> Vec<i64> {
        self.in_plane.iter().filter_map(Cell::enclosure).map(|number| number as i64).collect()
    }

    /// The rows as plain data.
    pub(crate) fn into_rows(self) -> Rows {
        let row_sites = self.in_plane();
        let owners = row_sites
            .iter()
            .map(|&(sites, _)| if sites.is_empty() { &[Rows::NO_SITE] } else { sites });
        let sites = Vec::from_iter(owners.flatten().copied());
        let width = row_sites.first().map_or(1, |(sites, _)| sites.len().max(1));
        let plain = |cells: Vec<Cell>| {
            let mut areas = vec![Area::new(); self.rows.as_ref().map_or(cells.len(), Vec::len)];
            for (position, cell) in cells.into_iter().enumerate() {
                let row = if self.rows.is_some() { cell.sites()[0] } else { position };
                areas[row] = cell.into_polygons().into_iter().map(Polygon::into_rings).collect();
            }
            areas
        };
        let geometry =
            Geometry::Areas { in_plane: plain(self.in_plane), in_input: self.in_input.map(plain) };
        Rows::new(sites, width, geometry)
    }

    fn rows_of<'c>(&'c self, cells: &'c [Cell]) -> Vec<Row<'c>> {
        let mut cells = cells.iter().map(|cell| (cell.sites(), cell.polygons())).peekable();
        let Some(rows) = &self.rows else { return cells.collect() };
        rows.chunks(1)
            .map(|site| cells.next_if(|&(sites, _)| sites == site).unwrap_or((site, &[])))
            .collect()
    }
}
