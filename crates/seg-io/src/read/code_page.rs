//! The encodings of text: those of the web, and those of DOS.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8_INIT, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::{Fault, Reader};
use crate::wording::Choice;

/// Each code page, and the language bytes of a dBASE header that stand for it. 0x57, "ANSI", says nothing.
const LANGUAGES: [(u16, &[u8]); 25] = [
    (437, &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]),
    (737, &[0x6a, 0x86]),
    (850, &[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1252, &[0x03, 0x58, 0x59]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1255, &[0x7d]),
    (1256, &[0x7e]),
    (1257, &[0xcc]),
    (10000, &[0x04]),
    (10007, &[0x96]),
];

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    Dos(u16),
}

impl CodePage {
    pub(super) const UTF_8: Self = Self::Web(&UTF_8_INIT);

    /// The code page with a label such as `latin2`, or with a number.
    pub(super) fn named(reader: &Reader, label: &str) -> Result<Self, Fault> {
        let web = Encoding::for_label_no_replacement(label.trim().as_bytes()).map(Self::Web);
        let number = label.trim().trim_start_matches(|c: char| !c.is_ascii_digit());
        web.or_else(|| Self::numbered(number)).ok_or_else(|| {
            let choice = reader.name(Choice::Encoding);
            Fault::new(format!(
                "the encoding {label:?} is not known; name one such as windows-1250 with {choice}"
            ))
        })
    }

    /// The code page that the language byte of a dBASE header stands for.
    pub(super) fn of_language(byte: u8) -> Option<Self> {
        let (number, _) = LANGUAGES.iter().find(|(_, bytes)| bytes.contains(&byte))?;
        Self::numbered(&number.to_string())
    }

    fn numbered(number: &str) -> Option<Self> {
        let label = match (number, number.strip_prefix("8859").or(number.strip_prefix("2859"))) {
            (_, Some(part)) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
            ("65001", _) => "utf-8".to_owned(),
            ("932", _) => "shift_jis".to_owned(),
            ("936", _) => "gbk".to_owned(),
            ("950", _) => "big5".to_owned(),
            ("10000", _) => "macintosh".to_owned(),
            ("10007", _) => "x-mac-cyrillic".to_owned(),
            _ => format!("windows-{number}"),
        };
        let dos = number.parse().ok().filter(|page| DECODING_TABLE_CP_MAP.contains_key(page));
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web).or(dos.map(Self::Dos))
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().to_owned(),
            Self::Dos(number) => format!("code page {number}"),
        }
    }

    /// Decodes bytes, unless they are not text in this code page.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        match self {
            Self::Web(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes)
            }
            Self::Dos(number) => {
                DECODING_TABLE_CP_MAP.get(&number)?.decode_string_checked(bytes).map(Cow::Owned)
            }
        }
    }

    /// Decodes bytes as Windows-1252, in which any bytes are text.
    pub(super) fn guess(bytes: &[u8]) -> Cow<'_, str> {
        WINDOWS_1252.decode_without_bom_handling(bytes).0
    }
}
