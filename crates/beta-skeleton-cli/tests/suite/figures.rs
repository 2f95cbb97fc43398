//! The manual's figures are what today's code draws. `cargo xtask figures` draws them again.

use beta_skeleton::{Explanation, Moving, Pair, Point, Rect, Rule, Shape, Site, Track};

use crate::common;

const INK: &str = "#3d4852";
const FREE: &str = "#0072b2";
const ALERT: &str = "#d55e00";

/// A panel's side, and the room for text below it.
const SIDE: f64 = 300.0;
const FOOT: f64 = 56.0;

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
}

fn check(name: &str, picture: &str) {
    let path = format!("{}/docs/figures/{name}.svg", common::ROOT);
    if std::env::var_os("DRAW_FIGURES").is_some() {
        std::fs::write(&path, picture).unwrap();
    }
    let is_fresh = std::fs::read_to_string(&path).is_ok_and(|stored| stored == picture);
    assert!(is_fresh, "docs/figures/{name}.svg is stale; run `cargo xtask figures`");
}

/// A square view of the plane, with two lines of text below it.
struct Panel {
    view: Rect,
    shapes: String,
    text: [String; 2],
}

impl Panel {
    fn new(centre: Point, reach: f64, text: [&str; 2]) -> Self {
        Self {
            view: Rect::from(centre).grown(reach),
            shapes: String::new(),
            text: text.map(str::to_owned),
        }
    }

    fn path(&mut self, points: &[Point], style: &str) {
        let place = |&point: &Point| {
            let way = (point - self.view.min()) * (SIDE / self.view.size().x);
            format!("{:.1},{:.1}", way.x.clamp(-1e4, 1e4), (SIDE - way.y).clamp(-1e4, 1e4))
        };
        let points = Vec::from_iter(points.iter().map(place)).join(" ");
        self.shapes += &format!("<polyline points=\"{points}\" {style}/>\n");
    }

