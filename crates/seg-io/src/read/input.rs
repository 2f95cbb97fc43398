//! The content of an input, and the files that lie beside it.

use std::path::{Path, PathBuf};

use super::Fault;

/// What a Shapefile and its index start with.
pub(super) const SHAPEFILE_MAGIC: [u8; 4] = 9994u32.to_be_bytes();

/// What a Parquet file starts and ends with.
pub(super) const PARQUET_MAGIC: &[u8] = b"PAR1";

/// What a database of SQLite, such as a GeoPackage, starts with.
pub(super) const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";

/// The content of a file.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    /// The file's name without any `.gz`.
    pub(super) name: &'a str,
    pub(super) bytes: &'a [u8],
    /// Where other files that belong to the input are looked for.
    pub(super) path: Option<&'a Path>,
}

/// A name without any `.gz`.
pub(super) fn unpacked_name(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, extension)) if extension.eq_ignore_ascii_case("gz") => stem,
        _ => name,
    }
}

/// A name's extension in lower case, or an empty text.
pub(super) fn extension(name: &str) -> String {
    Path::new(name).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Input<'_> {
    /// The content of the file with the same name and another extension, if there is one.
    pub(super) fn beside(self, extension: &str) -> Result<Option<Vec<u8>>, Fault> {
        let spellings = [extension.to_owned(), extension.to_uppercase()];
        let mut paths =
            spellings.iter().filter_map(|spelling| Some(self.path?.with_extension(spelling)));
        let read = |path: PathBuf| {
            std::fs::read(&path)
                .map_err(|cause| Fault::new(format!("cannot read {}: {cause}", path.display())))
        };
        paths.find(|path| path.exists()).map(read).transpose()
    }
}
