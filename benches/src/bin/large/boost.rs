//! `boostvoronoi`, the peer. It needs integer segments that meet only at their ends.

use beta_skeleton::{Point, Segment, Site};
use boostvoronoi::prelude::Builder;
use seg_index::Tree;
use seg_predicates::intersection;

use crate::measure::seconds;

/// Its name, and the seconds that the diagram of some segments takes, on the one thread that it can use.
pub(crate) fn diagram(segments: &[Segment]) -> (&'static str, f64) {
    let integers = |segment: &Segment| {
        let [a, b] = segment.ends();
        [a.x(), a.y(), b.x(), b.y()].map(|value| value as i32)
    };
    let segments: Vec<[i32; 4]> = segments.iter().map(integers).collect();
    let seconds = seconds(1, || {
        let builder = Builder::<i32>::default().with_segments(segments.iter());
        builder.and_then(Builder::build).unwrap().vertices().len()
    });
    ("`boostvoronoi`", seconds)
}

/// The outlines of sites in metres, in whole centimetres from their centre. Segments are cut wherever
/// they meet, again and again until rounding makes no new meeting, and each piece is there once.
pub(crate) fn noded(sites: &[Site]) -> Vec<Segment> {
    let bounds = sites.iter().filter_map(Site::bounds).reduce(|a, b| a.union(b));
    let centre = bounds.map_or(Point::ORIGIN, |bounds| bounds.centre());
    let centimetres = |point: Point| {
        let way = (point - centre) * 100.0;
        benches::point(way.x.round(), way.y.round())
    };
    let outlines = sites.iter().flat_map(Site::segments);
    let mut pieces: Vec<[Point; 2]> =
        outlines.map(|segment| segment.ends().map(centimetres)).collect();
    loop {
        for ends in pieces.iter_mut() {
            ends.sort_unstable();
        }
        pieces.retain(|[start, end]| start != end);
        pieces.sort_unstable();
        pieces.dedup();
        let segments: Vec<Segment> = pieces.iter().map(|&[a, b]| Segment::new(a, b)).collect();
        let mut cuts = meetings(&segments);
        if cuts.is_empty() {
            return segments;
        }
        let along = |&(index, point): &(usize, Point)| {
            let [start, end] = pieces[index];
            (index, (point - start).dot(&(end - start)) as i64)
        };
        cuts.sort_by_key(along);
        for (index, point) in cuts {
            pieces.push([pieces[index][0], point]);
            pieces[index][0] = point;
        }
    }
}

/// For each segment by its position, the rounded places other than its ends where another meets it.
fn meetings(segments: &[Segment]) -> Vec<(usize, Point)> {
    let tree = Tree::of_segments(segments.iter().copied());
    let found = tree.fold_close_pairs(|cuts: &mut Vec<(usize, Point)>, positions| {
        let pair = positions.map(|position| tree.parts()[position]);
        let Some([shared, _]) = intersection(pair[0].segment, pair[1].segment) else { return };
        let (shared, _) = shared.rounded_point();
        let shared = benches::point(shared.x().round(), shared.y().round());
        for [divided, other] in [pair, [pair[1], pair[0]]] {
            let is_on_divided = |end: &Point| seg_predicates::lies_on(*end, divided.segment);
            let places = other.segment.ends().into_iter().filter(is_on_divided).chain([shared]);
            let inner = places.filter(|place| !divided.segment.ends().contains(place));
            cuts.extend(inner.map(|place| (divided.number as usize, place)));
        }
    });
    found.concat()
}
