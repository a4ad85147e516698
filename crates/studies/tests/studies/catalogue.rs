//! The built-in schemes and scheme files.

use crate::scheme_support::*;
use crate::support::*;
use imex_schemes::{Buffer, Failure, Integration, Interval, Method, Problem, Quad, Real, Scheme, Startup};

fn all() -> Vec<Scheme> {
    listed("").iter().map(|facts| imex_studies::scheme(facts["name"].as_str().unwrap()).unwrap()).collect()
}

#[test]
fn computed_properties_are_those_of_the_sources() {
    let reference: serde_json::Value =
        serde_json::from_str(&text_of("crates/studies/tests/reference/schemes.json")).unwrap();
    let ours = listed("");
    assert_eq!(ours.len(), 44);
    assert!(ours.iter().all(|facts| facts["order"] == facts["claimed_order"] && facts["zero_stable"] == true));
    for (name, theirs) in reference.as_object().unwrap().values().flat_map(|family| family.as_object().unwrap()) {
        let ours = ours.iter().find(|facts| facts["name"] == **name).unwrap();
        assert_eq!((&ours["order"], &ours["type"]), (&theirs["order"], &theirs["type"]), "{name}");
        match theirs["stiff_damping_factor"].as_str() {
            Some(damping) => {
                assert_close(&[ours["damping_at_infinity"].as_f64().unwrap()], &[damping.parse().unwrap()], 0.0, 6e-5)
            }
            None => {
                assert_eq!(ours["stiffly_accurate"], theirs["implicitly_stiffly_accurate"], "{name}");
                assert_eq!(ours["globally_stiffly_accurate"], theirs["globally_stiffly_accurate"], "{name}");
            }
        }
    }
    let facts = |name: &str| Scratch::new().with(&["scheme", name, "--json"]).exits(0).json();
    assert_eq!((&facts("ark436l2sa")["stage_order"], &facts("IMEX ARS(4,4,3)")["stage_order"]), (&2.into(), &1.into()));
    assert_close(
        &["ars233", "ssp3433"].map(|name| facts(name)["damping_at_infinity"].as_f64().unwrap()),
        &[3f64.sqrt() - 1.0, 0.0],
        0.0,
        1e-9,
    );
    assert_eq!(
        (&facts("bhr553s")["name"], &facts("cnlf")["strongly_zero_stable"]),
        (&"BHR(5,5,3)*".into(), &false.into())
    );
    assert_eq!(
        (
            listed("--family bdf").len(),
            listed("--order 5").len(),
            listed("--order 4 --family rk --stiffly-accurate").len()
        ),
        (6, 4, 4)
    );
}

/// y′ = F + Q with F = (y₁², −y₀y₁ − t) and Q = (0, y₀² + t − y₁), which are nothing like each other.
struct Toy;

impl Toy {
    fn rates<T: Real>(t: f64, y: &[T]) -> [[T; 2]; 2] {
        [[y[1] * y[1], -y[0] * y[1] - t.into()], [T::ZERO, y[0] * y[0] + t.into() - y[1]]]
    }
}

impl<T: Real> Problem<T> for Toy {
    fn explicit(&mut self, t: f64, y: &[T], out: &mut [T]) {
        out.copy_from_slice(&Self::rates(t, y)[0]);
    }

    fn solve(&mut self, t: f64, h: T, known: &[T], z: &mut [T]) -> Result<(), Failure> {
        z.copy_from_slice(&[known[0], (known[1] + h * (known[0] * known[0] + t.into())) / (h + 1.0.into())]);
        Ok(())
    }

    fn implicit(&mut self, t: f64, y: &[T], out: &mut [T]) -> Result<(), Failure> {
        out.copy_from_slice(&Self::rates(t, y)[1]);
        Ok(())
    }
}

fn levels(scheme: &Scheme, steps: usize) -> Vec<Vec<Quad>> {
    let (startup, mut levels) = (Startup::Substeps(imex_studies::scheme("ark548l2sa").unwrap(), 20), Vec::new());
    let initial = Buffer::from(&[Quad::from(0.5), Quad::ONE][..]);
    Integration::new(scheme, Interval::new(0.0, 1.0, steps), &startup)
        .run(&mut Toy, initial, Some(&mut |y| levels.push(y.to_vec())))
        .unwrap();
    levels
}

