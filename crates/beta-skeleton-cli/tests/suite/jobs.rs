//! Barriers, two layers, contiguity, trees and tessellations, with their lines and weights.

use crate::common;
use crate::common::{output, run};

const HOUSES: &str = "name,floors,wkt
a,1,\"POLYGON ((0 2, 4 2, 4 6, 0 6, 0 2))\"
b,2,\"POLYGON ((4 2, 8 2, 8 6, 4 6, 4 2))\"
c,3,\"POLYGON ((12 2, 16 2, 16 6, 12 6, 12 2))\"
";
const STREETS: &str =
    "name,lanes,wkt\nhigh,2,\"LINESTRING (-2 0, 18 0)\"\nside,1,\"LINESTRING (9 0, 9 8)\"\n";

/// Files beside which a command line is run, on the houses. In the line, `@` stands for their folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let limit = "POLYGON ((-2 0, 18 0, 18 8, -2 8, -2 0))";
        for (name, text) in [("streets.csv", STREETS), ("limit.wkt", limit)] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn run(&self, line: &str, input: &str) -> (i32, String, String) {
        let words: Vec<String> = line
            .split(' ')
            .map(|word| word.replace('@', self.0.path().to_str().unwrap()))
            .collect();
        run(&Vec::from_iter(words.iter().map(String::as_str)), input)
    }

    /// The rows below the header, with some of their columns.
    fn rows(&self, line: &str, columns: &[usize]) -> Vec<String> {
        let (code, text, errors) = self.run(line, HOUSES);
        assert_eq!(code, 0, "{errors}");
        let pick = |row: &str| {
            Vec::from_iter(columns.iter().map(|&column| row.split(',').nth(column).unwrap()))
                .join(",")
        };
        text.lines().skip(1).map(pick).collect()
    }
}

#[test]
fn barriers_block_and_are_named_in_explanations() {
    let folder = Folder::new();
    assert_eq!(folder.rows("graph - --id name", &[0, 1]), ["a,b", "b,c"]);
    for command in ["graph", "spectrum", "graph --mst"] {
        assert_eq!(
            folder.rows(&format!("{command} - --id name --barriers @/streets.csv"), &[0, 1]),
            ["a,b"]
        );
    }
    let (_, words, _) = folder.run("explain - b c --id name --barriers @/streets.csv", HOUSES);
    assert!(words.contains("not joined") && words.contains("Barrier 1 blocks"), "{words}");
}

#[test]
fn each_of_two_layers_has_its_own_ids_and_fields() {
    let (folder, line) = (Folder::new(), "graph - --id name --to @/streets.csv --to-id name");
    assert_eq!(
        folder.rows(line, &[0, 1, 2]),
        ["a,high,2", "b,high,2", "b,side,1", "c,high,2", "c,side,3"]
    );
    let (_, text, _) = folder.run(&format!("{line} --keep floors,lanes"), HOUSES);
    assert!(text.contains("y2,source_floors,target_lanes\n") && text.ends_with(",3,1\n"), "{text}");
    let (_, text, _) = folder.run(&format!("{line} --format gal"), HOUSES);
    assert!(
        text.starts_with("0 5 ") && text.contains("target:side 2\nsource:b source:c\n"),
        "{text}"
    );
}

