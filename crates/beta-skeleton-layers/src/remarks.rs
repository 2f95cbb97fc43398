//! Notes and warnings, and the words that they share.

use seg_io::{Field, Layer, Note};

use crate::Role;

/// How many sites a warning names.
const NAMED_SITES: usize = 5;

/// Something that the user should be told about one of a job's inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// Which input it is about. [`Scenes::name`](crate::Scenes::name) has its name.
    pub role: Role,
    /// The text, and whether it is a warning.
    pub note: Note,
}

impl Remark {
    /// A note about the input that has a role.
    pub fn new(role: Role, note: Note) -> Self {
        Self { role, note }
    }
}

/// Notes on many scenes, of which the user gets one of each kind.
#[derive(Default)]
pub(crate) struct SceneNotes(Vec<NoteKind>);

/// The notes that differ only in their numbers, and in the ids or text that they list.
struct NoteKind {
    role: Role,
    words: String,
    first: Note,
    first_scene: usize,
    last_scene: usize,
    scene_count: usize,
    are_all_equal: bool,
}

impl SceneNotes {
    /// Takes a note. Scenes come in their order.
    pub(crate) fn add(&mut self, role: Role, scene: usize, note: &Note) {
        let text = note.to_string();
        let opening = text.split([':', '"']).next().unwrap_or_default();
        // Without the letter s, "1 site" and "2 sites" are alike.
        let words = opening.replace(|letter: char| !letter.is_alphabetic() || letter == 's', "");
        let is_same = |kind: &&mut NoteKind| {
            kind.role == role && kind.words == words && kind.last_scene != scene
        };
        if let Some(kind) = self.0.iter_mut().find(is_same) {
            kind.are_all_equal &= kind.first == *note;
            (kind.last_scene, kind.scene_count) = (scene, kind.scene_count + 1);
            return;
        }
        self.0.push(NoteKind {
            role,
            words,
            first: note.clone(),
            first_scene: scene,
            last_scene: scene,
            scene_count: 1,
            are_all_equal: true,
        });
    }

    /// The first note of each kind, in its own words.
    pub(crate) fn into_first_of_each_kind(self) -> impl Iterator<Item = Remark> {
        self.0.into_iter().map(|kind| Remark { role: kind.role, note: kind.first })
    }

    /// The first note of each kind. Unless it holds for every scene, it names its scene and counts the others.
    pub(crate) fn into_remarks(self, keys: Option<&Field>, scene_count: usize) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for kind in self.0 {
            let mut note = kind.first;
            if !(kind.are_all_equal && kind.scene_count == scene_count) {
                let mut text = format!("{}{note}", opening(keys, kind.first_scene));
                if kind.scene_count > 1 {
                    text += &format!(
                        " (and likewise in {})",
                        count(kind.scene_count - 1, "other scene")
                    );
                }
                note = note.reworded(text);
            }
            remarks.push(Remark { role: kind.role, note });
        }
        remarks
    }
}

/// "1 site", "2 sites".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first of some names, and a mark if there are more.
pub(crate) fn listed(names: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let mark = (names.len() > most).then(|| "…".to_owned());
    Vec::from_iter(names.take(most).chain(mark)).join(", ")
}

/// A site's id, with nothing in it that a terminal would act on.
pub(crate) fn printable_id(layer: &Layer, site: usize) -> String {
    layer.id(site).escape_debug().to_string()
}

/// How many some sites are, such as "2 sites", and the first of their ids, such as "ids 3, 8". `None` if there are none.
pub(crate) fn named_sites(layer: &Layer, sites: &[usize]) -> Option<(String, String)> {
    let ids = listed(sites.iter().map(|&site| printable_id(layer, site)), NAMED_SITES);
    let noun = if sites.len() == 1 { "id" } else { "ids" };
    (!sites.is_empty()).then(|| (count(sites.len(), "site"), format!("{noun} {ids}")))
}

/// The warning about the sites that have no cell, if there are any.
pub(crate) fn sites_without_cells(layer: &Layer, sites: &[usize]) -> Option<Note> {
    let (sites, ids) = named_sites(layer, sites)?;
    Some(Note::warning(format!(
        "{sites} without a cell, for being empty, repeated, covered or out of the area: {ids}"
    )))
}

/// What a message about one scene begins with. `keys` has the values that name the scenes.
pub(crate) fn opening(keys: Option<&Field>, scene: usize) -> String {
    match keys {
        Some(keys) if scene < keys.len() => {
            format!("in the scene {:?}: ", keys.value(scene).to_string())
        }
        _ => String::new(),
    }
}
