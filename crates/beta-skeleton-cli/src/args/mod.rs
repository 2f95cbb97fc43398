//! The command line.

mod diagram;
mod edges;
mod layers;
mod reading;
mod rule;
mod values;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use beta_skeleton::Rule;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};
use seg_io::{Format, Rect};

use diagram::{CellArgs, CrossingLimit, DiagramArgs};
pub(crate) use edges::{EdgeArgs, Lines};
use layers::{BarrierArgs, LimitArgs, TargetArgs};
pub(crate) use layers::{Side, Sides};
use reading::ReadArgs;
pub(crate) use rule::{FamilyArgs, RuleArgs};
use values::{format_parser, parse_box, parse_distance, parse_positive, parse_precision};

/// Which buildings, streets or fractures are neighbours? Exact β-skeletons of points, lines and polygons.
#[derive(Parser)]
#[command(
    name = "beta-skeleton",
    version,
    after_help = "\
Examples:
  beta-skeleton graph buildings.shp --id OSM_ID -o neighbours.gal
  beta-skeleton spectrum streets.geojson -o explore.html
  beta-skeleton tessellation city.gpkg --layer buildings --buffer 100 -o plots.gpkg"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List or draw the pairs of sites that are neighbours
    #[command(after_help = "\
Examples:
  beta-skeleton graph buildings.wkt > gabriel.csv
  beta-skeleton graph streets.geojson --rng --id name -o streets.png
  beta-skeleton graph city.gpkg --layer buildings --max-distance 50 -o near.gpkg
  beta-skeleton graph buildings.shp --barriers streets.shp -o blocks.gal
  beta-skeleton graph buildings.shp --to streets.shp --to-id name -o facing.csv")]
    Graph(GraphArgs),
    /// Find the β at which each edge vanishes, and so every skeleton at once
    #[command(after_help = "\
Examples:
  beta-skeleton spectrum buildings.wkt -o explore.html
  beta-skeleton spectrum fractures.shp --shape circle --min-beta 0.8 -o edges.gpkg")]
    Spectrum(SpectrumArgs),
    /// Say whether two sites are neighbours and why, and draw it
    #[command(after_help = "\
Example:
  beta-skeleton explain buildings.wkt 3 17 --rng -o why.svg")]
    Explain(ExplainArgs),
    /// Find one point on each site that serves as the witness of all its edges, or prove that there is none
    #[command(after_help = "\
The exit code is 0 with the points, 3 if it is proved that there are none, and 4 if the budget ran out.

Example:
  beta-skeleton generators fractures.wkt --rng -o points.svg")]
    Generators(GeneratorArgs),
    /// List or draw the pairs of sites that touch, or nearly do, with the length of their border
    #[command(after_help = "\
Examples:
  beta-skeleton contiguity districts.shp --rook -o districts.gal
  beta-skeleton contiguity plots.gpkg --tolerance 0.5 --weight border -o plots.gwt")]
    Contiguity(ContiguityArgs),
    /// Give each site a cell, within a study area, a distance, or the blocks that streets enclose
    #[command(after_help = "\
Examples:
  beta-skeleton tessellation buildings.shp --id OSM_ID --buffer 100 -o plots.gpkg
  beta-skeleton tessellation buildings.shp --limit town.shp --barriers streets.shp -o plots.png")]
    Tessellation(TessellationArgs),
    /// Divide the plane by which sites are nearest
    #[command(after_help = "\
Examples:
  beta-skeleton voronoi buildings.wkt -o plots.geojson
  beta-skeleton voronoi streets.wkt --order 2 --clip 0,0,500,400 -o nearest-two.svg")]
    Voronoi(VoronoiArgs),
    /// List or draw the pairs of sites whose Voronoi cells share a border
    #[command(after_help = "\
Example:
  beta-skeleton delaunay buildings.wkt -o triangles.svg")]
    Delaunay(DelaunayArgs),
    /// Print a script that completes this command in a shell
    #[command(after_help = "\
Example:
  beta-skeleton completions bash > ~/.local/share/bash-completion/completions/beta-skeleton")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct EdgeLimit {
    /// Refuse a graph with more edges than this [default: 2,000,000, and 25 more a segment]
    #[arg(long, value_name = "N")]
    pub(crate) max_edges: Option<usize>,
}

#[derive(Args)]
pub(crate) struct GraphArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) limit: EdgeLimit,
    /// The minimum spanning tree by distance, which is a part of the relative neighbourhood graph
    #[arg(long, conflicts_with_all = ["beta", "gabriel", "shape"], help_heading = "Neighbourhood")]
    pub(crate) mst: bool,
    /// For disjoint segments: take each witness from within its Delaunay edge, where none cross. The column `plane` is 0 for an edge that has none there
    #[arg(long, conflicts_with = "lines", help_heading = "Edges")]
    pub(crate) plane: bool,
    #[command(flatten)]
    pub(crate) rule: RuleArgs,
    #[command(flatten)]
    pub(crate) layers: TargetArgs,
    #[command(flatten)]
    pub(crate) edges: EdgeArgs,
}

