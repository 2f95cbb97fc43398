//! Reading sites.

mod beside;
mod code_page;
mod dbf;
mod features;
#[cfg(feature = "flatgeobuf")]
mod flatgeobuf;
mod foreign;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "geoparquet")]
mod geoparquet;
mod input;
mod packed;
mod plane;
mod raw;
mod shp;
mod table;
mod text;
mod wkb;
mod wkt;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

pub use raw::{RawLayer, SplitLayer};
pub use wkb::{WkbError, parse_wkb};
pub use wkt::{WktError, parse_wkt};

use seg_predicates::Site;

use crate::Layer;
use crate::crs::Crs;
use crate::wording::{Choice, Wording};
use beside::FirstLayer;
use features::Features;
use raw::About;

/// How deep collections may be nested.
const MAX_NESTING: usize = 64;

const ARCS: &str = "the geometry is curved: it has an arc; convert it to straight segments first, as ogr2ogr -nlt CONVERT_TO_LINEAR does";

/// Why an input could not be read. The message names the input, the place and the cause. Where a
/// choice would settle it, it names that choice in the reader's [`Wording`].
#[derive(Debug, thiserror::Error)]
#[error("{name}{}: {}", fault.place.as_ref().map_or(String::new(), |place| format!(", {place}")), fault.cause)]
pub struct ReadError {
    name: String,
    fault: Fault,
}

/// What is wrong, and where in the input.
#[derive(Debug)]
struct Fault {
    place: Option<String>,
    cause: String,
    /// The field that it lacks, if that is the cause.
    field: Option<String>,
}

impl Fault {
    fn new(cause: impl ToString) -> Self {
        Self { place: None, cause: cause.to_string(), field: None }
    }

    fn lacking(field: &str, cause: impl ToString) -> Self {
        Self { field: Some(field.to_owned()), ..Self::new(cause) }
    }

    fn on_line(line: usize, cause: impl ToString) -> Self {
        Self { place: Some(format!("line {line}")), ..Self::new(cause) }
    }

    fn in_feature(position: usize, cause: impl ToString) -> Self {
        Self { place: Some(format!("feature {position}")), ..Self::new(cause) }
    }
}

/// What separates a table's whole numbers from their fractions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// How to read an input. The format is told from the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    id: Option<String>,
    by: Option<String>,
    kept: Vec<String>,
    /// Whether the input need not have them.
    may_lack_fields: bool,
    /// For a further layer, what messages call it, and the first layer if that is known yet.
    role: Option<String>,
    first: Option<FirstLayer>,
    wording: Wording,
    layer: Option<String>,
    columns: Vec<String>,
    encoding: Option<String>,
    decimal: Option<DecimalMark>,
    is_split: bool,
    /// Whether coordinates are longitude and latitude, if the user has said.
    is_geographic: Option<bool>,
    /// Where their plane is centred, if not on the input itself.
    facing: Option<[f64; 3]>,
    row_limit: packed::RowLimit,
}

impl Reader {
    /// A reader that makes one site a feature, with its position for an id.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes ids, as text, from a field. Each feature must have one of its own.
    pub fn id(self, field: impl Into<String>) -> Self {
        Self { id: Some(field.into()), ..self }
    }

    /// Reads these fields too, with their types. [`Links`](crate::Links) and [`Cells`](crate::Cells) on the
    /// layer then carry them.
    pub fn keep(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.kept.clear();
        for field in fields.into_iter().map(Into::into) {
            if !self.kept.contains(&field) {
                self.kept.push(field);
            }
        }
        self
    }

    /// Lets the input lack fields that are to be [kept](Self::keep), as one of two layers may.
    /// [`Layer::missing_fields`] then has their names.
    pub fn allow_missing_fields(self) -> Self {
        Self { may_lack_fields: true, ..self }
    }

    /// Centres the plane of longitude and latitude where a direction points. The parts of a large set get the
    /// plane of the whole from the total of their [`exact_direction_sum`](crate::exact_direction_sum)s, times 2⁻⁶⁰.
    pub fn facing(self, direction: [f64; 3]) -> Self {
        Self { facing: Some(direction), ..self }
    }

    /// Reads a further layer into the plane of a first. `role` is what messages call it, such as `barriers`.
    ///
    /// If it has another CRS, it is transformed where the two share a datum and their projections are common
    /// ones, and otherwise refused.
    pub fn beside(self, first: &Layer, role: &str) -> Self {
        Self { first: Some(FirstLayer::new(first)), ..self.role(role) }
    }

