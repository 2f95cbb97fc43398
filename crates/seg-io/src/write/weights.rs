//! The spatial weights files of GeoDa and PySAL.

use std::io::{self, Write};

use super::Links;
use super::text::{push_list, push_number, write_items};

/// What stands for a weight of zero, which readers take for no edge at all.
const CONTACT: f64 = 1e-9;

/// Writes the header, and gives for each site its neighbours in order, each with the edge's position.
fn start(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<Vec<Vec<(usize, usize)>>> {
    let mut lists = vec![Vec::new(); graph.layer.sites().len()];
    for (position, link) in graph.links.iter().enumerate() {
        for [site, other] in [link.sites, [link.sites[1], link.sites[0]]] {
            lists
                .get_mut(site)
                .ok_or_else(|| io::Error::other(format!("there is no site {site}")))?
                .push((other, position));
        }
    }
    lists.iter_mut().for_each(|list| list.sort_unstable());
    writeln!(out, "0 {} {}", lists.len(), graph.layer.weights_header())?;
    Ok(lists)
}

pub(super) fn gal(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let lists = start(out, graph)?;
    write_items(out, lists.len(), |text, site| {
        let head = format!("{} {}\n", graph.layer.id(site), lists[site].len());
        push_list(text, [&head, " ", "\n"], &lists[site], |text, &(other, _)| {
            text.push_str(&graph.layer.id(other))
        });
    })
}

pub(super) fn gwt(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let lists = start(out, graph)?;
    write_items(out, lists.len(), |text, site| {
        // This is how PySAL writes an island. It cannot read a file that leaves one out.
        if lists[site].is_empty() {
            text.push_str(&format!("{0} {0} 0\n", graph.layer.id(site)));
        }
        for &(other, position) in &lists[site] {
            text.extend([&graph.layer.id(site), " ", &graph.layer.id(other), " "]);
            let weight = graph.columns.first().map_or(1.0, |column| column.1[position]);
            push_number(text, if weight == 0.0 { CONTACT } else { weight });
            text.push('\n');
        }
    })
}
