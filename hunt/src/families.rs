//! Ways for shapes to coincide. Each family draws about as many shapes as it is asked for, mostly on whole numbers.

use fastrand::Rng;

use crate::scene::Shape::{self, Area, Parts, Path};
use crate::scene::Vertex;

type Family = fn(&mut Rng, usize) -> Vec<Shape>;

pub(crate) const FAMILIES: [(&str, Family); 13] = [
    ("heap", heap),
    ("plots", plots),
    ("walls", walls),
    ("pencils", pencils),
    ("wheels", wheels),
    ("nests", nests),
    ("twins", twins),
    ("clipped streets", clipped_streets),
    ("slivers", slivers),
    ("furrows", furrows),
    ("estates", estates),
    ("crumbs", crumbs),
    ("staircases", staircases),
];

fn whole(rng: &mut Rng, range: std::ops::RangeInclusive<i32>) -> f64 {
    f64::from(rng.i32(range))
}

/// A place in a square that leaves each of `count` shapes about `room` by `room`.
fn place(rng: &mut Rng, count: usize, room: f64) -> Vertex {
    let side = (room * (count as f64).sqrt()) as i32;
    [(); 2].map(|()| whole(rng, 0..=side))
}

fn near(rng: &mut Rng, vertex: Vertex, reach: i32) -> Vertex {
    vertex.map(|value| value + whole(rng, -reach..=reach))
}

fn rectangle([x, y]: Vertex, width: f64, height: f64) -> Vec<Vertex> {
    vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
}

fn along([from, to]: [Vertex; 2], t: f64) -> Vertex {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * t)
}

fn small_shape(rng: &mut Rng, at: Vertex) -> Shape {
    match rng.u8(..5) {
        0 => Path(vec![at]),
        1 => Path(vec![at, near(rng, at, 2)]),
        2 => Path(vec![at, near(rng, at, 2), near(rng, at, 2)]),
        3 => Area(vec![rectangle(at, whole(rng, 1..=3), whole(rng, 1..=3))]),
        _ => Area(vec![vec![at, near(rng, at, 2), near(rng, at, 2)]]),
    }
}

/// Points, lines, boxes and triangles, thrown on a small grid.
fn heap(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let room = rng.choice([1.5, 3.0]).unwrap();
    let shape = |_| {
        let at = place(rng, count, room);
        small_shape(rng, at)
    };
    (0..count).map(shape).collect()
}

/// Rows of plots, with houses and fences on their borders.
fn plots(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let (columns, mut shapes) = ((count / 3).isqrt().max(1), Vec::new());
    for plot in 0..count.div_ceil(3) {
        let (column, row) = ((plot % columns) as f64, (plot / columns) as f64);
        let [x, y] = [6.0 * column + 3.0 * (row % 2.0), 8.0 * row];
        shapes.push(Area(vec![rectangle([x, y], 6.0, 6.0)]));
        shapes.push(Area(vec![rectangle([x, y + whole(rng, 0..=2)], whole(rng, 2..=6), 3.0)]));
        shapes.push(Path(vec![[x + whole(rng, 0..=3), y + 6.0], [x + whole(rng, 4..=9), y + 6.0]]));
    }
    shapes
}

