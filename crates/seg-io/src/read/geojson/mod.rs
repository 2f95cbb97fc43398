//! GeoJSON: collections, features and bare geometries, one or many in a file.
//!
//! Properties stay as they were written until they are needed, so a long number keeps its digits.

mod geometry;

use std::borrow::Cow;
use std::collections::BTreeMap;

use seg_predicates::Site;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value as Json};

use super::features::Features;
use super::shared_crs::SharedCrs;
use super::{Fault, MAX_NESTING, Reader, find_name, foreign, require_name};
use crate::crs::Crs;
use crate::wording::Choice;
use crate::{Field, FieldType, Value};
pub(super) use geometry::parse;
use geometry::{crs_name, excerpt, geometry, invalid, member};

pub(super) fn read(reader: &Reader, name: &str, text: &str) -> Result<Features, Fault> {
    let text = without_python_numbers(text);
    let columns = reader.wanted().map(|name| Column { name, ..Column::default() }).collect();
    let mut collection = Collection {
        reader,
        name,
        sites: Vec::new(),
        crs: SharedCrs::default(),
        columns,
        first_names: Vec::new(),
    };
    // A text sequence starts each value with a record separator.
    let mut values =
        text.split('\x1e').flat_map(|part| Deserializer::from_str(part).into_iter()).peekable();
    if values.peek().is_none() {
        return Err(Fault::new("it is empty"));
    }
    for value in values {
        collection.add(value.map_err(|cause| Fault::new(invalid(&cause)))?, 0)?;
    }
    collection.finish()
}

/// Replaces the `NaN` and `Infinity` that Python writes, and JSON lacks, by null and by a number that overflows.
fn without_python_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut is_quoted, mut is_escaped) = (false, false);
    // The text is cut after each quote that is not escaped, so the parts at even positions are outside strings.
    let parts = text.split_inclusive(|c: char| {
        let is_quote = c == '"' && !is_escaped;
        is_escaped = is_quoted && c == '\\' && !is_escaped;
        is_quoted ^= is_quote;
        is_quote
    });
    let mut clean = String::with_capacity(text.len());
    for (position, part) in parts.enumerate() {
        if position % 2 == 0 && part.contains(['N', 'I']) {
            clean.push_str(&part.replace("NaN", "null").replace("Infinity", "1e999999"));
        } else {
            clean.push_str(part);
        }
    }
    clean.into()
}

/// The members of an object, not yet parsed. A value that is no object has no members.
struct Object<'a>(BTreeMap<String, &'a RawValue>);

impl<'a> Object<'a> {
    fn new(value: Option<&'a RawValue>) -> Self {
        Self(value.and_then(|raw| serde_json::from_str(raw.get()).ok()).unwrap_or_default())
    }

    /// The member with a name, in any letter case.
    fn get(&self, name: &str) -> Option<&'a RawValue> {
        let in_any_case = || self.0.iter().find(|(key, _)| key.trim().eq_ignore_ascii_case(name));
        self.0.get(name).or_else(|| Some(in_any_case()?.1)).copied()
    }
}

/// Parses a value. A missing value is null.
fn parsed(value: Option<&RawValue>) -> Result<Json, String> {
    value.map_or(Ok(Json::Null), |raw| {
        serde_json::from_str(raw.get()).map_err(|cause| invalid(&cause))
    })
}

struct Collection<'a> {
    reader: &'a Reader,
    name: &'a str,
    sites: Vec<Site>,
    crs: SharedCrs,
    columns: Vec<Column<'a>>,
    /// The properties of the first feature, for a message.
    first_names: Vec<String>,
}

/// A property that is wanted.
#[derive(Default)]
struct Column<'a> {
    name: &'a str,
    /// The name as the first feature that has the property spells it.
    spelling: Option<String>,
    values: Vec<Value<'static>>,
    /// Whether any value is a string.
    has_text: bool,
    /// Whether any value is a list or an object.
    has_json: bool,
}

