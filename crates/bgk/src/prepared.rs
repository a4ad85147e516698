//! Initial data that is well prepared for the discrete equations.
//!
//! A corrected equilibrium is no Maxwellian, so the formulas of Chapman and Enskog would leave an initial layer as high as the
//! correction. We carry their expansion out on the operators that are run. Write fₜ = T(f) + C(f)/Kn, and E(f) for the
//! equilibrium with the mass, momentum and energy of f. Then f = f₀ + Kn·f₁, with
//!
//! f₀ = E(f)   and   C′(f₀)·f₁ = E′(f₀)·T(f₀) − T(f₀).

use crate::cell_data::CellData;
use crate::fast::threads;
use crate::velocity::Velocities;
use crate::{Collision, Flow, Gas, Kinetic};
use imex_formula::Formula;
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Failure, Problem, Stage, State, Update};

/// At this Knudsen number a rate is C/Kn alone, and at its inverse T alone.
const DENSE: f64 = 1e-60;
/// The relative step of a central difference. Its error and its rounding are then both about 1e-10.
const NUDGE: f64 = 1e-5;
/// f₁ has settled once a cycle changes it by under this share, which is a little above the rounding of the differences.
const SETTLED: f64 = 1e-8;
/// For the Boltzmann operator each cycle gains a factor of about 4. The other models need two or three.
const MOST_CYCLES: usize = 12;

/// T, C and E, each as one fused stage.
struct Operators {
    solver: Kinetic,
    /// The argument, and a register for the result.
    state: State<f64>,
}

impl Operators {
    fn set_knudsen(&mut self, knudsen: f64) {
        let Kinetic { gas, mesh, velocities, cells, .. } = &mut self.solver;
        let uniform = Gas { knudsen: Formula::number(knudsen), ..gas.clone() };
        *cells = CellData::new(&uniform, mesh, velocities, knudsen, threads(gas, mesh.cells));
    }

    fn set_argument(&mut self, f: &[f64], step: f64, direction: &[f64]) {
        self.state.y.iter_mut().zip(f.iter().zip(direction)).for_each(|(y, (f, direction))| *y = f + step * direction);
        self.state.mark = 0;
    }

    /// Runs a stage that solves if `h` is not 0, and leaves the argument as it is.
    fn run(&mut self, h: f64, update: Update<f64>) -> Result<(), Failure> {
        let stage = Stage {
            source: None,
            h,
            explicit_time: 0.0,
            implicit_time: 0.0,
            updates: vec![update],
            advance: false,
            needs_explicit: update.explicit != 0.0,
            needs_implicit: update.implicit != 0.0,
            next: None,
        };
        self.solver.stage(&stage, &mut self.state)
    }

    /// Takes `factor`·(E(f) − f) for the result, or adds it to that.
    fn relaxation(&mut self, factor: f64, keep: bool) -> Result<(), Failure> {
        self.run(1.0, Update { register: 0, keep, change: factor, explicit: 0.0, implicit: 0.0 })
    }

    /// Takes `factor`·fₜ for the result, or adds it to that.
    fn rate(&mut self, factor: f64, keep: bool) -> Result<(), Failure> {
        self.run(0.0, Update { register: 0, keep, change: 0.0, explicit: factor, implicit: factor })
    }

    fn result(&mut self) -> &[f64] {
        let Velocities { used, padded, .. } = self.solver.velocities;
        self.state.registers[0].chunks_mut(padded).for_each(|part| part[used..].fill(0.0));
        &self.state.registers[0]
    }

    /// The derivative at f along a direction, of what `apply` computes.
    fn derivative(
        &mut self,
        apply: fn(&mut Self, f64, bool) -> Result<(), Failure>,
        f: &[f64],
        direction: &[f64],
    ) -> Result<&[f64], Failure> {
        let row = self.solver.velocities.row;
        let shares = f.chunks(row).zip(direction.chunks(row)).map(|(f, direction)| largest(direction) / largest(f));
        let step = NUDGE / shares.fold(DENSE, f64::max);
        for (step, keep) in [(step, false), (-step, true)] {
            self.set_argument(f, step, direction);
            apply(self, 0.5 / step, keep)?;
        }
        Ok(self.result())
    }

