//! The explicit part, source(U) − flux(U)ₓ.

use crate::equations::{Equations, inputs};
use crate::galerkin::Galerkin;
use crate::laws::Laws;
use crate::mesh::{Boundary, CellMesh, Mesh};
use crate::modal::evaluator::{Coarse, Evaluator};
use crate::modal::problem::at_epsilon;
use imex_formula::{Expression, Formula, Program};
use imex_spectral::Collocation;
use imex_weno::{Line, Wind};

pub(crate) enum Transport {
    /// A balance law on a line, by Fourier modes or WENO5.
    OnLine(Box<OnLine>),
    Galerkin(Box<Galerkin>),
    /// Any derivatives, in a box too. The spectra are those of the state and of the rate.
    ByModes {
        rate: Box<Evaluator>,
        coarse: Box<Coarse>,
        spectra: [Vec<f64>; 2],
    },
}

pub(crate) struct OnLine {
    /// The fluxes, then the sources.
    program: Program,
    values: Vec<f64>,
    method: Method,
}

enum Method {
    /// No flux: the points are independent.
    Pointwise,
    Spectral {
        grids: Collocation,
        fine_x: Vec<f64>,
        fine_state: Vec<f64>,
    },
    /// Conservative finite differences on the Lax-Friedrichs split fluxes (f ± speed·u)/2.
    Weno {
        lines: [Line; 2],
        speed: f64,
        width: f64,
    },
}

impl Transport {
    /// `equations` are the laws at this ε.
    pub(crate) fn new(laws: &Laws, equations: &Equations, mesh: &Mesh, epsilon: f64) -> Self {
        match mesh {
            Mesh::Modes(lattice) if lattice.axes.len() > 1 || !laws.is_balance_law() => Self::ByModes {
                rate: Box::new(Evaluator::new(&at_epsilon(&laws.explicit(), epsilon), &laws.names, lattice)),
                coarse: Box::new(Coarse::new(lattice)),
                spectra: [0, 1].map(|_| vec![0.0; 2 * lattice.count() * laws.names.len()]),
            },
            Mesh::Cells(CellMesh { boundary: Boundary::Open(ends), .. }) => {
                let numbered =
                    |state: &Vec<Expression>| state.iter().map(|value| laws.numbered(value, epsilon)).collect();
                Self::of_balance_law(equations, mesh, Some(ends.each_ref().map(numbered)))
            }
            _ => Self::of_balance_law(equations, mesh, None),
        }
    }

    /// `outside` is the state beyond each end of a line that is not periodic.
    pub(crate) fn of_balance_law(equations: &Equations, mesh: &Mesh, outside: Option<[Vec<Formula>; 2]>) -> Self {
        match mesh {
            Mesh::Cells(cells @ CellMesh { degree: Some(_), .. }) => {
                Self::Galerkin(Box::new(Galerkin::new(equations, cells, outside)))
            }
            _ => Self::OnLine(Box::new(OnLine::new(equations, mesh))),
        }
    }

    pub(crate) fn rate(&mut self, x: &[f64], t: f64, y: &[f64], out: &mut [f64]) {
        match self {
            Self::OnLine(line) => line.rate(x, t, y, out),
            Self::Galerkin(galerkin) => galerkin.rate(x, t, y, out),
            Self::ByModes { rate, coarse, spectra: [state, result] } => {
                coarse.write_spectra(y, state);
                rate.evaluate(t, state, result);
                coarse.write_values(result, out);
            }
        }
    }
}

impl OnLine {
    fn new(equations: &Equations, mesh: &Mesh) -> Self {
        let (points, method) = match mesh {
            Mesh::Modes(lattice) if lattice.count() == 1 => (1, Method::Pointwise),
            Mesh::Modes(lattice) => {
                let [low, high] = lattice.axes[0].ends;
                let grids = Collocation::new(high - low, lattice.axes[0].modes);
                let points = grids.fine_points();
                let fine_x = lattice.coordinates(&[points]).concat();
                (points, Method::Spectral { grids, fine_x, fine_state: vec![0.0; points * equations.unknowns()] })
            }
            Mesh::Cells(CellMesh { cells, speed, boundary, .. }) => {
                let periodic = Line::new(cells.count);
                let line = if *boundary == Boundary::Periodic { periodic } else { periodic.with_outflow() };
                (cells.count, Method::Weno { lines: [line.clone(), line], speed: *speed, width: cells.width() })
            }
        };
        let program = Program::new(equations.flux.iter().chain(&equations.source));
        Self { program, values: vec![0.0; 2 * equations.unknowns() * points], method }
    }

    fn rate(&mut self, x: &[f64], t: f64, y: &[f64], out: &mut [f64]) {
        let n = x.len();
        if let Method::Spectral { grids, fine_x, fine_state } = &mut self.method {
            y.chunks(n).zip(fine_state.chunks_mut(fine_x.len())).for_each(|(coarse, fine)| grids.refine(coarse, fine));
            self.program.evaluate(fine_x.len(), inputs(fine_state, fine_x, t), &mut self.values);
        } else {
            self.program.evaluate(n, inputs(y, x, t), &mut self.values);
        }
        let (fluxes, sources) = self.values.split_at(self.values.len() / 2);
        let points = fluxes.len() / (y.len() / n);
        for (((out, u), flux), source) in
            out.chunks_mut(n).zip(y.chunks(n)).zip(fluxes.chunks(points)).zip(sources.chunks(points))
        {
            match &mut self.method {
                Method::Pointwise => out.copy_from_slice(source),
                Method::Spectral { grids, .. } => grids.balance(flux, source, out),
                Method::Weno { lines: [plus, minus], speed, width } => {
                    for (((plus, minus), u), flux) in
                        plus.cells_mut().iter_mut().zip(minus.cells_mut()).zip(u).zip(flux)
                    {
                        (*plus, *minus) = (0.5 * (flux + *speed * u), 0.5 * (flux - *speed * u));
                    }
                    let (plus, minus) = (&plus.faces(Wind::Rightward)[..=n], &minus.faces(Wind::Leftward)[..=n]);
                    let factor = 1.0 / *width;
                    for (i, (out, source)) in out.iter_mut().zip(source).enumerate() {
                        *out = source - factor * ((plus[i + 1] - plus[i]) + (minus[i + 1] - minus[i]));
                    }
                }
            }
        }
    }
}
