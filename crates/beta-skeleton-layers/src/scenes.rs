//! The layers of a job, in their planes.

use std::sync::Arc;

use seg_io::{Field, Format, Layer, RawLayer, Site};

use crate::remarks::SceneNotes;
use crate::{Layers, Refusal, Remark};

/// What a layer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The sites that the job is about.
    Sites,
    /// A second layer, which edges go to.
    Targets,
    /// Sites that block or enclose, and have no rows.
    Barriers,
    /// Polygons that cells stay within.
    Limit,
}

impl Role {
    pub(crate) const COUNT: usize = 4;
    pub(crate) const FURTHER: [Self; 3] = [Self::Targets, Self::Barriers, Self::Limit];

    /// The name of the option that gives such a layer.
    pub fn option(self) -> &'static str {
        match self {
            Self::Sites => "sites",
            Self::Targets => "to",
            Self::Barriers => "barriers",
            Self::Limit => "limit",
        }
    }
}

/// One scene: its sites, and any further layers, in one plane.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) sites: Arc<Layer>,
    /// By role. A layer that serves every scene is in the plane of only one, and is here for its ids and fields.
    pub(crate) further: [Option<Arc<Layer>>; Role::COUNT],
}

impl Scene {
    /// The sites.
    pub fn sites(&self) -> &Layer {
        &self.sites
    }

    pub(crate) fn layer(&self, role: Role) -> Option<&Layer> {
        if role == Role::Sites { Some(&self.sites) } else { self.further[role as usize].as_deref() }
    }

    /// The sites of a layer, or none if there is no such layer.
    pub(crate) fn sites_of(&self, role: Role) -> &[Site] {
        self.layer(role).map_or(&[], Layer::sites)
    }

    pub(crate) fn layers(&self) -> Layers<'_> {
        Layers::new(&self.sites)
            .with_targets(self.layer(Role::Targets))
            .with_barriers(self.layer(Role::Barriers))
    }
}

/// What a job runs on: one scene, or one for each value of a field. [`Inputs`](crate::Inputs) gives it.
#[derive(Clone, Debug)]
pub struct Scenes {
    /// There is at least one.
    pub(crate) scenes: Vec<Scene>,
    pub(crate) keys: Option<Field>,
    /// By role: what messages call each input.
    pub(crate) names: [String; Role::COUNT],
    /// By role: a layer that serves every scene, if those have different planes. Each gets its copy only while it is run.
    pub(crate) unplaced: [Option<RawLayer>; Role::COUNT],
    pub(crate) site_count: usize,
    pub(crate) remarks: Vec<Remark>,
}

impl Scenes {
    /// One scene, from sites that are in a plane already. Messages call them `sites`.
    pub fn of_layer(sites: impl Into<Arc<Layer>>) -> Self {
        let scene = Scene { sites: sites.into(), ..Scene::default() };
        let mut names = <[String; Role::COUNT]>::default();
        names[Role::Sites as usize] = Role::Sites.option().to_owned();
        let (site_count, (keys, unplaced, remarks)) =
            (scene.sites.sites().len(), Default::default());
        Self { scenes: vec![scene], keys, names, unplaced, site_count, remarks }
    }

    /// Gives every scene a further layer, which is in the sites' plane already.
    ///
    /// # Panics
    /// If the role is that of the sites.
    pub fn with_layer(mut self, role: Role, layer: impl Into<Arc<Layer>>) -> Self {
        assert_ne!(role, Role::Sites, "the scenes have their sites");
        let layer = layer.into();
        for scene in &mut self.scenes {
            scene.further[role as usize] = Some(layer.clone());
        }
        (self.names[role as usize], self.unplaced[role as usize]) =
            (role.option().to_owned(), None);
        self
    }

    /// The scenes, in the order of their first rows. An input without rows has one, which is empty.
    pub fn all(&self) -> &[Scene] {
        &self.scenes
    }

