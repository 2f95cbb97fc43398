//! The values of flags, from text.

use beta_skeleton_layers::Named;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use seg_io::Format;

pub(crate) fn parse_box(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    let corners = numbers.and_then(|numbers| numbers.try_into().ok());
    corners.ok_or("expected four numbers; for cells within a polygon, use `tessellation --limit`")
}

/// For the formats that suit a command.
pub(crate) fn format_parser(suits: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(
        Format::ALL.iter().filter(|&&format| suits(format)).map(|format| format.name()),
    )
    .try_map(|name| Format::from_name(&name).ok_or("unknown format"))
}

/// For a choice among names. `help` has a line for each value, or is empty.
pub(crate) fn named<T: Named + Send + Sync>(
    help: &[&'static str],
) -> impl TypedValueParser<Value = T> + use<T> {
    let mut values = Vec::new();
    for (position, (_, names)) in T::NAMES.iter().enumerate() {
        let value = PossibleValue::new(names[0]).aliases(&names[1..]);
        values.push(if let Some(line) = help.get(position) { value.help(line) } else { value });
    }
    PossibleValuesParser::new(values)
        .try_map(|name| T::from_name(&name.to_lowercase()).ok_or("unknown value"))
}
