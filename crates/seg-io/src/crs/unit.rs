//! Units of length and of angle.

#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub(crate) name: String,
    /// In metres or in radians.
    pub(crate) size: f64,
}

impl Unit {
    pub(super) fn new(name: &str, size: f64) -> Option<Self> {
        (size > 0.0 && size.is_finite()).then(|| Self { name: name.to_owned(), size })
    }

    pub(super) fn metre() -> Self {
        Self { name: "metre".to_owned(), size: 1.0 }
    }

    pub(super) fn degree() -> Self {
        Self { name: "degree".to_owned(), size: 1f64.to_radians() }
    }

    pub(crate) fn is_degree(&self) -> bool {
        (self.size.to_degrees() - 1.0).abs() < 1e-4
    }

    /// An angle in this unit, in degrees. The degree's own size is often written short.
    pub(super) fn in_degrees(&self, angle: f64) -> f64 {
        if self.is_degree() { angle } else { (angle * self.size).to_degrees() }
    }
}

/// Whether two numbers from definitions are equal, but for the digits that they were written with.
pub(super) fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(10.0)
}
