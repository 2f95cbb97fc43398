//! `beta-skeleton graph`.

use std::time::Instant;

use beta_skeleton::Edge;
use seg_io::Link;

use crate::args::GraphArgs;
use crate::files::{self, Destination};

pub(crate) fn run(args: &GraphArgs) -> anyhow::Result<()> {
    let started = Instant::now();
    let (rule, destination) = (args.rule.rule()?, Destination::new(&args.common)?);
    let layer = files::read(&args.common)?;
    let graph = beta_skeleton::graph(layer.sites(), rule)?;
    let link = |edge: &Edge| {
        Link::new(edge.source(), edge.target(), edge.distance(), edge.witness().points())
    };
    let links: Vec<Link> = graph.edges().iter().map(link).collect();
    destination.write(|out| seg_io::write_links(out, destination.format, &layer, &links))?;
    args.common.say(&format!(
        "{}, {}: {} ({}), {}, {:.2} s",
        count(layer.sites().len(), "site"),
        count(layer.segment_count(), "segment"),
        count(links.len(), "edge"),
        count(graph.stages().contact, "contact"),
        count(graph.components().count(), "component"),
        started.elapsed().as_secs_f64(),
    ));
    Ok(())
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
