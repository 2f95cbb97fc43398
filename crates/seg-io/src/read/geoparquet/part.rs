//! One Parquet file, which is a whole layer or a part of one.

use std::sync::Arc;

use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::reader::ChunkReader;
use seg_predicates::Site;

use super::column::{Columns, Room};
use super::geometry::{Encoding, Geometry, StatedCrs};
use super::{assertions, coordinates, field, shapes};
use crate::read::features::Features;
use crate::read::{Fault, Reader};
use crate::{Field, Note};

pub(super) struct Part {
    pub(super) sites: Vec<Site>,
    /// Each field that the reader wants, or the fault that says that the file lacks it.
    pub(super) fields: Vec<Result<Field, Fault>>,
    pub(super) crs: StatedCrs,
    pub(super) notes: Vec<Note>,
}

impl Part {
    pub(super) fn read(
        reader: &Reader,
        file: impl ChunkReader + 'static,
        room: &mut Room,
    ) -> Result<Self, Fault> {
        assertions::as_faults(|| {
            let metadata = ParquetMetaDataReader::new().parse_and_finish(&file)?;
            let geometry = Geometry::find(reader, metadata.file_metadata())?;
            let file = Arc::new(file);
            Self::of_columns(reader, geometry, &mut Columns::new(&file, &metadata, room))
        })
    }

    fn of_columns(
        reader: &Reader,
        Geometry { encoding, mut crs, notes }: Geometry<'_>,
        columns: &mut Columns<'_>,
    ) -> Result<Self, Fault> {
        let sites = match encoding {
            Encoding::Coordinates(names) => coordinates::read(columns, &names)?,
            Encoding::Shapes { column, encoding } => {
                let (sites, crs_of_values) = shapes::read(columns, column, &encoding)?;
                if let (StatedCrs::Unknown, Some(named)) = (&crs, crs_of_values) {
                    crs = StatedCrs::Named(named);
                }
                sites
            }
        };
        let mut fields = Vec::new();
        for wanted in reader.wanted() {
            match field::read(columns, wanted) {
                Ok(field) if field.len() != sites.len() => {
                    return Err(Fault::new("its columns differ in length"));
                }
                Err(fault) if fault.field.is_none() => return Err(fault),
                found_or_lacking => fields.push(found_or_lacking),
            }
        }
        Ok(Self { sites, fields, crs, notes })
    }

    pub(super) fn into_features(self, reader: &Reader) -> Result<Features, Fault> {
        let fields = self.fields.into_iter().collect::<Result<_, _>>()?;
        let mut features = Features { sites: self.sites, fields, ..Features::default() };
        match self.crs {
            StatedCrs::Presumed(crs) => features.presume_degrees(reader, crs),
            StatedCrs::Named(crs) => features.crs = Some(crs),
            StatedCrs::Unknown => features.could_name_crs = true,
        }
        features.notes.extend(self.notes);
        Ok(features)
    }
}
