//! How regularly some values grow. They are given as [`distinct`] makes them.

use imex_input::Span;

/// The values rising, and each once.
pub(super) fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// The least and the greatest ratio of two neighbours.
pub(super) fn ratios(values: &[f64]) -> Option<Span> {
    Span::around(values.windows(2).map(|pair| pair[1] / pair[0]))
}

/// Whether they grow by one ratio, to all their digits.
pub(super) fn is_geometric(values: &[f64]) -> bool {
    values.len() > 2 && ratios(values).is_some_and(|ratios| ratios.high < ratios.low * (1.0 + 1e-9))
}

/// Whether they grow as refined steps do, by about one ratio of at most `most`. The sequence 1, 2, 5, 10 does.
pub(super) fn is_regular(values: &[f64], most: f64) -> bool {
    ratios(values).is_some_and(|Span { low, high }| low > 1.1 && high <= most && high.ln() < 2.0 * low.ln())
}
