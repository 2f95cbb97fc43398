//! Reading sites.

mod dbf;
mod features;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
mod shp;
mod table;
mod text;
mod wkb;
mod wkt;

use std::fmt::Display;
use std::path::Path;

pub use wkb::{WkbError, parse_wkb};
pub use wkt::{WktError, parse_wkt};

use seg_predicates::Site;

use crate::Layer;
use crate::crs::Crs;
use features::Features;

/// How deep collections may be nested.
const MAX_NESTING: usize = 64;

/// Why an input could not be read. The message names the input, the place and the cause. Where a
/// choice would settle it, it names that choice as the command's flag.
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
}

impl Fault {
    fn new(cause: impl ToString) -> Self {
        Self { place: None, cause: cause.to_string() }
    }

    fn on_line(line: usize, cause: impl ToString) -> Self {
        Self { place: Some(format!("line {line}")), cause: cause.to_string() }
    }

    fn in_feature(position: usize, cause: impl ToString) -> Self {
        Self { place: Some(format!("feature {position}")), cause: cause.to_string() }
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
    layer: Option<String>,
    columns: Vec<String>,
    encoding: Option<String>,
    decimal: Option<DecimalMark>,
    is_split: bool,
    /// Whether coordinates are longitude and latitude, if the user has said.
    is_geographic: Option<bool>,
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

    /// Chooses a layer of a GeoPackage, or a Shapefile in a zip archive.
    pub fn layer(self, name: impl Into<String>) -> Self {
        Self { layer: Some(name.into()), ..self }
    }

    /// Names a table's geometry columns, or numbers them from 1: one of WKT, x and y, or x1, y1, x2 and y2.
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

    /// Reads a file, and for a Shapefile those beside it.
    ///
    /// # Errors
    /// If it cannot be read whole, or is ambiguous.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Layer, ReadError> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let bytes =
            std::fs::read(path).map_err(|cause| Fault::new(format!("cannot read it: {cause}")));
        bytes
            .and_then(|bytes| self.read(&name, &bytes, Some(path)))
            .map_err(|fault| ReadError { name, fault })
    }

    /// Reads the content of a file. `name` is for messages.
    ///
    /// # Errors
    /// If it cannot be read whole, or is ambiguous.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Layer, ReadError> {
        self.read(name, bytes, None).map_err(|fault| ReadError { name: name.to_owned(), fault })
    }

    /// Treats sites that are in memory as it would the features of a file. Each is the site of a row, or
    /// why the row has none. `crs` is well-known text, or a name such as `EPSG:3067`.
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
        let read = || {
            let id = ids.as_ref().map(|_| self.id.clone().unwrap_or_else(|| "id".to_owned()));
            let (ids, crs, sites) =
                (ids.unwrap_or_default(), crs.map(Crs::from_name), sites.into_iter());
            let mut features = Features { ids, crs, are_rows: true, ..Features::default() };
            features.sites.reserve(sites.size_hint().0);
            for (row, site) in sites.enumerate() {
                let site = site.map_err(|cause| features.fault(row, cause.to_string()))?;
                features.sites.push(site);
            }
            if id.is_some() && features.ids.len() != features.sites.len() {
                return Err(Fault::new("there must be one id for each row"));
            }
            features.into_layer(&Self { id, ..self.clone() }, name)
        };
        read().map_err(|fault| ReadError { name: name.to_owned(), fault })
    }

    fn read(&self, name: &str, bytes: &[u8], path: Option<&Path>) -> Result<Layer, Fault> {
        let extension =
            Path::new(name).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let features = if bytes.starts_with(b"SQLite format 3\0") || extension == "gpkg" {
            #[cfg(not(feature = "geopackage"))]
            return Err(Fault::new("seg-io was built without its geopackage feature"));
            #[cfg(feature = "geopackage")]
            geopackage::read(self, bytes, path)?
        } else if bytes.starts_with(b"PK\x03\x04") || extension == "zip" {
            shp::read_zip(self, bytes)?
        } else if self.layer.is_some() {
            return Err(Fault::new(
                "--layer is for a GeoPackage or a zip archive, and this is neither",
            ));
        } else if bytes.starts_with(&shp::MAGIC) || extension == "shp" {
            shp::read_beside(self, bytes, path)?
        } else {
            self.read_text(bytes, &extension)?
        };
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        features.into_layer(self, self.layer.as_deref().unwrap_or(&stem))
    }

    fn read_text(&self, bytes: &[u8], extension: &str) -> Result<Features, Fault> {
        let (text, is_guessed) = text::decode(bytes, self.encoding.as_deref())?;
        let is_json = text
            .trim_start_matches(|c: char| c.is_whitespace() || c == '\x1e')
            .starts_with(['{', '[']);
        let mut features = match extension {
            "csv" | "tsv" if !text.trim_start().starts_with('{') => table::read(self, &text)?,
            _ if is_json || extension.contains("json") => geojson::read(self, &text)?,
            _ if extension == "wkt" || (self.columns.is_empty() && wkt::is_lines(&text)) => {
                wkt::read_lines(self, &text)?
            }
            _ => table::read(self, &text)?,
        };
        features.encoding_is_guessed = is_guessed;
        Ok(features)
    }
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
        Fault::new(format!("there is no {kind} {wanted:?}; {}", listed(names, kind)))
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
        (None, _) => {
            Err(Fault::new(format!("{}; choose one with --layer", listed(names, "layer"))))
        }
    }
}
