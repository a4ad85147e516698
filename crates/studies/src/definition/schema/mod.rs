//! The JSON Schema of a study file, made from the reader's own names and limits.
//!
//! It refuses what can be told without evaluating a formula. It accepts all that the reader does, but for a bad value
//! under a key that has no effect, which the reader never looks at.

mod parts;
mod scheme;

use super::epsilon;
use super::expectation::{MEASURE_KEYS, ORDER_KEYS};
use super::measure::{QUANTITIES, TARGETS};
use super::read_case::{COMPARISONS, MAX_HALVINGS, MAX_SUBSTEPS, SHARED_KEYS};
use super::refinement::MAX_LEVELS;
use super::study::MAX_CASES;
use crate::interface::level::{MAX_MODES, MAX_STEPS};
use crate::models::KINDS;
use crate::models::external::{MAX_CORES, report::LAYOUTS};
use crate::models::kinetic::{COLLISIONS, MAX_ANGLES, MAX_MAXWELLIANS};
use imex_input::FLAGS;
use imex_orders::fit::WINDOW;
use imex_orders::norm::Norm;
use imex_orders::results::{Against, FigureKind};
use imex_orders::style::Format;
use imex_system::MAX_DEGREE;
use parts::{
    UNLIMITED, at, choice, count, defined, described, has, list, map, names, none_or_many, one_or_many, only, pattern,
};
use scheme::scheme;
use serde_json::{Value, json};

fn problem() -> Value {
    let (formula, positive) = (defined("formula"), defined("positive"));
    let formulas =
        |description: &str| described(json!({"type": "object", "additionalProperties": formula}), description);
    let in_words = |schema: &Value, description: &str| described(schema.clone(), description);
    let velocities = vec![("max", positive.clone()), ("points", count(3, 1_000_000)), ("dimension", count(1, 3))];
    let end = json!({"anyOf": [choice(&["outflow"]), formulas("custom: the state outside.")]});
    let ends = map(vec![("left", end.clone()), ("right", end)], vec![has(&["left", "right"])]);
    let entries = vec![
        ("model", choice(&KINDS.map(|kind| kind.name))),
        (
            "domain",
            described(
                json!({"anyOf": [defined("interval"), list(defined("interval"), 3)]}),
                "[left, right]; or a list of two intervals for custom, and of two or three for bgk.",
            ),
        ),
        (
            "modes",
            described(
                one_or_many(count(0, MAX_MODES), 2),
                "linear, custom: the highest Fourier mode, or one for each axis of a box. 0 makes a custom problem a system of ODEs.",
            ),
        ),
        ("b", in_words(&formula, "linear: v relaxes to b u; a formula in x with |b| < 1.")),
        ("sigma", in_words(&formula, "linear: the relaxation rate, a positive formula in x.")),
        ("equilibrium", in_words(&formula, "nonlinear: v relaxes to this formula in u.")),
        (
            "initial",
            described(
                one_or_many(
                    json!({"type": "object", "additionalProperties": one_or_many(formula.clone(), 3)}),
                    MAX_MAXWELLIANS,
                ),
                "The fields at t = 0, as formulas in x. bgk: a Maxwellian, a list to be summed, or f in x and vx, vy, vz.",
            ),
        ),
        ("boundary", json!({"anyOf": [choice(&["periodic", "outflow"]), ends], "examples": ["periodic", "outflow"]})),
        ("degree", described(count(1, MAX_DEGREE), "custom: that of discontinuous Galerkin, on cells.")),
        (
            "equations",
            described(one_or_many(defined("text"), 64), "custom: with dt(), dx() and dy(). The left side is implicit."),
        ),
        (
            "velocities",
            described(map(velocities, vec![has(&["max", "points"])]), "bgk: midpoints of [-max, max] on each axis."),
        ),
        ("collision", choice(&COLLISIONS)),
        (
            "penalty",
            in_words(&positive, "boltzmann: the frequency of the implicit BGK term, over the density; 1 by default."),
        ),
        (
            "angles",
            described(
                count(4, MAX_ANGLES),
                "boltzmann: the even number of angles; about a third of the points by default.",
            ),
        ),
        ("prandtl", in_words(&positive, "es-bgk, shakhov: 2/3 by default.")),
        ("frequency", in_words(&formula, "bgk: the collision frequency, a formula in density and temperature.")),
        ("knudsen", in_words(&formula, "bgk: the local Knudsen number, a formula in x, y, z and epsilon.")),
        (
            "conservative",
            described(defined("flag"), "bgk: give the equilibrium exactly the discrete moments that it should have."),
        ),
        ("speed", in_words(&positive, "custom, external: the fastest wave speed.")),
        ("variables", described(one_or_many(defined("text"), 64), "custom: the unknowns.")),
        ("parameters", formulas("custom: named formulas in the variables, x, t, epsilon and earlier parameters.")),
        ("flux", formulas("custom: differentiated in x, and explicit.")),
        ("source", formulas("custom: explicit.")),
        ("relaxation", formulas("custom: divided by epsilon, and implicit.")),
        ("exact", formulas("custom, bgk: the exact solution, in x and t. That of bgk is f, in the velocities too.")),
        (
            "command",
            described(
                list(json!({"type": ["string", "number", "boolean", "null"]}), UNLIMITED),
                "external: the program and its arguments, with {scheme}, {epsilon}, {steps}, {dt}, {end}, {cells}, {level} and {output}.",
            ),
        ),
        ("output", choice(&["error", "solution"])),
        ("timeout", in_words(&positive, "external: seconds for each run.")),
        (
            "depends_on",
            described(
                none_or_many(defined("text")),
                "external: the files that the results depend on; listing them lets runs be stored.",
            ),
        ),
        ("layout", described(names(&LAYOUTS), "external: what the values of a solution stand for.")),
        ("cores", described(count(1, MAX_CORES), "external: the cores that one run of the solver uses.")),
    ];
    let rules = KINDS.map(|kind| {
        let mut rules = vec![only(&[&["model"], kind.keys].concat())];
        rules.extend((!kind.keys.contains(&"degree")).then(|| at("boundary", json!({"type": "string"}))));
        rules.extend((kind.fewest_modes > 0).then(|| at("modes", count(kind.fewest_modes, MAX_MODES))));
        json!({"if": {"allOf": [has(&["model"]), at("model", json!({"pattern": pattern(&[kind.name])}))]}, "then": {"allOf": rules}})
    });
    map(entries, rules.into())
}

