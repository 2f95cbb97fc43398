//! Finding a table's delimiter, its header and its geometry.

use super::{Row, numbers};
use crate::read::{DecimalMark, Fault, Reader, find_name, wkt};

/// Names of coordinate columns, in lower case and without anything but letters and digits. The first
/// group that is complete is taken. Each says whether it is longitude and latitude.
const GROUPS: [(&[&[&str]], bool); 4] = [
    (
        &[
            &["x1", "startx", "xstart"],
            &["y1", "starty", "ystart"],
            &["x2", "endx", "xend"],
            &["y2", "endy", "yend"],
        ],
        false,
    ),
    (
        &[
            &["lon1", "longitude1"],
            &["lat1", "latitude1"],
            &["lon2", "longitude2"],
            &["lat2", "latitude2"],
        ],
        true,
    ),
    (
        &[
            &["x", "easting", "east", "xcoord", "pointx"],
            &["y", "northing", "north", "ycoord", "pointy"],
        ],
        false,
    ),
    (
        &[
            &["lon", "lng", "long", "longitude", "decimallongitude"],
            &["lat", "latitude", "decimallatitude"],
        ],
        true,
    ),
];

const WKT_NAMES: [&str; 5] = ["wkt", "geometry", "geom", "thegeom", "wktgeom"];

pub(super) struct Layout {
    /// Empty if there is none.
    pub(super) header: Vec<String>,
    /// How many rows come before the data.
    pub(super) first_row: usize,
    /// One of WKT, or an x and a y for each of one or two points.
    pub(super) columns: Vec<usize>,
    pub(super) is_geographic: bool,
    /// What had to be assumed.
    pub(super) remark: Option<String>,
}

/// The position of a column, by its name or by its number from 1.
pub(super) fn column(header: &[String], wanted: &str) -> Option<usize> {
    find_name(header, wanted).or_else(|| wanted.trim().parse::<usize>().ok()?.checked_sub(1))
}

/// The delimiter and the layout, given the first rows as each delimiter cuts them.
pub(super) fn find(reader: &Reader, starts: &[(u8, Vec<Row>)]) -> Result<(u8, Layout), Fault> {
    let first = |try_one: &dyn Fn(&[Row]) -> Option<Layout>| {
        starts.iter().find_map(|(delimiter, rows)| Some((*delimiter, try_one(rows)?)))
    };
    if !matches!(reader.columns.len(), 0 | 1 | 2 | 4) {
        return Err(Fault::new("--columns takes one column of WKT, or two or four of coordinates"));
    }
    first(&|rows| by_names(reader, rows)).or_else(|| first(&|rows| by_values(reader, rows))).ok_or_else(|| {
        Fault::new(match &reader.columns[..] {
            [] => "it is no WKT or GeoJSON, and as a table it has no clear geometry: a WKT column, x,y, lon,lat or x1,y1,x2,y2; name the columns with --columns".to_owned(),
            columns => format!("the table has no columns {}", columns.join(", ")),
        })
    })
}

fn names(row: &Row) -> Vec<String> {
    (0..row.cells.len()).map(|column| row.cell(column).to_owned()).collect()
}

/// The first row that names geometry columns is the header.
fn by_names(reader: &Reader, rows: &[Row]) -> Option<Layout> {
    rows.iter().enumerate().find_map(|(index, row)| {
        let header = names(row);
        // A unit in brackets is no part of a name.
        let plain = |name: &String| {
            name.split(['(', '['])
                .next()
                .unwrap_or_default()
                .to_lowercase()
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        let plain: Vec<String> = header.iter().map(plain).collect();
        let find = |spellings: &[&str]| {
            spellings.iter().find_map(|spelling| plain.iter().position(|name| name == spelling))
        };
        let (columns, is_geographic) = if reader.columns.is_empty() {
            let holds_wkt = |&column: &usize| {
                rows[index + 1..].iter().all(|row| row.cell(column).is_empty())
                    || rows[index + 1..].iter().any(|row| wkt::starts_geometry(row.cell(column)))
            };
            let in_group = |&(group, is_geographic): &(&[&[&str]], bool)| {
                Some((group.iter().map(|own| find(own)).collect::<Option<_>>()?, is_geographic))
            };
            find(&WKT_NAMES)
                .filter(holds_wkt)
                .map(|column| (vec![column], false))
                .or_else(|| GROUPS.iter().find_map(in_group))?
        } else {
            let columns: Vec<usize> = reader
                .columns
                .iter()
                .map(|name| find_name(&header, name))
                .collect::<Option<_>>()?;
            (!is_data(row)).then_some(())?;
            let is_geographic = GROUPS.iter().any(|(group, is_geographic)| {
                *is_geographic && group[0].contains(&plain[columns[0]].as_str())
            });
            (columns, is_geographic)
        };
        Some(Layout { header, first_row: index + 1, columns, is_geographic, remark: None })
    })
}

fn is_number(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma]
        .into_iter()
        .any(|mark| numbers::parse(cell, mark).is_some())
}

fn is_data(row: &Row) -> bool {
    (0..row.cells.len())
        .any(|column| is_number(row.cell(column)) || wkt::starts_geometry(row.cell(column)))
}

/// Without known names, the data starts at the first row with a number or a geometry. It must have
/// WKT, or just two numbers, or be four numbers and nothing else.
fn by_values(reader: &Reader, rows: &[Row]) -> Option<Layout> {
    let first_row = rows.iter().position(is_data)?;
    let row = &rows[first_row];
    let all = |test: &dyn Fn(&str) -> bool| {
        (0..row.cells.len()).filter(|&column| test(row.cell(column))).collect::<Vec<usize>>()
    };
    let columns = match (all(&|cell| crate::parse_wkt(cell).is_ok()), all(&is_number)) {
        _ if !reader.columns.is_empty() => reader
            .columns
            .iter()
            .map(|name| column(&[], name).filter(|&own| own < row.cells.len()))
            .collect::<Option<_>>()?,
        (shapes, _) if shapes.len() == 1 => shapes,
        (_, numbers) if numbers.len() == 2 || (numbers.len() == 4 && row.cells.len() == 4) => {
            numbers
        }
        _ => return None,
    };
    let header = first_row
        .checked_sub(1)
        .map(|above| names(&rows[above]))
        .filter(|own| own.len() == row.cells.len())
        .unwrap_or_default();
    let numbers: Vec<String> = columns.iter().map(|column| (column + 1).to_string()).collect();
    let remark = (columns.len() > 1 && reader.columns.is_empty()).then(|| {
        let meaning = if columns.len() == 2 { "x,y" } else { "x1,y1,x2,y2" };
        format!("no header names the coordinates, so columns {} are taken for {meaning}; --columns and --lonlat say otherwise", numbers.join(","))
    });
    Some(Layout { header, first_row, columns, is_geographic: false, remark })
}
