//! GeoParquet 1.1, with WKB and Snappy, which readers of 1.0 take too.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type,
};
use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::{ColumnPath, Type};
use seg_predicates::Rect;
use serde_json::json;

use super::table::{Column, Shape, Table};
use super::wkb::{push_shape, type_name};
use crate::crs::Crs;
use crate::field::{date, instant};
use crate::{FieldType, Value, parallel};

/// How many rows are encoded and written together, as one row group.
const ROWS_A_GROUP: usize = 1 << 16;
const GEOMETRY: &str = "geometry";

type Group<'a> = SerializedRowGroupWriter<'a, Vec<u8>>;

pub(super) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let clocks: Vec<Clock> =
        table.columns.iter().map(|column| Clock::of(column, table.len())).collect();
    let mut file = start(table, &clocks)?;
    let mut bounds = None;
    for first in (0..table.len()).step_by(ROWS_A_GROUP) {
        let rows = first..table.len().min(first + ROWS_A_GROUP);
        let mut group = file.next_row_group()?;
        for (column, &clock) in table.columns.iter().zip(&clocks) {
            write_column(&mut group, column, clock, rows.clone())?;
        }
        let (shapes, boxes): (Vec<_>, Vec<_>) =
            parallel::map(rows.len(), &|row| encode(&table.shape(first + row))).into_iter().unzip();
        bounds = boxes.into_iter().flatten().chain(bounds).reduce(Rect::union);
        write_values::<ByteArrayType>(&mut group, shapes.into_iter().map(Some))?;
        group.close()?;
        // The library wants a writer that can go to another thread, which `out` cannot.
        file.flush()?;
        out.write_all(&std::mem::take(file.inner_mut()))?;
    }
    // A missing CRS would mean degrees, and null means that it is not known.
    let crs = table.layer.crs.as_ref().and_then(Crs::to_json);
    let mut column =
        json!({"encoding": "WKB", "geometry_types": [type_name(table.shape_type)], "crs": crs});
    if let Some(bounds) = bounds {
        column["bbox"] =
            json!([bounds.min().x(), bounds.min().y(), bounds.max().x(), bounds.max().y()]);
    }
    let geo =
        json!({"version": "1.1.0", "primary_column": GEOMETRY, "columns": {GEOMETRY: column}});
    file.append_key_value_metadata(KeyValue::new("geo".to_owned(), geo.to_string()));
    out.write_all(&file.into_inner()?)
}

/// How a column of dates with times is stored.
#[derive(Clone, Copy)]
struct Clock {
    is_utc: bool,
    is_in_nanoseconds: bool,
}

impl Clock {
    fn of(column: &Column<'_>, count: usize) -> Self {
        let count = if column.field_type == FieldType::DateTime { count } else { 0 };
        let all = || (0..count).filter_map(|row| instant(column.value(row).as_text()?));
        let nanoseconds = || all().map(|instant| instant.time.and_utc().timestamp_nanos_opt());
        Self {
            is_utc: all().next().is_some_and(|instant| instant.has_zone),
            is_in_nanoseconds: nanoseconds().all(|count| count.is_some())
                && nanoseconds().flatten().any(|count| count % 1000 != 0),
        }
    }

    fn ticks(self, text: &str) -> Option<i64> {
        let time = instant(text)?.time.and_utc();
        if self.is_in_nanoseconds {
            time.timestamp_nanos_opt()
        } else {
            Some(time.timestamp_micros())
        }
    }
}

/// Starts a file with the table's schema.
fn start(table: &Table<'_>, clocks: &[Clock]) -> Result<SerializedFileWriter<Vec<u8>>> {
    let leaf = |name: &str, (physical, logical)| {
        let builder = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        builder.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
    };
    let types = |field_type: FieldType, clock: Clock| match field_type {
        FieldType::Boolean => (Physical::BOOLEAN, None),
        FieldType::Integer => (Physical::INT64, None),
        FieldType::Real => (Physical::DOUBLE, None),
        FieldType::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        FieldType::Json => (Physical::BYTE_ARRAY, Some(LogicalType::Json)),
        FieldType::Binary => (Physical::BYTE_ARRAY, None),
        FieldType::Date => (Physical::INT32, Some(LogicalType::Date)),
        FieldType::DateTime => {
            let unit = if clock.is_in_nanoseconds { TimeUnit::NANOS } else { TimeUnit::MICROS };
            (Physical::INT64, Some(LogicalType::timestamp(clock.is_utc, unit)))
        }
    };
    let columns = table
        .columns
        .iter()
        .zip(clocks)
        .map(|(column, &clock)| leaf(&column.name, types(column.field_type, clock)));
    let fields =
        columns.chain([leaf(GEOMETRY, (Physical::BYTE_ARRAY, None))]).collect::<Result<_>>()?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_column_dictionary_enabled(ColumnPath::from(GEOMETRY), false)
        .set_column_statistics_enabled(ColumnPath::from(GEOMETRY), EnabledStatistics::None);
    let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
    SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))
}

/// A shape's bytes and its box.
fn encode(shape: &Shape<'_>) -> (ByteArray, Option<Rect>) {
    let mut bytes = Vec::new();
    push_shape(&mut bytes, shape);
    let around = |path: &[_]| path.iter().copied().map(Rect::from).reduce(Rect::union);
    let bounds = match shape {
        Shape::Point(point) => point.map(Rect::from),
        Shape::Line(path) => around(path),
        Shape::Polygons(polygons) => {
            polygons.iter().flatten().filter_map(|ring| around(ring)).reduce(Rect::union)
        }
    };
    (bytes.into(), bounds)
}

fn write_column(
    group: &mut Group<'_>,
    column: &Column<'_>,
    clock: Clock,
    rows: Range<usize>,
) -> Result<()> {
    let values = rows.map(|row| column.value(row));
    match column.field_type {
        FieldType::Boolean => {
            let truth = |cell| if let Value::Boolean(truth) = cell { Some(truth) } else { None };
            write_values::<BoolType>(group, values.map(truth))
        }
        FieldType::Integer => {
            let whole = |cell| if let Value::Integer(whole) = cell { Some(whole) } else { None };
            write_values::<Int64Type>(group, values.map(whole))
        }
        FieldType::Real => {
            let real = |cell| if let Value::Real(real) = cell { Some(real) } else { None };
            write_values::<DoubleType>(group, values.map(real))
        }
        FieldType::Date => write_values::<Int32Type>(
            group,
            values.map(|cell| Some(date(cell.as_text()?)?.to_epoch_days())),
        ),
        FieldType::DateTime => {
            write_values::<Int64Type>(group, values.map(|cell| clock.ticks(cell.as_text()?)))
        }
        FieldType::Text | FieldType::Json | FieldType::Binary => {
            let bytes = |cell: Value<'_>| match cell {
                Value::Binary(bytes) => Some(ByteArray::from(bytes.into_owned())),
                other => other.as_text().map(ByteArray::from),
            };
            write_values::<ByteArrayType>(group, values.map(bytes))
        }
    }
}

fn write_values<T: DataType>(
    group: &mut Group<'_>,
    all: impl Iterator<Item = Option<T::T>>,
) -> Result<()> {
    let (mut values, mut are_there) = (Vec::new(), Vec::new());
    for value in all {
        are_there.push(i16::from(value.is_some()));
        values.extend(value);
    }
    let mut column = group.next_column()?.expect("the schema has this column");
    column.typed::<T>().write_batch(&values, Some(&are_there), None)?;
    column.close()
}
