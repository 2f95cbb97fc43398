//! Keeping what a file's pages unpack to within a limit, before the library unpacks them.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytes::Bytes;
use flate2::read::MultiGzDecoder;
use parquet::basic::Compression;
use parquet::column::page::Page;
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use crate::read::Fault;

/// How many bytes of a page's header hold its type and its unpacked size, at most.
const HEAD_BYTES: u64 = 8;

/// The buffer of the Brotli decoder, in bytes.
const BUFFER: usize = 1 << 16;

/// How many bytes the pages of a column chunk unpack to. The count stops soon after it has passed `room`.
///
/// The library reserves the size that a page claims, and unpacks Brotli and gzip to their end whatever that claim is.
/// A few hundred bytes of Brotli can stand for a gigabyte.
pub(super) fn unpacked_size<R: ChunkReader>(
    file: &Arc<R>,
    chunk: &ColumnChunkMetaData,
    rows: usize,
    room: u64,
) -> Result<u64, Fault> {
    if chunk.compression() == Compression::UNCOMPRESSED {
        return Ok(0);
    }
    let as_stored =
        chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
    let claims = Arc::new(Claims { file: file.clone(), total: AtomicU64::new(0) });
    let mut size = 0;
    for page in SerializedPageReader::new(claims.clone(), &as_stored, rows, None)? {
        let page = page?;
        let packed = match page {
            Page::DataPageV2 { is_compressed: false, .. } => continue,
            // The levels come first, and are not packed.
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
                let levels = def_levels_byte_len.saturating_add(rep_levels_byte_len);
                page.buffer().get(levels as usize..).unwrap_or_default()
            }
            _ => &page.buffer()[..],
        };
        let stream: Box<dyn Read> = match chunk.compression() {
            Compression::BROTLI(_) => Box::new(brotli::Decompressor::new(packed, BUFFER)),
            Compression::GZIP(_) => Box::new(MultiGzDecoder::new(packed)),
            _ => continue,
        };
        if !packed.is_empty() {
            size += io::copy(&mut stream.take(room - size + 1), &mut io::sink())
                .map_err(ParquetError::from)?;
        }
        if size > room {
            break;
        }
    }
    Ok(size.max(claims.total.load(Relaxed)))
}

/// A file that adds up the unpacked sizes which the headers of its pages claim, as the library comes to each.
struct Claims<R> {
    file: Arc<R>,
    total: AtomicU64,
}

impl<R: ChunkReader> Length for Claims<R> {
    fn len(&self) -> u64 {
        self.file.len()
    }
}

impl<R: ChunkReader> ChunkReader for Claims<R> {
    type T = io::Chain<Cursor<Vec<u8>>, R::T>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut rest = self.file.get_read(start)?;
        let mut head = Vec::new();
        (&mut rest).take(HEAD_BYTES).read_to_end(&mut head)?;
        let claim = claimed_size(&head)
            .ok_or_else(|| ParquetError::General("a page's header is corrupt".to_owned()))?;
        self.total.fetch_add(claim, Relaxed);
        Ok(Cursor::new(head).chain(rest))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        self.file.get_bytes(start, length)
    }
}

/// The second field of a page's header, which is in Thrift's compact form. There 0x15 or 0x16 starts the next field
/// if that is an integer. Its value follows doubled, at seven bits a byte, with the top bit set in all but the last.
fn claimed_size(head: &[u8]) -> Option<u64> {
    let [0x15 | 0x16, _page_type, 0x15 | 0x16, digits @ ..] = head else { return None };
    let mut doubled = 0;
    for (place, digit) in digits.iter().enumerate() {
        doubled |= u64::from(digit & 0x7f) << (7 * place);
        if digit & 0x80 == 0 {
            return Some(doubled / 2);
        }
    }
    None
}
