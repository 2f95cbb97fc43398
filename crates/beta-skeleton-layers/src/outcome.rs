//! The result of a job for all its scenes.

use std::io::{self, Write};
use std::path::Path;

use beta_skeleton::Components;
use seg_io::{About, Field, Format, Note, Product, SceneProducts};

use crate::about;
use crate::control::holds_lines;
use crate::layout::{Layout, RowKind};
use crate::remarks::{SceneNotes, count};
use crate::{Geometry, Job, Refusal, Remark, Role, Rows, Scene, Scenes, Values, Verdict};

/// The result of a job: plain data for each scene, which can be written in any format that [suits](Job::suits) it.
#[derive(Clone, Debug)]
pub struct Outcome<'a> {
    job: &'a Job,
    scenes: &'a Scenes,
    layout: Layout,
    rows: Vec<Rows>,
    layer_name: Option<&'a str>,
    from_host: FromHost,
}

/// What a host adds to a picture or a page.
#[derive(Clone, Debug, Default)]
struct FromHost {
    caption: Option<String>,
    notes: Vec<Note>,
    command: Vec<String>,
    fields_of_sites: [Vec<Field>; 2],
}

impl<'a> Outcome<'a> {
    pub(crate) fn new(job: &'a Job, scenes: &'a Scenes, layout: Layout, rows: Vec<Rows>) -> Self {
        Self { job, scenes, layout, rows, layer_name: None, from_host: FromHost::default() }
    }

    /// The outcome with rows that a job gave earlier for each of these scenes, for a host that has kept them in a form of
    /// its own. If the job now asks for weights or measures, they are added.
    ///
    /// # Errors
    /// If the job's options are bad, or an edge is not between two of its scene's sites.
    ///
    /// # Panics
    /// If there are more or fewer `rows` than scenes.
    pub fn of_rows(job: &'a Job, scenes: &'a Scenes, rows: Vec<Rows>) -> Result<Self, Refusal> {
        assert_eq!(rows.len(), scenes.all().len(), "each scene needs its rows");
        let layout = job.layout()?;
        let mut weighted = Vec::new();
        for (position, rows) in rows.into_iter().enumerate() {
            // Only measures need the targets, which may serve every scene and so lie in another plane.
            let rows = if layout.has_measures {
                layout.with_added_columns(&scenes.in_plane(position)?, rows, &|| true)
            } else {
                layout.with_added_columns(&scenes.all()[position], rows, &|| true)
            };
            weighted
                .push(rows.map_err(|cause| Refusal::of_input(scenes.name(Role::Sites), cause))?);
        }
        Ok(Self::new(job, scenes, layout, weighted))
    }

