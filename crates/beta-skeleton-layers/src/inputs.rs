//! From layers as they were read to scenes in their planes.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;
use seg_io::{Field, Layer, Note, RawLayer};

use crate::remarks::opening;
use crate::remarks::{SceneNotes, count, listed};
use crate::{Refusal, RefusalKind, Remark, Role, Scene, Scenes};

/// How many scenes a warning names.
const NAMED_SCENES: usize = 5;

/// The layers of a job, as they were read.
///
/// If the sites [have scenes](RawLayer::has_scenes), each gets the result that it would have alone. A further layer is
/// then split in the same way if it has scenes too, and otherwise serves every scene.
#[derive(Clone, Debug)]
pub struct Inputs {
    sites: RawLayer,
    further: Vec<(Role, RawLayer)>,
}

impl Inputs {
    /// The sites alone.
    pub fn new(sites: RawLayer) -> Self {
        Self { sites, further: Vec::new() }
    }

    /// Sets the layer that has a role.
    pub fn with(mut self, role: Role, layer: RawLayer) -> Self {
        if role == Role::Sites {
            self.sites = layer;
        } else {
            self.further.retain(|(earlier, _)| *earlier != role);
            self.further.push((role, layer));
        }
        self
    }

    /// Splits the layers into scenes, and then puts each scene in a plane of its own.
    ///
    /// # Errors
    /// If a row has no scene, no id of its own in its scene, or no place in the plane. Also if neither the sites nor the
    /// targets have a field that is to be kept.
    pub fn into_scenes(self) -> Result<Scenes, Refusal> {
        self.check_kept_fields()?;
        let mut placing = Placing::of_sites(self.sites)?;
        for (role, layer) in self.further {
            placing.scenes.names[role as usize] = layer.name().to_owned();
            if layer.has_scenes() && placing.scenes.keys.is_some() {
                placing.add_split(role, layer)?;
            } else {
                placing.add_to_all(role, layer)?;
            }
        }
        let Placing { mut scenes, notes } = placing;
        let remarks = notes.into_remarks(scenes.keys(), scenes.all().len());
        scenes.remarks.extend(remarks);
        Ok(scenes)
    }

    fn check_kept_fields(&self) -> Result<(), Refusal> {
        let targets = self.further.iter().find(|(role, _)| *role == Role::Targets);
        let Some((_, targets)) = targets else { return Ok(()) };
        for field in self.sites.missing_fields() {
            if targets.missing_fields().contains(field) {
                let [first, second] = [self.sites.name(), targets.name()];
                let message = format!("neither {first} nor {second} has a field {field:?} to keep");
                return Err(Refusal::new(RefusalKind::Input, message).about("keep"));
            }
        }
        Ok(())
    }
}

/// Scenes that are getting their layers.
struct Placing {
    scenes: Scenes,
    notes: SceneNotes,
}

impl Placing {
    fn of_sites(sites: RawLayer) -> Result<Self, Refusal> {
        let mut names = <[String; Role::COUNT]>::default();
        names[Role::Sites as usize] = sites.name().to_owned();
        let (keys, parts, remarks) = if sites.has_scenes() {
            let split = sites.split()?;
            let parts = if split.scenes.is_empty() { vec![split.empty] } else { split.scenes };
            (Some(split.keys), parts, remarks_on(Role::Sites, split.notes))
        } else {
            (None, vec![sites], Vec::new())
        };
        let (mut scenes, mut notes) = (Vec::new(), SceneNotes::default());
        for (position, sites) in place_each(parts, keys.as_ref(), |_| None)?.into_iter().enumerate()
        {
            for note in sites.notes() {
                notes.add(Role::Sites, position, note);
            }
            scenes.push(Scene { sites, ..Scene::default() });
        }
        let site_count = scenes.iter().map(|scene| scene.sites.sites().len()).sum();
        let scenes =
            Scenes { scenes, keys, names, unplaced: Default::default(), site_count, remarks };
        Ok(Self { scenes, notes })
    }

