//! `moving`: which moving points are neighbours, and from when to when.

use beta_skeleton::{Meetings, Moving, Point, Rule, Shape, Track};
use seg_io::{Clock, Layer, Note, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::about::Description;
use crate::layout::{Layout, RowKind, max_gap_in};
use crate::options::check_distance;
use crate::remarks::{count, printable_id};
use crate::run::{Limit, Run, WHOLE};
use crate::{
    Geometry, Named, Outcome, Refusal, RefusalKind, Role, Rows, Scene, SkeletonOptions, Values,
    named,
};

/// What becomes of two places for one track and one time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// They are an error.
    #[default]
    Refuse,
    /// The one in the earlier row counts.
    First,
}

impl Named for Repeats {
    const OPTION: &'static str = "repeats";
    const NAMES: &'static [(Self, &'static [&'static str])] =
        &[(Self::Refuse, &["refuse"]), (Self::First, &["first"])];
}

/// The options of [`Job::Moving`](crate::Job::Moving), whose sites must be [tracks](seg_io::Reader::time). The default is
/// the Gabriel graph.
///
/// The columns `start` and `end` of its rows are times of the layer's [`Clock`]. A row's line joins its two points halfway
/// through its time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MovingOptions {
    /// From 1e-6 to 1e6, or 0 for who sees whom, or infinity for the strip.
    pub beta: f64,
    /// The neighbourhood's shape for β > 1.
    #[serde(with = "named")]
    pub shape: Shape,
    /// Whether a point on the neighbourhood's boundary fails to block.
    pub open: bool,
    /// Joins two points only while they are at most this far apart.
    pub max_distance: Option<f64>,
    /// A point is absent between two fixes that are more than this apart in time. For dates it is in seconds.
    pub max_gap: Option<f64>,
    /// What becomes of two places for one track and one time.
    #[serde(with = "named")]
    pub repeats: Repeats,
    /// Refuses more rows than this, in all the scenes together.
    pub max_edges: Option<usize>,
}

impl Default for MovingOptions {
    fn default() -> Self {
        Self {
            beta: 1.0,
            shape: Shape::Lune,
            open: false,
            max_distance: None,
            max_gap: None,
            repeats: Repeats::Refuse,
            max_edges: None,
        }
    }
}

impl MovingOptions {
    fn rule(&self, wording: Wording) -> Result<Rule, Refusal> {
        let Self { beta, shape, open, max_distance, .. } = *self;
        let skeleton = SkeletonOptions { shape, open, max_distance, ..SkeletonOptions::default() };
        skeleton.rule(wording, "beta", beta)
    }

    /// For each track of a scene, where it is in the scene's plane at a time, unless it is absent.
    pub fn places_at(&self, scene: &Scene, time: f64) -> Vec<Option<Point>> {
        let layer = scene.sites();
        let max_gap = max_gap_in(layer, self.max_gap);
        let place = |site: usize| {
            let (track, _) = Track::keeping_first(layer.fixes(site)).ok()?;
            track.place_at(time).filter(|_| track.is_present(time, max_gap))
        };
        (0..layer.sites().len()).map(place).collect()
    }

    /// The tracks of a scene, and what the user should be told of their repeats.
    fn tracks(&self, run: &Run<'_>, clock: Clock) -> Result<(Vec<Track>, Vec<Note>), Refusal> {
        let (layer, name) = (run.scene.sites(), run.name(Role::Sites));
        let (mut tracks, mut equal, mut elsewhere) = (Vec::new(), 0, 0);
        for site in 0..layer.sites().len() {
            let (track, repeats) = Track::keeping_first(layer.fixes(site))
                .map_err(|error| Refusal::of_input(name, error))?;
            if let (Some(&fixes), Repeats::Refuse) = (repeats.elsewhere.first(), self.repeats) {
                let message =
                    format!("{name}: {}", two_places(layer, clock, site, fixes, run.wording()));
                return Err(Refusal::new(RefusalKind::Input, message).about("repeats"));
            }
            (equal, elsewhere) = (equal + repeats.equal, elsewhere + repeats.elsewhere.len());
            tracks.push(track);
        }
        let mut notes = Vec::new();
        if equal > 0 {
            notes.push(Note::remark(format!(
                "rows that equal an earlier one count once: {equal} in all"
            )));
        }
        if elsewhere > 0 {
            notes.push(Note::remark(format!(
                "rows with another place for an earlier row's id and time are left out: {elsewhere} in all"
            )));
        }
        Ok((tracks, notes))
    }
}

