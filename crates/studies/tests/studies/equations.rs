//! `equations` on Fourier modes: each solver against a formula, or against another solver.

use crate::support::*;

/// One run of this many steps to t = 1.
fn study(problem: &str, scheme: &str, steps: usize) -> String {
    format!(
        "problem: {{model: custom, {problem}}}\ntime: {{end: 1}}\nepsilon: [1, 1e-3, 1e-8]\n\
         refinement: {{steps: {steps}, levels: 3}}\naudit: false\nfigures: [uniform]\ncases: [{{scheme: {scheme}}}]\n"
    )
}

const LINE: &str = "domain: [0, 2*pi], modes: 16";

fn field(problem: &str, scheme: &str, epsilon: f64, name: &str) -> Vec<f64> {
    column(&Scratch::new().profile(&study(problem, scheme, 40), epsilon), name)
}

fn on_line(function: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..256).map(|k| function(std::f64::consts::TAU * f64::from(k) / 256.0)).collect()
}

#[test]
fn the_left_side_is_implicit_and_the_right_side_explicit() {
    let heat = |equation: &str| {
        format!("domain: [0, 2*pi], modes: 3, variables: [u], equations: [{equation}], initial: {{u: sin(3*x)}}")
    };
    let (backward, forward) = ((1.0 + 9.0 / 40.0_f64).powi(-40), (1.0 - 9.0 / 40.0_f64).powi(40));
    for (equation, factor) in [("dt(u) - dx(dx(u)) = 0", backward), ("dt(u) = dx(dx(u))", forward)] {
        assert_close(&field(&heat(equation), "ars111", 1.0, "u"), &on_line(|x| factor * (3.0 * x).sin()), 0.0, 1e-15);
    }
}

#[test]
fn every_spelling_and_every_solver_gives_the_same_solution() {
    let system = |terms: &str| format!("{LINE}, variables: [u, v], {terms}, initial: {{u: 1 + sin(x)/2, v: cos(x)}}");
    let spellings = [
        "equations: [dt(u) = -dx(v), dt(v) + (v - u/2)/epsilon = -dx(u)]",
        "equations: [epsilon*dt(v) + v - u/2 = -eps*dx(u), 3*dt(u) = -3*dx(v)]",
        "equations: [dt(u + v) + (v - u/2)/ε = -dx(u + v), dt(u - v) - (v - u/2)/ε = dx(u - v)]",
        // A derivative too small to matter calls for the solve by modes, and a hidden constant for that on the whole grid.
        "equations: [dt(u) + 1e-30*dx(v) = -dx(v), dt(v) + (v - u/2)/epsilon = -dx(u)]",
        "equations: [dt(u) + 1e-30*dx(v) = -dx(v), dt(v) + (sin(x)^2 + cos(x)^2)*(v - u/2)/epsilon = -dx(u)]",
        "equations: [dt(u) + 1e-30*dt(dx(dx(u))) = -dx(v), epsilon*dt(v) + v - u/2 = -epsilon*dx(u)]",
        "source: {u: -dx(v)}, flux: {v: u}, relaxation: {v: u/2 - v}",
    ];
    for (scheme, epsilon) in [("ars443", 1e-2), ("ars443", 0.0), ("ssp2332", 1e-9), ("bhr553", 1e-3)] {
        let short = field(&system("flux: {u: v, v: u}, relaxation: {v: u/2 - v}"), scheme, epsilon, "v");
        for terms in spellings {
            assert_close(&field(&system(terms), scheme, epsilon, "v"), &short, 0.0, 1e-11);
        }
    }
}

#[test]
fn at_zero_epsilon_the_hyperbolic_approximation_is_kdv_itself() {
    let kdv = format!("{LINE}, variables: [u], equations: [dt(u) + dx(dx(dx(u))) = -u*dx(u)], initial: {{u: sin(x)}}");
    let approximation = format!(
        "{LINE}, variables: [u, v, w], initial: {{u: sin(x), v: 0, w: 0}}, \
         equations: [dt(u) + dx(w) = -dx(u^2/2), epsilon*dt(v) - dx(v) + w = 0, epsilon*dt(w) + dx(u) - v = 0]"
    );
    assert_close(&field(&approximation, "ars443", 0.0, "u"), &field(&kdv, "ars443", 1.0, "u"), 0.0, 1e-12);
}

#[test]
fn a_linear_system_gets_the_exact_solution_of_the_built_in_one() {
    let scratch = Scratch::new();
    let built_in = edited(
        LINEAR,
        &[("modes: 12", "modes: 20"), ("error: exact", "consistency: 1"), ("start: 1, end: 2", "end: 1")],
    );
    let expected = scratch.errors(&built_in);
    let custom =
        |terms: &str| edited(&built_in, &[("model: linear", "model: custom, variables: [u, v]"), ("b: 0.6", terms)]);
    let long = custom("equations: [dt(u) = -dx(v), dt(v) + (v - 0.6*u)/epsilon = -dx(u)]");
    assert_close(&scratch.errors(&long), &expected, 1e-8, 0.0);
    // The short form compares with a finer run unless it is asked otherwise.
    let short = custom("flux: {u: v, v: u}, relaxation: {v: 0.6*u - v}");
    assert_close(&scratch.errors(&(short.clone() + "error: exact\n")), &expected, 1e-8, 0.0);
    scratch.run(&short);
    assert_eq!(scratch.table("out/errors.csv").len(), 6);
}