#[derive(Args)]
#[command(mut_arg("format", |own| own.value_parser(format_parser(Format::holds_cells))))]
pub(crate) struct GeneratorArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) limit: EdgeLimit,
    /// Give up after this many steps [default: 2,000,000, and 2,000 more an edge]
    #[arg(long, value_name = "N")]
    pub(crate) budget: Option<usize>,
    #[command(flatten)]
    pub(crate) rule: RuleArgs,
    #[command(flatten)]
    pub(crate) layers: BarrierArgs,
}

#[derive(Args)]
pub(crate) struct ContiguityArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) limit: EdgeLimit,
    /// Leave out the pairs that meet only at points, or with a tolerance, along no more than twice that
    #[arg(long)]
    pub(crate) rook: bool,
    /// Also join the sites that are at most this far apart
    #[arg(long, value_name = "T", allow_hyphen_values = true, default_value = "0", value_parser = parse_distance)]
    pub(crate) tolerance: f64,
    #[command(flatten)]
    pub(crate) edges: EdgeArgs,
}

#[derive(Args)]
#[command(
    mut_arg("format", |own| own.value_parser(format_parser(Format::holds_cells))),
    mut_arg("barriers", |own| own.help("Streets or rivers: no cell crosses the outline of a block that they enclose"))
)]
pub(crate) struct TessellationArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// Keep each cell within this distance of its site
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = parse_positive)]
    pub(crate) buffer: Option<f64>,
    #[command(flatten)]
    pub(crate) cells: CellArgs,
    #[command(flatten)]
    pub(crate) crossings: CrossingLimit,
    #[command(flatten)]
    pub(crate) layers: LimitArgs,
}

#[derive(Args)]
pub(crate) struct SpectrumArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) limit: EdgeLimit,
    /// The greatest width of a bracket, as a part of its low end. From 1e-15 to 1
    #[arg(long, value_name = "P", allow_hyphen_values = true, default_value = "1e-6", value_parser = parse_precision)]
    pub(crate) precision: f64,
    /// List the edges of the skeleton at this β. From 1e-6 to 1e6
    #[arg(
        long,
        value_name = "B",
        allow_hyphen_values = true,
        default_value = "1",
        help_heading = "Neighbourhood"
    )]
    min_beta: f64,
    #[command(flatten)]
    pub(crate) family: FamilyArgs,
    #[command(flatten)]
    pub(crate) layers: TargetArgs,
    #[command(flatten)]
    pub(crate) edges: EdgeArgs,
}

impl SpectrumArgs {
    pub(crate) fn rule(&self) -> Result<Rule, clap::Error> {
        Rule::default()
            .with_beta(self.min_beta)
            .map_err(|error| usage(&format!("--min-beta: {error}")))?;
        self.family.rule("--min-beta", self.min_beta)
    }
}

#[derive(Args)]
#[command(
    mut_arg("format", |own| own.value_parser(format_parser(ExplainArgs::suits))),
    mut_arg("output", |own| own.help("Draw the pair in this file, as SVG")),
    mut_arg("output_layer", |own| own.hide(true)),
    mut_arg("keep", |own| own.hide(true))
)]
pub(crate) struct ExplainArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// The id of one site
    pub(crate) a: String,
    /// The id of the other
    pub(crate) b: String,
    #[command(flatten)]
    pub(crate) rule: RuleArgs,
    #[command(flatten)]
    pub(crate) layers: BarrierArgs,
}

impl ExplainArgs {
    pub(crate) fn suits(format: Format) -> bool {
        format == Format::Svg
    }
}

#[derive(Args)]
#[command(mut_arg("format", |own| own.value_parser(format_parser(Format::holds_cells))))]
pub(crate) struct VoronoiArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// How many nearest sites each cell is for
    #[arg(long, value_name = "K", default_value = "1")]
    pub(crate) order: NonZeroUsize,
    /// The box that the cells tile [default: the input's box, with a margin of a tenth of its size]
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", allow_hyphen_values = true, value_parser = parse_box)]
    pub(crate) clip: Option<Rect>,
    #[command(flatten)]
    pub(crate) cells: CellArgs,
    #[command(flatten)]
    pub(crate) diagram: DiagramArgs,
    /// Refuse a higher order [default: the cube root of 1e8 / segments, and at least 16]
    #[arg(long, value_name = "K")]
    pub(crate) max_order: Option<usize>,
}

#[derive(Args)]
pub(crate) struct DelaunayArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) diagram: DiagramArgs,
    #[command(flatten)]
    pub(crate) edges: EdgeArgs,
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
    /// The layer to add to a GeoPackage, or to replace there [default: edges, cells or generators]
    #[arg(long, value_name = "NAME")]
    pub(crate) output_layer: Option<String>,
    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Print nothing on standard error but warnings and errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    pub(crate) reading: ReadArgs,
}

impl Common {
    /// Tells the user something on standard error. A closed one is no reason to fail.
    pub(crate) fn say(&self, message: &str) {
        if !self.quiet {
            _ = writeln!(io::stderr(), "{message}");
        }
    }
}

/// A mistake on the command line, which ends the command with code 2.
pub(crate) fn usage(message: &str) -> clap::Error {
    Cli::command().error(ErrorKind::ValueValidation, message)
}
