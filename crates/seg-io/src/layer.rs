//! The features of one input.

use std::borrow::Cow;

use seg_predicates::{Point, Rect, Site};

use crate::crs::Crs;
use crate::projection::Projection;
use crate::timetable::{Timetable, Timing};
use crate::{Field, FieldType, Note};

/// The features of one input, in their order, as sites in a plane.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub(crate) sites: Vec<Site>,
    /// The id of each site, or `None` if the sites' positions serve as ids.
    pub(crate) ids: Option<Vec<String>>,
    /// The type of the field that the ids are from.
    pub(crate) id_type: FieldType,
    pub(crate) fields: Vec<Field>,
    pub(crate) missing_fields: Vec<String>,
    /// For each site the position of its feature, or `None` if each feature is one site.
    pub(crate) features: Option<Vec<usize>>,
    /// For a scene of an input, where each of its features is in the whole.
    pub(crate) origins: Option<Vec<Origin>>,
    /// The input's name without its extension.
    pub(crate) name: String,
    /// The name of the field that the ids are from, or empty.
    pub(crate) id_field: String,
    pub(crate) crs: Option<Crs>,
    pub(crate) projection: Option<Projection>,
    pub(crate) in_degrees: InDegrees,
    /// If the sites are tracks, what their times count, and the times of each.
    pub(crate) timing: Option<Timing>,
    pub(crate) timetables: Vec<Timetable>,
    pub(crate) notes: Vec<Note>,
}

/// What a projected layer keeps of its input. It is empty for any other layer.
#[derive(Clone, Debug, Default)]
pub(crate) struct InDegrees {
    /// The sites in longitude and latitude.
    pub(crate) sites: Vec<Site>,
    /// Each site that noding has changed, with its position, as it was before: its vertices' images, joined straight.
    pub(crate) unnoded: Vec<(usize, Site)>,
    pub(crate) has_near_miss: bool,
}

/// The place of a feature in its input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) row: usize,
    /// The position of the feature's first site. It equals `row` unless features are split.
    pub(crate) first_site: usize,
}

impl Layer {
    /// The sites. A feature without geometry is an empty one. Longitude and latitude have been
    /// projected to metres, vertex by vertex, unless the layer has been [noded](Self::node_together).
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The id of the site at a position. If the layer has no ids, this is the site's
    /// [position](Self::position_in_input).
    pub fn id(&self, site: usize) -> Cow<'_, str> {
        match self.ids.as_ref().and_then(|ids| ids.get(site)) {
            Some(id) => id.into(),
            None => self.position_in_input(site).to_string().into(),
        }
    }

    /// The position of the site with an id.
    pub fn position(&self, id: &str) -> Option<usize> {
        match &self.ids {
            Some(ids) => ids.iter().position(|candidate| candidate == id),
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

    /// The position of a site among the sites of the whole input. It equals `site` unless this layer is one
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

    /// The position of a site's feature. It equals `site` unless features were split.
    pub fn feature(&self, site: usize) -> usize {
        self.features.as_ref().and_then(|features| features.get(site).copied()).unwrap_or(site)
    }

    /// What was assumed or noticed in reading the layer.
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

    /// A box of the sites' plane around a box of the input's coordinates, if that can be projected. A box of degrees
    /// must lie within 120° of the centre of the data.
    pub fn to_plane(&self, bounds: Rect) -> Option<Rect> {
        self.projection.as_ref().map_or(Some(bounds), |projection| projection.forward_box(bounds))
    }

    /// A path of the sites' plane in the input's coordinates. Longitudes run on over the antimeridian.
    pub fn path_to_input<'a>(&self, path: &'a [Point]) -> Cow<'a, [Point]> {
        self.projection
            .as_ref()
            .map_or(path.into(), |projection| projection.backward_path(path).into())
    }

    /// A ring of a cell in the input's coordinates. Its long sides get more vertices, so that they can bend.
    pub fn ring_to_input<'a>(&self, ring: &'a [Point]) -> Cow<'a, [Point]> {
        self.projection
            .as_ref()
            .map_or(ring.into(), |projection| projection.backward_ring(ring, None).into())
    }

    /// The rings of a polygon in the input's coordinates. Near the antimeridian, the polygon goes to the side that the
    /// given site is on.
    pub fn polygon_to_input(&self, rings: &[Vec<Point>], site: usize) -> Vec<Vec<Point>> {
        let near = self
            .sites
            .get(site)
            .and_then(|site| site.segments().first())
            .map(|segment| segment.start());
        self.projection
            .as_ref()
            .map_or_else(|| rings.to_vec(), |projection| projection.backward_polygon(rings, near))
    }

    /// The names of the layer and of its id field, as one word each, for the header of a weights file.
    pub(crate) fn weights_header(&self) -> String {
        let word = |text: &str, default: &str| {
            if text.is_empty() {
                default.to_owned()
            } else {
                text.replace(|c: char| c.is_whitespace() || c.is_control(), "_")
            }
        };
        format!("{} {}", word(&self.name, "sites"), word(&self.id_field, "id"))
    }

    /// The input's name, without its folder and its extension. It is empty for sites that were not read.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the plane's unit of length is called, such as "m" or "ft", if that is known.
    pub fn unit(&self) -> Option<&str> {
        if self.is_projected() {
            return Some("m");
        }
        let unit = &self.crs.as_ref()?.system.as_ref()?.unit;
        let known = [(1.0, "m"), (1000.0, "km"), (0.3048, "ft"), (1f64.to_radians(), "°")];
        // Definitions write a unit's size with few digits, and the survey foot is to pass for a foot.
        let (_, name) =
            known.into_iter().find(|(size, _)| (unit.size / size - 1.0).abs() < 1e-4)?;
        Some(name)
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
