//! The JSON Schema of a study file, made from the tables of keys and the readers' own limits.
//!
//! It refuses what can be told without evaluating a formula. It accepts all that the reader does, but for a bad value
//! under a key that has no effect, which the reader never looks at.

mod parts;
mod scheme;

use super::epsilon;
use super::measure::{QUANTITIES, TARGETS};
use super::read_case::{COMPARISONS, MAX_HALVINGS, MAX_SUBSTEPS};
use super::refinement::MAX_LEVELS;
use super::study::MAX_CASES;
use crate::interface::level::{MAX_MODES, MAX_STEPS};
use crate::keys::{self, Table};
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
    UNLIMITED, alike, at, choice, count, defined, documented, has, list, map, names, none_or_many, one_or_many, only,
    pattern, whole_map,
};
use scheme::scheme;
use serde_json::{Value, json};

fn problem() -> Value {
    let (formula, positive) = (defined("formula"), defined("positive"));
    let formulas = json!({"type": "object", "additionalProperties": formula});
    let velocities = vec![("max", positive.clone()), ("points", count(3, 1_000_000)), ("dimension", count(1, 3))];
    let end = json!({"anyOf": [choice(&["outflow"]), formulas]});
    let ends = map(vec![("left", end.clone()), ("right", end)], vec![has(&["left", "right"])]);
    let fields = json!({"type": "object", "additionalProperties": one_or_many(formula.clone(), 3)});
    let mut shapes = vec![
        ("domain", json!({"anyOf": [defined("interval"), list(defined("interval"), 3)]})),
        ("modes", one_or_many(count(0, MAX_MODES), 2)),
        ("initial", one_or_many(fields, MAX_MAXWELLIANS)),
        ("boundary", json!({"anyOf": [choice(&["periodic", "outflow"]), ends], "examples": ["periodic", "outflow"]})),
        ("degree", count(1, MAX_DEGREE)),
        ("velocities", whole_map(&keys::VELOCITIES, velocities)),
        ("collision", choice(&COLLISIONS)),
        ("angles", count(4, MAX_ANGLES)),
        ("conservative", defined("flag")),
        ("command", list(json!({"type": ["string", "number", "boolean", "null"]}), UNLIMITED)),
        ("output", choice(&["error", "solution"])),
        ("depends_on", none_or_many(defined("text"))),
        ("layout", names(&LAYOUTS)),
        ("cores", count(1, MAX_CORES)),
    ];
    shapes.extend(alike(&["b", "sigma", "equilibrium", "frequency", "knudsen"], &formula));
    shapes.extend(alike(&["penalty", "prandtl", "speed", "timeout"], &positive));
    shapes.extend(alike(&["variables", "equations"], &one_or_many(defined("text"), 64)));
    shapes.extend(alike(&["parameters", "flux", "source", "relaxation", "exact"], &formulas));
    let mut entries = vec![("model", choice(&KINDS.map(|kind| kind.name)))];
    entries.extend(documented(&KINDS.map(|kind| kind.keys), shapes));
    let rules = KINDS.map(|kind| {
        let mut rules = vec![only(&[vec!["model"], kind.keys.names()].concat())];
        rules.extend((!kind.keys.names().contains(&"degree")).then(|| at("boundary", json!({"type": "string"}))));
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
    let mut range = Vec::from_iter(alike(&["from", "to", "per_decade"], &defined("positive")));
    range.push(("search", defined("flag")));
    json!({"anyOf": [one_or_many(value, epsilon::MAX_VALUES), whole_map(&keys::RANGE, range)]})
}

fn refinement() -> Value {
    let mut shapes = vec![
        ("cfl", defined("positive")),
        ("levels", count(1, MAX_LEVELS)),
        ("most_levels", count(WINDOW, MAX_LEVELS)),
        ("modes", list(count(1, MAX_MODES), MAX_LEVELS)),
    ];
    shapes.extend(alike(&["cells", "steps"], &one_or_many(count(1, MAX_STEPS), MAX_LEVELS)));
    let rules = [["steps", "cfl"], ["modes", "levels"], ["modes", "cfl"]].map(|pair| json!({"not": has(&pair)}));
    map(documented(&[&keys::REFINEMENT], shapes), rules.into())
}

fn measure() -> Value {
    let mut shapes = vec![
        ("quantity", choice(&QUANTITIES)),
        ("against", names(&Against::NAMES)),
        ("to", names(&TARGETS)),
        ("derivative", count(1, 6)),
    ];
    shapes.extend(alike(&["per", "of", "at"], &defined("formula")));
    let entries = documented(&[&keys::MEASURE], shapes);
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
    let tables = [&keys::EXPECTED_ORDER, &keys::EXPECTED_MEASURE];
    let shape = |key: &'static str| match key {
        "error_at_most" => (key, defined("positive")),
        "unstable" => (key, defined("flag")),
        "tolerance" => (key, defined("not negative")),
        _ => (key, defined("formula")),
    };
    let entries = documented(&tables, tables.iter().flat_map(|table| table.names()).map(shape).collect());
    let rules = vec![
        json!({"minProperties": 1, "anyOf": tables.map(|table| only(&table.names()))}),
        json!({"if": has(&["tolerance"]), "then": {"anyOf": [has(&["order"]), has(&["slope"])]}}),
    ];
    map(entries, rules)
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
        let given = |key: &str| somewhere(one_of("problem", &[key]), one_of("problem", &[key, "model"]));
        rules.push(json!({
            "if": {"allOf": [one_of("problem", &["model"]), is_model]},
            "then": {"allOf": kind.keys.required().map(given).collect::<Vec<_>>()},
        }));
    }
    rules
}

