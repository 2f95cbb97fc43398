//! Sites in longitude and latitude touch just where they do in those coordinates, and long edges stay where they are drawn.

use std::collections::BTreeMap;

use beta_skeleton::{Point, Site};
use beta_skeleton_layers::{
    ContiguityOptions, Control, ExplainOptions, Geometry, GraphOptions, Inputs, Job, Role, Rows,
    Scenes, TessellationOptions, Values,
};
use fastrand::Rng;
use seg_io::Reader;

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
}

fn scenes(reader: &Reader, sites: &[Site], further: &[(Role, &[Site])]) -> Scenes {
    let raw = |sites: &[Site]| {
        reader
            .raw_from_sites("sites", sites.iter().cloned().map(Ok::<_, String>), None, None)
            .unwrap()
    };
    let mut inputs = Inputs::new(raw(sites));
    for &(role, sites) in further {
        inputs = inputs.with(role, raw(sites));
    }
    inputs.into_scenes().unwrap()
}

fn in_degrees(sites: &[Site]) -> Scenes {
    scenes(&Reader::new().lon_lat(), sites, &[])
}

fn run(job: &Job, scenes: &Scenes) -> Rows {
    job.run(scenes, &Control::new()).unwrap().into_rows().remove(0)
}

fn contiguity(rook: bool) -> Job {
    let mut options = ContiguityOptions::default();
    options.rook = rook;
    Job::Contiguity(options)
}

/// Each pair that touches, and whether it has a border.
fn contacts(rows: &Rows) -> BTreeMap<[usize; 2], bool> {
    let Some(Values::Flags(is_contact)) = rows.values("is_contact") else { panic!("no contacts") };
    let mut contacts = BTreeMap::new();
    for (row, &pair) in rows.sites.as_chunks().0.iter().enumerate() {
        assert_eq!(is_contact[row], rows.numbers("distance").unwrap()[row] == 0.0);
        if is_contact[row] {
            contacts.insert(pair, rows.numbers("border").is_some_and(|borders| borders[row] > 0.0));
        }
    }
    contacts
}

fn rectangle([left, bottom, right, top]: [f64; 4]) -> Site {
    Site::polygon([[at(left, bottom), at(right, bottom), at(right, top), at(left, top)]])
}

/// Rows of plots of unequal widths, so that most corners meet a neighbour's side, with some paths and wells on their borders.
fn parcels(rng: &mut Rng) -> Vec<Site> {
    let mut sites = Vec::new();
    for row in 0..5 {
        let (mut left, bottom) = (0.0, f64::from(row));
        while left < 8.0 {
            let right = left + f64::from(rng.u8(1..12)) / 4.0;
            sites.push(rectangle([left, bottom, right, bottom + 1.0]));
            left = right;
        }
    }
    for _ in 0..6 {
        let mut place = || at(f64::from(rng.u8(..32)) / 4.0, f64::from(rng.u8(..7)));
        sites.extend([Site::polyline([place(), place()]), place().into()]);
    }
    sites
}

/// The parcels at some size and place. They may be turned, rounded, or shaken by a few steps of `f64` or by micrometres.
fn on_globe(rng: &mut Rng, [longitude, latitude]: [f64; 2]) -> Vec<Site> {
    let sites = parcels(rng);
    let size = rng.choice([1e-5, 3e-4, 1.0 / 1024.0, 0.01, 0.25]).unwrap();
    let (sine, cosine) = if rng.bool() { (0.0, 1.0) } else { (rng.f64() * 6.0).sin_cos() };
    let is_rounded = rng.u8(..4) == 0;
    let shake = rng.choice([0.0, 0.0, 0.0, 2e-14, 3e-11, 1e-9]).unwrap();
    let mut placed = Vec::new();
    for site in sites {
        let [dx, dy] = [(); 2].map(|()| shake * f64::from(rng.i8(-1..=1)));
        let place = |point: Point| {
            let x = longitude + size * (cosine * point.x() - sine * point.y());
            let y = latitude + size * (sine * point.x() + cosine * point.y());
            let [x, y] =
                if is_rounded { [x, y].map(|angle| (angle * 1e7).round() / 1e7) } else { [x, y] };
            Point::new(x + dx, y + dy)
        };
        placed.push(site.try_map(place).unwrap());
    }
    placed
}

const PLACES: [[f64; 2]; 6] =
    [[24.9, 60.1], [-0.001, 51.5], [0.0, 0.0], [-70.6, -33.4], [15.0, 84.0], [179.999, -17.0]];

#[test]
fn contacts_are_those_of_the_coordinates_as_they_are() {
    for seed in 0..120 {
        let sites = on_globe(&mut Rng::with_seed(seed), PLACES[seed as usize % PLACES.len()]);
        let planar = scenes(&Reader::new().planar(), &sites, &[]);
        // Past the antimeridian, longitudes start again at −180.
        let wrap = |point: Point| {
            Point::new(if point.x() > 180.0 { point.x() - 360.0 } else { point.x() }, point.y())
        };
        let projected =
            in_degrees(&Vec::from_iter(sites.iter().map(|site| site.try_map(wrap).unwrap())));
        for job in [contiguity(false), contiguity(true), Job::Graph(GraphOptions::default())] {
            assert_eq!(
                contacts(&run(&job, &projected)),
                contacts(&run(&job, &planar)),
                "seed {seed}, {job:?}"
            );
        }
    }
}

