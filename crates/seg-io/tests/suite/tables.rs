//! Which of a table's columns are its geometry, and what the user is told of that.

use seg_io::{Layer, Reader};

fn read(reader: &Reader, text: &str) -> Layer {
    reader.read_bytes("a.csv", text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The first vertex of the last site, in the input's coordinates.
fn last(layer: &Layer) -> [f64; 2] {
    layer.to_input(layer.sites().last().unwrap().segments()[0].start()).into()
}

fn warnings(layer: &Layer) -> String {
    layer.notes().iter().filter(|note| note.is_warning()).map(ToString::to_string).collect()
}

#[test]
fn a_column_of_geometry_outranks_numbers_whatever_it_is_called() {
    let cells = [
        ("POINT (25 60)", false),
        ("srid=4258;Point(25 60)", true),
        ("010100000000000000000039400000000000004e40", false),
        ("\\x0101000020E610000000000000000039400000000000004E40", true),
        ("0x002000000100000BFB4039000000000000404E000000000000", false),
        (r#"{"geodesic":false,"type":"Point","coordinates":[25,60]}"#, true),
        (
            r#"{"type":"Point","crs":{"type":"name","properties":{"name":"EPSG:3067"}},"coordinates":[25,60]}"#,
            false,
        ),
    ];
    for (cell, is_in_degrees) in cells {
        let quoted = format!("\"{}\"", cell.replace('"', "\"\""));
        let tables = [
            format!("x,y,outline\n1,2,{quoted}\n"),
            format!("Survey of 2024;;\n\n2020;2021;place\n1;2;\n3;4;{quoted}\n"),
            format!("a\t1\t2\t{cell}\n"),
            format!("x,y,late\n{}1,2,{quoted}\n", "1,2,\n".repeat(70)),
        ];
        for (text, count) in tables.iter().zip([1, 2, 1, 71]) {
            let layer = read(&Reader::new(), text);
            let found = (last(&layer), layer.is_projected(), layer.sites().len());
            assert_eq!(found, ([25.0, 60.0], is_in_degrees, count), "{text}");
        }
    }
}

#[test]
fn what_only_looks_like_geometry_is_passed_over() {
    for cell in
        ["Pointe-à-Pitre (FR)", "010010201001000123", "{\"coordinates\": 1}", "Line 5 (old)"]
    {
        let layer = read(&Reader::new(), &format!("note;x;y\n{cell};1;2\n"));
        assert_eq!((last(&layer), warnings(&layer).as_str()), ([1.0, 2.0], ""));
    }
}

#[test]
fn a_bad_geometry_is_an_error_and_no_reason_to_take_numbers() {
    for (rows, message) in [
        ("1,2,POINT (1 2)\n3,4,POINT (3", "line 3: expected a number"),
        ("1,2,\"CIRCULARSTRING (0 0, 1 1, 2 0)\"", "line 2: the geometry is curved"),
        (
            "1,2,SRID=4326;POINT (1 2)\n3,4,SRID=4258;POINT (1 2)",
            "line 3: its CRS (SRID), EPSG:4258",
        ),
    ] {
        let error =
            Reader::new().read_bytes("a.csv", format!("x,y,s\n{rows}\n").as_bytes()).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn latitude_and_longitude_are_found_inside_longer_names() {
    for header in [
        "stop_lat,stop_lon",
        "StartLatitude,StartLongitude",
        "INTPTLAT,INTPTLONG",
        "GPS lat N,GPS lng E",
        "lat_wgs84,lon_wgs84",
    ] {
        let layer = read(&Reader::new(), &format!("salat,salon,n,{header}\na,b,7,60,25\n"));
        assert!(layer.is_projected() && last(&layer) == [25.0, 60.0], "{header}");
    }
    for columns in [["the_lat", "the_lon"], ["the_lon", "the_lat"], ["1", "2"]] {
        let layer = read(&Reader::new().columns(columns), "the_lat,the_lon\n60,25\n");
        assert!(layer.is_projected() && last(&layer) == [25.0, 60.0], "{columns:?}");
    }
}

#[test]
fn a_guess_is_a_warning_until_the_columns_are_named() {
    for (text, columns, other) in [
        ("a,b\n100,200\n", &["b", "a"][..], [200.0, 100.0]),
        ("on_lon,on_lat,off_lon,off_lat\n1,2,3,4\n", &["off_lon", "off_lat"], [3.0, 4.0]),
        ("x,y,lon,lat\n100,200,3,4\n", &["lon", "lat"], [3.0, 4.0]),
        ("centre,geom\nPOINT (3 4),POINT (1 2)\n", &["centre"], [3.0, 4.0]),
    ] {
        let guessed = read(&Reader::new(), text);
        assert!(warnings(&guessed).contains("--columns") && last(&guessed) != other, "{text}");
        let named = read(&Reader::new().columns(columns.iter().copied()), text);
        assert_eq!((last(&named), warnings(&named).as_str()), (other, ""));
    }
}

#[test]
fn numbers_that_can_be_degrees_get_a_note() {
    let says = |reader: &Reader, text| {
        read(reader, text).notes().iter().any(|note| note.to_string().contains("--lonlat"))
    };
    assert!(says(&Reader::new(), "X,Y\n25,60\n"));
    assert!(
        !says(&Reader::new(), "X,Y\n25,600\n") && !says(&Reader::new().planar(), "X,Y\n25,60\n")
    );
}

#[test]
fn a_prj_file_beside_a_table_is_its_crs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tsv");
    std::fs::write(&path, "X\tY\n25\t60\n").unwrap();
    assert!(!Reader::new().read_path(&path).unwrap().is_projected());
    std::fs::write(path.with_extension("PRJ"), "\u{feff}GEOGCS[\"GCS_ETRS_1989\"]\r\n").unwrap();
    assert!(Reader::new().read_path(&path).unwrap().is_projected());
}
