//! The colours of pictures.

pub(super) const PAPER: &str = "#fdfcf9";
pub(super) const INK: &str = "#3d4852";
pub(super) const FILL: &str = "#8fa0b3";
pub(super) const TRACK: &str = "#b4bfcb";
// These four are from the palette of Okabe and Ito, which colour-blind readers can tell apart.
pub(super) const WITNESS: &str = "#d55e00";
pub(super) const CONTACT: &str = "#0072b2";
pub(super) const TARGET: &str = "#009e73";
pub(super) const BARRIER: &str = "#cc79a7";

/// Pale colours for cells, and the colour of their borders.
pub(super) const TINTS: [&str; 7] =
    ["#fde3c8", "#d3e8f6", "#d6efdf", "#fbf3bf", "#f3dcea", "#e3e0f6", "#e8e4d8"];
pub(super) const BORDER: &str = "#a8744a";

/// The land that is in no site's cell.
pub(super) const FREE_LAND: &str = "#ffffff";