#[test]
fn so_are_contacts_between_two_layers() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut sites = on_globe(&mut rng, PLACES[seed as usize % 5]);
        rng.shuffle(&mut sites);
        let (first, second) = sites.split_at(sites.len() / 2);
        let [planar, projected] = [Reader::new().planar(), Reader::new().lon_lat()].map(|reader| {
            contacts(&run(
                &Job::Graph(GraphOptions::default()),
                &scenes(&reader, first, &[(Role::Targets, second)]),
            ))
        });
        assert_eq!(projected, planar, "seed {seed}");
    }
}

#[test]
fn plots_that_meet_in_a_t_have_the_length_of_their_wall() {
    let plots =
        [rectangle([24.0, 60.0, 24.003, 60.001]), rectangle([24.001, 60.001, 24.002, 60.002])];
    let rows = run(&contiguity(true), &in_degrees(&plots));
    // A degree of longitude at 60° is 55,800 m.
    assert!((rows.numbers("border").unwrap()[0] - 55.8).abs() < 0.01, "{rows:?}");
}

#[test]
fn a_gap_that_the_plane_closes_keeps_its_width() {
    let plots = [
        rectangle([24.0, 60.0, 24.003, 60.001]),
        rectangle([24.001, 60.001f64.next_up(), 24.002, 60.002]),
    ];
    let scenes = in_degrees(&plots);
    let distance =
        run(&Job::Graph(GraphOptions::default()), &scenes).numbers("distance").unwrap()[0];
    assert!((7.8e-10..8e-10).contains(&distance), "{distance}");

    let words = run(&Job::Explain(ExplainOptions::default()), &scenes).verdict.unwrap().words;
    assert!(words.contains("about 7.9e-10 apart"), "{words}");
    for (tolerance, count) in [(0.0, 0), (1e-10, 0), (1e-9, 1)] {
        let mut options = ContiguityOptions::default();
        options.tolerance = tolerance;
        assert_eq!(run(&Job::Contiguity(options), &scenes).len(), count, "{tolerance}");
    }
}

#[test]
fn a_long_edge_keeps_to_its_line_in_degrees() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let (start, size) = (
            at(300.0 * rng.f64() - 150.0, 140.0 * rng.f64() - 70.0),
            19.0 * 1e-3f64.powf(rng.f64()),
        );
        let end = at(
            start.x() + size * (2.0 * rng.f64() - 1.0),
            start.y() + size * (2.0 * rng.f64() - 1.0),
        );
        // The edge is at the plane's centre, or far from it.
        let centre = at(start.x() + 60.0 * rng.f64(), start.y() / 2.0);
        let mut sites = vec![Site::polyline([start, end])];
        sites.extend(vec![Site::from(centre); rng.usize(..9)]);

        let scenes = in_degrees(&sites);
        let layer = scenes.all()[0].sites();
        let on_ground = |from: Point, to: Point, latitude: f64| {
            [(to.x() - from.x()) * latitude.to_radians().cos(), to.y() - from.y()]
                .map(|degrees| 111_195.0 * degrees)
        };
        let [east, north] =
            on_ground(start, end, 0.0f64.clamp(start.y().min(end.y()), start.y().max(end.y())));
        let tolerance = (1e-5 * east.hypot(north)).max(0.1);
        for piece in layer.sites()[0].segments() {
            let middle = layer.to_input(piece.bounds().centre());
            let ([east, north], [x, y]) =
                (on_ground(start, end, middle.y()), on_ground(start, middle, middle.y()));
            let stray = (east * y - north * x).abs() / east.hypot(north);
            assert!(stray <= tolerance, "{start:?} to {end:?} strays by {stray} m");
        }
    }
}

#[test]
fn split_sites_are_the_segments_of_the_input_and_can_be_drawn_without_crossings() {
    let borders = [
        Site::polyline([at(-109.0, 41.0), at(-102.0, 41.0), at(-102.0, 37.0)]),
        at(-105.0, 39.0).into(),
    ];
    let split = scenes(&Reader::new().lon_lat().split(), &borders, &[]);
    let layer = split.all()[0].sites();
    assert_eq!(
        Vec::from_iter((0..layer.sites().len()).map(|site| layer.id(site))),
        ["0:0", "0:1", "1:0"]
    );
    assert!(layer.sites()[0].segments().len() > 10);
    assert_eq!(split.segment_count(Role::Sites), 3);

    let mut options = GraphOptions::default();
    options.plane = true;
    let apart = [Site::polyline([at(-109.0, 41.0), at(-102.0, 41.0)]), at(-105.0, 39.0).into()];
    assert_eq!(run(&Job::Graph(options), &in_degrees(&apart)).numbers("plane").unwrap(), [1.0]);
}

