//! The values of one leaf column, a batch of rows at a time.

use std::sync::Arc;

use parquet::column::page::PageReader;
use parquet::column::reader::get_column_reader;
use parquet::data_type::{AsBytes, DataType};
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData};
use parquet::file::reader::ChunkReader;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor};

use super::pages;
use crate::read::Fault;
use crate::read::packed::{MAX_EXPANSION, unpacked_limit};

/// How many rows are read at a time.
const BATCH: usize = 4096;

/// How many bytes an entry counts for, besides the bytes of its value.
const ENTRY_BYTES: u64 = 16;

/// A place in a column, as Dremel's encoding of nested values has it (Melnik et al., 2010).
pub(super) struct Entry<T> {
    /// Zero at the start of a row. Otherwise the depth of the list that goes on here.
    pub(super) repetition: i16,
    /// How many of the optional and repeated fields on the way to the value are there.
    pub(super) definition: i16,
    /// The value, or `None` for a null or an empty list.
    pub(super) value: Option<T>,
}

/// How many bytes may still be unpacked from an input.
pub(super) struct Room {
    for_pages: u64,
    /// A few bytes of a page can stand for billions of equal values.
    for_values: u64,
}

impl Room {
    pub(super) fn of_packed(size: u64) -> Self {
        Self { for_pages: unpacked_limit(size), for_values: unpacked_limit(size) }
    }
}

fn spend(room: &mut u64, bytes: u64) -> Result<(), Fault> {
    *room = room.checked_sub(bytes).ok_or_else(|| {
        Fault::new(format!("it unpacks to more than {MAX_EXPANSION} times its size"))
    })?;
    Ok(())
}

/// A file on disk or in memory.
trait Source {
    /// The pages of a column chunk, if there is room for them.
    fn pages(
        &self,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        room: &mut u64,
    ) -> Result<Box<dyn PageReader>, Fault>;
}

impl<R: ChunkReader + 'static> Source for Arc<R> {
    fn pages(
        &self,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        room: &mut u64,
    ) -> Result<Box<dyn PageReader>, Fault> {
        spend(room, pages::unpacked_size(self, chunk, rows, *room)?)?;
        Ok(Box::new(SerializedPageReader::new(self.clone(), chunk, rows, None)?))
    }
}

pub(super) struct Columns<'a> {
    file: &'a dyn Source,
    metadata: &'a ParquetMetaData,
    room: &'a mut Room,
}

impl<'a> Columns<'a> {
    pub(super) fn new(
        file: &'a Arc<impl ChunkReader + 'static>,
        metadata: &'a ParquetMetaData,
        room: &'a mut Room,
    ) -> Self {
        Self { file, metadata, room }
    }

    pub(super) fn schema(&self) -> &'a SchemaDescriptor {
        self.metadata.file_metadata().schema_descr()
    }

    pub(super) fn leaves(&self) -> &'a [ColumnDescPtr] {
        self.schema().columns()
    }

    /// Gives each batch of a leaf's entries to `take`.
    pub(super) fn read<T: DataType>(
        &mut self,
        leaf: usize,
        mut take: impl FnMut(Vec<Entry<T::T>>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let column = &self.leaves()[leaf];
        let name = column.path();
        let corrupt = || Fault::new(format!("its column {name} is cut short or corrupt"));
        for group in self.metadata.row_groups() {
            let chunk = group.column(leaf);
            // A writer that has no rows may not know the type of a column.
            if group.num_rows() == 0 && chunk.num_values() == 0 {
                continue;
            }
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            if start < 0 || chunk.compressed_size() < 0 {
                return Err(corrupt());
            }
            self.spend(chunk.num_values().unsigned_abs().saturating_mul(ENTRY_BYTES))?;
            let row_count = group.num_rows().try_into().map_err(|_| corrupt())?;
            let pages = self.file.pages(chunk, row_count, &mut self.room.for_pages)?;
            let mut reader = T::get_column_reader(get_column_reader(column.clone(), pages))
                .ok_or_else(|| Fault::new(format!("its column {name} is of the wrong type")))?;
            let mut rows = 0;
            let mut entries_left = chunk.num_values();
            while entries_left > 0 {
                let (mut depths, mut repetitions, mut values) =
                    (Vec::new(), Vec::new(), Vec::new());
                let (records, _, count) = reader.read_records(
                    BATCH,
                    Some(&mut depths),
                    Some(&mut repetitions),
                    &mut values,
                )?;
                if count == 0 {
                    break;
                }
                rows += records as i64;
                entries_left -= count as i64;
                self.spend(values.iter().map(|value| value.as_bytes().len() as u64).sum())?;
                let mut values = values.into_iter();
                let entry = |at: usize| {
                    let definition = depths.get(at).copied().unwrap_or(column.max_def_level());
                    let is_there = definition == column.max_def_level();
                    let repetition = repetitions.get(at).copied().unwrap_or(0);
                    let value = if is_there { values.next() } else { None };
                    Entry { repetition, definition, value }
                };
                take((0..count).map(entry).collect())?;
            }
            if entries_left != 0 || rows != group.num_rows() && column.max_rep_level() == 0 {
                return Err(corrupt());
            }
        }
        Ok(())
    }

    /// Counts bytes of values against the limit.
    pub(super) fn spend(&mut self, bytes: u64) -> Result<(), Fault> {
        spend(&mut self.room.for_values, bytes)
    }
}
