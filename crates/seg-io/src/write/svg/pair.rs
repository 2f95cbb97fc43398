//! A picture of why two sites are joined, or are not.

use std::io::{self, Write};

use seg_predicates::{Point, Rect, Segment};

use super::canvas::{Canvas, sides};
use super::palette::{INK, PAPER, WITNESS};
use crate::Layer;
use crate::write::nodes::{Location, Nodes};

/// The side of each panel, and where their upper left corners are.
const PANEL: f64 = 460.0;
const CORNERS: [[f64; 2]; 2] = [[24.0, 56.0], [540.0, 56.0]];

/// The colours of Okabe and Ito for blockers, which colour-blind readers can tell apart, and grey.
const COLOURS: [&str; 6] = ["#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#b8a900"];
const OTHERS: &str = "#b4bcc4";

type Path = Vec<[f64; 2]>;

/// Two panels: the scene around two sites, and the square of their generators' parameters.
#[derive(Clone, Debug)]
pub struct PairFigure<'a> {
    /// The sites, and then any targets.
    nodes: Nodes<'a>,
    barriers: Option<&'a Layer>,
    title: String,
    sites: [usize; 2],
    generators: [Point; 2],
    neighbourhood: Vec<Point>,
    square: Option<([Segment; 2], [f64; 2])>,
    blockers: Vec<(usize, Vec<Vec<Path>>)>,
    free: Vec<Path>,
    rectangles: Vec<[[f64; 2]; 2]>,
    remark: Option<String>,
}

impl<'a> PairFigure<'a> {
    /// The scene around the sites at two positions, with a generator on each and the outline of
    /// their neighbourhood.
    pub fn new(
        layer: &'a Layer,
        title: String,
        sites: [usize; 2],
        generators: [Point; 2],
        neighbourhood: Vec<Point>,
    ) -> Self {
        Self {
            nodes: layer.into(),
            barriers: None,
            title,
            sites,
            generators,
            neighbourhood,
            square: None,
            blockers: Vec::new(),
            free: Vec::new(),
            rectangles: Vec::new(),
            remark: None,
        }
    }

    /// Adds a second layer, whose positions follow those of the sites.
    pub fn with_targets(mut self, targets: &'a Layer) -> Self {
        self.nodes.second = Some(targets);
        self
    }

    /// Adds a layer of barriers, whose positions follow those of the sites and of any targets.
    pub fn with_barriers(self, barriers: &'a Layer) -> Self {
        Self { barriers: Some(barriers), ..self }
    }

    /// Adds the parameter square of the generators' segments, with a mark at their parameters.
    pub fn with_square(self, segments: [Segment; 2], parameters: [f64; 2]) -> Self {
        Self { square: Some((segments, parameters)), ..self }
    }

    /// Adds a site in a colour of its own, with the areas of the square that it blocks, each as rings.
    pub fn with_blocker(mut self, site: usize, areas: Vec<Vec<Vec<[f64; 2]>>>) -> Self {
        self.blockers.push((site, areas));
        self
    }

    /// Adds a curve of the square that is free though it has no area. A point is its own two ends.
    pub fn with_free_curve(mut self, curve: Vec<[f64; 2]>) -> Self {
        self.free.push(curve);
        self
    }

    /// Adds a dashed rectangle to the square, by its ranges of t1 and t2.
    pub fn with_rectangle(mut self, ranges: [[f64; 2]; 2]) -> Self {
        self.rectangles.push(ranges);
        self
    }

    /// Adds a line of text at the foot.
    pub fn with_remark(self, remark: String) -> Self {
        Self { remark: Some(remark), ..self }
    }

