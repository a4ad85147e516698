//! An equation that cannot be taken is refused with its line, the term at fault and the cure.

use crate::support::*;

const ON_MODES: &str = "\
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 8
  variables: [u, v]
  equations:
    - dt(u) = -dx(v)
    - epsilon*dt(v) + v = 0
  initial: {u: sin(x), v: 0}
time: {end: 1}
epsilon: [1, 1e-4]
refinement: {steps: 200, levels: 3}
cases: [{scheme: ars222}]
";

const FIRST: &str = "dt(u) = -dx(v)";

#[test]
fn on_modes() {
    assert_refused(
        ON_MODES,
        &[
            (FIRST, "dt(u) = -v_x", 7, "write `dx(v)` (character 10)"),
            (FIRST, "u_t = v", 7, "write `dt(u)`"),
            (FIRST, "dt(u) + dx(v)", 7, "exactly one `=`"),
            (FIRST, "dt(u) = v + 2*dt(v)", 7, "`2*dt(v)` has dt() on the explicit side"),
            (FIRST, "u + dt(dt(u)) = v", 7, "`dt(dt(u))` has a second derivative in time"),
            (FIRST, "dt(u*v) = 0", 7, "`dt(u*v)` has dt() of a product"),
            (FIRST, "dt(t*u) = 0", 7, "depends on t"),
            (FIRST, "dt(u)^2 = v", 7, "not linear in dt()"),
            (FIRST, "dx(u) - v = 0", 7, "has no dt()"),
            (FIRST, "dt(u) = dy(v)", 7, "two intervals in `domain`"),
            (FIRST, "dt(u) - x*dx(dt(u)) = 0", 7, "must be constant"),
            (FIRST, "dt(v) = u", 7, "what dt(u) is"),
            (FIRST, "dt(u) = 1/u", 7, "not finite at x = 0"),
            (FIRST, "dt(u) = dx(dx(dx(dx(dx(dx(dx(dx(dx(u)))))))))", 7, "limit of 8"),
            ("    - dt(u) = -dx(v)\n", "", 7, "give one for each"),
            ("modes: 8", "modes: 0", 7, "`dx(v)` has a derivative in space"),
            ("modes: 8", "modes: 8\n  flux: {u: v}", 5, "give one of the two"),
            ("modes: 8", "modes: 8\n  degree: 2", 5, "remove `modes`"),
            ("modes: 8", "modes: 8\n  boundary: outflow", 5, "Fourier modes are periodic"),
            ("[0, 2*pi]", "[[0, 1], [0, 1], [0, 1]]", 3, "at most the two axes"),
            ("u: sin(x), v: 0", "u: dx(v), v: dx(u)", 9, "in terms of itself"),
        ],
    );
    let singular = edited(ON_MODES, &[("epsilon*dt(v) + v", "dt(u/3 + v/7)")]);
    assert_refused(&singular, &[(FIRST, "7*dt(u) + 3*dt(v) = u", 7, "what dt(v) is")]);
    let in_limit = edited(ON_MODES, &[("+ v = 0", "+ v = -dx(u)"), ("1e-4", "0")]);
    assert_refused(&in_limit, &[("ars222", "ars343", 11, "no limit scheme")]);
}

#[test]
fn on_cells() {
    assert_refused(
        &edited(ON_MODES, &[("modes: 8", "degree: 2"), ("steps:", "cells: 8, steps:")]),
        &[
            (FIRST, "dt(u) + dx(v) = 0", 7, "`dx(v)` has an implicit derivative"),
            (FIRST, "dt(u) = v - u*dx(u)", 7, "`u*dx(u)` is not the first derivative of a flux"),
            (FIRST, "dt(u) = dx(dx(u))", 7, "give `modes`"),
            (FIRST, "(2 + sin(x))*dt(u) = dx(v)", 7, "no balance law"),
            ("[0, 2*pi]", "[[0, 1], [0, 1]]", 3, "add `modes`"),
            ("degree: 2", "degree: 6", 4, "limit of 5"),
            ("degree: 2", "boundary: {left: {u: 1}, right: outflow}", 4, "add `degree`"),
            ("degree: 2", "degree: 2\n  boundary: {left: {u: 1}}", 5, "`right` is missing"),
            ("degree: 2", "degree: 2\n  boundary: {left: periodic, right: outflow}", 5, "an end is `outflow`"),
            ("degree: 2", "degree: 2\n  boundary: {left: {u: 1/t}, right: outflow}", 5, "not finite at t = 0"),
            ("degree: 2", "degree: 2\n  boundary: {left: {u: dx(u)}, right: outflow}", 5, "cannot hold the derivative"),
        ],
    );
}