fn plot() -> Value {
    let mut shapes = vec![
        ("figures", none_or_many(names(&FigureKind::NAMES))),
        ("epsilon", one_or_many(defined("not negative"), UNLIMITED)),
        ("formats", none_or_many(names(&Format::NAMES))),
        ("width", json!({"type": "string"})),
        ("font_size", defined("positive")),
        ("labels", json!({"type": "object", "additionalProperties": defined("text")})),
        ("caption", defined("text")),
        ("table_label", json!({"type": ["string", "number"]})),
    ];
    shapes.extend(alike(&["cases", "fields", "panels"], &none_or_many(defined("text"))));
    shapes.extend(alike(&["split", "title", "math"], &defined("flag")));
    whole_map(&keys::PLOT, shapes)
}

pub(crate) fn schema() -> Value {
    let with_settings = |table: &Table, mut shapes: Vec<(&'static str, Value)>| {
        shapes.extend(keys::SETTINGS.names().into_iter().map(|key| (key, defined(key))));
        documented(&[table, &keys::SETTINGS], shapes)
    };
    let of_case = vec![("name", defined("text")), ("scheme", defined("scheme"))];
    let case = map(with_settings(&keys::CASE, of_case), vec![has(&["scheme"])]);
    let own = vec![
        ("title", defined("text")),
        ("cases", list(defined("case"), MAX_CASES)),
        ("figures", none_or_many(names(&FigureKind::NAMES))),
        ("plot", defined("plot")),
    ];
    let mut schema =
        json!({"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "imex-studies study file"});
    if let (Value::Object(head), Value::Object(body)) = (&mut schema, map(with_settings(&keys::STUDY, own), required()))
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
        "time": map(documented(&[&keys::TIME], vec![("start", defined("not negative")), ("end", defined("positive"))]), Vec::new()),
        "epsilon": epsilon(),
        "stiffness": stiffness(),
        "relaxation_time": defined("formula"),
        "budget": defined("not negative"),
        "refinement": refinement(),
        "consistency": count(0, 2),
        "startup": {"anyOf": [choice(&["auto", "exact", "ramp"]), whole_map(&keys::STARTUP, substeps)]},
        "error": choice(&COMPARISONS),
        "reference": whole_map(&keys::REFERENCE, vec![("halvings", count(1, MAX_HALVINGS)), ("scheme", defined("scheme"))]),
        "norm": names(&Norm::NAMES),
        "fields": one_or_many(defined("text"), UNLIMITED),
        "precision": choice(&["double", "double-double"]),
        "measure": measure(),
        "expect": expect(),
        "audit": defined("flag"),
    });
    schema
}
