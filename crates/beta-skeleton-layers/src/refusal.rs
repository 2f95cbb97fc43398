//! Why a job has no result.

use std::fmt::{self, Display};

use seg_io::{ReadError, Wording};

/// Why a job has no result. Its message names the input, any scene, and the option that would help.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    kind: RefusalKind,
    option: Option<&'static str>,
    message: String,
}

/// What a [`Refusal`] is due to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RefusalKind {
    /// An option is out of range, or does not go with another.
    Options,
    /// An input does not suit the job.
    Input,
    /// The work would pass a limit, which an option can raise.
    Limit,
    /// The [hook](crate::Control::progress) broke off.
    Cancelled,
}

impl Refusal {
    /// What it is due to.
    pub fn kind(&self) -> RefusalKind {
        self.kind
    }

    /// The option that it concerns, by its name in Rust, such as `max_edges`.
    pub fn option(&self) -> Option<&'static str> {
        self.option
    }

    pub(crate) fn new(kind: RefusalKind, message: impl Display) -> Self {
        Self { kind, option: None, message: message.to_string() }
    }

    /// For a bad option. The message is the option's name, and then the rest.
    pub(crate) fn of_option(wording: Wording, option: &'static str, rest: impl Display) -> Self {
        Self::new(RefusalKind::Options, format!("{}{rest}", wording.option(option))).about(option)
    }

    /// For a fault of the input that messages call by a name.
    pub(crate) fn of_input(name: &str, cause: impl Display) -> Self {
        Self::new(RefusalKind::Input, format!("{name}: {cause}"))
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(RefusalKind::Cancelled, "the work was cancelled")
    }

    pub(crate) fn about(self, option: &'static str) -> Self {
        Self { option: Some(option), ..self }
    }

    /// Puts some words after the message.
    pub(crate) fn before(self, ending: &str) -> Self {
        Self { message: self.message + ending, ..self }
    }

    /// Puts some words before the message.
    pub(crate) fn after(self, opening: &str) -> Self {
        Self { message: format!("{opening}{}", self.message), ..self }
    }
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Self {
        Self::new(RefusalKind::Input, error)
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
