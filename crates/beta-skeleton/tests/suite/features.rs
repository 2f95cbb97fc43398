//! The optional conversions.

use beta_skeleton::{Graph, Point, Rule, Site, Spectrum, graph, spectrum};
use geo_types::{Geometry, wkt};
use serde_json::{Value, from_value, json, to_value};

fn sites() -> Vec<Site> {
    let shapes: [Geometry; 5] = [
        wkt!(POLYGON((0. 0., 9. 0., 9. 9., 0. 9., 0. 0.), (4. 4., 8. 4., 8. 8., 4. 4.))).into(),
        wkt!(POINT(1. 1.)).into(),
        wkt!(MULTIPOINT(7. 5., 30. 0.)).into(),
        Geometry::GeometryCollection(
            wkt!(GEOMETRYCOLLECTION(LINESTRING(12. 0., 12. 5., 13. 7.), POLYGON((20. 20., 21. 20., 20. 21.)))),
        ),
        wkt!(LINESTRING EMPTY).into(),
    ];
    shapes.iter().map(|shape| Site::try_from(shape).unwrap()).collect()
}

#[test]
fn geometries_keep_their_holes_and_parts() {
    let (sites, at) = (sites(), |x, y| Point::new(x, y).unwrap());
    assert!(sites[0].contains(at(1.0, 1.0)) && !sites[0].contains(at(7.0, 5.0)));
    assert_eq!(sites.iter().map(|site| site.segments().len()).collect::<Vec<_>>(), [7, 1, 2, 5, 0]);
    assert!(Site::try_from(geo_types::Point::new(f64::NAN, 0.0)).is_err());
}

#[test]
fn petgraph_gets_every_site_and_edge() {
    let ours = graph(&sites(), Rule::gabriel()).unwrap();
    let other = petgraph::graph::UnGraph::from(&ours);
    assert_eq!((other.node_count(), other.edge_count()), (5, ours.edges().len()));
    assert_eq!(petgraph::algo::connected_components(&other), ours.components().count());
    assert!(other[other.find_edge(1.into(), 0.into()).unwrap()].is_contact());
}

#[test]
fn sites_and_spectra_come_back_whole() {
    let (sites, rule) = (sites(), Rule::gabriel().open());
    assert_eq!(from_value::<Vec<Site>>(to_value(&sites).unwrap()).unwrap(), sites);
    let written = spectrum(&sites, rule).unwrap();
    let back: Spectrum = serde_json::from_str(&serde_json::to_string(&written).unwrap()).unwrap();
    assert_eq!(
        (back.graph().rule(), back.graph().edges(), back.brackets()),
        (rule, written.graph().edges(), written.brackets())
    );
}

/// What users have stored must open in every later release, so this text never changes.
fn stored_spectrum() -> Value {
    let generators = json!([{ "point": [0.0, 0.0], "segment": 0, "t": 0.5 }, { "point": [2.0, 0.0], "segment": null, "t": 0.0 }]);
    let witness = json!({ "generators": generators, "is_exact": true });
    let edge = |target| json!({ "source": 0, "target": target, "distance": 2.0, "is_contact": false, "witness": witness });
    let rule = json!({ "beta": 1.0, "shape": "lune", "open": false });
    json!({ "graph": { "rule": rule, "site_count": 3, "edges": [edge(1), edge(2)] }, "brackets": [[2.0, 2.5], null] })
}

#[test]
fn the_stored_form_is_fixed() {
    let stored: Spectrum = from_value(stored_spectrum()).unwrap();
    assert_eq!(
        (stored.at(3.0).unwrap().edges().len(), to_value(&stored).unwrap()),
        (1, stored_spectrum())
    );
    let site = json!({ "segments": [{ "start": [1.0, 2.0], "end": [1.0, 2.0] }], "polygons": [{ "start": 0, "end": 1 }] });
    assert_eq!(to_value(from_value::<Site>(site.clone()).unwrap()).unwrap(), site);
}

#[test]
fn what_cannot_be_is_refused() {
    for (place, value) in [
        ("/graph/rule/beta", json!(0)),
        ("/graph/site_count", json!(2)),
        ("/graph/edges/0/target", json!(0)),
        ("/graph/edges/0/target", json!(2)),
        ("/graph/edges/0/witness/generators/0/point/0", json!(1e60)),
        ("/brackets", json!([null])),
        ("/brackets/0/0", json!(3)),
    ] {
        let mut stored = stored_spectrum();
        *stored.pointer_mut(place).unwrap() = value;
        assert!(from_value::<Spectrum>(stored).is_err(), "{place}");
    }
    assert!(from_value::<Graph>(stored_spectrum()["graph"].take()).is_ok());
    for end in [1, 2] {
        let open_ring = json!({ "segments": [{ "start": [0, 0], "end": [1, 0] }], "polygons": [{ "start": 0, "end": end }] });
        assert!(from_value::<Site>(open_ring).is_err());
    }
}

#[test]
fn a_stored_edge_with_an_impossible_distance_is_refused() {
    let ours = graph(&sites(), Rule::gabriel()).unwrap();
    assert_eq!(from_value::<Graph>(to_value(&ours).unwrap()).unwrap(), ours);
    let contact = ours.edges().iter().position(|edge| edge.is_contact()).unwrap();
    let apart = ours.edges().iter().position(|edge| !edge.is_contact()).unwrap();
    for (edge, distance) in [(apart, -5.0), (contact, 1.0)] {
        let mut stored = to_value(&ours).unwrap();
        stored["edges"][edge]["distance"] = json!(distance);
        assert!(from_value::<Graph>(stored).unwrap_err().to_string().contains("distance"));
    }
}

#[test]
fn edges_become_lines_and_cells_polygons() {
    let sites = [[0.0, 0.0], [4.0, 0.0]].map(|[x, y]| Site::from(Point::new(x, y).unwrap()));
    let lines = geo_types::MultiLineString::from(&graph(&sites, Rule::gabriel()).unwrap());
    assert_eq!(lines, wkt!(MULTILINESTRING((0. 0., 4. 0.))));
    let clip = beta_skeleton::Rect::new(Point::ORIGIN, Point::new(4.0, 1.0).unwrap());
    let cells = seg_voronoi::Voronoi::new(&sites).unwrap().cells(clip, 0.1).unwrap();
    let area = geo_types::MultiPolygon::from(&cells[0]);
    assert_eq!(area, wkt!(MULTIPOLYGON(((0. 0., 2. 0., 2. 1., 0. 1., 0. 0.)))));
}
