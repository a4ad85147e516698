//! Numbers and tables as people read them.

/// Writes a line to standard output. A closed pipe is no reason to stop, or to panic as `println!` does.
macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write;
        writeln!(std::io::stdout(), "{}", $crate::text::printable(&format!($($argument)*))).ok();
    }};
}

/// The same for standard error, which takes progress, warnings and faults.
macro_rules! tell {
    ($($argument:tt)*) => {{
        use std::io::Write;
        writeln!(std::io::stderr(), "{}", $crate::text::printable(&format!($($argument)*))).ok();
    }};
}
pub(crate) use {say, tell};

/// The text without the control characters that a terminal or an XML parser would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| (c.is_control() && c != '\n') || c == '\u{fffe}' || c == '\u{ffff}', " ")
}

/// Three significant digits, without trailing zeros.
pub(crate) fn short(value: f64) -> String {
    let rounded = significant(value, 3);
    if rounded == 0.0 || (1e-2..1e5).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// All the digits, in the shorter of the plain and the scientific form.
pub(crate) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// Rounds to a number of significant decimal digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// An order to two decimals, or nothing.
pub(crate) fn order(value: Option<f64>) -> String {
    value.map(|order| format!("{:.2}", if order.abs() < 0.005 { 0.0 } else { order })).unwrap_or_default()
}

pub(crate) fn bytes(count: f64) -> String {
    let power = (count.max(1.0).log10() / 3.0).floor().min(4.0);
    format!("{} {}", short(count / 1e3f64.powf(power)), ["B", "kB", "MB", "GB", "TB"][power as usize])
}

/// Cells of text under a header.
pub(crate) struct Table {
    pub(crate) header: Vec<&'static str>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Table {
    /// The same without the columns that are empty in every row.
    pub(crate) fn trimmed(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// Aligned in columns, for a terminal.
    pub(crate) fn plain(&self) -> String {
        let header: Vec<String> = self.header.iter().map(|name| name.to_string()).collect();
        let lines: Vec<&Vec<String>> = [&header].into_iter().chain(&self.rows).collect();
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(200);
        let widths: Vec<usize> = (0..header.len()).map(width).collect();
        let line = |cells: &&Vec<String>| {
            cells
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:width$}  "))
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        lines.iter().map(line).collect::<Vec<_>>().join("\n")
    }
}
