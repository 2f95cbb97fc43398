//! GraphML.

use std::io::{self, Write};

use super::Links;
use super::text::{escape_xml, push_number, write_items};

/// Whether XML allows the character.
pub(super) fn can_hold(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let (layer, id) = (graph.layer, |site| escape_xml(&graph.layer.id(site)));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let names: Vec<String> = graph.column_names().map(escape_xml).collect();
    for name in &names {
        writeln!(out, r#"<key id="{name}" for="edge" attr.name="{name}" attr.type="double"/>"#)?;
    }
    writeln!(out, r#"<graph edgedefault="undirected">"#)?;
    write_items(out, layer.sites().len(), |text, site| {
        text.extend([r#"<node id=""#, &id(site), "\"/>\n"])
    })?;
    write_items(out, graph.links.len(), |text, index| {
        let [source, target] = graph.links[index].sites.map(id);
        text.extend([r#"<edge source=""#, &source, r#"" target=""#, &target, "\">"]);
        for (name, value) in names.iter().zip(graph.values(index)) {
            text.extend([r#"<data key=""#, name, "\">"]);
            // GraphML's numbers are Java's.
            match value {
                f64::INFINITY => text.push_str("Infinity"),
                f64::NEG_INFINITY => text.push_str("-Infinity"),
                _ => push_number(text, value),
            }
            text.push_str("</data>");
        }
        text.push_str("</edge>\n");
    })?;
    writeln!(out, "</graph>\n</graphml>")
}