/// The words for two fixes of a track that have one time.
fn two_places(
    layer: &Layer,
    clock: Clock,
    site: usize,
    fixes: [usize; 2],
    wording: Wording,
) -> String {
    let [first, second] = fixes.map(|fix| layer.row_of_fix(site, fix).unwrap_or_default());
    let time =
        layer.fixes(site).nth(fixes[0]).map(|(time, _)| clock.text(time)).unwrap_or_default();
    let remedy = if wording == Wording::Flags { "--repeats first" } else { "repeats=\"first\"" };
    format!(
        "{first} and {second} give two places for the id {} at the time {time}; {remedy} takes the earlier row",
        printable_id(layer, site)
    )
}

/// The warning about the tracks that are never present for more than an instant, if there are any.
fn fleeting_tracks(layer: &Layer, tracks: &[Track], max_gap: f64) -> Option<Note> {
    let fleeting =
        Vec::from_iter((0..tracks.len()).filter(|&site| !tracks[site].is_ever_present(max_gap)));
    let first = printable_id(layer, *fleeting.first()?);
    Some(Note::warning(format!(
        "{} never present for more than an instant, and so without neighbours; the first is: id {first}",
        count(fleeting.len(), "track")
    )))
}

/// For each meeting, where its two points are halfway through it.
fn lines(tracks: &[Track], meetings: &Meetings) -> Vec<[Point; 2]> {
    let mut lines = Vec::with_capacity(meetings.all().len());
    for meeting in meetings.all() {
        let time = meeting.start().midpoint(meeting.end());
        let place =
            |track: usize| tracks[track].place_at(time).expect("both are present in a meeting");
        lines.push([place(meeting.source()), place(meeting.target())]);
    }
    lines
}

impl Method for MovingOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        let (rule, max_gap) = (self.rule(wording)?, self.max_gap);
        check_distance(wording, "max_gap", max_gap.unwrap_or(0.0))?;
        Ok(Layout {
            kind: RowKind::Meetings,
            roles: &[Role::Barriers],
            columns: &["start", "end", "distance"],

            rule: Some(rule),
            max_gap,
            ..Layout::default()
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let layer = run.scene.sites();
        let Some(clock) = layer.clock() else {
            return Err(Refusal::of_input(
                run.name(Role::Sites),
                "it was not read as tracks, with times",
            ));
        };
        let (tracks, mut notes) = self.tracks(run, clock)?;
        let max_gap = max_gap_in(layer, self.max_gap);
        notes.extend(fleeting_tracks(layer, &tracks, max_gap));

        let rule = self.layout(run.wording())?.rule.expect("the layout has the rule");
        let moving = Moving::new(rule)
            .max_distance(self.max_distance.unwrap_or(f64::INFINITY))
            .max_gap(max_gap)
            .barriers(run.scene.sites_of(Role::Barriers))
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(|progress| run.report(WHOLE, progress.fraction()));
        let meetings = moving.compute(&tracks).map_err(|error| run.refusal(error))?;
        let all = meetings.all();
        run.count(Limit::Edges, self.max_edges, all.len())?;

        let pairs = Vec::from_iter(all.iter().map(|meeting| [meeting.source(), meeting.target()]));
        let geometry = if run.needs_lines() {
            Geometry::Lines(lines(&tracks, &meetings))
        } else {
            Geometry::Omitted
        };
        let rows = Rows::new(pairs.into_flattened(), 2, geometry)
            .with_column(
                "start",
                Values::Numbers(all.iter().map(|meeting| meeting.start()).collect()),
            )
            .with_column("end", Values::Numbers(all.iter().map(|meeting| meeting.end()).collect()))
            .with_column(
                "distance",
                Values::Numbers(all.iter().map(|meeting| meeting.distance()).collect()),
            );
        Ok(Rows { notes, ..rows })
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let mut description =
            Description::of_skeleton(scene, self.rule(Wording::Keywords)?, self.max_distance);
        description.name += " through time";
        if let Some(max_gap) = self.max_gap.filter(|max_gap| max_gap.is_finite()) {
            let unit =
                if matches!(scene.sites().clock(), Some(Clock::Dates { .. })) { " s" } else { "" };
            description =
                description.with(format!("absent between fixes more than {max_gap}{unit} apart"));
        }
        Ok(description.when(self.repeats == Repeats::First, "the first of repeated fixes"))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let pairs = outcome.total(|rows| rows.pairs().chunk_by(|a, b| a == b).count());
        format!("{} of {}", count(outcome.total(Rows::len), "meeting"), count(pairs, "pair"))
    }

    fn advice_for_fewer_edges(&self, wording: Wording) -> String {
        format!("a larger β or a {}", wording.option("max_distance"))
    }
}
