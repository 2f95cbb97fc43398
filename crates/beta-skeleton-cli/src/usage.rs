//! Mistakes on the command line, which end the command with code 2.

use std::fmt;

use beta_skeleton_layers::{Refusal, RefusalKind};

/// A mistake on the command line, which clap has not seen.
#[derive(Debug)]
pub(crate) struct Mistake(pub(crate) String);

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Mistake {}

pub(crate) fn usage(message: &str) -> anyhow::Error {
    Mistake(message.to_owned()).into()
}

/// Whether an error is a mistake on the command line.
pub(crate) fn is_mistake(error: &anyhow::Error) -> bool {
    let is_of_options = |refusal: &Refusal| refusal.kind() == RefusalKind::Options;
    error.is::<Mistake>() || error.downcast_ref().is_some_and(is_of_options)
}
