//! Is one pair of generators free? If not, what blocks it most deeply?

use seg_index::{Node, Part, Scene};
use seg_predicates::number::{Approx, Field, Ring, Vector};
use seg_predicates::{Anchored, Form, Neighbourhood, Point, Rect, Rule};
use smallvec::SmallVec;

use super::depth::Powers;
use super::plane::{Vec2, along, larger};
use crate::blocking::{Obstacle, centres};

/// How many nodes are searched for a deeper blocker once there is one.
const PATIENCE: usize = 48;

/// With more segments than this in reach, a search needs the hulls and the order of [`find_blocker`].
const PLAIN_SEGMENTS: usize = 24;

/// A disc with `f64` values that holds a true one.
#[derive(Clone, Copy)]
struct Disc {
    centre: Vec2,
    radius_squared: f64,
}

impl Disc {
    /// The radius grows by the centre's error. The factor outweighs the five roundings of a gap.
    fn around(centre: Vector<Approx>, radius: Approx) -> Self {
        let reach =
            radius + Approx::new(0.0, centre.x.error()) + Approx::new(0.0, centre.y.error());
        let radius_squared =
            reach.squared().upper() * (1.0 + 4.0 * f64::EPSILON) + f64::MIN_POSITIVE;
        Self { centre: centre.value(), radius_squared }
    }

    /// Roughly the least power in the box. If it is positive, the box is proved to miss the disc.
    #[inline(always)]
    fn clearance(&self, bounds: Rect) -> f64 {
        let gap = |low: f64, high: f64, at: f64| larger(larger(low - at, at - high), 0.0);
        let x = gap(bounds.min().x(), bounds.max().x(), self.centre.x);
        let y = gap(bounds.min().y(), bounds.max().y(), self.centre.y);
        x * x + y * y - self.radius_squared
    }
}

/// Discs that hold a neighbourhood.
struct Cover {
    form: Form,
    lead: f64,
    gabriel: Disc,
    discs: [Disc; 2],
}

impl Cover {
    fn new(rule: Rule, [first, second]: [Anchored<Approx>; 2]) -> Self {
        let (half, beta) = (Approx::from_f64(0.5), Approx::from_f64(rule.beta()));
        let arm = (second.seen_from(first.anchor) - first.offset).times(&half);
        let (middle, length) =
            (Vector::from(first.anchor) + (first.offset + arm), arm.norm_squared().sqrt());
        let gabriel = Disc::around(middle, length);
        let pair = |shift: Vector<Approx>, radius| {
            [middle + shift, middle - shift].map(|at| Disc::around(at, radius))
        };
        let discs = match rule.form() {
            Form::Disc => [gabriel; 2],
            Form::Lens => pair(arm.left().times(&(rule.approx_root() / beta)), length / beta),
            Form::Lune => pair(arm.times(&(beta - Approx::from_f64(1.0))), length * beta),
            Form::Circles => pair(arm.left().times(&rule.approx_root()), length * beta),
        };
        Self { form: rule.form(), lead: rule.beta().min(1.0), gabriel, discs }
    }

    /// Roughly the least depth in a set, given the least power in it of each disc. If those are
    /// positive only for discs that the set misses, this is only if it misses the neighbourhood.
    #[inline(always)]
    fn combined(&self, clearance: impl Fn(&Disc) -> f64) -> f64 {
        let (a, b) = (|| clearance(&self.discs[0]), || clearance(&self.discs[1]));
        match self.form {
            Form::Disc => a(),
            Form::Lens => (a().max(b()) * self.lead).max(clearance(&self.gabriel) * self.lead),
            Form::Lune => a().max(b()),
            Form::Circles => a().min(b()),
        }
    }
}

/// Whether the filter proves the generators a witness for `sites`, in a scene without polygons. It orders
/// nothing, so for generators that are expected to be free it is quicker than [`find_blocker`].
pub(super) fn is_plainly_free(
    scene: &Scene<'_>,
    rule: Rule,
    sites: [u32; 2],
    generators: [Anchored<Approx>; 2],
) -> bool {
    if scene.has_polygons() {
        return false;
    }
    let (tree, cover) = (scene.all(), Cover::new(rule, generators));
    let filter = Neighbourhood::new(rule, rule.approx_root(), generators);
    let misses = |bounds: Rect| cover.combined(|disc| disc.clearance(bounds)) > 0.0;
    tree.search(tree.root(), |bounds| !misses(bounds)).enumerate().all(|(count, part)| {
        count < PLAIN_SEGMENTS
            && (sites.contains(&part.site) || filter.meets(part.segment) == Some(false))
    })
}

