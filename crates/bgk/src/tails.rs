//! When the tails of the velocity grid may be left alone.
//!
//! They carry the fastest waves, and so are the first to be unstable. Skipping them must not hide that.

use crate::Kinetic;
use imex_schemes::{Interval, Scheme, amplification};
use num_complex::Complex64;
use std::f64::consts::PI;

/// A run with fewer values times steps, those of its start-up included, takes no longer than the check.
const WORTH_CHECKING: f64 = 1e7;
/// By this factor a negligible tail may grow in a whole run.
const HARMLESS_GROWTH: f64 = 100.0;
const WAVES: usize = 16;

/// −Δx·∂/∂x of the wave exp(iθx/Δx), by the linear weights of WENO5.
fn symbol(theta: f64) -> Complex64 {
    let weights = [2.0, -13.0, 47.0, 27.0, -3.0].into_iter().zip(-2..);
    let face: Complex64 = weights.map(|(weight, cell)| Complex64::cis(f64::from(cell) * theta) * (weight / 60.0)).sum();
    face * (Complex64::cis(-theta) - 1.0)
}

impl Kinetic {
    /// The same solver for one run. If the scheme is stable on the whole grid, it will leave the grid's tails alone while they
    /// are negligible in every cell. That changes a result only by round-off. The run's start-up takes this many `substeps`.
    #[doc(hidden)]
    pub fn skipping_tails(mut self, scheme: &Scheme, interval: Interval, substeps: f64) -> Self {
        let steps = interval.steps as f64;
        let courant: f64 =
            self.mesh.axes.iter().map(|cells| self.velocities.max * interval.dt().0 / cells.width()).sum();
        let is_stable = |wave: usize, stiffness: f64| {
            let explicit = courant * symbol(PI * wave as f64 / WAVES as f64);
            amplification(scheme, explicit, Complex64::from(-stiffness)).powf(steps) < HARMLESS_GROWTH
        };
        if self.gain.is_none()
            && (self.mesh.cells * self.velocities.row) as f64 * (steps + substeps) >= WORTH_CHECKING
            && (1..=WAVES).all(|wave| [0.0, 1.0, 1e4].into_iter().all(|stiffness| is_stable(wave, stiffness)))
        {
            self.workspace.skip_tails();
        }
        self
    }
}
