//! A CRS in each notation: what is made of it, and what outputs then say.

use seg_io::{Format, Layer, Links, Point, ReadError, Reader, Site, Wording};

const ETRS: &str = r#"GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],
    PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

fn zone(name: &str, meridian: u32) -> String {
    format!(
        r#"PROJCS["{name}",{ETRS},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],
        PARAMETER["Central_Meridian",{meridian}],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]]"#
    )
}

fn read(reader: &Reader, crs: &str, [x, y]: [f64; 2]) -> Result<Layer, ReadError> {
    let sites = [0.0, 0.01].map(|step| Point::new(x + step, y).map(Site::from));
    reader.read_sites("a", sites, None, Some(crs))
}

fn notes(crs: &str, place: [f64; 2]) -> String {
    read(&Reader::new(), crs, place).unwrap().notes().iter().map(ToString::to_string).collect()
}

/// The code in a GeoJSON output, which names none for WGS 84.
fn written_code(layer: &Layer) -> Option<u32> {
    let mut out = Vec::new();
    Links::new(layer, []).write(&mut out, Format::GeoJson).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&out).unwrap();
    let name = json["crs"]["properties"]["name"].as_str().unwrap_or("urn:ogc:def:crs:EPSG::4326");
    name.strip_prefix("urn:ogc:def:crs:EPSG::")?.parse().ok()
}

#[test]
fn every_notation_gives_the_horizontal_system_and_its_code() {
    let height = r#"VERT_CS["h",VERT_DATUM["d",2005],UNIT["metre",1],AUTHORITY["EPSG","5783"]]"#;
    let second = r#"geodcrs ("PROJCS ""x""", datum ("d", ellipsoid ("e", 6378137, 298.26)), cs (ellipsoidal, 2), id ("EPSG", 4283))"#;
    let json = r#"{"type":"CompoundCRS","components":[{"type":"ProjectedCRS","name":"GEOGCS","id":{"authority":"EPSG","code":"2193"}}]}"#;
    let cases = [
        ("epsg:3067", Some(3067), false),
        ("EPSG:25833+5783", Some(25833), false),
        ("EPSG:5555", Some(5555), false),
        ("EPSG:8857", Some(8857), false),
        ("EPSG:9755", Some(9755), true),
        ("ESRI:102100", Some(3857), false),
        ("+init=epsg:4283", Some(4283), true),
        ("urn:x-ogc:def:crs:EPSG:6.6:4258", Some(4258), true),
        ("urn:ogc:def:crs,crs:EPSG::4269,crs:EPSG::5703", Some(4269), true),
        ("urn:ogc:def:crs:OGC:1.3:CRS83", Some(4269), true),
        ("http://www.opengis.net/def/crs/OGC/0/CRS84h", Some(4979), true),
        ("http://www.opengis.net/gml/srs/epsg.xml#27700", Some(27700), false),
        (ETRS, Some(4258), true),
        (second, Some(4283), true),
        (json, Some(2193), false),
        (&zone("ETRS_1989_UTM_Zone_35N", 27), Some(25835), false),
        (&zone("EUREF_FIN_TM35FIN", 27), Some(3067), false),
        (&format!("{},VERTCS[\"h\"]", zone("a UTM zone", 9)), Some(25832), false),
        (&format!("COMPD_CS[\"both\",{ETRS},{height}]"), Some(4258), true),
        (&zone("ETRS_1989_UTM_Zone_35N", 28), None, false),
        (&zone("ETRS_1989_UTM_Zone_35N", 27).replace("ETRS_1989", "Other"), None, false),
    ];
    for (crs, code, is_geographic) in cases {
        let layer = read(&Reader::new(), crs, [25.0, 60.0]).unwrap();
        assert_eq!((written_code(&layer), layer.is_projected()), (code, is_geographic), "{crs}");
        assert!(!notes(crs, [25.0, 60.0]).contains("not known"), "{crs}");
    }
}

#[test]
fn what_is_no_map_gets_a_warning() {
    let cartesian = r#"GEODCRS["a",DATUM["b"],CS[Cartesian,3]]"#;
    for crs in
        ["EPSG:4978", "EPSG:5703", "EPSG:1", cartesian, "GEOGCS[\"cut", &"A[".repeat(100_000)]
    {
        assert!(notes(crs, [1.0, 2.0]).contains("is not known"), "{crs:.40}");
    }
}

#[test]
fn a_unit_and_a_scale_are_named() {
    assert!(notes("EPSG:2263", [1e6, 2e5]).contains("US survey foot (0.3048 m)"));
    // At 60° north, Mercator's scale is 1 / cos 60°, but for the flattening.
    assert!(notes("EPSG:3857", [0.0, 8_399_738.0]).contains("reaches 1.99"));
    assert_eq!(notes("EPSG:3857", [0.0, 1e6]) + &notes("EPSG:3067", [4e5, 7e6]), "");
    assert!(notes(&zone("wide", 28), [2.5e6, 1e6]).contains("reaches 1.05"));
}

#[test]
fn degrees_on_another_body_are_measured_there() {
    let moon = r#"GEOGCS["Moon",DATUM["D",SPHEROID["Moon_2000",1737400,0]],UNIT["Degree",0.0174532925199433]]"#;
    let layer = read(&Reader::new(), moon, [10.0, 0.0]).unwrap();
    let [a, b] = [0, 1].map(|site| layer.sites()[site].segments()[0].start());
    assert!(((a - b).norm() - 1_737_400.0 * 0.01f64.to_radians()).abs() < 0.01);
}

#[test]
fn a_choice_is_named_as_the_caller_has_it() {
    let error = |wording| {
        read(&Reader::new().wording(wording), "EPSG:4807", [1.0, 2.0]).unwrap_err().to_string()
    };
    assert!(error(Wording::Flags).ends_with("in grads; project it first, or use --planar"));
    assert!(error(Wording::Keywords).ends_with("or use lonlat=False"));
    // The user's own text is left alone.
    let layer = read(&Reader::new().wording(Wording::Keywords), "--planar", [1.0, 2.0]).unwrap();
    assert!(layer.notes()[0].to_string().starts_with("its CRS, --planar,"));
}
