//! A cell as a number.

use imex_formula::{Formula, Scope};

/// A number as Rust, Fortran or a person writes it, NaN and infinity included.
pub fn number(cell: &str) -> Option<f64> {
    let cell = cell.trim().trim_start_matches('\'');
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    // Fortran drops the letter from a three-digit exponent. Any other inner sign would be a sum or a date.
    let signs = |(at, c): &(usize, char)| "+-".contains(*c) && cell[..*at].ends_with(|c: char| c.is_ascii_digit());
    if let Some((at, _)) = cell.char_indices().find(signs) {
        let fortran = cell.len() - at == 4 && cell.contains('.');
        return format!("{}e{}", &cell[..at], &cell[at..]).parse().ok().filter(|_| fortran);
    }
    let plain = cell.contains(|c: char| c.is_ascii_digit()) && cell.matches('/').count() < 2;
    plain.then(|| Formula::parse(cell, &Scope::default()).ok()?.constant())?
}
