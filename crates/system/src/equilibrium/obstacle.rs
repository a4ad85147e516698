//! What stands in the way of derived data.

/// Why no data can be derived.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// The rate of this unknown is no series in whole powers of ε.
    NoSeries(String),
    /// The stiff terms do not fix these unknowns.
    Undetermined(Vec<String>),
    /// They fix this one only through a differential equation.
    NotPointwise(String),
    /// This unknown has no finite, stable equilibrium.
    NoRoot(String),
    /// It has several.
    SeveralRoots {
        /// The unknown.
        name: String,
        /// A place where it has.
        x: f64,
        /// Two of them.
        roots: [f64; 2],
    },
}
