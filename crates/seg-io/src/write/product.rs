//! Results of any kind, ready to write.

use super::{About, Cells, Links, Paths, SitePoints};
use crate::Field;

/// A result of any kind, ready to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Product<'a> {
    /// A graph.
    Links(Links<'a>),
    /// Areas.
    Cells(Cells<'a>),
    /// One point for each site.
    Points(SitePoints<'a>),
    /// Polylines.
    Paths(Paths<'a>),
    /// The results of many scenes.
    Scenes(SceneProducts<'a>),
}

/// The results of many scenes, which are all of one kind. They are written one after another, with the scene's value as
/// the first column. In GAL, GWT and GraphML a node is `SCENE:ID`. There are no pictures of them.
#[derive(Clone, Debug)]
pub struct SceneProducts<'a> {
    pub(super) keys: &'a Field,
    pub(super) products: Vec<Product<'a>>,
    pub(super) name: Option<&'a str>,
}

impl<'a> Product<'a> {
    /// Gives a picture or a page its words.
    pub fn with_about(mut self, about: About) -> Self {
        match &mut self {
            Self::Links(links) => links.about = about,
            Self::Cells(cells) => cells.about = about,
            Self::Points(points) => points.links.about = about,
            Self::Paths(paths) => paths.about = about,
            Self::Scenes(_) => {}
        }
        self
    }

    /// Names the result's layer in a GeoPackage.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        match self {
            Self::Links(links) => Self::Links(links.with_layer_name(name)),
            Self::Cells(cells) => Self::Cells(cells.with_layer_name(name)),
            Self::Points(points) => Self::Points(points.with_layer_name(name)),
            Self::Paths(paths) => Self::Paths(paths.with_layer_name(name)),
            Self::Scenes(scenes) => Self::Scenes(SceneProducts { name: Some(name), ..scenes }),
        }
    }
}
