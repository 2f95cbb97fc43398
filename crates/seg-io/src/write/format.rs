//! The formats that can be written.

use std::io;
use std::path::Path;

use super::text::{is_allowed_in_xml, is_formula};
use crate::{Field, Layer, Note};

/// A format to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with a header.
    Csv,
    /// A collection of features.
    GeoJson,
    /// A picture.
    Svg,
    /// A layer of features in a database.
    GeoPackage,
    /// Spatial weights: each site with its neighbours.
    Gal,
    /// Spatial weights: each pair both ways, with its first attribute, or 1e-9 where that is zero.
    Gwt,
    /// A graph in XML.
    GraphMl,
    /// The picture in pixels.
    Png,
    /// A page to explore a result in, which works offline.
    Html,
    /// A compressed table of features.
    GeoParquet,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::GeoJson,
        Self::GeoPackage,
        Self::Gal,
        Self::Gwt,
        Self::GraphMl,
        Self::Svg,
        Self::Png,
        Self::Html,
        Self::GeoParquet,
    ];

    /// The format's name, which is also its usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::GeoJson => "geojson",
            Self::Svg => "svg",
            Self::GeoPackage => "gpkg",
            Self::Gal => "gal",
            Self::Gwt => "gwt",
            Self::GraphMl => "graphml",
            Self::Png => "png",
            Self::Html => "html",
            Self::GeoParquet => "parquet",
        }
    }

    /// Whether the format can hold [`Cells`](crate::Cells). Every format can hold [`Links`](crate::Links).
    pub fn holds_cells(self) -> bool {
        !matches!(self, Self::Gal | Self::Gwt | Self::GraphMl)
    }

    /// Whether the format can hold [`Field`]s.
    pub fn holds_fields(self) -> bool {
        !matches!(self, Self::Gal | Self::Gwt | Self::Svg | Self::Png)
    }

    /// Whether ids that are numbers stay numbers in this format. The other formats have them as text.
    pub(super) fn keeps_id_type(self) -> bool {
        self == Self::GeoParquet
    }

    /// All that the user should be told about writing a layer's ids, fields and CRS in this format.
    ///
    /// # Errors
    /// If the format cannot hold an id, or the text of a field.
    pub fn check(self, layer: &Layer) -> io::Result<Vec<Note>> {
        let mut notes = Vec::new();
        notes.extend(self.check_ids(layer)?);
        notes.extend(self.check_fields(layer.fields())?);
        if let Some(crs) = &layer.crs {
            let loss = match self {
                Self::GeoParquet => crs.loss_in_json(),
                Self::GeoJson | Self::GeoPackage => crs.loss_in_wkt(),
                _ => None,
            };
            notes
                .extend(loss.map(|loss| Note::warning(format!("its CRS, {}, {loss}", crs.name()))));
        }
        Ok(notes)
    }

    /// Whether the format can hold the results of [many scenes](crate::SceneProducts). A picture or a page shows only
    /// one.
    pub fn holds_scenes(self) -> bool {
        !matches!(self, Self::Svg | Self::Png | Self::Html)
    }

    /// What the user should be told about writing the values that name some scenes in this format.
    ///
    /// # Errors
    /// If the format cannot hold one of the values, or holds no scenes.
    pub fn check_scenes(self, keys: &Field) -> io::Result<Option<Note>> {
        if !self.holds_scenes() {
            return Err(self.refusal("shows only one scene"));
        }
        if self.holds_fields() {
            return self.check_fields([keys]);
        }
        match keys.texts().find(|key| !is_one_word(key)) {
            Some(key) => Err(self.refusal(&format!("cannot hold the scene {key:?}"))),
            None => Ok(None),
        }
    }

    /// What the user should be told about writing some fields in this format.
    ///
    /// # Errors
    /// If the format cannot hold the text of a field.
    pub fn check_fields<'a>(
        self,
        fields: impl IntoIterator<Item = &'a Field>,
    ) -> io::Result<Option<Note>> {
        let fields = Vec::from_iter(fields);
        #[cfg(feature = "geopackage")]
        if self == Self::GeoPackage {
            return Ok(fields.into_iter().find_map(super::utc::warning));
        }
        let mut texts =
            fields.into_iter().flat_map(|field| [field.name()].into_iter().chain(field.texts()));
        let warning = match self {
            Self::Csv => texts.find(|text| is_formula(text)).map(|text| {
                format!("text such as {text:?} gets an apostrophe in front, so that no spreadsheet runs it as a formula")
            }),
            Self::GraphMl => match texts.find(|text| !text.chars().all(is_allowed_in_xml)) {
                Some(text) => return Err(self.refusal(&format!("cannot hold the text {text:?}"))),
                None => None,
            },
            _ if self.holds_fields() => None,
            _ => texts.next().map(|name| format!("the {} format has no place for fields such as {name:?}", self.name())),
        };
        Ok(warning.map(Note::warning))
    }

    /// What the user should be told about writing a layer's ids in this format.
    ///
    /// # Errors
    /// If the format cannot hold one of the ids.
    pub fn check_ids(self, layer: &Layer) -> io::Result<Option<Note>> {
        let mut ids = layer.ids.iter().flatten();
        let refused = match self {
            Self::Gal | Self::Gwt => ids.find(|id| !is_one_word(id)),
            Self::GraphMl => ids.find(|id| !id.chars().all(is_allowed_in_xml)),
            Self::Csv => {
                let warning = |id| {
                    format!(
                        "ids such as {id:?} get an apostrophe in front, so that no spreadsheet runs them as formulas"
                    )
                };
                return Ok(ids.find(|id| is_formula(id)).map(warning).map(Note::warning));
            }
            _ => None,
        };
        match refused {
            Some(id) => {
                let cause = match self {
                    Self::GraphMl => "XML has no way to write one of its characters",
                    _ => "its ids are single words",
                };
                Err(self.refusal(&format!(
                    "cannot hold the id {id:?}, since {cause}; take the ids from another field"
                )))
            }
            None => Ok(None),
        }
    }

    /// The format with a name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a path's extension names.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        let others =
            [("json", Self::GeoJson), ("htm", Self::Html), ("geoparquet", Self::GeoParquet)];
        let other = others.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(extension));
        Self::from_name(extension).or(other.map(|(_, format)| format))
    }

    /// The error for something that this format cannot be asked to write.
    pub(super) fn refusal(self, cause: &str) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidInput, format!("the {} format {cause}", self.name()))
    }
}

fn is_one_word(text: &str) -> bool {
    !text.contains(|c: char| c.is_whitespace() || c.is_control())
}
