//! Which of some `geo` polygons are neighbours, on each bank of a river. It prints an SVG picture.

use beta_skeleton::{Rule, Site, Skeleton};
use geo_types::{Line, LineString, MultiPolygon, wkt};

fn points(path: &LineString) -> String {
    path.coords().map(|vertex| format!("{},{} ", vertex.x, vertex.y)).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let buildings: MultiPolygon = wkt!(MULTIPOLYGON(
        ((2. 2., 30. 2., 30. 8., 2. 8., 2. 2.)),
        ((3. 14., 9. 13., 10. 20., 4. 21., 3. 14.)),
        ((15. 13., 22. 13., 22. 26., 15. 26., 15. 13.)),
        ((2. 27., 11. 27., 11. 36., 2. 36., 2. 27.)),
        ((42. 4., 55. 6., 54. 14., 41. 12., 42. 4.)),
        ((36. 22., 46. 22., 46. 28., 56. 28., 56. 36., 36. 36., 36. 22.))
    ));
    let river: LineString = wkt!(LINESTRING(37. 0., 33. 16., 27. 26., 26. 40.));

    let sites = buildings.iter().map(Site::try_from).collect::<Result<Vec<_>, _>>()?;
    let barriers = [Site::try_from(&river)?];
    let graph = Skeleton::new(Rule::gabriel()).barriers(&barriers).compute(&sites)?;

    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 58 40" stroke-width="0.4">"#);
    println!(r#"<polyline points="{}" fill="none" stroke="skyblue"/>"#, points(&river));
    for building in &buildings {
        println!(r#"<polygon points="{}" fill="silver"/>"#, points(building.exterior()));
    }
    for edge in graph.edges() {
        eprintln!("{} and {} are {:.1} apart.", edge.source(), edge.target(), edge.distance());
        println!(r#"<polyline points="{}" stroke="crimson"/>"#, points(&Line::from(edge).into()));
    }
    println!("</svg>");
    Ok(())
}
