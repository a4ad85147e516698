//! Recording what the probes answer, for the test in `imex-orders` that replays the judging with no run.

use super::{Draw, for_each_seed, judged, known_orders, plain, wide};
use crate::support::*;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

const SEEDS: [(&str, Draw, u64); 2] = [("plain", plain::draw, 120), ("wide", wide::draw, 200)];

/// Leaves out what the judging does not read, and rounds the errors of the fields. Those of a row must stay exact, since they
/// decide where the probes lie.
fn thinned(key: &str, value: &mut Value, norm: &str) {
    match (key, &mut *value) {
        ("work" | "settings", _) => *value = Value::Null,
        ("seconds", _) => *value = json!(0),
        ("l1" | "l2" | "linf", _) if key != norm => *value = json!(0),
        ("l1" | "l2" | "linf", Value::Number(number)) => {
            *value = json!(format!("{:.5e}", number.as_f64().unwrap()).parse::<f64>().unwrap());
        }
        (_, Value::Object(map)) => map.iter_mut().for_each(|(key, value)| thinned(key, value, norm)),
        (_, Value::Array(items)) => items.iter_mut().for_each(|item| thinned("", item, norm)),
        _ => {}
    }
}

fn recordings_in(folder: &Path) -> impl Iterator<Item = Value> {
    std::fs::read_dir(folder).unwrap().map(|file| {
        let mut recording: Value = serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        let norm = recording["info"]["norm"].as_str().unwrap_or_default().to_owned();
        thinned("", &mut recording, &norm);
        recording
    })
}

#[test]
#[ignore = "rewrites the recordings"]
fn record_the_audits() {
    let (known, lines) = (known_orders(), Mutex::new(BTreeMap::new()));
    let keep = |name: String, truth: Option<f64>, recording: Value| {
        lines.lock().unwrap().insert(name.clone(), json!({"name": name, "truth": truth, "recording": recording}));
    };
    for (corpus, draw, count) in SEEDS {
        for_each_seed(0..count, |seed| {
            let (drawn, folder) = (draw(seed, &known), tempfile::tempdir().unwrap());
            judged(&drawn, Some(folder.path()));
            let recording = recordings_in(folder.path()).find(|recording| recording["info"]["name"] == "true").unwrap();
            keep(format!("{corpus} {seed:03}"), Some(drawn.truth), recording);
        });
    }
    for study in std::fs::read_dir(repository("studies"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let (scratch, folder) = (Scratch::new(), tempfile::tempdir().unwrap());
        Ran::of(scratch.command(&["run", &study.to_string_lossy(), "--fresh"]).env("IMEX_RECORD", folder.path()))
            .exits(0);
        for recording in recordings_in(folder.path()) {
            keep(
                format!("{}: {}", study.file_stem().unwrap().display(), recording["info"]["name"].as_str().unwrap()),
                None,
                recording,
            );
        }
    }
    let file = std::fs::File::create(repository("crates/orders/tests/recorded.jsonl.gz")).unwrap();
    let mut packed = flate2::write::GzEncoder::new(file, flate2::Compression::best());
    lines.into_inner().unwrap().values().for_each(|line| writeln!(packed, "{line}").unwrap());
    packed.finish().unwrap();
}
