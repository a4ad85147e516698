//! Kaps' problem: u′ = −2u + (v² − u)/ε, v′ = u − v − v².

use imex_studies::{Convergence, Failure, Fault, Problem};

struct Kaps {
    epsilon: f64,
}

impl Problem for Kaps {
    fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
        let (u, v) = (y[0], y[1]);
        out.copy_from_slice(&[-2.0 * u, u - v - v * v]);
    }

    /// Solves z = known + h·Q(z)/ε without dividing by ε.
    fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        let (u, v) = (known[0], known[1]);
        z.copy_from_slice(&[(self.epsilon * u + h * v * v) / (self.epsilon + h), v]);
        Ok(())
    }
}

fn main() -> Result<(), Fault> {
    let study = Convergence::new(imex_studies::scheme("bdf3")?, 1.0, 20);
    let orders = study.run(|epsilon| (Kaps { epsilon }, vec![1.0, 1.0]))?;
    println!("{orders}");
    orders.assert_uniform_order(3.0, 0.15);
    Ok(())
}
