//! The flags that several jobs share.

mod diagram;
mod edges;
mod layers;
mod reading;
mod rule;
mod values;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use seg_io::Format;

pub(crate) use diagram::{CellArgs, CrossingLimit, DiagramArgs};
pub(crate) use edges::{BridgeArgs, EdgeArgs};
pub(crate) use layers::{BarrierArgs, LimitArgs, SecondLayerArgs, Side, Sides, TargetArgs};
use reading::ReadArgs;
pub(crate) use rule::{FamilyArgs, RuleArgs};
pub(crate) use values::{format_parser, named, parse_box};

#[derive(Args)]
pub(crate) struct EdgeLimit {
    /// Refuse a graph with more edges than this [default: 2,000,000, plus 25 for each segment]
    #[arg(long, value_name = "N")]
    pub(crate) max_edges: Option<usize>,
}

#[derive(Args)]
pub(crate) struct Common {
    /// GeoJSON, a Shapefile (also zipped), a GeoPackage, GeoParquet, FlatGeobuf, CSV or WKT, also through gzip; - for standard input
    pub(crate) input: PathBuf,
    /// Write to this file, in the format of its extension [default: CSV to standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The output format, whatever the extension
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser(|_| true))]
    pub(crate) format: Option<Format>,
    /// The name of the result's layer in a GeoPackage. A layer of this name is replaced, even if another program wrote it [default: edges, cells, lines or generators]
    #[arg(long, value_name = "NAME")]
    pub(crate) output_layer: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Print nothing on standard error but warnings and errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    pub(crate) reading: ReadArgs,
}

impl Common {
    /// The format that the user asked for, by a flag or a file's name.
    pub(crate) fn chosen_format(&self) -> Option<Format> {
        self.format.or_else(|| Format::from_path(self.output.as_deref()?))
    }

    /// Tells the user something on standard error. A closed one is no reason to fail.
    pub(crate) fn say(&self, message: &str) {
        if !self.quiet {
            _ = writeln!(io::stderr(), "{message}");
        }
    }
}

/// Whether a path stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
