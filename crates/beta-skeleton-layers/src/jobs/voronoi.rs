//! `voronoi`: the plane, divided by which sites are nearest.

use seg_io::{Point, Rect, Wording};
use seg_voronoi::{Cell, Error, Ties};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::about::Description;
use crate::layout::{Layout, RowKind};
use crate::options::check_positive;
use crate::remarks::{count, sites_without_cells};
use crate::run::{Limit, Run, Stage};
use crate::{DiagramOptions, DrawnCells, Outcome, Refusal, Rows, Scene, Values};

const DIAGRAM: Stage = [0.0, 0.5];
const CELLS: Stage = [0.5, 1.0];

/// The options of [`Job::Voronoi`](crate::Job::Voronoi). Its detail `without` has the sites that are in no cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct VoronoiOptions {
    /// How many nearest sites each cell is for.
    pub order: usize,
    /// The box that the cells tile, as xmin, ymin, xmax and ymax in the input's coordinates. The default is the sites'
    /// box, with a margin of a tenth.
    pub clip: Option<[f64; 4]>,
    /// How far a straight piece may stray from a parabola.
    pub tolerance: Option<f64>,
    /// Refuses a higher order.
    pub max_order: Option<usize>,
    /// Refuses more vertices than this, in all the scenes together.
    pub max_vertices: Option<usize>,
    /// The ties and the limit on crossings.
    #[serde(flatten)]
    pub diagram: DiagramOptions,
}

impl Default for VoronoiOptions {
    fn default() -> Self {
        Self {
            order: 1,
            clip: None,
            tolerance: None,
            max_order: None,
            max_vertices: None,
            diagram: DiagramOptions::default(),
        }
    }
}

impl VoronoiOptions {
    fn clip(&self, wording: Wording) -> Result<Option<Rect>, Refusal> {
        let Some([left, bottom, right, top]) = self.clip else { return Ok(None) };
        let corner = |x, y| {
            Point::new(x, y)
                .map_err(|cause| Refusal::of_option(wording, "clip", format!(": {cause}")))
        };
        let clip = Rect::new(corner(left, bottom)?, corner(right, top)?);
        if left >= right || bottom >= top {
            return Err(Refusal::of_option(
                wording,
                "clip",
                ": xmin and ymin must be less than xmax and ymax",
            ));
        }
        Ok(Some(clip))
    }

    fn clip_in_plane(&self, run: &Run<'_>) -> Result<Option<Rect>, Refusal> {
        let Some(clip) = self.clip(run.wording())? else { return Ok(None) };
        let rest =
            " must be in longitude and latitude, as the sites are, and within 120° of their centre";
        let in_plane = run.scene.sites().to_plane(clip);
        in_plane.map(Some).ok_or_else(|| Refusal::of_option(run.wording(), "clip", rest))
    }
}

impl Method for VoronoiOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        if self.order == 0 {
            return Err(Refusal::of_option(wording, "order", " must be at least 1, not 0"));
        }
        if self.order > 1 && self.diagram.ties == Ties::Fair {
            return Err(Refusal::of_option(wording, "ties", format!(": {}", Error::FairOrder)));
        }
        self.clip(wording)?;
        check_positive(wording, "tolerance", self.tolerance)?;
        Ok(Layout { kind: RowKind::Cells, ..Layout::default() })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let (layer, clip) = (run.scene.sites(), self.clip_in_plane(run)?);
        let mut builder = self.diagram.builder(run, DIAGRAM);
        if let Some(limit) = self.max_order {
            builder = builder.max_order(limit);
        }
        if let Some(limit) = self.max_vertices {
            builder = builder.max_vertices(limit);
        }
        let diagram =
            builder.voronoi(layer.sites(), self.order).map_err(|error| run.refusal(error))?;
        run.count_crossings(self.diagram.max_crossings)?;
        let clip = clip.unwrap_or_else(|| diagram.default_clip());
        let builder = builder.progress(|fraction| run.report(CELLS, fraction));
        let cells =
            builder.cells(&diagram, clip, self.tolerance).map_err(|error| run.refusal(error))?;
        drop(diagram);
        run.count(Limit::Vertices { order: self.order }, self.max_vertices, vertex_count(&cells))?;

        let cells = DrawnCells::new(layer, cells).map_err(|error| run.refusal(error))?;
        let without = cells.sites_without();
        let mut rows = cells.into_rows();
        if self.order == 1 {
            rows.notes.extend(sites_without_cells(layer, &without));
        }
        Ok(rows.with_detail("without", Values::Sites(without)))
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let (name, explanation) = match self.order {
            1 => (
                "Voronoi diagram".to_owned(),
                "A site's cell is the land that is nearer to it than to any other site.".to_owned(),
            ),
            order => (
                format!("Voronoi diagram of order {order}"),
                format!("All places in a cell have the same {order} nearest sites."),
            ),
        };
        let mut description =
            Description::new(scene, name, explanation).with_diagram(&self.diagram);
        if let Some([left, bottom, right, top]) = self.clip {
            description =
                description.with(format!("clipped from ({left}, {bottom}) to ({right}, {top})"));
        }
        Ok(description.with_tolerance_of_curves(self.tolerance))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let cells = count(outcome.total(Rows::len), "cell");
        match outcome.total_length("without") {
            0 => cells,
            without => format!("{cells} ({} in none)", count(without, "site")),
        }
    }
}

pub(super) fn vertex_count(cells: &[Cell]) -> usize {
    let polygons = cells.iter().flat_map(Cell::polygons);
    // A ring ends with its first vertex again.
    polygons.flat_map(|polygon| polygon.rings()).map(|ring| ring.len() - 1).sum()
}
