//! `cargo xtask bench --baseline`: our speed as ratios, each taken in one run.

use crate::rows::{ANY, Programs, Row};
use crate::tools::{Result, Stop, duration, interleaved, quantile};
use std::time::Instant;

/// A ratio within this share of its target, on either side, is timed more often.
const NEAR: f64 = 0.2;
const ROUNDS: usize = 3;
const FURTHER_ROUNDS: usize = 8;

/// `options` may hold `--quick`, and a part of the names of the wanted rows.
pub fn table(options: &[&str]) -> Result<bool> {
    let (is_quick, filter) = match options {
        [] => (false, ""),
        ["--quick"] => (true, ""),
        ["--quick", filter] | [filter, "--quick"] => (true, *filter),
        [filter] if !filter.starts_with("--") => (false, *filter),
        _ => return Err(Stop::Usage("`bench --baseline` takes only --quick and one filter".into())),
    };
    let programs = Programs::build()?;
    let (mut rows, lacking) = programs.rows()?;
    lacking.iter().for_each(|advice| eprintln!("{advice}"));
    rows.retain(|row| row.name.contains(filter) && (row.is_quick || !is_quick));
    if rows.is_empty() {
        return Err(Stop::Usage(format!("no row has `{filter}` in its name")));
    }
    println!("{:32}{:>12}{:>12}{:>9}  target", "first / second", "first", "second", "ratio");
    let (begun, mut missed) = (Instant::now(), 0);
    for (place, row) in (1..).zip(&rows) {
        let tell = |doing: &str| {
            eprintln!("  [{place}/{}, {} s] {doing} {}", rows.len(), begun.elapsed().as_secs(), row.name);
        };
        missed += usize::from(!measure(row, tell)?);
    }
    println!("{} row(s) in {} s; {missed} target(s) missed", rows.len(), begun.elapsed().as_secs());
    Ok(missed == 0)
}

/// Prints a row, and tells whether it meets its target.
fn measure(Row { name, first, second, target, .. }: &Row, tell: impl Fn(&str)) -> Result<bool> {
    let medians = |pairs: &[[f64; 2]]| [0, 1].map(|side| quantile(pairs.iter().map(|pair| pair[side]), 0.5));
    tell("timing");
    let mut pairs = interleaved(ROUNDS, first, second)?;
    let [rough_first, rough_second] = medians(&pairs);
    if [target.start(), target.end()].iter().any(|&bound| (rough_first / rough_second / bound - 1.0).abs() < NEAR) {
        tell("near its target, so timing again");
        pairs.extend(interleaved(FURTHER_ROUNDS, first, second)?);
    }
    let [first, second] = medians(&pairs);
    let (ratio, is_met) = (first / second, target.contains(&(first / second)));
    let wanted = match (*target.start(), *target.end()) {
        (least, f64::INFINITY) => format!("≥ {least}"),
        (0.0, most) => format!("≤ {most}"),
        (least, most) => format!("{least:.2} to {most}"),
    };
    let verdict =
        if *target == ANY { String::new() } else { format!("{wanted} {}", if is_met { "met" } else { "MISSED" }) };
    println!("{name:32}{:>12}{:>12}{ratio:9.2}  {verdict}", duration(first), duration(second));
    Ok(is_met)
}
