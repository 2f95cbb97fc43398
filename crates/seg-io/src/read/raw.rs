//! Layers that have been read, and are not yet in a plane. Such a layer can be split into scenes, which each get a
//! plane of their own.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::features::Features;
use super::first_layer::FirstLayer;
use super::into_layer::id_of_part;
use super::{Fault, ReadError, Reader, input};
use crate::layer::Origin;
use crate::{Field, Layer, Note};

/// The features of an input in its own coordinates, as a [`Reader`] found them.
///
/// ```
/// use seg_io::Reader;
///
/// let table = "town,x,y\nOulu,0,0\nTurku,5,5\nOulu,1,0\n";
/// let split = Reader::new().by("town").raw_from_bytes("wells.csv", table.as_bytes())?.split()?;
/// assert_eq!(split.keys.value(1).to_string(), "Turku");
///
/// let oulu = split.scenes[0].clone().into_layer(None)?;
/// assert_eq!([oulu.id(0), oulu.id(1)], ["0", "2"]);
/// # Ok::<(), seg_io::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RawLayer {
    pub(super) about: Arc<About>,
    pub(super) features: Features,
    /// For each feature, the value that names its scene.
    pub(super) scenes: Option<Field>,
}

/// What the scenes of one input have in common.
#[derive(Debug)]
pub(super) struct About {
    pub(super) reader: Reader,
    /// What messages call the input.
    pub(super) name: String,
    pub(super) missing_fields: Vec<String>,
}

/// The scenes of a [`RawLayer`], in the order of their first features.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SplitLayer {
    /// The value that names each scene.
    pub keys: Field,
    /// The features of each scene, in their order. Unless the features have ids, their positions in the whole input
    /// serve as ids.
    pub scenes: Vec<RawLayer>,
    /// A layer without features, for a scene that has none in this input.
    pub empty: RawLayer,
    /// What was noticed of the input as a whole.
    pub notes: Vec<Note>,
}

impl RawLayer {
    /// What messages call the input.
    pub fn name(&self) -> &str {
        &self.about.name
    }

    /// The names of fields to keep that the input was [allowed](Reader::allow_missing_fields) to lack, and does.
    pub fn missing_fields(&self) -> &[String] {
        &self.about.missing_fields
    }

    /// For each site that the layer is to have, the position of its feature and its id. A feature has one site, unless
    /// it is [split](Reader::split) into its segments. A [track](Reader::time) has the position of its earliest row.
    pub fn rows_and_ids(&self) -> (Vec<usize>, Vec<String>) {
        let (mut rows, mut ids) = (Vec::new(), Vec::new());
        for row in 0..self.features.sites.len() {
            let id = self.features.ids.get(row).cloned().unwrap_or_else(|| row.to_string());
            for part in 0..self.site_count_of(row) {
                rows.push(self.features.timetables.get(row).map_or(row, |track| track.first_row));
                ids.push(if self.about.reader.is_split {
                    id_of_part(&id, part)
                } else {
                    id.clone()
                });
            }
        }
        (rows, ids)
    }

    fn site_count_of(&self, row: usize) -> usize {
        if self.about.reader.is_split {
            self.features.sites[row].segments().len().max(1)
        } else {
            1
        }
    }

    /// Whether the layer has a field to be [split](Self::split) by.
    pub fn has_scenes(&self) -> bool {
        self.scenes.is_some()
    }

    /// Gives the layer the field to be [split](Self::split) by, for sites that were in memory.
    ///
    /// # Errors
    /// If there is not one value for each feature.
    pub fn with_scenes(self, scenes: Field) -> Result<Self, ReadError> {
        let [values, rows] = [scenes.len(), self.features.sites.len()];
        if values != rows {
            return Err(self.error(Fault::new(format!(
                "it has {rows} rows, but there are {values} values for their scenes"
            ))));
        }
        Ok(Self { scenes: Some(scenes), ..self })
    }

