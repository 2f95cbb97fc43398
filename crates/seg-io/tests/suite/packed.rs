//! The limits on what Parquet's pages and zipped GeoPackages unpack to.

use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use seg_io::Reader;

use crate::common::{gpkg, zipped};

/// A file of one page, which holds one point as text with some spaces after it.
fn parquet(compression: Compression, spaces: usize) -> Vec<u8> {
    let schema = parse_message_type("message a { required binary geometry (UTF8); }").unwrap();
    let properties = WriterProperties::builder()
        .set_compression(compression)
        .set_dictionary_enabled(false)
        .build();
    let mut file =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties)).unwrap();
    let mut group = file.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    let text = ByteArray::from(format!("POINT (1 2){}", " ".repeat(spaces)).into_bytes());
    column.typed::<ByteArrayType>().write_batch(&[text], None, None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    file.into_inner().unwrap()
}

fn error(name: &str, bytes: &[u8]) -> String {
    Reader::new().read_bytes(name, bytes).unwrap_err().to_string()
}

/// Where the first page's header has its unpacked size, which takes four bytes if it is from 1 MiB to 128 MiB.
const CLAIM: std::ops::Range<usize> = 7..11;

#[test]
fn a_page_may_not_claim_more_than_the_limit() {
    for compression in
        [Compression::LZ4, Compression::LZ4_RAW, Compression::BROTLI(Default::default())]
    {
        let mut bytes = parquet(compression, 1 << 20);
        assert_eq!(Reader::new().read_bytes("a.parquet", &bytes).unwrap().sites().len(), 1);
        bytes[CLAIM].copy_from_slice(&[0xfe, 0xff, 0xff, 0x7f]);
        assert!(error("a.parquet", &bytes).contains("500 times its size"), "{compression}");
    }
}

#[test]
fn a_page_of_brotli_may_not_hold_more_than_the_limit_whatever_it_claims() {
    let mut bytes = parquet(Compression::BROTLI(Default::default()), 65 << 20);
    bytes[CLAIM].copy_from_slice(&[0x80, 0x80, 0x80, 0x01]);
    assert!(error("a.parquet", &bytes).contains("500 times its size"));
}

/// A GeoPackage whose layer is a view, with megabytes of zeros that pack to almost nothing.
fn padded_view(query: &str) -> Vec<u8> {
    gpkg(&format!(
        "CREATE TABLE padding AS SELECT zeroblob(4000000) AS zeros;
        CREATE VIEW many AS WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers) {query};
        UPDATE gpkg_geometry_columns SET table_name = 'many'"
    ))
}

#[test]
fn a_view_in_an_archive_yields_in_proportion_to_the_archive() {
    // Each row is a line, and then bytes that count but are not parsed.
    let file = padded_view(
        "SELECT CAST(shape || zeros AS BLOB) AS shape FROM numbers, roads, padding LIMIT 80",
    );
    assert_eq!(Reader::new().read_bytes("a.gpkg", &file).unwrap().sites().len(), 80);
    assert!(error("a.zip", &zipped(&[("a.gpkg", &file)])).contains("computes far more"));
}

#[test]
fn the_geometry_that_functions_read_counts_as_work() {
    let file = padded_view(
        "SELECT shape FROM numbers, roads, padding WHERE ST_SRID(CAST(shape || zeros || n AS BLOB)) > 0",
    );
    assert!(error("a.gpkg", &file).contains("computes far more"));
}
