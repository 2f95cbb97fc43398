//! The values of one leaf column, a batch of rows at a time.

use parquet::data_type::{AsBytes, DataType};
use parquet::file::reader::FileReader;
use parquet::schema::types::ColumnDescPtr;

use crate::read::Fault;
use crate::read::packed::MAX_EXPANSION;

/// How many rows are read at a time.
const BATCH: usize = 4096;

/// How many bytes an entry counts for, besides the bytes of its value.
const ENTRY_BYTES: u64 = 16;

/// A place in a column, as Dremel's encoding of nested values has it (Melnik et al., 2010).
pub(super) struct Entry<T> {
    /// Zero at the start of a row. Otherwise the depth of the list that goes on here.
    pub(super) repetition: i16,
    /// The value, or `None` for a null or an empty list.
    pub(super) value: Option<T>,
}

pub(super) struct Columns<'a> {
    file: &'a dyn FileReader,
    /// How many bytes may still be unpacked. A few bytes of a file can stand for billions of equal values.
    room: u64,
}

impl<'a> Columns<'a> {
    pub(super) fn new(file: &'a dyn FileReader, room: u64) -> Self {
        Self { file, room }
    }

    pub(super) fn leaves(&self) -> &'a [ColumnDescPtr] {
        self.file.metadata().file_metadata().schema_descr().columns()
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
        for group in 0..self.file.num_row_groups() {
            let group = self.file.get_row_group(group)?;
            let chunk = group.metadata().column(leaf);
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            if start < 0 || chunk.compressed_size() < 0 {
                return Err(corrupt());
            }
            self.spend(chunk.num_values().unsigned_abs().saturating_mul(ENTRY_BYTES))?;
            let mut reader = T::get_column_reader(group.get_column_reader(leaf)?)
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
                    let is_there =
                        depths.get(at).is_none_or(|&depth| depth == column.max_def_level());
                    let repetition = repetitions.get(at).copied().unwrap_or(0);
                    Entry { repetition, value: if is_there { values.next() } else { None } }
                };
                take((0..count).map(entry).collect())?;
            }
            if entries_left != 0
                || rows != group.metadata().num_rows() && column.max_rep_level() == 0
            {
                return Err(corrupt());
            }
        }
        Ok(())
    }

    fn spend(&mut self, bytes: u64) -> Result<(), Fault> {
        self.room = self.room.checked_sub(bytes).ok_or_else(|| {
            Fault::new(format!("it unpacks to more than {MAX_EXPANSION} times its size"))
        })?;
        Ok(())
    }
}