    /// The scenes that it is for.
    pub fn scenes(&self) -> &'a Scenes {
        self.scenes
    }

    /// The rows of each scene.
    pub fn rows(&self) -> &[Rows] {
        &self.rows
    }

    /// The [rows](Self::rows), without a copy.
    pub fn into_rows(self) -> Vec<Rows> {
        self.rows
    }

    /// Whether there is one row for each site, in their order.
    pub fn has_row_for_each_site(&self) -> bool {
        self.layout.kind == RowKind::RowForEachSite
    }

    /// What the user should be told about the result. Of many scenes' notes there is one of each kind.
    pub fn remarks(&self) -> Vec<Remark> {
        let mut notes = SceneNotes::default();
        for (scene, rows) in self.rows.iter().enumerate() {
            for note in &rows.notes {
                notes.add(Role::Sites, scene, note);
            }
        }
        notes.into_remarks(self.scenes.keys(), self.scenes.all().len())
    }

    /// The answers to the job's question, if it asks one. With many scenes, each names its own.
    pub fn verdicts(&self) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        for (scene, rows) in self.rows.iter().enumerate() {
            if let Some(Verdict { answer, words }) = &rows.verdict {
                verdicts
                    .push(Verdict { answer: *answer, words: self.scenes.opening(scene) + words });
            }
        }
        verdicts
    }

    /// One line on the input and the result, such as "4 sites, 9 segments: 3 edges (1 contact), 1 component".
    pub fn summary(&self) -> String {
        let scenes = self.scenes.keys().map(|keys| count(keys.len(), "scene") + ", ");
        let (sites, segments) = (self.scenes.site_count(), self.scenes.segment_count(Role::Sites));
        let input = match self.layout.kind {
            RowKind::Meetings if segments == 1 => format!("{}, 1 fix", count(sites, "track")),
            RowKind::Meetings => format!("{}, {segments} fixes", count(sites, "track")),
            _ => format!("{}, {}", count(sites, "site"), count(segments, "segment")),
        };
        format!("{}{input}: {}", scenes.unwrap_or_default(), self.job.method().summary(self))
    }

    /// Gives the result another name than the job's, in the caption of a picture or a page.
    pub fn with_caption(mut self, caption: impl Into<String>) -> Self {
        self.from_host.caption = Some(caption.into());
        self
    }

    /// Adds notes to a picture or a page, such as those of the run that [kept rows](Self::of_rows) are from.
    pub fn with_notes(mut self, notes: Vec<Note>) -> Self {
        self.from_host.notes = notes;
        self
    }

    /// Gives a page the command that makes its rows. For a spectrum that is the command for one graph, and the page puts its
    /// β between each two pieces.
    pub fn with_command(mut self, pieces: Vec<String>) -> Self {
        self.from_host.command = pieces;
        self
    }

    /// Gives a page fields of the sites and of the targets that their layers do not hold, each with a value for each site.
    pub fn with_fields_of_sites(mut self, fields: [Vec<Field>; 2]) -> Self {
        self.from_host.fields_of_sites = fields;
        self
    }

    /// Names its layer in a GeoPackage.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { layer_name: Some(name), ..self }
    }

    /// The edges of each scene as a picture [draws](seg_io::Links::drawn) them, with the column `is_contact`.
    pub fn drawn(&self) -> Vec<Rows> {
        let drawn = |(scene, rows): (&Scene, &Rows)| {
            let (contacts, lines) = self.layout.links(scene, rows).drawn().into_iter().unzip();
            Rows::new(rows.sites.clone(), rows.width, Geometry::Lines(lines))
                .with_column("is_contact", Values::Flags(contacts))
        };
        self.scenes.all().iter().zip(&self.rows).map(drawn).collect()
    }

    /// Writes the result.
    ///
    /// # Errors
    /// If the format cannot hold it, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match &self.rows[0].geometry {
            Geometry::Picture(svg) if format == Format::Svg => out.write_all(svg),
            Geometry::Picture(svg) if format == Format::Html => {
                self.about()?.write_page_of_picture(out, svg)
            }
            _ => self.product(format)?.write(out, format),
        }
    }

    /// Writes it to a file, whole or not at all. `proceed` is asked now and then whether to go on. A GeoPackage that
    /// exists keeps its other layers.
    ///
    /// # Errors
    /// If it cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        match &self.rows[0].geometry {
            Geometry::Picture(_) => seg_io::write_file(path, |out| self.write(out, format)),
            _ => self.product(format)?.save(path, format, proceed),
        }
    }

    fn product(&self, format: Format) -> io::Result<Product<'_>> {
        let mut products = Vec::new();
        for (scene, rows) in self.scenes.all().iter().zip(&self.rows) {
            let lacks_lines = matches!(rows.geometry, Geometry::Omitted) && holds_lines(format);
            let product = if lacks_lines { None } else { self.layout.product(scene, rows) };
            products.push(product.ok_or_else(|| {
                let cause = format!("this result has nothing to write as {}", format.name());
                io::Error::new(io::ErrorKind::InvalidInput, cause)
            })?);
        }
        let product = match self.scenes.keys() {
            Some(keys) => Product::Scenes(SceneProducts::new(keys, products)),
            None if format.holds_scenes() => products.remove(0),
            None => products.remove(0).with_about(self.about()?),
        };
        Ok(match self.layer_name {
            Some(name) => product.with_layer_name(name),
            None => product,
        })
    }

    /// The words of a picture or a page, which shows one scene.
    fn about(&self) -> io::Result<About> {
        let (scene, rows) = (&self.scenes.all()[0], &self.rows[0]);
        let FromHost { caption, notes: host_notes, command, fields_of_sites } =
            self.from_host.clone();
        let mut description = self.job.method().describe(scene, rows).map_err(io::Error::other)?;
        if let Some(caption) = caption {
            description = description.named(caption);
        }

        let mut notes =
            Vec::from_iter(self.verdicts().into_iter().map(|verdict| Note::remark(verdict.words)));
        for Remark { role, note } in [self.scenes.remarks(), &self.remarks()].concat() {
            // The user's folders are no business of those who get the page.
            let name = scene.layer(role).and_then(|layer| about::name_of(layer, role));
            let text = match role {
                Role::Sites => note.to_string(),
                _ => format!("{}: {note}", name.unwrap_or(role.option())),
            };
            notes.push(note.reworded(text));
        }
        notes.extend(host_notes);

        Ok(About::new(description.title())
            .with_inputs(about::inputs(scene))
            .with_explanation(description.explanation)
            .with_notes(notes)
            .with_command(command)
            .with_fields_of_sites(fields_of_sites))
    }

    /// The sum of some count over the scenes.
    pub(crate) fn total(&self, count: impl Fn(&Rows) -> usize) -> usize {
        self.rows.iter().map(count).sum()
    }

    /// How many values a detail has, in all the scenes.
    pub(crate) fn total_length(&self, detail: &str) -> usize {
        self.total(|rows| rows.values(detail).map_or(0, Values::len))
    }

    /// How many numbers of a column pass a test, in all the scenes.
    pub(crate) fn count_where(&self, column: &str, test: impl Fn(f64) -> bool) -> usize {
        let of_scene = |rows: &Rows| {
            rows.numbers(column).unwrap_or_default().iter().filter(|&&number| test(number)).count()
        };
        self.total(of_scene)
    }

    /// For edges, "1 contact" or the like.
    pub(crate) fn contacts(&self) -> String {
        let of_scene = |rows: &Rows| match rows.values("is_contact") {
            Some(Values::Flags(flags)) => flags.iter().filter(|&&is_contact| is_contact).count(),
            _ => 0,
        };
        count(self.total(of_scene), "contact")
    }

    /// The summary of a graph: its edges, its contacts and its components.
    pub(crate) fn summary_of_graph(&self) -> String {
        let mut components = 0;
        for (scene, rows) in self.scenes.all().iter().zip(&self.rows) {
            let nodes = scene.sites_of(Role::Sites).len() + scene.sites_of(Role::Targets).len();
            components += Components::of_pairs(nodes, rows.pairs().iter().copied()).count();
        }
        let edges = count(self.total(Rows::len), "edge");
        format!("{edges} ({}), {}", self.contacts(), count(components, "component"))
    }
}
