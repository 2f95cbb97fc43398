//! Telling an input's format, and handing the input to the module that reads that format.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::features::Features;
use super::input::{Input, PARQUET_MAGIC, SHAPEFILE_MAGIC, SQLITE_MAGIC, extension, unpacked_name};
use super::packed::gunzip;
use super::whole_file::read_rest;
use super::{Fault, Reader, folder, foreign, geojson, shp, table, text, wkt_lines, zipped};
use crate::wording::Choice;

/// Reads the file at a path, which messages call `name`.
pub(super) fn read_file(reader: &Reader, name: &str, path: &Path) -> Result<Features, Fault> {
    if path.is_dir() {
        return read_folder(reader, name, path);
    }
    let unreadable = |cause| Fault::new(format!("cannot read it: {cause}"));
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    (&file).take(PARQUET_MAGIC.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    // A Parquet file is not read whole, but only the columns that are needed.
    #[cfg(feature = "geoparquet")]
    if bytes == PARQUET_MAGIC && path.is_file() && reader.layer.is_none() {
        return super::geoparquet::read(reader, file);
    }
    let bytes = read_rest(file, bytes).map_err(unreadable)?;
    read(reader, name, &bytes, Some(path))
}

fn read_folder(reader: &Reader, name: &str, path: &Path) -> Result<Features, Fault> {
    let parts = folder::parts(path)?;
    if parts.is_empty() {
        return Err(foreign::folder(name, path));
    }
    check_no_layer(reader)?;
    #[cfg(feature = "geoparquet")]
    return super::geoparquet::read_parts(reader, path, &parts);
    #[cfg(not(feature = "geoparquet"))]
    Err(Fault::new("seg-io was built without its geoparquet feature"))
}

/// Refuses the choice of a layer, for a format that has only one.
fn check_no_layer(reader: &Reader) -> Result<(), Fault> {
    if reader.layer.is_none() {
        return Ok(());
    }
    let choice = reader.name(Choice::Layer);
    Err(Fault::new(format!("{choice} is for a GeoPackage or a zip archive, and this is neither")))
}

/// Reads the content of a file, which may be packed with gzip.
pub(super) fn read(
    reader: &Reader,
    name: &str,
    bytes: &[u8],
    path: Option<&Path>,
) -> Result<Features, Fault> {
    let is_renamed = unpacked_name(name) != name;
    let path = path.map(|path| if is_renamed { path.with_extension("") } else { path.to_owned() });
    let input = Input { name: unpacked_name(name), bytes, path: path.as_deref() };
    if !bytes.starts_with(b"\x1f\x8b") {
        return input.read(reader);
    }
    let reader = reader.within_packed(bytes);
    let features = Input { bytes: &gunzip(bytes)?, ..input }.read(&reader)?;
    // Formats whose rows can be tiny have checked as they went.
    reader.row_limit.check(features.sites.len())?;
    Ok(features)
}

impl Input<'_> {
    fn read(self, reader: &Reader) -> Result<Features, Fault> {
        let bytes = self.bytes;
        let extension = extension(self.name);
        if let Some(fault) = foreign::by_content(self) {
            return Err(fault);
        }
        if bytes.starts_with(SQLITE_MAGIC) || extension == "gpkg" {
            return zipped::read_database(reader, self);
        }
        if bytes.starts_with(b"PK\x03\x04") || extension == "zip" {
            return zipped::read(reader, self);
        }
        check_no_layer(reader)?;
        if bytes.starts_with(PARQUET_MAGIC) && bytes.ends_with(PARQUET_MAGIC)
            || extension.ends_with("parquet")
        {
            #[cfg(feature = "geoparquet")]
            return super::geoparquet::read(reader, bytes::Bytes::copy_from_slice(bytes));
            #[cfg(not(feature = "geoparquet"))]
            return Err(Fault::new("seg-io was built without its geoparquet feature"));
        }
        if matches!(bytes, [b'f', b'g', b'b', _, b'f', b'g', b'b', ..]) || extension == "fgb" {
            #[cfg(feature = "flatgeobuf")]
            return super::flatgeobuf::read(reader, bytes);
            #[cfg(not(feature = "flatgeobuf"))]
            return Err(Fault::new("seg-io was built without its flatgeobuf feature"));
        }
        if bytes.starts_with(&SHAPEFILE_MAGIC) || extension == "shp" {
            return shp::read(reader, bytes, &mut |extension| self.beside(extension));
        }
        self.read_text(reader, &extension)
            .map_err(|fault| foreign::by_extension(self).unwrap_or(fault))
    }

    fn read_text(self, reader: &Reader, extension: &str) -> Result<Features, Fault> {
        let (text, is_guessed) = text::decode(reader, self.bytes)?;
        let is_json = text
            .trim_start_matches(|c: char| c.is_whitespace() || c == '\x1e')
            .starts_with(['{', '[']);
        let mut features = match extension {
            "csv" | "tsv" if !text.trim_start().starts_with('{') => {
                table::read(reader, self, &text)?
            }
            _ if is_json || extension.contains("json") => geojson::read(reader, self.name, &text)?,
            _ if extension == "wkt"
                || (reader.columns.is_empty() && wkt_lines::is_lines(&text)) =>
            {
                wkt_lines::read_lines(reader, &text)?
            }
            _ => table::read(reader, self, &text)?,
        };
        features.encoding_is_guessed = is_guessed;
        Ok(features)
    }
}
