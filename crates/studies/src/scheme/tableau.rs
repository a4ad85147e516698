//! One half of a Runge-Kutta scheme, in any of the shapes in which it is published.

use imex_input::Result;
use imex_input::published::{ButcherArray, Cell, Constants, Rounded};
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_schemes::{MAX_STAGES, Part, Quad, Tableau};

/// What libraries call the embedded weights.
pub(crate) const EMBEDDED: [&str; 8] = ["b2", "embedded", "b_embedded", "bembed", "bhat", "b_hat", "btilde", "d"];
/// The keys of a half.
pub(super) fn keys() -> Vec<&'static str> {
    [&["a", "b", "c"][..], &EMBEDDED].concat()
}

pub(super) const ZERO: Rounded = Rounded { value: Quad::ZERO, rounding: 0.0 };
/// The value of a coefficient, and its rounding.
pub(super) const PARTS: [fn(&Rounded) -> Quad; 2] = [|entry| entry.value, |entry| entry.rounding.into()];

#[derive(Clone)]
pub(super) struct Half {
    a: Vec<Vec<Rounded>>,
    b: Vec<Rounded>,
    pub(super) embedded: Option<Vec<Rounded>>,
    /// What was filled in for `b`, as the rest of a sentence that starts with it.
    pub(super) assumed: Option<&'static str>,
}

