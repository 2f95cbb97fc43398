//! The segments around a tile, and those of them that are nearest to one site.

use seg_index::{Node, Part, Scene};
use seg_predicates::{Point, Rect, Segment};

use crate::engine::is_simple;
use crate::engine::plane::{Vec2, larger, within};

/// The most segments in a window. A position among them takes the low bits of a sort key.
const MOST: usize = 1 << 11;
const POSITION: u32 = MOST as u32 - 1;

/// `f32` values are in units of the window's radius, and at most this large. They are off by less
/// than `BLUR`, and a key that has lost its low bits by less than 2⁻¹² of itself.
const LARGEST: f64 = 256.0;
pub(super) const BLUR: f32 = 1.0 / 4096.0;

/// A segment in a window's coordinates.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub(super) start: Vec2,
    /// From the original ends, so that it is accurate however short.
    pub(super) along: Vec2,
    /// One over the squared length, or zero for a point.
    inverse: f64,
}

impl Item {
    #[inline]
    pub(super) fn at(&self, t: f64) -> Vec2 {
        self.start + self.along * t
    }

    #[inline]
    pub(super) fn ends(&self) -> [Vec2; 2] {
        [self.start, self.start + self.along]
    }

    #[inline]
    pub(super) fn is_point(&self) -> bool {
        self.inverse == 0.0
    }

    /// The parameter of the point nearest to a place.
    #[inline]
    pub(super) fn foot(&self, place: Vec2) -> f64 {
        within((place - self.start).dot(&self.along) * self.inverse, 0.0, 1.0)
    }

    #[inline]
    pub(super) fn distance_squared(&self, place: Vec2) -> f64 {
        (self.at(self.foot(place)) - place).norm_squared()
    }
}

/// Every segment within some radius of a box, and a few more.
#[derive(Default)]
pub(super) struct Window {
    origin: Option<Point>,
    /// How far it reaches from the origin along each axis, at least.
    extent: Vec2,
    pub(super) radius: f64,
    pub(super) margin: f64,
    pub(super) has_complex: bool,
    pub(super) has_polygons: bool,
    parts: Vec<Part>,
    items: Vec<Item>,
    /// The items' bounds, as the x and y of their centres and of their half sizes.
    boxes: [Vec<f32>; 4],
    waiting: Vec<Node>,
}

impl Window {
    /// False if there is too much, or it is too uneven for the error bounds.
    pub(super) fn gather(
        &mut self,
        scene: &Scene<'_>,
        around: Rect,
        radius: f64,
        stretch: f64,
    ) -> bool {
        let (tree, window, origin) = (scene.all(), around.grown(radius), around.centre());
        self.parts.clear();
        self.waiting.clear();
        self.waiting.extend(tree.root());
        while let Some(node) = self.waiting.pop().filter(|_| self.parts.len() < MOST) {
            match node.children().filter(|_| node.positions().len() > 8) {
                Some(children) => self
                    .waiting
                    .extend(children.into_iter().filter(|&child| tree.bounds(child).meets(window))),
                None => self.parts.extend_from_slice(&tree.parts()[node.positions()]),
            }
        }
        (self.origin, self.radius, self.extent) =
            (Some(origin), radius, (window.max() - origin).inf(&(origin - window.min())));
        let mut items = std::mem::take(&mut self.items);
        items.clear();
        items.extend(self.parts.iter().map(|part| self.local(part.segment)));
        let ([xs, ys, widths, heights], unit) = (&mut self.boxes, 1.0 / radius);
        for (axis, middles, halves) in [(0, xs, widths), (1, ys, heights)] {
            middles.clear();
            middles.extend(
                items
                    .iter()
                    .map(|item| ((item.start[axis] + item.along[axis] * 0.5) * unit) as f32),
            );
            halves.clear();
            halves.extend(items.iter().map(|item| (item.along[axis].abs() * (0.5 * unit)) as f32));
        }
        let (size, steepest) =
            items.iter().fold((self.extent.max(), 0.0), |(size, steepest), item| {
                let reach = item.start.abs() + item.along.abs();
                (larger(size, larger(reach.x, reach.y)), larger(steepest, item.inverse))
            });
        self.items = items;
        self.has_complex =
            scene.has_complex_sites() && self.parts.iter().any(|part| !is_simple(scene, part.site));
        self.margin = 4096.0 * f64::EPSILON * (size * stretch).powi(2);
        self.has_polygons = scene.polygons_near(window).next().is_some();
        // With no length near the square root of the least `f64`, nothing that matters underflows.
        self.parts.len() < MOST
            && size < LARGEST * radius
            && steepest.max(unit * unit) < f64::MAX.sqrt()
    }

