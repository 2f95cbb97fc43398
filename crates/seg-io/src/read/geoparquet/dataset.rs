//! A folder of Parquet parts as one layer.

use std::fs::File;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::column::Room;
use super::geometry::StatedCrs;
use super::part::Part;
use crate::read::features::Features;
use crate::read::{Fault, Reader, find_name};
use crate::{Field, Note, Value};

/// What a folder's name has in place of a null.
const NULL_KEY: &str = "__HIVE_DEFAULT_PARTITION__";

/// A part, and its path within the folder.
type NamedPart<'a> = (&'a Path, Part);

/// Reads the parts at some paths in a folder, of which there must be at least one.
pub(in crate::read) fn read_parts(
    reader: &Reader,
    folder: &Path,
    paths: &[PathBuf],
) -> Result<Features, Fault> {
    // The limit is that of one file as large as all the parts, so that many small parts do not each get the least one.
    let sizes = paths.iter().filter_map(|path| Some(path.metadata().ok()?.len()));
    let mut room = Room::of_packed(sizes.sum());
    let mut parts = Vec::new();
    for path in paths {
        let name = path.strip_prefix(folder).unwrap_or(path);
        let file = File::open(path).map_err(|cause| Fault::new(format!("cannot read it: {cause}")));
        let part = file.and_then(|file| Part::read(reader, file, &mut room));
        parts.push((name, part.map_err(|fault| in_part(name, fault))?));
    }
    let crs = shared_crs(&mut parts)?;
    let mut whole = Part { sites: Vec::new(), fields: Vec::new(), crs, notes: Vec::new() };
    for wanted in reader.wanted() {
        whole.fields.push(joined_field(&mut parts, wanted, &mut whole.notes));
    }
    for (_, part) in parts {
        whole.sites.extend(part.sites);
        for note in part.notes {
            if !whole.notes.contains(&note) {
                whole.notes.push(note);
            }
        }
    }
    whole.into_features(reader)
}

fn in_part(name: &Path, fault: Fault) -> Fault {
    let within = fault.place.map(|place| format!(", {place}")).unwrap_or_default();
    Fault { place: Some(format!("part {}{within}", name.display())), ..Fault::new(fault.cause) }
}

/// The CRS of the parts. Those without geometry have no say, since writers often give them none.
fn shared_crs(parts: &mut [NamedPart<'_>]) -> Result<StatedCrs, Fault> {
    let has_geometry = |&at: &usize| parts[at].1.sites.iter().any(|site| !site.is_empty());
    let filled = Vec::from_iter((0..parts.len()).filter(has_geometry));
    // A CRS that is named goes before the same one that is only presumed.
    let named = filled.iter().find(|&&at| matches!(parts[at].1.crs, StatedCrs::Named(_)));
    let chosen = named.or(filled.first()).copied().unwrap_or(0);
    let (chosen_name, chosen_crs) = (parts[chosen].0, parts[chosen].1.crs.crs());
    for (name, part) in filled.iter().map(|&at| &parts[at]) {
        let is_same = match (part.crs.crs(), chosen_crs) {
            (Some(crs), Some(chosen_crs)) => crs.is_same(chosen_crs),
            (crs, chosen_crs) => crs.is_none() && chosen_crs.is_none(),
        };
        if !is_same {
            let [crs, chosen_crs] = [part.crs.crs(), chosen_crs]
                .map(|crs| crs.map_or("none".to_owned(), |crs| crs.name()));
            let cause = format!(
                "its CRS, {crs}, differs from that of {}, {chosen_crs}; bring the parts into one first",
                chosen_name.display()
            );
            return Err(in_part(name, Fault::new(cause)));
        }
    }
    Ok(std::mem::replace(&mut parts[chosen].1.crs, StatedCrs::Unknown))
}

/// Takes the first of the fields that are left in each part, and joins them. The layer lacks the field only if all its
/// parts do.
fn joined_field(
    parts: &mut [NamedPart<'_>],
    wanted: &str,
    notes: &mut Vec<Note>,
) -> Result<Field, Fault> {
    let (mut pieces, mut first_fault, mut lacking_part) = (Vec::new(), None, None);
    let mut found_name = None;
    for (path, part) in parts {
        let rows = part.sites.len();
        let piece = match (part.fields.remove(0), key_in_path(path, wanted)) {
            (Ok(field), _) => field,
            (Err(_), Some((name, value))) => Field::untyped(name, vec![value; rows]),
            (Err(fault), None) => {
                first_fault.get_or_insert(fault);
                if rows > 0 {
                    lacking_part.get_or_insert(*path);
                }
                pieces.push(Field::untyped(String::new(), vec![Value::Null; rows]));
                continue;
            }
        };
        found_name.get_or_insert_with(|| piece.name().to_owned());
        pieces.push(piece);
    }
    if let (None, Some(fault)) = (&found_name, first_fault) {
        return Err(fault);
    }
    if let Some(path) = lacking_part {
        notes.push(Note::warning(format!(
            "the field {wanted:?} is null in the parts that lack it, such as {}",
            path.display()
        )));
    }
    Ok(Field::joined(found_name.unwrap_or_default(), pieces))
}

/// The name and the value of a field that a part has from a folder such as `town=Oulu`.
fn key_in_path(path: &Path, wanted: &str) -> Option<(String, Value<'static>)> {
    let decoded = |text: &str| match percent_decode_str(text).decode_utf8() {
        Ok(decoded) => decoded.into_owned(),
        Err(_) => text.to_owned(),
    };
    let keys = path.parent()?.iter().filter_map(|folder| folder.to_str()?.split_once('='));
    let (names, texts): (Vec<String>, Vec<String>) =
        keys.map(|(name, text)| (decoded(name), decoded(text))).unzip();
    let position = find_name(&names, wanted)?;
    let text = &texts[position];
    let value = match text.parse::<i64>() {
        _ if text == NULL_KEY => Value::Null,
        Ok(whole) if whole.to_string() == *text => Value::Integer(whole),
        _ => Value::text(text),
    };
    Some((names[position].clone(), value))
}
