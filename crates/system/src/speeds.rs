//! Wave speeds of the full system and of its equilibrium limit.

use crate::dense::Dense;
use crate::equations::{Equations, fields_of, inputs, variables_at};
use crate::newton::Newton;
use crate::relaxation::Solve;
use faer::Mat;
use imex_formula::{Formula, Program};
use imex_schemes::dense::eigenvalues;
use num_complex::Complex64;

struct Jacobian(Vec<Vec<Formula>>);

impl Jacobian {
    fn new(formulas: &[Formula]) -> Self {
        Self(formulas.iter().map(|formula| (0..formulas.len()).map(|j| formula.derivative(j)).collect()).collect())
    }

    fn at(&self, variables: &[f64]) -> Option<Mat<Complex64>> {
        let matrix = Mat::from_fn(self.0.len(), self.0.len(), |i, j| Complex64::from(self.0[i][j].value(variables)));
        matrix.is_all_finite().then_some(matrix)
    }
}

/// The largest |eigenvalue| of the flux Jacobian over a state at the points `x`, if it is finite.
pub fn fastest_speed(equations: &Equations, state: &[f64], x: &[f64], t: f64) -> Option<f64> {
    Some(wave_speeds(equations, state, x, t)?.iter().map(|speed| speed.norm()).fold(0.0, f64::max))
}

/// The eigenvalues of the flux Jacobian that occur in a state, if they are finite.
pub fn wave_speeds(equations: &Equations, state: &[f64], x: &[f64], t: f64) -> Option<Vec<Complex64>> {
    let mut speeds = Vec::new();
    for (members, island) in equations.islands(false) {
        let (flux, state, mut last) = (Jacobian::new(&island.flux), fields_of(state, x.len(), &members), None);
        for point in 0..x.len() {
            let matrix = flux.at(&variables_at(&state, x, point, t))?;
            if last.as_ref() != Some(&matrix) {
                speeds.extend(eigenvalues(&matrix)?);
            }
            last = Some(matrix);
        }
    }
    Some(speeds)
}

/// Finds the fastest wave of a running solution, without allocating. [`fastest_speed`] is its plain twin.
pub struct SpeedWatch {
    islands: Vec<WatchedIsland>,
    fastest: f64,
}

/// Unknowns whose fluxes depend on each other.
struct WatchedIsland {
    members: Vec<usize>,
    /// The flux Jacobian, by rows.
    program: Program,
    values: Vec<f64>,
    matrix: Vec<f64>,
    dense: Dense,
}

impl SpeedWatch {
    /// A watch on this many points for waves faster than `speed`.
    pub fn new(equations: &Equations, points: usize, speed: f64) -> Self {
        let watched = |(members, island): (Vec<usize>, Equations)| WatchedIsland {
            program: Program::new(Jacobian::new(&island.flux).0.iter().flatten()),
            values: vec![0.0; members.len().pow(2) * points],
            matrix: vec![f64::NAN; members.len().pow(2)],
            dense: Dense::new(members.len()),
            members,
        };
        Self { islands: equations.islands(false).into_iter().map(watched).collect(), fastest: speed }
    }

    /// Looks at a state at the points `x`.
    pub fn observe(&mut self, state: &[f64], x: &[f64], t: f64) {
        let (whole, unknowns) = (inputs(state, x, t), state.len() / x.len());
        for WatchedIsland { members, program, values, matrix, dense } in &mut self.islands {
            let input = |k: usize| whole(members.get(k).copied().unwrap_or_else(|| unknowns + k - members.len()));
            program.evaluate(x.len(), input, values);
            for point in 0..x.len() {
                let entries = values[point..].iter().step_by(x.len());
                if !entries.clone().eq(&*matrix) {
                    matrix.iter_mut().zip(entries).for_each(|(entry, value)| *entry = *value);
                    // Sixteen squarings leave the bound about 0.01% over the speed.
                    self.fastest = self.fastest.max(dense.radius_bound(matrix, self.fastest, 16));
                }
            }
        }
    }

    /// The fastest wave that was seen, or the given speed if none was faster.
    pub fn fastest(&self) -> f64 {
        self.fastest
    }
}

/// A place where a wave of the equilibrium limit is faster than every wave of the full system: x, that wave's
/// speed, and the range of the full system's speeds. `None` if there is none, or if it cannot be told.
pub fn subcharacteristic_breach(equations: &Equations, state: &[f64], x: &[f64]) -> Option<(f64, f64, [f64; 2])> {
    let breach =
        |(members, island): (Vec<usize>, Equations)| breach_in(&island, &fields_of(state, x.len(), &members), x);
    equations.islands(true).into_iter().find_map(breach)
}

fn breach_in(equations: &Equations, state: &[f64], x: &[f64]) -> Option<(f64, f64, [f64; 2])> {
    let mut equilibrium = state.to_vec();
    let stiff = Solve { t: 0.0, epsilon: 1e-9, h: 1.0 };
    Newton::new(&equations.relaxation, state, x.len()).solve(x, stiff, state, &mut equilibrium).ok()?;
    let (flux, relaxation) = (Jacobian::new(&equations.flux), Jacobian::new(&equations.relaxation));
    (0..x.len()).find_map(|point| {
        let variables = variables_at(&equilibrium, x, point, 0.0);
        let (a, q) = (flux.at(&variables)?, relaxation.at(&variables)?);
        let speeds = eigenvalues(&a)?;
        let range = speeds.iter().fold([f64::MAX, f64::MIN], |[low, high], c| [low.min(c.re), high.max(c.re)]);
        let (size, stiffness) = (a.norm_max(), q.norm_max());
        // For large s, the eigenvalues of A + isQ′ that stay bounded are the speeds of the limit.
        let large = Complex64::new(0.0, 1e7 * size / stiffness);
        let combined = Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)] + large * q[(i, j)]);
        let waves = combined.is_all_finite().then(|| eigenvalues(&combined)).flatten()?;
        let outside =
            |c: &&Complex64| c.norm() < 1e3 * size && (c.re < range[0] - 1e-5 * size || c.re > range[1] + 1e-5 * size);
        waves.iter().find(outside).map(|wave| (x[point], wave.re, range))
    })
}
