//! Choosing and reading the Shapefile or the GeoPackage in a zip archive.

use super::archive::{Archive, Members};
use super::features::Features;
use super::input::Input;
use super::{Fault, Reader, choose_layer, find_name, foreign, shp};

pub(super) fn read(reader: &Reader, input: Input<'_>) -> Result<Features, Fault> {
    let reader = &reader.within_packed(input.bytes);
    let mut archive = Archive::open(reader, input.bytes)?;
    let [shapefiles, packages] = ["shp", "gpkg"].map(|extension| archive.members(extension));
    if shapefiles.stems.is_empty() && packages.stems.is_empty() {
        return Err(foreign::archive(input.name, &archive.names));
    }
    // A Shapefile goes before a GeoPackage, which often holds the same data again.
    let stem = match choose_layer(reader, &shapefiles.layers) {
        Ok(position) => &shapefiles.stems[position],
        Err(_) if shapefiles.stems.is_empty() => {
            return read_package(reader, &mut archive, &packages);
        }
        Err(fault) if packages.stems.is_empty() || reader.layer.is_none() => return Err(fault),
        Err(fault) => {
            return read_package(reader, &mut archive, &packages).map_err(|other| Fault {
                cause: format!("{}; among its Shapefiles {}", other.cause, fault.cause),
                ..other
            });
        }
    };
    let shapes = archive.file(stem, "shp")?.unwrap_or_default();
    shp::read(reader, &shapes, &mut |extension| archive.file(stem, extension))
}

/// Reads a layer of the only GeoPackage. Among several, the user names one as `FILE`, or as `FILE/LAYER`.
fn read_package(
    reader: &Reader,
    archive: &mut Archive<'_>,
    packages: &Members,
) -> Result<Features, Fault> {
    let with_layer = reader.layer.as_deref().and_then(|name| {
        let (file, layer) = name.rsplit_once('/')?;
        Some((find_name(&packages.layers, file)?, Some(layer.to_owned())))
    });
    let (position, layer) = match with_layer {
        _ if packages.stems.len() == 1 => (0, reader.layer.clone()),
        Some(choice) => choice,
        None => (choose_layer(reader, &packages.layers)?, None),
    };
    let stem = &packages.stems[position];
    for log in ["gpkg-wal", "gpkg-journal"] {
        if archive.file(stem, log)?.is_some_and(|log| log.first().is_some_and(|&byte| byte != 0)) {
            return Err(Fault::new(format!(
                "{stem}.gpkg was zipped while it was open, and needs what {stem}.{log} holds; unzip both first"
            )));
        }
    }
    let name = format!("{stem}.gpkg");
    let bytes = archive.file(stem, "gpkg")?.unwrap_or_default();
    let input = Input { name: &name, bytes: &bytes, path: None };
    let features = read_database(&Reader { layer, ..reader.clone() }, input);
    features.map_err(|mut fault| {
        if packages.stems.len() > 1 {
            let file = &packages.layers[position];
            fault.cause = format!("in {name}, whose layers go by {file}/LAYER, {}", fault.cause);
        }
        fault
    })
}

/// Reads a GeoPackage, if that format is built in.
#[cfg_attr(not(feature = "geopackage"), allow(unused_variables))]
pub(super) fn read_database(reader: &Reader, input: Input<'_>) -> Result<Features, Fault> {
    #[cfg(feature = "geopackage")]
    return super::geopackage::read(reader, input);
    #[cfg(not(feature = "geopackage"))]
    Err(Fault::new("seg-io was built without its geopackage feature"))
}
