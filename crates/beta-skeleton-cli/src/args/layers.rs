//! The flags that name further inputs.

use std::path::{Path, PathBuf};

use beta_skeleton_layers::Role;
use clap::Args;

/// A file that is read beside the input.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub(crate) path: &'a Path,
    pub(crate) layer: Option<&'a str>,
    pub(crate) id: Option<&'a str>,
}

/// Those of one command.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sides<'a> {
    pub(crate) to: Option<Side<'a>>,
    pub(crate) barriers: Option<Side<'a>>,
    pub(crate) limit: Option<Side<'a>>,
    /// Whether the user has said that they all have the input's CRS.
    pub(crate) have_same_crs: bool,
}

impl<'a> Sides<'a> {
    pub(crate) fn all(self) -> impl Iterator<Item = (Role, Side<'a>)> {
        let all =
            [(Role::Targets, self.to), (Role::Barriers, self.barriers), (Role::Limit, self.limit)];
        all.into_iter().filter_map(|(role, side)| Some((role, side?)))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Further layers", about = None)]
pub(crate) struct BarrierArgs {
    /// Streets, rivers or walls, which block and have no edges
    #[arg(long, value_name = "FILE")]
    barriers: Option<PathBuf>,
    /// Which layer to read, if the file above has several
    #[arg(long, value_name = "L", requires = "barriers")]
    barriers_layer: Option<String>,
    #[command(flatten)]
    crs: CrsArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Further layers", about = None)]
struct CrsArgs {
    /// Take the other files' coordinates to be in the input's CRS, whatever CRS those files name
    #[arg(long)]
    same_crs: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Further layers", about = None)]
struct ToArgs {
    /// A second layer: list only the edges from the input to it
    #[arg(long, value_name = "FILE")]
    to: Option<PathBuf>,
    /// Which layer to read, if the file above has several
    #[arg(long, value_name = "L", requires = "to")]
    to_layer: Option<String>,
    /// Take the second layer's ids from this field [default: positions, from 0]
    #[arg(long, value_name = "FIELD", requires = "to")]
    to_id: Option<String>,
}

/// For a job in which nothing blocks.
#[derive(Args)]
#[command(about = None)]
pub(crate) struct SecondLayerArgs {
    #[command(flatten)]
    second: ToArgs,
    #[command(flatten)]
    crs: CrsArgs,
}

#[derive(Args)]
#[command(about = None)]
pub(crate) struct TargetArgs {
    #[command(flatten)]
    second: ToArgs,
    #[command(flatten)]
    barriers: BarrierArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Further layers", about = None)]
pub(crate) struct LimitArgs {
    /// Polygons that the cells stay within
    #[arg(long, value_name = "FILE")]
    limit: Option<PathBuf>,
    /// Which layer to read, if the file above has several
    #[arg(long, value_name = "L", requires = "limit")]
    limit_layer: Option<String>,
    #[command(flatten)]
    barriers: BarrierArgs,
}

impl BarrierArgs {
    pub(crate) fn sides(&self) -> Sides<'_> {
        Sides {
            barriers: side(&self.barriers, &self.barriers_layer, &None),
            have_same_crs: self.crs.same_crs,
            ..Sides::default()
        }
    }
}

impl ToArgs {
    fn side(&self) -> Option<Side<'_>> {
        side(&self.to, &self.to_layer, &self.to_id)
    }
}

impl SecondLayerArgs {
    pub(crate) fn sides(&self) -> Sides<'_> {
        Sides { to: self.second.side(), have_same_crs: self.crs.same_crs, ..Sides::default() }
    }
}

impl TargetArgs {
    pub(crate) fn sides(&self) -> Sides<'_> {
        Sides { to: self.second.side(), ..self.barriers.sides() }
    }
}

impl LimitArgs {
    pub(crate) fn sides(&self) -> Sides<'_> {
        Sides { limit: side(&self.limit, &self.limit_layer, &None), ..self.barriers.sides() }
    }
}

fn side<'a>(
    path: &'a Option<PathBuf>,
    layer: &'a Option<String>,
    id: &'a Option<String>,
) -> Option<Side<'a>> {
    Some(Side { path: path.as_deref()?, layer: layer.as_deref(), id: id.as_deref() })
}