#[test]
fn the_free_solution_agrees_with_formulas_for_a_mass_a_forcing_and_a_box() {
    let scratch = Scratch::new();
    for (problem, initial, exact) in [
        (
            format!("{LINE}, equations: [dt(u) - epsilon*dx(dx(dt(u))) = -dx(u)]"),
            "sin(2*x)",
            "sin(2*x - 2*t/(1 + 4*epsilon))",
        ),
        (format!("{LINE}, equations: [dt(u) - dx(dx(u)) = 2 + cos(x)]"), "0", "2*t + (1 - exp(-t))*cos(x)"),
        (
            "domain: [[0, pi], [1, 1 + 2*pi]], modes: [2, 3], equations: [dt(u) - dx(dy(u))/12 - dy(dy(u))/9 = dx(u)]"
                .into(),
            "sin(2*x - 3*y)",
            "exp(-t/2)*sin(2*(x + t) - 3*y)",
        ),
    ] {
        let errors = |data: String| scratch.errors(&study(&format!("{problem}, variables: [u], {data}"), "ars222", 40));
        assert_close(
            &errors(format!("initial: {{u: {initial}}}")),
            &errors(format!("exact: {{u: {exact}}}")),
            1e-7,
            0.0,
        );
    }
}

#[test]
fn newton_on_the_whole_grid_meets_manufactured_solutions() {
    let scratch = Scratch::new();
    for (domain, term) in [
        (LINE, "dx(#^2*dx(#))"),
        (LINE, "(2 + cos(x))*dx(dx(#)) - #^3"),
        ("domain: [[0, 2*pi], [0, 2*pi]], modes: [4, 3]", "dx(#*dx(#)) + dy((2 + sin(y))*dy(#))"),
    ] {
        let equation = format!("dt(u) - ({}) = dt(w) - ({})", term.replace('#', "u"), term.replace('#', "w"));
        let problem = format!(
            "{domain}, variables: [u], parameters: {{w: 2 + sin(x - t)}}, equations: [{equation}], exact: {{u: w}}"
        );
        scratch.run(&edited(&study(&problem, "bdf3", 20), &[("[1, 1e-3, 1e-8]", "1\nstartup: exact")])).exits(0);
        assert_close(&scratch.orders(), &[3.0], 0.0, 0.05);
    }
}

#[test]
fn a_solve_with_no_root_fails_its_run() {
    let scratch = Scratch::new();
    let problem = |equation: &str| {
        format!("domain: [0, 2*pi], modes: 2, variables: [u], equations: [{equation}], initial: {{u: 1}}")
    };
    let stiff =
        |equation: &str| edited(&study(&problem(equation), "ars111", 4), &[("[1, 1e-3, 1e-8]", "1e-6\nerror: self")]);
    scratch.run(&stiff("dt(u) - dx(dx(u)) + (1 + u^2)/epsilon = 0")).exits(1).says("did not converge");
    assert!(scratch.statuses().iter().all(|status| status == "failed"));
    scratch.run(&stiff("dt(u) + 4*dx(dx(u)) = 0")).exits(1).says("singular at the wavenumber 1");
    scratch.run(&stiff("dx(dt(u)) = u")).exits(1).says("vanish at the wavenumber 0");
}

#[test]
fn a_box_gives_the_solution_of_a_line_along_either_axis() {
    let system = |domain: &str, axis: &str| {
        format!(
            "{domain}, variables: [u, v], initial: {{u: 1 + sin({axis})/2, v: 0}}, \
             equations: [dt(u) = -d{axis}(v), dt(v) + (v - u^2/(5 + cos({axis})))/epsilon = -d{axis}(u)]"
        )
    };
    let line = field(&system(LINE, "x"), "ars222", 1e-2, "u");
    let along_x = field(&system("domain: [[0, 2*pi], [0, 1]], modes: [16, 1]", "x"), "ars222", 1e-2, "u");
    let along_y = field(&system("domain: [[0, 1], [0, 2*pi]], modes: [1, 16]", "y"), "ars222", 1e-2, "u");
    let on_box_points = Vec::from_iter(line.into_iter().step_by(4));
    assert_close(&Vec::from_iter(along_x.into_iter().step_by(32)), &on_box_points, 0.0, 1e-12);
    assert_close(&along_y[..64], &on_box_points, 0.0, 1e-12);
}

