//! GeoParquet 1.0 and 1.1, and other Parquet that has geometry. Only the geometry and the fields that are wanted are
//! read.

mod assertions;
mod column;
mod coordinates;
mod dataset;
mod field;
mod geometry;
mod json;
mod leaf;
mod pages;
mod part;
mod shapes;
mod tree;

use parquet::errors::ParquetError;
use parquet::file::reader::ChunkReader;

use super::features::Features;
use super::{Fault, Reader};
use column::Room;
pub(super) use dataset::read_parts;
use part::Part;

impl From<ParquetError> for Fault {
    fn from(cause: ParquetError) -> Self {
        Self::new(format!("it is cut short, or is not readable Parquet: {cause}"))
    }
}

pub(super) fn read(reader: &Reader, file: impl ChunkReader + 'static) -> Result<Features, Fault> {
    let mut room = Room::of_packed(reader.packed_size.unwrap_or(file.len()));
    Part::read(reader, file, &mut room)?.into_features(reader)
}
