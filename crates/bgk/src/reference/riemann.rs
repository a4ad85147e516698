//! The exact solution of the Euler equations from two constant states.

use crate::{Flow, Fluid, Gas};
use imex_weno::Cells;

/// A Riemann problem for a gas with γ = (D + 2)/D.
#[derive(Clone, Debug)]
pub struct Riemann {
    gas: Gas,
    jump: f64,
    /// ρ, u and p on the left and on the right.
    sides: [[f64; 3]; 2],
    /// u and p between the two outer waves.
    star: [f64; 2],
}

/// The point between `low` and `high` from which `beyond` holds.
fn bisect(mut low: f64, mut high: f64, beyond: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..200 {
        let middle = 0.5 * (low + high);
        *(if beyond(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// ρ, ρu and the energy, from ρ, u and the pressure ρT.
fn conserved(gas: &Gas, [density, velocity, pressure]: [f64; 3]) -> [f64; 3] {
    [density, density * velocity, 0.5 * (density * velocity * velocity + gas.velocity_dimension as f64 * pressure)]
}

fn gamma(gas: &Gas) -> f64 {
    1.0 + 2.0 / gas.velocity_dimension as f64
}

/// The velocity lost across the shock or the fan that takes a side to the pressure `star`.
fn velocity_change(gamma: f64, [density, _, pressure]: [f64; 3], star: f64) -> f64 {
    if star > pressure {
        (star - pressure) * (2.0 / (density * ((gamma + 1.0) * star + (gamma - 1.0) * pressure))).sqrt()
    } else {
        2.0 * (gamma * pressure / density).sqrt() / (gamma - 1.0) * ((star / pressure).powf(0.5 - 0.5 / gamma) - 1.0)
    }
}

impl Riemann {
    /// `None` unless the flow is two constant states that move along a line, and leave no vacuum between them.
    pub fn new(gas: &Gas, flow: &Flow) -> Option<Self> {
        let [[low, high]] = gas.domain[..] else { return None };
        let state = |x: f64| {
            let [density, velocity, temperature] =
                [&flow.density, &flow.velocity[0], &flow.temperature].map(|field| field.value(&[x, 0.0, 0.0]));
            [density, velocity, density * temperature]
        };
        let (sides, gamma) = ([state(low), state(high)], gamma(gas));
        let jump = bisect(low, high, |x| state(x) != sides[0]);
        let two_states =
            Cells::new([low, high], 4096).centres().into_iter().all(|x| state(x) == sides[usize::from(x >= jump)]);
        let gap = |p: f64| {
            velocity_change(gamma, sides[0], p) + velocity_change(gamma, sides[1], p) + sides[1][1] - sides[0][1]
        };
        let pressure = bisect(-700.0, 700.0, |log| gap(log.exp()) > 0.0).exp();
        let star = [sides[0][1] - velocity_change(gamma, sides[0], pressure), pressure];
        (two_states && gap(0.0) < 0.0 && flow.velocity[1..].iter().all(|across| across.constant() == Some(0.0)))
            .then(|| Self { gas: gas.clone(), jump, sides, star })
    }

    /// ρ, u and p on the ray (x − jump)/t = `ray`.
    pub fn state(&self, ray: f64) -> [f64; 3] {
        // The right half is the mirror image of a left half.
        let (side, mirror) = if ray < self.star[0] { (0, 1.0) } else { (1, -1.0) };
        let ([density, velocity, pressure], gamma) = (self.sides[side], gamma(&self.gas));
        let (ray, velocity, star_velocity) = (mirror * ray, mirror * velocity, mirror * self.star[0]);
        let (sound, ratio) = ((gamma * pressure / density).sqrt(), self.star[1] / pressure);
        let front = if ratio > 1.0 { ((gamma + 1.0) * ratio + gamma - 1.0) / (2.0 * gamma) } else { 1.0 };
        if ray < velocity - sound * front.sqrt() {
            return self.sides[side];
        }
        if ratio > 1.0 {
            let mu = (gamma - 1.0) / (gamma + 1.0);
            return [density * (ratio + mu) / (mu * ratio + 1.0), self.star[0], self.star[1]];
        }
        // In the fan u − c = ray, and u + 2c/(γ − 1) is constant.
        let u = (2.0 / (gamma + 1.0) * (sound + 0.5 * (gamma - 1.0) * velocity + ray)).min(star_velocity);
        let thinning = (1.0 - 0.5 * (gamma - 1.0) * (u - velocity) / sound).powf(2.0 / (gamma - 1.0));
        [density * thinning, mirror * u, pressure * thinning.powf(gamma)]
    }

    /// The cell averages at time `t`.
    pub fn averages(&self, cells: usize, t: f64) -> Fluid {
        // A cell may hold a jump, so it is cut into many parts.
        const PARTS: usize = 64;
        let field = |k: usize| {
            let parts = Cells::new(self.gas.domain[0], cells * PARTS);
            let fine = parts.averages(|x| conserved(&self.gas, self.state((x - self.jump) / t))[k]);
            fine.chunks(PARTS).map(|parts| parts.iter().sum::<f64>() / PARTS as f64).collect()
        };
        let across = vec![vec![0.0; cells]; self.gas.velocity_axes() - 1];
        Fluid {
            conserved: [vec![field(0), field(1)], across, vec![field(2)]].concat(),
            velocity_dimension: self.gas.velocity_dimension,
        }
    }
}
