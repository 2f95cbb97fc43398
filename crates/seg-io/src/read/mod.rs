//! Reading sites.

mod wkt;

use rayon::prelude::*;
use seg_predicates::Site;

pub use wkt::{WktError, parse_wkt};

/// Why an input could not be read. The message names the input, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{name}, line {line}: {cause}")]
pub struct ReadError {
    name: String,
    line: usize,
    cause: String,
}

pub(crate) fn wkt_lines(name: &str, bytes: &[u8]) -> Result<Vec<Site>, ReadError> {
    let error = |line: usize, cause: String| ReadError { name: name.to_owned(), line, cause };
    let text = std::str::from_utf8(bytes).map_err(|broken| {
        let line = bytes[..broken.valid_up_to()].split(|&byte| byte == b'\n').count();
        error(line, "the text is not UTF-8".to_owned())
    })?;
    let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
    let lines: Vec<(usize, &str)> = lines.filter(|(_, line)| !line.trim().is_empty()).collect();
    let parsed: Vec<_> = lines.par_iter().map(|&(_, line)| parse_wkt(line)).collect();
    let located = parsed.into_iter().zip(lines);
    located.map(|(site, (line, _))| site.map_err(|cause| error(line, cause.to_string()))).collect()
}
