//! The skyline of some houses, as the upper envelope of their roofs. It prints an SVG picture.

use param_arrangement::{Envelope, Extent, LineSegment, Method, Point, Segment, Side};

/// The left wall, the right wall, the eaves and the ridge of each house.
const HOUSES: [[f64; 4]; 4] = [
    [2.0, 22.0, 9.0, 16.0],
    [14.0, 30.0, 14.0, 15.0],
    [26.0, 52.0, 6.0, 19.0],
    [56.0, 66.0, 20.0, 28.0],
];

/// The height of a roof at an x, for drawing.
fn height(roof: Segment, x: f64) -> f64 {
    let way = roof.end() - roof.start();
    roof.start().y() + (x - roof.start().x()) * way.y / way.x
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ground = Segment::new(Point::ORIGIN, Point::new(70.0, 0.0)?);
    let mut roofs = vec![ground];
    for [left, right, eaves, ridge] in HOUSES {
        let top = Point::new(left.midpoint(right), ridge)?;
        roofs.push(Segment::new(Point::new(left, eaves)?, top));
        roofs.push(Segment::new(top, Point::new(right, eaves)?));
    }
    let curves = Vec::from_iter(roofs.iter().map(|&roof| LineSegment::from(roof)));
    let skyline = Envelope::new(&curves, Side::Upper, Method::default());

    let mut points = String::new();
    for (extent, highest) in skyline.pieces() {
        if let Extent::Between(from, to) = extent {
            for x in [from.to_f64(), to.to_f64()] {
                points += &format!("{x:.2},{:.2} ", -height(roofs[highest[0]], x));
            }
        }
    }
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 -30 70 31" fill="none">"#);
    for [left, right, eaves, ridge] in HOUSES {
        let middle = left.midpoint(right);
        let walls = format!("M{left} 0V-{eaves}L{middle} -{ridge}L{right} -{eaves}V0");
        println!(r#"<path d="{walls}" stroke="silver" stroke-width="0.2"/>"#);
    }
    println!(r#"<polyline points="{points}" stroke="navy" stroke-width="0.4"/></svg>"#);
    Ok(())
}
