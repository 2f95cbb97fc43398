//! When the fixes of a track are, and which rows they come from.

use crate::Clock;

/// How messages name the rows of an input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowWord(pub(crate) &'static str);

/// What all the tracks of an input have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) clock: Clock,
    pub(crate) row_word: RowWord,
}

/// For each fix of one track, in the order of their times, its time and the number of its row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timetable {
    pub(crate) times: Box<[f64]>,
    pub(crate) rows: Box<[usize]>,
    /// The position among all rows of the one whose fields the track has.
    pub(crate) first_row: usize,
}

impl Timing {
    /// What messages call the row of a fix, such as "line 7".
    pub(crate) fn name_row(self, timetable: &Timetable, fix: usize) -> String {
        format!("{} {}", self.row_word.0, timetable.rows[fix])
    }
}