#[test]
fn every_scheme_shows_its_order_on_a_non_stiff_nonlinear_problem() {
    for scheme in all() {
        let [coarse, middle, fine] = [512, 1024, 2048].map(|steps| levels(&scheme, steps).pop().unwrap());
        let gap = |a: &[Quad], b: &[Quad]| (a[0] - b[0]).0.hypot((a[1] - b[1]).0);
        let order = (gap(&coarse, &middle) / gap(&middle, &fine)).log2();
        assert!((order - scheme.order() as f64).abs() < 0.15, "{}: {order}", scheme.name());
    }
}

/// The steppers keep increments in registers; this is each formula as a book prints it.
#[test]
fn the_steppers_match_the_textbook_formulas() {
    for scheme in all().into_iter().filter(|scheme| !matches!(scheme.method(), Method::GeneralLinear(_))) {
        let (levels, dt) = (levels(&scheme, 16), Quad::from(1.0 / 16.0));
        for (n, window) in levels.windows(scheme.steps() + 1).enumerate() {
            let time = |offset: f64| (n as f64 + offset) * dt.0;
            let residual = |k: usize| match scheme.method() {
                Method::Multistep { alpha, explicit, implicit } => {
                    window.iter().enumerate().fold(Quad::ZERO, |sum, (i, y)| {
                        let [f, q] = Toy::rates(time(i as f64), y);
                        sum + alpha[i] * y[k]
                            - dt * (explicit.get(i).unwrap_or(&Quad::ZERO) * f[k] + implicit[i] * q[k])
                    })
                }
                Method::RungeKutta { explicit, implicit } => {
                    let mut rates: Vec<[[Quad; 2]; 2]> = Vec::new();
                    let sum = |rates: &[[[Quad; 2]; 2]], by_f: &[Quad], by_q: &[Quad]| {
                        [0, 1].map(|k| {
                            rates
                                .iter()
                                .enumerate()
                                .fold(window[0][k], |sum, (j, [f, q])| sum + dt * (by_f[j] * f[k] + by_q[j] * q[k]))
                        })
                    };
                    for i in 0..scheme.stages() {
                        let (mut z, [t_f, t_q]) =
                            ([Quad::ZERO; 2], [explicit, implicit].map(|half| time(half.nodes()[i].0)));
                        Toy.solve(t_q, dt * implicit.a[i][i], &sum(&rates, &explicit.a[i], &implicit.a[i]), &mut z)
                            .unwrap();
                        rates.push([Toy::rates(t_f, &z)[0], Toy::rates(t_q, &z)[1]]);
                    }
                    window[1][k] - sum(&rates, &explicit.b, &implicit.b)[k]
                }
                _ => unreachable!(),
            };
            assert!(residual(0).0.hypot(residual(1).0) < 1e-16, "{}", scheme.name());
        }
    }
}

#[test]
fn the_fused_spectral_stage_matches_its_plain_twin() {
    use imex_spectral::{Basis, ConstantSystem, Galerkin};
    let data = ["exp(sin(x))", "1 + cos(3*x)"]
        .map(|text| imex_formula::Formula::parse(text, &imex_formula::Scope::new(&["x"])).unwrap());
    for (scheme, modes) in all().iter().zip([1, 7, 8, 13, 17].into_iter().cycle()) {
        let mut system = ConstantSystem::<f64>::new(Basis::new([0.0, 6.0], modes), -0.3, 0.02, [&data[0], &data[1]]);
        let (run, initial) = (Integration::new(scheme, Interval::new(0.0, 0.1, 12), &Startup::Exact), system.initial());
        let fused = run.run(&mut system, initial.clone(), None).unwrap().y;
        assert_close(&fused, &run.run(&mut imex_schemes::InPasses(system), initial, None).unwrap().y, 0.0, 1e-13);
    }
}

