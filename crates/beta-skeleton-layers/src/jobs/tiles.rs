//! Jobs on one tile of a set that is too large to hold. The host only cuts the set into tiles, and moves their sites.

use beta_skeleton::{Rect, Tile, TileEdges};
use seg_io::Layer;
use seg_voronoi::{Builder, Error, Polygon, Seams, TileCell};

use crate::layout::Layout;
use crate::run::{Run, for_each_scene};
use crate::{Area, Control, Job, Outcome, Refusal, RefusalKind, Role, Rows, Scenes, Values};

/// How a job runs on tiles.
pub(crate) trait TileMethod: Sync {
    /// Refuses options that tiles cannot have.
    fn check(&self, _: &Control<'_>) -> Result<(), Refusal> {
        Ok(())
    }

    /// See [`TiledJob::reaches`].
    fn reaches(&self, boxes: &[Rect], others: &Layer) -> Result<Vec<Rect>, Refusal>;

    /// See [`TiledJob::run`].
    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal>;

    /// See [`TiledJob::enclosures`].
    fn enclosures(&self, _: &Run<'_>) -> Result<Rows, Refusal> {
        Ok(Rows::default())
    }

    /// See [`TiledJob::free_land`].
    fn free_land(&self, _: &Run<'_>, _: &[usize], _: Rect) -> Result<Rows, Refusal> {
        Ok(Rows::default())
    }

    /// See [`TiledJob::enclosure_windows`].
    fn enclosure_windows(&self, _: &Layer) -> Vec<Rect> {
        Vec::new()
    }
}

/// A job that can be run tile by tile: a graph, contiguity, the nearest, a distance band, centrelines, or a
/// tessellation with a buffer.
#[derive(Clone, Copy)]
pub struct TiledJob<'a> {
    job: &'a Job,
    method: &'a dyn TileMethod,
    control: &'a Control<'a>,
}

impl Job {
    /// The job, to be run on tiles.
    ///
    /// # Errors
    /// If its options are bad, or it cannot be run so.
    pub fn tiled<'a>(&'a self, control: &'a Control<'a>) -> Result<TiledJob<'a>, Refusal> {
        self.check(None, false, control.wording)?;
        let refusal = || Refusal::new(RefusalKind::Options, "this job cannot be run on tiles");
        let method = self.method().on_tiles().ok_or_else(refusal)?;
        if self.layout()?.weight.is_some() {
            return Err(Refusal::of_option(control.wording, "weight", " is not for tiles"));
        }
        if self.layout()?.has_measures {
            return Err(Refusal::of_option(control.wording, "measures", " is not for tiles"));
        }
        method.check(control)?;
        Ok(TiledJob { job: self, method, control })
    }
}

impl<'a> TiledJob<'a> {
    /// For each box, one beyond which nothing can matter to the sites in it, given some other sites.
    ///
    /// # Errors
    /// If the job's options are bad.
    pub fn reaches(self, boxes: &[Rect], others: &Layer) -> Result<Vec<Rect>, Refusal> {
        self.method.reaches(boxes, others)
    }

