//! Checking that the features of an input agree on their CRS.

use crate::crs::Crs;

/// The one CRS of an input whose features can each name theirs.
#[derive(Default)]
pub(super) struct SharedCrs(Option<(String, Crs)>);

impl SharedCrs {
    /// Takes note of the CRS that a feature names, if any.
    pub(super) fn add(&mut self, name: Option<String>) -> Result<(), String> {
        let Some(name) = name else { return Ok(()) };
        let (known, first) = self.0.get_or_insert_with(|| (name.clone(), Crs::parse(&name)));
        if *known != name {
            let named = Crs::parse(&name);
            if !named.is_same(first) {
                return Err(format!(
                    "its CRS (SRID), {}, differs from that of the features before it, {}",
                    named.name(),
                    first.name()
                ));
            }
            *known = name;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Option<Crs> {
        self.0.map(|(_, crs)| crs)
    }
}

/// The name of the CRS that has a number (an SRID) in PostGIS. Zero stands for no CRS.
pub(super) fn srid_name(srid: u32) -> Option<String> {
    (srid > 0).then(|| format!("EPSG:{srid}"))
}
