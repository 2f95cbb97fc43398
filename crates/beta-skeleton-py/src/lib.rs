//! The native part of the Python package `beta_skeleton`. It hands jobs to `beta-skeleton-layers`, and knows none of
//! them by name. It takes and gives flat arrays, and `python/beta_skeleton/_native.pyi` says what they hold.
#![cfg(feature = "python")]

mod arrays;
mod binary;
mod blocks;
mod field;
mod job;
mod layer;
mod nodes;
mod output;
mod results;
mod tile;
mod work;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<layer::Layer>()?;
    module.add_class::<layer::Scenes>()?;
    module.add_function(wrap_pyfunction!(layer::coordinate_columns, module)?)?;
    module.add_function(wrap_pyfunction!(job::checked, module)?)?;
    module.add_function(wrap_pyfunction!(job::columns, module)?)?;
    module.add_function(wrap_pyfunction!(job::run_job, module)?)?;
    module.add_function(wrap_pyfunction!(output::write, module)?)?;
    module.add_function(wrap_pyfunction!(output::drawn_lines, module)?)?;
    module.add_function(wrap_pyfunction!(output::added_columns, module)?)?;
    module.add_function(wrap_pyfunction!(output::weights, module)?)?;
    module.add_function(wrap_pyfunction!(job::places, module)?)?;
    module.add_function(wrap_pyfunction!(nodes::centres, module)?)?;
    module.add_function(wrap_pyfunction!(nodes::component_labels, module)?)?;
    module.add_function(wrap_pyfunction!(tile::run_tile, module)?)?;
    module.add_function(wrap_pyfunction!(tile::reaches, module)?)?;
    module.add_function(wrap_pyfunction!(tile::enclosures, module)?)?;
    module.add_function(wrap_pyfunction!(tile::enclosure_windows, module)?)?;
    module.add_function(wrap_pyfunction!(tile::free_land, module)?)?;
    module.add_function(wrap_pyfunction!(tile::stitched, module)?)?;
    module.add_function(wrap_pyfunction!(binary::outlines, module)?)?;
    module.add_function(wrap_pyfunction!(binary::binary_of_areas, module)?)?;
    module.add_function(wrap_pyfunction!(blocks::blocks, module)?)?;
    module.add_function(wrap_pyfunction!(blocks::meeting, module)?)
}
