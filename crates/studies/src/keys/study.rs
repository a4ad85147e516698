//! The keys of a study, apart from those of its problem.

use super::table::{REQUIRED, Table};

pub(crate) const STUDY: Table = Table {
    heading: "The study",
    introduction: "These stand at the top of the file, along with the settings.",
    rows: &[
        ["title", "the file's name", "the title of the report"],
        ["cases", REQUIRED, "a list of cases"],
        ["figures", "those that suit the study", "a list of figures, or `[]` for none"],
        ["plot", "for a screen", "what the figures show, and how they look"],
    ],
};

pub(crate) const CASE: Table = Table {
    heading: "A case",
    introduction: "A case may also give any of the settings. For `problem`, `time` and `refinement` it need only give the entries that differ. A `problem` with its own `model` takes nothing from that of the study.",
    rows: &[
        ["name", "the scheme as typed", "what the reports call it"],
        [
            "scheme",
            REQUIRED,
            "a built-in name, `{file: mine.yaml}`, or the keys of a scheme file. For an external solver, any name",
        ],
    ],
};

pub(crate) const SETTINGS: Table = Table {
    heading: "Settings",
    introduction: "These hold for the whole study, or for one case.",
    rows: &[
        [
            "problem",
            REQUIRED,
            "the `model`, which is `linear`, `nonlinear`, `bgk`, `custom` or `external`, and its keys",
        ],
        ["time", REQUIRED, "the interval. For an external solver it is 0 to 1 by default"],
        [
            "epsilon",
            "two in each decade from 1e-8 to 1",
            "a value of ε, a list or a range. 0 runs the scheme's limit, if it has one",
        ],
        [
            "stiffness",
            "",
            "in place of `epsilon`: the same under another name, as in `{mu: [1, 1e8]}`; or `none`, for a study of the classical order",
        ],
        [
            "relaxation_time",
            "found by a scan",
            "for an external solver: the time in which its fast mode relaxes, as a formula in the parameter",
        ],
        ["refinement", "chosen for each case", "the levels"],
        [
            "consistency",
            "0",
            "how well prepared the data is: 0 is at equilibrium, 1 adds the O(ε) term, and 2 the next. Only `linear` and `nonlinear` have 2",
        ],
        [
            "startup",
            "`auto`",
            "the source of the starting values: `auto`, `exact`, `ramp`, or a scheme with its substeps",
        ],
        [
            "error",
            "`exact` if known, else `self`",
            "what a run is compared with: the `exact` solution, the next level (`self`), or one much finer run (`reference`)",
        ],
        ["reference", "", "the settings of that finer run"],
        ["norm", "`l2`", "`l1`, `l2` or `linf`"],
        ["fields", "all", "the fields that count. The error is the sum of their norms"],
        [
            "precision",
            "`double`",
            "`double-double` gives about 31 digits, for typed-in ODEs and the linear model with constant coefficients",
        ],
        ["measure", "the error", "another quantity to measure"],
        ["expect", "nothing", "what must hold"],
        ["audit", "`true`", "whether further runs check the verdict"],
        ["budget", "20", "all further work, as a multiple of that of the case's own runs"],
    ],
};

pub(crate) const TIME: Table = Table {
    heading: "`time`",
    introduction: "The initial data holds at t = 0. Both ends may be [formulas in ε](study-files.md#the-stiffness-parameter).",
    rows: &[["start", "0", "when the scheme takes over"], ["end", REQUIRED, "when the error is taken"]],
};

pub(crate) const RANGE: Table = Table {
    heading: "A range of ε",
    introduction: "It holds its two ends, and the powers 10^(k/`per_decade`) between them.",
    rows: &[
        ["from", REQUIRED, "one end"],
        ["to", REQUIRED, "the other"],
        ["per_decade", "2", "the values in each decade"],
        ["search", "`false`", "whether to look between them for the largest error of each level"],
    ],
};

pub(crate) const REFINEMENT: Table = Table {
    heading: "`refinement`",
    introduction: "[Levels](study-files.md#levels) shows how these go together.",
    rows: &[
        [
            "cells",
            "64 on a line",
            "one number, or one for each axis. For an external solver, a list gives the grids of a study in space",
        ],
        ["cfl", "", "Δt = cfl·Δx/(fastest speed). Δx and Δt are then halved together"],
        ["steps", "", "those of the coarsest level, or a list of all. Only time is refined"],
        ["levels", "", "the number of levels"],
        ["modes", "", "for a measured quantity: the modes of each level"],
        ["most_levels", "8", "with no `steps` or `cfl`: the most levels that may be chosen"],
    ],
};

