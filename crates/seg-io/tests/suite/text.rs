//! Tables and GeoJSON, as people save them.

use seg_io::{DecimalMark, Layer, Reader};

/// Each site as its id and its coordinates.
fn listing(layer: &Layer) -> String {
    let site = |(position, site): (usize, &seg_predicates::Site)| {
        let ends = site.segments().iter().flat_map(|segment| segment.ends());
        let mut ends: Vec<String> = ends
            .map(|end| layer.to_input(end))
            .map(|end| format!(" {},{}", end.x(), end.y()))
            .collect();
        ends.dedup();
        format!("{}{}", layer.id(position), ends.concat())
    };
    layer.sites().iter().enumerate().map(site).collect::<Vec<_>>().join("; ")
}

fn read(reader: &Reader, name: &str, text: impl AsRef<[u8]>) -> String {
    reader
        .read_bytes(name, text.as_ref())
        .map_or_else(|error| error.to_string(), |layer| listing(&layer))
}

#[test]
fn a_table_is_the_same_however_it_is_saved() {
    let clean = "name,x,y\n007,1234.5,2\nÉté,3,-4.25\n";
    let texts = [
        clean,
        "\u{feff}name,x,y\r\n007,1234.5,2\r\nÉté,3,-4.25",
        "name,x,y\r007,1234.5,2\rÉté,3,-4.25\r",
        "NAME;X;Y\n007;1234,5;2\nÉté;3;-4,25\n",
        "sep=;\nName;Y (m);X (m)\n007;2;1.234,5\nÉté;−4,25;3\n",
        "name\tEasting\tNorthing\t\n007\t1,234.5\t2\t\nÉté\t3\t-4.25\t\n",
        "Wells of 2024, surveyed\n,,\n\nname, x, y\n\n007, \"1234.5\", 2\n,,\nÉté, 3, -4.25\n\n",
        "\"name\",\"x\",\"y\"\n\"007\",\"1234,5\",\"2\"\n\"Été\",\"3\",\"-4,25\"\n",
        "name   x      y\n007 1234.5    2\nÉté 3     -4.25\n",
        "note,name,Geometry\n\"a\nb\",007,POINT (1234.5 2)\n,Été,point z (3 -4.25 9)\n",
    ];
    let utf16 = |marked: &str, bytes: fn(u16) -> [u8; 2]| {
        marked.encode_utf16().chain(clean.encode_utf16()).flat_map(bytes).collect()
    };
    let encoded: [Vec<u8>; 4] = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        clean.chars().map(|c| c as u8).collect(),
    ];
    for bytes in texts.map(Vec::from).into_iter().chain(encoded) {
        assert_eq!(
            read(&Reader::new().id("name"), "a.csv", &bytes),
            "007 1234.5,2; Été 3,-4.25",
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn geometry_is_found_by_names_or_by_values() {
    for (text, sites) in [
        ("lat,lon\n60,25\n61,24\n", "0 25,60; 1 24,61"),
        ("y2,x2,y1,x1\n4,3,2,1\n", "0 1,2 3,4"),
        ("1,2\n3,4\n", "0 1,2; 1 3,4"),
        ("a;1,5;2\nb;3;4\n", "0 1.5,2; 1 3,4"),
        ("1 2 3 4\n", "0 1,2 3,4"),
        ("7,\"LINESTRING (1 2, 3 4)\"\n", "0 1,2 3,4"),
        ("x,y\n1,2\nNA,NA\n", "0 1,2; 1"),
    ] {
        assert_eq!(read(&Reader::new(), "a.csv", text), sites);
    }
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let cases: [(&[u8], &str, Reader, &str); 3] = [
        (b"x\ty\n1,234\t5\n", "--decimal", Reader::new().decimal(DecimalMark::Comma), "0 1.234,5"),
        (b"a,b,c\n1,2,3\n", "--columns", Reader::new().columns(["c", "b"]), "0 3,2"),
        (b"lon,lat\n500,100\n", "--planar", Reader::new().planar(), "0 500,100"),
    ];
    for (text, flag, reader, sites) in cases {
        assert!(read(&Reader::new(), "a.csv", text).contains(flag), "{flag}");
        assert_eq!(read(&reader, "a.csv", text), sites);
    }
    let text = b"n,x,y\n\xa3\xf3d\x9f,1,2\n";
    let reader = Reader::new().id("n");
    assert!(
        reader.read_bytes("a.csv", text).unwrap().notes()[0].to_string().contains("--encoding")
    );
    assert_eq!(read(&reader.encoding("cp1250"), "a.csv", text), "Łódź 1,2");
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, message) in [
        ("n,x,y\na,1,2\n\na,3,4\n", "a.csv, line 4: the id \"a\" is also that of line 2"),
        ("n,x,y\n,1,2\n", "a.csv, line 2: its id, in the field \"n\", is missing"),
        ("m,x,y\na,1,2\n", "a.csv: there is no column \"n\"; the columns are m, x, y"),
        ("n,x,y\na,1,\n", "a.csv, line 2: expected a number, found \"\""),
        ("n,x,y\na\0,1,2\n", "a.csv, line 2: it has a zero byte"),
        ("n,x,y\na,1,5,2\n", "a.csv, line 2: the row has 4 cells"),
        ("x,y,n,z\n1,2,a,0\n1,2,b", "a.csv, line 3: the table is cut short"),
        (
            "x,y,n\n1,2,\"a\n3,4,b\n",
            "a.csv, line 2: the table is cut short, or a quote is not closed",
        ),
    ] {
        let error = read(&Reader::new().id("n"), "a.csv", text);
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn geojson_comes_in_every_wrapping() {
    let line = r#"{"type":"LineString","coordinates":[[1,2,9],[3,4,9]]}"#;
    let feature = format!(r#"{{"type":"Feature","id":"007","properties":null,"geometry":{line}}}"#);
    let collection = format!(r#"{{"features":[{feature}],"type":"FeatureCollection"}}"#);
    for text in [
        line,
        &feature,
        &collection,
        &collection.to_uppercase().replace("NULL", "null"),
        &format!("\u{feff}\x1e{feature}\r\n"),
    ] {
        assert_eq!(read(&Reader::new(), "-", text), "0 1,2 3,4", "{text}");
    }
    let two = format!(
        "{feature}\n{}\n",
        r#"{"type":"Feature","properties":{"ID":12345678901234567890},"geometry":null}"#
    );
    assert_eq!(
        read(&Reader::new().id("id"), "a.geojsonl", two),
        "007 1,2 3,4; 12345678901234567890"
    );
}

#[test]
fn split_names_segments_after_their_features() {
    let text = "n,wkt\na,\"LINESTRING (0 0, 1 0, 1 1)\"\nb,\n";
    assert_eq!(
        read(&Reader::new().id("n").split(), "a.csv", text),
        "a:0 0,0 1,0; a:1 1,0 1,1; b:0"
    );
}

#[test]
fn a_row_of_totals_gets_a_warning() {
    let layer = Reader::new().read_bytes("a.csv", b"n,x,y\na,1,2\nb,3,4\nTotal,4,6\n").unwrap();
    assert!(layer.notes()[0].is_warning() && layer.notes()[0].to_string().starts_with("line 4"));
}
