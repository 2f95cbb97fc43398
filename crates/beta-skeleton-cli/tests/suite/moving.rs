//! `moving`: how it reads tracks and times, and what it refuses.

use crate::common::{output, run};

const MOVING: [&str; 6] = ["moving", "-", "--id", "id", "--time", "t"];

/// The exit code, standard output and standard error for a table.
fn moving(table: &str, options: &[&str]) -> (i32, String, String) {
    run(&[&MOVING, options].concat(), table)
}

/// Two tracks that stand from one time to another.
fn standing([first, last]: [&str; 2]) -> String {
    format!("id;t;x;y\nA;{first};0;0\nA;{last};0;0\nB;{first};3;4\nB;{last};3;4\n")
}

#[test]
fn a_third_who_passes_between_two_parts_them_for_a_while() {
    let table = "id,t,x,y\nC,10,2,5\nA,0,0,0\nB,0,4,0\nC,0,2,-5\nB,10,4,0\nA,10,0,0\nA,10,0,0\n";
    let (code, rows, messages) = moving(table, &[]);
    assert_eq!(
        (code, &*rows),
        (0, "source,target,start,end,distance\nC,A,0,10,2\nC,B,0,10,2\nA,B,0,3,4\nA,B,7,10,4\n")
    );
    assert!(messages.contains("rows that equal an earlier one count once: 1 in all"), "{messages}");
    assert!(messages.contains("3 tracks, 7 fixes: 4 meetings of 3 pairs"), "{messages}");
}

#[test]
fn dates_are_read_as_people_write_them() {
    let (naive, utc) = ("2021-03-20T00:22:00.000000", "2021-03-20T00:22:00.000000Z");
    for (first, last, format, start) in [
        ("2021-03-20T00:22", "2021-03-21", None, naive),
        ("2021-03-20 00:22:00", "2021-03-20 00:22:00,5", None, naive),
        ("2021-03-20T02:22+02:00", "2021-03-20T01:00:00.25Z", None, utc),
        ("2021/03/20 00:22:00+00", "2021-03-20 01:00:00 UTC", None, utc),
        ("20210319T1922-0500", "20210320T010000Z", None, utc),
        ("20/03/2021 00:22", "1/4/2021 00:22", None, naive),
        ("20.03.2021 00:22:00", "01.04.2021", None, naive),
        ("3/20/2021 12:22 AM", "4/1/2021 1:00:00 PM", None, naive),
        ("20 Mar 21 0022", "21 Mar 21 0000", Some("%d %b %y %H%M"), naive),
        ("20/03/21 00:22:00.0", "20/03/21 00:22:00.25", Some("%d/%m/%y %H:%M:%S.%f"), naive),
        ("1616199720", "1616199721", Some("%s"), utc),
        ("2021-03-20T00:22:00.000000400", "2021-03-20T00:22:01", None, naive),
    ] {
        let options = format.map_or(Vec::new(), |format| vec!["--time-format", format]);
        let (code, rows, messages) = moving(&standing([first, last]), &options);
        assert_eq!(code, 0, "{first}: {messages}");
        assert!(
            rows.lines().nth(1).is_some_and(|row| row.starts_with(&format!("A,B,{start},"))),
            "{first}: {rows}"
        );
    }
}

#[test]
fn a_gap_is_in_seconds_for_dates_and_may_be_just_as_long() {
    let table = standing(["2021-03-20T00:00:00", "2021-03-20T00:00:00.29"]);
    for (max_gap, lines) in [("0.29", 2), ("0.289999", 1)] {
        let (code, rows, messages) = moving(&table, &["--max-gap", max_gap]);
        assert_eq!((code, rows.lines().count()), (0, lines));
        assert_eq!(
            messages.contains("2 tracks never present for more than an instant"),
            lines == 1
        );
    }
}

