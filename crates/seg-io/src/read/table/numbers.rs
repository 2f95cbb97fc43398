//! Numbers as spreadsheets write them.

use crate::read::{DecimalMark, Fault, Reader};
use crate::wording::Choice;

/// The character that comes before the fraction, and the character that groups the digits.
fn marks(mark: DecimalMark) -> [char; 2] {
    if mark == DecimalMark::Point { ['.', ','] } else { [',', '.'] }
}

/// Parses a number whose whole part may be in groups of three digits.
pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    // Most cells are as a program writes them.
    if mark == DecimalMark::Point
        && let Ok(number) = cell.parse()
    {
        return Some(number);
    }
    let [decimal, grouping] = marks(mark);
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((&cell, ""));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    if let [first, later @ ..] = &groups[..]
        && !later.is_empty()
    {
        let lead = first.trim_start_matches(['-', '+']);
        let leads = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
        if !leads || later.iter().any(|group| group.len() != 3) {
            return None;
        }
    }
    let point = if cell.contains(decimal) { "." } else { "" };
    [&groups.concat(), point, fraction].concat().parse().ok()
}

/// The decimal mark of the first cell that can be read in only one way. If no cell tells, a comma is the decimal mark
/// in a table of semicolons, and leaves any other table ambiguous.
pub(super) fn decimal_mark<'a>(
    reader: &Reader,
    cells: impl Iterator<Item = (usize, &'a str)>,
    delimiter: u8,
) -> Result<DecimalMark, Fault> {
    let mut with_comma = None;
    for (line, cell) in cells {
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| parse(cell, mark).is_some()) {
            [true, false] => return Ok(DecimalMark::Point),
            [false, true] => return Ok(DecimalMark::Comma),
            [true, true] if cell.contains(',') => with_comma = with_comma.or(Some((line, cell))),
            _ => {}
        }
    }
    match with_comma {
        None => Ok(DecimalMark::Point),
        Some(_) if delimiter == b';' => Ok(DecimalMark::Comma),
        Some((line, cell)) => Err(Fault::on_line(
            line,
            format!(
                "{cell:?} can be read in two ways; say which with {0} comma or {0} point",
                reader.name(Choice::Decimal)
            ),
        )),
    }
}