fn stiffness() -> Value {
    json!({"anyOf": [choice(&["none"]), {"type": "object", "minProperties": 1, "maxProperties": 1, "additionalProperties": defined("epsilon")}]})
}

fn epsilon() -> Value {
    let value = json!({"anyOf": [{"const": 0}, defined("positive")]});
    let mut range: Vec<(&str, Value)> = ["from", "to", "per_decade"].map(|key| (key, defined("positive"))).into();
    range.push(("search", described(defined("flag"), "Also find the worst epsilon at each level.")));
    json!({"anyOf": [one_or_many(value, epsilon::MAX_VALUES), map(range, vec![has(&["from", "to"])])]})
}

fn refinement() -> Value {
    let entries = vec![
        (
            "cells",
            described(
                one_or_many(count(1, MAX_STEPS), MAX_LEVELS),
                "One number, or one for each axis. external: a list gives the grids of a study in space.",
            ),
        ),
        ("cfl", described(defined("positive"), "dt = cfl dx / fastest speed; both halve at each level.")),
        (
            "steps",
            described(
                one_or_many(count(1, MAX_STEPS), MAX_LEVELS),
                "The coarsest count, or that of each level; refines time alone.",
            ),
        ),
        ("levels", described(count(1, MAX_LEVELS), "The number of runs at each epsilon.")),
        (
            "most_levels",
            described(count(WINDOW, MAX_LEVELS), "With no steps or cfl: the most levels that the harness may choose."),
        ),
        ("modes", described(list(count(1, MAX_MODES), MAX_LEVELS), "For a measure: the modes of each level.")),
    ];
    map(
        entries,
        [["steps", "cfl"], ["modes", "levels"], ["modes", "cfl"]].map(|pair| json!({"not": has(&pair)})).into(),
    )
}

fn measure() -> Value {
    let entries = vec![
        ("quantity", choice(&QUANTITIES)),
        ("against", names(&Against::NAMES)),
        ("per", described(defined("formula"), "A divisor, in epsilon, dt, cells and modes.")),
        ("to", names(&TARGETS)),
        ("derivative", count(1, 6)),
        (
            "of",
            described(
                defined("formula"),
                "custom: the formula whose norm is taken, or whose integral is to be conserved.",
            ),
        ),
        ("at", described(defined("formula"), "A time, as a formula in epsilon.")),
    ];
    let is = |quantities: &[&str]| at("quantity", json!({"pattern": pattern(quantities)}));
    let goes_with =
        |key: &str, quantity: &str| json!({"if": is(&[quantity]), "then": has(&[key]), "else": {"not": has(&[key])}});
    let timed = json!({"if": has(&["at"]), "then": is(&["time-derivative", "deviation"])});
    let integrated = json!({"if": has(&["of"]), "then": is(&["conservation", "norm"]), "else": {"not": is(&["norm"])}});
    map(
        entries,
        vec![
            has(&["quantity"]),
            goes_with("to", "distance"),
            goes_with("derivative", "time-derivative"),
            timed,
            integrated,
        ],
    )
}

