//! Imports point one way: no file of a crate depends on itself through others, and no folder does.
//! Between crates, cargo sees to that.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A path from the root of a crate.
type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// The code of each module, without comments and tests.
fn read(folder: &Path, module: &Module, sources: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let child = [module.clone(), vec![name.to_owned()]].concat();
        if path.is_dir() {
            read(&path, &child, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "main" {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
            let code = Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join("\n");
            sources.insert(if ["lib", "mod"].contains(&name) { module.clone() } else { child }, code);
        }
    }
}

/// The paths that a text starts with: `a::{b, c::d}` is `a::b` and `a::c::d`. Also the rest of the text.
fn expand(text: &str) -> (Vec<Module>, &str) {
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut paths = Vec::new();
        while !rest.trim_start().starts_with('}') {
            let (inner, after) = expand(rest.trim_start());
            paths.extend(inner);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return (paths, &rest.trim_start()[1..]);
    }
    let (name, rest) = text.split_at(text.find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(text.len()));
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![Vec::new()], rest), expand);
    (tails.into_iter().map(|tail| [vec![name.to_owned()], tail].concat()).collect(), rest)
}

/// A path as `module` writes it, from the root.
fn absolute(module: &Module, path: &[String]) -> Module {
    path.iter().fold(module.clone(), |mut full, name| {
        match name.as_str() {
            "crate" => full.clear(),
            "super" => drop(full.pop()),
            "self" => {}
            _ => full.push(name.clone()),
        }
        full
    })
}

/// The module that defines an item, found through any `pub use`.
fn home(path: &Module, sources: &BTreeMap<Module, String>) -> Module {
    let module = (0..=path.len()).rev().map(|n| path[..n].to_vec()).find(|it| sources.contains_key(it)).unwrap();
    let mut exports = sources[&module].split("pub use ").skip(1).flat_map(|text| expand(text).0);
    match exports.find(|export| export.last() == path.get(module.len())).map(|export| absolute(&module, &export)) {
        Some(origin) if origin != *path => home(&origin, sources),
        _ => module,
    }
}

fn imports(sources: &BTreeMap<Module, String>) -> Graph {
    let of = |module: &Module, code: &str| {
        let children = sources.keys().filter(|other| other.split_last().is_some_and(|(_, parent)| parent == module));
        let starts = children.map(|child| child[module.len()].as_str()).chain(["crate", "super"]);
        let places = starts.flat_map(|start| Vec::from_iter(code.match_indices(&format!("{start}::")).map(|at| at.0)));
        let is_start = |&at: &usize| !code[..at].ends_with(|c: char| c.is_alphanumeric() || "_:".contains(c));
        let paths = places.filter(is_start).flat_map(|at| expand(&code[at..]).0);
        paths.map(|path| home(&absolute(module, &path), sources)).filter(|other| other != module).collect()
    };
    sources.iter().map(|(module, code)| (module.clone(), of(module, code))).collect()
}

/// The same graph with each folder at this depth as one node.
fn folded(graph: &Graph, depth: usize) -> Graph {
    let (mut folded, fold) = (Graph::new(), |module: &Module| Module::from_iter(module.iter().take(depth).cloned()));
    for (from, targets) in graph {
        folded.entry(fold(from)).or_default().extend(targets.iter().map(fold).filter(|to| *to != fold(from)));
    }
    folded
}

/// The imports that lie on a circle.
fn circles(graph: &Graph) -> Vec<String> {
    let reaches = |from: &Module, goal: &Module| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
        while let Some(module) = open.pop() {
            open.extend(graph[module].iter().filter(|next| seen.insert(*next)));
        }
        seen.contains(goal)
    };
    let edges = graph.iter().flat_map(|(from, targets)| targets.iter().map(move |to| (from, to)));
    edges.filter(|(from, to)| reaches(to, from)).map(|(a, b)| format!("{} → {}", a.join("::"), b.join("::"))).collect()
}

#[test]
fn no_crate_has_a_circle_of_imports() {
    for folder in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates")).unwrap() {
        let (folder, mut sources) = (folder.unwrap().path(), BTreeMap::new());
        read(&folder.join("src"), &Vec::new(), &mut sources);
        let graph = imports(&sources);
        assert!(graph.values().any(|targets| !targets.is_empty()), "no imports were found in {}", folder.display());
        for depth in 1..=4 {
            assert_eq!(circles(&folded(&graph, depth)), [""; 0], "in {}", folder.display());
        }
    }
}

#[test]
fn a_circle_is_found_through_lists_exports_and_folders() {
    let found = |last: &str, depth: usize| {
        let files = [
            ("", "pub use a::A;"),
            ("a", "use crate::{b::{c::{self, C}}, other};"),
            ("other", ""),
            ("b", ""),
            ("b c", ""),
            ("b d", last),
        ];
        let sources = files.map(|(name, code)| (name.split_whitespace().map(String::from).collect(), code.into()));
        circles(&folded(&imports(&sources.into()), depth))
    };
    assert_eq!(found("fn f() -> crate::A {}", 1), ["a → b", "b → a"]);
    assert_eq!([found("use crate::A;", 2), found("use super::c::C;", 1)], [[""; 0]; 2]);
}
