//! Spatial weights, and their files for GeoDa and PySAL.

use std::io::{self, Write};

use super::Links;
use super::text::{push_list, push_number, write_items};

/// What stands for a weight of zero, which readers take for no edge at all.
const CONTACT: f64 = 1e-9;

/// What an edge weighs. No weight is zero, since readers take that for no edge.
///
/// ```
/// use seg_io::Weight;
///
/// let distances = [0.0, 2.0, 8.0];
/// assert_eq!(Weight::Distance.of(distances), [1e-9, 2.0, 8.0]);
/// assert_eq!(Weight::InverseDistance.of(distances), [0.5, 0.5, 0.125]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weight {
    /// A weight of 1 for every edge.
    One,
    /// The distance between the edge's sites, or 1e-9 for a contact.
    Distance,
    /// One over the distance. A contact weighs as much as the nearest pair that does not touch, or 1 if all do.
    InverseDistance,
    /// The length of the border between the edge's sites, or 1e-9 if that is zero.
    Border,
}

impl Weight {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::One, Self::Distance, Self::InverseDistance, Self::Border];

    /// What a flag or a keyword calls this kind of weight.
    pub fn name(self) -> &'static str {
        match self {
            Self::One => "one",
            Self::Distance => "distance",
            Self::InverseDistance => "inverse-distance",
            Self::Border => "border",
        }
    }

    /// The weights of all the edges of a graph, from their distances, or for [`Border`](Self::Border) from
    /// their borders' lengths.
    pub fn of(self, lengths: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let lengths: Vec<f64> = lengths.into_iter().collect();
        let nearest =
            lengths.iter().copied().filter(|&length| length > 0.0).reduce(f64::min).unwrap_or(1.0);
        let weight = |length: f64| match self {
            Self::One => 1.0,
            Self::Distance | Self::Border => not_zero(length),
            Self::InverseDistance => length.max(nearest).recip().min(f64::MAX),
        };
        lengths.into_iter().map(weight).collect()
    }
}

fn not_zero(weight: f64) -> f64 {
    if weight == 0.0 { CONTACT } else { weight }
}

/// For each site its neighbours in order, each with the edge's position.
fn neighbours(graph: &Links<'_>) -> io::Result<Vec<Vec<(usize, usize)>>> {
    let mut lists = vec![Vec::new(); graph.nodes.len()];
    for (position, &[source, target]) in graph.pairs.iter().enumerate() {
        if let Some(site) = [source, target].into_iter().find(|&site| site >= lists.len()) {
            return Err(io::Error::other(format!("there is no site {site}")));
        }
        lists[source].push((target, position));
        if !graph.is_directed {
            lists[target].push((source, position));
        }
    }
    for list in &mut lists {
        list.sort_unstable();
    }
    Ok(lists)
}

fn write_header(out: &mut dyn Write, scenes: &[&Links<'_>]) -> io::Result<()> {
    let count: usize = scenes.iter().map(|graph| graph.nodes.len()).sum();
    writeln!(out, "0 {count} {}", scenes[0].nodes.first.weights_header())
}

/// Writes the graphs of one or more scenes as GAL.
pub(super) fn gal(out: &mut dyn Write, scenes: &[&Links<'_>]) -> io::Result<()> {
    write_header(out, scenes)?;
    for graph in scenes {
        let lists = neighbours(graph)?;
        write_items(out, lists.len(), |text, site| {
            let head = format!("{} {}\n", graph.nodes.name(site), lists[site].len());
            push_list(text, [&head, " ", "\n"], &lists[site], |text, &(other, _)| {
                text.push_str(&graph.nodes.name(other))
            });
        })?;
    }
    Ok(())
}

/// Writes the graphs of one or more scenes as GWT.
pub(super) fn gwt(out: &mut dyn Write, scenes: &[&Links<'_>]) -> io::Result<()> {
    write_header(out, scenes)?;
    for graph in scenes {
        let lists = neighbours(graph)?;
        let weights = graph.weights.and_then(|position| graph.columns.get(position));
        write_items(out, lists.len(), |text, site| {
            // This is how PySAL writes an island. It cannot read a file that leaves one out.
            if lists[site].is_empty() {
                text.push_str(&format!("{0} {0} 0\n", graph.nodes.name(site)));
            }
            for &(other, position) in &lists[site] {
                text.extend([&graph.nodes.name(site), " ", &graph.nodes.name(other), " "]);
                let weight = weights.map_or(1.0, |column| column.values[position]);
                push_number(text, not_zero(weight));
                text.push('\n');
            }
        })?;
    }
    Ok(())
}
