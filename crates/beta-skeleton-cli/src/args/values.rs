//! The values of flags, from text.

use beta_skeleton::Spectrum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use seg_io::{Format, Point, Rect};

pub(super) fn parse_distance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value: &f64| value >= 0.0)
        .ok_or("expected zero or a number above it")
}

pub(super) fn parse_precision(text: &str) -> Result<f64, &'static str> {
    let is_in_range = |value: &f64| (Spectrum::MIN_PRECISION..=1.0).contains(value);
    text.parse().ok().filter(is_in_range).ok_or("expected a number from 1e-15 to 1")
}

pub(super) fn parse_positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&value: &f64| value > 0.0).ok_or("expected a number above zero")
}

pub(super) fn parse_box(text: &str) -> anyhow::Result<Rect> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    let Some(&[left, bottom, right, top]) = numbers.as_deref() else {
        anyhow::bail!(
            "expected four numbers; for cells within a polygon, use `tessellation --limit`"
        )
    };
    let corners = Rect::new(Point::new(left, bottom)?, Point::new(right, top)?);
    anyhow::ensure!(left < right && bottom < top, "XMIN and YMIN must be less than XMAX and YMAX");
    Ok(corners)
}

/// For the formats that suit a command.
pub(super) fn format_parser(suits: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(
        Format::ALL.iter().filter(|&&format| suits(format)).map(|format| format.name()),
    )
    .try_map(|name| Format::from_name(&name).ok_or("unknown format"))
}
