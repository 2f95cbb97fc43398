//! Columns of the user's, from Python.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt};
use seg_io::{Field, FieldType, Value};

/// From a name, the name of a type, and a list of values.
pub(crate) struct Column(pub(crate) Field);

impl<'py> FromPyObject<'_, 'py> for Column {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (name, kind, values): (String, String, Vec<Bound<'py, PyAny>>) = object.extract()?;
        let field_type = match kind.as_str() {
            "boolean" => FieldType::Boolean,
            "integer" => FieldType::Integer,
            "real" => FieldType::Real,
            "date" => FieldType::Date,
            "datetime" => FieldType::DateTime,
            "json" => FieldType::Json,
            "binary" => FieldType::Binary,
            _ => FieldType::Text,
        };
        let values: Vec<_> = values.iter().map(value).collect::<PyResult<_>>()?;
        Ok(Self(Field::new(name, field_type, values)))
    }
}

/// What is of no other type is its text.
fn value(object: &Bound<'_, PyAny>) -> PyResult<Value<'static>> {
    Ok(if object.is_none() {
        Value::Null
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Value::Boolean(truth.is_true())
    } else if let Some(whole) =
        object.cast::<PyInt>().ok().and_then(|integer| integer.extract().ok())
    {
        Value::Integer(whole)
    } else if let Ok(real) = object.cast::<PyFloat>() {
        Value::Real(real.value())
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Value::Binary(bytes.as_bytes().to_vec().into())
    } else {
        Value::Text(object.str()?.extract::<String>()?.into())
    })
}
