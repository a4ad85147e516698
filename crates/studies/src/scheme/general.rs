//! Reading a general linear method, in its own notation or in that of Peer methods.

use super::tableau::{self, ZERO};
use imex_input::Result;
use imex_input::published::{Constants, Rounded};
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_schemes::{GeneralHalf, GeneralLinear, MAX_STAGES, Method, Part, Quad, Scheme, derived};

pub(crate) const KEYS: [&str; 3] = ["c", "u", "v"];
pub(crate) const PEER_KEYS: [&str; 5] = ["c", "p", "r", "s2", "q"];
/// The value of `q` that asks for it to be computed.
const AUTO: &str = "auto";

type Matrix = Vec<Vec<Rounded>>;

fn nodes(section: &Section, constants: &Constants) -> Result<Vec<Rounded>> {
    let (node, nodes) = (section.place("c"), tableau::list(section.require("c")?, constants)?);
    match nodes.len() {
        1..=MAX_STAGES => Ok(nodes),
        count => Err(node.fault(format!(
            "`c` has {count} entries; give the time of each stage, for 1 to the limit of {MAX_STAGES} stages"
        ))),
    }
}

/// The rows as they are typed, or those of this length from one flat list.
fn rows(node: &Node, [rows, columns]: [usize; 2], constants: &Constants) -> Result<Matrix> {
    let typed = node.rows_of_cells()?.iter().map(|row| tableau::values(row, constants)).collect::<Result<Matrix>>()?;
    Ok(match &typed[..] {
        [flat] if flat.len() == rows * columns && columns > 0 => {
            flat.chunks(columns).map(<[Rounded]>::to_vec).collect()
        }
        _ => typed,
    })
}

/// The values, and their rounding.
pub(super) fn read(section: &Section, constants: &Constants) -> Result<[Method; 2]> {
    let (c, v) = (nodes(section, constants)?, section.require("v")?);
    let carried = match &v.rows_of_cells()?[..] {
        [flat] => flat.len().isqrt(),
        rows => rows.len(),
    };
    let stages = c.len();
    let (u, v) = (rows(section.require("u")?, [stages, carried], constants)?, rows(v, [carried; 2], constants)?);
    if Part::BOTH.iter().all(|part| section.get(part.name()).is_none()) {
        return Err(section
            .node
            .fault("the coefficients are missing here; add `explicit`, `implicit` or both, each with `a` and `b`"));
    }
    let half = |part: Part| -> Result<[Matrix; 2]> {
        let Some(node) = section.get(part.name()) else {
            return Ok([stages, v.len()].map(|rows| vec![vec![ZERO; stages]; rows]));
        };
        let half = node.section(&["a", "b"])?;
        let a = half.require("a")?;
        let a = tableau::square(("a", a), a.rows_of_cells()?, part, Some(stages), constants)?;
        Ok([a, rows(half.require("b")?, [v.len(), stages], constants)?])
    };
    let halves = [half(Part::Explicit)?, half(Part::Implicit)?];
    Ok(tableau::PARTS.map(|part| {
        let matrix = |matrix: &Matrix| Vec::from_iter(matrix.iter().map(|row| row.iter().map(part).collect()));
        let [explicit, implicit] = halves.each_ref().map(|[a, b]| GeneralHalf::new(matrix(a), matrix(b)));
        Method::GeneralLinear(GeneralLinear::new(
            c.iter().map(part).collect(),
            matrix(&u),
            matrix(&v),
            explicit,
            implicit,
        ))
    }))
}

/// Where Q comes from.
#[derive(Clone, Copy)]
enum Q {
    Zero,
    Given,
    Computed,
}

/// The same for a Peer method.
///
/// Papers leave Q out both where it is zero and where it follows from the rest. A Q that is computed hides any wrong coefficient, so
/// it is taken unasked only if the method then is superconvergent, which no slip brings about.
pub(super) fn read_peer(
    section: &Section,
    constants: &Constants,
    assumptions: &mut Vec<String>,
) -> Result<[Method; 2]> {
    let c = nodes(section, constants)?;
    let (stages, is_auto) = (c.len(), section.get("q").is_some_and(|q| q.choice(&[(AUTO, ())]).is_ok()));
    let is_given = section.get("q").is_some() && !is_auto;
    let mut entries = c;
    for (key, triangle) in [("p", None), ("r", Some(Part::Implicit)), ("s2", Some(Part::Explicit)), ("q", None)] {
        if key != "q" || is_given {
            entries.extend(peer_matrix((key, section.require(key)?), triangle, stages, constants)?.concat());
        }
    }
    let [values, moves] = tableau::PARTS.map(|part| Vec::from_iter(entries.iter().map(part)));
    let with = |q: Q| {
        derived(&values, &moves, |entries| peer(entries, stages, q))
            .ok_or_else(|| section.place("c").fault("two nodes of this Peer method are equal; give each stage its own"))
    };
    if section.get("q").is_some() {
        return with(if is_given { Q::Given } else { Q::Computed });
    }
    let has_order = |[method, rounding]: &[Method; 2], order: usize| {
        Scheme::rounded("", Some(order), method.clone(), rounding.clone()).is_ok()
    };
    let (plain, completed) = (with(Q::Zero)?, with(Q::Computed)?);
    if has_order(&plain, stages) {
        Ok(plain)
    } else if has_order(&completed, stages + 1) {
        assumptions.push(format!(
            "`q` is not given, and is computed for stage order {stages}; write `q: {AUTO}` to confirm it"
        ));
        Ok(completed)
    } else {
        assumptions
            .push(format!("V is `p`, and `q` is taken as 0; with `q: {AUTO}` it is computed for stage order {stages}"));
        Ok(plain)
    }
}

/// It may have to be the lower `triangle` of a half.
fn peer_matrix(
    (key, node): (&str, &Node),
    triangle: Option<Part>,
    stages: usize,
    constants: &Constants,
) -> Result<Matrix> {
    let matrix = match triangle {
        Some(part) => tableau::square((key, node), node.rows_of_cells()?, part, Some(stages), constants)?,
        None => rows(node, [stages; 2], constants)?,
    };
    if matrix.len() != stages || matrix.iter().any(|row| row.len() != stages) {
        return Err(node
            .fault(format!("`{key}` must be {stages} × {stages}; give it a row and a column for each entry of `c`")));
    }
    let Some(part) = triangle else { return Ok(matrix) };
    let (offset, place) = if part == Part::Explicit { (0, "on and above") } else { (1, "above") };
    match (0..stages).find(|&i| matrix[i][i + offset..].iter().any(|entry| entry.value != Quad::ZERO)) {
        Some(i) => Err(node
            .fault(format!("row {} of `{key}` must be zero {place} the diagonal; is the matrix transposed?", i + 1))),
        None => Ok(matrix),
    }
}

/// From c, and then the rows of P, R, S₂ and perhaps Q.
fn peer(entries: &[Quad], stages: usize, q: Q) -> Option<Method> {
    let rows = Vec::from_iter(entries.chunks(stages).map(<[Quad]>::to_vec));
    let (c, matrices) = (&rows[0], Vec::from_iter(rows[1..].chunks(stages)));
    let q = match q {
        Q::Zero => None,
        Q::Given => Some(matrices[3].to_vec()),
        Q::Computed => Some(GeneralLinear::peer_q(c, matrices[0], matrices[1])?),
    };
    GeneralLinear::peer(c.clone(), matrices[0], matrices[1], matrices[2], q.as_deref()).map(Method::GeneralLinear)
}