    /// Makes [tracks](Reader::time) of points that were in memory, given the id and the time of each. Any
    /// [scenes](Self::with_scenes) must have been given first.
    ///
    /// # Errors
    /// If a row is no point or has no good id or time, or there is not one of each for each row.
    pub fn into_tracks(self, ids: Field, times: Field) -> Result<Self, ReadError> {
        let Self { about, features, scenes } = self;
        let error = |fault| ReadError { name: about.name.clone(), fault };
        let rows = features.sites.len();
        if ids.len() != rows || times.len() != rows {
            let cause = format!("it has {rows} rows, {} ids and {} times", ids.len(), times.len());
            return Err(error(Fault::new(cause)));
        }
        if about.reader.is_split {
            return Err(error(Fault::new("tracks cannot be split into segments")));
        }
        let id = Some(about.reader.id.clone().unwrap_or_else(|| ids.name().to_owned()));
        let (features, scenes) =
            features.into_tracks(&about.reader, ids, times, scenes).map_err(error)?;
        let about = Arc::new(About {
            reader: Reader { id, ..about.reader.clone() },
            name: about.name.clone(),
            missing_fields: about.missing_fields.clone(),
        });
        Ok(Self { about, features, scenes })
    }

    /// Says that the ids are whole numbers, as [`Layer::with_integer_ids`] does.
    pub fn with_integer_ids(mut self) -> Self {
        self.features.id_type = crate::FieldType::Integer;
        self
    }

    /// Puts the sites in a plane: that of a first layer, if one is given, and otherwise their own.
    ///
    /// # Errors
    /// If a feature has no place there, or the features do not each have a distinct id.
    pub fn into_layer(self, first: Option<&Layer>) -> Result<Layer, ReadError> {
        let About { reader, name, missing_fields } = &*self.about;
        let first = first.map(FirstLayer::new);
        let stem = Path::new(input::unpacked_name(name)).file_stem().unwrap_or_default();
        let stem = stem.to_string_lossy();
        let short_name = match &reader.layer {
            _ if self.features.are_rows => name.as_str(),
            Some(layer) => layer,
            None => &stem,
        };
        match self.features.into_layer(reader, first.as_ref().or(reader.first.as_ref()), short_name)
        {
            Ok(layer) => Ok(Layer { missing_fields: missing_fields.clone(), ..layer }),
            Err(fault) => Err(ReadError { name: name.clone(), fault }),
        }
    }

    /// Splits the features by the field that [`Reader::by`] named. Values that are displayed alike, such as 1 and 1.0,
    /// name one scene.
    ///
    /// # Errors
    /// If the layer has no such field, or a feature has no value there.
    pub fn split(mut self) -> Result<SplitLayer, ReadError> {
        let Some(field) = self.scenes.take() else {
            return Err(self.error(Fault::new("it has no field to be split by")));
        };
        let rows_of_scenes = self.rows_of_scenes(&field).map_err(|fault| self.error(fault))?;
        self.features.describe_whole(&self.about.reader);
        let notes = std::mem::take(&mut self.features.notes);

        let mut origins = Vec::new();
        let mut site_count = 0;
        for row in 0..self.features.sites.len() {
            origins.push(Origin { row, first_site: site_count });
            site_count += self.site_count_of(row);
        }
        let mut take = |rows: &[usize]| Self {
            about: self.about.clone(),
            features: self.features.take(rows, rows.iter().map(|&row| origins[row]).collect()),
            scenes: None,
        };
        let scenes = rows_of_scenes.iter().map(|rows| take(rows)).collect();
        let keys = field.select(rows_of_scenes.iter().map(|rows| rows[0]));
        Ok(SplitLayer { keys, scenes, empty: take(&[]), notes })
    }

    fn rows_of_scenes(&self, field: &Field) -> Result<Vec<Vec<usize>>, Fault> {
        let mut rows_of_scenes: Vec<Vec<usize>> = Vec::new();
        let mut scenes_by_name = FxHashMap::default();
        let mut scene = 0;
        for row in 0..field.len() {
            let value = field.value(row);
            // The rows of a scene mostly follow each other.
            if row == 0 || value != field.value(row - 1) {
                let name = self.features.name_in(field, row, "scene")?;
                scene = *scenes_by_name.entry(name).or_insert(rows_of_scenes.len());
                if scene == rows_of_scenes.len() {
                    rows_of_scenes.push(Vec::new());
                }
            }
            rows_of_scenes[scene].push(row);
        }
        Ok(rows_of_scenes)
    }

    fn error(&self, fault: Fault) -> ReadError {
        ReadError { name: self.about.name.clone(), fault }
    }
}