    /// Turns f into f₀.
    fn equilibrate(&mut self, f: &mut [f64]) -> Result<(), Failure> {
        self.set_knudsen(DENSE);
        self.state.y.copy_from_slice(f);
        self.relaxation(1.0, false)?;
        f.iter_mut().zip(self.result()).for_each(|(f, change)| *f += change);
        Ok(())
    }

    /// f₁, by Richardson's iteration. In units of the loss frequency, −C′ has the eigenvalue 1 and the rates of the stress and
    /// of the heat flux, and a step removes one of those. Only the Boltzmann operator has more, which lie between them.
    fn first_term(&mut self, f0: &[f64]) -> Result<Vec<f64>, Failure> {
        self.set_knudsen(DENSE.recip());
        self.set_argument(f0, 0.0, f0);
        self.rate(1.0, false)?;
        let mut f1 = self.result().to_vec();
        self.set_knudsen(DENSE);
        let wanted = self.derivative(Self::relaxation, f0, &f1)?.to_vec();
        f1.fill(0.0);

        let Kinetic { gas, velocities, cells, .. } = &self.solver;
        let (row, (stress_rate, heat_rate)) = (velocities.row, gas.collision.rates());
        let penalty = if gas.collision == Collision::Boltzmann { gas.penalty } else { 1.0 };
        let loss_times = Vec::from_iter(cells.times.iter().map(|time| time * penalty / DENSE));
        let mut rates = vec![stress_rate, heat_rate, 1.0];
        rates.dedup();
        let mut last_change = f64::INFINITY;
        for _ in 0..MOST_CYCLES {
            let mut change = 0.0f64;
            for &rate in &rates {
                let reached = self.derivative(Self::rate, f0, &f1)?;
                for (index, value) in f1.iter_mut().enumerate() {
                    let correction = (DENSE * reached[index] - wanted[index]) * loss_times[index / row] / rate;
                    (*value, change) = (*value + correction, change.max(correction.abs()));
                }
            }
            // Where nothing is transported, f₁ is rounding, and has no digits to settle.
            if change <= SETTLED * largest(&f1) || change >= last_change {
                break;
            }
            last_change = change;
        }
        Ok(f1)
    }
}

impl Gas {
    /// The most arrays of the size of a state that [`Kinetic::initial`] holds at once.
    #[doc(hidden)]
    pub fn arrays_to_prepare(&self, flow: &Flow) -> usize {
        match (self.is_conservative(), flow.chapman_enskog) {
            (true, true) => 5,
            (true, false) => 3,
            // Without the correction, the discrete operator has no equilibrium to prepare for.
            (false, _) => 1,
        }
    }
}

impl Kinetic {
    /// The state at t = 0.
    pub fn initial(&self, flow: &Flow) -> Buffer {
        if !self.gas.is_conservative() {
            return self.by_formula(flow);
        }
        // The operators fail only on moments that no gas has, and a run from those says so at its first stage.
        self.prepared(flow).unwrap_or_else(|_| self.by_formula(flow))
    }

    fn prepared(&self, flow: &Flow) -> Result<Buffer, Failure> {
        let mut f = self.by_formula(&Flow { chapman_enskog: false, ..flow.clone() });
        let counts = Vec::from_iter(self.mesh.axes.iter().map(|cells| cells.count));
        let mut operators = Operators {
            solver: Self::new(&self.gas, &counts, self.epsilon),
            state: State::new(Buffer::zeros(f.len()), 1),
        };
        operators.equilibrate(&mut f)?;
        if flow.chapman_enskog {
            let (f1, row) = (operators.first_term(&f)?, self.velocities.row);
            for ((f, f1), [x, y, z]) in f.chunks_mut(row).zip(f1.chunks(row)).zip(self.centres()) {
                let knudsen = self.gas.knudsen.value(&[x, y, z, self.epsilon]);
                f.iter_mut().zip(f1).for_each(|(f, f1)| *f += knudsen * f1);
            }
        }
        Ok(f)
    }
}
