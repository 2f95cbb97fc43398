//! The band below a map: its keys, its scale bar and its caption.

use std::io;

use seg_predicates::Site;

use super::canvas::{BAND, Canvas, MARGIN};
use super::caption::Line;
use super::palette::{FILL, INK, PAPER};

/// The size of the letters, which can still be read in a picture that is shrunk to fit a screen.
const LETTERS: f64 = 18.0;

/// The width of a key's sample, and the greatest width of the scale bar.
const SAMPLE: f64 = 26.0;
const BAR: f64 = 200.0;

/// How words are drawn.
#[derive(Clone, Copy)]
pub(in crate::write) enum Lettering {
    /// As text, in a font of the reader's.
    Text,
    /// As shapes, for pixels that are the same on every machine.
    #[cfg(feature = "png")]
    Outlines,
}

/// An entry of the legend: a name and its colour, or for an area the colours of its inside and its outline.
#[derive(Clone, Copy)]
pub(super) enum Key {
    Dot(&'static str, &'static str),
    Line(&'static str, &'static str),
    Area(&'static str, &'static str, &'static str),
    /// An area that is filled as sites are.
    Polygon(&'static str, &'static str),
}

impl Key {
    pub(super) fn of_sites(name: &'static str, sites: &[Site], colour: &'static str) -> Self {
        if sites.iter().any(|site| site.polygons().len() > 0) {
            Self::Polygon(name, colour)
        } else if sites.iter().flat_map(Site::segments).all(|segment| segment.is_point()) {
            Self::Dot(name, colour)
        } else {
            Self::Line(name, colour)
        }
    }

    /// The key's name, and its sample as an element whose left end is at (x, y).
    fn sample(self, x: f64, y: f64) -> (&'static str, String) {
        let area = |fill: &str, opacity: f64, stroke: &str| {
            format!(
                r#"<rect x="{x}" y="{}" width="{SAMPLE}" height="14" fill="{fill}" fill-opacity="{opacity}" stroke="{stroke}"/>"#,
                y - 7.0
            )
        };
        match self {
            Self::Dot(name, colour) => (
                name,
                format!(r#"<circle cx="{}" cy="{y}" r="4" fill="{colour}"/>"#, x + SAMPLE - 6.0),
            ),
            Self::Line(name, colour) => (
                name,
                format!(r#"<path d="M{x} {y}h{SAMPLE}" stroke="{colour}" stroke-width="2.5"/>"#),
            ),
            Self::Area(name, fill, stroke) => (name, area(fill, 1.0, stroke)),
            Self::Polygon(name, colour) => {
                (name, area(if colour == INK { FILL } else { colour }, 0.35, colour))
            }
        }
    }
}

pub(super) struct Legend<'a> {
    pub(super) keys: Vec<Key>,
    pub(super) unit: Option<&'a str>,
    pub(super) lettering: Lettering,
}

impl Legend<'_> {
    pub(super) fn draw(&self, canvas: &mut Canvas<'_>) -> io::Result<()> {
        let [width, height] = canvas.size;
        let mut x = MARGIN;
        let caption = std::mem::take(&mut canvas.caption);
        let band = BAND + caption.iter().map(Line::height).sum::<f64>();
        let [top, first_row, second_row, mut next_row] =
            [0.0, 16.0, 48.0, 66.0].map(|down| height - band + down);
        writeln!(
            canvas.out,
            r#"<rect y="{top}" width="{width}" height="{band}" fill="{PAPER}"/>"#
        )?;
        for key in &self.keys {
            let (name, sample) = key.sample(x, first_row);
            writeln!(canvas.out, "{sample}")?;
            self.write(canvas, [x + SAMPLE + 8.0, first_row], LETTERS, name)?;
            x += (SAMPLE + 26.0 + 0.55 * LETTERS * name.len() as f64).round();
        }
        let (length, label) = round_length(BAR * canvas.scale());
        let bar = (length / canvas.scale() * 100.0).round() / 100.0;
        if bar.is_finite() {
            writeln!(
                canvas.out,
                r#"<path d="M{MARGIN} {}v8h{bar}v-8" fill="none" stroke="{INK}" stroke-width="1.5"/>"#,
                second_row - 4.0
            )?;
            let label = match self.unit {
                Some("m") if (1e3..1e9).contains(&length) => format!("{} km", length / 1e3),
                Some(unit) => format!("{label} {unit}"),
                None => label,
            };
            self.write(canvas, [MARGIN + bar.round() + 10.0, second_row], LETTERS, &label)?;
        }
        for line in caption {
            self.write(canvas, [MARGIN, next_row + line.height() / 2.0], line.letters, &line.text)?;
            next_row += line.height();
        }
        Ok(())
    }

    /// Writes words that start level with a place.
    fn write(
        &self,
        canvas: &mut Canvas<'_>,
        [x, y]: [f64; 2],
        letters: f64,
        text: &str,
    ) -> io::Result<()> {
        let place = [x, (y + letters / 3.0).round()];
        match self.lettering {
            Lettering::Text => canvas.text_of_size(place, "start", text, letters),
            #[cfg(feature = "png")]
            Lettering::Outlines => {
                let path = crate::write::png::outlines(text, place, letters)?;
                writeln!(canvas.out, r#"<path fill="{INK}" d="{path}"/>"#)
            }
        }
    }
}

/// The greatest of 1, 2 and 5 times a power of ten that is at most a length, and its digits.
fn round_length(most: f64) -> (f64, String) {
    let text = format!("{most:e}");
    let (digits, power) = text.split_once('e').unwrap_or(("1", "0"));
    let lead = ["5", "2"].into_iter().find(|&lead| digits >= lead).unwrap_or("1");
    let short = format!("{lead}e{power}");
    let length: f64 = short.parse().unwrap_or(most);
    (length, if (1e-4..1e7).contains(&length) { length.to_string() } else { short })
}
