//! The name of a result's layer in a GeoPackage.

/// A layer's name, and who chose it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "geopackage"), allow(dead_code))]
pub(super) enum LayerName<'a> {
    /// The name that results of its kind have. It replaces only a layer that we wrote.
    Usual(&'a str),
    /// A name that the user gave. It replaces any layer of features.
    Given(&'a str),
}

impl<'a> LayerName<'a> {
    #[cfg(feature = "geopackage")]
    pub(super) fn as_str(self) -> &'a str {
        match self {
            Self::Usual(name) | Self::Given(name) => name,
        }
    }
}
