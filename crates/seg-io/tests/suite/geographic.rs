//! Longitude and latitude.

use seg_io::{Format, Layer, Links, Note, Reader};
use seg_predicates::Point;

fn points(layer: &Layer) -> [Point; 2] {
    [0, 1].map(|site| layer.sites()[site].segments()[0].start())
}

fn distance(reader: &Reader, text: &str) -> f64 {
    let [a, b] = points(&reader.read_bytes("-", text.as_bytes()).unwrap());
    (a - b).norm()
}

#[test]
fn distances_are_metres_on_the_ellipsoid() {
    // From the radii of curvature of WGS 84.
    for (rows, metres) in [
        ("0,0\n0.1,0", 11_131.95),
        ("179.95,0\n-179.95,0", 11_131.95),
        ("25,60\n25.1,60", 5580.0),
        ("25,59.95\n25,60.05", 11_141.23),
        ("0,89.95\n180,89.95", 11_169.4),
    ] {
        let found = distance(&Reader::new(), &format!("lon,lat\n{rows}\n"));
        assert!((found - metres).abs() < 0.1, "{rows}: {found}");
    }
    assert_eq!(distance(&Reader::new(), "lon,lat\n180,5\n-180,5\n"), 0.0);
}

#[test]
fn geojson_is_degrees_unless_it_cannot_be() {
    let file = |crs: &str, y: u32| {
        let point = |x| {
            format!(r#"{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{x},{y}]}}}}"#)
        };
        format!(r#"{{"type":"FeatureCollection",{crs}"features":[{},{}]}}"#, point(0), point(1))
    };
    let named = |code| {
        format!(
            r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#
        )
    };
    assert!(
        distance(&Reader::new(), &file("", 0)) > 1e5
            && distance(&Reader::new(), &file(&named(4258), 0)) > 1e5
    );
    assert_eq!(distance(&Reader::new(), &file(&named(3067), 0)), 1.0);
    assert_eq!(distance(&Reader::new(), &file("", 91)), 1.0);
    assert_eq!(distance(&Reader::new().planar(), &file("", 0)), 1.0);
    assert!(distance(&Reader::new().lon_lat(), "POINT (0 0)\nPOINT (1 0)") > 1e5);
}

#[test]
fn wide_data_gets_a_warning_with_the_figure() {
    let warnings = |rows: &str| {
        let layer = Reader::new().read_bytes("-", format!("lon,lat\n{rows}\n").as_bytes()).unwrap();
        layer
            .notes()
            .iter()
            .filter(|note| note.is_warning())
            .map(Note::to_string)
            .collect::<String>()
    };
    assert_eq!(warnings("-10,0\n10,0"), "");
    assert!(warnings("-60,0\n60,0").contains("33%"));
}

#[test]
fn output_is_in_degrees_and_takes_the_short_way_round() {
    let layer = Reader::new().read_bytes("-", b"lon,lat\n179.5,-17.1\n-179.5,-17.3\n").unwrap();
    let links = Links::new(&layer, [([0, 1], points(&layer))]).with_point_columns();
    for (format, part) in [
        (Format::Csv, "0,1,179.5,-17.1,-179.5,-17.3"),
        (Format::GeoJson, "[[179.5,-17.1],[180.5,-17.3]]"),
    ] {
        let mut out = Vec::new();
        links.write(&mut out, format).unwrap();
        assert!(String::from_utf8(out).unwrap().replace(' ', "").contains(part), "{format:?}");
    }
    let [a, b] = points(&layer);
    let middle = layer.to_input(Point::new(a.x().midpoint(b.x()), a.y().midpoint(b.y())).unwrap());
    assert!(middle.x().abs() > 179.99 && (middle.y() + 17.2).abs() < 0.01);
}

#[test]
fn the_plane_does_not_depend_on_the_order_of_the_rows() {
    // The mean longitude lies halfway between two that a centre can have.
    let place =
        |index: u8| [10.0 + 1e-4 * f64::from(index % 4), 60.0 + 1e-4 * f64::from(index / 4)];
    let mut places = Vec::from_iter((0..16).map(place));
    let centre = |places: &[[f64; 2]]| {
        let text =
            String::from_iter(places.iter().map(|[x, y]| format!("SRID=4326;POINT ({x} {y})\n")));
        Reader::new().read_bytes("a", text.as_bytes()).unwrap().notes()[0].to_string()
    };
    let first = centre(&places);
    let mut rng = fastrand::Rng::with_seed(1);
    assert!(first.contains("centred on 10.000"), "{first}");
    for _ in 0..50 {
        rng.shuffle(&mut places);
        assert_eq!(centre(&places), first);
    }
}
