//! Lines of sight, for β = 0: many obstacles together close the corridor between two hulls.
//!
//! ```text
//!            gate                         gate
//!     .---.   |        ___                 |  .--.       A line is named by where it passes two parallel
//!     | A  \  | ------/   \--------------- | /  B |      gates. Then each vertex is to its left on one side
//!     '-----' |       \___/     |          | '----'      of a straight cut, and a path leaves the lines that
//!             | ________________|_________ |             have all of it on their left, or all on their right.
//! ```
//!
//! Cuts have an error bound, and would leave a sliver of lines wherever two paths join. So each patch remembers
//! the vertices that it was cut by, which cannot be on the other side too.
//!
//! The two sites' own paths count too. That loses no edge, since a witness can be shortened until it meets
//! them only at its ends.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, ChainIndex, Entry, Path, WIDTH};
use seg_predicates::Point;
use smallvec::{SmallVec, smallvec};

use crate::IndexedSites;
use crate::engine::domain::Patch;
use crate::kernel::{Boxes, Real, Vec2, along, bounds, dispatch, local, set_bits};

/// Beyond so many patches or obstacles, the hulls are better split.
const MOST_PATCHES: usize = 24;
const MOST_CHAINS: usize = 128;

/// Places along the corridor, in x, and across it, in y.
type Places = SmallVec<[Vec2; WIDTH + 1]>;

/// The lines from one hull to another that may be free.
pub(crate) struct Corridor {
    origin: Point,
    axis: Vec2,
    /// The largest coordinate of the hulls.
    size: f64,
    /// The x of each gate, its least y, and its width.
    gates: [[f64; 3]; 2],
    /// For each hull, a line that has it on the left, and all that lies between the two on the right.
    fences: [[Vec2; 2]; 2],
    /// Patches of the parameters along the two gates, each with the position of its latest note.
    patches: SmallVec<[(Patch, Option<usize>); 4]>,
    notes: Vec<Note>,
}

/// A vertex that all the free lines of a patch have strictly on one side, and the note before it.
struct Note {
    vertex: Point,
    is_left: bool,
    before: Option<usize>,
}

/// A connected part of a path, with the vertex that each of its places is, unless a fence cut it off there.
#[derive(Default)]
struct Stretch {
    places: SmallVec<[Leftness; WIDTH + 1]>,
    vertices: SmallVec<[Option<Point>; WIDTH + 1]>,
}

/// How far a place is to the left of the line at (t1, t2): `level` − `slopes`·t.
#[derive(Clone, Copy)]
struct Leftness {
    level: f64,
    slopes: Vec2,
}

impl Leftness {
    #[inline(always)]
    fn at(self, t: Vec2) -> f64 {
        self.level - self.slopes.dot(t)
    }
}

impl Corridor {
    /// Between what is under two entries.
    pub(crate) fn of_entries(scene: &IndexedSites<'_>, entries: [Entry; 2]) -> Option<Self> {
        let corners = entries.map(|entry| scene.index.bounds(entry).corners());
        let hull = |side: usize| match entries[side] {
            Entry::Chain(chain) => scene.index.path(scene.index.chain(chain)).vertices(),
            Entry::Branch(_) => &corners[side][..],
        };
        Self::new(scene, [hull(0), hull(1)])
    }

    /// Whether that is proved to have no free line.
    pub(crate) fn is_closed_between(scene: &IndexedSites<'_>, entries: [Entry; 2]) -> bool {
        Self::of_entries(scene, entries).is_some_and(|own| own.is_closed())
    }

    /// Between the hulls of two sets of points, unless those overlap along the way from one to the other.
    pub(crate) fn new(scene: &IndexedSites<'_>, hulls: [&[Point]; 2]) -> Option<Self> {
        let mut new = Self::open(hulls)?;
        dispatch!(scene.level, simd => new.narrow(simd, &scene.index));
        Some(new)
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.patches.is_empty()
    }

