//! What every command that writes edges does with them: their lines and their weights.

use anyhow::Result;
use beta_skeleton::{Edge, Error, Site};
use beta_skeleton_layers::{centre_lines, shortest_lines};
use seg_io::{Format, Links, Weight};

use crate::args::{Common, EdgeArgs, Lines, usage};

/// Refuses a weight that the command or the format has not, before any work.
pub(crate) fn check(
    args: &EdgeArgs,
    common: &Common,
    has_borders: bool,
) -> Result<(), clap::Error> {
    let format = common.format.or_else(|| Format::from_path(common.output.as_deref()?));
    match args.weight {
        Some(Weight::Border) if !has_borders => Err(usage("--weight border is for `contiguity`")),
        Some(weight) if weight != Weight::One && format == Some(Format::Gal) => {
            Err(usage("a GAL file has no weights; write a .gwt file"))
        }
        _ => Ok(()),
    }
}

/// Gives links the lines that were asked for. `pairs` are their positions among the sites.
pub(crate) fn with_lines<'a>(
    links: Links<'a>,
    args: &EdgeArgs,
    sites: &[Site],
    pairs: impl Iterator<Item = [usize; 2]>,
) -> Result<Links<'a>, Error> {
    let lines = match args.lines {
        Lines::Witness => return Ok(links),
        Lines::Shortest => shortest_lines(sites, &Vec::from_iter(pairs))?
            .iter()
            .map(|own| own.witness().points())
            .collect(),
        Lines::Centres => centre_lines(sites, &Vec::from_iter(pairs))?,
    };
    Ok(links.with_lines(&lines))
}

/// The same for the links of some edges, with the weights that were asked for. `borders` are theirs, if known.
pub(crate) fn finished<'a>(
    mut links: Links<'a>,
    args: &EdgeArgs,
    sites: &[Site],
    (edges, borders): (&[Edge], &[f64]),
) -> Result<Links<'a>, Error> {
    links = match args.weight {
        Some(Weight::Border) => links.with_weights(Weight::Border.of(borders.iter().copied())),
        Some(weight) => links.with_weights(weight.of(edges.iter().map(Edge::distance))),
        None => links,
    };
    with_lines(links, args, sites, edges.iter().map(|edge| [edge.source(), edge.target()]))
}
