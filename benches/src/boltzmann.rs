//! The Boltzmann operator at one point of space, on the data of `baseline/boltzmann.py`.

use crate::work::{Work, whole};
use imex_bgk::boltzmann::{Gain, Transforms};
use imex_bgk::{Collision, Gas};
use std::f64::consts::TAU;
use std::hint::black_box;

const MAX_VELOCITY: f64 = 9.0;

fn gain(points: usize) -> (Gain, Transforms) {
    let mut gas = Gas::new(vec![[0.0, 1.0]], MAX_VELOCITY, points);
    (gas.collision, gas.velocity_dimension) = (Collision::Boltzmann, 2);
    let gain = Gain::new(&gas);
    let transforms = Transforms::new(&gain);
    (gain, transforms)
}

/// Two beams, and the Maxwellian with their moments.
fn data(points: usize) -> [Vec<f64>; 2] {
    let velocity = |index: usize| (2 * index + 1) as f64 * MAX_VELOCITY / points as f64 - MAX_VELOCITY;
    let maxwellian = |place: usize, u: f64, t: f64| {
        (-((velocity(place / points) - u).powi(2) + velocity(place % points).powi(2)) / (2.0 * t)).exp() / (TAU * t)
    };
    let beams = (0..points * points).map(|place| 0.5 * (maxwellian(place, 1.0, 0.5) + maxwellian(place, -1.0, 0.5)));
    [beams.collect(), (0..points * points).map(|place| maxwellian(place, 0.0, 1.0)).collect()]
}

/// Q⁺(f) − Q⁺(M) − ρ(f − M), once for each call.
fn evaluation(points: usize) -> impl FnMut(&mut [f64]) {
    let ((gain, mut transforms), [f, maxwellian]) = (gain(points), data(points));
    move |out| gain.excess(&f, &maxwellian, &mut transforms, [1.0, -1.0], out)
}

/// The L² norm of that, by which the baseline is held to the same method.
pub fn norm(points: usize) -> f64 {
    let mut values = vec![0.0; points * points];
    evaluation(points)(&mut values);
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}

pub(crate) fn operator(points: usize) -> Work {
    let (mut evaluate, mut values) = (evaluation(points), vec![0.0; points * points]);
    whole(move || {
        evaluate(black_box(&mut values));
        1
    })
}

/// The FFTs of one evaluation, without the transposes between them.
pub(crate) fn transforms(points: usize) -> Work {
    let (gain, mut transforms) = gain(points);
    whole(move || {
        gain.transforms_alone(black_box(&mut transforms));
        1
    })
}
