//! A conic as the graphs of functions of x, and the vertical lines that are left over.
//!
//! The sweep and the envelopes both need functions of x. So a conic is written as a y² + b y + c, where a, b and c are
//! polynomials in x of degree 0, 1 and 2, and solved for y. Each solution is a *branch*:
//!
//! ```text
//!        .--------.   side +                    ┊ \
//!       *          *                       --.  ┊  `--
//!        `--------'   side −                  \ ┊
//!
//!     a ≠ 0: y = (−b ± √(b² − 4ac)) / 2a     a = 0: y = −c / b
//! ```
//!
//! A branch begins and ends at its *breaks*: the roots of b² − 4ac on the left, and the poles on the right.
//!
//! Two curves can share a point only at a root of their resultant with respect to y, which has degree at most four in
//! x. The order of two branches at an exact x is the sign of an expression with two square roots. That is found by
//! squaring twice, where the signs of the terms disagree. The filters' images carry their own errors, so no margin
//! stands here.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use seg_predicates::number::{Approx, Dyadic, Field, Ring, Sign, Surd, Wide};

use crate::Conic;
use crate::algebra::{Filtered, Polynomial, Real, may_have_root, roots_in_unit_interval};

/// The curve a y² + b y + c = 0, which holds no vertical line and no line twice. The constant a is
/// positive, and there are two graphs, or it is zero and there is one.
///
/// Either way y = (p ± √r) / q. A single graph has r = 0.
#[derive(Debug)]
pub(crate) struct Graphs {
    /// The polynomials a, b and c.
    terms: [Filtered; 3],
    p: Filtered,
    q: Filtered,
    r: Filtered,
    breaks: OnceLock<Vec<Real>>,
}

/// A conic taken apart.
pub(crate) struct Parts {
    pub(crate) graphs: Option<Arc<Graphs>>,
    /// A polynomial in x whose roots are the conic's vertical lines.
    pub(crate) verticals: Option<Filtered>,
}

impl From<&Conic> for Parts {
    fn from(conic: &Conic) -> Self {
        let [a, b, c] = conic.by_powers_of_y();
        let none = || Polynomial::new([]);
        let parts = |terms: Option<_>, verticals: Option<_>| Self {
            graphs: terms.map(|terms| Arc::new(Graphs::new(terms))),
            verticals: verticals.map(Filtered::new),
        };
        if !a.is_zero() {
            let is_double_line = (b.squared() - a.times(&c).doubled().doubled()).is_zero();
            return parts(
                Some(if is_double_line { [none(), a.doubled(), b] } else { [a, b, c] }),
                None,
            );
        }
        if b.is_zero() {
            return parts(None, (!c.is_zero()).then_some(c));
        }
        // If b = b₀ + b₁x divides c, the conic is b times a line.
        let [b0, b1] = [0, 1].map(|power| b.coefficient(power));
        let [c1, c2] = [1, 2].map(|power| c.coefficient(power));
        if !b1.is_zero() && c.pseudo_remainder(&b).is_zero() {
            let rest = Polynomial::new([c1.times(&b1) - c2.times(&b0), c2.times(&b1)]);
            return parts(Some([none(), Polynomial::new([b1.squared()]), rest]), Some(b));
        }
        parts(Some([none(), b, c]), None)
    }
}

/// The resultant of two curves: a polynomial in x that is zero wherever they share a y. `two_graphs` says for each
/// curve whether it has a term in y².
fn resultant<T: Ring>(
    f: [&Polynomial<T>; 3],
    g: [&Polynomial<T>; 3],
    two_graphs: [bool; 2],
) -> Polynomial<T> {
    let minor = |i: usize, j: usize| f[i].times(g[j]) - f[j].times(g[i]);
    match two_graphs {
        [false, false] => minor(1, 2),
        [true, false] => f[0].times(&g[2].squared()) - g[1].times(&minor(1, 2)),
        [false, true] => resultant(g, f, [true, false]),
        [true, true] => minor(0, 2).squared() - minor(0, 1) * minor(1, 2),
    }
}

impl Graphs {
    fn new(terms: [Polynomial<Surd>; 3]) -> Self {
        let is_negative = terms[0].coefficient(0).sign() == Sign::Negative;
        let [a, b, c] = if is_negative { terms.map(|term| -term) } else { terms };
        let [p, q, r] = if a.is_zero() {
            [-c.clone(), b.clone(), a.clone()]
        } else {
            [-b.clone(), a.doubled(), b.squared() - a.times(&c).doubled().doubled()]
        }
        .map(Filtered::new);
        Self { terms: [a, b, c].map(Filtered::new), p, q, r, breaks: OnceLock::new() }
    }

    pub(crate) fn has_two(&self) -> bool {
        !self.terms[0].exact.is_zero()
    }

