//! The rows of a table, divided into groups.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

#[derive(Clone)]
pub(super) struct Partition {
    /// The group of each row. They are numbered in the order of their first rows.
    pub(super) groups: Vec<usize>,
    pub(super) count: usize,
}

impl Partition {
    pub(super) fn whole(rows: usize) -> Self {
        Self { groups: vec![0; rows], count: 1 }
    }

    /// Rows stay together only if they have the same key.
    pub(super) fn split<K: Hash + Eq>(&self, keys: impl IntoIterator<Item = K>) -> Self {
        let mut numbers = HashMap::new();
        let number = |pair: (&usize, K)| {
            let next = numbers.len();
            *numbers.entry((*pair.0, pair.1)).or_insert(next)
        };
        let groups = self.groups.iter().zip(keys).map(number).collect();
        Self { groups, count: numbers.len() }
    }

    pub(super) fn split_by_numbers(&self, numbers: &[Option<f64>]) -> Self {
        self.split(numbers.iter().map(|number| number.map(f64::to_bits)))
    }

    /// How many different keys each group has.
    pub(super) fn variety<K: Hash + Eq>(&self, keys: impl IntoIterator<Item = K>) -> Vec<usize> {
        let (mut seen, mut counts) = (HashSet::new(), vec![0; self.count]);
        self.groups.iter().zip(keys).for_each(|(&group, key)| counts[group] += usize::from(seen.insert((group, key))));
        counts
    }

    /// The rows of each group.
    pub(super) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.count];
        self.groups.iter().enumerate().for_each(|(row, &group)| members[group].push(row));
        members
    }
}
