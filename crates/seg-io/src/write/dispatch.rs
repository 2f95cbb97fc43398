//! For each kind of result, choosing the module that writes a format.

use std::io::{self, Write};
use std::path::Path;

use super::output::Output;
use super::svg::Lettering;
use super::{
    About, Cells, Format, Links, Paths, Product, SceneProducts, SitePoints, page, svg, weights,
};

impl Links<'_> {
    /// Writes the graph.
    ///
    /// # Errors
    /// If the format cannot hold an id or a field, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        self.check(format)?;
        match format {
            Format::Html => page::links(out, self),
            Format::Gal => weights::gal(out, &[self]),
            Format::Gwt => weights::gwt(out, &[self]),
            #[cfg(feature = "png")]
            Format::Png => {
                super::png::render(out, |text| svg::links(text, self, Lettering::Outlines))
            }
            Format::Svg => svg::links(out, self, Lettering::Text),
            _ => self.write_table(out, format),
        }
    }

    /// Writes the graph to a file, whole or not at all. `proceed` is asked now and then whether to go on.
    ///
    /// A GeoPackage that exists gets the graph as a layer, and keeps all else. A layer of that name is replaced if this
    /// crate wrote it, or if the name was [given](Self::with_layer_name).
    /// Any other file is replaced, as by [`write_file`](crate::write_file).
    ///
    /// # Errors
    /// If the graph cannot be written, or `proceed` says no. The file is then as it was. The error is of the kind
    /// [`AlreadyExists`](io::ErrorKind::AlreadyExists) if another program's layer is in the way.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl Cells<'_> {
    /// Writes the cells.
    ///
    /// # Errors
    /// If the format holds no cells, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            _ if !format.holds_cells() => Err(format.refusal("holds no cells")),
            #[cfg(feature = "png")]
            Format::Png => {
                super::png::render(out, |text| svg::cells(text, self, Lettering::Outlines))
            }
            Format::Svg => svg::cells(out, self, Lettering::Text),
            Format::Html => page::cells(out, self),
            _ => self.write_table(out, format),
        }
    }

    /// Writes the cells to a file, as [`Links::save`] does.
    ///
    /// # Errors
    /// If the cells cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl Paths<'_> {
    /// Writes the polylines, in a format that [holds cells](Format::holds_cells).
    ///
    /// # Errors
    /// If the format is another, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            #[cfg(feature = "png")]
            Format::Png => {
                super::png::render(out, |text| svg::paths(text, self, Lettering::Outlines))
            }
            Format::Svg => svg::paths(out, self, Lettering::Text),
            Format::Html => page::paths(out, self),
            _ => self.write_table(out, format),
        }
    }

    /// Writes the polylines to a file, as [`Links::save`] does.
    ///
    /// # Errors
    /// If the polylines cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl SitePoints<'_> {
    /// Writes the points, in a format that [holds cells](Format::holds_cells).
    ///
    /// # Errors
    /// If the format is another, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            _ if !format.holds_cells() => Err(format.refusal("holds no points")),
            Format::Svg | Format::Png => self.links.write(out, format),
            Format::Html => page::points(out, self),
            _ => self.write_table(out, format),
        }
    }

    /// Writes the points to a file, as [`Links::save`] does.
    ///
    /// # Errors
    /// If the points cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl About {
    /// Writes a page that has these words beside a picture, which is given as SVG.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_page_of_picture(&self, out: &mut dyn Write, svg: &[u8]) -> io::Result<()> {
        page::picture(out, self, svg)
    }
}

impl SceneProducts<'_> {
    fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        format.check_scenes(self.keys)?;
        let mut graphs = Vec::new();
        for product in &self.products {
            if let Product::Links(links) = product {
                links.check(format)?;
                graphs.push(links);
            }
        }
        if !format.holds_cells() {
            if graphs.is_empty() {
                return Err(format.refusal("holds only graphs"));
            }
            self.check_names_differ(&graphs, format)?;
        }
        match format {
            Format::Gal => weights::gal(out, &graphs),
            Format::Gwt => weights::gwt(out, &graphs),
            _ => self.write_table(out, format),
        }
    }
}

impl Product<'_> {
    /// Writes the result.
    ///
    /// # Errors
    /// If the format cannot hold the result, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match self {
            Self::Links(links) => links.write(out, format),
            Self::Cells(cells) => cells.write(out, format),
            Self::Points(points) => points.write(out, format),
            Self::Paths(paths) => paths.write(out, format),
            Self::Scenes(scenes) => scenes.write(out, format),
        }
    }

    /// Writes the result to a file, as [`Links::save`] does.
    ///
    /// # Errors
    /// If the result cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}