    /// The value that names each scene, if the input was split by a field.
    pub fn keys(&self) -> Option<&Field> {
        self.keys.as_ref()
    }

    /// What messages call an input.
    pub fn name(&self, role: Role) -> &str {
        &self.names[role as usize]
    }

    /// What was assumed or noticed in reading the inputs, and in putting them in their planes.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// How many sites there are in all.
    pub fn site_count(&self) -> usize {
        self.site_count
    }

    /// How many segments the layers of one role have, in all the scenes together.
    pub fn segment_count(&self, role: Role) -> usize {
        self.scenes.iter().filter_map(|scene| scene.layer(role)).map(Layer::segment_count).sum()
    }

    /// From a position in a scene to one in the whole input. In both, any targets follow the sites.
    pub fn position_in_input(&self, scene: usize, position: usize) -> usize {
        let scene = &self.scenes[scene];
        match (position.checked_sub(scene.sites.sites().len()), scene.layer(Role::Targets)) {
            (None, _) => scene.sites.position_in_input(position),
            (Some(target), Some(targets)) => self.site_count + targets.position_in_input(target),
            (Some(barrier), None) => self.site_count + barrier,
        }
    }

    /// The reverse of [`position_in_input`](Self::position_in_input), for a site or a target that the scene has.
    pub fn position_in_scene(&self, scene: usize, position_in_input: usize) -> usize {
        if self.keys.is_none() {
            return position_in_input;
        }
        let of_role = |role| self.scenes[scene].sites_of(role).len();
        // The positions in the input rise with those in the scene.
        let (mut low, mut high) = (0, of_role(Role::Sites) + of_role(Role::Targets));
        while low < high {
            let middle = low.midpoint(high);
            if self.position_in_input(scene, middle) < position_in_input {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// What the user should be told about writing the scenes' names, ids, fields and CRS in a format.
    ///
    /// # Errors
    /// If the format cannot hold one of them.
    pub fn check_format(&self, format: Format) -> Result<Vec<Remark>, Refusal> {
        let mut remarks = Vec::new();
        if let Some(keys) = &self.keys {
            let refusal = |cause| Refusal::of_input(self.name(Role::Sites), cause);
            let note = format.check_scenes(keys).map_err(refusal)?;
            remarks.extend(note.map(|note| Remark { role: Role::Sites, note }));
        }
        let mut notes = SceneNotes::default();
        for role in [Role::Sites, Role::Targets] {
            let (mut last_layer, mut its_notes) = (None, Vec::new());
            for (position, scene) in self.scenes.iter().enumerate() {
                let Some(layer) = scene.layer(role) else { continue };
                // A layer that serves every scene is checked once.
                if last_layer.replace(layer).is_none_or(|last| !std::ptr::eq(last, layer)) {
                    its_notes = format.check(layer).map_err(|cause| {
                        Refusal::of_input(self.name(role), cause).after(&self.opening(position))
                    })?;
                }
                its_notes.iter().for_each(|note| notes.add(role, position, note));
            }
        }
        remarks.extend(notes.into_remarks(self));
        Ok(remarks)
    }

    /// What a message about one scene begins with.
    pub(crate) fn opening(&self, scene: usize) -> String {
        opening(self.keys(), scene)
    }

    /// A scene with all its layers in its own plane.
    pub(crate) fn in_plane(&self, position: usize) -> Result<Scene, Refusal> {
        let mut scene = self.scenes[position].clone();
        for (placed, unplaced) in scene.further.iter_mut().zip(&self.unplaced) {
            if let Some(unplaced) = unplaced {
                *placed = Some(Arc::new(unplaced.clone().into_layer(Some(&scene.sites))?));
            }
        }
        Ok(scene)
    }
}

/// What a message about one of the scenes with some keys begins with.
pub(crate) fn opening(keys: Option<&Field>, scene: usize) -> String {
    match keys {
        Some(keys) if scene < keys.len() => {
            format!("in the scene {:?}: ", keys.value(scene).to_string())
        }
        _ => String::new(),
    }
}
