//! A raster of which water is nearest: a river, a pond or a well. It prints an SVG picture.

use seg_index::{Point, Scene, Site};

const COLOURS: [&str; 3] = ["steelblue", "seagreen", "chocolate"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let at = |[x, y]: [f64; 2]| Point::clamped(x, y);
    let waters = [
        Site::polyline([[0.0, 5.0], [20.0, 12.0], [28.0, 28.0], [26.0, 40.0]].map(at)),
        Site::polygon([[[42.0, 8.0], [53.0, 10.0], [50.0, 19.0], [41.0, 16.0]].map(at)]),
        Site::from(at([8.0, 30.0])),
    ];
    let scene = Scene::new(&waters)?;

    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 40" shape-rendering="crispEdges">"#
    );
    for y in 0..40 {
        for x in 0..60 {
            let (distance, water) = scene.nearest(at([x, y].map(|low| f64::from(low) + 0.5)), 1)[0];
            let (colour, opacity) = (COLOURS[water as usize], 3.0 / (3.0 + distance.to_f64()));
            println!(r#"<path d="M{x} {y}h1v1h-1" fill="{colour}" opacity="{opacity:.2}"/>"#);
        }
    }
    println!("</svg>");
    Ok(())
}