#[test]
fn every_scheme_runs_on_every_model_down_to_tiny_epsilon() {
    let cases: String = all().iter().map(|scheme| format!("  - scheme: \"{}\"\n", scheme.name())).collect();
    for (model, refinement) in [("nonlinear", "cells: 16, "), ("bgk", "cells: 8, "), ("custom", "")] {
        let starter = text_of(&format!("crates/studies/tests/fixed-levels/{model}.yaml"));
        let study = format!(
            "{}time: {{end: 0.01}}\nepsilon: [1, 1e-9, 1e-12]\nrefinement: {{{refinement}steps: 16, levels: 2}}\nfigures: [league]\ncases:\n{cases}",
            &starter[..starter.find("\ntime:").unwrap() + 1]
        );
        let errors = Scratch::new().errors(&study);
        assert!(errors.len() == 3 * 44 && errors.iter().all(|&error| error < 1e-2), "{model}");
        let [small, tiny] = [1, 2].map(|k| errors.iter().copied().skip(k).step_by(3).collect::<Vec<_>>());
        assert_close(&tiny, &small, 0.01, 1e-8);
    }
}

#[test]
fn a_wrong_tableau_is_caught_before_any_run() {
    let scratch = Scratch::new();
    scratch.write("mine.yaml", edited(ARS443, &[("11/18, 1/18", "10/18, 2/18")]));
    scratch
        .studies("scheme mine.yaml")
        .exits(2)
        .says("mine.yaml, line 2")
        .says("b_explicit·A_explicit·c_explicit = 1/6")
        .says("2.083e-2");
    scratch.run(&edited(LINEAR, &[("bdf2", "{file: mine.yaml}")])).exits(2).says("study.yaml, line 9").says("residual");
    assert!(!scratch.path("out").exists());
    for (old, new, words) in [
        ("[1/2, 0, 0, 0, 0]", "[1/2]", "square"),
        ("[1/2, 0,", "[1/4, 1/4,", "diagonal"),
        ("order: 3", "order: 4", "order 4 condition"),
    ] {
        scratch.write("mine.yaml", edited(ARS443, &[(old, new)])).studies("scheme mine.yaml").exits(2).says(words);
    }
}

#[test]
fn a_scheme_file_runs_like_the_built_in_scheme() {
    let (scratch, study) = (Scratch::new(), edited(LINEAR, &[("    expect: {order: 2}\n", "")]));
    scratch
        .write("rk.yaml", ARS443)
        .write("bdf.yaml", "order: 2\nalpha: [1, -4, 3]\nexplicit: [-2, 4]\nimplicit: [0, 0, 2]\n");
    for (file, name) in [("{file: rk.yaml}", "ars443"), ("{file: bdf.yaml}", "bdf2")] {
        assert_eq!(scratch.errors(&study.replace("bdf2", file)), scratch.errors(&study.replace("bdf2", name)));
    }
}

#[test]
fn ten_digits_are_accepted_with_a_note() {
    for facts in listed("") {
        let file = rounded_scheme(&facts, 10);
        let ran = Scratch::new().write("mine.yaml", file).studies("scheme mine.yaml --json").exits(0);
        assert_eq!(
            (&ran.json()["order"], &ran.json()["stiffly_accurate"]),
            (&facts["order"], &facts["stiffly_accurate"])
        );
        assert!(facts["name"] != "ARS(3,4,3)" || ran.said.contains("error floor"));
    }
}

#[test]
fn plots_and_latex_are_written() {
    let scratch = Scratch::new();
    scratch.studies("scheme ars443 --out plots").exits(0);
    assert!(scratch.read("plots/tableau.tex").contains(r"\frac{2}{3} & \frac{11}{18} & \frac{1}{18}"));
    assert!(
        ["explicit region", "IMEX region", "largest stable"]
            .iter()
            .all(|title| scratch.read("plots/stability.svg").contains(title))
    );
}

#[test]
fn a_tableau_with_fifteen_digits_has_the_damping_of_the_exact_one() {
    let b = "b: [0.333333333333333, 0.666666666666667]";
    let scheme =
        format!("order: 2\nexplicit: {{a: [[0, 0], [3/4, 0]], {b}}}\nimplicit: {{a: [[0, 0], [1/4, 1/2]], {b}}}\n");
    let analysis = Scratch::new().write("mine.yaml", scheme).studies("scheme mine.yaml --json").exits(0).json();
    assert_close(&[analysis["damping_at_infinity"].as_f64().unwrap()], &[1.0], 1e-9, 0.0);
}
