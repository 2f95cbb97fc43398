//! The forms in which serde stores sites and rules. What is read back is validated like any input.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{BetaError, Rule, Segment, Shape, Site};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Rule")]
pub(crate) struct StoredRule {
    beta: f64,
    shape: Shape,
    open: bool,
}

impl From<Rule> for StoredRule {
    fn from(rule: Rule) -> Self {
        // JSON has no infinity.
        Self { beta: rule.beta().min(f64::MAX), shape: rule.shape(), open: rule.is_open() }
    }
}

impl TryFrom<StoredRule> for Rule {
    type Error = BetaError;

    fn try_from(StoredRule { beta, shape, open }: StoredRule) -> Result<Self, BetaError> {
        Self::extended(if beta == f64::MAX { f64::INFINITY } else { beta }, shape, open)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Site")]
pub(crate) struct StoredSite {
    segments: Vec<Segment>,
    polygons: Vec<Range<usize>>,
}

impl From<Site> for StoredSite {
    fn from(site: Site) -> Self {
        Self { segments: site.segments().to_vec(), polygons: site.polygons().collect() }
    }
}

impl TryFrom<StoredSite> for Site {
    type Error = &'static str;

    fn try_from(StoredSite { segments, polygons }: StoredSite) -> Result<Self, &'static str> {
        let (mut parts, mut done) = (Vec::new(), 0);
        for Range { start, end } in polygons {
            let (loose, edges) = segments
                .get(done..start)
                .zip(segments.get(start..end))
                .ok_or("a site's polygons must be runs of its segments, in order")?;
            let rings = edges.chunk_by(|a, b| a.end() == b.start());
            if edges.is_empty()
                || !rings.clone().all(|ring| ring[0].start() == ring[ring.len() - 1].end())
            {
                return Err("a polygon's segments must form closed rings");
            }
            let vertices = |ring: &[Segment]| {
                [ring[0].start()]
                    .into_iter()
                    .chain(ring.iter().map(|edge| edge.end()))
                    .collect::<Vec<_>>()
            };
            parts.extend(loose.iter().copied().map(Self::from));
            parts.push(Self::polygon(rings.map(vertices)));
            done = end;
        }
        Ok(parts.into_iter().chain(segments[done..].iter().copied().map(Self::from)).collect())
    }
}
