//! Shapefiles.

use std::io::Cursor;

use seg_predicates::{Point, Site};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};

use super::features::Features;
use super::input::SHAPEFILE_MAGIC;
use super::{Fault, Reader, dbf, text};
use crate::Note;
use crate::crs::Crs;

/// The size in bytes of the header, which the index has too.
const HEADER: usize = 100;

/// Gives the content of the file with the same name and another extension, if there is one.
type Sibling<'a> = dyn FnMut(&str) -> Result<Option<Vec<u8>>, Fault> + 'a;

pub(super) fn read(
    reader: &Reader,
    file: &[u8],
    sibling: &mut Sibling<'_>,
) -> Result<Features, Fault> {
    let mut features = Features::default();
    // An edit in place leaves old records behind, and only the index tells which count.
    let indexed = sibling("shx")?.map(|index| by_index(file, &index));
    if matches!(indexed, Some(None)) {
        let text = "its .shx file does not fit it, so the shapes are read one after another";
        features.notes.push(Note::warning(text.to_owned()));
    }
    let indexed = indexed.flatten();
    let shapes = indexed.as_deref().unwrap_or(file);
    check_counts(shapes)?;
    let mut file = ShapeReader::new(Cursor::new(shapes))
        .map_err(|cause| Fault::new(format!("it is not a Shapefile: {cause}")))?;
    for (position, shape) in file.iter_shapes().enumerate() {
        reader.row_limit.check(position + 1)?;
        let site = shape.map_err(|cause| cause.to_string()).and_then(site);
        features.sites.push(site.map_err(|cause| Fault::in_feature(position, cause))?);
    }
    features.crs = sibling("prj")?.and_then(text::of_side_file).map(|text| Crs::parse(&text));
    features.could_name_crs = true;
    let Some(table) = sibling("dbf")? else {
        return match reader.wanted().next() {
            Some(name) => Err(Fault::lacking(
                name,
                format!("it has no .dbf file to take the field {name:?} from"),
            )),
            None => Ok(features),
        };
    };
    let label = reader.encoding.clone().or(sibling("cpg")?.and_then(text::of_side_file));
    let table = dbf::read(reader, &table, label.as_deref())?;
    if table.is_deleted.len() != features.sites.len() {
        return Err(Fault::new(format!(
            "it has {} shapes, and its .dbf file has {} rows",
            features.sites.len(),
            table.is_deleted.len()
        )));
    }
    features.fields = table.fields;
    features.encoding_is_guessed = table.encoding_is_guessed;
    if let deleted @ 1.. = table.is_deleted.iter().filter(|&&is_deleted| is_deleted).count() {
        let mut marks = table.is_deleted.iter();
        features.sites.retain(|_| marks.next() == Some(&false));
        features.notes.push(Note::warning(format!(
            "features that the .dbf file marks as deleted are left out: {deleted}"
        )));
    }
    Ok(features)
}

/// A file of just the records that an index lists, in its order. `None` if they are not all there.
fn by_index(file: &[u8], index: &[u8]) -> Option<Vec<u8>> {
    // Offsets and lengths are in words of two bytes.
    let bytes = |part: &[u8], at: usize| {
        (u32::from_be_bytes(*part.get(at..)?.first_chunk()?) as usize).checked_mul(2)
    };
    let mut ordered = file.get(..HEADER).filter(|_| index.starts_with(&SHAPEFILE_MAGIC))?.to_vec();
    for entry in index.get(HEADER..bytes(index, 24)?)?.chunks(8) {
        let record = file.get(bytes(entry, 0).filter(|&start| start >= HEADER)?..)?;
        ordered.extend(record.get(..bytes(record, 4)?.checked_add(8)?)?);
        if ordered.len() > file.len() || bytes(record, 4)? > bytes(entry, 4)?.saturating_add(8) {
            return None;
        }
    }
    let words = u32::try_from(ordered.len() / 2).ok()?;
    ordered[24..28].copy_from_slice(&words.to_be_bytes());
    Some(ordered)
}

/// Checks that every length and count fits in the file, before the library reserves memory by them.
fn check_counts(file: &[u8]) -> Result<(), Fault> {
    let word = |bytes: &[u8], at: usize, read: fn([u8; 4]) -> u32| {
        Some(u64::from(read(*bytes.get(at..)?.first_chunk()?)))
    };
    let length = word(file, 24, u32::from_be_bytes).filter(|_| file.starts_with(&SHAPEFILE_MAGIC));
    let mut rest = length
        .and_then(|words| file.get(HEADER..2 * words as usize))
        .ok_or_else(|| Fault::new("it is cut short, or is not a Shapefile"))?;
    let mut position = 0;
    while !rest.is_empty() {
        let checked = || {
            let (record, after) =
                rest.get(8..)?.split_at_checked(2 * word(rest, 4, u32::from_be_bytes)? as usize)?;
            let count = |at| word(record, at, u32::from_le_bytes);
            // The types are: no shape or a point; a multipoint; and all others, which have parts.
            let (parts, points) = match count(0)? {
                0 | 1 | 11 | 21 => (0, 0),
                8 | 18 | 28 => (0, count(36)?),
                _ => (count(36)?, count(40)?),
            };
            if 4 * parts + 16 * points > record.len() as u64 {
                return None;
            }
            let starts: Vec<u64> =
                (0..parts as usize).map(|part| count(44 + 4 * part)).collect::<Option<_>>()?;
            let is_whole = starts
                .first()
                .map_or(points == 0 || matches!(count(0)? % 10, 8), |&first| first == 0);
            (is_whole && starts.iter().chain([&points]).is_sorted()).then_some(after)
        };
        rest = checked()
            .ok_or_else(|| Fault::in_feature(position, "its record is cut short or corrupt"))?;
        position += 1;
    }
    Ok(())
}

fn site(shape: Shape) -> Result<Site, String> {
    fn path<P: HasXY>(points: &[P]) -> Result<Vec<Point>, String> {
        points
            .iter()
            .map(|point| Point::new(point.x(), point.y()).map_err(|cause| cause.to_string()))
            .collect()
    }
    fn points<P: HasXY>(points: &[P]) -> Result<Site, String> {
        Ok(path(points)?.into_iter().map(Site::from).collect())
    }
    fn lines<P: HasXY>(parts: &[Vec<P>]) -> Result<Site, String> {
        parts.iter().map(|part| path(part).map(Site::polyline)).collect()
    }
    fn polygon<P: HasXY>(rings: &[PolygonRing<P>]) -> Result<Site, String> {
        rings
            .iter()
            .map(|ring| path(ring.points()))
            .collect::<Result<Vec<_>, _>>()
            .map(Site::polygon)
    }
    match shape {
        Shape::NullShape => Ok(Site::default()),
        Shape::Point(point) => points(&[point]),
        Shape::PointM(point) => points(&[point]),
        Shape::PointZ(point) => points(&[point]),
        Shape::Multipoint(shape) => points(shape.points()),
        Shape::MultipointM(shape) => points(shape.points()),
        Shape::MultipointZ(shape) => points(shape.points()),
        Shape::Polyline(shape) => lines(shape.parts()),
        Shape::PolylineM(shape) => lines(shape.parts()),
        Shape::PolylineZ(shape) => lines(shape.parts()),
        Shape::Polygon(shape) => polygon(shape.rings()),
        Shape::PolygonM(shape) => polygon(shape.rings()),
        Shape::PolygonZ(shape) => polygon(shape.rings()),
        Shape::Multipatch(_) => {
            Err("it is a multipatch, a surface in space; convert it to its footprint first"
                .to_owned())
        }
    }
}
