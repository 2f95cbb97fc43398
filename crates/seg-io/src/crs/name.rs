//! Systems that go by a name: `EPSG:3067`, a URN, a URL.

/// OGC's systems of longitude and latitude, and Esri's and Google's numbers for Web Mercator.
const ALIASES: [(&str, &str, u32); 11] = [
    ("OGC", "CRS84", 4326),
    ("OGC", "CRS84H", 4979),
    ("OGC", "CRS83", 4269),
    ("OGC", "CRS27", 4267),
    ("CRS", "84", 4326),
    ("CRS", "83", 4269),
    ("CRS", "27", 4267),
    ("ESRI", "102100", 3857),
    ("EPSG", "102100", 3857),
    ("EPSG", "900913", 3857),
    ("OSGEO", "41001", 3857),
];

/// The EPSG code for an authority's code.
pub(super) fn code_of(authority: &str, code: &str) -> Option<u32> {
    let is = |a: &str, b: &str| a.trim().eq_ignore_ascii_case(b);
    match ALIASES.iter().find(|(known_authority, known_code, _)| {
        is(authority, known_authority) && is(code, known_code)
    }) {
        Some(&(.., epsg)) => Some(epsg),
        None => code.trim().parse().ok().filter(|_| is(authority, "EPSG")),
    }
}

/// The EPSG code that a name stands for. Of a compound name, it is that of the first, horizontal part.
pub(super) fn epsg_code(name: &str) -> Option<u32> {
    let name = name.trim().to_ascii_uppercase();
    let leads = ["URN:OGC:DEF:CRS,", "CRS-COMPOUND?1=", "+INIT="];
    let parts = leads.iter().find_map(|lead| Some(name.split_once(lead)?.1)).unwrap_or(&name);
    let first = parts.split([',', '&', '+']).next()?.trim();
    let words: Vec<&str> = first.split([':', '/', '#']).filter(|word| !word.is_empty()).collect();
    // A version may stand between the authority and the code.
    match words[..] {
        [code] => code_of("OGC", code),
        [.., "EPSG.XML", code] => code_of("EPSG", code),
        [.., authority, version, code] if version.starts_with(|c: char| c.is_ascii_digit()) => {
            code_of(authority, code)
        }
        [.., authority, code] => code_of(authority, code),
        [] => None,
    }
}

/// Whether it is a PROJ string for longitude and latitude.
pub(super) fn is_in_degrees(text: &str) -> bool {
    let mut methods = text.split_whitespace().filter_map(|word| word.strip_prefix("+proj="));
    methods
        .next()
        .is_some_and(|method| ["longlat", "latlong", "lonlat", "latlon"].contains(&method))
}

/// Whether a PROJ string says anything that could take its degrees away from WGS 84.
pub(super) fn has_other_datum(text: &str) -> bool {
    const HARMLESS: [&str; 9] = [
        "+datum=WGS84",
        "+datum=NAD83",
        "+ellps=WGS84",
        "+ellps=GRS80",
        "+towgs84=0,0,0",
        "+towgs84=0,0,0,0,0,0,0",
        "+no_defs",
        "+wktext",
        "+type=crs",
    ];
    text.split_whitespace().any(|word| !word.starts_with("+proj=") && !HARMLESS.contains(&word))
}
