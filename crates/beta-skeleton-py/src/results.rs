//! The rows of all a job's scenes, as one set of flat arrays. Positions are those of the whole input.

use beta_skeleton::Point;
use beta_skeleton_layers::{Answer, Area, Geometry, Outcome, Remark, Role, Rows, Scenes, Values};
use seg_io::{Field, Layer, Value};

use crate::arrays::{Arrays, Entry, flat, offsets};

/// What a name ends in if its coordinates are the plane's and not the input's.
const IN_PLANE: &str = "_in_plane";

/// One row among those of all the scenes.
#[derive(Clone, Copy)]
struct Place {
    scene: u32,
    row: u32,
}

/// The rows of all the scenes, in the order that Python gets them in.
struct Table<'a> {
    scenes: &'a Scenes,
    of_scenes: Vec<&'a Rows>,
    places: Vec<Place>,
}

pub(crate) fn arrays_of_outcome(outcome: &Outcome<'_>) -> Arrays {
    let mut arrays = arrays_of_rows(
        outcome.scenes(),
        outcome.rows().iter().collect(),
        outcome.has_row_for_each_site(),
    );
    let verdicts = outcome.verdicts();
    let name = |answer| match answer {
        Answer::Yes => "yes",
        Answer::No => "no",
        _ => "unknown",
    };
    let answers = verdicts.iter().map(|verdict| Some(name(verdict.answer).to_owned()));
    arrays.add("answers", Entry::Texts(answers.collect()));
    arrays.add(
        "words",
        Entry::Texts(verdicts.into_iter().map(|verdict| Some(verdict.words)).collect()),
    );
    let remarks = outcome.remarks();
    for (name, are_warnings) in [("warnings", true), ("notes", false)] {
        arrays
            .add(name, Entry::Texts(texts(&remarks, are_warnings).into_iter().map(Some).collect()));
    }
    arrays
}

/// The texts of the warnings among some remarks.
pub(crate) fn warnings(remarks: &[Remark]) -> Vec<String> {
    texts(remarks, true)
}

/// The texts of the warnings, or else of the other remarks. One about a further layer begins with its keyword.
fn texts(remarks: &[Remark], are_warnings: bool) -> Vec<String> {
    let text = |Remark { role, note, .. }: &Remark| match role {
        Role::Sites => note.to_string(),
        _ => format!("{}: {note}", role.option()),
    };
    remarks.iter().filter(|remark| remark.note.is_warning() == are_warnings).map(text).collect()
}

/// The rows go scene by scene, unless they are to be in the order of their sites in the input.
pub(crate) fn arrays_of_rows(
    scenes: &Scenes,
    of_scenes: Vec<&Rows>,
    are_in_input_order: bool,
) -> Arrays {
    let mut table =
        Table { scenes, places: places(of_scenes.iter().map(|rows| rows.len())), of_scenes };
    if are_in_input_order {
        let Table { places, of_scenes, .. } = &mut table;
        places.sort_by_cached_key(|&Place { scene, row }| {
            scenes.position_in_input(scene as usize, of_scenes[scene as usize].sites[row as usize])
        });
    }
    let mut arrays = Arrays::default();
    table.add_sites(&mut arrays);
    table.add_geometry(&mut arrays);
    for column in &table.of_scenes[0].columns {
        table.add_values(&mut arrays, column.name, &table.places);
    }
    let mut details = Vec::new();
    for detail in table.of_scenes.iter().flat_map(|rows| &rows.details) {
        if !details.contains(&detail.name) {
            details.push(detail.name);
        }
    }
    for name in details {
        let lengths = table.of_scenes.iter().map(|rows| rows.values(name).map_or(0, Values::len));
        table.add_values(&mut arrays, name, &places(lengths));
    }
    if let Some(graphs) = table.of_scenes.iter().map(|rows| rows.graph.as_deref()).collect() {
        arrays.add("graph", Entry::Nested(arrays_of_rows(scenes, graphs, false)));
    }
    arrays
}

/// All the rows of scenes that have so many each.
fn places(lengths: impl Iterator<Item = usize>) -> Vec<Place> {
    let mut places = Vec::new();
    for (scene, length) in (0..).zip(lengths) {
        places.extend((0..length as u32).map(|row| Place { scene, row }));
    }
    places
}

