//! The results of many scenes, as one table or one graph.

use std::io;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::layer_name::LayerName;
use super::output::Output;
use super::table::{Column, Table};
use super::{Format, Links, Product, SceneProducts};
use crate::{Field, FieldType, Value};

/// Which scene a row of the whole table is from.
struct RowMap {
    scenes: Vec<u32>,
    first_rows: Vec<usize>,
}

impl RowMap {
    /// The scene, and the row's position in it.
    fn find(&self, row: usize) -> (usize, usize) {
        let scene = self.scenes[row] as usize;
        (scene, row - self.first_rows[scene])
    }
}

impl<'a> SceneProducts<'a> {
    /// Joins the results of scenes. `keys` has the value that names each scene.
    ///
    /// # Panics
    /// If there is no product, or they are of different kinds.
    pub fn new(keys: &'a Field, mut products: Vec<Product<'a>>) -> Self {
        let kind = std::mem::discriminant(products.first().expect("there is a scene"));
        assert!(products.iter().all(|product| std::mem::discriminant(product) == kind));
        // A scene with few sites has cells of fewer sites, and still gets the columns of the others.
        let mut order = 0;
        for product in &products {
            if let Product::Cells(cells) = product {
                order = order.max(cells.order);
            }
        }
        for (scene, product) in products.iter_mut().enumerate() {
            match product {
                Product::Links(links) => links.nodes.scene = Some((keys, scene)),
                Product::Cells(cells) => cells.order = order,
                _ => {}
            }
        }
        Self { keys, products, name: None }
    }

    /// Fails if two nodes would have one name, as the scene `a:b` with the id `c` and the scene `a` with the id `b:c`
    /// would.
    pub(super) fn check_names_differ(
        &self,
        graphs: &[&Links<'_>],
        format: Format,
    ) -> io::Result<()> {
        if !self.keys.texts().any(|key| key.contains(':')) {
            return Ok(());
        }
        let mut names = FxHashSet::default();
        for graph in graphs {
            for node in 0..graph.nodes.len() {
                if let Some(name) = names.replace(graph.nodes.name(node)) {
                    return Err(format.refusal(&format!("would have two nodes named {name:?}")));
                }
            }
        }
        Ok(())
    }
}

impl Output for SceneProducts<'_> {
    fn layer_name(&self) -> LayerName<'_> {
        self.name.map_or_else(|| self.products[0].layer_name(), LayerName::Given)
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        let mut tables = Vec::new();
        let mut rows = RowMap { scenes: Vec::new(), first_rows: Vec::new() };
        for (scene, product) in (0..).zip(&self.products) {
            let table = product.table(format)?;
            rows.first_rows.push(rows.scenes.len());
            rows.scenes.extend(std::iter::repeat_n(scene, table.len()));
            tables.push(table);
        }
        let tables = Arc::<[Table<'_>]>::from(tables);
        let rows = Arc::new(rows);

        let mut columns = Vec::new();
        for (position, column) in tables[0].columns.iter().enumerate() {
            // If the scenes' field is also kept, it is there once.
            if !(column.is_field && column.name == self.keys.name()) {
                columns.push(joined_column(&tables, &rows, position));
            }
        }
        let scene_of_row = rows.clone();
        let keys = Column::of_field(self.keys.name(), self.keys, move |row| {
            Some(scene_of_row.find(row).0)
        });
        // GraphML begins with the two ends of an edge.
        columns.insert(if format == Format::GraphMl { 2 } else { 0 }, keys);

        // A scene without any geometry may lack the CRS that the others were given.
        let with_crs = tables.iter().find(|table| table.layer.is_projected()).unwrap_or(&tables[0]);
        let (layer, shape_type) = (with_crs.layer, with_crs.shape_type);
        let count = rows.scenes.len();
        let nodes = tables.iter().flat_map(|table| table.nodes.clone()).collect();
        let is_directed = with_crs.is_directed;
        let shape = move |row: usize| {
            let (scene, row) = rows.find(row);
            tables[scene].shape(row)
        };
        let table = Table::new(layer, count, shape_type, shape).with_columns(columns, format)?;
        Ok(Table { nodes, is_directed, ..table })
    }
}

impl Output for Product<'_> {
    fn layer_name(&self) -> LayerName<'_> {
        match self {
            Self::Links(links) => links.layer_name(),
            Self::Cells(cells) => cells.layer_name(),
            Self::Points(points) => points.layer_name(),
            Self::Paths(paths) => paths.layer_name(),
            Self::Scenes(scenes) => scenes.layer_name(),
        }
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        match self {
            Self::Links(links) => links.table(format),
            Self::Cells(cells) => cells.table(format),
            Self::Points(points) => points.table(format),
            Self::Paths(paths) => paths.table(format),
            Self::Scenes(scenes) => scenes.table(format),
        }
    }
}

/// One column of all the scenes' tables. It is text if its type differs between the scenes.
fn joined_column<'a>(tables: &Arc<[Table<'a>]>, rows: &Arc<RowMap>, position: usize) -> Column<'a> {
    let with_rows = Vec::from_iter(tables.iter().filter(|table| table.len() > 0));
    let first = &with_rows.first().unwrap_or(&&tables[0]).columns[position];
    let are_alike =
        with_rows.iter().all(|table| table.columns[position].field_type == first.field_type);
    let field_type = if are_alike { first.field_type } else { FieldType::Text };
    let (all_tables, rows) = (tables.clone(), rows.clone());
    let mut column = Column::new(&first.name, field_type, move |row| {
        let (scene, row) = rows.find(row);
        match all_tables[scene].columns[position].value(row) {
            value if are_alike || value == Value::Null => value,
            value => Value::text(value.to_string()),
        }
    });
    column.is_field = first.is_field;
    column
}