/// Segments that overlap along the lines of a coarse grid and along its diagonals.
fn walls(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let wall = |_| {
        let corner = place(rng, count, 0.4).map(|value| 4.0 * value);
        let way = rng.choice([[1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]).unwrap();
        let ends = [whole(rng, -3..=1), whole(rng, 1..=5)];
        Path(ends.map(|step| [corner[0] + step * way[0], corner[1] + step * way[1]]).to_vec())
    };
    (0..count).map(wall).collect()
}

/// Lines that cross at one point, which is a vertex of few of them, or that point at it and stop short.
fn pencils(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let hubs = Vec::from_iter((0..count.div_ceil(8)).map(|_| place(rng, count, 3.0)));
    let line = |_| {
        let hub = *rng.choice(&hubs).unwrap();
        let through = [hub, near(rng, hub, 3)];
        Path(vec![along(through, whole(rng, -2..=1)), along(through, whole(rng, 1..=2))])
    };
    (0..count).map(line).collect()
}

/// Points, chords, tangents and spokes of circles that pass through many points of the grid.
fn wheels(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let centres = Vec::from_iter(
        (0..count.div_ceil(16)).map(|_| place(rng, count, 0.3).map(|value| 25.0 * value)),
    );
    let on_rim = |rng: &mut Rng| {
        let mut way = rng.choice([[25.0, 0.0], [24.0, 7.0], [20.0, 15.0]]).unwrap();
        rng.shuffle(&mut way);
        way.map(|value| if rng.bool() { value } else { -value })
    };
    let shape = |_| {
        let ([x, y], [a, b], [c, d]) = (*rng.choice(&centres).unwrap(), on_rim(rng), on_rim(rng));
        let rim = [x + a, y + b];
        match rng.u8(..8) {
            0 => Path(vec![rim, [x + c, y + d]]),
            1..3 => Path(vec![
                [rim[0] - b / 8.0, rim[1] + a / 8.0],
                [rim[0] + b / 8.0, rim[1] - a / 8.0],
            ]),
            3..5 => Path(vec![rim, along([[x, y], rim], 1.25)]),
            _ => Path(vec![rim]),
        }
    };
    (0..count).map(shape).collect()
}

/// Boxes in boxes that share corners and sides, and holes that other boxes fill.
fn nests(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let mut shapes = Vec::new();
    while shapes.len() < count {
        let (mut corner, mut side) = (place(rng, count, 0.6).map(|value| 8.0 * value), 8.0);
        while side > 1.0 {
            let outer = rectangle(corner, side, side);
            (corner, side) = (corner.map(|value| value + whole(rng, 0..=2)), side - 2.0);
            shapes.push(match rng.u8(..3) {
                0 => Area(vec![outer]),
                1 => Area(vec![outer, rectangle(corner, side, side)]),
                _ => Path([&outer[..], &outer[..1]].concat()),
            });
        }
    }
    shapes
}

/// Each shape twice, as two surveys have it: the second has further vertices on its sides.
fn twins(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let mut shapes = heap(rng, count / 2);
    for mut twin in shapes.clone() {
        for path in twin.paths_mut() {
            for side in (1..path.len()).rev() {
                let t = rng.choice([0.5, 0.3, 1.0 / 3.0]).unwrap();
                path.insert(side, along([path[side - 1], path[side]], t));
            }
        }
        shapes.push(twin);
    }
    shapes
}

/// Streets that were cut where they meet others, at points that had to be rounded.
fn clipped_streets(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let mut streets: Vec<[Vertex; 2]> = Vec::new();
    while streets.len() < count {
        let start = match rng.choice(&streets) {
            Some(&street) if rng.u8(..5) > 0 => along(street, whole(rng, 0..=7) / 7.0),
            _ => place(rng, count, 3.0),
        };
        let latest = &streets[streets.len().saturating_sub(3)..];
        let end = match rng.choice(latest) {
            Some(&street) if rng.u8(..4) == 0 => along(street, whole(rng, 0..=3) / 3.0),
            _ => near(rng, start, 5),
        };
        streets.push([start, end]);
    }
    streets.into_iter().map(|street| Path(street.to_vec())).collect()
}

/// Polygons without area, spikes, bow ties, and lines that turn back along themselves.
fn slivers(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let sliver = |_| {
        let start = place(rng, count, 2.5);
        let line = [start, near(rng, start, 2)];
        let on_line = Vec::from_iter([0.0, 2.0, 1.0, -1.0].map(|t| along(line, t)));
        match rng.u8(..5) {
            0 => Area(vec![on_line]),
            1 => Path(on_line),
            2 => Area(vec![[on_line, vec![near(rng, start, 2)]].concat()]),
            3 => Area(vec![[0, 2, 1, 3].map(|corner| rectangle(start, 2.0, 2.0)[corner]).to_vec()]),
            _ => Path(vec![start]),
        }
    };
    (0..count).map(sliver).collect()
}

/// Long parallel lines, with rows of posts on them and halfway between them.
fn furrows(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let (rows, length) = (count.div_ceil(12) as i32, 12);
    let shape = |_| {
        let (x, y) = (whole(rng, 0..=length), whole(rng, 0..=2 * rows));
        match rng.u8(..6) {
            0 => {
                Path(vec![[whole(rng, 0..=3), y - y % 2.0], [whole(rng, 8..=length), y - y % 2.0]])
            }
            1 => Path(vec![[x, y], [x + 1.0, y]]),
            _ => Path(vec![[x, y]]),
        }
    };
    (0..count).map(shape).collect()
}

/// Sites of several parts, which lie among and on those of others.
fn estates(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let mut parts = if rng.bool() { plots(rng, count) } else { heap(rng, count) };
    rng.shuffle(&mut parts);
    let mut shapes = vec![Parts(parts.split_off(parts.len() * 3 / 4))];
    shapes.extend(parts.chunks(2).map(|parts| Parts(parts.to_vec())));
    shapes
}

/// Tiny shapes at the corners and on the sides of ordinary ones.
fn crumbs(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let mut shapes = heap(rng, count / 2);
    let size = 0.5f64.powi(rng.i32(20..46));
    for mut host in shapes.clone() {
        let path = host.paths_mut().swap_remove(0);
        let at = along([path[0], path[path.len() - 1]], rng.choice([0.0, 0.5]).unwrap());
        let mut crumb = small_shape(rng, [0.0; 2]);
        crumb.move_vertices(|[x, y]| [at[0] + size * x, at[1] + size * y]);
        shapes.push(crumb);
    }
    shapes
}

/// Outlines that were traced from pixels, with a vertex at each step.
fn staircases(rng: &mut Rng, count: usize) -> Vec<Shape> {
    let staircase = |_| {
        let mut path = vec![place(rng, count, 2.0)];
        for _ in 0..rng.u8(2..14) {
            let ([x, y], [right, up]) =
                (path[path.len() - 1], rng.choice([[1.0, 0.0], [0.0, 1.0]]).unwrap());
            path.push([x + right, y + up]);
        }
        if rng.u8(..4) == 0 { Area(vec![path]) } else { Path(path) }
    };
    (0..count / 2).map(staircase).collect()
}