pub(crate) const STARTUP: Table = Table {
    heading: "`startup`",
    introduction: "A [start-up](../theory.md#the-start-up) by a scheme of your choice.",
    rows: &[
        ["scheme", REQUIRED, "a Runge-Kutta scheme"],
        [
            "substeps",
            REQUIRED,
            "its substeps in each Δt, or `auto`. For that it must have order 3 or more, and damp the fast mode",
        ],
    ],
};

pub(crate) const REFERENCE: Table = Table {
    heading: "`reference`",
    introduction: "The run that `error: reference` compares with.",
    rows: &[
        ["halvings", "4, or 3 with `cfl`", "how often Δt is halved beyond the finest level"],
        ["scheme", "that of the case", "its scheme"],
    ],
};

pub(crate) const EXPECTED_ORDER: Table = Table {
    heading: "`expect`, for errors",
    introduction: "If one of these does not hold, the case fails. An upper bound on the order holds only for errors that converge, unless it is under 0.5.",
    rows: &[
        ["order", "", "the uniform order"],
        ["at_least", "", "a lower bound on it"],
        ["at_most", "", "an upper bound"],
        ["tolerance", "0.15", "how far it may be from `order`"],
        ["every_epsilon_at_least", "", "a lower bound on the order at each listed ε"],
        ["error_at_most", "", "a bound on the largest error at the finest level, the audit's runs included"],
        ["unstable", "`false`", "that some run is unstable, and none fails otherwise. It stands alone"],
    ],
};

pub(crate) const EXPECTED_MEASURE: Table = Table {
    heading: "`expect`, for a measured quantity",
    introduction: "A slope is that of each curve, in a log-log plot.",
    rows: &[
        ["slope", "", "the slope"],
        ["slope_at_least", "", "a lower bound on it"],
        ["slope_at_most", "", "an upper bound"],
        ["tolerance", "0.15", "how far it may be from `slope`"],
        ["min", "", "a lower bound on every value"],
        ["max", "", "an upper bound"],
    ],
};

pub(crate) const MEASURE: Table = Table {
    heading: "`measure`",
    introduction: "[Measured quantities](study-files.md#measured-quantities) lists the choices.",
    rows: &[
        ["quantity", REQUIRED, "what is measured"],
        ["against", "`epsilon`", "the variable of the fit: `epsilon`, `dt`, `cells` or `modes`"],
        ["per", "1", "a divisor, as a formula in those four"],
        ["to", "", "for a distance: what the run is compared with"],
        ["derivative", "", "for a time derivative: which one"],
        ["at", "", "for that or a deviation: the time, as a formula in ε"],
        ["of", "", "for a norm or an integral: the formula"],
    ],
};

pub(crate) const PLOT: Table = Table {
    heading: "`plot`",
    introduction: "Each is a flag of `studies plot` too, such as `--figure`, `--font-size` or `--no-title`. [The guide](../guides/make-figures.md) shows their use.",
    rows: &[
        ["figures", "", "the figures"],
        ["cases", "all", "the cases, in this order"],
        ["epsilon", "a few", "the values of ε in `steps` and in the table, or `all`"],
        ["fields", "`total`", "the fields in `steps`, `order` and the table. `total` is the error that is judged"],
        ["panels", "all", "single panels, by their numbers from 1 or their headings"],
        ["split", "`false`", "whether each panel gets a file"],
        ["formats", "`svg`, `png`", "any of `pdf`, `svg` and `png`"],
        ["width", "160mm on paper", "the width, in `mm`, `cm`, `in`, TeX's `pt`, or `bp`"],
        ["font_size", "8 on paper", "the size of all text, in points"],
        ["title", "`true`", "whether a figure has a title"],
        ["labels", "", "your words for a case, a field, `epsilon`, `dt`, `error` or any other text"],
        ["math", "`false`", "whether text between dollar signs is mathematics"],
        ["caption", "", "that of the table"],
        ["table_label", "`tab:` and the study's name", "the `\\label` of the table"],
    ],
};
