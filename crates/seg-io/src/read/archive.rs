//! Zip archives: the names of their files, and a file's content within the limit on what is packed.

use std::fmt::Display;
use std::io::{Cursor, ErrorKind, Read};

use zip::ZipArchive;

use super::code_page::CodePage;
use super::packed::{MAX_EXPANSION, unpacked_limit};
use super::{Fault, Reader, find_name};

/// The encoding that the zip format gives to names which are not marked as UTF-8.
const OLD_NAMES: CodePage = CodePage::Dos(437);

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The path of each file, with `/` between its parts.
    pub(super) names: Vec<String>,
    /// The most bytes that one file may have.
    limit: u64,
}

/// The files of one format in an archive.
pub(super) struct Members {
    /// Each file's path without its extension.
    pub(super) stems: Vec<String>,
    /// What the user calls each: its file's name, unless two folders have files of one name.
    pub(super) layers: Vec<String>,
}

impl<'a> Archive<'a> {
    pub(super) fn open(reader: &Reader, bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        let mut raw_names = Vec::new();
        for index in 0..zip.len() {
            raw_names.push(zip.by_index_raw(index).map_err(broken)?.name_raw().to_vec());
        }
        let limit = unpacked_limit(reader.packed_size.unwrap_or(bytes.len() as u64));
        Ok(Self { zip, names: decode_names(reader, &raw_names)?, limit })
    }

    /// The files with an extension, less the notes that macOS adds under the same names.
    pub(super) fn members(&self, extension: &str) -> Members {
        let mut stems = Vec::new();
        for name in &self.names {
            if let Some((stem, found)) = name.rsplit_once('.')
                && found.eq_ignore_ascii_case(extension)
                && !name.contains("__MACOSX/")
                && !last_part(name).starts_with("._")
            {
                stems.push(stem.to_owned());
            }
        }
        let mut counts = rustc_hash::FxHashMap::<&str, usize>::default();
        for stem in &stems {
            *counts.entry(last_part(stem)).or_default() += 1;
        }
        let layer = |stem: &String| {
            if counts[last_part(stem)] == 1 { last_part(stem).to_owned() } else { stem.clone() }
        };
        Members { layers: stems.iter().map(layer).collect(), stems }
    }

    /// The content of the file with a stem and an extension, in any letter case, if there is one.
    pub(super) fn file(&mut self, stem: &str, extension: &str) -> Result<Option<Vec<u8>>, Fault> {
        let wanted = format!("{stem}.{extension}");
        let Some(index) = self.names.iter().position(|name| name.eq_ignore_ascii_case(&wanted))
        else {
            return Ok(None);
        };
        let file = self.zip.by_index(index).map_err(broken)?;
        let unreadable = |cause: std::io::Error| match cause.kind() {
            ErrorKind::OutOfMemory => {
                Fault::new(format!("there is not enough memory to unzip {wanted}"))
            }
            _ => broken(cause),
        };
        let (limit, mut content) = (self.limit, Vec::new());
        if file.size() > limit
            || file.take(limit + 1).read_to_end(&mut content).map_err(unreadable)? as u64 > limit
        {
            return Err(Fault::new(format!(
                "{wanted} unzips to more than {MAX_EXPANSION} times the archive's size; unzip it first"
            )));
        }
        Ok(Some(content))
    }
}

fn broken(cause: impl Display) -> Fault {
    Fault::new(format!("it is not a readable zip archive: {cause}"))
}

fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Decodes the names of an archive's files. Many programs write UTF-8 without marking it, so that is tried first.
///
/// An encoding that the user names may be that of the names, or only that of a table in the archive. It is taken for
/// the names unless the layer that is asked for shows otherwise.
fn decode_names(reader: &Reader, raw_names: &[Vec<u8>]) -> Result<Vec<String>, Fault> {
    let decode = |code_pages: &[CodePage]| {
        let name = |raw: &Vec<u8>| {
            let name = code_pages.iter().find_map(|code_page| code_page.decode(raw));
            name.unwrap_or_else(|| CodePage::guess(raw)).replace('\\', "/")
        };
        Vec::from_iter(raw_names.iter().map(name))
    };
    let usual = decode(&[CodePage::UTF_8, OLD_NAMES]);
    let Some(label) = &reader.encoding else { return Ok(usual) };
    let named = CodePage::named(reader, label)?;
    let likely = decode(&[CodePage::UTF_8, named, OLD_NAMES]);
    let Some(layer) = &reader.layer else { return Ok(likely) };
    let has_layer = |names: &&Vec<String>| {
        let stems = names.iter().filter_map(|name| Some(name.rsplit_once('.')?.0));
        let spellings = Vec::from_iter(stems.flat_map(|stem| [stem, last_part(stem)]));
        find_name(&spellings, layer).is_some()
    };
    // Short names in the code pages of East Asia can pass for UTF-8.
    let only_named = decode(&[named, CodePage::UTF_8]);
    Ok([&likely, &usual, &only_named].into_iter().find(has_layer).unwrap_or(&likely).clone())
}
