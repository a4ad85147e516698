//! Any laws on any mesh, as a problem for the steppers. The solve is chosen by inspecting the formulas.

use crate::laws::{Laws, Solver};
use crate::mesh::Mesh;
use crate::modal::evaluator::Coarse;
use crate::modal::problem::Modal;
use crate::ode::Ode;
use crate::solver::System;
use imex_schemes::adaptive::Arrival;
use imex_schemes::{Buffer, Failure, Integration, Problem, Stage, State};

/// Gives the values of the exact solution at a time, at the points of the mesh.
pub type ExactValues<'a> = &'a mut dyn FnMut(f64) -> Result<Vec<f64>, Failure>;

/// Raises the peak of each unknown to a bound on its largest value, from a state that holds spectra.
pub fn raise_peaks_of_spectra(peaks: &mut [f64], spectra: &[f64]) {
    let length = spectra.len() / peaks.len();
    for (peak, spectrum) in peaks.iter_mut().zip(spectra.chunks(length)) {
        // Eight sums at once can be vectorised.
        let (lanes, rest) = spectrum.as_chunks::<8>();
        let sums = lanes.iter().fold([0.0; 8], |sums, lane| std::array::from_fn(|k| sums[k] + lane[k].abs()));
        let sum: f64 = sums.iter().chain(rest).map(|entry| entry.abs()).sum();
        *peak = peak.max(2.0 * sum - spectrum[0].abs());
    }
}

enum Method {
    /// The state holds one value of each unknown.
    Ode(Box<Ode<1>>),
    /// The state holds values at points.
    AtPoints(Box<System>),
    /// It holds spectra.
    OnModes(Box<Modal>, Coarse),
}

/// Laws on a mesh at one ε.
pub struct Discrete<'a> {
    method: Method,
    exact: Option<ExactValues<'a>>,
    has_stiff_explicit_term: bool,
}

impl<'a> Discrete<'a> {
    /// The problem and its first state, from the values at the points of the mesh, one unknown after another.
    pub fn new(laws: &Laws, mesh: &Mesh, epsilon: f64, initial: &[f64]) -> Result<(Self, Buffer), Failure> {
        let epsilon = laws.working_epsilon(epsilon);
        let at_point = || Ode::new(&laws.equations(epsilon), mesh.coordinates()[0][0], epsilon, initial);
        let ode = || laws.are_odes_on(mesh).then(at_point)?;
        let (method, state) = match (laws.solver(), mesh) {
            _ if let Some(ode) = ode() => (Method::Ode(ode.into()), initial.to_vec()),
            (Solver::AtPoints, _) => {
                (Method::AtPoints(System::of_laws(laws, mesh, epsilon, initial).into()), initial.to_vec())
            }
            (_, Mesh::Modes(lattice)) => {
                let mut coarse = Coarse::new(lattice);
                let spectra = coarse.spectra(initial);
                (Method::OnModes(Modal::new(laws, lattice, epsilon, &spectra)?.into(), coarse), spectra)
            }
            (_, Mesh::Cells(_)) => return Err(Failure::Failed("an implicit derivative needs `modes`".into())),
        };
        Ok((Self { method, exact: None, has_stiff_explicit_term: false }, Buffer::from(&state[..])))
    }

    /// Adds the exact solution, for a start-up that takes it.
    pub fn with_exact(self, exact: Option<ExactValues<'a>>) -> Self {
        Self { exact, ..self }
    }

    /// States what [`Laws::has_stiff_explicit_term`] has found, which takes too long to repeat for each run.
    pub fn with_stiff_explicit_term(self, has_stiff_explicit_term: bool) -> Self {
        Self { has_stiff_explicit_term, ..self }
    }

    /// The values of a state at the points of the mesh.
    pub fn values(&mut self, state: &[f64]) -> Vec<f64> {
        match &mut self.method {
            Method::Ode(_) | Method::AtPoints(_) => state.to_vec(),
            Method::OnModes(_, coarse) => coarse.values(state),
        }
    }

    /// The largest implicit rate outside a solve whose rounding, times Δt, reaches what the stiff terms conserve.
    pub fn largest_rate(&self) -> f64 {
        match &self.method {
            Method::Ode(ode) => ode.largest_rate(0),
            Method::AtPoints(system) => system.largest_rate(),
            Method::OnModes(modal, _) => modal.largest_rate(),
        }
    }

    /// The noise that ill-conditioned solves have left, relative to the size of the unknowns.
    pub fn solve_noise(&self) -> f64 {
        match &self.method {
            Method::Ode(ode) => ode.solve_noise(0),
            Method::AtPoints(system) => system.solve_noise(),
            Method::OnModes(modal, _) => modal.noise,
        }
    }

    /// Brings its first `state` to the start of an integration.
    pub fn arrive(mut self, integration: &Integration, state: Buffer) -> Result<Arrival<f64>, Failure> {
        let mut arrival = integration.arrive(&mut self, state)?;
        arrival.way.noise = self.solve_noise();
        Ok(arrival)
    }

    /// Its quick form, if it is a system of ODEs that has one.
    pub(crate) fn as_ode(&self) -> Option<&Ode<1>> {
        if let Method::Ode(ode) = &self.method { Some(ode) } else { None }
    }

    fn problem(&mut self) -> &mut dyn Problem {
        match &mut self.method {
            Method::Ode(ode) => &mut **ode,
            Method::AtPoints(system) => &mut **system,
            Method::OnModes(modal, _) => &mut **modal,
        }
    }
}

impl Problem for Discrete<'_> {
    fn explicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) {
        self.problem().explicit(t, y, out);
    }

    fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        self.problem().solve(t, h, known, z)
    }

    fn implicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        self.problem().implicit(t, y, out)
    }

    fn exact(&mut self, t: f64, out: &mut [f64]) -> Result<(), Failure> {
        let values = self.exact.as_mut().ok_or_else(|| Failure::Failed("there is no exact solution".into()))?(t)?;
        match &mut self.method {
            Method::Ode(_) | Method::AtPoints(_) => out.copy_from_slice(&values),
            Method::OnModes(_, coarse) => coarse.write_spectra(&values, out),
        }
        Ok(())
    }

    fn resume_from(&mut self, y: &[f64]) {
        self.problem().resume_from(y);
    }

    fn has_lagging_unknown(&self) -> bool {
        self.has_stiff_explicit_term || matches!(self.method, Method::OnModes(..))
    }

    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        self.problem().stage(stage, state)
    }
}
