//! The command line.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use beta_skeleton::{Engine, Rule, Shape, Spectrum};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use seg_io::{DecimalMark, Format, Reader};
use seg_voronoi::{Point, Rect};

/// Which buildings, streets or fractures are neighbours? Exact β-skeletons of points, lines and polygons.
#[derive(Parser)]
#[command(
    name = "beta-skeleton",
    version,
    after_help = "\
Examples:
  beta-skeleton graph buildings.shp --id OSM_ID -o neighbours.gal
  beta-skeleton spectrum streets.geojson -o explore.html
  beta-skeleton voronoi city.gpkg --layer buildings -o plots.gpkg"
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
  beta-skeleton graph city.gpkg --layer buildings --max-distance 50 -o near.gpkg")]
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
pub(crate) struct GraphArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// Refuse a graph with more edges than this [default: 2,000,000, and 25 more a segment]
    #[arg(long, value_name = "N")]
    pub(crate) max_edges: Option<usize>,
    #[command(flatten)]
    pub(crate) rule: RuleArgs,
}

#[derive(Args)]
pub(crate) struct SpectrumArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// Refuse a graph with more edges than this [default: 2,000,000, and 25 more a segment]
    #[arg(long, value_name = "N")]
    pub(crate) max_edges: Option<usize>,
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
}

impl SpectrumArgs {
    pub(crate) fn rule(&self) -> Result<Rule, clap::Error> {
        self.family.rule("--min-beta", self.min_beta)
    }
}

#[derive(Args)]
pub(crate) struct ExplainArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// The id of one site
    pub(crate) a: String,
    /// The id of the other
    pub(crate) b: String,
    #[command(flatten)]
    pub(crate) rule: RuleArgs,
}

#[derive(Args)]
pub(crate) struct VoronoiArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// How many nearest sites each cell is for
    #[arg(long, value_name = "K", default_value = "1")]
    pub(crate) order: NonZeroUsize,
    /// The box that the cells tile [default: the input's box, with a margin of a tenth of its size]
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", allow_hyphen_values = true, value_parser = parse_box)]
    pub(crate) clip: Option<Rect>,
    /// How far a straight piece may stray from a parabola [default: the box's size / 10,000]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = parse_positive)]
    pub(crate) tolerance: Option<f64>,
}

#[derive(Args)]
pub(crate) struct DelaunayArgs {
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Args)]
pub(crate) struct Common {
    /// GeoJSON, a Shapefile (also zipped), a GeoPackage, CSV or WKT; - for standard input
    pub(crate) input: PathBuf,
    /// Write to this file, in the format of its extension [default: CSV to standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The output format, whatever the extension
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    pub(crate) format: Option<Format>,
    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Print nothing on standard error but warnings and errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    pub(crate) reading: ReadArgs,
}

#[derive(Args)]
pub(crate) struct ReadArgs {
    /// Take the sites' ids from this field [default: positions, from 0]
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    id: Option<String>,
    /// The layer of a GeoPackage, or the Shapefile in a zip archive
    #[arg(long, value_name = "L", help_heading = "Input")]
    layer: Option<String>,
    /// Make each segment a site, with the id FEATURE:N
    #[arg(long, help_heading = "Input")]
    split: bool,
    /// Take coordinates as they are, even longitude and latitude
    #[arg(long, help_heading = "Input")]
    planar: bool,
    /// Take coordinates for longitude and latitude, whatever the input says
    #[arg(long, conflicts_with = "planar", help_heading = "Input")]
    lonlat: bool,
    /// A table's geometry columns, by name or number: WKT, or X,Y, or X1,Y1,X2,Y2
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Input")]
    columns: Vec<String>,
    /// A table's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"], help_heading = "Input")]
    decimal: Option<String>,
    /// The encoding of text that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    encoding: Option<String>,
}

impl ReadArgs {
    pub(crate) fn reader(&self) -> Reader {
        let mut reader = Reader::new().columns(&self.columns);
        reader = self.id.iter().fold(reader, Reader::id);
        reader = self.layer.iter().fold(reader, Reader::layer);
        reader = self.encoding.iter().fold(reader, Reader::encoding);
        let mark =
            |name: &String| if name == "comma" { DecimalMark::Comma } else { DecimalMark::Point };
        reader = self.decimal.iter().map(mark).fold(reader, Reader::decimal);
        reader = if self.split { reader.split() } else { reader };
        reader = if self.planar { reader.planar() } else { reader };
        if self.lonlat { reader.lon_lat() } else { reader }
    }
}

