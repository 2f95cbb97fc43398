//! The choices that building a diagram has.

use std::cmp::Reverse;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use seg_index::Scene;
use seg_predicates::Site;

use crate::assemble::Mesh;
use crate::label::Order;
use crate::network::Network;
use crate::trace::trace;
use crate::{Delaunay, Error, Voronoi};

pub(crate) type Hook<'a> = dyn Fn(f64) -> ControlFlow<()> + Send + Sync + 'a;

/// Builds diagrams and triangulations, with an eye on their progress.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use seg_voronoi::{Builder, Error, Point, Site};
///
/// let sites = [0.0, 1.0, 3.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
/// let impatient = Builder::new().progress(|_| ControlFlow::Break(()));
/// assert_eq!(impatient.voronoi(&sites, 2).unwrap_err(), Error::Cancelled);
/// ```
#[derive(Clone, Default)]
pub struct Builder<'h> {
    hook: Option<Arc<Hook<'h>>>,
}

impl<'h> Builder<'h> {
    /// A builder that reports nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has the working threads call a hook with the part of the edges that is traced, from 0 to 1. If it
    /// breaks, the work is cancelled. Cutting the sites before, and linking the edges after, make no calls.
    pub fn progress(self, hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'h) -> Self {
        Self { hook: Some(Arc::new(hook)) }
    }

    /// The diagram of order k.
    ///
    /// # Errors
    /// If k is zero, the work is cancelled, or the diagram is too large to number.
    pub fn voronoi<'a>(&self, sites: &'a [Site], k: usize) -> Result<Voronoi<'a>, Error> {
        self.build(sites, Order { sorted: k, length: k })
    }

    /// The triangulation.
    ///
    /// # Errors
    /// If the work is cancelled, or the triangulation is too large to number.
    pub fn delaunay<'a>(&self, sites: &'a [Site]) -> Result<Delaunay<'a>, Error> {
        Ok(Delaunay::dual_of(&self.voronoi(sites, 1)?))
    }

    pub(crate) fn build<'a>(&self, sites: &'a [Site], order: Order) -> Result<Voronoi<'a>, Error> {
        if order.sorted == 0 {
            return Err(Error::ZeroOrder);
        }
        let count = sites.iter().filter(|site| !site.is_empty()).count();
        let order = Order { sorted: order.sorted.min(count), length: order.length.min(count) };
        let scene = Scene::lifted(sites)?;
        let (network, scale) = (Network::new(&scene)?, scene.scale());
        drop(scene);
        let found = if order.sorted < count {
            trace(&network, order, self.hook.as_deref())?
        } else {
            Default::default()
        };
        let everywhere = || label_far_east(sites, order);
        Ok(Voronoi::from_mesh(sites, Mesh::new(network, scale, order, found, everywhere)))
    }
}

impl fmt::Debug for Builder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}

/// The label far off in a direction a hair above +x, where a site is as near as its greatest vertex.
fn label_far_east(sites: &[Site], order: Order) -> Vec<u32> {
    let greatest = |site: &Site| site.segments().iter().flat_map(|segment| segment.ends()).max();
    let mut ranking: Vec<u32> = (0..sites.len() as u32).collect();
    ranking.sort_by_cached_key(|&site| Reverse(greatest(&sites[site as usize])));
    ranking.truncate(order.length);
    ranking[..order.sorted].sort_unstable();
    ranking
}