    /// Writes the picture as SVG.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let last_corner = if self.square.is_some() { CORNERS[1] } else { CORNERS[0] };
        let width = last_corner[0] + PANEL + 24.0;
        let mut canvas = Canvas::blank(
            out,
            [width.max(700.0), if self.remark.is_some() { 622.0 } else { 596.0 }],
        )?;
        if let Some(remark) = &self.remark {
            canvas.text([24.0, 602.0], "start", remark)?;
        }
        canvas.text([24.0, 34.0], "start", &self.title)?;
        self.scene(&mut canvas)?;
        if let Some((_, parameters)) = self.square {
            self.parameter_square(&mut canvas, parameters)?;
        }
        self.legend(&mut canvas)?;
        canvas.close()
    }

    /// Draws a row of keys for the two sites and the blockers that have colours.
    fn legend(&self, canvas: &mut Canvas<'_>) -> io::Result<()> {
        let named =
            self.coloured().take(COLOURS.len()).map(|(site, colour)| (self.name(site), colour));
        let pair = match (self.nodes.second, self.sites) {
            (Some(_), [a, b]) => format!("{} and {}", self.name(a), self.name(b)),
            (None, [a, b]) => {
                format!("sites {} and {}", self.nodes.first.id(a), self.nodes.first.id(b))
            }
        };
        let mut x = 24.0;
        for (name, colour) in std::iter::once((pair, INK)).chain(named) {
            writeln!(
                canvas.out,
                r#"<rect x="{x}" y="562" width="14" height="14" fill="{colour}"/>"#
            )?;
            canvas.text([x + 20.0, 574.0], "start", &name)?;
            x += 40.0 + 8.0 * name.chars().count() as f64;
        }
        Ok(())
    }

    /// What a position is among all the layers: the word for it, its layer, and its position there.
    fn find(&self, position: usize) -> (&'static str, &'a Layer, usize) {
        if let Some((barriers, site)) = self.barriers.zip(position.checked_sub(self.nodes.len())) {
            return ("barrier", barriers, site);
        }
        let Location { is_in_second_layer, layer, site } = self.nodes.find(position);
        (if is_in_second_layer { "target" } else { "site" }, layer, site)
    }

    fn name(&self, position: usize) -> String {
        let (noun, layer, site) = self.find(position);
        format!("{noun} {}", layer.id(site))
    }

    /// Each blocker with its colour.
    fn coloured(&self) -> impl Iterator<Item = (usize, &'static str)> {
        self.blockers
            .iter()
            .map(|&(site, _)| site)
            .zip(COLOURS.into_iter().chain(std::iter::repeat(OTHERS)))
    }

    /// The square of the plane that the first panel shows.
    fn window(&self) -> Rect {
        let all = self.nodes;
        let segments = self.square.iter().flat_map(|(segments, _)| segments.map(Segment::bounds));
        let span = Rect::new(self.generators[0], self.generators[1]);
        let mut focus = segments.fold(span, Rect::union);
        if self.square.is_none() {
            focus = self
                .sites
                .iter()
                .filter_map(|&site| all.site(site)?.bounds())
                .fold(focus, Rect::union);
        }
        // A huge neighbourhood is cut off.
        let whole = self.neighbourhood.iter().map(|&point| point.into()).fold(focus, Rect::union);
        let focus = if whole.size().max() < 4.0 * focus.size().max() { whole } else { focus };
        let reach = focus.size().max() * 0.75;
        Rect::from(focus.centre()).grown(if reach > 0.0 { reach } else { 1.0 })
    }

    fn scene(&self, canvas: &mut Canvas<'_>) -> io::Result<()> {
        let all = self.nodes.sites().chain(self.barriers.into_iter().flat_map(Layer::sites));
        let window = self.window();
        canvas.show(window, CORNERS[0], PANEL);

        let frame = frame(CORNERS[0]);
        writeln!(
            canvas.out,
            r#"<clipPath id="scene"><rect {frame}/></clipPath><g clip-path="url(#scene)">"#
        )?;
        writeln!(
            canvas.out,
            r#"<g fill="{WITNESS}" fill-opacity="0.12" stroke="{WITNESS}" stroke-dasharray="5 4">"#
        )?;
        canvas.path(sides(
            &[&self.neighbourhood[..], &self.neighbourhood[..self.neighbourhood.len().min(1)]]
                .concat(),
        ))?;
        writeln!(canvas.out, "</g>")?;
        let in_view = all.filter(|site| site.bounds().is_some_and(|bounds| bounds.meets(window)));
        canvas.lines_and_polygons(in_view.clone(), OTHERS)?;
        canvas.points(in_view, OTHERS)?;
        canvas.pen = 2.0;
        for (site, colour) in self.coloured().chain(self.sites.map(|site| (site, INK))) {
            let (_, layer, site) = self.find(site);
            canvas.lines_and_polygons(layer.sites().get(site), colour)?;
            canvas.points(layer.sites().get(site), colour)?;
        }
        canvas.strokes(INK, 2.0, self.square.into_iter().flat_map(|(segments, _)| segments))?;
        canvas.strokes(
            WITNESS,
            1.0,
            [Segment::new(self.generators[0], self.generators[1])].into_iter(),
        )?;
        canvas.strokes(WITNESS, 4.5, self.generators.into_iter().map(Segment::from))?;
        writeln!(canvas.out, r#"</g><rect {frame} fill="none" stroke="{OTHERS}"/>"#)
    }

    fn parameter_square(&self, canvas: &mut Canvas<'_>, parameters: [f64; 2]) -> io::Result<()> {
        let point = |[x, y]: [f64; 2]| Point::clamped(x, y);
        let path = |path: &Path| {
            path.windows(2)
                .map(|pair| Segment::new(point(pair[0]), point(pair[1])))
                .collect::<Vec<_>>()
        };
        canvas.show(Rect::new(Point::ORIGIN, point([1.0; 2])), CORNERS[1], PANEL);
        writeln!(canvas.out, r#"<rect {} fill="white" stroke="{INK}"/>"#, frame(CORNERS[1]))?;
        for ((_, areas), (_, colour)) in self.blockers.iter().zip(self.coloured()) {
            writeln!(canvas.out, r#"<g fill="{colour}" opacity="0.45">"#)?;
            for rings in areas {
                canvas.path(rings.iter().flat_map(path))?;
            }
            writeln!(canvas.out, "</g>")?;
        }
        canvas.strokes(PAPER, 2.0, self.free.iter().flat_map(path))?;
        canvas.strokes(INK, 0.7, self.free.iter().flat_map(path))?;
        for &[[left, right], [bottom, top]] in &self.rectangles {
            let [a, b, c, d] = Rect::new(point([left, bottom]), point([right, top])).corners();
            writeln!(canvas.out, r#"<g stroke-dasharray="9 7">"#)?;
            canvas.strokes(INK, 1.4, sides(&[a, b, c, d, a]))?;
            writeln!(canvas.out, "</g>")?;
        }
        canvas.strokes(WITNESS, 4.5, [point(parameters).into()].into_iter())?;
        let [left, bottom] = [CORNERS[1][0], CORNERS[1][1] + PANEL];
        canvas.text(
            [left + PANEL / 2.0, bottom + 22.0],
            "middle",
            &format!("t1, along {}; white is free", self.name(self.sites[0])),
        )?;
        writeln!(canvas.out, r#"<g transform="rotate(-90)">"#)?;
        canvas.text(
            [PANEL / 2.0 - bottom, left - 10.0],
            "middle",
            &format!("t2, along {}", self.name(self.sites[1])),
        )?;
        writeln!(canvas.out, "</g>")?;
        canvas.text([left - 8.0, bottom + 18.0], "end", "0")?;
        canvas.text([left + PANEL, bottom + 22.0], "middle", "1")?;
        canvas.text([left - 8.0, bottom - PANEL + 6.0], "end", "1")
    }
}

fn frame([x, y]: [f64; 2]) -> String {
    format!(r#"x="{x}" y="{y}" width="{PANEL}" height="{PANEL}""#)
}
