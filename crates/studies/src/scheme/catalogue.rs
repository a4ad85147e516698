//! Finding a scheme: the built-in ones by name, and the user's in a file or a study.

use super::entry::Entry;
use super::file;
use imex_input::yaml::Node;
use imex_input::{Fault, Result};
use imex_schemes::Scheme;
use std::path::Path;
use std::sync::{LazyLock, OnceLock};

const FILES: [(&str, &str); 4] = [
    ("multistep.yaml", include_str!("../../catalogue/multistep.yaml")),
    ("runge-kutta.yaml", include_str!("../../catalogue/runge-kutta.yaml")),
    ("designed.yaml", include_str!("../../catalogue/designed.yaml")),
    ("general-linear.yaml", include_str!("../../catalogue/general-linear.yaml")),
];

/// Our names, each with those that Dedalus, OrdinaryDiffEq, Diffrax, PETSc and ARKODE have for the scheme.
const OTHER_NAMES: [(&str, &[&str]); 18] = [
    ("BDF1", &["SBDF1"]),
    ("BDF2", &["SBDF2"]),
    ("BDF3", &["SBDF3"]),
    ("BDF4", &["SBDF4"]),
    ("BDF5", &["SBDF5"]),
    ("BDF6", &["SBDF6"]),
    ("CNLF", &["CNLF2"]),
    ("MCNAB2", &["IMEX-Adams2"]),
    ("ARS(1,1,1)", &["RK111", "IMEXEuler"]),
    ("ARS(2,2,2)", &["RK222"]),
    ("ARS(4,4,3)", &["RK443"]),
    ("SSP2(2,2,2)", &["IMEXSSP222", "TSARKIMEXL2"]),
    ("SSP2(3,3,2)", &["PRSSP2"]),
    ("BPR(3,5,3)", &["BPR3"]),
    ("ARK3(2)4L[2]SA", &["KenCarp3", "ARK324", "TSARKIMEX3"]),
    ("ARK4(3)6L[2]SA", &["KenCarp4", "ARK436", "TSARKIMEX4"]),
    ("ARK4(3)7L[2]SA", &["KenCarp47", "ARK437"]),
    ("ARK5(4)8L[2]SA", &["KenCarp5", "ARK548", "TSARKIMEX5"]),
];

/// Names by which another library means another scheme than we do, with the difference.
const NAMESAKES: [(&str, &str); 3] = [
    (
        "ars443",
        "PETSc and OrdinaryDiffEq give that name to a scheme with other explicit weights, which has uniform order 3 in the \
         conserved field; it is ARS(4,4,3)* here, or `ars443s`",
    ),
    ("bhr553", "OrdinaryDiffEq's BHR553 is our BHR(5,5,3)*, or `bhr553s`"),
    ("bpr3", "PETSc's `bpr3` has other explicit coefficients, and in PETSc 3.24 it measures order 1"),
];

/// How the names start that OrdinaryDiffEq, ARKODE and its authors have for a scheme which is easily taken for one of ours.
const SECOND_FIFTH_ORDER_PAIR: [&str; 4] = ["kencarp58", "ark548l2sab", "ark548b", "ark548l2sa2"];

/// The name and the YAML of each built-in scheme. Each is validated when it is first asked for.
static BUILT_IN: LazyLock<Vec<(String, Node, OnceLock<Entry>)>> = LazyLock::new(|| {
    let lists = FILES.iter().filter_map(|(name, text)| Node::parse(text, name).ok());
    let nodes = lists.flat_map(|list| list.one_or_many().to_vec());
    nodes.filter_map(|node| Some((node.peek("name")?.label().ok()?, node, OnceLock::new()))).collect()
});

/// Names ignore case, punctuation and a leading `imex`, and `*` reads as `s`.
pub(crate) fn key(name: &str) -> String {
    let plain: String = name.to_lowercase().replace('*', "s").chars().filter(|c| c.is_alphanumeric()).collect();
    plain.strip_prefix("imex").unwrap_or(&plain).to_owned()
}

pub(crate) fn names() -> Vec<String> {
    (1..=6).map(|q| format!("BDF{q}")).chain(BUILT_IN.iter().map(|(name, ..)| name.clone())).collect()
}

