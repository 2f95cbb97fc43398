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
    /// As a method in Rust, such as `Reader::planar`.
    Methods,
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
    TimeFormat,
}

impl Wording {
    /// The name of an option, which is given as in Rust: `max_edges` is `--max-edges` as a flag.
    pub fn option(self, name: &str) -> String {
        if self == Self::Flags { format!("--{}", name.replace('_', "-")) } else { name.to_owned() }
    }

    /// The choice of a layer in a further input.
    pub(crate) fn layer_of(self, role: &str) -> String {
        match self {
            Self::Flags => format!("--{role}-layer"),
            Self::Keywords => format!("{role}_layer="),
            Self::Methods => self.name(Choice::Layer).to_owned(),
        }
    }

    pub(crate) fn name(self, choice: Choice) -> &'static str {
        let (flag, keyword, method) = match choice {
            Choice::Planar => ("--planar", "lonlat=False", "Reader::planar"),
            Choice::LonLat => ("--lonlat", "lonlat=True", "Reader::lon_lat"),
            Choice::SameCrs => ("--same-crs", "set_crs(allow_override=True)", "Reader::same_crs"),
            Choice::Layer => ("--layer", "layer=", "Reader::layer"),
            Choice::Columns => ("--columns", "columns=", "Reader::columns"),
            Choice::Decimal => ("--decimal", "decimal=", "Reader::decimal"),
            Choice::TimeFormat => ("--time-format", "time_format=", "Reader::time_format"),
            Choice::Encoding => ("--encoding", "encoding=", "Reader::encoding"),
        };
        match self {
            Self::Flags => flag,
            Self::Keywords => keyword,
            Self::Methods => method,
        }
    }
}