#[test]
fn bad_rows_are_named() {
    let refusals: [(String, &[&str], &str); 12] = [
        (standing(["0", "soon"]), &[], "line 3: the time \"soon\" is no number"),
        (standing(["0", "1e60"]), &[], "line 3: the time"),
        (standing(["0", ""]), &[], "line 3: its time, in the field \"t\", is missing"),
        (standing(["2021-02-28", "2021-02-30"]), &[], "line 3: the time \"2021-02-30\""),
        (standing(["20/03/21", "21/03/21"]), &[], "--time-format can name another form"),
        (
            standing(["1/3/2021", "2/3/2021"]),
            &[],
            "may have its day or its month first; say which with --time-format",
        ),
        (
            standing(["2021-03-20T00:00Z", "2021-03-20T01:00"]),
            &[],
            "has no zone, though that of line 2 has one",
        ),
        (standing(["1", "2"]), &["--time-format", "%Q"], "is no format of strftime"),
        (
            "id,t,x,y\nA,0,0,0\n,1,0,0\n".into(),
            &[],
            "line 3: its id, in the field \"id\", is missing",
        ),
        (
            "id,t,x,y\nA,0,0,0\nA,1,0,0\nA,0,1,0\n".into(),
            &[],
            "line 2 and line 4 give two places for the id A",
        ),
        (
            "id,t,wkt\nA,0,POINT (0 0)\nA,1,\"LINESTRING (0 0, 1 1)\"\n".into(),
            &[],
            "line 3: a fix of a track must be one point",
        ),
        ("id,t,lon,lat\nA,0,0,0\nA,1,0,0\nA,2,0,95\n".into(), &[], "line 4: "),
    ];
    for (table, options, cause) in refusals {
        let (code, rows, messages) = moving(&table, options);
        assert!(code == 1 && rows.is_empty() && messages.contains(cause), "{table}: {messages}");
    }
    for options in [
        &["--max-gap", "-1"][..],
        &["--max-gap", "nan"],
        &["--format", "gal"],
        &["--engine", "paper"],
    ] {
        assert_eq!(moving(&standing(["0", "1"]), options).0, 2, "{options:?}");
    }
}

#[test]
fn the_first_of_two_places_can_be_taken() {
    let table = standing(["0", "1"]) + "B;0;30;40\n";
    let (_, rows, messages) = moving(&table, &["--repeats", "first"]);
    assert_eq!(rows, "source,target,start,end,distance\nA,B,0,1,5\n");
    assert!(messages.contains("are left out: 1 in all"), "{messages}");
}

#[test]
fn each_scene_has_tracks_of_its_own_with_the_fields_of_their_earliest_rows() {
    let table = "day,id,t,x,y,mood\n1,A,9,0,0,sad\n2,A,0,0,0,shy\n1,A,0,0,0,glad\n1,B,0,1,0,calm\n1,B,9,1,0,calm\n\
                 2,B,0,2,0,calm\n2,B,5,2,0,calm\n2,A,9,0,0,shy\n";
    let rows = output("moving - --id id --time t --by day --keep mood", table);
    assert_eq!(
        rows,
        "day,source,target,start,end,distance,source_mood,target_mood\n1,A,B,0,9,1,glad,calm\n2,A,B,0,5,2,shy,calm\n"
    );
}

#[test]
fn every_format_but_weights_holds_meetings() {
    let table = standing(["2021-03-20T00:00Z", "2021-03-20T01:00Z"]);
    let text =
        |format: &str| output(&format!("moving - --id id --time t --format {format}"), &table);
    assert!(text("geojson").contains(r#""end":"2021-03-20T01:00:00.000000Z""#));
    assert!(text("graphml").contains("2021-03-20T01:00:00.000000Z"));
    assert!(text("svg").contains("Gabriel graph through time"));
    assert!(text("html").contains(r#""hasZone":true"#));
    assert_eq!(
        output("moving - --id id --time t", "id,t,x,y\n"),
        "source,target,start,end,distance\n"
    );
}
