//! `seg-voronoi` against `boostvoronoi`.

use benches::{grid, sites};
use seg_voronoi::Voronoi;

use crate::measure::{MILLION, Target, faster_than_boost, peak_bytes, row, seconds, slower_than};

pub(crate) fn run() {
    let large = sites(grid(MILLION));
    for (threads, name, times) in [(1, "one thread", 2.0), (2, "two threads", 3.5)] {
        let own = seconds(threads, || Voronoi::new(&large).unwrap());
        faster_than_boost(&format!("Order 1 of 1e6 grid segments, {name}"), own, times);
    }
    let megabytes = peak_bytes("voronoi") / 1e6;
    row(
        "Its peak memory, input included, in MB",
        &format!("{megabytes:.0} MB"),
        megabytes,
        Target::AtMost(600.0),
    );
    let small = sites(grid(MILLION / 10));
    let [first, third] = [1, 3].map(|k| seconds(2, || Voronoi::with_order(&small, k).unwrap()));
    slower_than("Order 3 against order 1, of 1e5", third, first, 10.0);
}

pub(crate) fn order_one() {
    Voronoi::new(&sites(grid(MILLION))).unwrap();
}
