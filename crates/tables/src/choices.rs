//! What the user says about the columns, where a table leaves doubt.

/// Each column is given by its name, or by its number from 1.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// Holds a size, such as Δt or h.
    pub step: Option<String>,
    /// Holds a count, for which the step is count^(−1/dimension).
    pub count: Option<String>,
    pub dimension: Option<u32>,
    /// By which the step falls from one level to the next.
    pub ratio: Option<f64>,
    pub errors: Vec<String>,
    pub cases: Vec<String>,
    pub epsilon: Option<String>,
}

impl Choices {
    /// Refuses those that contradict each other or make no sense.
    pub(crate) fn check(&self) -> Result<(), &'static str> {
        match self {
            Self { step: Some(_), count: Some(_), .. } => Err("give either --step or --count"),
            Self { step: Some(_), dimension: Some(_), .. } => Err("--dimension goes with --count, and not with --step"),
            Self { ratio: Some(_), count: Some(_), .. } | Self { ratio: Some(_), dimension: Some(_), .. } => {
                Err("--ratio gives the steps already; remove --count and --dimension")
            }
            Self { dimension: Some(0 | 13..), .. } => Err("give a --dimension from 1 to 12"),
            Self { ratio: Some(ratio), .. } if !(*ratio > 1.0 && *ratio <= 1e6) => {
                Err("give a --ratio above 1: it is 2 if each step is half the one before")
            }
            _ => Ok(()),
        }
    }
}
