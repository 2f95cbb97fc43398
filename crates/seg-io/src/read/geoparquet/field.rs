//! A column of attributes.

use chrono::{DateTime, NaiveDate, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type, Int96Type,
};
use parquet::schema::types::ColumnDescriptor;

use super::column::Columns;
use crate::read::{Fault, require_name};
use crate::{Field, FieldType, Value};

/// What a column's integers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// With so many digits after the point.
    Decimal(u32),
    Date,
    /// In so many ticks a second.
    Time(i64),
    /// The same, and whether it is in UTC.
    Timestamp(i64, bool),
    Text,
    Json,
    Uuid,
}

/// A member of a struct goes by its path, such as `names.primary`.
pub(super) fn read(columns: &mut Columns<'_>, wanted: &str) -> Result<Field, Fault> {
    let leaves = columns.leaves();
    let name = |own: &ColumnDescriptor| match own.max_rep_level() {
        0 => own.path().string(),
        _ => own.path().parts()[0].clone(),
    };
    let names: Vec<String> = leaves.iter().map(|own| name(own)).collect();
    let leaf = require_name(&names, wanted, "field")?;
    let (column, name) = (&leaves[leaf], &names[leaf]);
    if column.max_rep_level() > 0 {
        return Err(Fault::new(format!("the field {name:?} holds lists, which are not read")));
    }
    let meaning = Meaning::of(column);
    let values = match column.physical_type() {
        Type::BOOLEAN => values::<BoolType>(columns, leaf, |own| Some(Value::Boolean(own))),
        Type::FLOAT => values::<FloatType>(columns, leaf, |own| Some(Value::Real(own.into()))),
        Type::DOUBLE => values::<DoubleType>(columns, leaf, |own| Some(Value::Real(own))),
        Type::INT32 => values::<Int32Type>(columns, leaf, |own| {
            meaning.of_integer(own.into(), own.cast_unsigned().into())
        }),
        Type::INT64 => {
            values::<Int64Type>(columns, leaf, |own| meaning.of_integer(own, own.cast_unsigned()))
        }
        Type::INT96 => {
            values::<Int96Type>(columns, leaf, |own| meaning.of_integer(own.to_micros(), 0))
        }
        Type::BYTE_ARRAY => {
            values::<ByteArrayType>(columns, leaf, |own| meaning.of_bytes(own.data()))
        }
        Type::FIXED_LEN_BYTE_ARRAY => {
            values::<FixedLenByteArrayType>(columns, leaf, |own| meaning.of_bytes(own.data()))
        }
    };
    let field_type = match (meaning, column.physical_type()) {
        (Meaning::Date, _) => FieldType::Date,
        (Meaning::Timestamp(..), _) => FieldType::DateTime,
        (Meaning::Json, _) => FieldType::Json,
        (Meaning::Text | Meaning::Time(_) | Meaning::Uuid, _) => FieldType::Text,
        (Meaning::Decimal(1..), _) | (_, Type::FLOAT | Type::DOUBLE) => FieldType::Real,
        (Meaning::Decimal(0), _) | (_, Type::INT32 | Type::INT64) => FieldType::Integer,
        (_, Type::BOOLEAN) => FieldType::Boolean,
        _ => FieldType::Binary,
    };
    Ok(Field::new(name, field_type, values?))
}

fn values<T: DataType>(
    columns: &mut Columns<'_>,
    leaf: usize,
    convert: impl Fn(T::T) -> Option<Value<'static>>,
) -> Result<Vec<Value<'static>>, Fault> {
    let (mut values, name) = (Vec::new(), columns.leaves()[leaf].path());
    columns.read::<T>(leaf, |batch| {
        for entry in batch {
            let fault = || {
                Fault::in_feature(values.len(), format!("its {name} is not of its column's type"))
            };
            values.push(entry.value.map_or(Some(Value::Null), &convert).ok_or_else(fault)?);
        }
        Ok(())
    })?;
    Ok(values)
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        let ticks = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(own)), _) => {
                Self::Timestamp(ticks(&own.unit), own.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Time(own)), _) => Self::Time(ticks(&own.unit)),
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Timestamp(1_000, true),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Timestamp(1_000_000, true),
            (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale().unsigned_abs()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            (_, ConvertedType::UTF8 | ConvertedType::ENUM) => Self::Text,
            (_, ConvertedType::JSON) => Self::Json,
            _ if column.physical_type() == Type::INT96 => Self::Timestamp(1_000_000, false),
            _ => Self::Plain,
        }
    }

    /// The same bits are given as signed and as unsigned.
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
            Self::Timestamp(ticks, is_utc) => {
                let own = DateTime::from_timestamp(value.div_euclid(ticks), nanoseconds(ticks))?;
                Value::text(format!(
                    "{}T{}{}",
                    own.date_naive(),
                    own.time(),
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
                    [0..8, 8..12, 12..16, 16..20, 20..32].map(|own| &digits[own]).join("-"),
                ))
            }
            _ => Some(Value::Binary(bytes.to_vec().into())),
        }
    }
}

fn decimal(digits: i128, scale: u32) -> Option<Value<'static>> {
    let (unit, size, width) = (10u128.checked_pow(scale)?, digits.unsigned_abs(), scale as usize);
    let (sign, whole, fraction) = (if digits < 0 { "-" } else { "" }, size / unit, size % unit);
    Value::number(&match fraction {
        0 => format!("{sign}{whole}"),
        _ => format!("{sign}{whole}.{fraction:0width$}"),
    })
}
