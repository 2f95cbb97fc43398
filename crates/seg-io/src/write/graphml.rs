//! GraphML.

use std::io::{self, Write};

use super::table::{Table, push_value};
use super::text::{escape_xml, write_items};
use crate::{FieldType, Value};

/// Writes a table of edges, whose first two columns are their ends.
pub(super) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let (ends, columns) = table.columns.split_at(2);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let names: Vec<String> = columns.iter().map(|column| escape_xml(&column.name)).collect();
    for (name, column) in names.iter().zip(columns) {
        let kind = match column.field_type {
            FieldType::Boolean => "boolean",
            FieldType::Integer => "long",
            FieldType::Real => "double",
            _ => "string",
        };
        writeln!(out, r#"<key id="{name}" for="edge" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    let direction = if table.is_directed { "directed" } else { "undirected" };
    writeln!(out, r#"<graph edgedefault="{direction}">"#)?;
    for nodes in &table.nodes {
        write_items(out, nodes.len(), |text, node| {
            text.extend([r#"<node id=""#, &escape_xml(&nodes.name(node)), "\"/>\n"])
        })?;
    }
    write_items(out, table.len(), |text, row| {
        let [source, target] = [0, 1].map(|end| escape_xml(&ends[end].value(row).to_string()));
        text.extend([r#"<edge source=""#, &source, r#"" target=""#, &target, "\">"]);
        for (name, column) in names.iter().zip(columns) {
            let value = column.value(row);
            if value == Value::Null {
                continue;
            }
            text.extend([r#"<data key=""#, name, "\">"]);
            // GraphML's numbers are Java's.
            match value {
                Value::Real(f64::INFINITY) => text.push_str("Infinity"),
                Value::Real(f64::NEG_INFINITY) => text.push_str("-Infinity"),
                Value::Text(content) => text.push_str(&escape_xml(&content)),
                other => push_value(text, column, &other),
            }
            text.push_str("</data>");
        }
        text.push_str("</edge>\n");
    })?;
    writeln!(out, "</graph>\n</graphml>")
}
