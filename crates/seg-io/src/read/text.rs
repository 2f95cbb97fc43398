//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Fault;

/// The encoding with a label such as `latin2`, or the number of a code page.
pub(super) fn encoding(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_ascii_lowercase();
    let page = label.trim_start_matches(|c: char| !c.is_ascii_digit());
    let by_number = match page {
        "65001" => "utf-8".to_owned(),
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "950" => "big5".to_owned(),
        "866" => page.to_owned(),
        _ if page.starts_with("8859") => {
            format!("iso-8859-{}", page[4..].trim_start_matches(['-', '_']))
        }
        _ => format!("windows-{page}"),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .or_else(|| Encoding::for_label_no_replacement(by_number.as_bytes()))
}

pub(super) fn named_encoding(label: &str) -> Result<&'static Encoding, Fault> {
    encoding(label).ok_or_else(|| {
        Fault::new(format!(
            "the encoding {label:?} is not known; name one such as windows-1250 with --encoding"
        ))
    })
}

/// The text, in which a lone carriage return ends a line as well, and whether its encoding is a guess.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
) -> Result<(Cow<'a, str>, bool), Fault> {
    // Text that begins with ASCII has zeros in every other byte of UTF-16.
    let unmarked = match bytes {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    let (marked, length) = Encoding::for_bom(bytes).unzip();
    let (stated, bytes) = (
        marked.or(label.map(named_encoding).transpose()?).or(unmarked),
        &bytes[length.unwrap_or(0)..],
    );
    let strictly = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    let (text, is_guessed) = match (strictly(stated.unwrap_or(UTF_8)), stated) {
        (Some(text), _) => (text, false),
        (None, None) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
        (None, Some(encoding)) => {
            return Err(Fault::new(format!(
                "the text is cut short, or is not {}",
                encoding.name()
            )));
        }
    };
    if let Some((before, _)) = text.trim_end_matches('\0').split_once('\0') {
        let cause = "it has a zero byte, so it is not text, and it is no Shapefile or GeoPackage";
        return Err(Fault::on_line(before.matches('\n').count() + 1, cause));
    }
    // Marks of joined files, and the end marks of DOS.
    let is_litter = |c: char| c == '\u{feff}' || c == '\x1a' || c == '\0';
    let needs_cleaning = text.contains('\u{feff}')
        || text.ends_with(is_litter)
        || (text.contains('\r') && !text.contains('\n'));
    Ok((
        if needs_cleaning {
            text.replace(is_litter, "").replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text
        },
        is_guessed,
    ))
}
