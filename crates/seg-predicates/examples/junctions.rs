//! Where some streets meet, each place once, and where they run along each other. It prints an SVG picture.

use std::collections::BTreeSet;

use seg_predicates::{Point, Segment, intersection, overlap};

fn draw(segment: Segment, colour: &str) {
    let [(x1, y1), (x2, y2)]: [(f64, f64); 2] = segment.ends().map(Into::into);
    println!(r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="{colour}"/>"#);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The first three pass through (10/3, 10/3), which no `f64` can hold.
    let ends = [[0, 0, 10, 10], [0, 5, 10, 0], [5, 0, 0, 10], [1, 9, 8, 9], [5, 9, 10, 9]];
    let mut streets = Vec::new();
    for [x1, y1, x2, y2] in ends.map(|ends| ends.map(f64::from)) {
        streets.push(Segment::new(Point::new(x1, y1)?, Point::new(x2, y2)?));
    }

    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-1 -1 12 12" stroke-width="0.08">"#
    );
    let mut junctions = BTreeSet::new();
    for (position, &street) in streets.iter().enumerate() {
        draw(street, "gray");
        for &earlier in &streets[..position] {
            if let Some(stretch) = overlap(street, earlier) {
                draw(stretch, "orange");
            } else if let Some([junction, _]) = intersection(street, earlier) {
                junctions.insert(junction);
            }
        }
    }
    for junction in &junctions {
        let (place, _) = junction.rounded_point();
        println!(r#"<circle cx="{}" cy="{}" r="0.2" fill="crimson"/>"#, place.x(), place.y());
    }
    println!("</svg>");
    eprintln!("There are {} junctions.", junctions.len());
    Ok(())
}