    /// Gives each scene its part of a layer.
    fn add_split(&mut self, role: Role, layer: RawLayer) -> Result<(), Refusal> {
        let Scenes { scenes, keys: Some(keys), remarks, .. } = &mut self.scenes else {
            return Ok(());
        };
        let split = layer.split()?;
        remarks.extend(remarks_on(role, split.notes));
        let names =
            |keys: &Field| Vec::from_iter((0..keys.len()).map(|at| keys.value(at).to_string()));
        let positions: HashMap<String, usize> = names(keys).into_iter().zip(0..).collect();
        let (mut parts, mut unused) = (vec![split.empty; scenes.len()], Vec::new());
        for (name, part) in names(&split.keys).into_iter().zip(split.scenes) {
            match positions.get(&name) {
                Some(&position) => parts[position] = part,
                None => unused.push(format!("{name:?}")),
            }
        }
        if !unused.is_empty() {
            let text = format!(
                "the rows of {} are left out, since the sites have none there: {}",
                count(unused.len(), "scene"),
                listed(unused.into_iter(), NAMED_SCENES)
            );
            remarks.push(Remark { role, note: Note::warning(text) });
        }
        let layers = place_each(parts, Some(keys), |position| Some(scenes[position].sites()))?;
        for (position, (scene, layer)) in scenes.iter_mut().zip(layers).enumerate() {
            for note in layer.notes() {
                self.notes.add(role, position, note);
            }
            scene.further[role as usize] = Some(layer);
        }
        Ok(())
    }

    /// Gives every scene the whole of a layer.
    fn add_to_all(&mut self, role: Role, layer: RawLayer) -> Result<(), Refusal> {
        let Scenes { scenes, unplaced, remarks, .. } = &mut self.scenes;
        let with_plane = scenes.iter().find(|scene| scene.sites.bounds().is_some());
        let sites = with_plane.unwrap_or(&scenes[0]).sites();
        if scenes.len() > 1 && sites.is_projected() {
            unplaced[role as usize] = Some(layer.clone());
        }
        let layer = Arc::new(placed(layer, Some(sites))?);
        if scenes.len() > 1 {
            remarks.extend(remarks_on(role, layer.notes().to_vec()));
        } else {
            for note in layer.notes() {
                self.notes.add(role, 0, note);
            }
        }
        for scene in scenes {
            scene.further[role as usize] = Some(layer.clone());
        }
        Ok(())
    }
}

/// Puts a layer in the plane of a first one, or in its own. Edges in degrees get the vertices that they need there.
fn placed(raw: RawLayer, first: Option<&Layer>) -> Result<Layer, Refusal> {
    let name = raw.name().to_owned();
    let mut layer = raw.into_layer(first)?;
    Layer::node_together(&mut [&mut layer]).map_err(|error| Refusal::of_input(&name, error))?;
    Ok(layer)
}

fn remarks_on(role: Role, notes: Vec<Note>) -> Vec<Remark> {
    notes.into_iter().map(|note| Remark { role, note }).collect()
}

/// Puts the part of each scene in a plane: that of its first layer, if it has one yet.
fn place_each<'a>(
    parts: Vec<RawLayer>,
    keys: Option<&Field>,
    first_layer: impl Fn(usize) -> Option<&'a Layer> + Sync,
) -> Result<Vec<Arc<Layer>>, Refusal> {
    let place = |(position, part): (usize, RawLayer)| match placed(part, first_layer(position)) {
        Ok(layer) => Ok(Arc::new(layer)),
        Err(refusal) => Err(refusal.after(&opening(keys, position))),
    };
    // All are placed before an error is taken, so that it is that of the first scene which has one.
    let layers: Vec<_> = parts.into_par_iter().enumerate().map(place).collect();
    layers.into_iter().collect()
}
