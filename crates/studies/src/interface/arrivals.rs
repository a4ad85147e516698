//! The states at a late start, which the runs at one ε share.
//!
//! This only saves time. A run that does not find its arrival here computes the same one.

use super::identity::Key;
use imex_schemes::Real;
use imex_schemes::adaptive::Arrival;
use std::any::Any;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// The memory that all arrivals may take.
const KEPT_BYTES: usize = 64 << 20;
/// A state with more values is not shared: too few of them would fit, and finding one takes a second solver.
pub(crate) const MOST_SHARED_VALUES: f64 = 65_536.0;

#[derive(Default)]
struct Kept {
    arrivals: HashMap<Key, Box<dyn Any + Send>>,
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct Arrivals(Mutex<Kept>);

impl Arrivals {
    pub(super) fn get<T: Real>(&self, key: Key) -> Option<Arrival<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).arrivals.get(&key)?.downcast_ref().cloned()
    }

    pub(super) fn keep<T: Real>(&self, key: Key, arrival: &Arrival<T>) {
        let kept = &mut self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.bytes + arrival.bytes() <= KEPT_BYTES && kept.arrivals.insert(key, Box::new(arrival.clone())).is_none()
        {
            kept.bytes += arrival.bytes();
        }
    }
}
