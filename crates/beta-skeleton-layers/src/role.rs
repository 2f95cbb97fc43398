//! The roles that the layers of a job have.

/// What a layer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The sites that the job is about.
    Sites,
    /// A second layer, which edges go to.
    Targets,
    /// Sites that block or enclose, and have no rows.
    Barriers,
    /// Polygons that cells stay within.
    Limit,
}

impl Role {
    pub(crate) const COUNT: usize = 4;
    pub(crate) const FURTHER: [Self; 3] = [Self::Targets, Self::Barriers, Self::Limit];

    /// The name of the option that gives such a layer.
    pub fn option(self) -> &'static str {
        match self {
            Self::Sites => "sites",
            Self::Targets => "to",
            Self::Barriers => "barriers",
            Self::Limit => "limit",
        }
    }
}
