//! One tile of a set of sites that is too large to hold. `docs/proofs.md` says why its edges are final.

mod order;
mod step;

use rayon::prelude::*;
use seg_index::Tree;
use seg_predicates::{MAX_COORDINATE, Point, Rect, Rule};

use crate::{Edge, Site, engine};

/// The sites whose edges are wanted, among some that are given, and where the rest of a larger set may lie.
///
/// No fixed margin makes a tile's edges right, since an edge across a lake has any length. So each *owned*
/// site gets either its final edges, or the regions that it still [needs](Need). Give the sites that meet
/// those too, and ask again for that site alone.
///
/// An edge belongs to the smaller of its two sites, by the longer side of their boxes, so that a long river
/// needs little. If every site is owned once, and the given sites keep the order that they have in the whole
/// set, every edge is found once.
///
/// ```
/// use beta_skeleton::{Point, Rect, Rule, Site, Skeleton, Tile};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let given = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(|[x, y]| Site::from(at(x, y)));
/// let tile = Tile::new([0, 1], Rect::new(at(-3.0, -3.0), at(3.0, 3.0)));
/// let found = Skeleton::new(Rule::gabriel()).compute_tile(&given, &tile)?;
///
/// // The first site is hemmed in. The second may have a neighbour beyond the window.
/// assert!(!found.edges().is_empty() && found.owners().iter().all(|&owner| owner == 0));
/// assert!(!found.needs().is_empty() && found.needs().iter().all(|need| need.site() == 1));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tile {
    owned: Vec<usize>,
    unseen: Vec<Unseen>,
    is_seam_only: bool,
    /// The sizes that the first so many sites count as having.
    sizes: Vec<f64>,
}

impl Tile {
    /// The tile of the sites at some positions, if every site that meets a window is given.
    pub fn new(owned: impl IntoIterator<Item = usize>, window: Rect) -> Self {
        let [left, bottom] = window.min().into();
        let [right, top] = window.max().into();
        let far = MAX_COORDINATE;
        let sides = [
            [-far, -far, left, far],
            [right, -far, far, far],
            [-far, -far, far, bottom],
            [-far, top, far, far],
        ];
        let boxes = sides.map(|[a, b, c, d]| Rect::new(Point::clamped(a, b), Point::clamped(c, d)));
        Self::among(
            owned,
            boxes.into_iter().filter(|side| side.size().min() > 0.0).map(Unseen::new),
        )
    }

    /// The tile of the sites at some positions, if every site that is not given lies wholly within one of some regions.
    /// Along a coast or around an outlier, that says far more than a window can.
    pub fn among(
        owned: impl IntoIterator<Item = usize>,
        unseen: impl IntoIterator<Item = Unseen>,
    ) -> Self {
        Self {
            owned: owned.into_iter().collect(),
            unseen: unseen.into_iter().collect(),
            is_seam_only: false,
            sizes: Vec::new(),
        }
    }

    /// Only lists the [interior](TileEdges::interior) sites, and leaves their edges for later. That finds what
    /// is needed in less than half the time.
    pub fn seam_only(self) -> Self {
        Self { is_seam_only: true, ..self }
    }

    /// Has the first given sites count as having the sizes of these others, when it is decided which site an edge belongs to.
    /// This is for sites whose vertices differ a little from one tile to the next. Each of these must be the same in every
    /// tile, and lie within any unseen region that its site is said to lie in.
    pub fn with_sizes_of(self, sites: &[Site]) -> Self {
        Self { sizes: sites.iter().map(order::size).collect(), ..self }
    }

    /// The positions of the sites that it owns.
    pub fn owned(&self) -> &[usize] {
        &self.owned
    }

    /// The boxes where the sites that it does not have may lie.
    pub fn unseen_bounds(&self) -> impl ExactSizeIterator<Item = Rect> {
        self.unseen.iter().map(|region| region.bounds)
    }

    /// Whether [only the seam](Self::seam_only) is wanted.
    pub fn is_seam_only(&self) -> bool {
        self.is_seam_only
    }

    /// For each of some boxes, a larger one beyond which nothing can matter to the sites in it. This finds most
    /// of the interior at a glance. It takes one point of each of some sites, which are to be given too.
    pub fn reaches(rule: Rule, boxes: &[Rect], points: &[Point]) -> Vec<Rect> {
        let trees = [0, 1].map(|first| {
            Tree::of_segments(points.iter().skip(first).step_by(2).map(|&point| point.into()))
        });
        boxes.par_iter().map(|&bounds| engine::reach(rule, bounds, &trees)).collect()
    }
}

/// A box that holds sites which are not given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unseen {
    bounds: Rect,
    point: Option<Point>,
    has_only_barriers: bool,
}

impl Unseen {
    /// A region of which nothing is known but its box.
    pub fn new(bounds: Rect) -> Self {
        Self { bounds, point: None, has_only_barriers: false }
    }

    /// Names a point of one of its sites. That blocks, and hides the regions behind it.
    pub fn with_point(self, point: Point) -> Self {
        Self { point: Some(point), ..self }
    }

    /// Says that its sites are all barriers, which matter only where a witness comes near.
    pub fn of_barriers(self) -> Self {
        Self { has_only_barriers: true, ..self }
    }
}

/// A region whose sites may change the edges of an owned site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    site: usize,
    region: usize,
    bounds: Rect,
}

impl Need {
    /// The position of the owned site.
    pub fn site(&self) -> usize {
        self.site
    }

    /// The position of the region among those given to [`Tile::among`].
    pub fn region(&self) -> usize {
        self.region
    }

    /// A box around the part of the region that matters. It has no end where nothing hides the distance.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }
}

/// What a [`Tile`] came to. Sites are named by their positions among the given ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TileEdges {
    pub(crate) edges: Vec<Edge>,
    pub(crate) owners: Vec<usize>,
    pub(crate) lengths: Vec<f64>,
    needs: Vec<Need>,
    interior: Vec<usize>,
}

impl TileEdges {
    /// The edges that belong to the owned sites without needs, sorted. The whole set has the same, and their
    /// witnesses hold there.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// For each edge, the site that it belongs to.
    pub fn owners(&self) -> &[usize] {
        &self.owners
    }

    /// For contiguity, each edge's [length of border](crate::Borders::lengths). Otherwise there are none.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// What the other owned sites need, by site and then by region.
    pub fn needs(&self) -> &[Need] {
        &self.needs
    }

    /// The sites that [`Tile::seam_only`] left out, in order. No unseen site can matter to them, so a tile of
    /// the same given sites, among no regions, has their final edges.
    pub fn interior(&self) -> &[usize] {
        &self.interior
    }
}
