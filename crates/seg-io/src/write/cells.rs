//! Areas that belong to sites, ready to write.

use std::io::{self, Write};

use seg_predicates::Point;

use super::{Format, csv, geojson, svg};
use crate::Layer;

/// A polygon: its outer ring and then its holes, each ending at its start.
pub(super) type Rings<'a> = &'a [Vec<Point>];

#[derive(Clone, Debug)]
pub(super) struct Cell<'a> {
    pub(super) sites: &'a [usize],
    pub(super) polygons: Vec<Rings<'a>>,
}

/// Areas that belong to sites of a layer, ready to write.
#[derive(Clone, Debug)]
pub struct Cells<'a> {
    pub(super) layer: &'a Layer,
    pub(super) cells: Vec<Cell<'a>>,
}

impl<'a> Cells<'a> {
    /// The cells, each as the positions of its sites and its polygons. A polygon is its outer ring
    /// and then its holes, each ending at its start.
    pub fn new(
        layer: &'a Layer,
        cells: impl IntoIterator<Item = (&'a [usize], Vec<&'a [Vec<Point>]>)>,
    ) -> Self {
        Self {
            layer,
            cells: cells.into_iter().map(|(sites, polygons)| Cell { sites, polygons }).collect(),
        }
    }

    /// Writes the cells.
    ///
    /// # Errors
    /// If the format holds no cells, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => super::geopackage::cells(out, self),
            #[cfg(feature = "png")]
            Format::Png => super::png::render(out, |text| svg::cells(text, self)),
            Format::Gal | Format::Gwt | Format::GraphMl | Format::Html => {
                Err(format.refusal("holds no cells"))
            }
            Format::Csv => csv::cells(out, self),
            Format::GeoJson => geojson::cells(out, self),
            Format::Svg => svg::cells(out, self),
            #[cfg(not(all(feature = "geopackage", feature = "png")))]
            _ => Err(format.refusal("needs a feature that seg-io was built without")),
        }
    }
}
