//! Finding a field, a column or a layer by the name that the user gave.

use super::{Fault, Reader};
use crate::wording::Choice;

/// The position of a name: as it is written, or else in any letter case and with any spaces around it.
pub(super) fn find_name<S: AsRef<str>>(names: &[S], wanted: &str) -> Option<usize> {
    let plain = |name: &str| name.trim().to_lowercase();
    let exactly = names.iter().position(|name| name.as_ref() == wanted);
    exactly.or_else(|| names.iter().position(|name| plain(name.as_ref()) == plain(wanted)))
}

/// The position of a name as [`find_name`] gives it, or an error that lists the names. `kind` is what they are the
/// names of.
pub(super) fn require_name<S: AsRef<str>>(
    names: &[S],
    wanted: &str,
    kind: &str,
) -> Result<usize, Fault> {
    find_name(names, wanted).ok_or_else(|| {
        Fault::lacking(wanted, format!("there is no {kind} {wanted:?}; {}", listed(names, kind)))
    })
}

/// A clause for a message that lists the names of the fields, columns or layers.
pub(super) fn listed<S: AsRef<str>>(names: &[S], kind: &str) -> String {
    let names: Vec<String> =
        names.iter().map(|name| name.as_ref().escape_debug().to_string()).collect();
    if names.is_empty() {
        format!("it has no {kind}s")
    } else {
        format!("the {kind}s are {}", names.join(", "))
    }
}

/// The position of the layer that was asked for, or else of the only layer.
pub(super) fn choose_layer(reader: &Reader, names: &[String]) -> Result<usize, Fault> {
    match (&reader.layer, names.len()) {
        (Some(wanted), _) => require_name(names, wanted, "layer"),
        (None, 1) => Ok(0),
        (None, 0) => Err(Fault::new("it has no layer of features")),
        (None, _) => {
            let choice = match &reader.role {
                Some(role) => reader.wording.layer_of(role),
                None => reader.name(Choice::Layer).to_owned(),
            };
            Err(Fault::new(format!("{}; choose one with {choice}", listed(names, "layer"))))
        }
    }
}
