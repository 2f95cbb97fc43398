//! A column of attributes.

use super::column::Columns;
use super::tree::{Kind, Node};
use super::{json, leaf};
use crate::read::{Fault, require_name};
use crate::{Field, FieldType, Value};

/// Reads the field with a name. A member of a struct goes by its path, such as `names.primary`.
pub(super) fn read(columns: &mut Columns<'_>, wanted: &str) -> Result<Field, Fault> {
    let root = Node::root(columns.schema())?;
    let (names, nodes): (Vec<String>, Vec<&Node>) = root.members().into_iter().unzip();
    let position = require_name(&names, wanted, "field")?;
    let (name, node) = (&names[position], nodes[position]);
    if !matches!(node.kind, Kind::Leaf) {
        return Ok(Field::new(name, FieldType::Json, json::read(columns, name, node)?));
    }
    let (field_type, entries) = leaf::read(columns, node.leaves.start)?;
    let values = entries.into_iter().map(|entry| entry.value.unwrap_or(Value::Null));
    Ok(Field::new(name, field_type, values))
}