    /// Says that the input is a further layer, which [`RawLayer::into_layer`] is to put beside a first. `role` is what
    /// messages call it, such as `barriers`.
    pub fn role(self, role: &str) -> Self {
        Self { role: Some(role.to_owned()), ..self }
    }

    /// Reads this field too, for a [`RawLayer`] to be [split](RawLayer::split) by. A [further](Self::role) layer may lack it.
    pub fn by(self, field: impl Into<String>) -> Self {
        Self { by: Some(field.into()), ..self }
    }

    /// Says how errors and notes name a choice.
    pub fn wording(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Chooses a layer of a GeoPackage, or a Shapefile in a zip archive.
    pub fn layer(self, name: impl Into<String>) -> Self {
        Self { layer: Some(name.into()), ..self }
    }

    /// Names a table's geometry columns, or numbers them from 1: one of whole geometries, x and y, or
    /// x1, y1, x2 and y2.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Names the encoding of text that has no byte-order mark, such as `windows-1250`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Says how a table writes its numbers.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// Makes each segment a site, whose id is its feature's, a colon, and its position in the feature.
    pub fn split(self) -> Self {
        Self { is_split: true, ..self }
    }

    /// Takes coordinates as they are, even if they are longitude and latitude.
    pub fn planar(self) -> Self {
        Self { is_geographic: Some(false), ..self }
    }

    /// Takes coordinates for longitude and latitude, whatever the input says.
    pub fn lon_lat(self) -> Self {
        Self { is_geographic: Some(true), ..self }
    }

    /// Reads a file, and those beside it that belong to it.
    ///
    /// # Errors
    /// If it cannot be read whole, or is ambiguous.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Layer, ReadError> {
        self.raw_from_path(path)?.into_layer(None)
    }

    /// Reads the content of a file. `name` is for messages.
    ///
    /// # Errors
    /// If it cannot be read whole, or is ambiguous.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Layer, ReadError> {
        self.raw_from_bytes(name, bytes)?.into_layer(None)
    }

    /// Treats sites that are in memory as it would the features of a file. Each is the site of a row, or
    /// why the row has none. `crs` is well-known text, PROJJSON, or a name such as `EPSG:3067`.
    ///
    /// # Errors
    /// If a row has no site or cannot be projected, or the ids are not one of its own for each row.
    pub fn read_sites(
        &self,
        name: &str,
        sites: impl IntoIterator<Item = Result<Site, impl Display>>,
        ids: Option<Vec<String>>,
        crs: Option<&str>,
    ) -> Result<Layer, ReadError> {
        self.raw_from_sites(name, sites, ids, crs)?.into_layer(None)
    }

    /// Reads a file as [`read_path`](Self::read_path) does, and leaves its coordinates as they are.
    ///
    /// # Errors
    /// If it cannot be read whole, or is ambiguous.
    pub fn raw_from_path(&self, path: impl AsRef<Path>) -> Result<RawLayer, ReadError> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        self.read_with(&name, |reader| input::read_file(reader, &name, path))
    }

    /// Reads the content of a file as [`read_bytes`](Self::read_bytes) does, and leaves its coordinates as they are.
    ///
    /// # Errors
    /// If it cannot be read whole, or is ambiguous.
    pub fn raw_from_bytes(&self, name: &str, bytes: &[u8]) -> Result<RawLayer, ReadError> {
        self.read_with(name, |reader| input::read(reader, name, bytes, None))
    }

    /// Takes sites as [`read_sites`](Self::read_sites) does, and leaves their coordinates as they are.
    ///
    /// # Errors
    /// If a row has no site, or there is not one id for each row.
    pub fn raw_from_sites(
        &self,
        name: &str,
        sites: impl IntoIterator<Item = Result<Site, impl Display>>,
        ids: Option<Vec<String>>,
        crs: Option<&str>,
    ) -> Result<RawLayer, ReadError> {
        let error = |fault| ReadError { name: name.to_owned(), fault };
        let id = ids.as_ref().map(|_| self.id.clone().unwrap_or_else(|| "id".to_owned()));
        let (ids, crs, sites) = (ids.unwrap_or_default(), crs.map(Crs::parse), sites.into_iter());
        let mut features = Features { ids, crs, are_rows: true, ..Features::default() };
        features.sites.reserve(sites.size_hint().0);
        for (row, site) in sites.enumerate() {
            let site = site.map_err(|cause| error(features.fault(row, cause.to_string())))?;
            features.sites.push(site);
        }
        if let Some(name) = self.kept.first() {
            return Err(error(Fault::new(format!(
                "sites in memory have no field {name:?} to keep"
            ))));
        }
        if id.is_some() && features.ids.len() != features.sites.len() {
            return Err(error(Fault::new("there must be one id for each row")));
        }
        let reader = Self { id, ..self.clone() };
        let about = Arc::new(About { reader, name: name.to_owned(), missing_fields: Vec::new() });
        Ok(RawLayer { about, features, scenes: None })
    }

    fn read_with(
        &self,
        name: &str,
        read: impl Fn(&Self) -> Result<Features, Fault>,
    ) -> Result<RawLayer, ReadError> {
        let (mut reader, mut missing_fields) = (self.clone(), Vec::new());
        // Each turn but the last gives up one field.
        let mut features = loop {
            match read(&reader) {
                Err(Fault { field: Some(field), .. })
                    if self.role.is_some() && reader.by.as_ref() == Some(&field) =>
                {
                    reader.by = None;
                }
                Err(Fault { field: Some(field), .. })
                    if self.may_lack_fields && reader.kept.contains(&field) =>
                {
                    reader.kept.retain(|kept| *kept != field);
                    missing_fields.push(field);
                }
                Err(fault) => return Err(ReadError { name: name.to_owned(), fault }),
                Ok(features) => break features,
            }
        };
        if reader.id.is_some() {
            let field = features.fields.remove(0);
            (features.id_type, features.ids) = (field.field_type(), field.into_ids());
        }
        let scenes = reader.by.is_some().then(|| features.fields.remove(0));
        let about = Arc::new(About { reader, name: name.to_owned(), missing_fields });
        Ok(RawLayer { about, features, scenes })
    }

    /// The reader for what a packed file holds.
    fn within_packed(&self, packed: &[u8]) -> Self {
        Self { row_limit: self.row_limit.within_packed(packed), ..self.clone() }
    }

    /// The fields to read: any that has the ids, any that has the scenes, and then those to keep.
    fn wanted(&self) -> impl Iterator<Item = &str> {
        self.id.iter().chain(&self.by).chain(&self.kept).map(String::as_str)
    }

    /// A choice, for a message.
    fn name(&self, choice: Choice) -> &'static str {
        self.wording.name(choice)
    }
}

