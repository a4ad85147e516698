//! Two things that are often done with a list.

use std::collections::HashSet;
use std::hash::Hash;

/// Each item once, where it first stands.
pub fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// The size of the chunks that split `count` items most evenly into as few as there can be, if none may have over `most`.
pub fn even_chunk(count: usize, most: usize) -> usize {
    count.div_ceil(count.div_ceil(most.max(1)).max(1)).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_are_even_and_never_empty() {
        let sizes = [(9, 8), (8, 8), (4, 3), (3, 0), (0, 8)].map(|(count, most)| even_chunk(count, most));
        assert_eq!(sizes, [5, 8, 2, 1, 1]);
    }
}
