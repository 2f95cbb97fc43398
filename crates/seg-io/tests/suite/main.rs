//! The tests of the crate from outside. As one program they build sooner, and keep all threads busy.

#[cfg(all(feature = "geopackage", feature = "geoparquet"))]
mod binary;
#[cfg(all(feature = "geopackage", feature = "geoparquet"))]
mod common;
mod crs;
#[cfg(all(feature = "geopackage", feature = "geoparquet"))]
mod fields;
mod files;
mod foreign;
mod geographic;
#[cfg(feature = "geopackage")]
mod geopackage;
mod memory;
#[cfg(all(feature = "geopackage", feature = "geoparquet"))]
mod packed;
mod tables;
mod text;
mod wkt;
