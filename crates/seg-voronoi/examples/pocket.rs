//! The contours along which a cutter mills a pocket with an island. It prints an SVG picture.
//!
//! The first contour keeps the cutter's radius from the walls, and each further one lies a step inside the last. All come
//! from one diagram, as the lines and arcs that a machine takes.

use seg_voronoi::{Contour, Offsets, Piece, Point, Site, Voronoi};

const CUTTER_RADIUS: f64 = 1.5;
const STEP: f64 = 2.0;

/// A contour in the notation of an SVG path.
fn path(contour: &Contour) -> String {
    let [x, y] = contour.pieces()[0].ends()[0];
    let mut text = format!("M{x:.3} {y:.3}");
    for piece in contour.pieces() {
        text += &match *piece {
            Piece::Line { end: [x, y], .. } => format!("L{x:.3} {y:.3}"),
            // An arc around a corner is less than half a turn.
            Piece::Arc { end: [x, y], centre, sweep, .. } => {
                let radius = (x - centre[0]).hypot(y - centre[1]);
                format!("A{radius:.3} {radius:.3} 0 0 {} {x:.3} {y:.3}", u8::from(sweep > 0.0))
            }
        };
    }
    text
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rings: [&[[i32; 2]]; 2] = [
        &[[0, 0], [90, 0], [90, 50], [60, 50], [50, 18], [40, 50], [0, 50]],
        &[[14, 18], [26, 22], [18, 34]],
    ];
    let at = |&[x, y]: &[i32; 2]| Point::clamped(x.into(), y.into());
    let pocket = [Site::polygon(rings.map(|ring| ring.iter().map(at)))];
    let diagram = Voronoi::cut_by_feature(&pocket)?;
    let offsets = Offsets::new(&diagram)?;

    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-2 -2 94 54" fill="none" stroke-width="0.3">"#
    );
    for wall in offsets.contours(0.0)? {
        println!(r#"<path d="{}" stroke="black"/>"#, path(&wall));
    }
    for pass in 0.. {
        let contours = offsets.contours(-CUTTER_RADIUS - f64::from(pass) * STEP)?;
        if contours.is_empty() {
            eprintln!("The pocket takes {pass} passes.");
            break;
        }
        for contour in &contours {
            println!(r#"<path d="{}" stroke="steelblue"/>"#, path(contour));
        }
    }
    println!("</svg>");
    Ok(())
}
