//! Cutting a text into rows and cells.

use csv::StringRecord;

/// The rows of a text that are not blank. All their cells are in one string, so that a row takes little more than its text.
#[derive(Default)]
pub(super) struct Cells {
    text: String,
    /// Where each cell ends in that text.
    ends: Vec<usize>,
    /// For each row, how many cells it and the rows before it have, and the line where it starts.
    cell_counts: Vec<usize>,
    lines: Vec<usize>,
}

impl Cells {
    /// Cuts a text at a delimiter. It skips some rows, and then takes at most so many.
    pub(super) fn new(text: &str, delimiter: u8, mut skipped: usize, most_rows: usize) -> Self {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let (mut cells, mut record) = (Self::default(), StringRecord::new());
        // Reading text from memory cannot fail.
        while cells.lines.len() < most_rows && reader.read_record(&mut record).unwrap_or(false) {
            if record.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            }
            if skipped > 0 {
                skipped -= 1;
                continue;
            }
            // A record's position is before any blank lines ahead of it.
            let (byte, line) =
                record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let ahead = text.as_bytes()[byte..].iter().take_while(|byte| b"\r\n".contains(byte));
            let line = line + ahead.filter(|&&byte| byte == b'\n').count();
            // Spaces line columns up, so a run of them is one delimiter.
            cells
                .push_row(line, record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty()));
        }
        cells
    }

    pub(super) fn push_row<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) {
        for cell in cells {
            self.text.push_str(cell);
            self.ends.push(self.text.len());
        }
        self.cell_counts.push(self.ends.len());
        self.lines.push(line);
    }

    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        (0..self.lines.len()).map(|position| Row { cells: self, position }).collect()
    }

    /// The line where each row starts.
    pub(super) fn into_lines(self) -> Vec<usize> {
        self.lines
    }
}

/// A row that is not blank.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    cells: &'a Cells,
    position: usize,
}

impl<'a> Row<'a> {
    /// The line where the row starts.
    pub(super) fn line(self) -> usize {
        self.cells.lines[self.position]
    }

    /// The position of its first cell among those of all the rows.
    fn first_cell(self) -> usize {
        if self.position == 0 { 0 } else { self.cells.cell_counts[self.position - 1] }
    }

    /// How many cells it has.
    pub(super) fn width(self) -> usize {
        self.cells.cell_counts[self.position] - self.first_cell()
    }

    /// A cell as the parser gave it. It is empty if the row is too short.
    pub(super) fn raw_cell(self, column: usize) -> &'a str {
        if column >= self.width() {
            return "";
        }
        let (Cells { text, ends, .. }, cell) = (self.cells, self.first_cell() + column);
        &text[if cell == 0 { 0 } else { ends[cell - 1] }..ends[cell]]
    }

    /// A cell without the spaces around it, and without any quotes that those spaces hid from the parser.
    pub(super) fn cell(self, column: usize) -> &'a str {
        let raw = self.raw_cell(column);
        let inner = raw
            .trim()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .filter(|_| raw.starts_with(' '));
        inner.unwrap_or(raw.trim())
    }
}

/// Whether a cell says that there is no value, as spreadsheets, R and databases write that.
pub(super) fn is_missing(cell: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "NULL", "None", "\\N"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell))
}