    pub(crate) fn branches(self: &Arc<Self>) -> impl Iterator<Item = Branch> {
        let sides =
            if self.has_two() { &[Sign::Negative, Sign::Positive][..] } else { &[Sign::Zero] };
        sides.iter().map(|&side| Branch { graphs: self.clone(), side })
    }

    /// The x in (0, 1) where a graph begins or ends, in order. Two graphs meet there, at a turning point or
    /// where two lines cross. A single graph has a pole.
    pub(crate) fn breaks(&self) -> &[Real] {
        self.breaks.get_or_init(|| {
            roots_in_unit_interval(if self.has_two() { &self.r.exact } else { &self.q.exact })
        })
    }

    /// The y at which two graphs meet at one of their [`breaks`](Self::breaks), as the filter sees it.
    pub(crate) fn approx_at_break(&self, x: &Real) -> Approx {
        self.p.approx.at(&x.approx()) / self.q.approx.at(&x.approx())
    }

    /// Where two curves may meet. Together with both curves' breaks, the result has every x where they meet at an
    /// isolated point.
    pub(crate) fn possible_meetings(&self, other: &Self) -> Meetings {
        let counts = [self.has_two(), other.has_two()];
        let [f, g] = [self, other].map(|curve| curve.terms.each_ref().map(|term| &term.approx));
        if !may_have_root(&resultant(f, g, counts)) {
            return Meetings::default();
        }
        let [f, g] = [self, other].map(|curve| curve.terms.each_ref().map(|term| &term.exact));
        let mut polynomial = resultant(f, g, counts);
        let share_a_line = polynomial.is_zero();
        if share_a_line && counts == [true, true] {
            // The curves are LM and LN for lines L, M and N. Cancelling y² leaves L times a
            // polynomial in x, which is zero where M meets N.
            polynomial = f[0].times(g[1]) - f[1].times(g[0]);
        }
        Meetings { xs: roots_in_unit_interval(&polynomial), share_a_line }
    }

    /// An order of curves in which two are equal just if one equation is a multiple of the other.
    ///
    /// It is the order of their coefficients, after each equation is divided by its first coefficient that is not zero.
    pub(crate) fn compare_equations(&self, other: &Self) -> Ordering {
        /// Which of a, b and c each coefficient is in, and its power of x.
        const PLACES: [(usize, usize); 6] = [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)];
        let exact = |curve: &Self, place: usize| {
            let (term, power) = PLACES[place];
            curve.terms[term].exact.coefficient(power)
        };
        let approx = |curve: &Self, place: usize| {
            let (term, power) = PLACES[place];
            curve.terms[term].approx.coefficient(power)
        };
        let is_zero = |curve: &Self, place: usize| approx(curve, place).sign() == Some(Sign::Zero);
        let [pivot, other_pivot] =
            [self, other].map(|curve| (0..PLACES.len()).find(|&place| !is_zero(curve, place)));
        let Some(pivot) = pivot.filter(|_| pivot == other_pivot) else {
            return pivot.cmp(&other_pivot);
        };
        let sign_of_pivot = |curve: &Self| {
            approx(curve, pivot).sign().unwrap_or_else(|| exact(curve, pivot).sign())
        };
        for place in pivot + 1..PLACES.len() {
            let filtered = approx(self, place) * approx(other, pivot)
                - approx(other, place) * approx(self, pivot);
            let sign = filtered.sign().unwrap_or_else(|| {
                (exact(self, place) * exact(other, pivot)
                    - exact(other, place) * exact(self, pivot))
                .sign()
            });
            if sign != Sign::Zero {
                return (sign * sign_of_pivot(self) * sign_of_pivot(other)).into();
            }
        }
        Ordering::Equal
    }
}

/// Where two curves may meet.
#[derive(Default)]
pub(crate) struct Meetings {
    /// Some x in (0, 1), in order.
    pub(crate) xs: Vec<Real>,
    /// Whether the curves have a whole line in common. If not, they do have a point in common at each of `xs` where
    /// both exist.
    pub(crate) share_a_line: bool,
}

/// One graph: y = (p + side · √r) / q. It is continuous wherever it exists.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    graphs: Arc<Graphs>,
    side: Sign,
}

impl Branch {
    pub(crate) fn horizontal(y: Dyadic) -> Self {
        let terms =
            [Polynomial::new([]), Polynomial::from_f64(1.0), Polynomial::new([(-y).into()])];
        Self { graphs: Arc::new(Graphs::new(terms)), side: Sign::Zero }
    }

    pub(crate) fn graphs(&self) -> &Arc<Graphs> {
        &self.graphs
    }

    pub(crate) fn exists_at(&self, x: &Real) -> bool {
        match self.side {
            Sign::Zero => x.sign_of_filtered(&self.graphs.q) != Sign::Zero,
            _ => x.sign_of_filtered(&self.graphs.r) != Sign::Negative,
        }
    }

