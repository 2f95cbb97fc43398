//! The options of a tessellation.

use seg_predicates::Site;

use crate::Error;

/// Where the cells of a [tessellation](crate::Builder::tessellation) may lie. Without a limit, that is the sites'
/// [usual box](crate::Voronoi::default_clip), widened to hold any buffer and the enclosures that have sites.
#[derive(Clone, Copy, Debug, Default)]
pub struct StudyArea<'a> {
    pub(super) limit: Option<&'a [Site]>,
    pub(super) barriers: &'a [Site],
    pub(super) buffer: Option<f64>,
    pub(super) min_share: f64,
    pub(super) snap: f64,
    pub(super) is_by_enclosure: bool,
}

impl<'a> StudyArea<'a> {
    /// A study area with no limit, no barriers and no buffer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the cells within the union of some polygons, each filled by the even-odd rule.
    ///
    /// A connected part of the limit that no barrier cuts is divided among all the sites, also those outside it, unless
    /// there is a [least share](Self::min_share).
    pub fn limit(self, polygons: &'a [Site]) -> Self {
        Self { limit: Some(polygons), ..self }
    }

    /// Cuts the area into *enclosures* along some lines and outlines, and along the limit's. Each enclosure
    /// is divided among the sites that reach into it, and is left out if there are none. A barrier that
    /// encloses nothing has no effect.
    ///
    /// A barrier that misses another, or the limit, only by rounding is taken to reach it. That is by up to 2⁻⁴⁴ of their
    /// largest coordinate.
    pub fn barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Keeps each cell within a distance of its site. Arcs become chords that stray by at most 1/1024 of that distance.
    pub fn buffer(self, distance: f64) -> Self {
        Self { buffer: (distance != f64::INFINITY).then_some(distance), ..self }
    }

    /// Gives a site a cell only in the enclosures that hold at least this part of it, from 0 to 1, and always in the one
    /// that holds most. The part is that of its area, or of its length if it has no area, or else of its points.
    pub fn min_share(self, share: f64) -> Self {
        Self { min_share: share, ..self }
    }

    /// Takes a barrier whose free end is within this distance of another barrier, or of the limit, to reach it. The gap is
    /// closed by the shortest line.
    pub fn snap(self, distance: f64) -> Self {
        Self { snap: distance, ..self }
    }

    /// Gives a [cell](crate::Cell::enclosure) for each site in each of its enclosures, and a cell without a site for the
    /// land of an enclosure that no site takes. Those cells tile the area.
    ///
    /// Enclosures are numbered from left to right. Without a limit, 0 is what lies outside all the barriers' blocks, as far
    /// as the usual box, and the area has all the blocks too.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Rect, Site, StudyArea};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let town = [Site::polygon([Rect::new(at(0.0, 0.0), at(10.0, 2.0)).corners()])];
    /// let street = [Site::polyline([at(3.0, 0.0), at(3.0, 1.9)])];
    ///
    /// let area = StudyArea::new().limit(&town).barriers(&street).snap(0.5).by_enclosure();
    /// let plots = Builder::new().tessellation(&[at(9.0, 1.0).into()], area, None)?;
    /// let rows = Vec::from_iter(plots.cells().iter().map(|cell| (cell.sites(), cell.enclosure())));
    /// assert_eq!(rows, [(&[0][..], Some(1)), (&[][..], Some(0))]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    pub fn by_enclosure(self) -> Self {
        Self { is_by_enclosure: true, ..self }
    }

    /// Checks the numbers that do not depend on the sites.
    pub(super) fn check(self) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&self.min_share) {
            return Err(Error::Share);
        }
        if self.snap.is_nan() || self.snap < 0.0 {
            return Err(Error::SnapDistance);
        }
        let has_only_polygons = |site: &Site| {
            site.polygons().map(|edges| edges.len()).sum::<usize>() == site.segments().len()
        };
        match self.limit.unwrap_or_default().iter().position(|site| !has_only_polygons(site)) {
            Some(position) => Err(Error::LimitIsNoPolygon { position }),
            None => Ok(()),
        }
    }
}
