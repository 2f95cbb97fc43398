//! Back faces: which rings have a known outside, and that no generator in front of an edge is dropped.

use fastrand::Rng;
use fearless_simd::Level;
use seg_index::chains::{ChainIndex, WIDTH};
use seg_predicates::error_bound::assert_needed;
use seg_predicates::{Point, Segment, Sign, Site, orientation};

use crate::engine::certify::facing::{Outsides, outside};
use crate::engine::domain::Domain;
use crate::engine::tests::common::at;
use crate::engine::tests::near_ties::{Draw, between};
use crate::kernel::{Vec2, dispatch, local};

#[test]
fn a_known_outside_is_outside_all_along_each_edge() {
    let mut known = 0;
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let ring =
            Vec::from_iter((0..rng.u8(3..7)).map(|_| at(rng.u8(..4).into(), rng.u8(..4).into())));
        let site = Site::polygon([ring]);
        let side = f64::from(outside(&site));
        if side == 0.0 {
            continue;
        }
        known += 1;
        for edge in site.segments() {
            let step_out = local(edge.end(), edge.start()).left() * (side * 1e-6);
            for t in [0.01, 0.3, 0.7, 0.99] {
                let point = between(edge.start(), edge.end(), t);
                assert!(!site.contains(step_out.place(point)), "{site:?}");
                assert!(site.contains((-step_out).place(point)), "{site:?}");
            }
        }
    }
    assert!((500..2500).contains(&known), "{known}");
}

/// A triangle, and a point that is on the line of its first edge but for rounding. Also whether the point is behind.
fn point_in_line(seed: u64) -> ([Site; 2], bool) {
    let mut draw = Draw::new(seed);
    let [a, b, c] = draw.points();
    let point = between(a, b, 2.0 + 9.0 * draw.rng.f64());
    let is_behind =
        orientation(a, b, point) != Sign::Zero && orientation(a, b, point) == orientation(a, b, c);
    ([Site::polygon([[a, b, c]]), Site::from(Segment::from(point))], is_behind)
}

fn chain_of(index: &ChainIndex<'_>, site: u32) -> u32 {
    index.site_root(site).unwrap().position()
}

#[test]
fn squares_are_dropped_only_behind_an_edge() {
    assert_needed("back faces of chains", 500, |seed| {
        let (sites, is_behind) = point_in_line(seed);
        let (index, outsides) =
            (ChainIndex::new(&sites).unwrap(), Outsides::new(&sites[..].into()));
        let [triangle, point] = [chain_of(&index, 0), chain_of(&index, 1)];
        let by_rows = dispatch!(Level::new(), simd => outsides.facing_squares(simd, &index, [triangle, point]));
        let by_columns = dispatch!(Level::new(), simd => outsides.facing_squares(simd, &index, [point, triangle]));
        assert_eq!(by_rows >> WIDTH & 1, by_columns >> 1 & 1);
        is_behind || by_rows & by_columns & 1 == 1
    });
}

#[test]
fn domains_are_cut_only_behind_an_edge() {
    assert_needed("back of an edge", 500, |seed| {
        let (sites, is_behind) = point_in_line(seed);
        let index = ChainIndex::new(&sites).unwrap();
        let mut domain = Domain::new([index.part(0, 0).unwrap(), index.part(1, 0).unwrap()]);
        Outsides::new(&sites[..].into()).cut(&mut domain);
        is_behind || !domain.patch.is_empty()
    });
}

#[test]
fn a_segment_is_cut_where_it_passes_behind() {
    let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]]
        .map(|corner| Vec2::from(corner).place(Point::ORIGIN));
    let sites = [Site::polygon([square]), Site::polyline([at(9.0, -1.0), at(9.0, 3.0)])];
    let index = ChainIndex::new(&sites).unwrap();
    let mut domain = Domain::new([index.part(0, 0).unwrap(), index.part(1, 0).unwrap()]);
    Outsides::new(&sites[..].into()).cut(&mut domain);
    let [first, [low, high]] = domain.patch.bounds();
    assert!(first == [0.0, 1.0] && low == 0.0 && (0.25..0.2501).contains(&high));
}
