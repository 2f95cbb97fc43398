//! A diagram that owns its sites.

use crate::{Error, Site, Voronoi};

self_cell::self_cell! {
    struct SitesAndDiagram {
        owner: Vec<Site>,
        #[covariant]
        dependent: Voronoi,
    }

    impl {Debug}
}

/// Sites together with their [`Voronoi`] diagram, for a struct or a thread that has to keep both.
///
/// ```
/// use seg_voronoi::{OwnedVoronoi, Point, Site, Voronoi};
///
/// fn wells() -> Result<OwnedVoronoi, seg_voronoi::Error> {
///     let sites = [0.0, 5.0, 9.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
///     OwnedVoronoi::build(sites.to_vec(), |sites| Voronoi::with_order(sites, 2))
/// }
/// assert_eq!(wells()?.diagram().faces().len(), 2);
/// # Ok::<(), seg_voronoi::Error>(())
/// ```
#[derive(Debug)]
pub struct OwnedVoronoi(SitesAndDiagram);

impl OwnedVoronoi {
    /// Takes some sites, and builds their diagram of order 1.
    ///
    /// # Errors
    /// As for [`Voronoi::new`].
    pub fn new(sites: Vec<Site>) -> Result<Self, Error> {
        Self::build(sites, |sites| Voronoi::new(sites))
    }

    /// Takes some sites, and keeps the diagram that a function builds of them.
    ///
    /// # Errors
    /// If the function fails.
    pub fn build(
        sites: Vec<Site>,
        build: impl for<'a> FnOnce(&'a [Site]) -> Result<Voronoi<'a>, Error>,
    ) -> Result<Self, Error> {
        SitesAndDiagram::try_new(sites, |sites| build(sites)).map(Self)
    }

    /// The diagram, which also gives the [sites](Voronoi::sites).
    pub fn diagram(&self) -> &Voronoi<'_> {
        self.0.borrow_dependent()
    }

    /// Drops the diagram, and gives the sites back.
    pub fn into_sites(self) -> Vec<Site> {
        self.0.into_owner()
    }
}
