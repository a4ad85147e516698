//! A verdict, and the reason for one that is no pass.

/// Whether an expectation holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds.
    Pass,
    /// Too few points are usable, or the order has not settled.
    Inconclusive,
    /// It does not hold, or a run is unstable or failed.
    Fail,
}

impl Verdict {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["pass", "inconclusive", "fail"][self as usize]
    }
}

/// Why a case does not pass.
pub(super) struct Finding {
    pub(super) verdict: Verdict,
    pub(super) reason: String,
}

pub(super) fn fail(reason: String) -> Finding {
    Finding { verdict: Verdict::Fail, reason }
}

pub(super) fn inconclusive(reason: String) -> Finding {
    Finding { verdict: Verdict::Inconclusive, reason }
}
