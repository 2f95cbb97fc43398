//! The subcommands. Each has a file with its flags, which it turns into a job of `beta-skeleton-layers`.

mod centreline;
mod contiguity;
mod delaunay;
mod explain;
mod generators;
mod graph;
mod moving;
mod nearest;
mod spectrum;
mod tessellation;
mod voronoi;
mod within;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::session::{self, Request};

/// Which buildings, streets or fractures are neighbours? Exact β-skeletons of points, lines and polygons.
///
/// A site is one feature of the input: a point, a line or a polygon. Two sites are neighbours if they touch, or if there
/// is empty room between them. The number β says how much room they need.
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
  beta-skeleton graph buildings.shp --to streets.shp --to-id name -o facing.csv
  beta-skeleton graph players.csv --by frame --id player -o marking.csv")]
    Graph(graph::GraphArgs),
    /// Find the β at which each edge vanishes, and so every skeleton at once
    #[command(after_help = "\
Examples:
  beta-skeleton spectrum buildings.wkt -o explore.html
  beta-skeleton spectrum fractures.shp --shape circle --min-beta 0.8 -o edges.gpkg")]
    Spectrum(spectrum::SpectrumArgs),
    /// Say whether two sites are neighbours and why, and draw it
    #[command(after_help = "\
Example:
  beta-skeleton explain buildings.wkt 3 17 --rng -o why.svg")]
    Explain(explain::ExplainArgs),
    /// Choose one point on each site from which all the site's edges are unblocked, or prove that this is impossible
    #[command(after_help = "\
The exit code is 0 with the points, 3 if it is proved that there are none, and 4 if the search could not tell.

Example:
  beta-skeleton generators fractures.wkt --rng -o points.svg")]
    Generators(generators::GeneratorArgs),
    /// List or draw the pairs of sites that touch, or nearly do, with the length of their border
    #[command(after_help = "\
Examples:
  beta-skeleton contiguity districts.shp --rook -o districts.gal
  beta-skeleton contiguity plots.gpkg --tolerance 0.5 --weight border -o plots.gwt")]
    Contiguity(contiguity::ContiguityArgs),
    /// List or draw the K nearest of each site, by the distance between the shapes
    #[command(after_help = "\
Examples:
  beta-skeleton nearest patches.shp -k 4 -o patches.gal
  beta-skeleton nearest houses.shp --to streets.shp --to-id name --max-distance 100 -o addresses.csv")]
    Nearest(nearest::NearestArgs),
    /// List or draw the pairs of sites that are at most some distance apart
    #[command(after_help = "\
Examples:
  beta-skeleton within patches.shp --distance 500 -o reach.gpkg
  beta-skeleton within fractures.shp --distance 0.2 --measures -o gaps.csv")]
    Within(within::WithinArgs),
    /// Give each site a cell, within a study area, a distance, or the blocks that streets enclose
    #[command(after_help = "\
Examples:
  beta-skeleton tessellation buildings.shp --id OSM_ID --buffer 100 -o plots.gpkg
  beta-skeleton tessellation buildings.shp --limit town.shp --barriers streets.shp -o plots.png
  beta-skeleton tessellation buildings.shp --barriers streets.shp --snap 1 --min-share 0.05 --enclosures")]
    Tessellation(tessellation::TessellationArgs),
    /// Divide the plane by which sites are nearest
    #[command(after_help = "\
Examples:
  beta-skeleton voronoi buildings.wkt -o plots.geojson
  beta-skeleton voronoi streets.wkt --order 2 --clip 0,0,500,400 -o nearest-two.svg")]
    Voronoi(voronoi::VoronoiArgs),
    /// List or draw the pairs of sites whose Voronoi cells share a border
    #[command(after_help = "\
Example:
  beta-skeleton delaunay buildings.wkt -o triangles.svg")]
    Delaunay(delaunay::DelaunayArgs),
    /// Find the line along the middle of each polygon, and its width
    #[command(
        alias = "centerline",
        after_help = "\
Examples:
  beta-skeleton centreline rivers.shp --id name -o rivers.gpkg
  beta-skeleton centreline lakes.geojson --main --extend -o labels.geojson
  beta-skeleton centreline pavements.gpkg --transects 2 -o widths.csv"
    )]
    Centreline(centreline::CentrelineArgs),
    /// Follow moving points, and list which two are neighbours from when to when
    #[command(after_help = "\
Examples:
  beta-skeleton moving crowd.csv --id person --time frame -o meetings.csv
  beta-skeleton moving ships.csv --id mmsi --time seen --max-gap 3600 --repeats first -o play.html
  beta-skeleton moving badges.gpkg --id badge --time t --beta 0 --max-distance 2 --barriers walls.shp")]
    Moving(moving::MovingArgs),
    /// Print a script that completes this command in a shell
    #[command(after_help = "\
Example:
  beta-skeleton completions bash > ~/.local/share/bash-completion/completions/beta-skeleton")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// `command_line` is what a page offers to copy.
    pub(crate) fn run(&self, command_line: &[String]) -> Result<ExitCode> {
        let run = |request: &dyn Request| session::run(request, command_line);
        match self {
            Self::Graph(args) => run(args),
            Self::Spectrum(args) => run(args),
            Self::Explain(args) => run(args),
            Self::Generators(args) => run(args),
            Self::Contiguity(args) => run(args),
            Self::Nearest(args) => run(args),
            Self::Within(args) => run(args),
            Self::Tessellation(args) => run(args),
            Self::Voronoi(args) => run(args),
            Self::Delaunay(args) => run(args),
            Self::Centreline(args) => run(args),
            Self::Moving(args) => run(args),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "beta-skeleton", &mut script);
                io::stdout().write_all(&script)?;
                Ok(ExitCode::SUCCESS)
            }
        }
    }
}