/// Our name for a scheme that another library calls so.
fn our_name(wanted: &str) -> Option<&'static str> {
    OTHER_NAMES.iter().find(|(_, others)| others.iter().any(|other| key(other) == wanted)).map(|(ours, _)| *ours)
}

fn by_key(wanted: &str) -> Option<Result<Entry>> {
    if let Some(scheme) = wanted.strip_prefix("bdf").and_then(|order| Scheme::bdf(order.parse().ok()?)) {
        return Some(Ok(Entry { source: Some("Hu, Shu (2019), section 2".into()), ..Entry::of(scheme) }));
    }
    let (name, node, known) = BUILT_IN.iter().find(|(name, ..)| key(name) == wanted)?;
    let entry = known.get().cloned().map_or_else(|| file::read(node, ""), Ok);
    Some(entry.map(|entry| Entry { typed: name.as_str().into(), ..known.get_or_init(|| entry).clone() }))
}

/// Says what other libraries mean by a name, unless it is typed as its paper prints it. `bare` is its key.
fn with_namesake(mut entry: Entry, name: &str, bare: &str) -> Entry {
    let difference = NAMESAKES.iter().find(|(known, _)| *known == bare && !name.contains('('));
    entry.namesake =
        difference.map(|(_, difference)| format!("`{name}` is taken for {}. {difference}", entry.scheme.name()));
    // Whoever types our own key has most likely read our list. Any other spelling comes from another library.
    if name != key(entry.scheme.name()) {
        entry.assumptions.extend(entry.namesake.clone());
    }
    entry
}

pub(crate) fn built_in(name: &str) -> Result<Entry> {
    let wanted = key(name);
    // PETSc and ARKODE put their own name in front, and ARKODE that of a half behind.
    let bare =
        ["tsarkimex", "arkimex", "arkode"].iter().find_map(|library| wanted.strip_prefix(library)).unwrap_or(&wanted);
    let bare = bare.split_once("l2saerk").or(bare.split_once("l2sadirk")).map_or(bare, |(pair, _)| pair);
    if let Some(entry) = by_key(&wanted).or_else(|| by_key(&key(our_name(&wanted).or(our_name(bare)).unwrap_or(bare))))
    {
        return entry.map(|entry| with_namesake(entry, name, bare));
    }
    if SECOND_FIFTH_ORDER_PAIR.iter().any(|start| bare.starts_with(start)) {
        return Err(Fault::Input(format!(
            "unknown scheme `{name}`: it is Kennedy and Carpenter's pair of 2019, which is not built in, and differs from their \
             ARK5(4)8L[2]SA of 2003; write its tableau into a scheme file"
        )));
    }
    let others = OTHER_NAMES.iter().flat_map(|(_, others)| others.iter().map(|other| key(other)));
    let keys: Vec<String> = names().iter().map(|name| key(name)).chain(others).collect();
    let closest = imex_formula::closest_name(&wanted, keys.iter().map(String::as_str));
    let guess = closest.map(|closest| format!("did you mean `{closest}`? ")).unwrap_or_default();
    Err(Fault::Input(format!(
        "unknown scheme `{name}`; {guess}`studies schemes` lists the built-in ones, and a study takes your own as {{file: mine.yaml}}"
    )))
}

/// A built-in scheme by its name, or else a scheme file by its path.
pub(crate) fn find(name_or_file: &str) -> Result<Entry> {
    let path = Path::new(name_or_file);
    let is_file = path.is_file() || path.extension().is_some() || path.components().count() > 1;
    if is_file { file::open(path) } else { built_in(name_or_file) }
}

/// The scheme that a study names: a built-in one, `{file: …}` from the study's `folder`, or one written in place.
pub(crate) fn in_study(node: &Node, folder: &Path) -> Result<Entry> {
    if !node.is_map() {
        built_in(node.text()?).map_err(|fault| node.fault(fault))
    } else if ["order", "family", "explicit", "implicit", "a", "c"].iter().any(|key| node.peek(key).is_some()) {
        file::read(node, "unnamed")
    } else {
        let name = node.section(&["file"])?.require("file")?;
        file::open(&folder.join(name.text()?)).map_err(|fault| name.fault(format!("in the scheme file {fault}")))
    }
}