    /// The rows of those of a tile's own sites that are settled. The scene has all the sites that the tile knows.
    /// A tile owns targets as it does sites, and their positions follow those of the sites.
    ///
    /// The detail `needs` has, for each site that is not settled, its position and that of an unseen region that it needs.
    /// `interior` has the sites that [were only to be listed](Tile::seam_only). Edges have the column `owners`, with the
    /// site that each belongs to.
    ///
    /// # Errors
    /// As for [`Job::run`].
    pub fn run(self, scenes: &'a Scenes, tile: &Tile) -> Result<Outcome<'a>, Refusal> {
        let layout = self.job.layout_for(scenes, self.control.wording)?;
        self.outcome(scenes, layout, &|run| {
            let layers = [Role::Sites, Role::Targets].map(|role| run.scene.layer(role));
            let layers = layers.into_iter().flatten();
            if !layers.clone().any(Layer::is_projected) {
                return self.method.run_tile(run, tile);
            }
            // The nodes of a site in degrees depend on which others the tile has, and all tiles must agree on its size.
            let sites = Vec::from_iter(layers.flat_map(Layer::sites_without_nodes));
            self.method.run_tile(run, &tile.clone().with_sizes_of(&sites))
        })
    }

    /// For a tessellation, whether barriers enclose a block can depend on any of them. So this takes all the barriers as
    /// its sites, and gives what they enclose, in the plane. The enclosures then serve the tiles as their barriers.
    ///
    /// # Errors
    /// As for [`Job::run`].
    pub fn enclosures(self, barriers: &'a Scenes) -> Result<Area, Refusal> {
        let outcome =
            self.outcome(barriers, Layout::default(), &|run| self.method.enclosures(run))?;
        let mut polygons = Area::new();
        for rows in outcome.into_rows() {
            if let crate::Geometry::Areas { in_plane, .. } = rows.geometry {
                polygons.extend(in_plane.into_iter().flatten());
            }
        }
        Ok(polygons)
    }

    /// For a tessellation by enclosure, the land that the cells of all the tiles leave free in each enclosure, in the
    /// input's coordinates. See [`Builder::free_land`].
    ///
    /// The sites of `sides` are the sides of the cells, each with the number of its enclosure in `enclosures`. Its barriers
    /// are all the [blocks](Self::enclosures). `sites` is the box around all the sites, in the plane.
    ///
    /// # Errors
    /// As for [`Job::run`].
    pub fn free_land(
        self,
        sides: &'a Scenes,
        enclosures: &[usize],
        sites: Rect,
    ) -> Result<Vec<Area>, Refusal> {
        let work = |run: &Run<'_>| self.method.free_land(run, enclosures, sites);
        let rows = self.outcome(sides, Layout::default(), &work)?.into_rows().pop();
        Ok(match rows.map(|rows| rows.geometry) {
            Some(crate::Geometry::Areas { in_plane, .. }) => in_plane,
            _ => Vec::new(),
        })
    }

    /// Boxes such that a tile with these sites needs only the [`enclosures`](Self::enclosures) that meet one.
    pub fn enclosure_windows(self, sites: &Layer) -> Vec<Rect> {
        self.method.enclosure_windows(sites)
    }

    /// The cells of a tile and those around it, in the input's coordinates, redrawn so that they share their vertices.
    /// See [`Builder::stitched`].
    ///
    /// # Errors
    /// If there are too many vertices to number, or the work is cancelled.
    pub fn stitched(self, cells: &[TileCell], seams: Seams) -> Result<Vec<Area>, Refusal> {
        let builder = Builder::new().progress(|fraction| self.control.report(fraction));
        let stitched = builder.stitched(cells, seams).map_err(|error| match error {
            Error::Cancelled => Refusal::cancelled(),
            error => Refusal::of_input(Role::Sites.option(), error),
        })?;
        let area = |polygons: Vec<Polygon>| polygons.into_iter().map(Polygon::into_rings).collect();
        Ok(stitched.into_iter().map(area).collect())
    }

    fn outcome(
        self,
        scenes: &'a Scenes,
        layout: Layout,
        work: &(dyn Fn(&Run<'_>) -> Result<Rows, Refusal> + Sync),
    ) -> Result<Outcome<'a>, Refusal> {
        let advice = self.job.method().advice_for_fewer_edges(self.control.wording);
        Ok(Outcome::new(
            self.job,
            scenes,
            layout,
            for_each_scene(scenes, self.control, advice, work)?,
        ))
    }
}

impl std::fmt::Debug for TiledJob<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("TiledJob").field(self.job).finish()
    }
}

/// Refuses an option that needs all the sites at once, if it is asked for.
pub(super) fn refuse_on_tiles(
    control: &Control<'_>,
    option: &'static str,
    is_asked: bool,
) -> Result<(), Refusal> {
    if is_asked {
        return Err(Refusal::of_option(control.wording, option, " needs all the sites at once"));
    }
    Ok(())
}

/// The rows of a tile's edges.
pub(super) fn rows_of_edges(found: &TileEdges) -> Rows {
    let needs = found.needs().iter().map(|need| [need.site(), need.region()]);
    let rows =
        Rows::of_edges(found.edges()).with_column("owners", Values::Sites(found.owners().to_vec()));
    with_needs(rows, needs, found.interior().to_vec())
}

/// Adds the details that every tile has.
pub(super) fn with_needs(
    rows: Rows,
    needs: impl Iterator<Item = [usize; 2]>,
    interior: Vec<usize>,
) -> Rows {
    let needs = needs.flatten().map(|position| position as i64).collect();
    rows.with_detail("needs", Values::Integers(needs))
        .with_detail("interior", Values::Sites(interior))
}
