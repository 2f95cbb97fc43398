//! Shapefiles and GeoPackages, whole and damaged.

use seg_io::{Field, FieldType, Format, Layer, Links, Point, Reader, Value};

use crate::common::{LINES, dbf, gpkg, shp, zipped};

fn ends(layer: &Layer) -> Vec<[[f64; 2]; 2]> {
    layer
        .sites()
        .iter()
        .flat_map(|site| site.segments())
        .map(|segment| segment.ends().map(|end| layer.to_input(end).into()))
        .collect()
}

fn ids(layer: &Layer) -> Vec<String> {
    (0..layer.sites().len()).map(|site| layer.id(site).into_owned()).collect()
}

fn error(reader: &Reader, name: &str, bytes: &[u8]) -> String {
    reader.read_bytes(name, bytes).unwrap_err().to_string()
}

#[test]
fn a_shapefile_is_read_alone_beside_its_files_or_zipped() {
    assert_eq!(ends(&Reader::new().read_bytes("a.shp", &shp()).unwrap()), LINES);
    let (shapes, table) = (shp(), dbf(&[b" 007", b" \xa3\xf3d\x9f", b" c"]));
    let files: [(&str, &[u8]); 4] = [
        ("A.SHP", &shapes),
        ("A.DBF", &table),
        ("A.cpg", b"ANSI 1250"),
        ("A.prj", b"GEOGCS[\"GCS_WGS_1984\"]"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let reader = Reader::new().id("name");
    for layer in
        [reader.read_path(folder.path().join("A.SHP")), reader.read_bytes("a.zip", &zipped(&files))]
    {
        let layer = layer.unwrap();
        assert_eq!(ends(&layer), LINES);
        assert_eq!(ids(&layer), ["007", "Łódź", "c"]);
        assert!(layer.notes()[0].to_string().contains("metres"));
    }
}

#[test]
fn the_index_says_which_shapes_count() {
    // The first shape was moved to the end, and a stale record stays in its place.
    let mut shapes = shp();
    let size = (shapes.len() - 100) / 3;
    shapes.extend_from_within(100..100 + size);
    shapes[108..100 + size].fill(0xff);
    let mut index = shapes[..100].to_vec();
    index[24..28].copy_from_slice(&62u32.to_be_bytes());
    let entries = [3, 1, 2].map(|place| [(100 + place * size) / 2, size / 2 - 4]);
    index.extend(entries.as_flattened().iter().flat_map(|&words| (words as u32).to_be_bytes()));
    let read = |shapes: &[u8]| {
        Reader::new().read_bytes("a.zip", &zipped(&[("a.shp", shapes), ("a.shx", &index)])).unwrap()
    };
    assert_eq!(ends(&read(&shapes)), LINES);
    let stale = read(&shp());
    assert!(ends(&stale) == LINES && stale.notes()[0].to_string().contains(".shx"));
}

#[test]
fn a_code_page_is_named_beside_the_table_or_in_its_header() {
    let cases: [(&[u8], &str, u8, &str); 5] = [
        (b" \x9d\xa2d\xab", "852", 0, "Łódź"),
        (b" \x9d\xa2d\xab", "", 0x64, "Łódź"),
        (b" \x8e\xe1", "OEM 437", 0xc9, "Äß"),
        (b" \x9d", "", 0x02, "Ø"),
        (b" \x93\x8c", "", 0x7b, "東"),
    ];
    for (row, label, language, id) in cases {
        let mut table = dbf(&[row, b" b", b" c"]);
        table[29] = language;
        let archive = zipped(&[("a.shp", &shp()), ("a.dbf", &table), ("a.cpg", label.as_bytes())]);
        assert_eq!(Reader::new().id("name").read_bytes("a.zip", &archive).unwrap().id(0), id);
    }
}

#[test]
fn deleted_rows_take_their_shapes_with_them() {
    let archive = zipped(&[("a.shp", &shp()), ("a.dbf", &dbf(&[b" a", b"*b", b" c"]))]);
    let layer = Reader::new().id("NAME").read_bytes("a.zip", &archive).unwrap();
    assert_eq!(ends(&layer), [LINES[0], LINES[2]]);
    assert_eq!(ids(&layer), ["a", "c"]);
    assert!(layer.notes()[0].is_warning());
    let archive = zipped(&[("a.shp", &shp()), ("a.dbf", &dbf(&[b" a"]))]);
    assert!(error(&Reader::new(), "a.zip", &archive).contains("3 shapes"));
}

#[test]
fn a_geopackage_gives_ids_and_empty_features() {
    let layer = Reader::new()
        .id("NAME")
        .read_bytes("a.gpkg", &gpkg("INSERT INTO roads VALUES (9, NULL, 12)"))
        .unwrap();
    assert_eq!(ends(&layer), LINES);
    assert_eq!(ids(&layer), ["007", "1", "2", "12"]);
    assert!(layer.notes()[0].to_string().ends_with("isolated sites: id 12"));
}

#[test]
fn several_layers_are_listed_until_one_is_chosen() {
    let two = gpkg(
        r#"CREATE VIEW "a ""b" AS SELECT * FROM roads LIMIT 1; INSERT INTO gpkg_geometry_columns VALUES ('a "b', 'shape', 0)"#,
    );
    assert!(error(&Reader::new(), "a.gpkg", &two).ends_with("roads; choose one with --layer"));
    assert_eq!(ends(&Reader::new().layer("a \"b").read_bytes("a.gpkg", &two).unwrap()), [LINES[0]]);
    let two = zipped(&[("x/a.shp", &shp()), ("x/b.shp", &shp())]);
    assert!(error(&Reader::new(), "a.zip", &two).contains("the layers are a, b"));
    assert_eq!(ends(&Reader::new().layer("b").read_bytes("a.zip", &two).unwrap()), LINES);
}

#[test]
fn limits_are_enforced() {
    let mut counted = shp();
    counted[148..152].copy_from_slice(&i32::MAX.to_le_bytes());
    assert!(
        error(&Reader::new(), "a.shp", &counted)
            .contains("feature 0: its record is cut short or corrupt")
    );
    assert!(
        error(&Reader::new(), "a.zip", &zipped(&[("a.shp", &vec![0; 80 << 20])]))
            .contains("unzips to more than")
    );
    let nested =
        r#"{"type":"GeometryCollection","geometries":["#.repeat(10_000) + &"]}".repeat(10_000);
    assert!(error(&Reader::new(), "a.json", nested.as_bytes()).contains("recursion limit"));
    for rows in [
        "SELECT NULL AS shape FROM n",
        "SELECT NULL AS shape FROM n WHERE i < 0",
        "SELECT zeroblob(900000000) || i AS shape FROM n",
    ] {
        let endless = format!(
            "DROP TABLE roads; CREATE VIEW roads AS WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n) {rows}"
        );
        assert!(
            error(&Reader::new(), "a.gpkg", &gpkg(&endless))
                .contains("far more than the file holds"),
            "{rows}"
        );
    }
}

fn parquet() -> Vec<u8> {
    let layer = Layer::default();
    let mut bytes = Vec::new();
    let lines = LINES.map(|ends| ([0, 1], ends.map(|end| Point::try_from(end).unwrap())));
    let names = Field::new("name", FieldType::Text, [1, 2, 3].map(Value::Integer));
    Links::new(&layer, lines).with_field(names).write(&mut bytes, Format::GeoParquet).unwrap();
    bytes
}

fn samples() -> [(&'static str, Vec<u8>); 7] {
    let json = r#"{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":1},"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}}]}"#;
    [
        ("a.shp", shp()),
        ("a.zip", zipped(&[("a.shp", &shp()), ("a.dbf", &dbf(&[b" a", b" b", b" c"]))])),
        ("a.gpkg", gpkg("")),
        ("a.parquet", parquet()),
        ("a.geojson", json.into()),
        ("a.wkt", "MULTILINESTRING ((0 0, 1 1), (2 2, 3 4))".into()),
        ("a.csv", "name,wkt\na,\"LINESTRING (0 0, 1 1)\"".into()),
    ]
}

#[test]
fn a_truncated_file_is_an_error() {
    for (name, bytes) in samples() {
        assert!(Reader::new().read_bytes(name, &bytes).is_ok(), "{name}");
        // A table that ends before its first geometry is a whole table, with no rows.
        for length in if name == "a.csv" { 12 } else { 1 }..bytes.len() {
            assert!(
                error(&Reader::new(), name, &bytes[..length]).starts_with(name),
                "{name} at {length}"
            );
        }
    }
    let table = dbf(&[b" a", b" b", b" c"]);
    for length in 0..table.len() {
        assert!(
            error(
                &Reader::new(),
                "a.zip",
                &zipped(&[("a.shp", &shp()), ("a.dbf", &table[..length])])
            )
            .contains(".dbf")
        );
    }
}

#[test]
fn a_corrupt_file_is_read_or_refused_by_name() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut corrupt = |bytes: &[u8]| {
        let mut bytes = bytes.to_vec();
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..bytes.len());
            bytes[at] = [0, 0x7f, 0x80, 0xff, random.u8(..), bytes[random.usize(..bytes.len())]]
                [random.usize(..6)];
        }
        bytes
    };
    let (shapes, table) = (shp(), dbf(&[b" a", b" b", b" c"]));
    for (name, bytes) in samples().into_iter().chain([("dbf.zip", table)]) {
        let reader = if name == "a.shp" || name == "a.wkt" {
            Reader::new()
        } else {
            Reader::new().id("name")
        };
        let mut refused = 0;
        for _ in 0..3000 {
            let bytes = if name == "dbf.zip" {
                zipped(&[("a.shp", &shapes), ("a.dbf", &corrupt(&bytes))])
            } else {
                corrupt(&bytes)
            };
            match reader.read_bytes(name, &bytes) {
                Ok(layer) => assert!(layer.segment_count() <= bytes.len()),
                Err(error) => {
                    assert!(error.to_string().starts_with(name), "{error}");
                    refused += 1;
                }
            }
        }
        assert!(refused > 300, "{name}: {refused}");
    }
}
