//! The names of the values that an option can have.

use beta_skeleton::{Engine, NearestTies, Shape};
use seg_io::Weight;
use seg_voronoi::Ties;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A choice among a few values, which every host and serde call by the same names.
///
/// ```
/// use beta_skeleton_layers::{Lines, Named};
///
/// assert_eq!(Lines::from_name("centers"), Some(Lines::Centres));
/// assert_eq!(Lines::Centres.name(), "centres");
/// ```
pub trait Named: Copy + PartialEq + 'static {
    /// The name of the option.
    const OPTION: &'static str;

    /// Each value, with its name and then any others that it goes by.
    const NAMES: &'static [(Self, &'static [&'static str])];

    /// The value that goes by a name.
    fn from_name(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(_, names)| names.contains(&name)).map(|(value, _)| *value)
    }

    /// The value's first name.
    fn name(self) -> &'static str {
        let listed = Self::NAMES.iter().find(|(value, _)| *value == self);
        listed.map_or("", |(_, names)| names[0])
    }
}

impl Named for Shape {
    const OPTION: &'static str = "shape";
    const NAMES: &'static [(Self, &'static [&'static str])] =
        &[(Self::Lune, &["lune"]), (Self::Circle, &["circle"])];
}

impl Named for Engine {
    const OPTION: &'static str = "engine";
    const NAMES: &'static [(Self, &'static [&'static str])] =
        &[(Self::Auto, &["auto"]), (Self::Paper, &["paper"])];
}

impl Named for Ties {
    const OPTION: &'static str = "ties";
    const NAMES: &'static [(Self, &'static [&'static str])] =
        &[(Self::Earlier, &["earlier"]), (Self::Fair, &["fair"])];
}

impl Named for NearestTies {
    const OPTION: &'static str = "ties";
    const NAMES: &'static [(Self, &'static [&'static str])] =
        &[(Self::Earlier, &["earlier"]), (Self::All, &["all"])];
}

impl Named for Weight {
    const OPTION: &'static str = "weight";
    const NAMES: &'static [(Self, &'static [&'static str])] = &[
        (Self::One, &["one"]),
        (Self::Distance, &["distance"]),
        (Self::InverseDistance, &["inverse-distance", "inverse", "inverse_distance"]),
        (Self::Border, &["border"]),
    ];
}

fn parse<T: Named, E: de::Error>(name: &str) -> Result<T, E> {
    T::from_name(name).ok_or_else(|| {
        let names = Vec::from_iter(T::NAMES.iter().map(|(_, names)| format!("{:?}", names[0])));
        E::custom(format!("{} must be {}, not {name:?}", T::OPTION, names.join(" or ")))
    })
}

/// For `#[serde(with = "named")]`.
pub(crate) fn serialize<T: Named, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    value.name().serialize(serializer)
}

pub(crate) fn deserialize<'de, T: Named, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    parse(&String::deserialize(deserializer)?)
}

/// For `#[serde(with = "named::optional")]`.
pub(crate) mod optional {
    use super::{Deserialize, Deserializer, Named, Serialize, Serializer, parse};

    pub(crate) fn serialize<T: Named, S: Serializer>(
        value: &Option<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.map(Named::name).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, T: Named, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<T>, D::Error> {
        Option::<String>::deserialize(deserializer)?.as_deref().map(parse).transpose()
    }
}
