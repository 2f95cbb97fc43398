//! What a header's names say of the geometry.

/// Names of coordinate columns, in the order of preference.
const GROUPS: [(&[&[&str]], Axes); 4] = [
    (
        &[
            &["x1", "startx", "xstart"],
            &["y1", "starty", "ystart"],
            &["x2", "endx", "xend"],
            &["y2", "endy", "yend"],
        ],
        Axes::Planar,
    ),
    (
        &[
            &["lon1", "longitude1", "startlon", "startlng", "startlongitude"],
            &["lat1", "latitude1", "startlat", "startlatitude"],
            &["lon2", "longitude2", "endlon", "endlng", "endlongitude"],
            &["lat2", "latitude2", "endlat", "endlatitude"],
        ],
        Axes::Degrees,
    ),
    (
        &[
            &["x", "easting", "east", "xcoord", "pointx"],
            &["y", "northing", "north", "ycoord", "pointy"],
        ],
        Axes::Planar,
    ),
    (
        &[
            &["lon", "lng", "long", "longitude", "decimallongitude"],
            &["lat", "latitude", "decimallatitude"],
        ],
        Axes::Degrees,
    ),
];

const LONGITUDES: [&str; 4] = ["longitude", "long", "lon", "lng"];
const LATITUDES: [&str; 2] = ["latitude", "lat"];
const GEOMETRIES: [&str; 5] = ["wkt", "geometry", "geom", "thegeom", "wktgeom"];

/// A header wider than this is not searched for pairs inside its names.
const MOST_PAIRED: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Axes {
    Planar,
    Degrees,
}

pub(super) struct Names<'a> {
    given: &'a [String],
    /// The names in lower case, and without anything but letters and digits.
    plain: Vec<String>,
}

impl<'a> Names<'a> {
    pub(super) fn new(given: &'a [String]) -> Self {
        // A unit in brackets is no part of a name.
        let plain = |name: &String| {
            let name = name.split(['(', '[']).next().unwrap_or_default();
            name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
        };
        Self { given, plain: given.iter().map(plain).collect() }
    }

    fn find(&self, spellings: &[&str]) -> Option<usize> {
        spellings.iter().find_map(|spelling| self.plain.iter().position(|name| name == spelling))
    }

    /// The columns that have a usual name for a geometry, in the order of preference.
    pub(super) fn geometries(&self) -> impl Iterator<Item = usize> {
        GEOMETRIES.iter().filter_map(|name| self.find(&[name]))
    }

    /// The sets of columns whose whole names are names of coordinates, each with x before y.
    pub(super) fn groups(&self) -> impl Iterator<Item = (Vec<usize>, Axes)> {
        GROUPS.iter().filter_map(|&(group, axes)| {
            Some((group.iter().map(|spellings| self.find(spellings)).collect::<Option<_>>()?, axes))
        })
    }

    /// The pairs of a longitude and a latitude whose words stand inside longer names. These are the pairs that differ
    /// in nothing else, as `stoplon` and `stoplat` do, and the only two columns that have such words.
    pub(super) fn pairs(&self) -> Vec<[usize; 2]> {
        let all = 0..self.plain.len().min(MOST_PAIRED);
        let partner = |latitude: usize| {
            let name = &self.plain[latitude];
            let (before, after) = LATITUDES.iter().find_map(|word| name.rsplit_once(word))?;
            let spellings = LONGITUDES.map(|word| [before, word, after].concat());
            Some([self.find(&spellings.each_ref().map(String::as_str))?, latitude])
        };
        let mut pairs: Vec<[usize; 2]> = all.clone().filter_map(partner).collect();
        let with = |words: &[&str]| {
            all.clone().filter(|&column| self.has(column, words)).collect::<Vec<_>>()
        };
        if let (&[longitude], &[latitude]) = (&with(&LONGITUDES)[..], &with(&LATITUDES)[..])
            && longitude != latitude
        {
            pairs.push([longitude, latitude]);
        }
        pairs
    }

    /// Whether two columns are named as a longitude and a latitude, in that order.
    pub(super) fn are_degrees(&self, columns: [usize; 2]) -> bool {
        let [first, second] = columns;
        self.pairs().contains(&columns)
            || self.has(first, &LONGITUDES)
                && !self.has(first, &LATITUDES)
                && !self.has(second, &LONGITUDES)
                && (self.has(second, &LATITUDES)
                    || LONGITUDES.contains(&self.plain[first].as_str()))
    }

    /// Whether a column's name has the first of `words` anywhere in it, or any of them as a separate word.
    fn has(&self, column: usize, words: &[&str]) -> bool {
        let Some(name) = self.given.get(column) else { return false };
        let letters: Vec<char> = name.chars().collect();
        let goes_on = |a: &char, b: &char| {
            a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
        };
        let is_listed =
            |word: &[char]| words.contains(&String::from_iter(word).to_lowercase().as_str());
        self.plain[column].contains(words[0]) || letters.chunk_by(goes_on).any(is_listed)
    }
}
