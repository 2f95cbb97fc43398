//! How messages name the choice that would settle a question.

/// How messages name a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wording {
    /// As a command's flag, such as `--planar`.
    #[default]
    Flags,
    /// As a keyword argument in Python, such as `lonlat=False`.
    Keywords,
}

#[derive(Clone, Copy)]
pub(crate) enum Choice {
    Planar,
    LonLat,
    SameCrs,
    Layer,
    Columns,
    Decimal,
    Encoding,
}

impl Wording {
    /// The name of an option, which is given as in Rust: `max_edges` is `--max-edges` as a flag.
    pub fn option(self, name: &str) -> String {
        if self == Self::Flags { format!("--{}", name.replace('_', "-")) } else { name.to_owned() }
    }

    /// The choice of a layer in a further input.
    pub(crate) fn layer_of(self, role: &str) -> String {
        if self == Self::Flags { format!("--{role}-layer") } else { format!("{role}_layer=") }
    }

    pub(crate) fn name(self, choice: Choice) -> &'static str {
        let (flag, keyword) = match choice {
            Choice::Planar => ("--planar", "lonlat=False"),
            Choice::LonLat => ("--lonlat", "lonlat=True"),
            Choice::SameCrs => ("--same-crs", "set_crs(allow_override=True)"),
            Choice::Layer => ("--layer", "layer="),
            Choice::Columns => ("--columns", "columns="),
            Choice::Decimal => ("--decimal", "decimal="),
            Choice::Encoding => ("--encoding", "encoding="),
        };
        if self == Self::Flags { flag } else { keyword }
    }
}
