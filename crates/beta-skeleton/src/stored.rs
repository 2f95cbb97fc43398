//! The forms in which serde stores results. What is read back is checked to be in order, though not to
//! be the skeleton of anything.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Bracket, Edge, Generator, Graph, Point, Rule, Spectrum, Stages, Witness};

/// Has serde write a public type by converting it to its stored form.
macro_rules! serialize_as {
    ($public:ty, $stored:ty) => {
        impl Serialize for $public {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$stored>::from(self.clone()).serialize(serializer)
            }
        }
    };
}

/// Has serde read a stored form, and check it as it becomes the public type.
macro_rules! deserialize_from {
    ($public:ty, $stored:ty) => {
        impl<'de> Deserialize<'de> for $public {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Self::try_from(<$stored>::deserialize(deserializer)?).map_err(de::Error::custom)
            }
        }
    };
}

serialize_as!(Edge, StoredEdge);
serialize_as!(Generator, StoredGenerator);
serialize_as!(Graph, StoredGraph);
serialize_as!(Bracket, StoredBracket);
deserialize_from!(Edge, StoredEdge);
deserialize_from!(Generator, StoredGenerator);
deserialize_from!(Graph, StoredGraph);
deserialize_from!(Bracket, StoredBracket);
deserialize_from!(Spectrum, StoredSpectrum);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Edge")]
pub(crate) struct StoredEdge {
    source: u32,
    target: u32,
    distance: f64,
    is_contact: bool,
    witness: Witness,
}

impl From<Edge> for StoredEdge {
    fn from(edge: Edge) -> Self {
        let [source, target] = edge.sites;
        Self {
            source,
            target,
            distance: edge.distance(),
            is_contact: edge.is_contact(),
            witness: edge.witness(),
        }
    }
}

impl TryFrom<StoredEdge> for Edge {
    type Error = &'static str;

    fn try_from(stored: StoredEdge) -> Result<Self, &'static str> {
        if stored.source >= stored.target {
            return Err("an edge's source must come before its target");
        }
        if !(0.0..f64::INFINITY).contains(&stored.distance) {
            return Err("an edge's distance must be zero or a finite number above it");
        }
        if stored.is_contact && stored.distance != 0.0 {
            return Err("a contact's distance must be zero");
        }
        Ok(Self::new(
            [stored.source, stored.target],
            stored.distance,
            stored.is_contact,
            stored.witness,
        ))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator")]
pub(crate) struct StoredGenerator {
    point: Point,
    segment: Option<u32>,
    t: f64,
}

impl From<Generator> for StoredGenerator {
    fn from(generator: Generator) -> Self {
        Self {
            point: generator.point,
            segment: generator.segment().map(|_| generator.segment),
            t: generator.t,
        }
    }
}

impl From<StoredGenerator> for Generator {
    fn from(StoredGenerator { point, segment, t }: StoredGenerator) -> Self {
        segment.map_or(Self::inside_polygon(point), |segment| Self { point, t, segment })
    }
}

/// Without the [`Stages`], which describe one release's work.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Graph")]
pub(crate) struct StoredGraph {
    rule: Rule,
    site_count: u32,
    edges: Vec<Edge>,
}

impl From<Graph> for StoredGraph {
    fn from(graph: Graph) -> Self {
        Self {
            rule: graph.rule(),
            site_count: graph.site_count() as u32,
            edges: graph.into_edges(),
        }
    }
}

impl TryFrom<StoredGraph> for Graph {
    type Error = &'static str;

    fn try_from(
        StoredGraph { rule, site_count, edges }: StoredGraph,
    ) -> Result<Self, &'static str> {
        if !edges.is_sorted_by(|a, b| a.sites < b.sites)
            || edges.iter().any(|edge| edge.sites[1] >= site_count)
        {
            return Err("a graph's edges must be distinct, in order, and between its sites");
        }
        Ok(Self::new(rule, site_count as usize, edges, Stages::default()))
    }
}

/// `None` if the edge never vanishes, since not every format has infinity.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct StoredBracket(Option<[f64; 2]>);

impl From<Bracket> for StoredBracket {
    fn from(bracket: Bracket) -> Self {
        Self((bracket != Bracket::NEVER).then_some([bracket.low, bracket.high]))
    }
}

impl TryFrom<StoredBracket> for Bracket {
    type Error = &'static str;

    fn try_from(StoredBracket(ends): StoredBracket) -> Result<Self, &'static str> {
        let Some([low, high]) = ends else { return Ok(Self::NEVER) };
        if low < high {
            Ok(Self { low, high })
        } else {
            Err("a bracket's low end must be below its high end")
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Spectrum")]
pub(crate) struct StoredSpectrum {
    graph: Graph,
    brackets: Vec<Bracket>,
}

impl TryFrom<StoredSpectrum> for Spectrum {
    type Error = &'static str;

    fn try_from(StoredSpectrum { graph, brackets }: StoredSpectrum) -> Result<Self, &'static str> {
        if graph.rule().with_beta(graph.rule().beta()).is_err() {
            return Err("a spectrum cannot start at β = 0 or ∞");
        }
        if graph.edges().len() != brackets.len() {
            return Err("a spectrum must have a bracket for each edge");
        }
        Ok(Self { graph, brackets })
    }
}
