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

/// UTM's zone 30 on a datum without a name. `body` is an ellipsoid and perhaps a shift.
fn unnamed(body: &str) -> String {
    format!(
        r#"PROJCS["unknown",GEOGCS["unknown",DATUM["unknown",{body}],UNIT["degree",0.0174532925199433]],
        PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",-3],PARAMETER["scale_factor",0.9996],
        PARAMETER["false_easting",500000],UNIT["metre",1]]"#
    )
}

const HAYFORD: &str = r#"SPHEROID["Hayford",6378388,297]"#;
const GRS_80: &str = r#"SPHEROID["GRS 80",6378137,298.257222101]"#;

/// Where a place of a further layer lands and what is said of it, or the refusal.
fn beside(
    reader: Reader,
    [first, further]: [&str; 2],
    place: [f64; 2],
) -> Result<([f64; 2], String), String> {
    let first = read(&Reader::new().planar(), first, [1.0, 2.0]).unwrap();
    let layer =
        read(&reader.beside(&first, "to"), further, place).map_err(|error| error.to_string())?;
    let notes = layer.notes().iter().map(ToString::to_string).collect();
    Ok((layer.sites()[0].segments()[0].start().into(), notes))
}

#[test]
fn one_system_in_two_notations_is_left_alone() {
    let belgian = r#"PROJCS["Belge_Lambert_1972",GEOGCS["GCS_Belge_1972",DATUM["D_Belge_1972",
        SPHEROID["International_1924",6378388.0,297.0]],UNIT["Degree",0.0174532925199433]],
        PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",150000.013],
        PARAMETER["False_Northing",5400088.438],PARAMETER["Central_Meridian",4.36748666666667],
        PARAMETER["Standard_Parallel_1",49.8333339],PARAMETER["Standard_Parallel_2",51.1666672333333],
        PARAMETER["Latitude_Of_Origin",90.0],UNIT["Meter",1.0]]"#;
    let shifted = |shift: &str| unnamed(&format!("{HAYFORD},TOWGS84[{shift}]"));
    let place = [235_000.0, 148_000.0];
    for pair in
        [[belgian, "EPSG:31370"], [&shifted("-87,-98,-121"), &shifted("-87,-98,-121.0,0,0,0,0")]]
    {
        assert_eq!(beside(Reader::new(), pair, place), Ok((place, String::new())));
    }
}

#[test]
fn what_is_not_proved_is_refused_unless_the_user_vouches() {
    let shifted = |body: &str, shift: &str| unnamed(&format!("{body},TOWGS84[{shift}]"));
    let on_grid = unnamed(&format!(r#"{GRS_80},EXTENSION["PROJ4_GRIDS","a.gsb"]"#));
    let mirrored = unnamed(GRS_80).replace("1]]", r#"1],AXIS["x",WEST],AXIS["y",NORTH]]"#);
    let cases = [
        [&shifted(HAYFORD, "-87,-98,-121"), &*shifted(HAYFORD, "-289,-92,126")],
        [&shifted(HAYFORD, "-87,-98,-121"), &unnamed(HAYFORD)],
        ["EPSG:32630", &shifted(GRS_80, "-200,75,247")],
        ["EPSG:32630", &shifted(GRS_80, "0,0,0,0,0,1,0")],
        ["EPSG:32630", &on_grid],
        ["EPSG:32630", &mirrored],
        // The Greek grid is on GRS 80 but 300 m away, and the atlas has the formulas for a sphere.
        ["EPSG:32634", "EPSG:2100"],
        ["EPSG:26716", "EPSG:9311"],
    ];
    let place = [440_000.0, 447_000.0];
    for pair in cases {
        let refusal = beside(Reader::new(), pair, place).unwrap_err();
        assert!(refusal.contains("ogr2ogr") && refusal.contains("--same-crs"), "{refusal}");
        assert_eq!(beside(Reader::new().same_crs(), pair, place), Ok((place, String::new())));
    }
    let degrees = |reader, further| beside(reader, ["EPSG:32630", further], [-3.0, 40.0]);
    assert!(degrees(Reader::new(), "+proj=longlat +ellps=intl +towgs84=-87,-98,-121").is_err());
    assert!(degrees(Reader::new(), "+proj=longlat +datum=WGS84").is_ok());
    assert!(degrees(Reader::new().same_crs(), "EPSG:4326").unwrap_err().contains("in degrees"));
}

#[test]
fn a_transform_says_how_near_it_comes() {
    // The origin of a map is where its definition says.
    let cases = [
        (["EPSG:6677", "EPSG:6668"], [139.0 + 5.0 / 6.0, 36.0], [0.0, 0.0], "within 0.1 m"),
        (["EPSG:6677", "EPSG:4326"], [139.0 + 5.0 / 6.0, 36.0], [0.0, 0.0], "up to 5 m"),
        ([&unnamed(GRS_80), "EPSG:4326"], [-3.0, 0.0], [500_000.0, 0.0], "not known"),
    ];
    for (pair, place, wanted, words) in cases {
        let ([x, y], notes) = beside(Reader::new(), pair, place).unwrap();
        assert!(
            (x - wanted[0]).hypot(y - wanted[1]) < 1e-3 && notes.contains(words),
            "{x} {y} {notes}"
        );
    }
}

#[test]
fn a_code_does_not_count_against_its_own_definition() {
    let coded =
        |meridian| zone("a", meridian).replace("1.0]]", r#"1.0],AUTHORITY["EPSG","25835"]]"#);
    let code = |crs: &str| written_code(&read(&Reader::new(), crs, [0.0, 0.0]).unwrap());
    assert_eq!([code(&coded(27)), code(&coded(28))], [Some(25835), None]);
    let ([x, _], _) = beside(Reader::new(), ["EPSG:25835", &coded(28)], [500_000.0, 0.0]).unwrap();
    // A degree of the equator is 111.3 km.
    assert!((x - 611_280.0).abs() < 10.0, "{x}");
}

#[test]
fn what_an_output_loses_of_a_crs_is_said() {
    let losses = |crs: &str, format: Format| -> String {
        let layer = read(&Reader::new(), crs, [0.0, 0.0]).unwrap();
        format.check(&layer).unwrap().iter().map(ToString::to_string).collect()
    };
    let on_grid = unnamed(&format!(r#"{HAYFORD},EXTENSION["PROJ4_GRIDS","a.gsb"]"#));
    let strange = unnamed(HAYFORD).replace("Transverse_Mercator", "Strange");
    for (crs, words) in [(on_grid, "a grid"), (strange, "\"Strange\"")] {
        assert!(losses(&crs, Format::GeoParquet).contains(words), "{crs}");
        assert_eq!(losses(&crs, Format::GeoJson), "");
    }
    let coded = |shift: &str| {
        unnamed(&format!("{HAYFORD},TOWGS84[{shift}]"))
            .replace("1]]", r#"1],AUTHORITY["EPSG","23030"]]"#)
    };
    assert_eq!(losses(&coded("-87,-98,-121"), Format::GeoJson), "");
    assert!(losses(&coded("-131,-100,-163"), Format::GeoJson).contains("shift"));
}
