//! Remarks and warnings about an input or an output.

use std::fmt;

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

    /// A note of the same kind, in other words.
    pub fn reworded(&self, text: String) -> Self {
        Self { text, is_warning: self.is_warning }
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