    #[inline]
    pub(super) fn local(&self, segment: Segment) -> Item {
        let along = segment.end() - segment.start();
        let inverse = if segment.is_point() { 0.0 } else { 1.0 / along.norm_squared() };
        Item { start: segment.start() - self.origin.unwrap_or(Point::ORIGIN), along, inverse }
    }
}

/// The squared distance up to which segments are picked out of the window at first.
const POOL: f32 = 1.25;

/// Copies the keys that pass a test to the start of a longer list, without branching, and counts them.
#[inline]
fn keep(list: &mut [u32], keys: impl Iterator<Item = u32>, passes: impl Fn(u32) -> bool) -> usize {
    keys.fold(0, |count, key| {
        list[count] = key;
        count + usize::from(passes(key))
    })
}

/// The other sites' segments near the middle of one, nearest first.
#[derive(Default)]
pub(super) struct Nearest {
    pub(super) centre: Vec2,
    /// No other segment is nearer than this, in units of the window's radius.
    pub(super) radius: f32,
    /// The bits of a squared distance, with the low ones replaced by a position in the window.
    keys: Vec<u32>,
    /// How far the window reaches, and the bits of the squared distance below which all are listed.
    most: f32,
    listed: u32,
    squares: Vec<f32>,
    /// The keys below `pooled`, unsorted.
    pool: Vec<u32>,
    pooled: u32,
}

impl Nearest {
    /// Starts anew around a segment, with none listed.
    pub(super) fn reset(&mut self, window: &Window, source: Item) {
        self.centre = source.at(0.5);
        let centre = (self.centre / window.radius).cast::<f32>();
        self.most = ((window.extent - self.centre.abs()).min() / window.radius) as f32;
        (self.radius, self.listed, self.pooled) = (0.0, 0, 0);
        self.keys.clear();
        let [xs, ys, widths, heights] = &window.boxes;
        let gap = |at: f32, middle: f32, half: f32| {
            let gap = (at - middle).abs() - half;
            if gap > 0.0 { gap } else { 0.0 }
        };
        self.squares.clear();
        self.squares.extend(xs.iter().zip(ys).zip(widths.iter().zip(heights)).map(
            |((&x, &y), (&width, &height))| {
                gap(centre.x, x, width).powi(2) + gap(centre.y, y, height).powi(2)
            },
        ));
    }

    /// Lists those up to this distance, or as far as the window reaches. False if there was no room.
    pub(super) fn widen(&mut self, window: &Window, site: u32, radius: f32) -> bool {
        let radius = radius.min(self.most);
        let (from, to, first) =
            (self.listed, (radius * radius).to_bits() & !POSITION, self.keys.len());
        if radius <= 0.0 || to <= from {
            return false;
        }
        // Most of the window is never needed, so it is gone through only twice at most.
        if to > self.pooled {
            self.pooled = to.max(POOL.to_bits());
            self.pool.resize(self.squares.len() + 1, 0);
            let keys = (0..)
                .zip(&self.squares)
                .map(|(position, square)| square.to_bits() & !POSITION | position);
            let count = keep(&mut self.pool, keys, |key| key < self.pooled);
            self.pool.truncate(count);
        }
        self.keys.resize(first + self.pool.len() + 1, 0);
        let is_new = |key: u32| {
            (from <= key) & (key < to) & (window.parts[key as usize % MOST].site != site)
        };
        let count = keep(&mut self.keys[first..], self.pool.iter().copied(), is_new);
        self.keys.truncate(first + count);
        self.keys[first..].sort_unstable();
        (self.radius, self.listed) = (f32::from_bits(to).sqrt() - 2.0 * BLUR, to);
        true
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    /// No segment from this one on is nearer to the centre, in units of the window's radius.
    #[inline]
    pub(super) fn distance(&self, index: usize) -> f32 {
        f32::from_bits(self.keys[index] & !POSITION).sqrt() - BLUR
    }

    /// The positions and items that may be nearer to the centre than that.
    #[inline]
    pub(super) fn within<'a>(
        &'a self,
        window: &'a Window,
        distance: f32,
    ) -> impl Iterator<Item = (usize, &'a Item)> {
        let limit = (distance + 2.0 * BLUR).powi(2).to_bits() | POSITION;
        self.keys
            .iter()
            .take_while(move |&&key| key <= limit)
            .map(|&key| &window.items[key as usize % MOST])
            .enumerate()
    }

    #[inline]
    pub(super) fn item<'a>(&self, window: &'a Window, index: usize) -> &'a Item {
        &window.items[self.keys[index] as usize % MOST]
    }

    #[inline]
    pub(super) fn part<'a>(&self, window: &'a Window, index: usize) -> &'a Part {
        &window.parts[self.keys[index] as usize % MOST]
    }
}
