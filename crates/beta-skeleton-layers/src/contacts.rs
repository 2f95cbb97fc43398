//! Confirming contacts in longitude and latitude.
//!
//! Whether two sites touch does not depend on the map. Sites that touch in degrees also touch in the plane, since `seg-io`
//! gives them a vertex in common. But the plane may close a gap that is as narrow as its rounding. So wherever a layer may
//! have such false contacts, each contact is decided again, exactly, on the input's own coordinates.

use std::borrow::Cow;

use beta_skeleton::{Contiguity, Edge, Error, Point, Site};
use seg_io::Layer;

use crate::lines::shortest_lines_while;
use crate::run::{Run, WHOLE};
use crate::{Refusal, Role, Rows, Scene, Values};

/// The length of a degree of latitude on the Earth, which measures a gap that the plane has closed. A gap from east to
/// west is thus overstated, by the factor that a degree of longitude is shorter by.
const METRES_PER_DEGREE: f64 = 111_195.0;

/// A longitude that is at least this far from zero can be shifted by a turn without rounding.
const FAR_LONGITUDE: f64 = 128.0;

/// The sites of a scene, and then its targets, on a chart whose coordinates are longitude and latitude.
pub(crate) struct Chart {
    sites: Vec<Site>,
    /// For each site, how it lies to the chart's rim.
    rims: Vec<Rim>,
}

/// How a site lies to the rim of a chart: the poles, and the meridian that the chart is cut along.
#[derive(Clone, Copy, PartialEq)]
enum Rim {
    Clear,
    /// The site has a vertex on the rim, where it may touch a site that the chart shows at the other side.
    Touched,
    /// An edge goes across the cut, so the chart does not show the site's true shape.
    Crossed,
}

impl Chart {
    /// The chart of a scene, if the scene may have false contacts.
    pub(crate) fn of(scene: &Scene) -> Option<Self> {
        let layers = Vec::from_iter(
            [Role::Sites, Role::Targets].into_iter().filter_map(|role| scene.layer(role)),
        );
        // Two layers of points have no edges to be near, and yet a point of each may have the same image.
        if !scene.sites().is_projected()
            || layers.len() == 1 && !layers[0].may_have_false_contacts()
        {
            return None;
        }
        let in_degrees: Vec<&[Site]> =
            layers.into_iter().map(Layer::sites_in_degrees).collect::<Option<_>>()?;
        let sites = || in_degrees.iter().copied().flatten();

        // The chart runs from −180° to 180°, or from 0° to 360° for a scene that lies around the antimeridian.
        let is_far =
            |vertex: Point| (FAR_LONGITUDE..=360.0 - FAR_LONGITUDE).contains(&vertex.x().abs());
        let west = if sites().flat_map(vertices).all(is_far) { 0.0 } else { -180.0 };
        let onto_chart = |vertex: Point| {
            let is_on_chart = (west..=west + 360.0).contains(&vertex.x());
            let shift = if is_on_chart { 0.0 } else { 360f64.copysign(west - vertex.x()) };
            Point::new(vertex.x() + shift, vertex.y())
        };
        let sites: Vec<Site> =
            sites().map(|site| site.try_map(onto_chart).ok()).collect::<Option<_>>()?;
        let rim_of = |site: &Site| {
            let is_on_rim = |vertex: Point| {
                [west, west + 360.0].contains(&vertex.x()) || vertex.y().abs() >= 90.0
            };
            if site.segments().iter().any(|edge| (edge.end().x() - edge.start().x()).abs() > 180.0)
            {
                Rim::Crossed
            } else if vertices(site).any(is_on_rim) {
                Rim::Touched
            } else {
                Rim::Clear
            }
        };
        Some(Self { rims: sites.iter().map(rim_of).collect(), sites })
    }

    /// Whether the chart shows if two sites touch. If it does not, the plane is believed.
    fn shows(&self, pair: [usize; 2]) -> bool {
        let rims = pair.map(|site| self.rims[site]);
        !rims.contains(&Rim::Crossed) && rims != [Rim::Touched; 2]
    }

    /// For each of some pairs that touch in the plane, the gap between them in metres, if there is one.
    fn gaps(&self, run: &Run<'_>, pairs: &[[usize; 2]]) -> Result<Vec<Option<f64>>, Error> {
        let lines = shortest_lines_while(&self.sites, pairs, &|| run.goes_on())?;
        let gap = |(line, &pair): (&Edge, &[usize; 2])| {
            let is_gap = self.shows(pair) && !line.is_contact();
            is_gap.then(|| (line.distance() * METRES_PER_DEGREE).max(f64::MIN_POSITIVE))
        };
        Ok(lines.iter().zip(pairs).map(gap).collect())
    }

