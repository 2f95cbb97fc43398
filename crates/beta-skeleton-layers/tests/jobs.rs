//! Every job, on one scene and on many.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beta_skeleton_layers::{Answer, Control, Inputs, Job, Refusal, RefusalKind, Role, Scenes};
use fastrand::Rng;
use seg_io::{Format, Reader, Wording};

/// Each job that can have scenes, and the further layers that it is tried with.
const JOBS: &[(&str, &[Role])] = &[
    (r#"{"graph": {}}"#, &[]),
    (r#"{"graph": {"beta": 0.8, "weight": "inverse-distance"}}"#, &[Role::Targets, Role::Barriers]),
    (r#"{"graph": {"mst": true, "lines": "centres"}}"#, &[Role::Barriers]),
    (r#"{"graph": {"plane": true}}"#, &[]),
    (r#"{"spectrum": {}}"#, &[Role::Targets]),
    (r#"{"contiguity": {"tolerance": 90, "weight": "border"}}"#, &[]),
    (r#"{"delaunay": {"weight": "distance"}}"#, &[]),
    (r#"{"voronoi": {}}"#, &[]),
    (r#"{"voronoi": {"order": 2}}"#, &[]),
    (r#"{"tessellation": {"buffer": 60}}"#, &[Role::Barriers]),
    (r#"{"generators": {"beta": 0.9}}"#, &[]),
];

fn job(json: &str) -> Job {
    serde_json::from_str(json).unwrap()
}

/// A row of a table: its scene, and the rest of its line.
type Row = (usize, String);

/// Short segments in three scenes, whose rows are mixed and whose ids repeat. In degrees the scenes are far apart, and in
/// metres they lie on one another. The last scene has one site.
fn rows(seed: u64, in_degrees: bool) -> Vec<Row> {
    let (mut rng, mut rows) = (Rng::with_seed(seed), Vec::new());
    for (scene, count) in [(0, 7), (1, 5), (2, 1)] {
        for id in 0..count {
            let place = [f64::from(id % 3) + 0.4 * rng.f64(), f64::from(id / 3) + 0.4 * rng.f64()];
            let ends = [place, place.map(|coordinate| coordinate + 0.3 * rng.f64())];
            let [[x1, y1], [x2, y2]] = ends.map(|[x, y]| match in_degrees {
                true => [40.0 * scene as f64 + x / 1000.0, 20.0 * scene as f64 + y / 1000.0],
                false => [100.0 * x, 100.0 * y],
            });
            rows.push((scene, format!("s{id},{x1},{y1},{x2},{y2}")));
        }
    }
    rng.shuffle(&mut rows);
    rows
}

/// The table of one scene or of all, with the column `scene` or without.
fn table(rows: &[Row], only: Option<usize>, has_scenes: bool) -> String {
    let mut text = format!("{}name,x1,y1,x2,y2\n", if has_scenes { "scene," } else { "" });
    for (scene, rest) in rows.iter().filter(|(scene, _)| only.is_none_or(|only| only == *scene)) {
        text += &if has_scenes { format!("{scene},{rest}\n") } else { format!("{rest}\n") };
    }
    text
}

fn scenes(reader: &Reader, sites: &str, further: &[(Role, String)]) -> Result<Scenes, Refusal> {
    let mut inputs = Inputs::new(reader.raw_from_bytes("sites.csv", sites.as_bytes())?);
    for (role, text) in further {
        let reader =
            if *role == Role::Targets { reader.clone() } else { reader.clone().keep([""; 0]) };
        inputs = inputs.with(
            *role,
            reader.role(role.option()).raw_from_bytes("further.csv", text.as_bytes())?,
        );
    }
    inputs.into_scenes()
}

fn written(job: &Job, scenes: &Scenes, format: Format) -> String {
    let mut bytes = Vec::new();
    job.run(scenes, &Control::new()).unwrap().write(&mut bytes, format).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn by_scene(table: &str) -> Result<Scenes, Refusal> {
    scenes(&Reader::new().by("scene"), table, &[])
}

#[test]
fn many_scenes_give_what_a_loop_gives() {
    for (seed, (json, roles)) in (0..).zip(JOBS) {
        for (in_degrees, further_have_scenes) in
            [(false, false), (false, true), (true, false), (true, true)]
        {
            let reader = Reader::new().id("name");
            let reader = if in_degrees { reader.lon_lat() } else { reader };
            let further = |only: Option<usize>| {
                let layer = |(seed, &role): (u64, &Role)| match further_have_scenes {
                    true => (role, table(&rows(seed, in_degrees), only, only.is_none())),
                    false => (role, table(&rows(seed, in_degrees), Some(0), false)),
                };
                Vec::from_iter((100..).zip(*roles).map(layer))
            };
            let sites = rows(seed, in_degrees);
            let all =
                scenes(&reader.clone().by("scene"), &table(&sites, None, true), &further(None))
                    .unwrap();

            let (mut expected, keys) = (String::new(), all.keys().unwrap());
            for scene in (0..3).map(|position| keys.value(position).to_string().parse().unwrap()) {
                let alone =
                    scenes(&reader, &table(&sites, Some(scene), false), &further(Some(scene)))
                        .unwrap();
                let text = written(&job(json), &alone, Format::Csv);
                let (header, lines) = text.split_once('\n').unwrap();
                if expected.is_empty() {
                    expected = format!("scene,{header}\n");
                }
                expected.extend(lines.lines().map(|line| format!("{scene},{line}\n")));
            }
            assert!(expected.lines().count() > 3, "{json}");
            assert_eq!(
                written(&job(json), &all, Format::Csv),
                expected,
                "{json}, degrees: {in_degrees}"
            );
        }
    }
}

#[test]
fn a_job_that_is_told_its_format_writes_the_same() {
    let scenes = by_scene(&table(&rows(1, false), None, true)).unwrap();
    for json in
        [r#"{"delaunay": {}}"#, r#"{"delaunay": {"lines": "shortest", "weight": "distance"}}"#]
    {
        let job = job(json);
        let summary = job.run(&scenes, &Control::new()).unwrap().summary();
        for format in [Format::Csv, Format::Gal, Format::Gwt, Format::GraphMl, Format::GeoJson] {
            let outcome = job.run(&scenes, &Control::new().format(format)).unwrap();
            let mut bytes = Vec::new();
            outcome.write(&mut bytes, format).unwrap();
            assert_eq!(String::from_utf8(bytes).unwrap(), written(&job, &scenes, format));
            assert_eq!(outcome.summary(), summary);
            // Lines that were never computed must not be made up.
            let with_lines = outcome.write(&mut Vec::new(), Format::GeoJson);
            assert_eq!(with_lines.is_ok(), format == Format::GeoJson);
        }
    }
}

#[test]
fn ids_are_positions_in_the_file_and_a_node_names_its_scene() {
    let table = "scene,x,y\nb,0,0\na,0,0\nb,3,4\n";
    let (graph, scenes) = (job(r#"{"graph": {}}"#), by_scene(table).unwrap());
    assert_eq!(
        written(&graph, &scenes, Format::Csv),
        "scene,source,target,distance,x1,y1,x2,y2\nb,0,2,5,0,0,3,4\n"
    );
    assert_eq!(
        written(&graph, &scenes, Format::Gal),
        "0 3 sites id\nb:0 1\nb:2\nb:2 1\nb:0\na:1 0\n\n"
    );
    assert_eq!(
        written(&graph, &scenes, Format::Gwt),
        "0 3 sites id\nb:0 b:2 5\nb:2 b:0 5\na:1 a:1 0\n"
    );
    let xml = written(&graph, &scenes, Format::GraphMl);
    assert!(xml.contains(r#"<node id="a:1"/>"#), "{xml}");
    assert!(xml.contains(r#"<edge source="b:0" target="b:2"><data key="scene">b</data>"#), "{xml}");

    let paths = "scene,wkt\na,\"LINESTRING (0 0, 1 0, 2 0)\"\nb,\"LINESTRING (0 0, 1 0, 1 1)\"\n";
    let split = self::scenes(&Reader::new().by("scene").split(), paths, &[]).unwrap();
    assert!(written(&graph, &split, Format::Csv).ends_with("\nb,1:0,1:1,0,1,0,1,0\n"));
    assert_eq!([0, 1].map(|site| split.position_in_input(1, site)), [2, 3]);
}

#[test]
fn scenes_that_differ_only_as_text_are_two() {
    let scenes = by_scene("scene,x,y\n1.1,0,0\n1.10,0,0\n007,0,0\n7,0,0\n").unwrap();
    assert_eq!(scenes.all().len(), 4);
}

#[test]
fn an_input_without_rows_gives_the_header() {
    let scenes = by_scene("scene,x,y\n").unwrap();
    assert_eq!(written(&job(r#"{"delaunay": {}}"#), &scenes, Format::Csv), "scene,source,target\n");
}

#[test]
fn faults_name_their_row_and_their_scene() {
    let message = |result: Result<Scenes, Refusal>| result.unwrap_err().to_string();
    for missing in ["", "NA"] {
        let table = format!("scene,x,y\n1,0,0\n{missing},1,1\n");
        assert_eq!(
            message(by_scene(&table)),
            r#"sites.csv, line 3: its scene, in the field "scene", is missing"#
        );
    }
    assert!(message(by_scene("town,x,y\n1,0,0\n")).contains(r#"there is no column "scene""#));
    let twins = "scene,name,x,y\na,p,0,0\nb,p,0,0\nb,p,1,1\n";
    assert_eq!(
        message(scenes(&Reader::new().by("scene").id("name"), twins, &[])),
        r#"in the scene "b": sites.csv, line 4: the id "p" is also that of line 3"#
    );

    // The first scene that fails is named, whichever thread meets it.
    let mut table = "scene,x1,y1,x2,y2\n0,0,0,1,1\n".to_owned();
    table.extend((1..50).map(|scene| format!("{scene},0,0,1,1\n{scene},0,1,1,0\n")));
    let (plane, scenes) = (job(r#"{"graph": {"plane": true}}"#), by_scene(&table).unwrap());
    let refusal = plane.run(&scenes, &Control::new()).unwrap_err();
    assert!(
        refusal.to_string().starts_with(r#"in the scene "1": sites.csv: --plane is for"#),
        "{refusal}"
    );
}

#[test]
fn names_that_a_format_would_confuse_are_refused() {
    let refusal = |table: &str, format| {
        let scenes = scenes(&Reader::new().by("scene").id("name"), table, &[]).unwrap();
        let graph = job(r#"{"graph": {}}"#);
        graph
            .run(&scenes, &Control::new())
            .unwrap()
            .write(&mut Vec::new(), format)
            .unwrap_err()
            .to_string()
    };
    assert!(
        refusal("scene,name,x,y\na:b,c,0,0\na,b:c,0,0\n", Format::Gal)
            .contains(r#"two nodes named "a:b:c""#)
    );
    assert!(
        refusal("scene,name,x,y\na b,c,0,0\n", Format::Gwt)
            .contains(r#"cannot hold the scene "a b""#)
    );
    assert!(refusal("scene,name,x,y\na,c,0,0\n", Format::Svg).contains("only one scene"));

    let scenes = scenes(&Reader::new().by("distance"), "distance,x,y\n1,0,0\n", &[]).unwrap();
    let graph = job(r#"{"graph": {}}"#);
    let written = graph.run(&scenes, &Control::new()).unwrap().write(&mut Vec::new(), Format::Csv);
    assert!(written.unwrap_err().to_string().contains(r#"two columns named "distance""#));
}

#[test]
fn a_note_of_many_scenes_is_given_once() {
    let reader = Reader::new().by("scene").lon_lat();
    let strangers = (Role::Barriers, "scene,x,y\n9,0,0\n".to_owned());
    let scenes = scenes(&reader, &table(&rows(1, true), None, true), &[strangers]).unwrap();
    let texts = Vec::from_iter(scenes.remarks().iter().map(|remark| remark.note.to_string()));
    assert_eq!(texts.len(), 2, "{texts:?}");
    assert_eq!(
        texts[0],
        r#"the rows of 1 scene are left out, since the sites have none there: "9""#
    );
    assert!(
        texts[1].starts_with("in the scene")
            && texts[1].ends_with("(and likewise in 2 other scenes)")
    );
}

#[test]
fn limits_count_all_scenes_together() {
    let mut table = "scene,x1,y1,x2,y2\n".to_owned();
    table.extend((0..10).map(|scene| format!("{scene},0,0,1,1\n{scene},0,1,1,0\n")));
    let scenes = by_scene(&table).unwrap();
    for (name, option, too_low, enough) in [
        ("graph", "max_edges", 9, 10),
        ("spectrum", "max_edges", 9, 10),
        ("contiguity", "max_edges", 9, 10),
        ("generators", "max_edges", 9, 10),
        ("delaunay", "max_crossings", 9, 10),
        ("voronoi", "max_crossings", 9, 10),
        ("tessellation", "max_crossings", 9, 10),
        ("voronoi", "max_vertices", 100, 1000),
        ("tessellation", "max_vertices", 100, 1000),
    ] {
        let run = |limit| {
            job(&format!(r#"{{"{name}": {{"{option}": {limit}}}}}"#))
                .run(&scenes, &Control::new())
                .map(drop)
        };
        let refusal = run(too_low).unwrap_err();
        assert_eq!(
            (refusal.kind(), refusal.option()),
            (RefusalKind::Limit, Some(option)),
            "{refusal}"
        );
        assert!(refusal.to_string().contains("the scenes together"), "{refusal}");
        run(enough).unwrap();
    }
}

#[test]
fn a_scene_without_generators_has_rows_without_points() {
    let table = "scene,x1,y1,x2,y2\na,0,0,0,0\nb,0,0,8,0\nb,0,2,0,2\nb,4,1,4,1\nb,8,2,8,2\n";
    let (generators, scenes) = (job(r#"{"generators": {}}"#), by_scene(table).unwrap());
    assert_eq!(
        written(&generators, &scenes, Format::Csv),
        "scene,id,x,y\na,0,0,0\nb,1,,\nb,2,,\nb,3,,\nb,4,,\n"
    );
    let verdicts = generators.run(&scenes, &Control::new()).unwrap().verdicts();
    assert_eq!([verdicts[0].answer, verdicts[1].answer], [Answer::Yes, Answer::No]);
    assert!(verdicts[1].words.starts_with(r#"in the scene "b": there are no generators"#));
}

/// It is cancelled at its first question, at its last, and at some between.
#[test]
fn every_job_reports_its_progress_and_can_be_cancelled_anywhere() {
    let scenes = scenes(&Reader::new(), &table(&rows(3, false), Some(0), false), &[]).unwrap();
    let explanations = [1, 2, 3, 4, 5, 6]
        .map(|other| format!(r#"{{"explain": {{"sites": [0, {other}], "picture": true}}}}"#));
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for json in JOBS.iter().map(|(json, _)| *json).chain(explanations.iter().map(String::as_str)) {
        let (job, fractions) = (job(json), Mutex::new(Vec::new()));
        let watching = Control::new().progress(|fraction| {
            fractions.lock().unwrap().push(fraction);
            ControlFlow::Continue(())
        });
        one_thread.install(|| job.run(&scenes, &watching)).unwrap();
        let fractions = fractions.lock().unwrap().clone();
        assert!(
            fractions.len() > 1 && fractions.iter().all(|fraction| (0.0..=1.0).contains(fraction)),
            "{json}"
        );

        for last in [0, 1, fractions.len() / 3, fractions.len() / 2, fractions.len() - 1] {
            let questions = AtomicUsize::new(0);
            let cancelling = Control::new().progress(|_| match questions.fetch_add(1, Relaxed) {
                asked if asked < last => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            });
            let refusal = one_thread.install(|| job.run(&scenes, &cancelling).map(drop));
            assert_eq!(
                refusal.map_err(|refusal| refusal.kind()),
                Err(RefusalKind::Cancelled),
                "{json}, {last}"
            );
        }
    }
}

#[test]
fn each_host_spells_an_option_in_its_own_way() {
    let job = job(r#"{"graph": {"max_distance": -1}}"#);
    let message = |wording| job.check(None, false, wording).unwrap_err().to_string();
    assert_eq!(message(Wording::Flags), "--max-distance must be zero or a number above it, not -1");
    assert_eq!(
        message(Wording::Keywords),
        "max_distance must be zero or a number above it, not -1"
    );
}

#[test]
fn a_layer_that_a_job_has_no_use_for_is_refused() {
    let table = "x,y\n0,0\n".to_owned();
    let scenes = scenes(&Reader::new(), &table, &[(Role::Limit, table.clone())]).unwrap();
    let refusal = job(r#"{"graph": {}}"#).run(&scenes, &Control::new()).map(drop).unwrap_err();
    assert_eq!((refusal.kind(), refusal.option()), (RefusalKind::Options, Some("limit")));
}

#[test]
fn a_job_comes_back_from_serde_as_it_was() {
    for (json, _) in JOBS {
        assert_eq!(job(&serde_json::to_string(&job(json)).unwrap()), job(json));
    }
}
