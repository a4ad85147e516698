//! The explicit part by nodal discontinuous Galerkin on a line.
//!
//! The nodes are the Gauss points ξⱼ of each cell, with weights wⱼ and Lagrange polynomials ℓⱼ. They serve as the
//! quadrature too, so the mass matrix is diagonal, and a relaxation acts on each node alone:
//!
//! uⱼ′ = source + (2/(Δx·wⱼ))·(Σₖ wₖ ℓⱼ′(ξₖ) fₖ − ℓⱼ(1) F_right + ℓⱼ(−1) F_left)
//!
//! F is the Lax-Friedrichs flux, (f(u⁻) + f(u⁺) − speed·(u⁺ − u⁻))/2.

use crate::equations::{Equations, inputs};
use crate::mesh::CellMesh;
use crate::nodal::{lagrange, lagrange_slope};
use imex_formula::{Formula, Input, Program};

/// The highest degree.
pub const MAX_DEGREE: usize = 5;
const MAX_NODES: usize = MAX_DEGREE + 1;
type Weights = [f64; MAX_NODES];

pub(crate) struct Galerkin {
    nodes: usize,
    speed: f64,
    /// ℓⱼ(−1) and ℓⱼ(1).
    to_ends: [Weights; 2],
    /// The factors of fₖ in each uⱼ′, and those of F_left and F_right.
    from_nodes: [Weights; MAX_NODES],
    from_ends: [Weights; 2],
    /// The fluxes and then the sources, and their values at the nodes.
    terms: Program,
    values: Vec<f64>,
    flux: Program,
    /// The place of each face, twice.
    face_x: Vec<f64>,
    /// For each unknown, u⁻ at every face and then u⁺; and the same for the flux.
    traces: Vec<f64>,
    face_fluxes: Vec<f64>,
    /// The state beyond each end; `None` on a periodic line.
    outside: Option<[Program; 2]>,
    outside_state: Vec<f64>,
}

impl Galerkin {
    pub(crate) fn new(equations: &Equations, mesh: &CellMesh, outside: Option<[Vec<Formula>; 2]>) -> Self {
        let ((nodes, weights), n, cells) = (mesh.nodes(), equations.unknowns(), mesh.cells);
        let padded =
            |entry: &dyn Fn(usize) -> f64| std::array::from_fn(|j| if j < nodes.len() { entry(j) } else { 0.0 });
        let scale = |j: usize| 2.0 / (cells.width() * weights[j]);
        let to_ends: [Weights; 2] = [-1.0, 1.0].map(|end| padded(&|j| lagrange(&nodes, end)[j]));
        let from_node = |k: usize| match nodes.get(k) {
            Some(&node) => padded(&|j| scale(j) * weights[k] * lagrange_slope(&nodes, j, node)),
            None => [0.0; MAX_NODES],
        };
        let face_x = Vec::from_iter((0..=cells.count).map(|face| cells.point(face, -0.5))).repeat(2);
        Self {
            nodes: nodes.len(),
            speed: mesh.speed,
            from_nodes: std::array::from_fn(from_node),
            from_ends: [padded(&|j| scale(j) * to_ends[0][j]), padded(&|j| -scale(j) * to_ends[1][j])],
            to_ends,
            terms: Program::new(equations.flux.iter().chain(&equations.source)),
            values: vec![0.0; 2 * n * nodes.len() * cells.count],
            flux: Program::new(&equations.flux),
            traces: vec![0.0; n * face_x.len()],
            face_fluxes: vec![0.0; n * face_x.len()],
            face_x,
            outside: outside.map(|ends| ends.map(|formulas| Program::new(&formulas))),
            outside_state: vec![0.0; n],
        }
    }

    pub(crate) fn rate(&mut self, x: &[f64], t: f64, y: &[f64], out: &mut [f64]) {
        // With the number of nodes known, the loops over a cell are unrolled.
        match self.nodes {
            2 => self.rate_with::<2>(x, t, y, out),
            3 => self.rate_with::<3>(x, t, y, out),
            4 => self.rate_with::<4>(x, t, y, out),
            5 => self.rate_with::<5>(x, t, y, out),
            _ => self.rate_with::<MAX_NODES>(x, t, y, out),
        }
    }

    fn rate_with<const NODES: usize>(&mut self, x: &[f64], t: f64, y: &[f64], out: &mut [f64]) {
        let (points, faces) = (x.len(), self.face_x.len() / 2);
        for (u, traces) in y.chunks(points).zip(self.traces.chunks_mut(2 * faces)) {
            let (minus, plus) = traces.split_at_mut(faces);
            for ((cell, left), right) in u.as_chunks::<NODES>().0.iter().zip(plus).zip(&mut minus[1..]) {
                let at =
                    |end: usize| cell[0] + (1..NODES).map(|j| self.to_ends[end][j] * (cell[j] - cell[0])).sum::<f64>();
                (*left, *right) = (at(0), at(1));
            }
        }
        self.fill_ends(t);
        self.flux.evaluate(2 * faces, inputs(&self.traces, &self.face_x, t), &mut self.face_fluxes);
        self.terms.evaluate(points, inputs(y, x, t), &mut self.values);
        let (fluxes, sources) = self.values.split_at(y.len());
        out.copy_from_slice(sources);
        let at_faces = self.traces.chunks(2 * faces).zip(self.face_fluxes.chunks_mut(2 * faces));
        for ((out, flux), (traces, at_faces)) in out.chunks_mut(points).zip(fluxes.chunks(points)).zip(at_faces) {
            let (numerical, plus) = at_faces.split_at_mut(faces);
            for (face, (numerical, plus)) in numerical.iter_mut().zip(plus).enumerate() {
                *numerical = 0.5 * (*numerical + *plus - self.speed * (traces[faces + face] - traces[face]));
            }
            if self.outside.is_none() {
                numerical[faces - 1] = numerical[0];
            }
            let cells = out.as_chunks_mut::<NODES>().0.iter_mut().zip(flux.as_chunks::<NODES>().0);
            for ((out, flux), ends) in cells.zip(numerical.windows(2)) {
                // A constant flux adds nothing. Taking one away makes that hold to the last bit.
                for (j, out) in out.iter_mut().enumerate() {
                    let inner: f64 = (1..NODES).map(|k| self.from_nodes[k][j] * (flux[k] - flux[0])).sum();
                    *out +=
                        inner + self.from_ends[0][j] * (ends[0] - flux[0]) + self.from_ends[1][j] * (ends[1] - flux[0]);
                }
            }
        }
    }

    /// Sets u⁻ at the first face and u⁺ at the last.
    fn fill_ends(&mut self, t: f64) {
        let (stride, n) = (self.face_x.len(), self.outside_state.len());
        let (inside, outside) = ([stride / 2, stride / 2 - 1], [0, stride - 1]);
        for end in 0..2 {
            if let Some(programs) = &mut self.outside {
                let (traces, x) = (&self.traces, self.face_x[outside[end]]);
                let input = |k: usize| Input::All(if k < n { traces[k * stride + inside[end]] } else { [x, t][k - n] });
                programs[end].evaluate(1, input, &mut self.outside_state);
            }
            for (traces, &given) in self.traces.chunks_mut(stride).zip(&self.outside_state) {
                traces[outside[end]] = if self.outside.is_some() { given } else { traces[inside[1 - end]] };
            }
        }
    }
}
