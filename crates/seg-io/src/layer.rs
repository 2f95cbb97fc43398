//! The features of one input.

use std::borrow::Cow;
use std::fmt;

use seg_predicates::{Point, Rect, Site};

use crate::crs::Crs;
use crate::projection::Projection;
use crate::{Field, FieldType};

/// The features of one input, in their order, as sites in a plane.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub(crate) sites: Vec<Site>,
    /// Unless they are the positions.
    pub(crate) ids: Option<Vec<String>>,
    /// The type of the field that they are from.
    pub(crate) id_type: FieldType,
    pub(crate) fields: Vec<Field>,
    pub(crate) missing_fields: Vec<String>,
    /// For each site its feature's position, unless that is its own.
    pub(crate) features: Option<Vec<usize>>,
    /// For a scene of an input, where each of its features is in the whole.
    pub(crate) origins: Option<Vec<Origin>>,
    /// The input's name without its extension, and the field that the ids are from.
    pub(crate) source: [String; 2],
    pub(crate) crs: Option<Crs>,
    pub(crate) projection: Option<Projection>,
    pub(crate) notes: Vec<Note>,
}

/// The place of a feature in its input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) row: usize,
    /// The position of its first site. That is its row, unless features are split.
    pub(crate) first_site: usize,
}

/// Something that the user should be told about an input, in one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    is_warning: bool,
}

impl Note {
    /// A note that the user may choose not to see.
    pub fn remark(text: String) -> Self {
        Self { text, is_warning: false }
    }

    /// A note that the result may not be what the user expects.
    pub fn warning(text: String) -> Self {
        Self { text, is_warning: true }
    }

    /// Whether the result may not be what the user expects.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Layer {
    /// The sites. A feature without geometry is an empty one. Longitude and latitude have been
    /// projected to metres.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The id of the site at a position. Without ids of its own, that is its [position](Self::position_in_input).
    pub fn id(&self, site: usize) -> Cow<'_, str> {
        self.ids
            .as_ref()
            .and_then(|ids| ids.get(site))
            .map_or_else(|| self.position_in_input(site).to_string().into(), Into::into)
    }

    /// The position of the site with an id.
    pub fn position(&self, id: &str) -> Option<usize> {
        match &self.ids {
            Some(ids) => ids.iter().position(|own| own == id),
            None => {
                let position = id.parse().ok()?;
                match &self.origins {
                    Some(origins) => {
                        origins.iter().position(|origin| origin.first_site == position)
                    }
                    None => (position < self.sites.len()).then_some(position),
                }
            }
        }
    }

    /// The position of a site among those of the whole input. That is its position here, unless this is one
    /// [scene](crate::RawLayer::split) of the input.
    pub fn position_in_input(&self, site: usize) -> usize {
        let feature = self.feature(site);
        let Some(origin) = self.origins.as_ref().and_then(|origins| origins.get(feature)) else {
            return site;
        };
        let first_of_feature = match &self.features {
            Some(features) => features.partition_point(|&earlier| earlier < feature),
            None => site,
        };
        origin.first_site + (site - first_of_feature)
    }

    /// The position of a site's feature in the whole input.
    pub(crate) fn row_in_input(&self, site: usize) -> usize {
        let feature = self.feature(site);
        let origin = self.origins.as_ref().and_then(|origins| origins.get(feature));
        origin.map_or(feature, |origin| origin.row)
    }

    /// Says that the ids are whole numbers, for the formats that keep an id's type. A file says so itself.
    pub fn with_integer_ids(self) -> Self {
        Self { id_type: FieldType::Integer, ..self }
    }

    /// The fields that were [kept](crate::Reader::keep), each with a value for each feature.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The names of fields to keep that the input was [allowed](crate::Reader::allow_missing_fields) to lack, and does.
    pub fn missing_fields(&self) -> &[String] {
        &self.missing_fields
    }

    /// The position of a site's feature. That is the site's own, unless features were split.
    pub fn feature(&self, site: usize) -> usize {
        self.features.as_ref().and_then(|features| features.get(site).copied()).unwrap_or(site)
    }

    /// What was assumed or noticed in reading it.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Whether the input is in longitude and latitude, which have been projected to the sites' plane.
    pub fn is_projected(&self) -> bool {
        self.projection.is_some()
    }

    /// A point of the sites' plane in the input's coordinates.
    pub fn to_input(&self, point: Point) -> Point {
        self.projection.as_ref().map_or(point, |projection| projection.backward(point))
    }

    /// A box of the sites' plane around a box of the input's coordinates, if it can be projected. One of
    /// degrees must lie within 120° of the centre of the data.
    pub fn to_plane(&self, bounds: Rect) -> Option<Rect> {
        self.projection.as_ref().map_or(Some(bounds), |projection| projection.forward_box(bounds))
    }

    /// A path of the sites' plane in the input's coordinates. Longitudes run on over the antimeridian.
    pub fn path_to_input<'a>(&self, path: &'a [Point]) -> Cow<'a, [Point]> {
        self.projection
            .as_ref()
            .map_or(path.into(), |projection| projection.backward_path(path).into())
    }

    /// The same for a ring of a cell, whose long sides get more vertices so that they can bend.
    pub fn ring_to_input<'a>(&self, ring: &'a [Point]) -> Cow<'a, [Point]> {
        self.projection
            .as_ref()
            .map_or(ring.into(), |projection| projection.backward_ring(ring, None).into())
    }

    /// The same for all the rings of a polygon. Beside the antimeridian, it goes to the side that a site is on.
    pub fn polygon_to_input(&self, rings: &[Vec<Point>], site: usize) -> Vec<Vec<Point>> {
        let near =
            self.sites.get(site).and_then(|site| site.segments().first()).map(|own| own.start());
        self.projection
            .as_ref()
            .map_or_else(|| rings.to_vec(), |own| own.backward_polygon(rings, near))
    }

    /// The layer's name and that of its ids, as the one word each that a weights file has room for.
    pub(crate) fn weights_header(&self) -> String {
        let word = |text: &str, default: &str| {
            if text.is_empty() {
                default.to_owned()
            } else {
                text.replace(|c: char| c.is_whitespace() || c.is_control(), "_")
            }
        };
        format!("{} {}", word(&self.source[0], "sites"), word(&self.source[1], "id"))
    }

    /// What the plane's unit of length is called, if that is known.
    pub(crate) fn unit(&self) -> Option<&str> {
        if self.is_projected() {
            return Some("m");
        }
        let unit = &self.crs.as_ref()?.system.as_ref()?.unit;
        let known = [(1.0, "m"), (1000.0, "km"), (0.3048, "ft"), (1f64.to_radians(), "°")];
        known.into_iter().find(|own| (unit.size / own.0 - 1.0).abs() < 1e-4).map(|own| own.1)
    }

    /// The box around all the sites, unless all are empty.
    pub fn bounds(&self) -> Option<Rect> {
        self.sites.iter().filter_map(Site::bounds).reduce(Rect::union)
    }

    /// The number of segments in all the sites, where a point counts as one.
    pub fn segment_count(&self) -> usize {
        self.sites.iter().map(|site| site.segments().len()).sum()
    }
}

impl From<Vec<Site>> for Layer {
    fn from(sites: Vec<Site>) -> Self {
        Self { sites, ..Self::default() }
    }
}
