//! What several commands do alike.

use crate::definition::study::Study;
use crate::host::pulse::Pulse;
use crate::host::terminal::{say, tell, warn};
use crate::output::folder::{self, Data};
use imex_input::{Fault, Result, delimited};
use imex_orders::results::Results;
use imex_orders::verdict::{self, Verdict};
use imex_report::summary;
use std::path::{Path, PathBuf};

/// Whether every expectation holds, or why that cannot be said.
pub(super) type Held = Result<bool>;

pub(super) fn not_negative(text: &str) -> std::result::Result<f64, String> {
    delimited::number(text).filter(|value| (0.0..1e6).contains(value)).ok_or_else(|| "give a number, 0 or more".into())
}

/// Prints what is meant to be kept in a file, so that a full disk is a fault.
pub(super) fn print(bytes: &[u8]) -> Held {
    use std::io::Write;
    match std::io::stdout().write_all(bytes) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Fault::writing(Path::new("standard output"), cause))
        }
        _ => Ok(true),
    }
}

pub(super) fn print_json(value: &serde_json::Value) -> Held {
    print(format!("{value:#}\n").as_bytes())
}

/// Says what is known of a study before any run.
pub(super) fn announce(study: &Study) {
    study.notes().iter().for_each(|note| tell!("note: {note}"));
    warn(&study.warnings);
}

/// The folder for the results of `file`, unless one is given.
pub(super) fn out_folder(given: Option<&PathBuf>, file: &Path) -> PathBuf {
    given.cloned().unwrap_or_else(|| Path::new("results").join(file.file_stem().unwrap_or("study".as_ref())))
}

/// Judges the results, prints the closing table, and writes the folder.
pub(super) fn conclude(results: &Results, folder: &Path, data: Data) -> Held {
    let _pulse = Pulse::new("writing the tables and figures");
    let cases = verdict::judge(results)?;
    say!("\n{}", summary::closing(&results.provenance.title, &cases));
    let remarks = folder::publish(results, &cases, folder, data)?;
    remarks.notes.iter().for_each(|note| tell!("note: {note}"));
    // The results must not be lost for the sake of a figure.
    warn(remarks.unmet.iter().map(|unmet| format!("under `plot`, {unmet}")));
    say!("wrote {}\n", folder.join("report.html").display());
    Ok(verdict::worst(&cases).is_none_or(|verdict| verdict == Verdict::Pass))
}