#[test]
fn contiguity_has_borders_and_weights() {
    let folder = Folder::new();
    assert_eq!(
        output("contiguity - --id name", HOUSES),
        "source,target,distance,border\na,b,0,4\n"
    );
    assert_eq!(folder.rows("contiguity - --tolerance 4 --rook", &[0, 1, 3]), ["0,1,16"]);
    assert_eq!(
        folder.rows("contiguity - --tolerance 4 --weight border", &[0, 1, 4]),
        ["0,1,16", "1,2,4"]
    );
    assert!(output("contiguity - --format gwt", HOUSES).contains("\n0 1 1\n"));
    assert!(
        output("contiguity - --id floors --format geojson", HOUSES)
            .contains(r#""source":1,"target":2"#)
    );
}

#[test]
fn every_command_with_edges_has_lines_and_weights() {
    for command in ["graph", "spectrum", "delaunay", "contiguity --tolerance 4"] {
        let text = output(&format!("{command} - --lines centres --format geojson"), HOUSES);
        assert!(text.contains("[[2,4],[6,4]]") && text.contains("[[6,4],[14,4]]"), "{text}");
        for (weight, wanted) in [
            ("one", ["1", "1"]),
            ("distance", ["1e-9", "4"]),
            ("inverse-distance", ["0.25", "0.25"]),
        ] {
            let text = output(&format!("{command} - --weight {weight} --format gwt"), HOUSES);
            assert!(
                text.contains(&format!("\n1 0 {}\n1 2 {}\n", wanted[0], wanted[1])),
                "{command}: {text}"
            );
        }
    }
    // A post stands in the way of the shortest line.
    let sites = "LINESTRING (0 0, 0 9)\nLINESTRING (2 0, 3 9)\nPOINT (1 0)";
    assert!(!output("graph -", sites).contains("\n0,1,2,0,0,2,0\n"));
    assert!(output("graph - --lines shortest", sites).contains("\n0,1,2,0,0,2,0\n"));
}

#[test]
fn a_tessellation_has_a_row_for_each_site() {
    let twice = format!("{HOUSES}again,9,{}", HOUSES.lines().last().unwrap().split_at(4).1);
    let line =
        "tessellation - --id name --keep floors --limit @/limit.wkt --barriers @/streets.csv -q";
    let (code, text, errors) = Folder::new().run(line, &twice);
    let rows: Vec<&str> = text.lines().collect();
    assert_eq!((code, rows[0], rows[4]), (0, "id,floors,wkt", "again,9,POLYGON EMPTY"));
    assert_eq!(rows[3], "c,3,\"POLYGON ((9 0, 18 0, 18 8, 9 8, 9 0))\"");
    assert!(errors.contains("1 site without a cell") && errors.contains("again"), "{errors}");
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::new();
    let mistakes = [
        (
            "tessellation - --limit @/streets.csv",
            1,
            "streets.csv: feature 0 of the limit is not a polygon",
        ),
        ("tessellation - --buffer -1", 2, "above zero"),
        ("tessellation - --buffer 1e-40", 2, "at least"),
        ("tessellation - --limit @/limit.wkt --format csv -o @/limit.wkt", 2, "is the input"),
        ("graph - --barriers @/streets.csv -o @/streets.csv", 2, "is the input"),
        ("graph - --barriers -", 2, "only one input"),
        ("graph - --to @/streets.csv --keep height", 1, "has a field \"height\""),
        ("graph - --to-id name", 2, "--to"),
        ("graph - --mst --beta 3", 2, "--mst"),
        ("graph - --weight border", 2, "contiguity"),
        ("graph - --weight distance --format gal", 2, "no weights"),
        ("contiguity - --tolerance NaN", 2, "zero or a number above"),
        ("voronoi - --clip @/limit.wkt", 2, "tessellation --limit"),
    ];
    for (line, wanted, cause) in mistakes {
        let (code, text, errors) = folder.run(line, HOUSES);
        assert!(
            code == wanted && text.is_empty() && errors.contains(cause),
            "{line}: {code}, {errors}"
        );
    }
}

#[test]
fn generators_have_three_answers() {
    let wall = "LINESTRING (0 0, 8 0)\nPOINT (0 2)\nPOINT (4 1)\n";
    let table = common::output("generators -", &format!("{wall}POINT EMPTY"));
    let rows = Vec::from_iter(table.lines());
    assert_eq!([rows[0], rows[2], rows[3], rows[4]], ["id,x,y", "1,0,2", "2,4,1", "3,,"]);

    let both_sides = format!("{wall}POINT (8 2)");
    let (code, table, message) = common::run(&["generators", "-"], &both_sides);
    assert!(
        code == 3 && table.is_empty() && message.contains("2 edges conflict: (0, 1), (0, 3)"),
        "{message}"
    );
    assert_eq!(common::run(&["generators", "-", "--budget", "1"], &both_sides).0, 4);
}

#[test]
fn a_plane_drawing_names_the_edge_that_has_to_cross() {
    let table = common::output("graph fixtures/crossing.wkt --plane", "");
    let outside =
        table.lines().map(|row| Vec::from_iter(row.split(','))).filter(|row| row[3] != "1");
    assert_eq!(
        Vec::from_iter(outside.map(|row| [row[0], row[1], row[3]])),
        [["source", "target", "plane"], ["0", "3", "0"]]
    );
    let (code, _, message) = common::run(&["graph", "fixtures/town.wkt", "--plane"], "");
    assert!(code == 1 && message.contains("town.wkt: --plane is for disjoint"), "{message}");
}

#[test]
fn the_ends_of_the_family_have_one_shape_and_no_spectrum() {
    for line in
        ["graph - --beta 0 --open", "graph - --beta inf --shape circle", "spectrum - --min-beta 0"]
    {
        assert_eq!(common::run(&Vec::from_iter(line.split(' ')), "POINT (0 0)").0, 2, "{line}");
    }
    let words =
        common::output("explain - 0 1 --beta inf", "POINT (0 0)\nPOINT (1 0)\nPOINT (1 9e9)");
    assert!(words.contains("closed strip, β = ∞") && words.contains("Site 2 blocks"), "{words}");
}
