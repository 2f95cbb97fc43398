//! Fields keep their values and their types, from each format to each other.

use seg_io::{Cells, Field, FieldType, Format, Layer, Links, Point, Reader, Value};

const NAMES: [&str; 8] = ["whole", "real", "code", "flag", "day", "time", "long", "mixed"];
const TABLE: &str = "x;y;whole;real;code;flag;day;time;long;mixed
0;0;-9007199254740993;1,0;007;TRUE;2024-02-29;2024-02-29T12:00:00.123456789Z;123456789012345678901;1
1;0;NA;2,5;8;false;;1901-01-01T00:00:00Z;5;NA x
";

fn wells() -> Layer {
    Reader::new().keep(NAMES).read_bytes("a.csv", TABLE.as_bytes()).unwrap()
}

fn written(links: &Links<'_>, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    links.write(&mut bytes, format).unwrap();
    bytes
}

#[test]
fn a_tables_cells_tell_their_types() {
    use FieldType::{Boolean, Date, DateTime, Integer, Real, Text};
    let layer = wells();
    let types: Vec<FieldType> = layer.fields().iter().map(Field::field_type).collect();
    assert_eq!(types, [Integer, Real, Text, Boolean, Date, DateTime, Text, Text]);
    assert_eq!(layer.fields()[0].value(0), Value::Integer(-9_007_199_254_740_993));
    assert_eq!([0, 1].map(|field| layer.fields()[field].value(1)), [Value::Null, Value::Real(2.5)]);
}

#[test]
fn fields_come_back_from_every_format_that_is_read() {
    let layer = wells();
    let links = Links::new(&layer, [[0, 1], [1, 0]].map(|sites| (sites, [Point::ORIGIN; 2])))
        .with_point_columns();
    for format in [Format::Csv, Format::GeoJson, Format::GeoPackage, Format::GeoParquet] {
        let reader = Reader::new().keep(NAMES.map(|name| format!("source_{name}")));
        let again = reader.read_bytes("b", &written(&links, format)).unwrap();
        assert_eq!(again.fields().len(), NAMES.len());
        for (found, wanted) in again.fields().iter().zip(layer.fields()) {
            let [found, mut wanted] =
                [found, wanted].map(|field| (field.field_type(), field.value(0), field.value(1)));
            // These times are finer than a GeoPackage's type for them allows.
            if format == Format::GeoPackage && wanted.0 == FieldType::DateTime {
                wanted.0 = FieldType::Text;
            }
            assert_eq!(found, wanted, "{format:?}");
        }
    }
}

#[test]
fn a_split_features_segments_all_have_its_fields() {
    let text = b"n,wkt\n=a,\"LINESTRING (0 0, 1 0, 1 1)\"\nb,POINT (5 5)\n";
    let layer = Reader::new().split().keep(["N"]).read_bytes("a.csv", text).unwrap();
    let links = Links::new(&layer, [([1, 2], [Point::ORIGIN; 2])]);
    assert_eq!(written(&links, Format::Csv), b"source,target,source_n,target_n\n0:1,1:0,'=a,b\n");
    for (format, words) in [(Format::Csv, "apostrophe"), (Format::Gal, "no place")] {
        assert!(format.check(&layer).unwrap()[0].to_string().contains(words));
    }
}

#[test]
fn cells_have_the_fields_of_each_of_their_sites() {
    let text = b"x,y,fid,Sites\n0,0,7,a\n1,0,8,b\n";
    let ring = [[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]
        .map(|vertex| Point::try_from(vertex).unwrap())
        .to_vec()];
    let write = |field: &str, sites: &[usize], format| {
        let layer = Reader::new().keep([field]).read_bytes("a.csv", text).unwrap();
        let mut out = Vec::new();
        Cells::new(&layer, [(sites, vec![&ring[..]])]).write(&mut out, format).map(|()| out)
    };
    assert!(
        write("fid", &[0, 1], Format::Csv)
            .unwrap()
            .starts_with(b"sites,fid_1,fid_2,wkt\n0 1,7,8,\"POLY")
    );
    let database = write("fid", &[1], Format::GeoPackage).unwrap();
    assert_eq!(Reader::new().id("fid").read_bytes("a", &database).unwrap().id(0), "8");
    assert!(write("sites", &[0], Format::Csv).unwrap_err().to_string().contains("two columns"));
}

#[test]
fn an_id_reads_the_same_from_every_format() {
    let ids = |name, text: &str| {
        let layer = Reader::new().id("k").read_bytes(name, text.as_bytes()).unwrap();
        [0, 1].map(|site| layer.id(site).into_owned())
    };
    let long = "-98765432109876543210987";
    for (given, wanted) in
        [(["1.0", "20.0"], ["1", "20"]), (["1.0", "2.5"], ["1", "2.5"]), ([long, "3"], [long, "3"])]
    {
        let features = given
            .map(|id| format!(r#"{{"type":"Feature","properties":{{"k":{id},"h":-Infinity}}}}"#));
        assert_eq!(ids("a.json", &features.join("\n")), wanted);
        assert_eq!(ids("a.csv", &format!("k,x,y\n{},0,0\n{},1,1\n", given[0], given[1])), wanted);
    }
    assert_eq!(ids("a.csv", "k,x,y\n1.1,0,0\n1.10,1,1\n"), ["1.1", "1.10"]);
    let features =
        r#"{"type":"Feature","id":"NaN \" NaN\\"}{"type":"Feature","id":"Infinity","h":[NaN]}"#;
    let layer = Reader::new().id("id").read_bytes("a.json", features.as_bytes()).unwrap();
    assert_eq!([layer.id(0), layer.id(1)], ["NaN \" NaN\\", "Infinity"]);
}
