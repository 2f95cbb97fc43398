//! What a picture or a page says about the result that it shows.

use crate::{Field, Note};

/// What a picture or a page says about its result. All of it is shown as text, whatever it holds.
///
/// ```
/// use seg_io::{About, Format, Links, Product, Reader};
///
/// let layer = Reader::new().read_bytes("wells.wkt", b"POINT (0 0)\nPOINT (3 4)")?;
/// let about = About::new("No edges at all").with_inputs("2 wells");
///
/// let mut svg = Vec::new();
/// Product::Links(Links::new(&layer, [])).with_about(about).write(&mut svg, Format::Svg)?;
/// assert!(String::from_utf8(svg)?.contains(">No edges at all<"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct About {
    pub(super) title: String,
    pub(super) inputs: String,
    pub(super) explanation: String,
    pub(super) notes: Vec<Note>,
    pub(super) command: Vec<String>,
    pub(super) fields_of_sites: [Vec<Field>; 2],
}

impl About {
    /// Starts with a title, which names the rule and its options.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Names the layers, with their sizes.
    pub fn with_inputs(self, inputs: impl Into<String>) -> Self {
        Self { inputs: inputs.into(), ..self }
    }

    /// Adds a sentence or two that tell a newcomer what the rule means.
    pub fn with_explanation(self, explanation: impl Into<String>) -> Self {
        Self { explanation: explanation.into(), ..self }
    }

    /// Adds the notes of the run. A page has them all, and a picture has the warnings.
    pub fn with_notes(self, notes: Vec<Note>) -> Self {
        Self { notes, ..self }
    }

    /// Gives a page the command that makes its rows. If the page has a slider, it puts its β between each two pieces.
    pub fn with_command(self, pieces: Vec<String>) -> Self {
        Self { command: pieces, ..self }
    }

    /// Gives a page further fields of the sites and of the targets, besides [their layers'](crate::Layer::fields). Each has
    /// a value for each site.
    pub fn with_fields_of_sites(self, fields_of_sites: [Vec<Field>; 2]) -> Self {
        Self { fields_of_sites, ..self }
    }
}
