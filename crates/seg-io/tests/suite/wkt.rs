//! The WKT reader against examples, corrupted text and the `wkt` crate.

use fastrand::Rng;
use seg_io::{Reader, parse_wkt};

const SAMPLES: [&str; 6] = [
    "POINT (1 -2.5)",
    "LINESTRING (0 0, 1e-300 2, 1e-300 2, 3 +4)",
    "POLYGON ((0 0, 9 0, 9 9, 0 0), (5 1, 8 1, 8 4, 5 1))",
    "MULTIPOINT ((1 2), (3 4))",
    "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((5 5, 6 5, 5 6, 5 5)))",
    "GEOMETRYCOLLECTION (POINT (7 7), MULTILINESTRING ((0 0, 1 1), (2 2, 3 3)))",
];

#[test]
fn each_type_gives_its_segments_and_polygons() {
    let counts = SAMPLES.map(|text| {
        parse_wkt(text).map(|site| (site.segments().len(), site.polygons().len())).unwrap()
    });
    assert_eq!(counts, [(1, 0), (3, 0), (6, 1), (2, 0), (6, 2), (3, 0)]);
}

#[test]
fn text_rewritten_by_another_library_gives_the_same_site() {
    for text in SAMPLES {
        let rewritten = text.parse::<wkt::Wkt<f64>>().unwrap().to_string();
        assert_eq!(parse_wkt(&rewritten).unwrap(), parse_wkt(text).unwrap());
    }
}

#[test]
fn spellings_of_one_geometry_agree() {
    for text in [
        "linestring(1 2,3 4)",
        "\tLINESTRING Z ( 1 2 9 , 3 4 NaN ) ",
        "LINESTRINGM (1 2 9, 3 4 9)",
        "LINESTRING ZM (1 2 9 9, 3 4 9 9)",
        "LINESTRING (1 2 9, 3 4 9)",
        "SRID=3067;LINESTRING (1.0 2., 30e-1 +4)",
        "MULTILINESTRING (EMPTY, (1 2, 3 4))",
        "GEOMETRYCOLLECTION (POLYGON EMPTY, LINESTRING (1 2, 3 4))",
    ] {
        assert_eq!(parse_wkt(text), parse_wkt("LINESTRING (1 2, 3 4)"), "{text}");
    }
    assert_eq!(parse_wkt("MULTIPOINT (1 2, 3 4)"), parse_wkt(SAMPLES[3]));
    assert!(parse_wkt("POINT Z EMPTY").unwrap().is_empty());
}

#[test]
fn errors_name_the_input_the_line_and_the_cause() {
    let deep = "GEOMETRYCOLLECTION (".repeat(100_000);
    for (text, cause) in [
        ("POINT (NaN 1)", "the coordinate NaN is not a finite number (character 8)"),
        ("POINT (1 -inf)", "the coordinate -inf is not a finite"),
        ("POINT (1 1e999)", "is not a finite"),
        ("POINT (1 2e50)", "the coordinate 2e50 is beyond ±1e50"),
        ("POINT (1,5 2,5)", "expected a number, found \",\""),
        ("POINT (1 2) POINT (3 4)", "expected nothing after the geometry"),
        ("POINT (1 2, 3 4)", "a point has one vertex"),
        ("LINESTRING (0 0, 1 1 2 2)", "this vertex has 4 numbers, and the first has 2"),
        ("POLYGON ((0 0, 1 0, 1 1", "found the end"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", "curved"),
        (&deep, "nested more than 64 deep"),
    ] {
        let message = Reader::new()
            .read_bytes("a.wkt", format!("POINT (0 0)\n\n{text}\n").as_bytes())
            .unwrap_err()
            .to_string();
        assert!(message.starts_with("a.wkt, line 3: ") && message.contains(cause), "{message}");
    }
}

#[test]
fn cut_text_is_an_error_and_corrupt_text_is_no_panic() {
    let mut rng = Rng::with_seed(1);
    for text in SAMPLES {
        assert!((0..text.len()).all(|end| parse_wkt(&text[..end]).is_err()));
        for _ in 0..2000 {
            let mut letters: Vec<char> = text.chars().collect();
            letters[rng.usize(..text.len())] =
                rng.choice(['(', ')', ',', ' ', 'é', '\u{a0}', '\0', ';', '9']).unwrap();
            let corrupt: String = letters.into_iter().collect();
            let is_balanced = corrupt.matches('(').count() == corrupt.matches(')').count();
            assert!(parse_wkt(&corrupt).is_err() || is_balanced, "{corrupt}");
        }
    }
}

#[test]
fn a_type_that_allows_arcs_is_read_if_it_has_none() {
    for (curved, plain) in [
        ("COMPOUNDCURVE ((0 0, 1 0), (1 0, 1 1))", "LINESTRING (0 0, 1 0, 1 1)"),
        ("MULTICURVE ((0 0, 1 0), CIRCULARSTRING EMPTY)", "LINESTRING (0 0, 1 0)"),
        (
            "MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE ((0 0, 9 0), (9 0, 0 9, 0 0)), (1 1, 2 1, 1 2, 1 1)))",
            "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))",
        ),
    ] {
        assert_eq!(parse_wkt(curved).unwrap(), parse_wkt(plain).unwrap());
    }
    assert!(parse_wkt("CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0))").is_err());
}
