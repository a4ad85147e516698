//! From a file, a text or cells to rows of errors.

use crate::account::Account;
use crate::advice::Flag;
use crate::choices::Choices;
use crate::container::{self, Content};
use crate::layout::{self, Sight};
use crate::meaning::{self, Curves};
use crate::place::{Gravity, Obstacle, Reading};
use crate::value::NOT_COMPUTED;
use imex_input::text::printable;
use imex_input::{Fault, Result, encoding};
use imex_orders::row::Row;
use std::path::Path;

/// Trying a flag reads the table again. This many cells may be read for that, or else [`FEWEST_TRIALS`] tables; a flag that is
/// left untried is not suggested.
const CELLS_FOR_TRIALS: usize = 1_000_000;
const FEWEST_TRIALS: usize = 3;
const MAX_BYTES: u64 = 20_000_000;

pub struct ErrorTable {
    /// For each column of errors, in the order of the file.
    pub rows: Vec<Row>,
    /// What their step is called.
    pub step_name: String,
    /// Which column is which, and which rows were left out and why.
    pub account: Vec<String>,
    /// The doubts of this reading, each with what settles it.
    pub cautions: Vec<String>,
}

pub fn read_file(path: &Path, choices: &Choices) -> Result<ErrorTable> {
    let (bytes, file) = (encoding::read_bytes(path, MAX_BYTES)?, path.display().to_string());
    let mut account = Account::default();
    let content = container::of_bytes(&bytes, &mut account)
        .map_err(|cause| Fault::Input(printable(&format!("{file}: {cause}"))))?;
    interpret(content, account, &file, choices)
}

/// `file` names the text in messages.
pub fn read_text(text: &str, file: &str, choices: &Choices) -> Result<ErrorTable> {
    interpret(container::of_text(text), Account::default(), file, choices)
}

/// From named columns of equal length, such as those of a data frame. `source` names them in messages.
pub fn read_cells(names: Vec<String>, rows: Vec<Vec<String>>, source: &str, choices: &Choices) -> Result<ErrorTable> {
    interpret(Content::Columns { layout: "columns", names, rows }, Account::default(), source, choices)
}

/// The first of the `sights` whose reading passes; or else what stands in the way of the first.
fn read(sights: &[Sight], choices: &Choices) -> Reading<(Curves, Account)> {
    let mut obstacles = Vec::new();
    for (tables, account) in sights {
        let mut account = account.clone();
        match tables.clone().and_then(|tables| meaning::of_tables(tables, choices, &mut account)) {
            Ok(curves) => return Ok((curves, account)),
            Err(obstacle) => obstacles.push(obstacle),
        }
    }
    Err(obstacles.swap_remove(0))
}

fn interpret(content: Content, mut account: Account, file: &str, choices: &Choices) -> Result<ErrorTable> {
    choices.check().map_err(|message| Fault::Input(format!("{file}: {message}")))?;
    let uncomputed = content.first_uncomputed_formula();
    if choices.lines.is_some() {
        account.say("Only the lines that were asked for are read.");
    }
    let sights = layout::sights(content, choices.lines.as_ref());
    let tables = sights.iter().flat_map(|(tables, _)| tables.iter().flatten());
    let cells: usize = tables.map(|table| table.records.len() * table.names.len()).sum();
    let mut tried: Vec<(Vec<Flag>, bool)> = Vec::new();
    let mut passes = |flags: &[Flag]| {
        let may_try = tried.len() < (CELLS_FOR_TRIALS / cells.max(1)).max(FEWEST_TRIALS);
        tried.iter().find(|(known, _)| known == flags).map(|(_, passes)| *passes).unwrap_or_else(|| {
            let choices = choices.with(flags);
            let passes = may_try
                && choices.check().is_ok()
                && read(&sights, &choices).is_ok_and(|(curves, _)| curves.has_slope());
            tried.push((flags.to_vec(), passes));
            passes
        })
    };
    match read(&sights, choices) {
        Ok((Curves { rows, step_name }, own)) => {
            account.absorb(own);
            let (account, cautions) = account.close(passes);
            Ok(ErrorTable { rows, step_name, account, cautions })
        }
        Err(obstacle) => {
            // Formulas with no value may be why no table was seen at all.
            let Obstacle { place, remark, gravity, .. } = match uncomputed {
                Some(place) if obstacle.gravity != Gravity::Wrong => place.wrong(NOT_COMPUTED),
                _ => obstacle,
            };
            // A cell that is wrong stays so when the table is turned.
            let remark = if choices.transpose || gravity == Gravity::Wrong {
                remark
            } else {
                remark.or("give {} if the levels run across", [Flag::Transpose])
            };
            Err(Fault::Input(printable(&format!("{file}, {place}: {}", remark.worded(&mut passes)))))
        }
    }
}