/// The polygon whose rings are these paths, as a type that allows arcs has them.
fn polygon_of(rings: &[Site]) -> Site {
    Site::polygon(rings.iter().map(|ring| {
        let mut vertices: Vec<_> = ring.segments().iter().flat_map(|own| own.ends()).collect();
        vertices.dedup();
        vertices
    }))
}

/// The position of a name: as it is written, or else in any letter case and with any spaces around it.
fn find_name<S: AsRef<str>>(names: &[S], wanted: &str) -> Option<usize> {
    let plain = |name: &str| name.trim().to_lowercase();
    let exactly = names.iter().position(|name| name.as_ref() == wanted);
    exactly.or_else(|| names.iter().position(|name| plain(name.as_ref()) == plain(wanted)))
}

/// The same, or an error that lists the names. `kind` is what they are the names of.
fn require_name<S: AsRef<str>>(names: &[S], wanted: &str, kind: &str) -> Result<usize, Fault> {
    find_name(names, wanted).ok_or_else(|| {
        Fault::lacking(wanted, format!("there is no {kind} {wanted:?}; {}", listed(names, kind)))
    })
}

fn listed<S: AsRef<str>>(names: &[S], kind: &str) -> String {
    let names: Vec<String> =
        names.iter().map(|name| name.as_ref().escape_debug().to_string()).collect();
    if names.is_empty() {
        format!("it has no {kind}s")
    } else {
        format!("the {kind}s are {}", names.join(", "))
    }
}

/// The position of the layer asked for, or of the only one.
fn choose_layer(reader: &Reader, names: &[String]) -> Result<usize, Fault> {
    match (&reader.layer, names.len()) {
        (Some(wanted), _) => require_name(names, wanted, "layer"),
        (None, 1) => Ok(0),
        (None, 0) => Err(Fault::new("it has no layer of features")),
        (None, _) => Err(Fault::new(format!(
            "{}; choose one with {}",
            listed(names, "layer"),
            reader.role.as_ref().map_or_else(
                || reader.name(Choice::Layer).to_owned(),
                |role| reader.wording.layer_of(role)
            )
        ))),
    }
}
