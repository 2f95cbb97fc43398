//! Good inputs to start from. An input with fields has its ids in the field `a`, and a further field `b`.

fn texts(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|&text| text.into()).collect()
}

pub(crate) fn wkt() -> Vec<Vec<u8>> {
    texts(&[
        "SRID=4326;GEOMETRYCOLLECTION (POINT Z (1 2 3), MULTIPOINT (1 2, (3 4), EMPTY), TIN EMPTY)",
        "MULTIPOLYGON (((0 0, 4 0, 0 4, 0 0), (1 1, 2 1, 1 2.5e0, 1 1)))",
        "MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE ((0 0, 1 0), LINESTRING (1 0, 0 1, 0 0))))",
    ])
}

pub(crate) fn wkb() -> Vec<Vec<u8>> {
    let geometry = |code: u32, counts: &[u32], body: &[u8]| -> Vec<u8> {
        let words = [code].into_iter().chain(counts.iter().copied()).flat_map(u32::to_le_bytes);
        [1].into_iter().chain(words).chain(body.iter().copied()).collect()
    };
    let ring = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0].map(f64::to_le_bytes).concat();
    vec![
        geometry(0x2000_0001, &[4326], &ring[..16]),
        geometry(6, &[1], &geometry(3, &[1, 4], &ring)),
        geometry(10, &[1], &geometry(2, &[4], &ring)),
    ]
}

pub(crate) fn dbf() -> Vec<Vec<u8>> {
    let table = |(code, cells): (u8, [&[u8; 8]; 2])| {
        let mut bytes = [0; 97];
        let header = [(0, 3), (4, 2), (8, 97), (10, 10), (29, 2), (96, b'\r')];
        let fields = [(32, b'a'), (43, b'C'), (48, 1), (64, b'b'), (75, code), (80, 8)];
        for (at, byte) in header.into_iter().chain(fields) {
            bytes[at] = byte;
        }
        [&bytes[..], b" p", cells[0], b" \x82", cells[1]].concat()
    };
    let numbers = (b'N', [b"    1.50", b"********"]);
    [numbers, (b'D', [b"20240229", b"        "]), (b'L', [b"T       ", b"?       "])]
        .map(table)
        .into()
}

pub(crate) fn table() -> Vec<Vec<u8>> {
    texts(&[
        "Title\n\na;b;X (m);Y\n007;1,5;1.234,5;2\n8;NA;3;4\n",
        "a,b,stop_lat,stopLon\n1.0,2024-02-29,60,25\n2.5,,61,25\n",
        "a\tb\tshape\n1\ttrue\tSRID=3067;POINT (1 2)\n2\tfalse\t0101000000000000000000F03F000000000000F03F\n",
        "a,b,.geo\n1,2024-02-29T12:00:00Z,\"{\"\"type\"\":\"\"Point\"\",\"\"coordinates\"\":[1,2]}\"\n",
    ])
}

pub(crate) fn geojson() -> Vec<Vec<u8>> {
    texts(&[
        r#"{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:3067"}},"features":[
{"type":"Feature","properties":{"a":1.0,"b":NaN},"geometry":{"type":"Point","coordinates":[1,2]}},
{"type":"Feature","properties":{"a":123456789012345678901,"b":{"c":["\""]}},"geometry":null}]}"#,
    ])
}

pub(crate) fn crs() -> Vec<Vec<u8>> {
    texts(&[
        "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837",
        "http://www.opengis.net/def/crs/OGC/1.3/CRS84",
        r#"PROJCS["a",GEOGCS["b",DATUM["D_c",SPHEROID["d",6378137,298.25]],PRIMEM["e",2],UNIT["Degree",0.0174532925]],
PROJECTION["Lambert_Conformal_Conic"],PARAMETER["Standard_Parallel_1",49],PARAMETER["Standard_Parallel_2",44],
PARAMETER["False_Easting",700],UNIT["Foot",0.3048],AXIS["E",EAST],AXIS["N",NORTH]]"#,
        r#"COMPOUNDCRS["a",GEODCRS["b",DATUM["c",ELLIPSOID["d",3396190,0,LENGTHUNIT["metre",1]]],CS[ellipsoidal,2],
AXIS["lat",north,ANGLEUNIT["degree",0.0174532925199433]],ID["EPSG",4269]],VERTCRS["e"]]"#,
        r#"{"type":"ProjectedCRS","name":"a","base_crs":{"type":"GeographicCRS","datum":{"ellipsoid":{"radius":6371000}}},
"conversion":{"method":{"name":"Transverse Mercator"},"parameters":[{"name":"False easting","value":5,"unit":"metre"}]}}"#,
    ])
}
