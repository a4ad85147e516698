//! uₜ + vₓ = 0, vₜ + uₓ = (f(u) − v)/ε by finite volumes.

use crate::quadrature::{GAUSS_3, quartic_offsets, smooth_share};
use crate::{Cells, Line, Wind};
use imex_formula::{Formula, Input, Program};
use imex_schemes::simd::vectorised;
use imex_schemes::{Decay, Failure, Problem, Stage, State};

/// The nonlinear relaxation system on a periodic interval. A state is the cell averages of u, then those of v.
#[derive(Clone, Debug)]
pub struct RelaxationSystem {
    epsilon: f64,
    width: f64,
    /// The size of u, below which a wiggle is not taken for a jump.
    scale: f64,
    equilibrium: Program,
    /// For u + v and u − v.
    lines: [Line; 2],
    /// u and f(u) at the first, second and third Gauss point of every cell.
    nodes: Vec<f64>,
    values: Vec<f64>,
}

impl RelaxationSystem {
    /// The system with the `equilibrium` f, a formula in u, for solutions u of about the size `scale`.
    pub fn new(cells: Cells, equilibrium: &Formula, epsilon: f64, scale: f64) -> Self {
        Self {
            epsilon,
            width: cells.width(),
            scale,
            equilibrium: Program::new([equilibrium]),
            lines: std::array::from_fn(|_| Line::new(cells.count)),
            nodes: vec![0.0; 3 * cells.count],
            values: vec![0.0; 3 * cells.count],
        }
    }

    /// Writes the cell averages of f(u). Taking f of the average would cap every scheme at order 2.
    fn average_equilibrium(&mut self, u: &[f64], out: &mut [f64]) {
        let (n, scale) = (u.len(), self.scale);
        self.lines[0].cells_mut().copy_from_slice(u);
        let wrapped = self.lines[0].wrapped(2);
        let (left, rest) = self.nodes.split_at_mut(n);
        let (centre, right) = rest.split_at_mut(n);
        vectorised(
            #[inline(always)]
            || gauss_points(wrapped, scale, left, centre, right),
        );
        self.equilibrium.evaluate(3 * n, |_| Input::Each(&self.nodes), &mut self.values);
        let [left, centre, right] = [0, 1, 2].map(|node| &self.values[node * n..][..n]);
        for (((out, left), centre), right) in out.iter_mut().zip(left).zip(centre).zip(right) {
            *out = centre + GAUSS_3[0].1 * ((left - centre) + (right - centre));
        }
    }
}

#[inline(always)]
fn gauss_points(wrapped: &[f64], scale: f64, left: &mut [f64], centre: &mut [f64], right: &mut [f64]) {
    let n = left.len();
    let (wrapped, centre, right) = (&wrapped[..n + 4], &mut centre[..n], &mut right[..n]);
    for i in 0..n {
        let stencil = [wrapped[i], wrapped[i + 1], wrapped[i + 2], wrapped[i + 3], wrapped[i + 4]];
        let (share, offsets) = (smooth_share(stencil, scale), quartic_offsets(stencil));
        left[i] = stencil[2] + share * offsets[0];
        centre[i] = stencil[2] + share * offsets[1];
        right[i] = stencil[2] + share * offsets[2];
    }
}

impl Problem for RelaxationSystem {
    fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
        let n = y.len() / 2;
        let (u, v) = y.split_at(n);
        let [plus, minus] = &mut self.lines;
        for (((plus, minus), u), v) in plus.cells_mut().iter_mut().zip(minus.cells_mut()).zip(u).zip(v) {
            (*plus, *minus) = (u + v, u - v);
        }
        let (plus, minus) = (&plus.faces(Wind::Rightward)[..=n], &minus.faces(Wind::Leftward)[..=n]);
        let (u_rate, v_rate) = out[..2 * n].split_at_mut(n);
        let factor = -0.5 / self.width;
        for i in 0..n {
            let (plus, minus) = (plus[i + 1] - plus[i], minus[i + 1] - minus[i]);
            (u_rate[i], v_rate[i]) = (factor * (plus - minus), factor * (plus + minus));
        }
    }

    fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        let (u, known_v) = known.split_at(known.len() / 2);
        let (new_u, v) = z.split_at_mut(u.len());
        new_u.copy_from_slice(u);
        self.average_equilibrium(u, v);
        let decay = Decay::new(self.epsilon, h);
        v.iter_mut().zip(known_v).for_each(|(v, known)| *v += decay.of(known - *v));
        Ok(())
    }

    // Naming the default here compiles it in this crate, with this crate's optimisation.
    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        stage.run_in_passes(self, state)
    }

    fn implicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        let (u, v) = y.split_at(y.len() / 2);
        let (u_rate, v_rate) = out.split_at_mut(u.len());
        u_rate.fill(0.0);
        self.average_equilibrium(u, v_rate);
        v_rate.iter_mut().zip(v).for_each(|(rate, v)| *rate = (*rate - v) / self.epsilon);
        Ok(())
    }
}
