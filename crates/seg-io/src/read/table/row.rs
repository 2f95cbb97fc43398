//! Cutting a text into rows and cells.

use csv::StringRecord;

/// A row that is not blank, and the line where it starts.
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) cells: StringRecord,
}

/// The rows of a text that are not blank, as a delimiter cuts them.
pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Reading text from memory cannot fail. A record's position is before any blank lines ahead of it.
    reader
        .into_records()
        .flatten()
        .filter(|cells| cells.iter().any(|cell| !cell.trim().is_empty()))
        .map(move |cells| {
            let (byte, line) =
                cells.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let blank = text.as_bytes()[byte..]
                .iter()
                .take_while(|byte| b"\r\n".contains(byte))
                .filter(|&&byte| byte == b'\n')
                .count();
            // Spaces line columns up, so a run of them is one delimiter.
            let cells = if delimiter == b' ' {
                cells.iter().filter(|cell| !cell.is_empty()).collect()
            } else {
                cells
            };
            Row { line: line + blank, cells }
        })
}

impl Row {
    /// A cell without the spaces around it, and without any quotes that those spaces hid from the parser.
    pub(super) fn cell(&self, column: usize) -> &str {
        let raw = self.cells.get(column).unwrap_or_default();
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
