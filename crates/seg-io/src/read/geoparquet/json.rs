//! Lists, structs and maps as JSON, put together from their leaf columns.

use std::collections::VecDeque;

use super::column::{Columns, Entry};
use super::leaf;
use super::tree::{Kind, Node, Repeated};
use crate::read::Fault;
use crate::{FieldType, Value};

/// Each row's value of a node, as text or null.
pub(super) fn read(
    columns: &mut Columns<'_>,
    name: &str,
    node: &Node,
) -> Result<Vec<Value<'static>>, Fault> {
    let mut leaves = Vec::new();
    for position in node.leaves.clone() {
        let (field_type, entries) = leaf::read(columns, position)?;
        leaves.push(Leaf { is_json: field_type == FieldType::Json, entries: entries.into() });
    }
    let first_leaf = node.leaves.start;
    let mut writer = Writer { columns, name, first_leaf, leaves, text: String::new() };
    let mut values = Vec::new();
    while writer.next(node).is_some() {
        writer.push(node)?;
        let text = std::mem::take(&mut writer.text);
        values.push(if text == "null" { Value::Null } else { Value::text(text) });
    }
    if writer.leaves.iter().any(|leaf| !leaf.entries.is_empty()) {
        return Err(writer.corrupt());
    }
    Ok(values)
}

struct Leaf {
    is_json: bool,
    /// The entries that are not yet written.
    entries: VecDeque<Entry<Value<'static>>>,
}

struct Writer<'a, 'file> {
    columns: &'a mut Columns<'file>,
    name: &'a str,
    /// The position in the file of the first of `leaves`.
    first_leaf: usize,
    leaves: Vec<Leaf>,
    text: String,
}

impl Writer<'_, '_> {
    /// The next entry of a node's first leaf, whose levels hold for the node itself.
    fn next(&self, node: &Node) -> Option<&Entry<Value<'static>>> {
        self.leaves.get(node.leaves.start - self.first_leaf)?.entries.front()
    }

    fn take(&mut self, leaf: usize) -> Result<Value<'static>, Fault> {
        let entry = self.leaves[leaf - self.first_leaf].entries.pop_front();
        Ok(entry.ok_or_else(|| self.corrupt())?.value.unwrap_or(Value::Null))
    }

    /// Passes a node that is null or empty, for which each leaf has one entry.
    fn skip(&mut self, node: &Node) -> Result<(), Fault> {
        node.leaves.clone().try_for_each(|leaf| self.take(leaf).map(drop))
    }

    /// Adds the next value of a node.
    fn push(&mut self, node: &Node) -> Result<(), Fault> {
        if node.leaves.is_empty() {
            return self.push_text("null");
        }
        let definition = self.next(node).ok_or_else(|| self.corrupt())?.definition;
        if definition < node.definition {
            self.skip(node)?;
            return self.push_text("null");
        }
        match &node.kind {
            Kind::Leaf => {
                let is_json = self.leaves[node.leaves.start - self.first_leaf].is_json;
                let value = self.take(node.leaves.start)?;
                self.push_text(&json(&value, is_json))
            }
            Kind::Struct(members) => {
                for (position, (name, member)) in members.iter().enumerate() {
                    self.push_text(if position == 0 { "{" } else { "," })?;
                    self.push_text(&(quoted(name) + ":"))?;
                    self.push(member)?;
                }
                self.push_text("}")
            }
            Kind::List(_) | Kind::Map(_) if definition == node.definition => {
                self.skip(node)?;
                self.push_text(if matches!(node.kind, Kind::List(_)) { "[]" } else { "{}" })
            }
            Kind::List(list) => self.push_elements(list, ["[", "]"], Self::push),
            Kind::Map(map) => self.push_elements(map, ["{", "}"], Self::push_pair),
        }
    }

    fn push_elements(
        &mut self,
        Repeated { repetition, element }: &Repeated,
        [opening, closing]: [&str; 2],
        push_element: fn(&mut Self, &Node) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.push_text(opening)?;
        push_element(self, element)?;
        while self.next(element).is_some_and(|entry| entry.repetition == *repetition) {
            self.push_text(",")?;
            push_element(self, element)?;
        }
        self.push_text(closing)
    }

    /// Adds a map's next key and value. A key of JSON must be a string.
    fn push_pair(&mut self, pair: &Node) -> Result<(), Fault> {
        let Kind::Struct(members) = &pair.kind else { return Err(self.corrupt()) };
        let [(_, key), (_, value)] = &members[..] else { return Err(self.corrupt()) };
        let start = self.text.len();
        self.push(key)?;
        if !self.text[start..].starts_with('"') {
            let key = self.text.split_off(start);
            self.push_text(&quoted(&key))?;
        }
        self.push_text(":")?;
        self.push(value)
    }

    /// Adds text, which counts against the limit, since a struct's names are repeated for each value.
    fn push_text(&mut self, text: &str) -> Result<(), Fault> {
        self.columns.spend(text.len() as u64)?;
        self.text.push_str(text);
        Ok(())
    }

    fn corrupt(&self) -> Fault {
        Fault::new(format!("its column {:?} is cut short or corrupt", self.name))
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A plain value as JSON, which has null for NaN and the largest number for infinity.
fn json(value: &Value<'_>, is_json: bool) -> String {
    let is_valid = |text: &str| serde_json::from_str::<&serde_json::value::RawValue>(text).is_ok();
    match value {
        Value::Null => "null".to_owned(),
        Value::Boolean(_) | Value::Integer(_) => value.to_string(),
        Value::Real(real) => serde_json::Value::from(real.clamp(f64::MIN, f64::MAX)).to_string(),
        Value::Text(text) if is_json && is_valid(text) => text.to_string(),
        Value::Text(_) | Value::Binary(_) => quoted(&value.to_string()),
    }
}