impl Common {
    /// Tells the user something on standard error. A closed one is no reason to fail.
    pub(crate) fn say(&self, message: &str) {
        if !self.quiet {
            _ = writeln!(io::stderr(), "{message}");
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Neighbourhood")]
pub(crate) struct RuleArgs {
    /// From 1e-6 to 1e6. A larger β leaves fewer edges [default: 1]
    #[arg(long, value_name = "B", allow_hyphen_values = true, conflicts_with_all = ["gabriel", "rng"])]
    beta: Option<f64>,
    /// The Gabriel graph, which is the default: closed, β = 1
    #[arg(long, conflicts_with = "rng")]
    gabriel: bool,
    /// The relative neighbourhood graph: the open lune, β = 2
    #[arg(long)]
    rng: bool,
    #[command(flatten)]
    pub(crate) family: FamilyArgs,
    /// How to compute it. The edges are the same
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    engine: EngineName,
}

/// The choices that hold for every β.
#[derive(Args)]
#[command(next_help_heading = "Neighbourhood", about = None)]
pub(crate) struct FamilyArgs {
    /// The neighbourhood's shape for β > 1
    #[arg(long, value_enum, ignore_case = true, default_value = "lune")]
    shape: ShapeName,
    /// A point on the neighbourhood's boundary does not block
    #[arg(long)]
    open: bool,
    /// Keep only the edges whose sites are at most this far apart
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = parse_distance)]
    pub(crate) max_distance: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// The fastest
    Auto,
    /// The algorithms of Kowaluk and Majewska: far slower, an independent check
    Paper,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ShapeName {
    /// The intersection of two discs
    Lune,
    /// The union of two discs
    Circle,
}

impl RuleArgs {
    pub(crate) fn engine(&self) -> Engine {
        match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Paper => Engine::Paper,
        }
    }

    pub(crate) fn rule(&self) -> Result<Rule, clap::Error> {
        match (self.rng, self.family.shape) {
            (true, ShapeName::Lune) => Ok(Rule::relative_neighbourhood()),
            (true, ShapeName::Circle) => Err(usage(
                "--rng is a lune; for the circle shape use --beta 2 --shape circle --open",
            )),
            (false, _) => self.family.rule("--beta", self.beta.unwrap_or(1.0)),
        }
    }
}

impl FamilyArgs {
    /// The rule for the β that a flag gave.
    fn rule(&self, flag: &str, beta: f64) -> Result<Rule, clap::Error> {
        let shape = match self.shape {
            ShapeName::Lune => Shape::Lune,
            ShapeName::Circle => Shape::Circle,
        };
        let rule = Rule::new(beta, shape).map_err(|error| usage(&format!("{flag}: {error}")))?;
        Ok(if self.open { rule.open() } else { rule })
    }
}

/// A mistake on the command line, which ends the command with code 2.
pub(crate) fn usage(message: &str) -> clap::Error {
    Cli::command().error(ErrorKind::ValueValidation, message)
}

fn parse_distance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value: &f64| value >= 0.0)
        .ok_or("expected zero or a number above it")
}

fn parse_precision(text: &str) -> Result<f64, &'static str> {
    let is_in_range = |value: &f64| (Spectrum::MIN_PRECISION..=1.0).contains(value);
    text.parse().ok().filter(is_in_range).ok_or("expected a number from 1e-15 to 1")
}

fn parse_positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&value: &f64| value > 0.0).ok_or("expected a number above zero")
}

fn parse_box(text: &str) -> anyhow::Result<Rect> {
    let numbers: Vec<f64> =
        text.split(',').map(|part| part.trim().parse()).collect::<Result<_, _>>()?;
    let [left, bottom, right, top] = numbers[..] else { anyhow::bail!("expected four numbers") };
    let corners = Rect::new(Point::new(left, bottom)?, Point::new(right, top)?);
    anyhow::ensure!(left < right && bottom < top, "XMIN and YMIN must be less than XMAX and YMAX");
    Ok(corners)
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| Format::from_name(&name).ok_or("unknown format"))
}
