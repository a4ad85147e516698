//! Scheme files, and the built-in schemes, which have the same form.

use imex_input::encoding::read_text;
use imex_input::yaml::{MAX_BYTES, Node};
use imex_input::{Fault, Result};
use imex_schemes::{Method, Quad, Scheme, Tableau};
use std::path::Path;
use std::sync::LazyLock;

const FILES: [(&str, &str); 2] = [
    ("multistep.yaml", include_str!("../catalogue/multistep.yaml")),
    ("runge-kutta.yaml", include_str!("../catalogue/runge-kutta.yaml")),
];

/// A scheme with what its file says about it.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) scheme: Scheme,
    pub(crate) source: Option<String>,
    pub(crate) note: Option<String>,
}

/// The YAML of each built-in scheme, by name. Each is validated when it is asked for.
static BUILT_IN: LazyLock<Vec<(String, Node)>> = LazyLock::new(|| {
    let lists = FILES.iter().filter_map(|(name, text)| Node::parse(text, name).ok());
    let nodes = lists.flat_map(|list| list.one_or_many().to_vec());
    nodes.filter_map(|node| Some((node.peek("name")?.label().ok()?, node))).collect()
});

/// Names ignore case, punctuation and a leading `imex`, and `*` reads as `s`.
pub(crate) fn key(name: &str) -> String {
    let plain: String = name.to_lowercase().replace('*', "s").chars().filter(|c| c.is_alphanumeric()).collect();
    plain.strip_prefix("imex").unwrap_or(&plain).to_owned()
}

pub(crate) fn names() -> Vec<String> {
    (1..=6).map(|q| format!("BDF{q}")).chain(BUILT_IN.iter().map(|(name, _)| name.clone())).collect()
}

pub(crate) fn built_in(name: &str) -> Result<Entry> {
    let wanted = key(name);
    if let Some(scheme) = wanted.strip_prefix("bdf").and_then(|order| Scheme::bdf(order.parse().ok()?)) {
        return Ok(Entry { scheme, source: Some("Hu, Shu (2019), section 2".into()), note: None });
    }
    if let Some((_, node)) = BUILT_IN.iter().find(|(name, _)| key(name) == wanted) {
        return read(node, "");
    }
    let keys: Vec<String> = names().iter().map(|name| key(name)).collect();
    let closest = imex_formula::closest_name(&wanted, keys.iter().map(String::as_str));
    let guess = closest.map(|closest| format!("did you mean `{closest}`? ")).unwrap_or_default();
    Err(Fault::Input(format!(
        "unknown scheme `{name}`; {guess}`studies schemes` lists the built-in ones, and a study takes your own as {{file: mine.yaml}}"
    )))
}

pub(crate) fn from_file(path: &Path) -> Result<Entry> {
    let node = Node::parse(&read_text(path, MAX_BYTES)?, &path.display().to_string())?;
    read(&node, &path.file_stem().unwrap_or_default().to_string_lossy())
}

/// A built-in scheme by its name, or else a scheme file by its path.
pub(crate) fn find(name_or_file: &str) -> Result<Entry> {
    let path = Path::new(name_or_file);
    let is_file = path.is_file() || path.extension().is_some() || path.components().count() > 1;
    if is_file { from_file(path) } else { built_in(name_or_file) }
}

/// The scheme that a study names: a built-in one, `{file: …}` from the study's `folder`, or one written in place.
pub(crate) fn in_study(node: &Node, folder: &Path) -> Result<Scheme> {
    let entry = if !node.is_map() {
        built_in(node.text()?).map_err(|fault| node.fault(fault))?
    } else if node.peek("order").is_some() {
        read(node, "unnamed")?
    } else {
        let file = node.section(&["file"])?.require("file")?;
        from_file(&folder.join(file.text()?)).map_err(|fault| file.fault(format!("in the scheme file {fault}")))?
    };
    Ok(entry.scheme)
}

fn numbers(node: &Node) -> Result<Vec<Quad>> {
    node.list()?.iter().map(Node::extended_number).collect()
}

fn tableau(node: &Node) -> Result<Tableau> {
    let section = node.section(&["a", "b", "c"])?;
    let rows = section.require("a")?.list()?;
    let b = numbers(section.require("b")?)?;
    let a: Vec<Vec<Quad>> = rows.iter().map(numbers).collect::<Result<_>>()?;
    if let Some((node, row)) = rows.iter().zip(&a).find(|(_, row)| row.len() != a.len()) {
        return Err(node.fault(format!(
            "this row has {} entries, but `a` has {} rows; write it square, zeros included",
            row.len(),
            a.len()
        )));
    }
    let tableau = Tableau::new(a, b);
    if let Some(node) = section.get("c") {
        let (given, sums) = (numbers(node)?, tableau.nodes());
        if let Some(i) = (0..given.len().max(sums.len()))
            .find(|&i| given.get(i).zip(sums.get(i)).is_none_or(|(c, sum)| (c - sum).0.abs() > 1e-8))
        {
            return Err(node.fault(format!(
                "entry {0} of `c` is not the sum of row {0} of `a`; check that row, or leave `c` out",
                i + 1
            )));
        }
    }
    Ok(tableau)
}

fn read(node: &Node, default_name: &str) -> Result<Entry> {
    let section = node.section(&["name", "order", "source", "note", "alpha", "explicit", "implicit"])?;
    let (explicit, implicit) = (section.require("explicit")?, section.require("implicit")?);
    let method = if explicit.is_map() && section.get("alpha").is_none() {
        Method::RungeKutta { explicit: tableau(explicit)?, implicit: tableau(implicit)? }
    } else {
        Method::Multistep {
            alpha: numbers(section.require("alpha")?)?,
            explicit: numbers(explicit)?,
            implicit: numbers(implicit)?,
        }
    };
    let name = section.optional("name", Node::label)?.unwrap_or(default_name.into());
    let scheme = Scheme::new(&name, section.require("order")?.count(1, 100)?, method);
    let remark = |key: &str| section.optional(key, |node| Ok(node.text()?.to_owned()));
    Ok(Entry {
        scheme: scheme.map_err(|error| section.place(error.part).fault(error))?,
        source: remark("source")?,
        note: remark("note")?,
    })
}

/// What a user should know before trusting runs with this scheme.
pub(crate) fn caveats(scheme: &Scheme) -> Vec<String> {
    let mut caveats = Vec::new();
    if scheme.defect() > 1e-14 {
        caveats.push(format!(
            "the coefficients of {} meet their order conditions only to {:.1e}, which sets an error floor of about that \
             size; give more digits, or exact formulas, to lower it",
            scheme.name(),
            scheme.defect()
        ));
    }
    if scheme.steps() > 1 && !scheme.analyse().zero_stable {
        caveats.push(format!("{} is not zero-stable, so it cannot converge; check `alpha`", scheme.name()));
    }
    caveats
}
