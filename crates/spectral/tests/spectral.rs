//! The exact solutions, and the de-aliased transforms.

use approx::assert_abs_diff_eq;
use imex_formula::{Formula, Scope};
use imex_schemes::{Quad, Real};
use imex_spectral::{Basis, Collocation, ConstantSystem, Galerkin, VariableOperator, VariableSystem};
use std::f64::consts::TAU;

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Scope::new(&["x"])).unwrap()
}

/// u at 128 points, and then v.
fn solution<T: Real>(system: &dyn Galerkin<T>, t: f64) -> Vec<f64> {
    let y: Vec<f64> = system.evolve(t.into(), &system.initial()).iter().map(|value| value.to_f64()).collect();
    system.sample(&y, 128).concat()
}

#[test]
fn the_exact_solution_keeps_its_digits_at_every_epsilon() {
    let (basis, data) = (Basis::new([0.0, 1.0], 24), [&parse("exp(sin(2*pi*x))"), &parse("1 + cos(2*pi*x)")]);
    let operator = VariableOperator::new(basis, &parse("0.6"), &parse("2")).unwrap();
    for epsilon in [1e6, 1.0, 1e-3, 1e-7, 1e-12, 0.0] {
        let extended = solution(&ConstantSystem::<Quad>::new(basis, 0.6, epsilon / 2.0, data), 2.0);
        let double = solution(&ConstantSystem::<f64>::new(basis, 0.6, epsilon / 2.0, data), 2.0);
        assert_abs_diff_eq!(double[..], extended[..], epsilon = 3e-14);
        let variable = solution(&VariableSystem::new(&operator, epsilon, data), 2.0);
        assert_abs_diff_eq!(variable[..], extended[..], epsilon = 1e-12);
    }
}

#[test]
fn at_tiny_epsilon_it_is_convection_with_a_little_diffusion() {
    let (basis, epsilon) = (Basis::new([-1.0, 2.0], 3), 1e-12);
    let system = ConstantSystem::<f64>::new(basis, 0.6, epsilon, [&parse("sin(2*pi*x)"), &parse("0")]);
    let wave = |x: &f64| (TAU * (x - 0.6 * 2.0)).sin() * (-epsilon * 0.64 * TAU * TAU * 2.0).exp();
    assert_abs_diff_eq!(
        solution(&system, 2.0)[..128],
        basis.grid(128).iter().map(wave).collect::<Vec<_>>()[..],
        epsilon = 1e-14
    );
}

#[test]
fn a_double_eigenvalue_is_no_special_case() {
    // With b = 0, k = 1 and ε = 1/2, the mode obeys u″ + 2u′ + u = 0.
    let basis = Basis::new([0.0, TAU], 1);
    let system = ConstantSystem::<f64>::new(basis, 0.0, 0.5, [&parse("cos(x)"), &parse("0")]);
    let exact: Vec<f64> = basis.grid(128).iter().map(|x| 2.0 * (-1f64).exp() * x.cos()).collect();
    assert_abs_diff_eq!(solution(&system, 1.0)[..128], exact[..], epsilon = 1e-15);
}

#[test]
fn a_cube_of_the_highest_mode_does_not_alias() {
    let (mut grids, x) = (Collocation::new(TAU, 5), Basis::new([0.0, TAU], 5).grid(11));
    let (mut fine, mut rate) = (vec![f64::NAN; grids.fine_points()], vec![f64::NAN; 11]);
    grids.refine(&x.iter().map(|x| (5.0 * x).cos()).collect::<Vec<_>>(), &mut fine);
    let [cube, square] = [3, 2].map(|power| fine.iter().map(|u| u.powi(power)).collect::<Vec<_>>());
    grids.balance(&cube, &square, &mut rate);
    // P[cos³] = ¾cos and P[cos²] = ½.
    assert_abs_diff_eq!(
        rate[..],
        x.iter().map(|x| 0.5 + 3.75 * (5.0 * x).sin()).collect::<Vec<_>>()[..],
        epsilon = 1e-13
    );
}
