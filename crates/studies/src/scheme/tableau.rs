//! One half of a Runge-Kutta scheme, in any of the shapes in which it is published.

use imex_input::Result;
use imex_input::published::{Cell, Constants, Rounded};
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_schemes::{Quad, Tableau};

/// What libraries call the embedded weights.
pub(crate) const EMBEDDED: [&str; 8] = ["b2", "embedded", "b_embedded", "bembed", "bhat", "b_hat", "btilde", "d"];
/// The explicit half is zero on its diagonal, and the implicit one only above it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Explicit,
    Implicit,
}

const ZERO: Rounded = Rounded { value: Quad::ZERO, rounding: 0.0 };
/// More stages are refused later, with their own message.
const MAX_ROWS: usize = 100;

#[derive(Clone)]
pub(super) struct Half {
    a: Vec<Vec<Rounded>>,
    b: Vec<Rounded>,
    pub(super) embedded: Option<Vec<Rounded>>,
    /// Whether `b` was left out, and is the last row.
    pub(super) repeats_last_row: bool,
}

fn values(cells: &[Cell], constants: &Constants) -> Result<Vec<Rounded>> {
    cells.iter().map(|cell| constants.read(cell)).collect()
}

pub(super) fn list(node: &Node, constants: &Constants) -> Result<Vec<Rounded>> {
    values(&node.cells()?, constants)
}

fn total(row: &[Rounded]) -> Rounded {
    row.iter()
        .fold(ZERO, |sum, entry| Rounded { value: sum.value + entry.value, rounding: sum.rounding + entry.rounding })
}

/// Whether two numbers differ by no more than their rounding, or that of ten digits.
fn agree(a: Rounded, b: Rounded) -> bool {
    (a.value - b.value).0.abs() <= (a.rounding + b.rounding).max(1e-8)
}

impl Half {
    pub(super) fn read(node: &Node, kind: Kind, constants: &Constants) -> Result<Self> {
        let section = node.section(&[&["a", "b", "c"][..], &EMBEDDED].concat())?;
        let b = section.optional("b", |node| list(node, constants))?;
        let a = square(section.require("a")?, kind, b.as_ref().map(Vec::len), constants)?;
        let last = &a[a.len() - 1];
        if b.is_none() && !agree(total(last), Rounded { value: Quad::ONE, ..ZERO }) {
            return Err(
                node.fault("`b` is missing here, and it cannot be the last row of `a`, whose sum is not 1; add it")
            );
        }
        if let Some(node) = section.get("c") {
            check_nodes(node, &list(node, constants)?, &a)?;
        }
        let (repeats_last_row, b) = (b.is_none(), b.unwrap_or_else(|| last.clone()));
        Ok(Self { embedded: embedded(&section, &b, constants)?, a, b, repeats_last_row })
    }

    pub(super) fn stages(&self) -> usize {
        self.a.len()
    }

    /// With a first stage that does nothing.
    pub(super) fn padded(self) -> Self {
        let shifted = |row: Vec<Rounded>| [vec![ZERO], row].concat();
        let a = [vec![ZERO; self.a.len()]].into_iter().chain(self.a).map(shifted).collect();
        Self { a, b: shifted(self.b), embedded: self.embedded.map(shifted), ..self }
    }

    pub(super) fn with_embedded_weights(&self) -> Self {
        Self { b: self.embedded.clone().unwrap_or_else(|| self.b.clone()), ..self.clone() }
    }

    /// The tableau of one `part` of each entry.
    pub(super) fn tableau(&self, part: fn(&Rounded) -> Quad) -> Tableau {
        let row = |row: &Vec<Rounded>| row.iter().map(part).collect();
        Tableau::new(self.a.iter().map(row).collect(), row(&self.b))
    }
}

