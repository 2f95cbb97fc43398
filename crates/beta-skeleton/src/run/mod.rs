//! What both engines share while they run.
//!
//! A [`Task`](task::Task) holds the sites and the rule, and turns each pair that an engine decides into an edge. Its
//! [`selection`] says which pairs are wanted, and its [`monitor`](crate::monitor) reports progress and hears a request to cancel.
//! [`contact`] adds the sites that lie inside polygons, which no pair of segments shows.

pub(crate) mod contact;
pub(crate) mod selection;
pub(crate) mod task;