    /// The filter's y at an x where the branch exists.
    pub(crate) fn approx_at(&self, x: Approx) -> Approx {
        let Graphs { p, q, r, terms, .. } = &*self.graphs;
        let (p, q) = (p.approx.at(&x), q.approx.at(&x));
        if self.side == Sign::Zero {
            return p / q;
        }
        let root = r.approx.at(&x).sqrt();
        let root = if self.side == Sign::Negative { -root } else { root };
        // The two solutions have the product c/a, which gives a second form of the same number. That form avoids
        // cancellation when the first does not.
        let first_form = (p + root) / q;
        let second_form = terms[2].approx.at(&x).doubled() / (p - root);
        if second_form.error() < first_form.error() { second_form } else { first_form }
    }

    /// The other graph of the branch's curve, if there are two.
    pub(crate) fn twin(&self) -> Option<Self> {
        (self.side != Sign::Zero).then(|| Self { graphs: self.graphs.clone(), side: -self.side })
    }

    /// Whether two branches are the same graph of the same curve. Branches that are not may still coincide.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.graphs, &other.graphs) && self.side == other.side
    }

    /// The y that the filter [`Wide`] finds at an x where the branch exists.
    pub(crate) fn wide_at(&self, x: &Real, bits: u32) -> Wide {
        let x = x.wide(bits);
        let value = |polynomial: &Filtered| polynomial.exact.wide(bits).at(&x);
        let Graphs { p, q, r, .. } = &*self.graphs;
        let numerator = match self.side {
            Sign::Negative => value(p) - value(r).sqrt(),
            Sign::Zero => value(p),
            Sign::Positive => value(p) + value(r).sqrt(),
        };
        numerator / value(q)
    }

    /// A polynomial times the sign that the root has in this branch.
    fn signed(&self, factor: &Polynomial<Surd>) -> Polynomial<Surd> {
        match self.side {
            Sign::Negative => -factor.clone(),
            Sign::Zero => Polynomial::new([]),
            Sign::Positive => factor.clone(),
        }
    }

    /// The exact order of two branches at an x where both exist.
    pub(crate) fn compare(&self, other: &Self, x: &Real) -> Ordering {
        let (f, g) = (&*self.graphs, &*other.graphs);
        if std::ptr::eq(f, g) {
            let apart = self.side != other.side && x.sign_of_filtered(&f.r) != Sign::Zero;
            return if apart { self.side.cmp(&other.side) } else { Ordering::Equal };
        }
        // The difference times both denominators is a + b√r − c√r′. Its last term is compared with the rest by their
        // squares.
        let [f_p, f_q, g_p, g_q] = [&f.p, &f.q, &g.p, &g.q].map(|term| x.simplify(&term.exact));
        let a = f_p.times(&g_q) - g_p.times(&f_q);
        let (b, c) = (self.signed(&g_q), other.signed(&f_q));
        let last = -(x.sign_of(&c) * x.sign_of_filtered(&g.r));
        let sign = Sign::of_sum(x.sign_with_root(&a, &b, &f.r), last, || {
            let [f_r, g_r] = [&f.r, &g.r].map(|term| x.simplify(&term.exact));
            let plain = a.squared() + b.squared().times(&f_r) - c.squared().times(&g_r);
            x.sign_with_root(&plain, &a.times(&b).doubled(), &f.r)
        });
        (sign * x.sign_of_filtered(&f.q) * x.sign_of_filtered(&g.q)).into()
    }

    /// The exact order of the branch and a height, at an x where the branch exists.
    pub(crate) fn compare_to_height(&self, y: &Dyadic, x: &Real) -> Ordering {
        let Graphs { p, q, r, .. } = &*self.graphs;
        let plain =
            x.simplify(&p.exact).into_owned() - x.simplify(&q.exact).scaled_by(&y.clone().into());
        let sign = x.sign_with_root(&plain, &self.signed(&Polynomial::from_f64(1.0)), r);
        (sign * x.sign_of_filtered(q)).into()
    }

    /// The exact sign of a conic on the branch, at an x where the branch exists.
    pub(crate) fn sign_of(&self, conic: &Conic, x: &Real) -> Sign {
        let [a, b, c] = conic.by_powers_of_y().map(|term| x.simplify(&term).into_owned());
        let graphs = &*self.graphs;
        let [p, q, r] = [&graphs.p, &graphs.q, &graphs.r].map(|term| x.simplify(&term.exact));
        // With y = (p ± √r)/q, q² times the conic is a(p² + r) + bqp + cq² ± (2ap + bq)√r.
        let bq = b.times(&q);
        let plain = a.times(&(p.squared() + r.into_owned())) + bq.times(&p) + c * q.squared();
        x.sign_with_root(&plain, &self.signed(&(a.times(&p).doubled() + bq)), &graphs.r)
    }
}