    /// Gives each false contact among some edges its distance, and drops it if that is more than the greatest one wanted.
    pub(crate) fn open_gaps(
        &self,
        run: &Run<'_>,
        rows: &mut Rows,
        max_distance: f64,
    ) -> Result<(), Refusal> {
        let Some(Values::Flags(is_contact)) = rows.values("is_contact") else { return Ok(()) };
        let mut is_contact = is_contact.clone();
        let mut distances = rows.numbers("distance").unwrap_or_default().to_vec();
        let contacts = Vec::from_iter((0..rows.len()).filter(|&row| is_contact[row]));
        let pairs = Vec::from_iter(contacts.iter().map(|&row| rows.pairs()[row]));

        let mut is_kept = vec![true; rows.len()];
        let gaps = self.gaps(run, &pairs).map_err(|error| run.refusal(error))?;
        for (row, gap) in contacts.into_iter().zip(gaps) {
            if let Some(gap) = gap {
                is_contact[row] = false;
                distances[row] = gap;
                is_kept[row] = gap <= max_distance;
            }
        }
        rows.replace_column("is_contact", Values::Flags(is_contact));
        rows.replace_column("distance", Values::Numbers(distances));
        rows.retain_edges(&is_kept);
        Ok(())
    }

    /// Keeps those of the queen's pairs in the plane that are contiguous on the chart, without a tolerance. A pair whose
    /// outlines have no stretch in common there gets a border of zero.
    pub(crate) fn keep_contiguous(
        &self,
        run: &Run<'_>,
        rows: &mut Rows,
        is_rook: bool,
    ) -> Result<(), Refusal> {
        // A site that crosses the cut would lie right across the chart.
        let mut sites = Cow::from(&self.sites);
        for site in (0..self.sites.len()).filter(|&site| self.rims[site] == Rim::Crossed) {
            sites.to_mut()[site] = Site::default();
        }
        // These pairs are among the plane's, which have been held to the limit.
        let contiguity = if is_rook { Contiguity::rook() } else { Contiguity::queen() };
        let contiguity = contiguity.max_edges(usize::MAX).progress(|_| run.report(WHOLE, 1.0));
        let contiguity = across_layers(run, contiguity);
        let on_chart = contiguity.compute(&sites).map_err(|error| run.refusal(error))?;

        let mut borders = rows.numbers("border").unwrap_or_default().to_vec();
        let mut is_kept = Vec::with_capacity(rows.len());
        for (&pair, border) in rows.pairs().iter().zip(&mut borders) {
            if !self.shows(pair) {
                is_kept.push(!is_rook || is_rook_pair_in_plane(run, pair)?);
                continue;
            }
            let found =
                on_chart.edges().binary_search_by_key(&pair, |edge| [edge.source(), edge.target()]);
            if found.is_ok_and(|edge| on_chart.lengths()[edge] == 0.0) {
                *border = 0.0;
            }
            is_kept.push(found.is_ok());
        }
        rows.replace_column("border", Values::Numbers(borders));
        rows.retain_edges(&is_kept);
        Ok(())
    }
}

/// Corrects the false contacts among some edges, if the scene may have any. See [`Chart::open_gaps`].
pub(crate) fn confirmed(
    run: &Run<'_>,
    mut rows: Rows,
    max_distance: Option<f64>,
) -> Result<Rows, Refusal> {
    if let Some(chart) = Chart::of(&run.scene) {
        chart.open_gaps(run, &mut rows, max_distance.unwrap_or(f64::INFINITY))?;
    }
    Ok(rows)
}

/// Keeps only the pairs with a site of each layer, if the scene has targets.
pub(crate) fn across_layers<'a>(run: &Run<'_>, contiguity: Contiguity<'a>) -> Contiguity<'a> {
    match run.scene.layers().first_target() {
        Some(position) => contiguity.targets_from(position),
        None => contiguity,
    }
}

fn is_rook_pair_in_plane(run: &Run<'_>, pair: [usize; 2]) -> Result<bool, Refusal> {
    let sites = pair.map(|site| run.scene.layers().find(site).site().clone());
    let borders = Contiguity::rook().compute(&sites).map_err(|error| run.refusal(error))?;
    Ok(!borders.edges().is_empty())
}

fn vertices(site: &Site) -> impl Iterator<Item = Point> {
    site.segments().iter().flat_map(|segment| segment.ends())
}
