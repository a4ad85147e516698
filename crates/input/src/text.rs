//! Numbers and text as people read them.

/// The text without the control characters that a terminal or an XML parser would act on.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| (c.is_control() && c != '\n') || c == '\u{fffe}' || c == '\u{ffff}', " ")
}

/// Three significant digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let rounded = significant(value, 3);
    if rounded == 0.0 || (1e-2..1e5).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// All the digits, in the shorter of the plain and the scientific form.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// Rounds to a number of significant decimal digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// An order to two decimals, or nothing.
pub fn order(value: Option<f64>) -> String {
    value.map(|order| format!("{:.2}", if order.abs() < 0.005 { 0.0 } else { order })).unwrap_or_default()
}

pub fn bytes(count: f64) -> String {
    let power = (count.max(1.0).log10() / 3.0).floor().min(4.0);
    format!("{} {}", short(count / 1e3f64.powf(power)), ["B", "kB", "MB", "GB", "TB"][power as usize])
}
