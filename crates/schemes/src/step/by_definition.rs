//! The plain twin of the compiled stages: a stepper that follows the definition of a general linear method.

use crate::matrix::{Matrix, difference, plus, tabulated, times_column};
use crate::real::{dot, sum};
use crate::rounding::arbitrary;
use crate::{Buffer, Failure, GeneralHalf, GeneralLinear, Integration, Interval, Method, Problem, Scheme, Startup};
use qd::Quad;

/// y′ = (t − y²) + (t² − y/2).
struct Scalar;

impl Scalar {
    fn rates(t: f64, y: Quad) -> [Quad; 2] {
        [Quad::from(t) - y * y, Quad::from(t * t) - y * Quad::from(0.5)]
    }

    fn solved(t: f64, h: Quad, known: Quad) -> Quad {
        (known + h * Quad::from(t * t)) / (Quad::ONE + h * Quad::from(0.5))
    }

    /// Any smooth function will do for a start.
    fn sample(t: Quad) -> Quad {
        (Quad::ONE + t).recip()
    }
}

impl Problem<Quad> for Scalar {
    fn explicit(&mut self, t: f64, y: &[Quad], out: &mut [Quad]) {
        out[0] = Self::rates(t, y[0])[0];
    }

    fn solve(&mut self, t: f64, h: Quad, known: &[Quad], z: &mut [Quad]) -> Result<(), Failure> {
        z[0] = Self::solved(t, h, known[0]);
        Ok(())
    }

    fn implicit(&mut self, t: f64, y: &[Quad], out: &mut [Quad]) -> Result<(), Failure> {
        out[0] = Self::rates(t, y[0])[1];
        Ok(())
    }

    fn exact(&mut self, t: Quad, out: &mut [Quad]) -> Result<(), Failure> {
        out[0] = Self::sample(t);
        Ok(())
    }
}

/// A method of order 1, with many zeros, and the stage that is its solution.
fn drawn(seed: u64) -> (GeneralLinear, usize) {
    let mut next = arbitrary(seed);
    let mut below = |count: usize| ((next().abs() - 0.5) * 2.0 * count as f64) as usize;
    let (stages, carried, zeros) = (2 + below(3), 2 + below(4), below(3));
    let output = below(stages);
    let mut entries =
        std::iter::repeat_with(
            || if below(4) < zeros { Quad::ZERO } else { Quad::from(below(15) as f64 / 16.0 - 0.45) },
        );
    let mut matrix =
        |rows: usize, columns: usize| Matrix::from_iter((0..rows).map(|_| entries.by_ref().take(columns).collect()));
    // The carried values of the solutions 1 and t. The first is the solution itself, so its column can make up each sum.
    let [mut constant, of_explicit, of_implicit] = [0; 3].map(|_| matrix(1, carried).remove(0));
    constant[0] = Quad::ONE;
    let [mut u, mut v] = [stages, carried].map(|rows| matrix(rows, carried));
    for (row, wanted) in u.iter_mut().map(|row| (row, Quad::ONE)).chain(v.iter_mut().zip(constant.clone())) {
        row[0] = wanted - dot(&row[1..], &constant[1..]);
    }
    let [explicit, mut implicit] = [0, 1].map(|_| matrix(stages, stages));
    let explicit = tabulated(stages, stages, |i, j| if j < i { explicit[i][j] } else { Quad::ZERO });
    let times = |a: &Matrix, of_time: &[Quad]| {
        Vec::from_iter(a.iter().zip(&u).map(|(a, u)| sum(a.iter().copied()) + dot(u, of_time)))
    };
    let of_explicit = plus(&of_explicit, Quad::ONE - times(&explicit, &of_explicit)[output], &constant);
    let mut c = times(&explicit, &of_explicit);
    c[output] = Quad::ONE;
    implicit.iter_mut().enumerate().for_each(|(i, row)| row[i + 1..].fill(Quad::ZERO));
    let lacking = difference(&c, &times(&implicit, &of_implicit));
    implicit.iter_mut().zip(lacking).for_each(|(row, lacking)| row[0] += lacking);
    let [explicit, implicit] = [(explicit, of_explicit), (implicit, of_implicit)].map(|(a, of_time)| {
        let (mut b, wanted) =
            (matrix(carried, stages), difference(&plus(&of_time, Quad::ONE, &constant), &times_column(&v, &of_time)));
        b.iter_mut().zip(wanted).for_each(|(row, wanted)| row[0] = wanted - sum(row[1..].iter().copied()));
        GeneralHalf::new(a, b)
    });
    let last_at_end = (0..stages).rfind(|&j| (c[j].0 - 1.0).abs() < 1e-9).unwrap();
    (GeneralLinear::new(c, u, v, explicit, implicit), last_at_end)
}

/// The stages of the last step.
fn by_definition(scheme: &Scheme, general: &GeneralLinear, interval: Interval) -> Vec<Quad> {
    let (GeneralLinear { c, u, v, explicit, implicit, .. }, start, dt) =
        (general, &scheme.compiled().start, interval.dt());
    let (mut carried, mut values) = (vec![Quad::ZERO; v.len()], Vec::new());
    for (index, factors) in start.samples.iter().enumerate() {
        let t = interval.extended_time(start.steps) + start.time(index) * dt;
        let (y, [f, q]) = (Scalar::sample(t), Scalar::rates(t.0, Scalar::sample(t)));
        carried = [y, dt * f, dt * q]
            .into_iter()
            .zip(factors)
            .fold(carried, |sum, (value, factors)| plus(&sum, value, factors));
    }
    for level in start.steps..interval.steps {
        let (mut f, mut q) = (Vec::new(), Vec::new());
        values.clear();
        for j in 0..c.len() {
            let (t, known) = (
                (interval.extended_time(level) + c[j] * dt).0,
                dot(&u[j], &carried) + dt * (dot(&explicit.a[j], &f) + dot(&implicit.a[j], &q)),
            );
            values.push(Scalar::solved(t, dt * implicit.a[j][j], known));
            let rates = Scalar::rates(t, values[j]);
            f.push(rates[0]);
            q.push(rates[1]);
        }
        carried = (0..v.len())
            .map(|i| dot(&v[i], &carried) + dt * (dot(&explicit.b[i], &f) + dot(&implicit.b[i], &q)))
            .collect();
    }
    values
}

#[test]
fn the_compiled_stages_follow_the_definition() {
    let (mut compared, mut with_readers, mut over_several_steps) = (0, 0, 0);
    for seed in 0..100 {
        let (general, output) = drawn(seed);
        let scheme = Scheme::new("drawn", 1, Method::GeneralLinear(general.clone())).unwrap();
        if scheme.output() != Some(format!("stage {}", output + 1)) {
            continue;
        }
        let interval = Interval::new(0.25, 0.5, 9 + seed as usize % 4);
        let run =
            Integration::new(&scheme, interval, &Startup::Exact).run(&mut Scalar, Buffer::from(&[Quad::ONE][..]), None);
        // The start is in the units in which the method is compiled.
        let plain = by_definition(&scheme, &general.balanced(), interval)[output];
        assert!((run.unwrap().y[0] - plain).0.abs() < 1e-22 * plain.0.abs().max(1.0), "seed {seed}");
        let recurrence = &scheme.compiled().recurrence;
        compared += 1;
        with_readers += usize::from(recurrence.form.own_stages > scheme.stages());
        over_several_steps += usize::from(recurrence.reach.len() > 1);
    }
    assert!(
        compared > 90 && with_readers > 10 && over_several_steps > 0,
        "{compared}, {with_readers}, {over_several_steps}"
    );
}
