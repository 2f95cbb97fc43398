//! The forms in which serde stores sites and rules. What is read back is validated like any input.

use std::ops::Range;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{BetaError, Rule, Segment, Shape, Site};

/// Has serde write a public type as its stored form, and check that form as it is read back.
macro_rules! store_as {
    ($public:ty, $stored:ty) => {
        impl Serialize for $public {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$stored>::from(self.clone()).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $public {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Self::try_from(<$stored>::deserialize(deserializer)?).map_err(de::Error::custom)
            }
        }
    };
}

store_as!(Rule, StoredRule);
store_as!(Site, StoredSite);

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
        let mut parts = Vec::new();
        let mut done = 0;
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