#[test]
fn on_a_line_an_unknown_may_be_called_y() {
    let system = |name: &str| {
        let text = "variables: [u, #], equations: [dt(u) + dx(#) = 0, epsilon*dt(#) + dx(u) + # + #^3 = 0], initial: {u: sin(x), #: 0}";
        format!("{LINE}, {}", text.replace('#', name))
    };
    assert_close(&field(&system("y"), "ars222", 1e-2, "y"), &field(&system("v"), "ars222", 1e-2, "v"), 0.0, 1e-13);
}

#[test]
fn only_the_implicit_splitting_of_diffusive_scaling_is_stable_on_many_modes_at_every_epsilon() {
    let scratch = Scratch::new();
    // The eigenvalues of a step say that these are the ε at which 64 modes grow, with Δt = 1/40.
    for (equations, unstable) in [
        ("dt(u) + dx(v) = 0, epsilon*dt(v) + v = -dx(u)", [true, true]),
        ("dt(u) - dx(dx(u)) = -dx(v + dx(u)), epsilon*dt(v) + dx(u) + v = 0", [true, false]),
        ("dt(u) + dx(v) = 0, epsilon*dt(v) + dx(u) + v = 0", [false, false]),
    ] {
        let problem = format!(
            "domain: [0, 2*pi], modes: 64, variables: [u, v], equations: [{equations}], initial: {{u: cos(x), v: sin(x)}}"
        );
        for (epsilon, is_unstable) in ["3e-3", "1e-6"].into_iter().zip(unstable) {
            scratch
                .run(&edited(&study(&problem, "ars222", 40), &[("[1, 1e-3, 1e-8]", epsilon)]))
                .exits(i32::from(is_unstable));
        }
    }
}

#[test]
fn a_stiff_explicit_term_does_not_lengthen_the_start_up() {
    let problem = format!(
        "{LINE}, variables: [u, v], equations: [dt(u) + dx(v) = 0, eps*dt(v) + dx(u) + v = u^2/2], initial: {{u: sin(x)}}"
    );
    let scratch = Scratch::new();
    scratch.run(&(study(&problem, "bdf3", 20) + "consistency: 1\n")).exits(0).never_says("start-up");
    assert!(column(&scratch.table("out/errors.csv"), "startup_implicit_solves").iter().all(|&solves| solves < 5000.0));
}

#[test]
fn an_undamped_wave_of_height_epsilon_to_the_q_leaves_the_order_q_p_over_p_plus_one() {
    let scratch = Scratch::new();
    let sound = |data: &str| {
        format!(
            "problem: {{model: custom, domain: [0, 2*pi], modes: 1, variables: [p, u, c], {data}, equations: \
             [dt(p) + dx(u)/epsilon = -dx(p)/2, dt(u) + dx(p)/epsilon = -dx(u)/2, dt(c) = -dx(c)]}}\ntime: {{end: 1}}\n\
             refinement: {{steps: 40, levels: 4}}\nfigures: [uniform]\ncases: [{{scheme: ars222}}, {{scheme: ars443}}]\n"
        )
    };
    for q in [1.0, 2.0, 3.0] {
        scratch
            .run(&sound(&format!("initial: {{p: epsilon^{q}*sin(x), u: p, c: sin(x)}}")))
            .says("waves that nothing damps");
        assert_close(&scratch.orders(), &[q * 2.0 / 3.0, q * 3.0 / 4.0], 0.0, 0.1);
    }
    scratch.run(&sound("exact: {p: 1, u: epsilon, c: sin(x - t)}")).exits(0).never_says("nothing damps");
    scratch.run(&sound("exact: {p: eps*sin(x - t/2 - t/eps), u: p, c: sin(x - t)}")).says("nothing damps");
}

#[test]
fn neither_does_a_pressure_or_a_nonlinear_solve_at_zero_epsilon() {
    let scratch = Scratch::new();
    for problem in [
        "domain: [[0, 2*pi], [0, 2*pi]], modes: 4, variables: [u, v, p], initial: {u: sin(x)*cos(y) + sin(2*y)/3, \
         v: -cos(x)*sin(y), p: 0}, equations: [dt(u) + dx(p) = -u*dx(u) - v*dy(u), dt(v) + dy(p) = -u*dx(v) - v*dy(v), \
         epsilon*dt(p) + dx(u) + dy(v) = 0]",
        "domain: [0, 2*pi], modes: 16, variables: [u, v], initial: {u: 1 + cos(x)/5}, \
         equations: [dt(u) + dx(v) = 0, epsilon*dt(v) + v + dx(u^2) = 0]",
    ] {
        scratch.run(&edited(&study(problem, "bdf2", 40), &[("[1, 1e-3, 1e-8]", "0")])).exits(0);
        assert_close(&scratch.orders(), &[2.0], 0.0, 0.1);
        assert!(
            column(&scratch.table("out/errors.csv"), "startup_implicit_solves").iter().all(|&solves| solves < 5000.0)
        );
    }
}
