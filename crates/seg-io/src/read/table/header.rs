//! The columns of coordinates in a table that is not read from a file.

use super::{Axes, Layout};
use crate::Note;
use crate::read::Reader;
use crate::read::names::find_name;

/// The columns of a table that have its points.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointColumns {
    /// The positions of x and of y.
    pub positions: [usize; 2],
    /// Whether their names are those of longitude and latitude.
    pub are_degrees: bool,
    /// What the user should be told about the choice.
    pub note: Option<Note>,
}

impl Reader {
    /// For a table in memory, the two columns that a file with this header would take its points from: those that were
    /// [named](Self::columns), or else those with usual names.
    ///
    /// ```
    /// let header = ["name", "Latitude", "Longitude"].map(String::from);
    /// let found = seg_io::Reader::new().point_columns(header.into()).unwrap();
    /// assert_eq!((found.positions, found.are_degrees), ([2, 1], true));
    /// ```
    pub fn point_columns(&self, header: Vec<String>) -> Option<PointColumns> {
        let layout = if self.columns.is_empty() {
            Layout::by_header(self, header)?
        } else {
            let columns =
                self.columns.iter().map(|name| find_name(&header, name)).collect::<Option<_>>()?;
            Layout::given(self, header, columns)
        };
        let are_degrees = matches!(layout.axes, Axes::Degrees);
        Some(PointColumns {
            positions: layout.columns.try_into().ok()?,
            are_degrees,
            note: layout.note,
        })
    }
}
