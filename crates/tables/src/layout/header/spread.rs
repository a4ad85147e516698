//! Spreading one line of a header over the columns.

use super::phrases;
use super::signs::name_cells;
use crate::account::Account;
use crate::layout::aligned::{Grid, column_under};
use crate::layout::line::{Cell, Line, cells};
use crate::names::{Kind, is_plain};
use crate::place::Reading;
use crate::value::Value;
use imex_input::delimited::Delimiter;
use std::ops::Range;

fn texts(cells: &[Cell]) -> Vec<String> {
    cells.iter().map(|cell| cell.text.clone()).collect()
}

fn padded(mut names: Vec<String>, width: usize) -> Vec<String> {
    names.resize(width, String::new());
    names
}

fn after_nameless_column(names: Vec<String>) -> Vec<String> {
    [vec![String::new()], names].concat()
}

/// Whether the first name is one for numbers such as 0, 1, 2.
fn names_counter(header: &str) -> bool {
    matches!(Kind::of(header.split_whitespace().next().unwrap_or_default()), Kind::Level | Kind::Aside)
}

/// Each name goes to the column under it.
fn by_place(names: &[Cell], extents: &[Range<usize>]) -> Vec<String> {
    let mut placed = vec![String::new(); extents.len()];
    for name in names {
        let own = &mut placed[column_under(&name.place, extents)];
        own.extend((!own.is_empty()).then_some(' '));
        own.push_str(&name.text);
    }
    placed
}

/// The names of a header's main line. If it `is_alone`, no other line can name what it leaves out.
pub(super) fn of_main(
    line: &Line,
    grid: &Grid,
    rows: &[Line],
    is_alone: bool,
    account: &mut Account,
) -> Reading<Vec<String>> {
    let (names, width) = (name_cells(line, rows[0].delimiter), grid.width);
    let is_delimited = names.len() > 1 && texts(&names) != texts(&cells(&line.text, Delimiter::Space));
    if !is_delimited {
        return between_spaces(line, names, grid, is_alone, account);
    }
    let names = texts(&names);
    if names.len() + 1 == width && grid.starts_with_row_numbers() {
        return Ok(after_nameless_column(names));
    }
    let beyond = |row: &Vec<String>| row.iter().skip(names.len()).any(|cell| !cell.is_empty());
    match grid.rows.iter().position(beyond).filter(|_| is_alone) {
        Some(at) => Err(rows[at].place.wrong(format!(
            "this row has {} cells and the header {}; name every column, start a remark with `#`, and with decimal commas \
             separate the cells by semicolons",
            rows[at].cells.len(),
            names.len()
        ))),
        None => Ok(padded(names, width)),
    }
}

/// Here a name may have several words, and a column may have no name.
fn between_spaces(
    line: &Line,
    mut words: Vec<Cell>,
    grid: &Grid,
    is_alone: bool,
    account: &mut Account,
) -> Reading<Vec<String>> {
    // Such as `# columns: dt error`.
    if words.len() > grid.width && words[0].text.ends_with(':') {
        words.remove(0);
    }
    let (width, wide) = (grid.width, cells(&line.text, Delimiter::WideSpace));
    let extents = grid.extents.as_deref();
    let skips_first = extents.zip(words.first()).is_some_and(|(extents, first)| first.place.start >= extents[0].end);
    let wide = if wide.iter().any(|name| name.text.contains(['│', '|'])) { words.clone() } else { wide };
    if wide.len() == width {
        return Ok(texts(&wide));
    } else if wide.len() + 1 == width && skips_first && (words.len() != width || wide.len() > 1) {
        return Ok(after_nameless_column(texts(&wide)));
    }
    // Where wider gaps part the columns, one space within a usual name does not.
    let words = if wide.len() > 1 { phrases::usual(phrases::with_norms(words, &wide)) } else { words };
    if words.len() == width {
        return Ok(texts(&words));
    }
    // R leaves the row numbers without a name.
    let lacks_first = |names: usize| names + 1 == width && grid.starts_with_row_numbers() && !names_counter(&line.text);
    if is_alone && lacks_first(words.len()) {
        return Ok(after_nameless_column(texts(&words)));
    }
    let is_aligned =
        wide.len() > 1 || (words.len() < width && (!is_alone || line.text.starts_with("  ") || words.len() == 1));
    let placed = extents.filter(|_| is_aligned).map(|extents| by_place(&words, extents));
    let named = |names: &Vec<String>| names.iter().filter(|name| !name.is_empty()).count();
    if let Some(placed) = placed.clone().filter(|placed| named(placed) == words.len().min(width)) {
        return Ok(placed);
    } else if let Some((joined, is_guess)) = phrases::reduced(words.clone(), width) {
        if is_guess {
            let names = texts(&joined).join("`, `");
            account.caution(format!(
                "the words in {} are taken for the names `{names:.200}`; put two spaces between names to be sure",
                line.place
            ));
        }
        return Ok(texts(&joined));
    } else if let Some(placed) = placed.filter(|placed| named(placed) >= wide.len()) {
        return Ok(placed);
    }
    // Such a name as `RK 2` takes two columns.
    let is_split_name = |row: &Vec<String>| !Value::of(&row[0]).is_number() && row[1].parse::<u32>().is_ok();
    if words.len() + 1 == width
        && width > 3
        && grid.rows.iter().all(is_split_name)
        && grid.rows.get(1).is_some_and(|next| next[1] == grid.rows[0][1])
    {
        return Ok(texts(&[&words[..1], &words].concat()));
    }
    // The first names can be trusted if they are plain ones.
    let is_clear = |word: &Cell| Kind::of(&word.text).is_telling();
    if words.iter().take(2).all(|word| is_plain(&word.text)) || (words.len() < width && words.iter().all(is_clear)) {
        return Ok(padded(texts(&words), width));
    }
    Err(line.place.wrong(format!(
        "the {} words of this header cannot be matched with the {width} columns below; name each column, with two spaces \
         between the names",
        words.len()
    )))
}

/// What a line above or below the main one adds to its `names`.
pub(super) fn of_other(line: &Line, names: &[String], grid: &Grid, delimiter: Delimiter) -> Vec<String> {
    if !delimiter.is_space() {
        return padded(texts(&name_cells(line, delimiter)), grid.width);
    }
    let words = cells(&line.text, Delimiter::Space);
    over_repeats(&words, names, grid).unwrap_or_else(|| {
        grid.extents
            .as_ref()
            .map_or(vec![String::new(); grid.width], |extents| by_place(&phrases::usual(words), extents))
    })
}

/// Where the same `names` come again, as `error` and `rate` do, each round of them gets one name of this line.
fn over_repeats(words: &[Cell], names: &[String], grid: &Grid) -> Option<Vec<String>> {
    let is_repeated = |name: &&String| !name.is_empty() && names.iter().filter(|other| other == name).count() > 1;
    let repeated = names.iter().take(20).find(is_repeated)?;
    let starts = Vec::from_iter((0..names.len()).filter(|&at| names[at] == *repeated));
    let before = grid.extents.as_ref().filter(|_| starts[0] > 0).map_or(0, |extents| extents[starts[0] - 1].end);
    let single = Vec::from_iter(words.iter().filter(|word| word.place.start >= before).cloned());
    let own = [phrases::close(single.clone()), single].into_iter().find(|own| own.len() == starts.len())?;
    let mut spread = vec![String::new(); grid.width];
    starts.into_iter().zip(own).for_each(|(at, name)| spread[at] = name.text);
    Some(spread)
}