/// The matrix, with the zeros that a triangle leaves out. `weights` is the length of `b`, if that is given.
fn square(node: &Node, kind: Kind, weights: Option<usize>, constants: &Constants) -> Result<Vec<Vec<Rounded>>> {
    let mut cells = node.rows_of_cells()?;
    // YAML folds the lines of a bracket into one, and C keeps a matrix in one list.
    if let [flat] = &cells[..]
        && let Some(size) = Some(flat.len().isqrt()).filter(|size| *size > 1 && size * size == flat.len())
    {
        cells = flat.chunks(size).map(<[Cell]>::to_vec).collect();
    }
    if !(1..=MAX_ROWS).contains(&cells.len()) {
        return Err(node.fault("give `a` 1 to 64 rows, as in [[0, 0], [1, 0]] or [0 0; 1 0]"));
    }
    let mut rows: Vec<Vec<Rounded>> = cells.iter().map(|row| values(row, constants)).collect::<Result<_>>()?;
    let is_full = rows.iter().all(|row| row.len() == rows.len());
    let starts_below_diagonal = kind == Kind::Explicit && matches!(rows[0][..], [first] if first.value != Quad::ZERO);
    let lacks_first_row = match weights {
        Some(weights) => weights == rows.len() + 1 && (!is_full || starts_below_diagonal),
        None => starts_below_diagonal,
    };
    let (given, size) = (usize::from(lacks_first_row), rows.len() + usize::from(lacks_first_row));
    rows.splice(..0, lacks_first_row.then(Vec::new));

    // Every row must follow one pattern, so that an entry that was lost in typing is not filled in.
    let patterns: [&dyn Fn(usize) -> usize; 4] = [&|_| size, &|i| i + 1, &|i| i, &|_| size - 1];
    let patterns = &patterns[..if kind == Kind::Explicit { 4 } else { 2 }];
    let is_blank = |i: usize| i == 0 && rows[0].len() <= size && rows[0].iter().all(|entry| entry.value == Quad::ZERO);
    let misfits =
        patterns.iter().map(|length| Vec::from_iter((0..size).filter(|&i| rows[i].len() != length(i) && !is_blank(i))));
    if let Some(&i) = misfits.min_by_key(Vec::len).unwrap_or_default().first() {
        return Err(cells[i - given].first().map_or(node, |cell| cell.node).fault(format!(
            "row {} has {} entries, but `a` has {} rows; write it square, or as a lower triangle in every row",
            i - given + 1,
            rows[i].len(),
            cells.len()
        )));
    }
    rows.iter_mut().for_each(|row| row.resize(size, ZERO));
    Ok(rows)
}

/// A first node of 0 may be left out.
fn check_nodes(node: &Node, given: &[Rounded], a: &[Vec<Rounded>]) -> Result<()> {
    let given = if given.len() + 1 == a.len() { &[&[ZERO], given].concat() } else { given };
    let is_wrong = |&i: &usize| given.get(i).zip(a.get(i)).is_none_or(|(&c, row)| !agree(c, total(row)));
    match (0..given.len().max(a.len())).find(is_wrong) {
        Some(i) => Err(node.fault(format!(
            "entry {0} of `c` is not the sum of row {0} of `a`; check that row, or leave `c` out",
            i + 1
        ))),
        None => Ok(()),
    }
}

fn embedded(section: &Section, b: &[Rounded], constants: &Constants) -> Result<Option<Vec<Rounded>>> {
    let mut given = EMBEDDED.into_iter().filter_map(|key| section.get(key));
    let Some(node) = given.next() else { return Ok(None) };
    if let Some(second) = given.next() {
        return Err(second.fault("these are a second set of embedded weights; keep one"));
    }
    let weights = list(node, constants)?;
    if weights.len() != b.len() {
        return Err(node.fault(format!(
            "there are {} embedded weights, and {} in `b`; give as many",
            weights.len(),
            b.len()
        )));
    }
    // Some libraries keep the difference of the two sets. Its sign does not change the order.
    let from_difference =
        |(b, difference): (&Rounded, &Rounded)| total(&[*b, Rounded { value: -difference.value, ..*difference }]);
    Ok(Some(if agree(total(&weights), ZERO) { b.iter().zip(&weights).map(from_difference).collect() } else { weights }))
}
