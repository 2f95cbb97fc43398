//! The methods by which a [`Reader`] reads a file, bytes, or sites that are in memory.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use seg_predicates::Site;

use super::features::Features;
use super::raw::{About, RawLayer};
use super::{Fault, ReadError, Reader, formats};
use crate::Layer;
use crate::crs::Crs;

impl Reader {
    /// Reads a file and those beside it that belong to it, or a folder of Parquet parts.
    ///
    /// # Errors
    /// If the input cannot be read whole, or is ambiguous.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Layer, ReadError> {
        self.raw_from_path(path)?.into_layer(None)
    }

    /// Reads the content of a file. `name` is for messages.
    ///
    /// # Errors
    /// If the input cannot be read whole, or is ambiguous.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Layer, ReadError> {
        self.raw_from_bytes(name, bytes)?.into_layer(None)
    }

    /// Treats sites that are in memory as it would the features of a file. Each element of `sites` is the site of a
    /// row, or why the row has none. `crs` is well-known text, PROJJSON, or a name such as `EPSG:3067`.
    ///
    /// # Errors
    /// If a row has no site or cannot be projected, or the rows do not each have a distinct id.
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
    /// If the input cannot be read whole, or is ambiguous.
    pub fn raw_from_path(&self, path: impl AsRef<Path>) -> Result<RawLayer, ReadError> {
        let path = path.as_ref();
        let name = path.display().to_string();
        self.read_with(&name, |reader| formats::read_file(reader, &name, path))
    }

    /// Reads the content of a file as [`read_bytes`](Self::read_bytes) does, and leaves its coordinates as they are.
    ///
    /// # Errors
    /// If the input cannot be read whole, or is ambiguous.
    pub fn raw_from_bytes(&self, name: &str, bytes: &[u8]) -> Result<RawLayer, ReadError> {
        self.read_with(name, |reader| formats::read(reader, name, bytes, None))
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
        let mut features = Features {
            ids: ids.unwrap_or_default(),
            crs: crs.map(Crs::parse),
            are_rows: true,
            ..Features::default()
        };
        let sites = sites.into_iter();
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

    /// Reads with `read`, and tries again without each field that the input lacks and is allowed to lack.
    fn read_with(
        &self,
        name: &str,
        read: impl Fn(&Self) -> Result<Features, Fault>,
    ) -> Result<RawLayer, ReadError> {
        let mut reader = self.clone();
        let mut missing_fields = Vec::new();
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
        let ids = reader.id.is_some().then(|| features.fields.remove(0));
        let scenes = reader.by.is_some().then(|| features.fields.remove(0));
        let times = reader.time.is_some().then(|| features.fields.remove(0));
        let about = Arc::new(About { reader, name: name.to_owned(), missing_fields });
        match (ids, times) {
            (Some(ids), Some(times)) => {
                return RawLayer { about, features, scenes }.into_tracks(ids, times);
            }
            (Some(ids), None) => {
                (features.id_type, features.ids) = (ids.field_type(), ids.into_ids())
            }
            (None, Some(_)) => {
                let fault = Fault::new("tracks need a field of ids, besides that of times");
                return Err(ReadError { name: name.to_owned(), fault });
            }
            (None, None) => {}
        }
        Ok(RawLayer { about, features, scenes })
    }
}
