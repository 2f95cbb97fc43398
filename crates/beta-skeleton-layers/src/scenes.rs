//! The layers of a job, in their planes.

use std::sync::Arc;

use seg_io::{Field, Format, Layer, RawLayer, Site};

use crate::remarks::{SceneNotes, opening};
use crate::{Layers, Refusal, Remark, Role};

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

    /// The layer that has a role, if the scene has one.
    pub fn layer(&self, role: Role) -> Option<&Layer> {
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
    /// One scene, from sites that are in a plane already. Messages call them `sites`. Sites in degrees should have been
    /// [noded](Layer::node_together).
    pub fn of_layer(sites: impl Into<Arc<Layer>>) -> Self {
        let scene = Scene { sites: sites.into(), ..Scene::default() };
        let mut names = <[String; Role::COUNT]>::default();
        names[Role::Sites as usize] = Role::Sites.option().to_owned();
        Self {
            site_count: scene.sites.sites().len(),
            scenes: vec![scene],
            keys: None,
            names,
            unplaced: Default::default(),
            remarks: Vec::new(),
        }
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
        self.names[role as usize] = role.option().to_owned();
        self.unplaced[role as usize] = None;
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

    /// How many segments the inputs of one role have, in all the scenes together.
    pub fn segment_count(&self, role: Role) -> usize {
        let layers = self.scenes.iter().filter_map(|scene| scene.layer(role));
        let sites = layers.flat_map(|layer| layer.sites_in_degrees().unwrap_or(layer.sites()));
        sites.map(|site| site.segments().len()).sum()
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
                for note in &its_notes {
                    notes.add(role, position, note);
                }
            }
        }
        // These notes concern the columns of one file, and so name no scene.
        remarks.extend(notes.into_first_of_each_kind());
        Ok(remarks)
    }

    /// What a message about one scene begins with.
    pub(crate) fn opening(&self, scene: usize) -> String {
        opening(self.keys(), scene)
    }

    /// A scene with all its layers in its own plane. Layers in degrees meet there where they meet in the input.
    pub(crate) fn in_plane(&self, position: usize) -> Result<Scene, Refusal> {
        let mut scene = self.scenes[position].clone();
        for (placed, unplaced) in scene.further.iter_mut().zip(&self.unplaced) {
            if let Some(unplaced) = unplaced {
                *placed = Some(Arc::new(unplaced.clone().into_layer(Some(&scene.sites))?));
            }
        }
        if scene.sites.is_projected() && scene.further.iter().any(Option::is_some) {
            let mut layers = vec![Arc::make_mut(&mut scene.sites)];
            layers.extend(scene.further.iter_mut().flatten().map(Arc::make_mut));
            Layer::node_together(&mut layers)
                .map_err(|error| Refusal::of_input(self.name(Role::Sites), error))?;
        }
        Ok(scene)
    }
}
