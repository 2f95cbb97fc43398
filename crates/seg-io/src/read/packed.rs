//! Compressed input, of which a few bytes can stand for more than the memory holds.
//!
//! What a file may unpack to is in proportion to its size. Real data stay far below each limit, and any file can be
//! read once it is unpacked.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::Fault;

/// A limit that is in proportion to the size of a packed file, but is never below some amount.
#[derive(Clone, Copy)]
struct Allowance {
    per_byte: u64,
    at_least: u64,
}

impl Allowance {
    fn of(self, packed_size: u64) -> u64 {
        self.at_least.max(packed_size.saturating_mul(self.per_byte))
    }
}

/// How many times its size a file may unpack to.
pub(super) const MAX_EXPANSION: u64 = 500;
const BYTES: Allowance = Allowance { per_byte: MAX_EXPANSION, at_least: 64 << 20 };

/// The limit on rows. A row takes a few hundred bytes of memory, however short it is.
const ROWS: Allowance = Allowance { per_byte: 2, at_least: 1_000_000 };

/// The limit on cells and coordinates, which may each take a hundred bytes of memory. They are counted by what
/// separates them.
const VALUES: Allowance = Allowance { per_byte: 16, at_least: 4_000_000 };
const SEPARATORS: &[u8] = b",;|\t\n";

/// How many bytes are kept while a gzip stream is checked. A stream with more is unpacked again once it has passed.
const KEPT: Allowance = Allowance { per_byte: 20, at_least: 64 << 20 };

/// How many bytes are unpacked between two checks.
const BLOCK: usize = 1 << 16;

/// The most bytes that data of some size may unpack to.
pub(super) fn unpacked_limit(packed_size: u64) -> u64 {
    BYTES.of(packed_size)
}

/// The most rows that an input may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowLimit(usize);

impl Default for RowLimit {
    /// An input that is not packed has no limit.
    fn default() -> Self {
        Self(usize::MAX)
    }
}

impl RowLimit {
    /// The lesser of this limit and the limit for a packed file.
    pub(super) fn within_packed(self, packed: &[u8]) -> Self {
        Self(self.0.min(ROWS.of(packed.len() as u64).try_into().unwrap_or(usize::MAX)))
    }

    /// How many rows are enough to tell whether there are too many.
    pub(super) fn one_more(self) -> usize {
        self.0.saturating_add(1)
    }

    pub(super) fn check(self, rows: usize) -> Result<(), Fault> {
        if rows <= self.0 { Ok(()) } else { Err(too_many(self.0 as u64, "rows")) }
    }
}

fn too_many(limit: u64, things: &str) -> Fault {
    Fault::new(format!(
        "it unpacks to more than {limit} {things}, which is the limit for a packed file of its size; unpack it first"
    ))
}

/// The content of a gzip stream. A stream that is refused takes little memory.
pub(super) fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    let packed_size = packed.len() as u64;
    let mut stream = MultiGzDecoder::new(packed);
    let mut block = vec![0; BLOCK];
    let mut kept = Some(Vec::new());
    let (mut size, mut values) = (0, 0);
    loop {
        let count = stream.read(&mut block).map_err(unreadable)?;
        if count == 0 {
            break;
        }
        size += count as u64;
        for separator in SEPARATORS {
            values += block[..count].iter().filter(|&byte| byte == separator).count() as u64;
        }
        if size > BYTES.of(packed_size) {
            let cause =
                format!("it unpacks to more than {MAX_EXPANSION} times its size; unpack it first");
            return Err(Fault::new(cause));
        }
        if values > VALUES.of(packed_size) {
            return Err(too_many(VALUES.of(packed_size), "rows and values"));
        }
        if let Some(content) = &mut kept
            && size <= KEPT.of(packed_size)
            && content.try_reserve(count).is_ok()
        {
            content.extend_from_slice(&block[..count]);
        } else {
            kept = None;
        }
    }
    if let Some(content) = kept {
        return Ok(content);
    }
    let mut content = Vec::new();
    let size = usize::try_from(size).unwrap_or(usize::MAX);
    if content.try_reserve_exact(size).is_err() {
        return Err(Fault::new(format!(
            "there is not enough memory for the {size} bytes that it unpacks to"
        )));
    }
    MultiGzDecoder::new(packed).read_to_end(&mut content).map_err(unreadable)?;
    Ok(content)
}

fn unreadable(cause: io::Error) -> Fault {
    Fault::new(format!("its gzip stream is cut short or corrupt: {cause}"))
}
