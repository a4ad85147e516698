//! Lines for the user.

/// Writes a line to standard output. A closed pipe is no reason to stop, or to panic as `println!` does.
macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write;
        writeln!(std::io::stdout(), "{}", imex_input::text::printable(&format!($($argument)*))).ok();
    }};
}

/// The same for standard error, which takes progress, warnings and faults.
macro_rules! tell {
    ($($argument:tt)*) => {{
        use std::io::Write;
        writeln!(std::io::stderr(), "{}", imex_input::text::printable(&format!($($argument)*))).ok();
    }};
}
pub(crate) use {say, tell};

pub(crate) fn warn(warnings: impl IntoIterator<Item = impl std::fmt::Display>) {
    for warning in warnings {
        tell!("warning: {warning}");
    }
}
