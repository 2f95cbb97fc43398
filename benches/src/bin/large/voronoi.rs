//! `seg-voronoi` against `boostvoronoi`.

use benches::{grid, sites};
use seg_voronoi::Voronoi;

use crate::measure::{BOOST, MILLION, figure, peak_bytes, row, seconds};

pub(crate) fn run() {
    let large = sites(grid(MILLION));
    for (threads, name) in [(1, "one thread"), (2, "two threads")] {
        let own = seconds(threads, || Voronoi::new(&large).unwrap());
        row(&format!("Order 1 of 1e6 grid segments, {name}"), own, *BOOST);
    }
    figure("Its peak memory, input included", &format!("{:.0} MB", peak_bytes("voronoi") / 1e6));
    let small = sites(grid(MILLION / 10));
    let [first, third] = [1, 3].map(|k| seconds(2, || Voronoi::with_order(&small, k).unwrap()));
    row("Order 3 of 1e5", third, ("Order 1", first));
}

pub(crate) fn order_one() {
    Voronoi::new(&sites(grid(MILLION))).unwrap();
}
