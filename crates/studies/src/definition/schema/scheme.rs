//! The ways in which a study can give a scheme.

use super::parts::{choice, count, defined, described, has, map, names, one_or_many};
use crate::scheme::file::EMBEDDED;
use crate::scheme::{family, general};
use imex_schemes::{MAX_ORDER, MAX_STAGES};
use serde_json::{Value, json};

pub(super) fn scheme() -> Value {
    // A list or a matrix may also be one text, in the notation of another language.
    let numbers = one_or_many(defined("formula"), 64 * 64);
    let rows = one_or_many(json!({"anyOf": [numbers, {"const": []}]}), 64 * 64);
    let lists = ["c"].into_iter().chain(EMBEDDED).map(|key| (key, numbers.clone()));
    let tableau = map([("a", rows.clone()), ("b", rows.clone())].into_iter().chain(lists).collect(), vec![has(&["a"])]);
    let half = json!({"anyOf": [tableau, numbers]});
    let constants = json!({"type": "object", "additionalProperties": defined("formula")});
    let mut entries = vec![("order", count(1, MAX_ORDER)), ("parameters", constants), ("alpha", numbers.clone())];
    entries.extend(
        [("a", rows.clone())]
            .into_iter()
            .chain(["b", "c"].into_iter().chain(EMBEDDED).map(|key| (key, numbers.clone()))),
    );
    entries.extend(
        general::KEYS.into_iter().chain(general::PEER_KEYS).filter(|&key| key != "c").map(|key| (key, rows.clone())),
    );
    entries.extend([("explicit", half.clone()), ("implicit", half)]);
    entries.extend(["name", "source", "note"].map(|key| (key, defined("text"))));
    let mut in_place = map(
        entries,
        vec![json!({"anyOf": [has(&["explicit"]), has(&["implicit"]), has(&["a"]), has(&["c", "p", "r", "s2"])]})],
    );
    // Any other key may be a constant.
    in_place["additionalProperties"] = defined("formula");
    let of_family = vec![
        ("family", choice(&["delta"])),
        ("order", count(1, family::HIGHEST_ORDER)),
        ("delta", described(defined("formula"), "Up to 1, which gives BDF.")),
        ("name", defined("text")),
    ];
    let deferred = vec![
        ("family", choice(&family::DEFERRED)),
        ("nodes", count(1, family::MOST_NODES)),
        ("sweeps", described(count(1, MAX_STAGES), "The first is IMEX Euler, and each further one gains an order.")),
        ("spacing", names(&family::SPACINGS)),
        ("name", defined("text")),
    ];
    json!({"anyOf": [
        described(defined("text"), "A name from `studies schemes`, or any label for an external solver."),
        map(vec![("file", defined("text"))], vec![has(&["file"])]),
        map(of_family, vec![has(&["family", "order", "delta"])]),
        map(deferred, vec![has(&["family", "nodes", "sweeps"])]),
        in_place,
    ]})
}