#[test]
fn a_street_that_ends_on_the_limit_parts_it() {
    let limit = [rectangle([24.0, 60.0, 24.01, 60.01])];
    let street = [Site::polyline([at(24.002, 60.0), at(24.002, 60.01)])];
    let houses = [at(24.001, 60.005).into(), at(24.009, 60.005).into()];
    let scenes = scenes(
        &Reader::new().lon_lat(),
        &houses,
        &[(Role::Limit, &limit), (Role::Barriers, &street)],
    );
    let rows = run(&Job::Tessellation(TessellationOptions::default()), &scenes);
    let Geometry::Areas { in_input: Some(cells), .. } = rows.geometry else { panic!("no cells") };
    let eastmost = cells[0].iter().flatten().flatten().map(|vertex| vertex.x()).fold(0.0, f64::max);
    assert!((eastmost - 24.002).abs() < 1e-9, "{eastmost}");
}

#[test]
fn edges_that_overlap_too_much_are_refused() {
    let nested = (1..5_000).map(|step| {
        Site::polyline([at(-1e-6 * f64::from(step), 0.0), at(1e-6 * f64::from(step), 0.0)])
    });
    let raw = Reader::new()
        .lon_lat()
        .raw_from_sites("tracks", nested.map(Ok::<_, String>), None, None)
        .unwrap();
    let message = Inputs::new(raw).into_scenes().unwrap_err().to_string();
    assert!(message.starts_with("tracks: its edges are so long, or overlap so much"), "{message}");
}

#[test]
fn a_vertex_that_is_a_rounding_from_the_end_of_a_wall_leaves_the_wall_shared() {
    for (dx, dy) in (-2..=2).flat_map(|dx| (-2..=2).map(move |dy| (dx, dy))) {
        let stepped =
            |angle: f64, steps: i64| f64::from_bits(angle.to_bits().wrapping_add_signed(steps));
        let sites = [
            Site::polyline([at(24.0, 60.0), at(24.004, 60.0)]),
            Site::polyline([at(24.0, 60.0), at(24.002, 60.0)]),
            Site::polyline([at(stepped(24.002, dx), stepped(60.0, dy)), at(24.002, 60.001)]),
        ];
        let border = run(&contiguity(false), &in_degrees(&sites)).numbers("border").unwrap()[0];
        assert!((border - 111.6).abs() < 0.01, "{dx}, {dy}: {border}");
    }
}

#[test]
fn contacts_hold_at_the_antimeridian_and_opposite_the_centre() {
    let line =
        |from: [f64; 2], to: [f64; 2]| Site::polyline([at(from[0], from[1]), at(to[0], to[1])]);
    let cases = [
        (line([179.99, -17.0], [-179.99, -17.0]), at(180f64.next_down(), -17.0), 1),
        (line([179.0, 65.0], [180.0, 65.0]), at(-180.0, 65.0), 1),
        (line([179.0, 65.0], [180.0, 65.0]), at(179.5, 65.00000000001), 0),
        (rectangle([-171.0, -43.0, -169.0, -42.7]), at(-170.018, -42.999958), 1),
    ];
    for (site, point, count) in cases {
        // Many points keep the centre in Europe.
        let mut sites = vec![site, point.into()];
        sites.extend((0..500).map(|step| Site::from(at(10.0 + 1e-4 * f64::from(step), 45.0))));
        assert_eq!(run(&contiguity(false), &in_degrees(&sites)).len(), count, "{point:?}");
    }
}

#[test]
fn a_polygon_around_the_antipode_is_refused() {
    let ring = |vertices: &[[f64; 2]]| Site::polygon([vertices.iter().map(|&[x, y]| at(x, y))]);
    let cap = |edge| {
        ring(&[
            [-180.0, -90.0],
            [-180.0, edge],
            [-60.0, edge],
            [60.0, edge],
            [180.0, edge],
            [180.0, -90.0],
        ])
    };
    for (polygon, is_refused) in [
        (rectangle([-179.0, -60.0, -150.0, -30.0]), true),
        (rectangle([170.0, -60.0, -150.0, -30.0]), true),
        (rectangle([170.0, -30.0, -150.0, -20.0]), false),
        (cap(-30.0), true),
        (cap(-60.0), false),
    ] {
        let mut sites = vec![polygon];
        sites.extend(vec![Site::from(at(10.0, 45.0)); 500]);
        let raw = Reader::new().lon_lat().raw_from_sites(
            "zones",
            sites.into_iter().map(Ok::<_, String>),
            None,
            None,
        );
        let message =
            Inputs::new(raw.unwrap()).into_scenes().err().map(|refusal| refusal.to_string());
        assert_eq!(
            message.as_ref().is_some_and(|text| text.starts_with("zones: site 0 covers (-1")),
            is_refused,
            "{message:?}"
        );
    }
}
