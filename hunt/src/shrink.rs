//! Making a scene that fails as small as it will go.

use crate::scene::Shape;

/// Leaves out shapes, and then vertices, for as long as what is left still `fails`. Each try that succeeds removes
/// something, so this ends.
pub fn shrink(mut shapes: Vec<Shape>, fails: impl Fn(&[Shape]) -> bool) -> Vec<Shape> {
    // Runs of shapes, from half the scene down to one. This is delta debugging (Zeller and Hildebrandt, 2002).
    let mut run = shapes.len().div_ceil(2);
    while run > 0 {
        let (mut first, count) = (0, shapes.len());
        while first < shapes.len() {
            let rest = [&shapes[..first], &shapes[shapes.len().min(first + run)..]].concat();
            if fails(&rest) {
                shapes = rest;
            } else {
                first += run;
            }
        }
        if run > 1 || shapes.len() == count {
            run /= 2;
        }
    }
    for shape in 0..shapes.len() {
        for path in 0..shapes[shape].paths_mut().len() {
            for vertex in (0..shapes[shape].paths_mut()[path].len()).rev() {
                let mut simpler = shapes.clone();
                simpler[shape].paths_mut()[path].remove(vertex);
                if fails(&simpler) {
                    shapes = simpler;
                }
            }
        }
    }
    shapes
}