pub(super) fn values(cells: &[Cell], constants: &Constants) -> Result<Vec<Rounded>> {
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

fn check_stages(node: &Node, stages: usize) -> Result<()> {
    match stages {
        0 => Err(node.fault("give `a` its rows, as in [[0, 0], [1, 0]] or [0 0; 1 0]")),
        1..=MAX_STAGES => Ok(()),
        _ => Err(node.fault(format!(
            "the tableau has {stages} stages, which is over the limit of {MAX_STAGES} stages; a longer one can only be studied \
             through a solver of your own, as `model: external`"
        ))),
    }
}

/// Whether a half has no `b`, and one or two more rows in `a` than each has entries.
pub(super) fn has_weights_below(node: &Node) -> bool {
    let rows = node.peek("a").filter(|_| node.peek("b").is_none()).and_then(|a| a.rows_of_cells().ok());
    rows.is_some_and(|rows| {
        rows.len() > 1
            && rows
                .iter()
                .all(|row| row.len() == rows[0].len() && (1..=2).contains(&rows.len().saturating_sub(row.len())))
    })
}

/// The part that a tableau under no name is for, by its diagonal.
pub(super) fn part_of(section: &Section, constants: &Constants) -> Result<Part> {
    let rows = section.require("a")?.rows_of_cells()?;
    let weights = section.optional("b", Node::cells)?.map_or(rows.len(), |weights| weights.len());
    let diagonal = rows.iter().enumerate().filter_map(|(i, row)| row.get(i).filter(|_| weights <= rows.len()));
    let entries = diagonal.map(|cell| constants.read(cell)).collect::<Result<Vec<_>>>()?;
    Ok(if entries.iter().all(|entry| entry.value == Quad::ZERO) { Part::Explicit } else { Part::Implicit })
}

impl Half {
    /// From its keys, or from a whole array. The weights `may_be_below` the matrix in `a`.
    pub(super) fn read(node: &Node, part: Part, may_be_below: bool, constants: &Constants) -> Result<Self> {
        match node.butcher_array() {
            Some(array) => Self::of_array(node, array, constants),
            None => {
                let constant = node.entries()?.iter().find(|(key, value)| {
                    let is_known =
                        key.text().is_ok_and(|key| keys().iter().any(|known| known.eq_ignore_ascii_case(key)));
                    !is_known && key.text().is_ok_and(Constants::names_in([node])) && !value.is_empty()
                });
                if let Some((key, _)) = constant {
                    let name = key.text()?;
                    return Err(
                        key.fault(format!("a half holds no constant; move `{name}` up, beside `{}`", part.name()))
                    );
                }
                Self::of_keys(&node.section(&keys())?, part, may_be_below, constants)
            }
        }
    }

    pub(super) fn of_keys(section: &Section, part: Part, may_be_below: bool, constants: &Constants) -> Result<Self> {
        let matrix = section.require("a")?;
        let (mut cells, mut below) = (matrix.rows_of_cells()?, Vec::new());
        if may_be_below && has_weights_below(section.node) {
            below = cells.split_off(cells[0].len()).iter().map(|row| values(row, constants)).collect::<Result<_>>()?;
        }
        let mut below = below.into_iter();
        let given = section.optional("b", |node| list(node, constants))?;
        let a = square(("a", matrix), cells, part, given.as_ref().map(Vec::len), constants)?;
        if let Some(node) = section.get("c") {
            check_nodes(node, &list(node, constants)?, &a)?;
        }
        let (b, assumed) = match (given, below.next()) {
            // Ascher, Ruuth and Spiteri leave out the first column of the implicit half, which is zero.
            (Some(b), _) if b.len() + 1 == a.len() && a.iter().all(|row| row[0].value == Quad::ZERO) => {
                ([vec![ZERO], b].concat(), Some("is one weight short, and gets a first weight of 0"))
            }
            (Some(b), _) if b.len() + 1 == a.len() => {
                ([b, vec![ZERO]].concat(), Some("is one weight short, and gets a last weight of 0"))
            }
            (Some(b), _) if b.len() != a.len() => {
                let (weights, stages) = (b.len(), a.len());
                return Err(section.place("b").fault(format!(
                    "`b` has {weights} weights, and `a` has {stages} stages; give one weight for each stage"
                )));
            }
            (Some(b), _) => (b, None),
            (None, Some(b)) => (b, Some("is not given, and is taken from the row below the square matrix in `a`")),
            (None, None) => (last_row(section.node, &a)?, Some(FROM_LAST_ROW)),
        };
        let embedded = match EMBEDDED.map(|key| section.get(key)).into_iter().flatten().collect::<Vec<_>>()[..] {
            [] => below.next(),
            [node] => Some(embedded(node, list(node, constants)?, &b)?),
            [_, second, ..] => return Err(second.fault("these are a second set of embedded weights; keep one")),
        };
        Ok(Self { a, b, embedded, assumed })
    }

    /// In print, zeros are often left blank. The nodes show whether an entry is lost.
    fn of_array(node: &Node, array: ButcherArray, constants: &Constants) -> Result<Self> {
        let stages = array.rows.len();
        check_stages(node, stages)?;
        let filled = |cells: &Vec<Cell>| {
            match cells.len() <= stages {
            true => Ok([values(cells, constants)?, vec![ZERO; stages - cells.len()]].concat()),
            false => Err(node.fault(format!(
                "a row of this array has {} entries beside its node, and there are {stages} stages; write c | a above, and \
                 leave the place of c empty before the weights",
                cells.len()
            ))),
        }
        };
        let a = array.rows.iter().map(filled).collect::<Result<Vec<_>>>()?;
        check_nodes(node, &values(&array.nodes, constants)?, &a)?;
        let mut weights = array.weights.iter().map(filled).collect::<Result<Vec<_>>>()?.into_iter();
        let (b, assumed) =
            weights.next().map_or_else(|| last_row(node, &a).map(|b| (b, Some(FROM_LAST_ROW))), |b| Ok((b, None)))?;
        let embedded = weights.next().map(|weights| embedded(node, weights, &b)).transpose()?;
        if weights.next().is_some() {
            return Err(
                node.fault("this array has more than two rows with no node; keep the weights and one embedded set")
            );
        }
        Ok(Self { a, b, embedded, assumed })
    }

    /// The half that a single tableau with this many stages lacks.
    pub(super) fn zero(stages: usize) -> Self {
        Self { a: vec![vec![ZERO; stages]; stages], b: vec![ZERO; stages], embedded: None, assumed: None }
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

const FROM_LAST_ROW: &str = "is not given, and is taken to be the last row of `a`";

fn last_row(node: &Node, a: &[Vec<Rounded>]) -> Result<Vec<Rounded>> {
    let last = a.last().filter(|last| agree(total(last), Rounded { value: Quad::ONE, ..ZERO }));
    last.cloned().ok_or_else(|| {
        node.fault("`b` is missing here, and it cannot be the last row of `a`, whose sum is not 1; add it")
    })
}

/// The matrix, with the zeros that a triangle leaves out. `weights` is the length of `b`, if that is given.
pub(super) fn square(
    (key, node): (&str, &Node),
    mut cells: Vec<Vec<Cell>>,
    part: Part,
    weights: Option<usize>,
    constants: &Constants,
) -> Result<Vec<Vec<Rounded>>> {
    // YAML folds the lines of a bracket into one, and C keeps a matrix in one list.
    if let [flat] = &cells[..]
        && let Some(size) = Some(flat.len().isqrt()).filter(|size| *size > 1 && size * size == flat.len())
    {
        cells = flat.chunks(size).map(<[Cell]>::to_vec).collect();
    }
    check_stages(node, cells.len())?;
    let mut rows: Vec<Vec<Rounded>> = cells.iter().map(|row| values(row, constants)).collect::<Result<_>>()?;
    let is_full = rows.iter().all(|row| row.len() == rows.len());
    let starts_below_diagonal = part == Part::Explicit && matches!(rows[0][..], [first] if first.value != Quad::ZERO);
    let lacks_first_row = match weights {
        Some(weights) => weights == rows.len() + 1 && (!is_full || starts_below_diagonal),
        None => starts_below_diagonal,
    };
    let (given, size) = (usize::from(lacks_first_row), rows.len() + usize::from(lacks_first_row));
    rows.splice(..0, lacks_first_row.then(Vec::new));

    // Every row must follow one pattern, so that an entry that was lost in typing is not filled in.
    let patterns: [&dyn Fn(usize) -> usize; 4] = [&|_| size, &|i| i + 1, &|i| i, &|_| size - 1];
    let patterns = &patterns[..if part == Part::Explicit { 4 } else { 2 }];
    let is_blank = |i: usize| i == 0 && rows[0].len() <= size && rows[0].iter().all(|entry| entry.value == Quad::ZERO);
    let misfits =
        patterns.iter().map(|length| Vec::from_iter((0..size).filter(|&i| rows[i].len() != length(i) && !is_blank(i))));
    if let Some(&i) = misfits.min_by_key(Vec::len).unwrap_or_default().first() {
        return Err(cells[i - given].first().map_or(node, |cell| cell.node).fault(format!(
            "row {} has {} entries, but `{key}` has {} rows; write it square, or as a lower triangle in every row",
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

fn embedded(node: &Node, weights: Vec<Rounded>, b: &[Rounded]) -> Result<Vec<Rounded>> {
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
    Ok(if agree(total(&weights), ZERO) { b.iter().zip(&weights).map(from_difference).collect() } else { weights })
}