impl Collection<'_> {
    fn add(&mut self, value: &RawValue, depth: usize) -> Result<(), Fault> {
        let position = self.sites.len();
        let fault = |cause: String| Fault::in_feature(position, cause);
        if value.get().starts_with('[') {
            return self.add_all(Some(value), depth);
        }
        let object = Object::new(Some(value));
        self.add_crs(&object, position)?;
        let kind = parsed(object.get("type")).map_err(fault)?;
        let shape = match kind.as_str().unwrap_or_default().trim().to_ascii_lowercase().as_str() {
            "featurecollection" => return self.add_all(object.get("features"), depth),
            "feature" => object.get("geometry"),
            "topology" => return Err(foreign::refusal("TopoJSON", self.name)),
            "" if ["geometryType", "spatialReference", "attributes", "fields"]
                .iter()
                .any(|key| object.get(key).is_some()) =>
            {
                return Err(foreign::refusal("Esri JSON", self.name));
            }
            _ => Some(value),
        };
        self.reader.row_limit.check(position + 1)?;
        let shape = parsed(shape).map_err(fault)?;
        self.sites.push(geometry(&shape).map_err(fault)?);
        // PostGIS names the CRS in each geometry.
        self.crs.add(crs_name(member(&shape, "crs")).unwrap_or_default()).map_err(fault)?;
        self.add_properties(&object).map_err(fault)
    }

    fn add_all(&mut self, list: Option<&RawValue>, depth: usize) -> Result<(), Fault> {
        if depth >= MAX_NESTING {
            return Err(Fault::new(format!("collections are nested more than {MAX_NESTING} deep")));
        }
        let text = list.map_or("null", RawValue::get);
        let members: Vec<&RawValue> = serde_json::from_str(text)
            .map_err(|_| Fault::new(format!("expected a list, found {}", excerpt(text))))?;
        for member in members {
            self.add(member, depth + 1)?;
        }
        Ok(())
    }

    fn add_crs(&mut self, object: &Object<'_>, position: usize) -> Result<(), Fault> {
        let name = match parsed(object.get("crs")).and_then(|crs| crs_name(&crs)) {
            Ok(name) => name,
            Err(_) if self.reader.is_geographic.is_some() => None,
            Err(cause) => {
                let [planar, degrees] =
                    [Choice::Planar, Choice::LonLat].map(|choice| self.reader.name(choice));
                return Err(Fault::new(format!(
                    "{cause}; say what it is with {planar} or {degrees}"
                )));
            }
        };
        self.crs.add(name).map_err(|cause| Fault::in_feature(position, cause))
    }

    fn add_properties(&mut self, feature: &Object<'_>) -> Result<(), String> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let (names, values): (Vec<String>, Vec<&RawValue>) =
            Object::new(feature.get("properties")).0.into_iter().unzip();
        for column in &mut self.columns {
            let found = match find_name(&names, column.name) {
                Some(at) => Some((names[at].as_str(), values[at])),
                // A feature may have an id beside its properties.
                None if column.name.eq_ignore_ascii_case("id") => {
                    feature.get("id").map(|id| ("id", id))
                }
                None => None,
            };
            let (spelling, value) = found.unzip();
            if column.spelling.is_none() {
                column.spelling = spelling.map(str::to_owned);
            }
            column.push(value.map_or("null", RawValue::get))?;
        }
        if self.sites.len() == 1 {
            self.first_names = names;
        }
        Ok(())
    }

    fn finish(self) -> Result<Features, Fault> {
        let mut features =
            Features { sites: self.sites, crs: self.crs.finish(), ..Features::default() };
        for Column { name, spelling, values, has_text, has_json } in self.columns {
            if spelling.is_none() && !values.is_empty() {
                require_name(&self.first_names, name, "field")?;
            }
            let name = spelling.unwrap_or_else(|| name.to_owned());
            features.fields.push(if has_json && !has_text {
                Field::new(name, FieldType::Json, values)
            } else {
                Field::untyped(name, values)
            });
        }
        if features.crs.is_none() {
            features.presume_degrees(self.reader, Crs::from_epsg(Crs::WGS_84));
        }
        Ok(features)
    }
}

impl Column<'_> {
    fn push(&mut self, json: &str) -> Result<(), String> {
        let value = match json {
            "null" => Value::Null,
            "true" | "false" => Value::Boolean(json == "true"),
            _ if json.starts_with('"') => {
                self.has_text = true;
                Value::text(serde_json::from_str::<String>(json).map_err(|cause| invalid(&cause))?)
            }
            _ if json.starts_with(['[', '{']) => {
                self.has_json = true;
                // JSON of several lines is put on one. Other JSON is kept as it was written, with all its digits.
                let compact =
                    serde_json::from_str::<Json>(json).ok().filter(|_| json.contains('\n'));
                Value::text(compact.map_or_else(|| json.to_owned(), |json| json.to_string()))
            }
            _ => Value::number(json).unwrap_or_else(|| Value::text(json)),
        };
        self.values.push(value);
        Ok(())
    }
}
