//! The keys of each model's `problem`, besides `model`.

use super::table::{REQUIRED, Table};

pub(crate) const LINEAR: Table = Table {
    heading: "`model: linear`",
    introduction: "uₜ + vₓ = 0, vₜ + uₓ = σ(bu − v)/ε, by Fourier modes, with its exact solution.",
    rows: &[
        ["domain", REQUIRED, "the periodic interval"],
        ["modes", REQUIRED, "the highest Fourier mode"],
        ["b", REQUIRED, "a formula in x, between −1 and 1"],
        ["sigma", "1", "a positive formula in x"],
        ["initial", REQUIRED, "`u`, as a formula in x. `v` follows from `consistency`, or is a formula in x and u"],
    ],
};

pub(crate) const NONLINEAR: Table = Table {
    heading: "`model: nonlinear`",
    introduction: "uₜ + vₓ = 0, vₜ + uₓ = (f(u) − v)/ε, by WENO5.",
    rows: &[
        ["domain", REQUIRED, "the periodic interval"],
        ["equilibrium", REQUIRED, "f, as a formula in u"],
        ["initial", REQUIRED, "as for the linear model"],
    ],
};

pub(crate) const KINETIC: Table = Table {
    heading: "`model: bgk`",
    introduction: "[Kinetic equations](models.md#kinetic-equations), by WENO5.",
    rows: &[
        ["domain", REQUIRED, "an interval, or a list of two or three"],
        ["boundary", "`periodic`", "`periodic` or `outflow`, for all sides"],
        ["velocities", REQUIRED, "the velocity grid"],
        ["collision", "`bgk`", "`bgk`, `es-bgk`, `shakhov` or `boltzmann`"],
        ["prandtl", "2/3", "the Prandtl number of ES-BGK or Shakhov. ES-BGK needs at least (D − 1)/D"],
        ["penalty", "1", "for Boltzmann: the frequency of the implicit BGK term, over the density"],
        ["angles", "a third of `points`, at least 8", "for Boltzmann: the even number of directions in the quadrature"],
        ["frequency", "1", "ν, as a formula in `density` and `temperature`"],
        ["knudsen", "`epsilon`", "Kn, as a formula in `x`, `y`, `z` and `epsilon`"],
        ["conservative", "`false`", "whether to give the equilibrium exactly the right moments on the velocity grid"],
        [
            "initial",
            REQUIRED,
            "`density`, `velocity` and `temperature`; a list of up to 16 such Maxwellians; or any `f`",
        ],
        ["exact", "", "the exact solution, as an `f` that may use `t`"],
    ],
};

pub(crate) const VELOCITIES: Table = Table {
    heading: "`velocities`",
    introduction: "The grid has the midpoints of `points` cells on [−`max`, `max`], along each axis of space.",
    rows: &[
        ["max", REQUIRED, "the largest velocity"],
        ["points", REQUIRED, "the points along an axis"],
        ["dimension", "that of space", "the number D of velocity dimensions, up to 3"],
    ],
};

pub(crate) const CUSTOM: Table = Table {
    heading: "`model: custom`",
    introduction: "[Equations that you type in](../guides/type-in-equations.md).",
    rows: &[
        ["domain", "", "an interval, or two for a box. ODEs need none"],
        ["modes", "", "the highest Fourier mode, or one for each axis. 0 gives ODEs. Without it, cells are used"],
        ["degree", "", "on cells: the degree of discontinuous Galerkin, from 1 to 5, in place of WENO5"],
        ["boundary", "`periodic`", "on cells: `outflow`, or the states beyond the `left` and the `right` end"],
        ["speed", "from the data", "the fastest wave speed, for `cfl` and for cells"],
        ["variables", REQUIRED, "the unknowns, at most 64"],
        ["parameters", "", "named formulas. Each may use the unknowns, and the parameters before it"],
        ["equations", "", "one for each unknown, in any order. The left side is implicit"],
        ["flux", "0", "in place of `equations`: the explicit flux of each unknown"],
        ["source", "0", "its explicit source"],
        ["relaxation", "0", "its implicit term, which is divided by ε"],
        ["initial", "", "the unknowns at t = 0. The formulas may use each other"],
        ["exact", "", "the exact solution, in `x`, `y` and `t`"],
    ],
};

pub(crate) const EXTERNAL: Table = Table {
    heading: "`model: external`",
    introduction: "[A program of yours](solvers.md#an-external-program).",
    rows: &[
        [
            "command",
            REQUIRED,
            "the program and its arguments, with the placeholders `{scheme}`, `{epsilon}`, `{steps}`, `{dt}`, `{end}`, `{cells}`, `{level}` and `{output}`",
        ],
        ["output", REQUIRED, "what it writes to the file `{output}`: its `solution`, or its `error` as one number"],
        ["timeout", "3600", "the seconds that a run may take"],
        ["depends_on", "", "the files that the results depend on. Runs are stored only if you give this"],
        ["domain", "[0, 1]", "the interval, for `cfl` and the norm"],
        ["layout", "inferred", "what the values stand for: `nodes`, `centres` or `averages`"],
        ["speed", "1", "the fastest wave speed, for `cfl`"],
        ["cores", "1", "the cores that one run uses"],
    ],
};

/// The manual leaves this one out.
pub(crate) const FUNCTION: Table = Table {
    heading: "A function",
    introduction: "The Python package writes these keys, and no user does.",
    rows: &[
        ["case", "", "its place among the cases of the function"],
        ["takes", "", "what the function is told of a run"],
        ["exact", "", "whether there is an exact solution"],
        ["output", "", "as for an external solver"],
        ["domain", "", "likewise"],
        ["layout", "", "likewise"],
        ["speed", "", "likewise"],
    ],
};
