//! The fields of a schema, as structs, lists and maps over its leaf columns.

use std::ops::Range;

use parquet::basic::{ConvertedType, Repetition};
use parquet::schema::types::{SchemaDescriptor, Type};

use crate::read::{Fault, MAX_NESTING};

pub(super) struct Node {
    /// The positions of the leaf columns under the node.
    pub(super) leaves: Range<usize>,
    /// The least definition level at which the node is not null.
    pub(super) definition: i16,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Leaf,
    Struct(Vec<(String, Node)>),
    List(Repeated),
    /// The elements are structs of a key and a value.
    Map(Repeated),
}

pub(super) struct Repeated {
    /// The repetition level of each element but the first.
    pub(super) repetition: i16,
    pub(super) element: Box<Node>,
}

/// The levels that a node has from the nodes above it.
#[derive(Clone, Copy, Default)]
struct Levels {
    definition: i16,
    repetition: i16,
    depth: usize,
}

impl Node {
    /// The struct of a row.
    pub(super) fn root(schema: &SchemaDescriptor) -> Result<Self, Fault> {
        Self::of_value(schema.root_schema(), Levels::default(), 0)
    }

    /// The members of a struct and of the structs in it, each with its path, such as `names.primary`.
    pub(super) fn members(&self) -> Vec<(String, &Self)> {
        let mut all = Vec::new();
        if let Kind::Struct(members) = &self.kind {
            for (name, member) in members.iter().filter(|(_, member)| !member.leaves.is_empty()) {
                all.push((name.clone(), member));
                for (path, inner) in member.members() {
                    all.push((format!("{name}.{path}"), inner));
                }
            }
        }
        all
    }

    /// The node of a field, which may be optional or repeated.
    fn of_field(field: &Type, mut levels: Levels, first_leaf: usize) -> Result<Self, Fault> {
        match field.get_basic_info().repetition() {
            Repetition::REQUIRED => {}
            Repetition::OPTIONAL => levels.definition += 1,
            Repetition::REPEATED => {
                let element = Self::of_value(field, levels.of_element(), first_leaf)?;
                return Ok(Self::repeating(Kind::List, element, levels));
            }
        }
        Self::of_value(field, levels, first_leaf)
    }

    /// The node of one value of a field. `levels` are those of a value that is there.
    fn of_value(field: &Type, mut levels: Levels, first_leaf: usize) -> Result<Self, Fault> {
        levels.depth += 1;
        if levels.depth > MAX_NESTING {
            return Err(Fault::new(format!("its fields are nested more than {MAX_NESTING} deep")));
        }
        let definition = levels.definition;
        if field.is_primitive() {
            return Ok(Self { leaves: first_leaf..first_leaf + 1, definition, kind: Kind::Leaf });
        }
        if let [inner] = field.get_fields()
            && inner.get_basic_info().repetition() == Repetition::REPEATED
        {
            let members = if inner.is_group() { inner.get_fields() } else { &[] };
            // Old writers repeat the element itself, and where that is a struct of one member, its name tells.
            let is_element =
                inner.name() == "array" || inner.name() == format!("{}_tuple", field.name());
            match (field.get_basic_info().converted_type(), members) {
                (ConvertedType::LIST, [element]) if !is_element => {
                    let element = Self::of_field(element, levels.of_element(), first_leaf)?;
                    return Ok(Self::repeating(Kind::List, element, levels));
                }
                (ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE, [_, _]) => {
                    let pair = Self::of_value(inner, levels.of_element(), first_leaf)?;
                    return Ok(Self::repeating(Kind::Map, pair, levels));
                }
                (ConvertedType::LIST, _) => return Self::of_field(inner, levels, first_leaf),
                _ => {}
            }
        }
        let (mut members, mut next_leaf) = (Vec::new(), first_leaf);
        for member in field.get_fields() {
            let node = Self::of_field(member, levels, next_leaf)?;
            next_leaf = node.leaves.end;
            members.push((member.name().to_owned(), node));
        }
        Ok(Self { leaves: first_leaf..next_leaf, definition, kind: Kind::Struct(members) })
    }

    fn repeating(kind: fn(Repeated) -> Kind, element: Self, levels: Levels) -> Self {
        let leaves = element.leaves.clone();
        let repeated = Repeated { repetition: levels.repetition + 1, element: Box::new(element) };
        Self { leaves, definition: levels.definition, kind: kind(repeated) }
    }
}

impl Levels {
    fn of_element(self) -> Self {
        Self { definition: self.definition + 1, repetition: self.repetition + 1, ..self }
    }
}