    fn line(&mut self, ends: [Point; 2], colour: &str, width: f64) {
        self.path(&ends, &format!(r#"stroke="{colour}" stroke-width="{width}""#));
    }

    /// For a site that is one path or one ring.
    fn site(&mut self, site: &Site, colour: &str) {
        let points = Vec::from_iter(
            site.segments()[..1]
                .iter()
                .map(|segment| segment.start())
                .chain(site.segments().iter().map(|segment| segment.end())),
        );
        let (fill, width) =
            if site.polygons().len() > 0 { ("#d5dbe3", 1.2) } else { ("none", 3.0) };
        self.path(&points, &format!(r#"fill="{fill}" stroke="{colour}" stroke-width="{width}""#));
    }

    fn neighbourhood(&mut self, rule: Rule, generators: [Point; 2], colour: &str) {
        let mut outline = rule.outline(generators, if rule.beta().is_finite() { 48 } else { 2 });
        if rule.beta().is_infinite() {
            outline =
                Rect::new(at(generators[0].x(), -9.0), at(generators[1].x(), 9.0)).corners().into();
        }
        outline.push(outline[0]);
        self.path(
            &outline,
            &format!(r#"fill="{colour}" fill-opacity="0.15" stroke="{colour}" stroke-width="2""#),
        );
        for generator in generators {
            self.line([generator; 2], colour, 10.0);
        }
    }
}

fn sheet(panels: &[Panel], columns: usize) -> String {
    let (width, height) =
        (SIDE * columns as f64, (SIDE + FOOT) * panels.len().div_ceil(columns) as f64);
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"14\" text-anchor=\"middle\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fdfcf9\"/>\n"
    );
    for (position, Panel { shapes, text: [title, remark], .. }) in panels.iter().enumerate() {
        let (x, y) =
            (SIDE * (position % columns) as f64, (SIDE + FOOT) * (position / columns) as f64);
        let (middle, first, second) = (x + SIDE / 2.0, y + SIDE + 20.0, y + SIDE + 40.0);
        text += &format!(
            "<svg x=\"{x}\" y=\"{y}\" width=\"{SIDE}\" height=\"{SIDE}\">\n{shapes}</svg>\n\
             <text x=\"{middle}\" y=\"{first}\" fill=\"{INK}\" font-weight=\"bold\">{title}</text>\n\
             <text x=\"{middle}\" y=\"{second}\" fill=\"{INK}\">{remark}</text>\n"
        );
    }
    text + "</svg>\n"
}

#[test]
fn neighbourhoods() {
    let rule = |beta, shape| Rule::new(beta, shape).unwrap();
    let family = [
        (Rule::visibility(), ["Segment, β = 0", "the visibility graph"]),
        (rule(0.7, Shape::Lune), ["Lens, β = 0.7", ""]),
        (Rule::gabriel(), ["Disc, β = 1", "the Gabriel graph"]),
        (Rule::relative_neighbourhood(), ["Lune, β = 2", "open: the relative neighbourhood graph"]),
        (rule(1.3, Shape::Circle), ["Circles, β = 1.3", ""]),
        (Rule::strip(), ["Strip, β = ∞", ""]),
    ];
    let panels = family.map(|(rule, text)| {
        let mut panel = Panel::new(Point::ORIGIN, 2.4, text);
        panel.neighbourhood(rule, [at(-1.0, 0.0), at(1.0, 0.0)], FREE);
        panel
    });
    check("neighbourhoods", &sheet(&panels, 3));
}

#[test]
fn a_witness_beside_a_blocker() {
    let wall = |a, b, c, d| Site::polyline([at(a, b), at(c, d)]);
    let sites = [wall(0.5, 0.0, 0.0, 9.0), wall(3.5, 0.5, 4.5, 9.0), wall(2.0, -0.5, 2.2, 3.0)];
    let Ok(Explanation::Joined(edge)) = Pair::new(&sites, Rule::gabriel(), 0, 1).unwrap().explain()
    else {
        panic!()
    };
    let blocked = [at(0.375, 2.25), at(3.75, 2.625)];
    assert!(Rule::gabriel().blocks(blocked.map(Into::into), sites[2].segments()[0]));
    let cases = [
        (blocked, ALERT, ["Blocked", "a third site reaches into the disc"]),
        (edge.witness().points(), FREE, ["A witness", "so the two long walls are joined"]),
    ];
    let panels = cases.map(|(generators, colour, text)| {
        let mut panel = Panel::new(at(2.2, 4.4), 5.6, text);
        for site in sites.iter() {
            panel.site(site, INK);
        }
        panel.neighbourhood(Rule::gabriel(), generators, colour);
        panel
    });
    check("witness", &sheet(&panels, 2));
}

#[test]
fn shapes_and_centroids() {
    let boxes = [
        [0.0, 0.0, 30.0, 5.0],
        [0.0, 8.0, 4.0, 12.0],
        [6.5, 8.0, 10.5, 12.0],
        [13.0, 8.0, 17.0, 12.0],
        [19.5, 8.0, 23.5, 12.0],
        [0.0, 15.0, 4.0, 19.0],
        [13.0, 15.0, 23.5, 19.0],
        [0.0, 22.0, 10.5, 30.0],
        [19.5, 24.0, 23.5, 28.0],
        [26.0, 8.0, 30.0, 30.0],
    ]
    .map(|[a, b, c, d]| Rect::new(at(a, b), at(c, d)));
    let (shapes, centroids) = (
        boxes.map(|bounds| Site::polygon([bounds.corners()])),
        boxes.map(|bounds| Site::from(bounds.centre())),
    );
    let [whole, reduced] =
        [&shapes, &centroids].map(|sites| beta_skeleton::graph(sites, Rule::gabriel()).unwrap());
    let is_lost =
        |edge: &&beta_skeleton::Edge| reduced.edge(edge.source(), edge.target()).is_none();
    let lost =
        format!("the {} in orange were missed", whole.edges().iter().filter(is_lost).count());
    let texts = [
        ["From centroids", &format!("{} pairs of neighbours", reduced.edges().len())],
        ["From shapes", &lost],
    ];
    let panels = [(&reduced, texts[0]), (&whole, texts[1])].map(|(graph, text)| {
        let mut panel = Panel::new(at(15.0, 15.0), 17.0, text);
        for site in shapes.iter() {
            panel.site(site, INK);
        }
        for edge in graph.edges() {
            let (ends, colour) =
                (edge.witness().points(), if is_lost(&edge) { ALERT } else { FREE });
            panel.line(ends, colour, 3.0);
            for end in ends {
                panel.line([end; 2], colour, 6.0);
            }
        }
        panel
    });
    check("centroids", &sheet(&panels, 2));
}

#[test]
fn pictures_by_the_command() {
    for (name, line) in [
        ("square", "explain fixtures/posts.wkt 0 1 --beta 0.9"),
        ("rectangles", "explain fixtures/crossing.wkt 1 3"),
        ("generators", "generators fixtures/crossing.wkt --rng"),
    ] {
        check(name, &common::output(&format!("{line} --format svg"), ""));
    }
}

/// The part of each picture of the README's gallery that is shown: its left, its top and its width.
const GALLERY: [(&str, [i32; 3]); 12] = [
    ("neighbours", [250, 40, 420]),
    ("blocks", [250, 40, 420]),
    ("walls", [250, 40, 300]),
    ("address", [300, 660, 420]),
    ("near", [300, 660, 420]),
    ("sight", [300, 660, 420]),
    ("tree", [300, 660, 420]),
    ("plots", [300, 660, 420]),
    ("cells", [150, 60, 750]),
    ("middle", [500, -50, 460]),
    ("widths", [500, -50, 460]),
    ("meetings", [340, 270, 380]),
];

/// Each picture of the gallery is drawn by the command that stands beside it.
#[test]
fn gallery() {
    let readme = std::fs::read_to_string(format!("{}/README.md", common::ROOT)).unwrap();
    assert_eq!(readme.matches("figures/gallery-").count(), GALLERY.len());
    for (name, [left, top, width]) in GALLERY {
        let row =
            readme.lines().find(|line| line.contains(&format!("gallery-{name}.svg"))).unwrap();
        let (_, line) = row.split_once("`beta-skeleton ").unwrap();
        let (line, _) = line.split_once(" -o ").unwrap();
        let in_folder = |word: &str| {
            let is_file = word.ends_with(".geojson") || word.ends_with(".csv");
            if is_file { format!("fixtures/riverside/{word}") } else { word.to_owned() }
        };
        let line = Vec::from_iter(line.split(' ').map(in_folder)).join(" ");
        let picture = common::output(&format!("{line} --format svg"), "");

        // The legend starts with a band, and is left out with the caption.
        let (map, _) = picture.split_once("<rect y=").unwrap();
        let (opening, shapes) = map.split_once(" stroke-linecap").unwrap();
        let (opening, _) = opening.split_once(" width").unwrap();
        // The paper must cover a view that reaches above the picture.
        let shapes = shapes.replacen("<rect ", &format!(r#"<rect y="{}" "#, top.min(0)), 1);
        let view = format!("{left} {top} {width} {}", width * 3 / 5);
        let cropped = format!(
            r#"{opening} width="200" height="120" viewBox="{view}" stroke-linecap{shapes}</svg>"#
        );
        check(&format!("gallery-{name}"), &(cropped + "\n"));
    }
}

#[test]
fn moving() {
    let paths = [
        [at(-2.0, -0.8), at(-2.0, 0.8)],
        [at(2.0, -0.8), at(2.0, 0.8)],
        [at(0.6, 4.2), at(-0.6, -4.2)],
    ];
    let tracks = paths.map(|[from, to]| Track::new([(0.0, from), (10.0, to)]).unwrap());
    let meetings = Moving::new(Rule::gabriel()).compute(&tracks).unwrap();
    let [before, after] = meetings.of_pair(0, 1) else { panic!("the third parts the two once") };
    let remarks = [
        (1.0, format!("they are neighbours until {:.2}", before.end())),
        (5.0, "the third is between them".to_owned()),
        (9.0, format!("they are neighbours again from {:.2}", after.start())),
    ];
    let panels = remarks.map(|(time, remark)| {
        let mut panel = Panel::new(Point::ORIGIN, 4.5, [&format!("At the time {time}"), &remark]);
        let places = tracks.each_ref().map(|track| track.place_at(time).unwrap());
        let edges = meetings.at(time);
        let colour = if edges.contains(&[0, 1]) { FREE } else { ALERT };
        for path in paths {
            panel.path(&path, &format!(r#"stroke="{INK}" stroke-dasharray="2 5""#));
        }
        panel.neighbourhood(Rule::gabriel(), [places[0], places[1]], colour);
        for edge in edges {
            panel.line(edge.map(|track| places[track]), INK, 2.0);
        }
        panel.line([places[2]; 2], INK, 10.0);
        panel
    });
    check("moving", &sheet(&panels, 3));
}

#[test]
fn centreline() {
    let shore = "0 20, 10 19, 24 25, 36 25, 38 14, 36 3, 42 0, 45 8, 45 22, 52 28, 62 26, 70 31, 72 40, 67 48, 60 52, \
                 60 62, 68 72, 72 82, 63 78, 53 66, 49 52, 42 42, 30 35, 12 30, 0 20";
    let island = "55 37, 59 35, 62 38, 58 41, 55 37";
    let lake = format!("POLYGON (({shore}), ({island}))");
    let points = |text: &str| {
        let numbers = text.split([' ', ',']).filter_map(|word| word.parse::<f64>().ok());
        Vec::from_iter(Vec::from_iter(numbers).chunks(2).map(|pair| at(pair[0], pair[1])))
    };
    let cases = [
        ("--min-branch 0", "the whole medial axis"),
        ("", "real arms, and a loop for the island"),
        ("--main --extend", "one line, from shore to shore"),
        ("--transects 4", "the width, at every step"),
    ];
    let panels = cases.map(|(flags, remark)| {
        let title = if flags.is_empty() { "The default" } else { flags };
        let mut panel = Panel::new(at(36.0, 41.0), 43.0, [title, remark]);
        for (ring, fill) in [(shore, "#d3e8f6"), (island, "#fdfcf9")] {
            panel.path(&points(ring), &format!(r#"fill="{fill}" stroke="{INK}""#));
        }
        for row in common::output(format!("centreline - {flags}").trim(), &lake).lines().skip(1) {
            let line = points(row.split(['(', ')']).nth(1).unwrap());
            assert!(!flags.contains("--main") || line.first() != line.last(), "{remark}");
            panel.path(&line, &format!(r#"fill="none" stroke="{ALERT}" stroke-width="2""#));
        }
        panel
    });
    check("centreline", &sheet(&panels, 2));
}
