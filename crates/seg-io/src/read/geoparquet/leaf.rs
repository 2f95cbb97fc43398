//! The values of a leaf column, by what its type says that they stand for.

use chrono::{DateTime, NaiveDate, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type, Int96Type,
};
use parquet::schema::types::ColumnDescriptor;

use super::column::{Columns, Entry};
use crate::read::Fault;
use crate::{FieldType, Value};

/// What a column's integers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// A decimal with this many digits after the point.
    Decimal(u32),
    Date,
    /// A time of day, with this many ticks a second.
    Time(i64),
    /// A date with a time.
    Timestamp {
        ticks_a_second: i64,
        is_utc: bool,
    },
    Text,
    Json,
    Uuid,
}

/// The entries of a leaf column, with their values.
type Entries = Vec<Entry<Value<'static>>>;

/// Reads a leaf column, and gives the type that it declares.
pub(super) fn read(columns: &mut Columns<'_>, leaf: usize) -> Result<(FieldType, Entries), Fault> {
    let column = &columns.leaves()[leaf];
    let meaning = Meaning::of(column);
    let values = match column.physical_type() {
        Type::BOOLEAN => values::<BoolType>(columns, leaf, |truth| Some(Value::Boolean(truth))),
        Type::FLOAT => values::<FloatType>(columns, leaf, |real| Some(Value::Real(real.into()))),
        Type::DOUBLE => values::<DoubleType>(columns, leaf, |real| Some(Value::Real(real))),
        Type::INT32 => values::<Int32Type>(columns, leaf, |whole| {
            meaning.of_integer(whole.into(), whole.cast_unsigned().into())
        }),
        Type::INT64 => values::<Int64Type>(columns, leaf, |whole| {
            meaning.of_integer(whole, whole.cast_unsigned())
        }),
        Type::INT96 => {
            values::<Int96Type>(columns, leaf, |instant| meaning.of_integer(instant.to_micros(), 0))
        }
        Type::BYTE_ARRAY => {
            values::<ByteArrayType>(columns, leaf, |bytes| meaning.of_bytes(bytes.data()))
        }
        Type::FIXED_LEN_BYTE_ARRAY => {
            values::<FixedLenByteArrayType>(columns, leaf, |bytes| meaning.of_bytes(bytes.data()))
        }
    };
    let field_type = match (meaning, column.physical_type()) {
        (Meaning::Date, _) => FieldType::Date,
        (Meaning::Timestamp { .. }, _) => FieldType::DateTime,
        (Meaning::Json, _) => FieldType::Json,
        (Meaning::Text | Meaning::Time(_) | Meaning::Uuid, _) => FieldType::Text,
        (Meaning::Decimal(1..), _) | (_, Type::FLOAT | Type::DOUBLE) => FieldType::Real,
        (Meaning::Decimal(0), _) | (_, Type::INT32 | Type::INT64) => FieldType::Integer,
        (_, Type::BOOLEAN) => FieldType::Boolean,
        _ => FieldType::Binary,
    };
    Ok((field_type, values?))
}

fn values<T: DataType>(
    columns: &mut Columns<'_>,
    leaf: usize,
    convert: impl Fn(T::T) -> Option<Value<'static>>,
) -> Result<Entries, Fault> {
    let name = columns.leaves()[leaf].path();
    let (mut entries, mut rows) = (Vec::new(), 0_usize);
    columns.read::<T>(leaf, |batch| {
        for Entry { repetition, definition, value } in batch {
            rows += usize::from(repetition == 0);
            let fault = || {
                let cause = format!("its {name} is not of its column's type");
                Fault::in_feature(rows.saturating_sub(1), cause)
            };
            let value = value.map(|value| convert(value).ok_or_else(fault)).transpose()?;
            entries.push(Entry { repetition, definition, value });
        }
        Ok(())
    })?;
    Ok(entries)
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        let ticks = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(stamp)), _) => Self::Timestamp {
                ticks_a_second: ticks(&stamp.unit),
                is_utc: stamp.is_adjusted_to_u_t_c,
            },
            (Some(LogicalType::Time(time)), _) => Self::Time(ticks(&time.unit)),
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, ConvertedType::TIMESTAMP_MILLIS) => {
                Self::Timestamp { ticks_a_second: 1_000, is_utc: true }
            }
            (_, ConvertedType::TIMESTAMP_MICROS) => {
                Self::Timestamp { ticks_a_second: 1_000_000, is_utc: true }
            }
            (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale().unsigned_abs()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            (_, ConvertedType::UTF8 | ConvertedType::ENUM) => Self::Text,
            (_, ConvertedType::JSON) => Self::Json,
            _ if column.physical_type() == Type::INT96 => {
                Self::Timestamp { ticks_a_second: 1_000_000, is_utc: false }
            }
            _ => Self::Plain,
        }
    }

    /// The value that a stored integer stands for. Its bits are given both as signed and as unsigned.
    fn of_integer(self, value: i64, unsigned: u64) -> Option<Value<'static>> {
        let nanoseconds = |ticks: i64| (value.rem_euclid(ticks) * (1_000_000_000 / ticks)) as u32;
        Some(match self {
            Self::Unsigned => Value::number(&unsigned.to_string())?,
            Self::Decimal(scale) => decimal(value.into(), scale)?,
            Self::Date => {
                Value::text(NaiveDate::from_epoch_days(value.try_into().ok()?)?.to_string())
            }
            Self::Time(ticks) => {
                let seconds = (value / ticks).try_into().ok()?;
                let time =
                    NaiveTime::from_num_seconds_from_midnight_opt(seconds, nanoseconds(ticks))?;
                Value::text(time.to_string())
            }
            Self::Timestamp { ticks_a_second: ticks, is_utc } => {
                let instant =
                    DateTime::from_timestamp(value.div_euclid(ticks), nanoseconds(ticks))?;
                Value::text(format!(
                    "{}T{}{}",
                    instant.date_naive(),
                    instant.time(),
                    if is_utc { "Z" } else { "" }
                ))
            }
            _ => Value::Integer(value),
        })
    }

    fn of_bytes(self, bytes: &[u8]) -> Option<Value<'static>> {
        match self {
            Self::Text | Self::Json => str::from_utf8(bytes).ok().map(Value::text),
            Self::Decimal(scale) => {
                let (first, rest) = bytes.split_first()?;
                let add = |sum: i128, &byte: &u8| sum.checked_mul(256)?.checked_add(byte.into());
                decimal(rest.iter().try_fold(first.cast_signed().into(), add)?, scale)
            }
            Self::Uuid => {
                let digits = format!("{:032x}", u128::from_be_bytes(bytes.try_into().ok()?));
                Some(Value::text(
                    [0..8, 8..12, 12..16, 16..20, 20..32].map(|range| &digits[range]).join("-"),
                ))
            }
            _ => Some(Value::Binary(bytes.to_vec().into())),
        }
    }
}

/// The number `digits` / 10^`scale`.
fn decimal(digits: i128, scale: u32) -> Option<Value<'static>> {
    let unit = 10u128.checked_pow(scale)?;
    let sign = if digits < 0 { "-" } else { "" };
    let (whole, fraction) = (digits.unsigned_abs() / unit, digits.unsigned_abs() % unit);
    let width = scale as usize;
    Value::number(&match fraction {
        0 => format!("{sign}{whole}"),
        _ => format!("{sign}{whole}.{fraction:0width$}"),
    })
}
