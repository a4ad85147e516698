//! References with no shortcut, which share no numerics with the program: textbook steps, and nothing adaptive.

use imex_schemes::Quad;

/// α and γ of IMEX-BDF2 to 4 over their denominator, oldest level first, and then β.
fn bdf(order: usize) -> (Vec<f64>, Vec<f64>, f64, f64) {
    match order {
        2 => (vec![1.0, -4.0], vec![-2.0, 4.0], 2.0, 3.0),
        3 => (vec![-2.0, 9.0, -18.0], vec![6.0, -18.0, 18.0], 6.0, 11.0),
        _ => (vec![3.0, -16.0, 36.0, -48.0], vec![-12.0, 48.0, -72.0, 48.0], 12.0, 25.0),
    }
}

pub type State = [f64; 4];

/// y′ = F(t, y) + Q(y)/ε
pub trait Ode {
    fn source(&self, t: f64, y: State) -> State;
    fn relaxation(&self, y: State) -> State;
}

fn plus(y: State, factor: f64, change: State) -> State {
    [0, 1, 2, 3].map(|i| y[i] + factor * change[i])
}

/// Classical Runge-Kutta, with steps far under ε.
pub fn resolved(ode: &impl Ode, epsilon: f64, mut y: State, from: f64, to: f64) -> State {
    let steps = ((to - from) / (epsilon / 100.0).min(1e-4)).ceil();
    let (h, rate) = ((to - from) / steps, |t, y| plus(ode.source(t, y), 1.0 / epsilon, ode.relaxation(y)));
    for t in (0..steps as usize).map(|step| from + step as f64 * h) {
        let first = rate(t, y);
        let second = rate(t + h / 2.0, plus(y, h / 2.0, first));
        let third = rate(t + h / 2.0, plus(y, h / 2.0, second));
        let fourth = rate(t + h, plus(y, h, third));
        y = plus(y, h / 6.0, plus(plus(first, 1.0, fourth), 2.0, plus(second, 1.0, third)));
    }
    y
}

/// IMEX-BDF from `y` at `start` to t = 1, with resolved starting values.
/// Each solve follows z′ = (ε(known − z) + hQ(z))/(ε + h) from the last level, in small explicit steps, until it rests.
pub fn by_bdf(ode: &impl Ode, epsilon: f64, y: State, start: f64, order: usize, steps: usize) -> State {
    let ((alpha, gamma, beta, denominator), dt) = (bdf(order), (1.0 - start) / steps as f64);
    let (time, h, mut levels) = (|level: usize| start + level as f64 * dt, dt * beta / denominator, vec![y]);
    for level in 1..order {
        levels.push(resolved(ode, epsilon, levels[level - 1], time(level - 1), time(level)));
    }
    for first in 0..=steps - order {
        let known = (0..order).fold([0.0; 4], |sum, k| {
            let past = levels[first + k];
            let source = ode.source(time(first + k), past);
            plus(plus(sum, -alpha[k] / denominator, past), dt * gamma[k] / denominator, source)
        });
        let mut z = levels[first + order - 1];
        loop {
            let pull = plus(plus([0.0; 4], h, ode.relaxation(z)), epsilon, plus(known, -1.0, z));
            let change = pull.map(|pull| 0.2 * pull / (epsilon + h));
            if change.iter().zip(z).all(|(change, z)| change.abs() <= 2e-16 * (1.0 + z.abs())) {
                break;
            }
            z = plus(z, 1.0, change);
        }
        levels.push(z);
    }
    levels[steps]
}

/// One wave of uₜ + vₓ = 0, vₜ + uₓ = (bu − v)/ε on [0, 1], in 31 digits.
/// Its state holds the amplitudes of the sine and the cosine in u, and then in v.
pub struct Wave {
    pub periods: usize,
    pub b: f64,
    pub epsilon: f64,
}

type Amplitudes = [Quad; 4];

fn combined(terms: impl Iterator<Item = (Quad, Amplitudes)>) -> Amplitudes {
    terms.fold([Quad::ZERO; 4], |sum, (factor, y)| [0, 1, 2, 3].map(|i| sum[i].add_accurate(factor * y[i])))
}

impl Wave {
    fn transport(&self, y: Amplitudes) -> Amplitudes {
        [y[3], -y[2], y[1], -y[0]].map(|entry| entry * Quad::from(std::f64::consts::TAU * self.periods as f64))
    }

    /// exp(tA)·y, by Taylor's series over t/2⁴⁰ and squaring. The matrix is kept less the identity.
    fn exact(&self, y: Amplitudes, t: Quad) -> Amplitudes {
        let rate = |y: Amplitudes| {
            let [sine, cosine] = [0, 1].map(|i| (Quad::from(self.b) * y[i] - y[i + 2]) / Quad::from(self.epsilon));
            combined([self.transport(y), [Quad::ZERO, Quad::ZERO, sine, cosine]].map(|y| (Quad::ONE, y)).into_iter())
        };
        let mut columns = [0, 1, 2, 3].map(|k| {
            let mut term = [0, 1, 2, 3].map(|i| Quad::from(f64::from(i == k)));
            combined((1..8).map(|power| {
                term = rate(term).map(|entry| entry * t / Quad::from(2f64.powi(40) * f64::from(power)));
                (Quad::ONE, term)
            }))
        });
        let times = |columns: [Amplitudes; 4], y: Amplitudes, own: f64| {
            combined(y.into_iter().zip(columns).chain([(Quad::from(own), y)]))
        };
        for _ in 0..40 {
            columns = columns.map(|column| times(columns, column, 2.0));
        }
        times(columns, y, 1.0)
    }

    /// The error of IMEX-BDF from t = `start` to `start` + 1, from u = sin and v = bu at t = 0, and exact first levels.
    pub fn error(&self, start: f64, order: usize, steps: usize) -> f64 {
        let ((alpha, gamma, beta, denominator), dt) = (bdf(order), Quad::ONE / Quad::from(steps as f64));
        let over = |numerator: f64| Quad::from(numerator) / Quad::from(denominator);
        let at = |level: usize| {
            let t = Quad::from(start) + dt * Quad::from(level as f64);
            self.exact([1.0, 0.0, self.b, 0.0].map(Quad::from), t)
        };
        let (mut levels, h, epsilon) = (Vec::from_iter((0..order).map(at)), dt * over(beta), Quad::from(self.epsilon));
        for first in 0..=steps - order {
            let mut z = combined((0..order).flat_map(|k| {
                [(over(-alpha[k]), levels[first + k]), (dt * over(gamma[k]), self.transport(levels[first + k]))]
            }));
            for i in 0..2 {
                z[i + 2] = (epsilon * z[i + 2] + h * Quad::from(self.b) * z[i]) / (epsilon + h);
            }
            levels.push(z);
        }
        let gap = combined([(Quad::ONE, levels[steps]), (-Quad::ONE, at(steps))].into_iter());
        (gap[0].0.hypot(gap[1].0) + gap[2].0.hypot(gap[3].0)) / 2f64.sqrt()
    }
}