fn expect() -> Value {
    let bounds = ORDER_KEYS.iter().chain(&MEASURE_KEYS).filter(|&&key| key != "tolerance");
    let bound = |&key: &&'static str| match key {
        "error_at_most" => (key, defined("positive")),
        "unstable" => (key, defined("flag")),
        _ => (key, defined("formula")),
    };
    let entries = bounds.map(bound).chain([("tolerance", defined("not negative"))]);
    let rules = vec![
        json!({"minProperties": 1, "anyOf": [only(&ORDER_KEYS), only(&MEASURE_KEYS)]}),
        json!({"if": has(&["tolerance"]), "then": {"anyOf": [has(&["order"]), has(&["slope"])]}}),
    ];
    map(entries.collect(), rules)
}

/// The keys that must be there, in the study's section or in that of every case.
fn required() -> Vec<Value> {
    let one_of = |section: &str, keys: &[&str]| {
        let any: Vec<Value> = keys.iter().map(|key| has(&[key])).collect();
        let mut rule = has(&[section]);
        rule["patternProperties"] = json!({pattern(&[section]): {"anyOf": any}});
        rule
    };
    let somewhere = |shared: Value, own: Value| json!({"anyOf": [shared, at("cases", json!({"items": own}))]});
    let either = |rule: Value| somewhere(rule.clone(), rule);
    let lists_steps =
        json!({"allOf": [one_of("refinement", &["steps"]), at("refinement", at("steps", json!({"type": "array"})))]});
    let gives_levels = json!({"anyOf": [one_of("refinement", &["levels", "modes"]), lists_steps]});
    let mut rules = vec![
        has(&["cases"]),
        either(one_of("problem", &["model"])),
        json!({"if": has(&["measure"]), "then": {"allOf": [either(json!({"anyOf": [has(&["epsilon"]), has(&["stiffness"])]})), either(has(&["refinement"]))]}}),
        json!({"if": one_of("refinement", &["levels", "modes"]), "then": either(one_of("refinement", &["steps", "cfl"]))}),
        json!({"if": one_of("refinement", &["steps", "cfl"]), "then": either(gives_levels)}),
        json!({"if": has(&["time"]), "then": either(one_of("time", &["end"]))}),
    ];
    for kind in KINDS {
        let is_model = at("problem", at("model", json!({"pattern": pattern(&[kind.name])})));
        // A case with a model of its own takes nothing from the study's problem.
        let given = |key: &&str| somewhere(one_of("problem", &[key]), one_of("problem", &[key, "model"]));
        rules.push(json!({
            "if": {"allOf": [one_of("problem", &["model"]), is_model]},
            "then": {"allOf": kind.required_keys.iter().map(given).collect::<Vec<_>>()},
        }));
    }
    rules
}

fn plot() -> Value {
    let texts = |description: &str| described(none_or_many(defined("text")), description);
    let flag = |description: &str| described(defined("flag"), description);
    let labels = json!({"type": "object", "additionalProperties": defined("text")});
    let entries = vec![
        ("figures", none_or_many(names(&FigureKind::NAMES))),
        ("cases", texts("The cases that are shown, in this order.")),
        (
            "epsilon",
            described(one_or_many(defined("not negative"), UNLIMITED), "The values in `steps` and errors.tex, or all."),
        ),
        ("fields", texts("The fields in `steps`, `order` and errors.tex; total is the error that is judged.")),
        ("panels", texts("The panels that are shown, by their numbers or their headings.")),
        ("split", flag("Whether each panel gets a file of its own.")),
        ("formats", none_or_many(names(&Format::NAMES))),
        ("width", described(json!({"type": "string"}), "The width on paper, such as 84mm.")),
        ("font_size", described(defined("positive"), "The size of all text on paper, in points.")),
        ("title", flag("Whether a figure has a title; true by default.")),
        ("labels", described(labels, "Your words for a case, a field, epsilon, dt, error or any other text.")),
        ("math", flag("Whether what stands between dollar signs in names and labels is mathematics.")),
        ("caption", described(defined("text"), "That of errors.tex.")),
        ("table_label", described(json!({"type": ["string", "number"]}), "The key of errors.tex, such as tab:errors.")),
    ];
    described(map(entries, Vec::new()), "The settings of `studies plot`, for this study's figures and errors.tex.")
}

