//! The explicit part, source(U) − flux(U)ₓ.

use crate::Space;
use crate::equations::{Equations, inputs};
use imex_formula::Program;
use imex_spectral::Collocation;
use imex_weno::{Line, Wind};

pub(crate) struct Transport {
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
    pub(crate) fn new(equations: &Equations, domain: [f64; 2], space: Space) -> Self {
        let length = domain[1] - domain[0];
        let (points, method) = match space {
            Space::Modes(0) => (1, Method::Pointwise),
            Space::Modes(modes) => {
                let grids = Collocation::new(length, modes);
                let points = grids.fine_points();
                let fine_x = (0..points).map(|i| domain[0] + length * i as f64 / points as f64).collect();
                (points, Method::Spectral { grids, fine_x, fine_state: vec![0.0; points * equations.unknowns()] })
            }
            Space::Cells { count, speed } => (
                count,
                Method::Weno { lines: std::array::from_fn(|_| Line::new(count)), speed, width: length / count as f64 },
            ),
        };
        let program = Program::new(equations.flux.iter().chain(&equations.source));
        Self { program, values: vec![0.0; 2 * equations.unknowns() * points], method }
    }

    pub(crate) fn rate(&mut self, x: &[f64], t: f64, y: &[f64], out: &mut [f64]) {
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
