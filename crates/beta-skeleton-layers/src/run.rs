//! Running a job on each of its scenes, with the progress and the limits of them all.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use beta_skeleton::{Error, Skeleton};
use rayon::prelude::*;
use seg_io::Wording;
use seg_voronoi::{Builder, Error as DiagramError};

use crate::control::holds_lines;
use crate::remarks::printable_id;
use crate::{Control, Refusal, RefusalKind, Role, Rows, Scene, Scenes};

/// The diagram of order 1 has fewer than this many edges for each segment, unless segments cross.
const DIAGRAM_EDGES_A_SEGMENT: usize = 10;

/// A part of the work on a scene: the progress at its start, and at its end.
pub(crate) type Stage = [f64; 2];

pub(crate) const WHOLE: Stage = [0.0, 1.0];

/// Something that is counted in all the scenes together.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Edges,
    Crossings,
    /// Those of the cells of a diagram of some order.
    Vertices {
        order: usize,
    },
}

/// What all the scenes of one run share.
struct Whole<'a> {
    scenes: &'a Scenes,
    control: &'a Control<'a>,
    /// What the job's message for too many edges advises to use.
    advice_for_fewer_edges: String,
    /// How many segments there are in all layers, and how many of those are in scenes that are done.
    segment_count: usize,
    done: AtomicUsize,
    edges: AtomicUsize,
    crossings: AtomicUsize,
    vertices: AtomicUsize,
    /// The first scene that is known to fail. Later ones are not worth going on with.
    first_failure: AtomicUsize,
}

/// The work on one scene.
pub(crate) struct Run<'a> {
    /// With all its layers in its plane.
    pub(crate) scene: Scene,
    whole: &'a Whole<'a>,
    position: usize,
    segment_count: usize,
    crossings: AtomicUsize,
}

