//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use memchr::{memchr, memmem};

use super::code_page::CodePage;
use super::{Fault, Reader};

/// The text of a small file such as a `.prj`, unless it is blank.
pub(super) fn of_side_file(bytes: Vec<u8>) -> Option<String> {
    let (text, _) =
        decode(&Reader::new(), &bytes).unwrap_or_else(|_| (CodePage::guess(&bytes), true));
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// Decodes a file, and says whether its encoding is a guess. A lone carriage return ends a line as well.
pub(super) fn decode<'a>(reader: &Reader, bytes: &'a [u8]) -> Result<(Cow<'a, str>, bool), Fault> {
    // Text that begins with ASCII has zeros in every other byte of UTF-16.
    let unmarked = match bytes {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    let (marked, length) = Encoding::for_bom(bytes).unzip();
    let named =
        reader.encoding.as_deref().map(|label| CodePage::named(reader, label)).transpose()?;
    let stated = marked.map(CodePage::Web).or(named).or(unmarked.map(CodePage::Web));
    let bytes = &bytes[length.unwrap_or(0)..];
    let (text, is_guessed) = match (stated.unwrap_or(CodePage::UTF_8).decode(bytes), stated) {
        (Some(text), _) => (text, false),
        (None, None) => (CodePage::guess(bytes), true),
        (None, Some(encoding)) => {
            return Err(Fault::new(format!(
                "the text is cut short, or is not {}",
                encoding.name()
            )));
        }
    };
    if let Some(zero) = memchr(0, text.trim_end_matches('\0').as_bytes()) {
        let cause = "it has a zero byte, so it is not text, and it is no Shapefile, GeoPackage, GeoParquet or FlatGeobuf";
        return Err(Fault::on_line(text[..zero].matches('\n').count() + 1, cause));
    }
    // Joined files leave byte-order marks inside, and DOS leaves marks at the end.
    let is_stray_mark = |c: char| c == '\u{feff}' || c == '\x1a' || c == '\0';
    let needs_cleaning = memmem::find(text.as_bytes(), "\u{feff}".as_bytes()).is_some()
        || text.ends_with(is_stray_mark)
        || (!text.contains('\n') && text.contains('\r'));
    if !needs_cleaning {
        return Ok((text, is_guessed));
    }
    let clean = text.replace(is_stray_mark, "").replace("\r\n", "\n").replace('\r', "\n");
    Ok((clean.into(), is_guessed))
}