pub(crate) fn schema() -> Value {
    let shared = || SHARED_KEYS.map(|key| (key, defined(key)));
    let case = map(
        [("name", defined("text")), ("scheme", defined("scheme"))].into_iter().chain(shared()).collect(),
        vec![has(&["scheme"])],
    );
    let own = [
        ("title", defined("text")),
        ("cases", list(defined("case"), MAX_CASES)),
        ("figures", none_or_many(names(&FigureKind::NAMES))),
        ("plot", defined("plot")),
    ];
    let mut schema =
        json!({"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "imex-studies study file"});
    if let (Value::Object(head), Value::Object(body)) =
        (&mut schema, map(own.into_iter().chain(shared()).collect(), required()))
    {
        head.extend(body);
    }
    let substeps = vec![("scheme", defined("scheme")), ("substeps", count(1, MAX_SUBSTEPS))];
    schema["$defs"] = json!({
        "text": {"type": ["string", "number", "boolean"], "minLength": 1},
        "formula": {"type": ["number", "string"], "minLength": 1, "description": "A number, or a formula such as 1/3."},
        // Some YAML parsers take -1e-3 for text.
        "unsigned text": {"type": "string", "minLength": 1, "not": {"pattern": "^\\s*-[0-9.]*[1-9][0-9.]*([eE][-+]?[0-9]+)?\\s*$"}},
        "positive": {"anyOf": [{"type": "number", "minimum": 1e-100, "maximum": 1e100}, defined("unsigned text")]},
        "not negative": {"anyOf": [{"type": "number", "minimum": 0}, defined("unsigned text")]},
        "flag": {"anyOf": [{"type": "boolean"}, names(&FLAGS)]},
        "interval": {"type": "array", "items": defined("formula"), "minItems": 2, "maxItems": 2},
        "case": case,
        "plot": plot(),
        "scheme": scheme(),
        "problem": problem(),
        "time": described(map(vec![("start", defined("not negative")), ("end", defined("positive"))], Vec::new()), "The data holds at t = 0, and the scheme takes over at start. Both may be formulas in epsilon."),
        "epsilon": epsilon(),
        "stiffness": described(stiffness(), "A parameter of any name with its values, or none."),
        "relaxation_time": described(defined("formula"), "external: the time in which the fast mode relaxes, as a formula in the parameter."),
        "budget": described(defined("not negative"), "All further work, as a multiple of that of the study's own runs; 20 by default."),
        "refinement": refinement(),
        "consistency": described(count(0, 2), "0 is equilibrium data, 1 adds the O(epsilon) term, and 2 the next."),
        "startup": {"anyOf": [choice(&["auto", "exact", "ramp"]), map(substeps, vec![has(&["scheme", "substeps"])])]},
        "error": choice(&COMPARISONS),
        "reference": map(vec![("halvings", count(1, MAX_HALVINGS)), ("scheme", defined("scheme"))], Vec::new()),
        "norm": names(&Norm::NAMES),
        "fields": described(one_or_many(defined("text"), UNLIMITED), "The fields that count towards the error."),
        "precision": choice(&["double", "double-double"]),
        "measure": measure(),
        "expect": expect(),
        "audit": described(defined("flag"), "Whether further runs check the premises of the verdict; true by default."),
    });
    schema
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::definition::{measure, refinement, study, style};
    use std::collections::BTreeSet;

    #[test]
    fn the_schema_has_the_keys_that_are_read() {
        let schema = schema();
        let problem: Vec<&str> = KINDS.iter().flat_map(|kind| kind.keys).chain(&["model"]).copied().collect();
        for (place, keys) in [
            ("", [&SHARED_KEYS[..], &study::OWN_KEYS].concat()),
            ("/$defs/plot", style::KEYS.into()),
            ("/$defs/case", [&SHARED_KEYS[..], &["name", "scheme"]].concat()),
            ("/$defs/problem", problem),
            ("/$defs/epsilon/anyOf/1", epsilon::KEYS.into()),
            ("/$defs/refinement", refinement::KEYS.into()),
            ("/$defs/measure", measure::KEYS.into()),
            ("/$defs/expect", [&ORDER_KEYS[..], &MEASURE_KEYS].concat()),
        ] {
            let properties = schema.pointer(place).unwrap()["properties"].as_object().unwrap();
            assert_eq!(
                properties.keys().map(String::as_str).collect::<BTreeSet<_>>(),
                keys.into_iter().collect(),
                "{place}"
            );
        }
    }
}
