//! A range of real numbers.

/// The numbers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The left end.
    pub low: f64,
    /// The right end.
    pub high: f64,
}

impl Span {
    /// From 0 to 1.
    pub const UNIT: Self = Self { low: 0.0, high: 1.0 };

    /// The least span that holds the values; `None` if there are none.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let points = values.into_iter().map(|value| Self { low: value, high: value });
        points.reduce(|a, b| Self { low: a.low.min(b.low), high: a.high.max(b.high) })
    }

    /// high − low
    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// Whether the value lies in the span, or on one of its ends.
    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// How far along the span a value lies: 0 at the left end, and 1 at the right.
    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    /// Both ends, as the solver crates take a domain.
    pub fn ends(self) -> [f64; 2] {
        [self.low, self.high]
    }
}

impl From<[f64; 2]> for Span {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}
