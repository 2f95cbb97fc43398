//! What an input is read from, for a program that must not write over any of it.

use std::path::{Path, PathBuf};

use super::input::{extension, unpacked_name};
use super::{ReadError, Reader, folder};

impl Reader {
    /// The files that [`read_path`](Self::read_path) may read for a path: the file and those beside it that belong to
    /// it, or the parts of a folder.
    ///
    /// # Errors
    /// If a folder cannot be listed.
    pub fn files_of(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, ReadError> {
        let path = path.as_ref();
        let name = path.display().to_string();
        if path.is_dir() {
            return folder::parts(path).map_err(|fault| ReadError { name, fault });
        }
        let is_packed = unpacked_name(&name) != name;
        let unpacked = if is_packed { path.with_extension("") } else { path.to_owned() };
        let is_shapefile = extension(unpacked_name(&name)) == "shp";
        let beside: &[&str] = if is_shapefile { &["prj", "dbf", "shx", "cpg"] } else { &["prj"] };
        let mut files = vec![path.to_owned()];
        for extension in beside {
            files.push(unpacked.with_extension(extension));
            files.push(unpacked.with_extension(extension.to_uppercase()));
        }
        if let Ok(database) = std::fs::canonicalize(path) {
            for suffix in ["-wal", "-shm", "-journal"] {
                let mut log = database.clone().into_os_string();
                log.push(suffix);
                files.push(log.into());
            }
        }
        files.retain(|file| file.exists());
        Ok(files)
    }

    /// Whether what this reader reads from a path stays as it is if a layer of some name is saved to that file.
    ///
    /// That is so only if the file is a GeoPackage that is not packed, and the reader's layer is neither the layer of
    /// that name nor a view that needs it.
    ///
    /// # Errors
    /// If the file cannot be read, or lacks the reader's layer.
    #[cfg(feature = "geopackage")]
    pub fn is_safe_from_layer(
        &self,
        path: impl AsRef<Path>,
        saved_layer: &str,
    ) -> Result<bool, ReadError> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let error = |fault| ReadError { name: name.clone(), fault };
        let bytes = std::fs::read(path)
            .map_err(|cause| error(super::Fault::new(format!("cannot read it: {cause}"))))?;
        if !bytes.starts_with(super::input::SQLITE_MAGIC) {
            return Ok(false);
        }
        let input = super::input::Input { name: &name, bytes: &bytes, path: Some(path) };
        super::geopackage::is_readable_without(self, input, saved_layer).map_err(error)
    }
}
