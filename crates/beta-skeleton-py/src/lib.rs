//! The native part of the Python package `beta_skeleton`. It takes and gives flat arrays, and
//! `python/beta_skeleton/_native.pyi` says what they hold.
#![cfg(feature = "python")]

mod blocks;
mod diagram;
mod edges;
mod explain;
mod field;
mod generators;
mod layer;
mod output;
mod skeleton;
mod tile;
mod work;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<layer::Layer>()?;
    module.add_function(wrap_pyfunction!(skeleton::skeleton, module)?)?;
    module.add_function(wrap_pyfunction!(skeleton::contiguity, module)?)?;
    module.add_function(wrap_pyfunction!(generators::generators, module)?)?;
    module.add_function(wrap_pyfunction!(tile::skeleton_tile, module)?)?;
    module.add_function(wrap_pyfunction!(tile::contiguity_tile, module)?)?;
    module.add_function(wrap_pyfunction!(tile::reaches, module)?)?;
    module.add_function(wrap_pyfunction!(blocks::blocks, module)?)?;
    module.add_function(wrap_pyfunction!(blocks::meeting, module)?)?;
    module.add_function(wrap_pyfunction!(diagram::enclosures, module)?)?;
    module.add_function(wrap_pyfunction!(edges::lines, module)?)?;
    module.add_function(wrap_pyfunction!(edges::weights, module)?)?;
    module.add_function(wrap_pyfunction!(explain::explain, module)?)?;
    module.add_function(wrap_pyfunction!(explain::write_figure, module)?)?;
    module.add_function(wrap_pyfunction!(output::drawn_lines, module)?)?;
    module.add_function(wrap_pyfunction!(diagram::tessellation, module)?)?;
    module.add_function(wrap_pyfunction!(diagram::voronoi, module)?)?;
    module.add_function(wrap_pyfunction!(diagram::delaunay, module)?)?;
    module.add_function(wrap_pyfunction!(output::write_links, module)?)?;
    module.add_function(wrap_pyfunction!(output::write_cells, module)?)
}
