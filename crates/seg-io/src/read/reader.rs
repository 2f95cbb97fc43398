//! The user's choices of how to read an input.

use super::first_layer::FirstLayer;
use super::packed::RowLimit;
use crate::Layer;
use crate::wording::{Choice, Wording};

/// What separates a table's whole numbers from their fractions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// How to read an input. The format is told from the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(super) id: Option<String>,
    pub(super) by: Option<String>,
    pub(super) time: Option<String>,
    pub(super) time_format: Option<String>,
    pub(super) kept: Vec<String>,
    /// Whether the input may lack fields that are to be kept.
    pub(super) may_lack_fields: bool,
    /// For a further layer, what messages call it.
    pub(super) role: Option<String>,
    /// For a further layer, the first layer if that is known yet.
    pub(super) first: Option<FirstLayer>,
    /// For a further layer, whether the user has said that it has the first layer's CRS.
    pub(super) has_same_crs: bool,
    pub(super) wording: Wording,
    pub(super) layer: Option<String>,
    pub(super) columns: Vec<String>,
    pub(super) encoding: Option<String>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) is_split: bool,
    /// Whether coordinates are longitude and latitude, if the user has said.
    pub(super) is_geographic: Option<bool>,
    /// Where the plane of longitude and latitude is centred, if not on the input itself.
    pub(super) facing: Option<[f64; 3]>,
    pub(super) row_limit: RowLimit,
    /// If the input has been unpacked, the size of the outermost packed file, which limits are in proportion to.
    pub(super) packed_size: Option<u64>,
}

impl Reader {
    /// A reader that makes one site of each feature, with the feature's position as its id.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes ids, as text, from a field. Each feature must have an id that no other has.
    pub fn id(self, field: impl Into<String>) -> Self {
        Self { id: Some(field.into()), ..self }
    }

    /// Reads these fields too, with their types. [`Links`](crate::Links) and [`Cells`](crate::Cells) on the
    /// layer then carry them.
    pub fn keep(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.kept.clear();
        for field in fields.into_iter().map(Into::into) {
            if !self.kept.contains(&field) {
                self.kept.push(field);
            }
        }
        self
    }

    /// Lets the input lack fields that are to be [kept](Self::keep), as one of two layers may.
    /// [`Layer::missing_fields`] then has their names.
    pub fn allow_missing_fields(self) -> Self {
        Self { may_lack_fields: true, ..self }
    }

    /// Centres the plane of longitude and latitude where a direction points. The parts of a large set get the
    /// plane of the whole from the total of their [`exact_direction_sum`](crate::exact_direction_sum)s, times 2⁻⁶⁰.
    pub fn facing(self, direction: [f64; 3]) -> Self {
        Self { facing: Some(direction), ..self }
    }

    /// Reads a further layer into the plane of a first. `role` is what messages call it, such as `barriers`.
    ///
    /// If the further layer has another CRS, it is transformed where the two share a datum, or both are near WGS 84, and
    /// their projections are common ones. Otherwise it is refused.
    pub fn beside(self, first: &Layer, role: &str) -> Self {
        Self { first: Some(FirstLayer::new(first)), ..self.role(role) }
    }

    /// Takes the coordinates of a [further](Self::beside) layer to be in the first layer's CRS, whichever it names.
    pub fn same_crs(self) -> Self {
        Self { has_same_crs: true, ..self }
    }

    /// Says that the input is a further layer, which [`RawLayer::into_layer`](crate::RawLayer::into_layer) is to put
    /// beside a first. `role` is what messages call it, such as `barriers`.
    pub fn role(self, role: &str) -> Self {
        Self { role: Some(role.to_owned()), ..self }
    }

    /// Reads this field too, for a [`RawLayer`](crate::RawLayer) to be [split](crate::RawLayer::split) by. A
    /// [further](Self::role) layer may lack the field.
    pub fn by(self, field: impl Into<String>) -> Self {
        Self { by: Some(field.into()), ..self }
    }

    /// Reads tracks. Each feature is a point at the time that this field has, and the features of one [id](Self::id)
    /// become one site, with those as its [fixes](Layer::fixes). A track has the kept fields of its earliest feature.
    ///
    /// Times are numbers or dates. As text, a date may be in ISO 8601, or like `20/03/2021 00:22`, with its day or its
    /// month first if the dates show which.
    pub fn time(self, field: impl Into<String>) -> Self {
        Self { time: Some(field.into()), ..self }
    }

    /// Says how the [times](Self::time) are written, as for `strftime`: `%d/%m/%Y %H:%M`, or `%s` for seconds since 1970.
    pub fn time_format(self, format: impl Into<String>) -> Self {
        Self { time_format: Some(format.into()), ..self }
    }

    /// Says how errors and notes name a choice.
    pub fn wording(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Chooses a layer of a GeoPackage, which may be zipped, or a Shapefile in a zip archive.
    pub fn layer(self, name: impl Into<String>) -> Self {
        Self { layer: Some(name.into()), ..self }
    }

    /// Names a table's geometry columns, or numbers them from 1: one of whole geometries, x and y, or
    /// x1, y1, x2 and y2.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Names the encoding of text that has no byte-order mark, such as `windows-1250`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Says how a table writes its numbers.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// Makes each segment a site, whose id is its feature's, a colon, and its position in the feature.
    pub fn split(self) -> Self {
        Self { is_split: true, ..self }
    }

    /// Takes coordinates as they are, even if they are longitude and latitude.
    pub fn planar(self) -> Self {
        Self { is_geographic: Some(false), ..self }
    }

    /// Takes coordinates for longitude and latitude, whatever the input says.
    pub fn lon_lat(self) -> Self {
        Self { is_geographic: Some(true), ..self }
    }

    /// The reader for what a packed file holds.
    pub(super) fn within_packed(&self, packed: &[u8]) -> Self {
        let packed_size = self.packed_size.or(Some(packed.len() as u64));
        Self { row_limit: self.row_limit.within_packed(packed), packed_size, ..self.clone() }
    }

    /// The fields to read: those of the ids, of the scenes and of the times, if there are such, and then the fields to
    /// keep.
    pub(super) fn wanted(&self) -> impl Iterator<Item = &str> {
        self.id.iter().chain(&self.by).chain(&self.time).chain(&self.kept).map(String::as_str)
    }

    /// How a message names a choice.
    pub(super) fn name(&self, choice: Choice) -> &'static str {
        self.wording.name(choice)
    }
}