/// A third site's obstacle that blocks the generators, or `None` if they are a witness for `sites`.
///
/// `blocks` is asked for the exact answer when the filter is unsure of an obstacle.
pub(super) fn find_blocker(
    scene: &Scene<'_>,
    rule: Rule,
    sites: [u32; 2],
    generators: [Anchored<Approx>; 2],
    mut blocks: impl FnMut(Obstacle) -> bool,
) -> Option<Obstacle> {
    let (tree, powers, cover) = (scene.all(), Powers::new(rule), Cover::new(rule, generators));
    let filter = Neighbourhood::new(rule, rule.approx_root(), generators);
    let origin: Point = generators[0].anchor;
    let places = generators.map(|generator| generator.seen_from(origin).value());

    // Depth is discounted by distance: a far blocker soon leaves a long neighbourhood that turns.
    let span = (places[1] - places[0]).norm_squared();
    let discounted = |power: f64, distance: f64| power / (span + distance);
    let bound = |node| {
        let bounds = tree.bounds(node);
        let mut clearance = cover.combined(|disc| disc.clearance(bounds));
        if let Some(bundle) = tree.bundle(node).filter(|_| clearance <= 0.0) {
            clearance = clearance.max(cover.combined(|disc| {
                bundle.distance(disc.centre.into()).max(0.0).powi(2) - disc.radius_squared
            }));
        }
        if clearance > 0.0 {
            return (clearance, node);
        }
        (
            discounted(
                clearance,
                (cover.gabriel.clearance(bounds) + cover.gabriel.radius_squared).abs(),
            ),
            node,
        )
    };

    let mut deepest: Option<(f64, Part)> = None;
    let mut unsure: SmallVec<[Part; 4]> = SmallVec::new();
    let mut waiting: SmallVec<[(f64, Node); 34]> = tree.root().map(bound).into_iter().collect();
    let (mut patience, mut visits) = (PATIENCE, 0usize);
    while let Some((least, node)) = waiting.pop().filter(|_| patience > 0) {
        patience -= usize::from(deepest.is_some());
        // Many near misses, as on a circle, tend to fall the same way for a long stretch. So a long
        // search looks at a part from some other stretch now and then.
        visits += 1;
        if deepest.is_none() && visits > 3 * PATIENCE && visits % 4 == 0 {
            let positions = waiting
                .get(visits / 4 % (waiting.len() + 1))
                .map_or(node, |other| other.1)
                .positions();
            let other = tree.parts()
                [positions.start + visits.wrapping_mul(2_654_435_761) / 4 % positions.len()];
            if !sites.contains(&other.site)
                && filter.meets(other.segment).unwrap_or_else(|| blocks(Obstacle::Segment(other)))
            {
                deepest = Some((0.0, other));
            }
        }
        let is_own = tree.site(node).is_some_and(|site| sites.contains(&site));
        // Once there is a blocker, rough depths may prune: they only choose among blockers.
        if is_own || least > deepest.map_or(0.0, |(depth, _)| depth * 1.25) {
            continue;
        }
        if let Some(children) = node.children() {
            let [a, b] = [bound(children[0]), bound(children[1])];
            let (near, far) = if a.0 < b.0 { (a, b) } else { (b, a) };
            waiting.push(far);
            waiting.push(near);
            continue;
        }
        let part = tree.part(node);
        let ends = part.segment.ends().map(|end| end - origin);
        let point = powers.deepest(places, ends, None);
        let offset = along(ends, point.at) - along(places, 0.5);
        let depth = discounted(point.power, offset.norm_squared());
        if deepest.is_none_or(|(best, _)| depth < best) {
            match filter.meets(part.segment) {
                Some(true) => deepest = Some((depth, part)),
                Some(false) => {}
                None if unsure.len() < unsure.inline_size() => unsure.push(part),
                None if deepest.is_none() && blocks(Obstacle::Segment(part)) => {
                    deepest = Some((depth, part))
                }
                None => {}
            }
        }
    }
    if let Some((_, part)) = deepest {
        return Some(Obstacle::Segment(part));
    }
    // A polygon's inside comes before a segment that merely touches, since it blocks more.
    let centre = centres(&generators[..1], &generators[1..]);
    let around = scene
        .polygons_near(centre)
        .filter(|polygon| !sites.contains(&polygon.site()))
        .map(Obstacle::Inside);
    let mut others = around.chain(unsure.into_iter().map(Obstacle::Segment));
    others.find(|&obstacle| {
        obstacle.blocks(scene, &filter, centre).unwrap_or_else(|| blocks(obstacle))
    })
}
