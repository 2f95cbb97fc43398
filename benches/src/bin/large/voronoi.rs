//! `seg-voronoi` against `boostvoronoi`.

use benches::{city, grid, sites};
use seg_voronoi::{Site, Voronoi};

use crate::boost;
use crate::measure::{BOOST, MILLION, figure, peak_bytes, row, seconds};
use crate::shapes::{BUILDINGS, data_files};

pub(crate) fn run() {
    let rows = |name: &str, sites: &[Site], peer| {
        for (threads, words) in [(1, "one thread"), (2, "two threads")] {
            row(
                &format!("Order 1 of {name}, {words}"),
                seconds(threads, || Voronoi::new(sites).unwrap()),
                peer,
            );
        }
    };
    let against_boost =
        |name: &str, sites: &[Site]| rows(name, sites, boost::diagram(&boost::noded(sites)));
    let third = |name: &str, sites: &[Site]| {
        let [first, third] = [1, 3].map(|k| seconds(2, || Voronoi::with_order(sites, k).unwrap()));
        row(&format!("Order 3 of {name}"), third, ("Order 1", first));
    };
    against_boost("a city of 200,000 buildings", &city(BUILDINGS));
    data_files().for_each(|(name, layer)| against_boost(&name, layer.sites()));
    rows("1e6 grid segments", &sites(grid(MILLION)), *BOOST);
    figure(
        "Its peak memory, input included",
        &format!("{:.0} bytes a segment", peak_bytes("voronoi") / MILLION as f64),
    );
    third("1e5 grid segments", &sites(grid(MILLION / 10)));
    data_files().for_each(|(name, layer)| third(&name, layer.sites()));
}

pub(crate) fn order_one() {
    Voronoi::new(&sites(grid(MILLION))).unwrap();
}