    /// The bit 8i + j for each segment i of one path and j of another that one patch's lines may meet.
    pub(crate) fn squares_in_sight(&self, paths: [Path<'_>; 2]) -> u64 {
        let sides = paths.map(|path| {
            SmallVec::<[_; WIDTH + 1]>::from_iter(
                path.vertices().iter().map(|&own| self.leftness(self.place(own))),
            )
        });
        self.patches.iter().fold(0, |bits, (patch, _)| {
            let [rows, columns] = sides.each_ref().map(|own| {
                let [left, right] = self.sides(patch, own, self.error(self.size, patch));
                !(left & left >> 1 | right & right >> 1) & ((1 << (own.len() - 1)) - 1)
            });
            set_bits(rows).fold(bits, |bits, row| bits | columns << (WIDTH * row))
        })
    }

    /// About where a line in the widest opening meets two segments. This only steers.
    pub(crate) fn through_widest_opening(&self, segments: [[Point; 2]; 2]) -> Option<[f64; 2]> {
        let centre = self
            .patches
            .iter()
            .map(|own| &own.0)
            .max_by(|a, b| a.measure().total_cmp(&b.measure()))?
            .centre();
        Some(segments.map(|ends| {
            let [start, end] = ends.map(|own| self.leftness(self.place(own)).at(centre));
            if start == end { 0.0 } else { start / (start - end) }
        }))
    }

    fn open(hulls: [&[Point]; 2]) -> Option<Self> {
        let origin = hulls[0][0];
        let mean = |hull: &[Point]| {
            hull.iter().fold(Vec2::ZERO, |sum, &own| sum + local(own, origin))
                * (1.0 / hull.len() as f64)
        };
        let way = mean(hulls[1]) - mean(hulls[0]);
        let axis = way * 1.0.over(way.x.abs() + way.y.abs());
        let size = hulls
            .iter()
            .copied()
            .flatten()
            .fold(0.0, |most, &own| local(own, origin).size().larger(most));
        let (gates, fences, patches, notes) = Default::default();
        let mut new = Self { origin, axis, size, gates, fences, patches, notes };

        let (places, delta) = (
            hulls.map(|hull| Places::from_iter(hull.iter().map(|&own| new.place(own)))),
            bounds::position(size),
        );
        let boxes = places.each_ref().map(|own| {
            let widen = |[low, high]: [Vec2; 2], own: &Vec2| {
                [
                    Vec2::new(low.x.smaller(own.x), low.y.smaller(own.y)),
                    Vec2::new(high.x.larger(own.x), high.y.larger(own.y)),
                ]
            };
            let [low, high] = own.iter().fold([own[0]; 2], widen);
            [low - Vec2::new(delta, delta), high + Vec2::new(delta, delta)]
        });
        let (xs, mut patch) = ([boxes[0][1].x, boxes[1][0].x], Patch::of_ranges([[0.0, 1.0]; 2]));
        if xs[1] - xs[0] <= delta {
            return None;
        }
        for side in 0..2 {
            // A line passes its own hull's gate within this part of its way to the other hull.
            let ([low, high], [other_low, other_high]) = (boxes[side], boxes[1 - side]);
            let share = (high.x - low.x) / (high.x - low.x + (xs[1] - xs[0]));
            let bottom = low.y + share * (other_low.y - low.y).smaller(0.0) - 2.0 * delta;
            let top = high.y + share * (other_high.y - high.y).larger(0.0) + 2.0 * delta;
            new.gates[side] = [xs[side], bottom, top - bottom];
            new.fences[side] = [Vec2::new(xs[side], 0.0), Vec2::new(xs[side], [size, -size][side])];
        }
        // A segment that has the other hull on one side is a closer fence, and each line passes between its ends.
        for side in 0..2 {
            let [a, b] = places[side][..] else { continue };
            let faces = |fence: &[Vec2; 2]| {
                places[1 - side].iter().all(|&own| ahead(*fence, own) > fence_error(size))
            };
            let Some(fence) = [[a, b], [b, a]].into_iter().find(faces) else { continue };
            new.fences[side] = fence;
            for (end, sign) in fence.into_iter().zip([[-1.0, 1.0], [1.0, -1.0]][side]) {
                let (own, error) = (new.leftness(end), new.error(size, &patch));
                patch.clip(&patch.heights(|t| sign * own.at(t) + error));
            }
        }
        new.patches = smallvec![(patch, None)];
        Some(new)
    }

    #[inline(always)]
    fn place(&self, point: Point) -> Vec2 {
        let way = local(point, self.origin);
        Vec2::new(self.axis.dot(way), self.axis.cross(way))
    }

    #[inline(always)]
    fn leftness(&self, place: Vec2) -> Leftness {
        let [[from, first_low, first_width], [to, second_low, second_width]] = self.gates;
        let share = (place.x - from) / (to - from);
        Leftness {
            level: place.y - (first_low * (1.0 - share) + second_low * share),
            slopes: Vec2::new(first_width * (1.0 - share), second_width * share),
        }
    }

    /// That of the leftness of a place with this largest coordinate.
    #[inline(always)]
    fn error(&self, size: f64, patch: &Patch) -> f64 {
        bounds::corridor(size, self.gates[1][0] - self.gates[0][0], patch.drift())
    }

    /// A bit for each place that is left of all a patch's lines by more than a margin, and the same for right.
    #[inline(always)]
    fn sides(&self, patch: &Patch, places: &[Leftness], margin: f64) -> [u64; 2] {
        let (mut bits, [firsts, seconds]) = ([0; 2], patch.coordinates());
        for (position, own) in places.iter().enumerate() {
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for (&first, &second) in firsts.iter().zip(seconds).take(patch.count()) {
                let value = own.at(Vec2::new(first, second));
                (low, high) = (low.smaller(value), high.larger(value));
            }
            bits[0] |= u64::from(low > margin) << position;
            bits[1] |= u64::from(high < -margin) << position;
        }
        bits
    }

    /// Takes the chains that come near the lines which are left, from the first hull on.
    #[inline(always)]
    fn narrow<S: Simd>(&mut self, simd: S, index: &ChainIndex<'_>) {
        let (mut waiting, mut chains) =
            (SmallVec::<[(f64, Entry); 32]>::from_iter(index.root().map(|own| (0.0, own))), 0);
        let mut rims = self.rims();
        while let Some((_, entry)) =
            waiting.pop().filter(|_| chains < MOST_CHAINS && !self.is_closed())
        {
            match entry {
                Entry::Branch(branch) => {
                    let (branch, first) = (index.branch(branch), waiting.len());
                    let (bits, xs) = self.children_within(simd, branch, rims);
                    waiting.extend(set_bits(bits).map(|lane| (xs[lane], branch.child(lane))));
                    waiting[first..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                }
                Entry::Chain(chain) => {
                    self.add_path(index.path(index.chain(chain)));
                    (rims, chains) = (self.rims(), chains + 1);
                }
            }
        }
    }

    /// Four directed lines that have all that matters on their right.
    fn rims(&self) -> [[Vec2; 2]; 4] {
        let mut ranges = [[1.0, 0.0]; 2];
        for (range, [low, high]) in
            self.patches.iter().flat_map(|own| own.0.bounds().into_iter().enumerate())
        {
            ranges[range] = [low.smaller(ranges[range][0]), high.larger(ranges[range][1])];
        }
        let [first, second] = [0, 1].map(|side| {
            ranges[side].map(|t| {
                Vec2::new(self.gates[side][0], self.gates[side][1] + t * self.gates[side][2])
            })
        });
        [[first[1], second[1]], [second[0], first[0]], self.fences[0], self.fences[1]]
    }

    /// A bit for each child that reaches within some rims, and the x of their middles. This only steers.
    #[inline(always)]
    fn children_within<S: Simd>(
        &self,
        simd: S,
        branch: &Branch,
        rims: [[Vec2; 2]; 4],
    ) -> (u64, [f64; WIDTH]) {
        let [starts, ends] = Boxes::new(simd, branch, self.origin).0;
        let (middles, halves) = ((starts + ends) * 0.5, (ends - starts) * 0.5);
        let mut bits = (1 << branch.child_count()) - 1;
        for [from, to] in rims {
            let outwards = (to - from).left();
            let normal = (self.axis * outwards.x + self.axis.left() * outwards.y).spread(simd);
            let reach = (normal.x * halves.x).abs() + (normal.y * halves.y).abs();
            bits &= (normal.dot(middles) - reach).simd_le(outwards.dot(from)).to_bitmask();
        }
        (bits, self.axis.spread(simd).dot(middles).to_array())
    }

    /// Cuts by each stretch of a path that lies between the fences.
    fn add_path(&mut self, path: Path<'_>) {
        let size = path
            .vertices()
            .iter()
            .fold(self.size, |most, &own| local(own, self.origin).size().larger(most));
        let (places, margin) = (
            Places::from_iter(path.vertices().iter().map(|&own| self.place(own))),
            fence_error(size),
        );
        let mut stretch = Stretch::default();
        for first in (0..path.segment_count()).filter(|&own| !path.segment(own).is_point()) {
            let ends = [places[first], places[first + 1]];
            let range = self.between_fences(ends, margin);
            for (end, t) in range
                .into_iter()
                .flatten()
                .enumerate()
                .skip(usize::from(!stretch.places.is_empty()))
            {
                stretch.places.push(self.leftness(along(ends, t)));
                stretch.vertices.push((t == end as f64).then(|| path.vertex(first + end)));
            }
            if !stretch.places.is_empty() && range.is_none_or(|own| own[1] < 1.0) {
                self.cut(&std::mem::take(&mut stretch), size);
            }
        }
        self.cut(&stretch, size);
    }

    /// The parameters of a segment's part that is ahead of both fences by a margin.
    #[inline(always)]
    fn between_fences(&self, ends: [Vec2; 2], margin: f64) -> Option<[f64; 2]> {
        let mut range = [0.0, 1.0];
        for fence in self.fences {
            let [start, end] = ends.map(|own| ahead(fence, own) - 2.0 * margin);
            match (start > 0.0, end > 0.0) {
                (true, true) => {}
                (true, false) => range[1] = range[1].smaller((start / (start - end)).next_down()),
                (false, true) => range[0] = range[0].larger(start / (start - end)),
                (false, false) => return None,
            }
        }
        (range[0] <= range[1]).then_some(range)
    }

    /// Keeps the lines that may have all of a connected stretch on one side.
    fn cut(&mut self, stretch: &Stretch, size: f64) {
        let all = (1 << stretch.places.len()) - 1;
        for position in (0..self.patches.len()).rev().take_while(|_| all != 0) {
            let patch = &self.patches[position].0;
            let [left, right] = self.sides(patch, &stretch.places, self.error(size, patch));
            if left == all
                || right == all
                || (left | right == 0 && self.patches.len() >= MOST_PATCHES)
            {
                continue;
            }
            let whole = self.patches.swap_remove(position);
            for (is_left, own, others) in [(true, left, right), (false, right, left)] {
                if others == 0
                    && let Some(piece) = self.piece(whole, stretch, all & !own, is_left, size)
                {
                    self.patches.push(piece);
                }
            }
        }
    }

    /// The part of a patch that may have on one side the places of a stretch which have a bit.
    fn piece(
        &mut self,
        (mut patch, mut latest): (Patch, Option<usize>),
        stretch: &Stretch,
        bits: u64,
        is_left: bool,
        size: f64,
    ) -> Option<(Patch, Option<usize>)> {
        let sign = if is_left { 1.0 } else { -1.0 };
        for position in set_bits(bits) {
            if let Some(vertex) = stretch.vertices[position] {
                let mut earlier = std::iter::successors(latest, |&own| self.notes[own].before)
                    .map(|own| &self.notes[own]);
                match earlier.find(|note| note.vertex == vertex) {
                    Some(note) if note.is_left == is_left => continue,
                    Some(_) => return None,
                    None => {}
                }
                self.notes.push(Note { vertex, is_left, before: latest });
                latest = Some(self.notes.len() - 1);
            }
            let (place, error) = (stretch.places[position], self.error(size, &patch));
            patch.clip(&patch.heights(|t| sign * place.at(t) + error));
            if patch.is_empty() {
                return None;
            }
        }
        Some((patch, latest))
    }
}

/// Positive for a place to the right of a directed line.
#[inline(always)]
fn ahead([from, to]: [Vec2; 2], place: Vec2) -> f64 {
    (place - from).cross(to - from)
}

/// The error of that, among places with this largest coordinate.
#[inline(always)]
fn fence_error(size: f64) -> f64 {
    let way = [2.0 * size, 4.0 * bounds::position(size)];
    bounds::product(way, way)
}
