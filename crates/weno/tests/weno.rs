//! The vector kernels against their plain twins, and the quadrature against polynomials.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use imex_formula::{Formula, Scope};
use imex_schemes::Problem;
use imex_schemes::simd::instruction_sets;
use imex_weno::kernel::reconstruct_plain;
use imex_weno::quadrature::{GAUSS_3, quartic_offsets, smooth_share};
use imex_weno::{Cells, Line, RelaxationSystem, Wind};
use std::f64::consts::TAU;

#[test]
fn every_instruction_set_matches_the_plain_twin() {
    for (name, arch) in instruction_sets() {
        for n in [1, 2, 3, 7, 8, 13, 101] {
            let mut line = Line::with_instructions(n, arch);
            // The small sizes straddle the switch to the linear weights.
            for size in [1e6, 1.0, 1e-4, 1e-10, 3e-12, 1e-40] {
                let values: Vec<f64> = (0..n).map(|i| size * ((i * i) as f64).sin()).collect();
                for wind in [Wind::Rightward, Wind::Leftward] {
                    line.cells_mut().copy_from_slice(&values);
                    for (face, fast) in line.faces(wind).iter().enumerate() {
                        let cell = |k: usize| if wind == Wind::Rightward { face + k } else { face + 5 - k };
                        let plain = reconstruct_plain(std::array::from_fn(|k| values[(cell(k) + 3 * n - 3) % n]));
                        assert!(
                            abs_diff_eq!(*fast, plain, epsilon = 32.0 * f64::EPSILON * size),
                            "{name}, {n} cells, size {size}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn the_quartic_is_exact_on_quartics() {
    let quartic = |x: f64| 1.0 - 2.0 * x + 0.7 * x * x + 0.3 * x.powi(3) - 0.2 * x.powi(4);
    let averages: [f64; 5] = Cells::new([-2.5, 2.5], 5).averages(quartic).try_into().unwrap();
    for (offset, (node, _)) in quartic_offsets(averages).into_iter().zip(GAUSS_3) {
        assert_abs_diff_eq!(averages[2] + offset, quartic(node), epsilon = 1e-14);
    }
}

#[test]
fn the_limiter_spares_a_coarse_sine_and_stops_at_a_jump() {
    for phase in 0..100 {
        let stencil = std::array::from_fn(|i| (TAU * (i as f64 / 10.0 + f64::from(phase) / 100.0)).sin());
        assert_eq!(smooth_share(stencil, 1.0), 1.0);
    }
    assert!(smooth_share([0.0, 0.0, 0.0, 0.0, 1.0], 1.0) < 0.2);
    assert_eq!(smooth_share([1.0, 0.99, 1.0, 1.01, 1.01], 1.0), 1.0);
    assert_eq!(smooth_share([0.0, 0.0, 1.0, 1.0, 1.0], 1.0), 0.0);
    assert_eq!(smooth_share([0.0; 5], 0.0), 1.0);
}

#[test]
fn the_average_of_the_equilibrium_is_high_order() {
    let error = |n: usize| {
        let (cells, u) = (Cells::new([0.0, 1.0], n), |x: f64| (TAU * x).sin().exp());
        let equilibrium = Formula::parse("u^2", &Scope::new(&["u"])).unwrap();
        let (known, mut z) = ([cells.averages(u), vec![7.0; n]].concat(), vec![f64::NAN; 2 * n]);
        RelaxationSystem::new(cells, &equilibrium, 0.0, 1.0).solve(0.0, 0.1, &known, &mut z).unwrap();
        z[n..].iter().zip(cells.averages(|x| u(x).powi(2))).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    };
    assert!((error(50) / error(100)).log2() > 5.5);
}