impl Table<'_> {
    fn layer(&self, place: Place) -> &Layer {
        self.scenes.all()[place.scene as usize].sites()
    }

    fn has_own_planes(&self) -> bool {
        self.scenes.all().iter().any(|scene| scene.sites().is_projected())
    }

    /// A row with fewer sites than others ends in −1.
    fn add_sites(&self, arrays: &mut Arrays) {
        let with_rows = self.of_scenes.iter().filter(|rows| !rows.is_empty());
        let width = with_rows.map(|rows| rows.width).max().unwrap_or(0);
        let mut sites = Vec::with_capacity(width * self.places.len());
        for &Place { scene, row } in &self.places {
            let rows = self.of_scenes[scene as usize];
            for &site in &rows.sites[row as usize * rows.width..][..rows.width] {
                sites.push(self.position(scene, site));
            }
            sites.extend(std::iter::repeat_n(-1, width - rows.width));
        }
        arrays.add("sites", Entry::Integers(sites));

        // A row without a site is told from those of other scenes by the first site of its scene.
        if self.of_scenes.iter().any(|rows| rows.values("enclosure").is_some()) {
            let has_sites = |place: &Place| !self.layer(*place).sites().is_empty();
            let anchor =
                |place: &Place| if has_sites(place) { self.position(place.scene, 0) } else { -1 };
            arrays.add("anchors", Entry::Integers(self.places.iter().map(anchor).collect()));
        }
    }

    /// The position in the whole input of a scene's site, or −1 for no site.
    fn position(&self, scene: u32, site: usize) -> i64 {
        if site == Rows::NO_SITE {
            return -1;
        }
        self.scenes.position_in_input(scene as usize, site) as i64
    }

    fn add_geometry(&self, arrays: &mut Arrays) {
        let geometry = |place: Place| &self.of_scenes[place.scene as usize].geometry;
        match &self.of_scenes[0].geometry {
            Geometry::Lines(_) => self.add_points(arrays, "points", &self.places, |place| {
                let Geometry::Lines(lines) = geometry(place) else { return None };
                Some(lines[place.row as usize])
            }),
            Geometry::Points(_) => self.add_points(arrays, "points", &self.places, |place| {
                let Geometry::Points(points) = geometry(place) else { return None };
                Some([points[place.row as usize]?])
            }),
            Geometry::Paths(_) => self.add_paths(arrays),
            Geometry::Areas { .. } => self.add_areas(arrays),
            Geometry::Picture(svg) => arrays.add("picture", Entry::Bytes(svg.clone())),
            _ => {}
        }
    }

    /// Adds some points of each row, or NaN, as the input has coordinates. If the plane's differ, it adds those too.
    fn add_points<const N: usize>(
        &self,
        arrays: &mut Arrays,
        name: &str,
        places: &[Place],
        points: impl Fn(Place) -> Option<[Point; N]> + Sync,
    ) {
        let missing = [[f64::NAN; 2]; N];
        let in_input = |&place: &Place| {
            let Some(points) = points(place) else { return missing };
            let path = self.layer(place).path_to_input(&points);
            std::array::from_fn(|position| path[position].into())
        };
        arrays.add(name, Entry::Floats(flat(places, in_input).into_flattened()));
        if self.has_own_planes() {
            let in_plane =
                |&place: &Place| points(place).map_or(missing, |points| points.map(Into::into));
            arrays.add(
                format!("{name}{IN_PLANE}"),
                Entry::Floats(flat(places, in_plane).into_flattened()),
            );
        }
    }

    fn add_paths(&self, arrays: &mut Arrays) {
        let (mut in_input, mut in_plane, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
        for &place in &self.places {
            let Geometry::Paths(paths) = &self.of_scenes[place.scene as usize].geometry else {
                continue;
            };
            let path = &paths[place.row as usize];
            in_input.extend(
                self.layer(place).path_to_input(path).iter().map(|&point| <[f64; 2]>::from(point)),
            );
            in_plane.extend(path.iter().map(|&point| <[f64; 2]>::from(point)));
            lengths.push(path.len());
        }
        arrays.add("coordinates", Entry::Floats(in_input.into_flattened()));
        arrays.add(format!("coordinates{IN_PLANE}"), Entry::Floats(in_plane.into_flattened()));
        arrays.add("paths", offsets(lengths.into_iter()));
    }

    fn add_areas(&self, arrays: &mut Arrays) {
        let (mut of_input, mut of_plane): (Vec<&Area>, Vec<&Area>) = Default::default();
        for &Place { scene, row } in &self.places {
            if let Geometry::Areas { in_plane, in_input } = &self.of_scenes[scene as usize].geometry
            {
                of_input.push(&in_input.as_ref().unwrap_or(in_plane)[row as usize]);
                of_plane.push(&in_plane[row as usize]);
            }
        }
        arrays.add_areas("", &of_input);
        if self.has_own_planes() {
            arrays.add_areas(IN_PLANE, &of_plane);
        }
    }

    /// Adds a column or a detail, which has one type in all the scenes that have it.
    fn add_values(&self, arrays: &mut Arrays, name: &str, places: &[Place]) {
        let lists = Vec::from_iter(self.of_scenes.iter().map(|rows| rows.values(name)));
        /// The value at each place, from lists of one variant of `Values`.
        macro_rules! gather {
            ($variant:ident, |$list:ident, $place:ident| $value:expr) => {
                |$place: Place| match lists[$place.scene as usize] {
                    Some(Values::$variant($list)) => $value,
                    _ => unreachable!("the scenes of one job have the same types"),
                }
            };
        }
        let all = places.iter().copied();
        let entry = match lists.iter().flatten().next() {
            Some(Values::Numbers(_)) => Entry::Floats(
                all.map(gather!(Numbers, |list, place| list[place.row as usize])).collect(),
            ),
            Some(Values::Integers(_)) => Entry::Integers(
                all.map(gather!(Integers, |list, place| list[place.row as usize])).collect(),
            ),
            Some(Values::Flags(_)) => Entry::Flags(
                all.map(gather!(Flags, |list, place| list[place.row as usize])).collect(),
            ),
            Some(Values::Field(_)) => Entry::Texts(
                all.map(gather!(Field, |field, place| text(field, place.row as usize))).collect(),
            ),
            Some(Values::Sites(_)) => {
                let position = gather!(Sites, |list, place| {
                    self.scenes.position_in_input(place.scene as usize, list[place.row as usize])
                        as i64
                });
                Entry::Integers(all.map(position).collect())
            }
            Some(Values::Triangles(_)) => {
                let corners = gather!(Triangles, |list, place| Some(list[place.row as usize]));
                return self.add_points(arrays, name, places, corners);
            }
            _ => return,
        };
        arrays.add(name, entry);
    }
}

fn text(field: &Field, row: usize) -> Option<String> {
    Some(field.value(row)).filter(|value| *value != Value::Null).map(|value| value.to_string())
}