/// Does some work for each scene, in parallel. The refusal is that of the first scene that has one.
pub(crate) fn for_each_scene(
    scenes: &Scenes,
    control: &Control<'_>,
    advice_for_fewer_edges: String,
    work: &(dyn Fn(&Run<'_>) -> Result<Rows, Refusal> + Sync),
) -> Result<Vec<Rows>, Refusal> {
    let sizes = segment_counts(scenes);
    let whole = Whole {
        scenes,
        control,
        advice_for_fewer_edges,
        segment_count: sizes.iter().sum(),
        done: AtomicUsize::new(0),
        edges: AtomicUsize::new(0),
        crossings: AtomicUsize::new(0),
        vertices: AtomicUsize::new(0),
        first_failure: AtomicUsize::new(usize::MAX),
    };
    let run_scene = |position: usize| {
        let scene = scenes.in_plane(position)?;
        let segment_count = sizes[position];
        let run =
            Run { scene, whole: &whole, position, segment_count, crossings: AtomicUsize::new(0) };
        if !run.goes_on() {
            return Err(Refusal::cancelled());
        }
        work(&run)
    };

    let results = Vec::from_iter(sizes.iter().map(|_| OnceLock::new()));
    let (next, failures) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    // Each thread takes the next scene when it is free, so that few are held at once. One that finds none left helps
    // the others with theirs.
    (0..rayon::current_num_threads().min(sizes.len())).into_par_iter().for_each(|_| {
        loop {
            let position = next.fetch_add(1, Relaxed);
            if position >= sizes.len().min(whole.first_failure.load(Relaxed)) {
                return;
            }
            match run_scene(position) {
                Ok(rows) => _ = results[position].set(rows),
                Err(refusal) => {
                    whole.first_failure.fetch_min(position, Relaxed);
                    failures
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .push((position, refusal));
                }
            }
            whole.done.fetch_add(sizes[position], Relaxed);
        }
    });
    let failures = failures.into_inner().unwrap_or_else(PoisonError::into_inner);
    match failures.into_iter().min_by_key(|(position, _)| *position) {
        None => Ok(results.into_iter().filter_map(OnceLock::into_inner).collect()),
        Some((_, refusal)) if concerns_all_scenes(&refusal) => Err(refusal),
        Some((position, refusal)) => Err(refusal.after(&scenes.opening(position))),
    }
}

fn concerns_all_scenes(refusal: &Refusal) -> bool {
    refusal.kind() == RefusalKind::Cancelled
        || matches!(refusal.option(), Some("max_edges" | "max_crossings" | "max_vertices"))
}

/// For each scene, how many segments its layers have.
fn segment_counts(scenes: &Scenes) -> Vec<usize> {
    let mut counts = vec![0; scenes.all().len()];
    for role in [Role::Sites].into_iter().chain(Role::FURTHER) {
        let (mut last_layer, mut its_count) = (None, 0);
        for (count, scene) in counts.iter_mut().zip(scenes.all()) {
            let Some(layer) = scene.layer(role) else { continue };
            // A layer that serves every scene is counted once.
            if last_layer.replace(layer).is_none_or(|last| !std::ptr::eq(last, layer)) {
                its_count = layer.segment_count();
            }
            *count += its_count;
        }
    }
    counts
}

impl Run<'_> {
    pub(crate) fn wording(&self) -> Wording {
        self.whole.control.wording
    }

    /// Whether the lines of edges may be written.
    pub(crate) fn needs_lines(&self) -> bool {
        self.whole.control.format.is_none_or(holds_lines)
    }

    /// What messages call an input.
    pub(crate) fn name(&self, role: Role) -> &str {
        self.whole.scenes.name(role)
    }

    /// Says that a part of a stage is done, and asks whether to go on.
    pub(crate) fn report(&self, [start, end]: Stage, fraction: f64) -> ControlFlow<()> {
        let Whole { control, done, segment_count, first_failure, .. } = self.whole;
        if first_failure.load(Relaxed) < self.position {
            return ControlFlow::Break(());
        }
        let of_scene = (start + (end - start) * fraction) * self.segment_count as f64;
        control.report((done.load(Relaxed) as f64 + of_scene) / (*segment_count).max(1) as f64)
    }

    /// Asks whether to go on, for work that counts for no progress.
    pub(crate) fn goes_on(&self) -> bool {
        self.report(WHOLE, 0.0).is_continue()
    }

    /// The most that all the scenes together may have: what an option says, or else the default for their size.
    pub(crate) fn most(&self, limit: Limit, option: Option<usize>) -> usize {
        let segments = self.whole.segment_count;
        option.unwrap_or_else(|| match limit {
            Limit::Edges => Skeleton::default_max_edges(segments),
            Limit::Crossings => Builder::default_max_crossings(segments),
            Limit::Vertices { order } => {
                let pieces = segments + 2 * self.whole.crossings.load(Relaxed);
                Builder::default_max_vertices(DIAGRAM_EDGES_A_SEGMENT * order * pieces)
            }
        })
    }

    /// Counts what this scene has towards the limit on all. One scene alone has been held to it already.
    pub(crate) fn count(
        &self,
        limit: Limit,
        option: Option<usize>,
        count: usize,
    ) -> Result<(), Refusal> {
        let (total, what) = match limit {
            Limit::Edges => (&self.whole.edges, "edges"),
            Limit::Crossings => (&self.whole.crossings, "pairs of segments that cross"),
            Limit::Vertices { .. } => (&self.whole.vertices, "vertices in their cells"),
        };
        let most = self.most(limit, option);
        if self.whole.scenes.all().len() == 1 || total.fetch_add(count, Relaxed) + count <= most {
            return Ok(());
        }
        Err(self.past_limit(limit, &format!("the scenes together have more than {most} {what}")))
    }

    /// A builder of diagrams, which reports on a stage. Call [`count_crossings`](Self::count_crossings) when it is done.
    pub(crate) fn builder(&self, max_crossings: Option<usize>, stage: Stage) -> Builder<'_> {
        let mut builder = Builder::new().record_crossings(&self.crossings);
        // One scene has the builder's default, which counts only the segments of each diagram.
        if max_crossings.is_some() || self.whole.scenes.all().len() > 1 {
            builder = builder.max_crossings(self.most(Limit::Crossings, max_crossings));
        }
        builder.progress(move |fraction| self.report(stage, fraction))
    }

    pub(crate) fn count_crossings(&self, max_crossings: Option<usize>) -> Result<(), Refusal> {
        self.count(Limit::Crossings, max_crossings, self.crossings.load(Relaxed))
    }

    /// The refusal for an error of the algorithms, with what the user can do about it.
    pub(crate) fn refusal(&self, error: impl Into<Error>) -> Refusal {
        let of_option =
            |option, error| Refusal::of_option(self.wording(), option, format!(": {error}"));
        match error.into() {
            Error::Cancelled | Error::Voronoi(DiagramError::Cancelled) => Refusal::cancelled(),
            error @ Error::TooManyEdges { .. } => self.past_limit(Limit::Edges, &error.to_string()),
            Error::Voronoi(error) => match error {
                DiagramError::Tolerance { .. } => of_option("tolerance", error),
                DiagramError::Buffer { .. } => of_option("buffer", error),
                DiagramError::SnapTooFar { .. } => {
                    let (snap, most) = (self.wording().option("snap"), "max_crossings");
                    let advice =
                        format!("; use a smaller {snap}, or raise {}", self.wording().option(most));
                    of_option("snap", error).before(&advice)
                }
                DiagramError::TooManyCrossings { .. } => {
                    self.past_limit(Limit::Crossings, &error.to_string())
                }
                DiagramError::TooManyVertices { .. } => {
                    self.past_limit(Limit::Vertices { order: 1 }, &error.to_string())
                }
                DiagramError::OrderTooHigh { .. } => {
                    self.to_raise("max_order", &error.to_string(), "")
                }
                DiagramError::LimitIsNoPolygon { .. } | DiagramError::FlatLimit => {
                    Refusal::of_input(self.name(Role::Limit), error)
                }
                _ => Refusal::of_input(self.name(Role::Sites), error),
            },
            error => Refusal::of_input(self.name(Role::Sites), error),
        }
    }

    /// The [`refusal`](Self::refusal) for an error that one site has caused.
    pub(crate) fn refusal_at(&self, site: usize, error: DiagramError) -> Refusal {
        let refusal = self.refusal(error);
        if refusal.kind() == RefusalKind::Cancelled {
            return refusal;
        }
        refusal.before(&format!(" (site {})", printable_id(self.scene.sites(), site)))
    }

    /// Counts the vertices of some lines towards the limit on all scenes. A larger value of the option `coarser` would
    /// give fewer.
    pub(crate) fn count_vertices_of_lines(
        &self,
        max_vertices: Option<usize>,
        count: usize,
        coarser: &str,
    ) -> Result<(), Refusal> {
        let most = self.most(Limit::Vertices { order: 1 }, max_vertices);
        if count > most || self.whole.vertices.fetch_add(count, Relaxed) + count > most {
            return Err(self.too_many_vertices_of_lines(most, coarser));
        }
        Ok(())
    }

    pub(crate) fn too_many_vertices_of_lines(&self, limit: usize, coarser: &str) -> Refusal {
        let advice = format!("use a larger {}, or ", self.wording().option(coarser));
        let cause = format!("the lines would have more than {limit} vertices");
        self.to_raise("max_vertices", &cause, &advice)
    }

    pub(crate) fn too_many_edges(&self, limit: usize) -> Refusal {
        self.past_limit(Limit::Edges, &format!("the graph has more than {limit} edges"))
    }

    fn past_limit(&self, limit: Limit, cause: &str) -> Refusal {
        match limit {
            Limit::Edges => {
                let advice =
                    format!("use {}, remove duplicates, or ", self.whole.advice_for_fewer_edges);
                self.to_raise("max_edges", cause, &advice)
            }
            Limit::Crossings if self.scene.layer(Role::Barriers).is_some() => {
                let either = format!("{} or ", self.name(Role::Barriers));
                self.to_raise("max_crossings", cause, "").after(&either)
            }
            Limit::Crossings => self.to_raise("max_crossings", cause, ""),
            Limit::Vertices { .. } => {
                let advice = format!("use a larger {}, or ", self.wording().option("tolerance"));
                self.to_raise("max_vertices", cause, &advice)
            }
        }
    }

    /// The refusal at a limit that an option raises. Any other advice comes before that.
    fn to_raise(&self, option: &'static str, cause: &str, advice: &str) -> Refusal {
        let (name, spelt) = (self.name(Role::Sites), self.wording().option(option));
        Refusal::new(RefusalKind::Limit, format!("{name}: {cause}; {advice}raise {spelt}"))
            .about(option)
    }
}
