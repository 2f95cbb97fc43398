//! Answers many requests about coordinate systems in one process, for the sweep in `.ci/test_register.py`.
//!
//! Each line of the input has three parts, between tabs, and gets a line of JSON with `notes` or an `error`.
//!
//! - `beside FIRST FURTHER` also gives the `places` of the further file's points in the first's coordinates.
//! - `write INPUT OUTPUT` writes a file with the input's CRS.

use std::collections::HashMap;
use std::error::Error;
use std::path::Path;

use seg_io::{Format, Layer, Links, Note, Reader};
use serde_json::{Value, json};

type Answer = Result<Value, Box<dyn Error>>;

/// How many first layers are remembered. Those of one system are asked for many times in a row.
const REMEMBERED: usize = 64;

fn main() -> std::io::Result<()> {
    let mut layers = HashMap::new();
    for line in std::io::stdin().lines() {
        if layers.len() > REMEMBERED {
            layers.clear();
        }
        let answer = answer(&line?, &mut layers);
        println!("{}", answer.unwrap_or_else(|error| json!({"error": error.to_string()})));
    }
    Ok(())
}

fn answer(request: &str, layers: &mut HashMap<String, Layer>) -> Answer {
    let [verb, first, second] = request.split('\t').collect::<Vec<_>>()[..] else {
        return Err("a request has three parts".into());
    };
    if !layers.contains_key(first) {
        layers.insert(first.to_owned(), Reader::new().planar().read_path(first)?);
    }
    match verb {
        "beside" => beside(&layers[first], second),
        "write" => write(&layers[first], Path::new(second)),
        _ => Err("not a request".into()),
    }
}

fn beside(first: &Layer, further: &str) -> Answer {
    let further = Reader::new().planar().beside(first, "to").read_path(further)?;
    let places: Vec<[f64; 2]> =
        further.sites().iter().map(|site| site.segments()[0].start().into()).collect();
    Ok(json!({"places": places, "notes": texts(further.notes())}))
}

fn write(layer: &Layer, output: &Path) -> Answer {
    let format = Format::from_path(output).ok_or("not a format")?;
    let ends = [0, 1].map(|site| layer.sites()[site].segments()[0].start());
    let mut bytes = Vec::new();
    Links::new(layer, [([0, 1], ends)]).write(&mut bytes, format)?;
    std::fs::write(output, bytes)?;
    Ok(json!({"notes": texts(&format.check(layer)?)}))
}

fn texts(notes: &[Note]) -> String {
    notes.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}
