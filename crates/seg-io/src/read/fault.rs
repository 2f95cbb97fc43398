//! Why an input could not be read.

/// Why an input could not be read. The message names the input, the place and the cause. Where a
/// choice would settle it, it names that choice in the reader's [`Wording`](crate::Wording).
#[derive(Debug, thiserror::Error)]
#[error("{name}{}: {}", fault.place.as_ref().map_or(String::new(), |place| format!(", {place}")), fault.cause)]
pub struct ReadError {
    pub(super) name: String,
    pub(super) fault: Fault,
}

impl ReadError {
    /// The name of the input.
    pub fn input(&self) -> &str {
        &self.name
    }

    /// Where in the input the fault is, such as "line 3" or "feature 12", unless it concerns the whole input.
    pub fn place(&self) -> Option<&str> {
        self.fault.place.as_deref()
    }

    /// What is wrong, without the input's name and the place.
    ///
    /// ```
    /// use seg_io::{Reader, Wording};
    ///
    /// let reader = Reader::new().wording(Wording::Methods);
    /// let error = reader.read_bytes("wells.wkt", b"POINT (0 0)\nPOINT (1)\n").unwrap_err();
    /// assert_eq!((error.input(), error.place()), ("wells.wkt", Some("line 2")));
    /// assert_eq!(error.to_string(), format!("wells.wkt, line 2: {}", error.cause()));
    /// ```
    pub fn cause(&self) -> &str {
        &self.fault.cause
    }

    /// The field that was asked for and that the input lacks, if that is the cause.
    pub fn missing_field(&self) -> Option<&str> {
        self.fault.field.as_deref()
    }
}

/// What is wrong, and where in the input.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) place: Option<String>,
    pub(super) cause: String,
    /// The field that the input lacks, if that is the cause.
    pub(super) field: Option<String>,
}

impl Fault {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self { place: None, cause: cause.to_string(), field: None }
    }

    pub(super) fn lacking(field: &str, cause: impl ToString) -> Self {
        Self { field: Some(field.to_owned()), ..Self::new(cause) }
    }

    pub(super) fn on_line(line: usize, cause: impl ToString) -> Self {
        Self { place: Some(format!("line {line}")), ..Self::new(cause) }
    }

    pub(super) fn in_feature(position: usize, cause: impl ToString) -> Self {
        Self { place: Some(format!("feature {position}")), ..Self::new(cause) }
    }
}
