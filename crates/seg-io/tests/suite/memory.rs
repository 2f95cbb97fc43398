//! Sites that come from memory rather than from a file.

use seg_io::{Reader, parse_wkb, parse_wkt};

#[test]
fn rows_are_treated_as_a_files_features() {
    let rows = ["POINT (24 60)", "POINT EMPTY", "POINT (24.001 60)"].map(parse_wkt);
    let ids = |ids: &[&str]| Some(ids.iter().map(|&id| id.to_owned()).collect());
    let read = |ids, crs| {
        Reader::new().read_sites("wells", rows.iter().map(|row| row.as_ref().cloned()), ids, crs)
    };

    let layer = read(ids(&["a", "b", "c"]), Some("EPSG:4326")).unwrap();
    assert!(layer.is_projected() && (layer.bounds().unwrap().size().x - 55.8).abs() < 0.1);
    assert!(layer.notes().iter().any(|note| note.to_string().ends_with("isolated sites: id b")));
    assert!(!read(None, None).unwrap().is_projected());
    assert!(read(ids(&["a", "b", "a"]), None).unwrap_err().to_string().starts_with("wells, row 2"));
    assert!(read(ids(&["a"]), None).is_err());
    let broken = Reader::new().read_sites("wells", [parse_wkb(&[1, 2])], None, None);
    assert_eq!(broken.unwrap_err().to_string(), "wells, row 0: the geometry is cut short");
}

#[test]
fn binary_geometry_may_name_its_crs() {
    let place = [3f64.to_be_bytes(), 4f64.to_be_bytes()].concat();
    for head in [&[0, 0, 0, 0, 1][..], &[0, 0x20, 0, 0, 1, 0, 0, 0x10, 0xe6]] {
        assert_eq!(parse_wkb(&[head, &place].concat()).unwrap(), parse_wkt("POINT (3 4)").unwrap());
    }
}
