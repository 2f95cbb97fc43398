//! The jobs. Each has one file, with its options, their checks, its run, its columns and its words.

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
mod tessellation_tiles;
mod tiles;
mod voronoi;
mod within;

use seg_io::{Format, Weight, Wording};
use serde::{Deserialize, Serialize};

use crate::about::Description;
use crate::layout::{Layout, RowKind};
use crate::run::{Run, for_each_scene};
use crate::{Control, Outcome, Refusal, Role, Rows, Scene, Scenes};
pub use centreline::CentrelineOptions;
pub use contiguity::ContiguityOptions;
pub use delaunay::DelaunayOptions;
pub use explain::{ExplainOptions, SiteName};
pub use generators::GeneratorOptions;
pub use graph::GraphOptions;
pub use moving::{MovingOptions, Repeats};
pub use nearest::NearestOptions;
pub use spectrum::SpectrumOptions;
pub use tessellation::TessellationOptions;
use tiles::TileMethod;
pub use tiles::TiledJob;
pub use voronoi::VoronoiOptions;
pub use within::WithinOptions;

/// What to compute, with its options.
///
/// With serde a job is its name and its options, such as `{"graph": {"beta": 2, "open": true}}`. Options that are left
/// out have their defaults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Job {
    /// The pairs of sites that are neighbours.
    Graph(GraphOptions),
    /// The β at which each edge vanishes.
    Spectrum(SpectrumOptions),
    /// Whether two sites are neighbours, and why.
    Explain(ExplainOptions),
    /// One point on each site that serves as the witness of all its edges.
    Generators(GeneratorOptions),
    /// The pairs of sites that touch, or nearly do.
    Contiguity(ContiguityOptions),
    /// A cell for each site, within a study area.
    Tessellation(TessellationOptions),
    /// The plane, divided by which sites are nearest.
    Voronoi(VoronoiOptions),
    /// The pairs of sites whose Voronoi cells share a border.
    Delaunay(DelaunayOptions),
    /// Which moving points are neighbours, and from when to when.
    Moving(MovingOptions),
    /// For each site, the k others at the least distance.
    Nearest(NearestOptions),
    /// The pairs of sites that are at most some distance apart.
    Within(WithinOptions),
    /// The line along the middle of each polygon, with its width.
    Centreline(CentrelineOptions),
}

/// What a job's file says about it.
pub(crate) trait Method: Sync {
    /// Checks the options, and says what the result will look like.
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal>;

    /// Computes the result for one scene. The options have been checked.
    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal>;

    /// What a picture or a page says about the rows of a scene.
    fn describe<'a>(&self, scene: &'a Scene, rows: &Rows) -> Result<Description<'a>, Refusal>;

    /// A few words on the result, such as "3 cells".
    fn summary(&self, outcome: &Outcome<'_>) -> String;

    /// What to use if there are too many edges.
    fn advice_for_fewer_edges(&self, _: Wording) -> String {
        "a larger β".to_owned()
    }

    /// How it runs on one tile of a larger set, if it can.
    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        None
    }
}

impl Job {
    pub(crate) fn method(&self) -> &dyn Method {
        match self {
            Self::Graph(options) => options,
            Self::Spectrum(options) => options,
            Self::Explain(options) => options,
            Self::Generators(options) => options,
            Self::Contiguity(options) => options,
            Self::Tessellation(options) => options,
            Self::Voronoi(options) => options,
            Self::Delaunay(options) => options,
            Self::Moving(options) => options,
            Self::Nearest(options) => options,
            Self::Within(options) => options,
            Self::Centreline(options) => options,
        }
    }

    /// Refuses what does not go together, before anything is read. `format` is the one to be written, if that is known,
    /// and `has_scenes` says whether the input is to be split by a field.
    ///
    /// # Errors
    /// If an option is out of range, or does not go with another, with the format or with scenes.
    pub fn check(
        &self,
        format: Option<Format>,
        has_scenes: bool,
        wording: Wording,
    ) -> Result<(), Refusal> {
        let layout = self.method().layout(wording)?;
        let refusal = |option, rest: &str| Err(Refusal::of_option(wording, option, rest));
        match layout.weight {
            Some(Weight::Border) if !layout.columns.contains(&"border") => {
                return refusal("weight", ": border is for `contiguity`");
            }
            Some(weight) if weight != Weight::One && format == Some(Format::Gal) => {
                return refusal("weight", ": a GAL file has no weights; write a .gwt file");
            }
            _ => {}
        }
        if has_scenes && layout.kind == RowKind::Picture {
            return refusal("by", " is not for `explain`");
        }
        if has_scenes && format.is_some_and(|format| !format.holds_scenes()) {
            return refusal("by", ": a picture or a page shows only one scene; write a table");
        }
        Ok(())
    }

    /// Whether a format can hold its result. False if its options are bad.
    pub fn suits(&self, format: Format) -> bool {
        self.layout().is_ok_and(|layout| layout.suits(format))
    }

    /// The names of the columns that it can give a file, besides those of the rows' sites and shapes.
    pub fn columns(&self) -> &'static [&'static str] {
        self.layout().map_or(&[], |layout| layout.columns)
    }

    /// Computes the result for each scene, in parallel.
    ///
    /// # Errors
    /// If the options are bad, the inputs do not suit the job, a limit is passed, or the work is cancelled.
    pub fn run<'a>(
        &'a self,
        scenes: &'a Scenes,
        control: &Control<'_>,
    ) -> Result<Outcome<'a>, Refusal> {
        let layout = self.layout_for(scenes, control.wording)?;
        let advice = self.method().advice_for_fewer_edges(control.wording);
        let rows = for_each_scene(scenes, control, advice, &|run| {
            let rows = self.method().run(run)?;
            layout
                .with_added_columns(&run.scene, rows, &|| run.goes_on())
                .map_err(|error| run.refusal(error))
        })?;
        Ok(Outcome::new(self, scenes, layout, rows))
    }

    pub(crate) fn layout(&self) -> Result<Layout, Refusal> {
        self.method().layout(Wording::Keywords)
    }

    /// Checks the options, and that the job has a use for each layer.
    fn layout_for(&self, scenes: &Scenes, wording: Wording) -> Result<Layout, Refusal> {
        self.check(None, scenes.keys().is_some(), wording)?;
        let layout = self.method().layout(wording)?;
        for role in Role::FURTHER {
            if scenes.all()[0].layer(role).is_some() && !layout.roles.contains(&role) {
                return Err(Refusal::of_option(wording, role.option(), " is not for this job"));
            }
        }
        Ok(layout)
    }
}
