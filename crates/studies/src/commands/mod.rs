//! The command line. Each command has a file, with its arguments.

mod check;
mod compare;
mod fit;
mod multiplier;
mod run;
mod scheme;
mod solve;
mod starters;

use crate::fault::{Fault, Result};
use crate::report::{self, Data};
use crate::results::Results;
use crate::text::{say, tell};
use crate::{cleanup, memory, tables, verdict};
use clap::{CommandFactory, Parser, Subcommand};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  studies init linear > study.yaml     write a starter study
  studies run study.yaml --out out     run it, and open out/report.html
  studies scheme mine.yaml             check your own tableau
  studies fit errors.csv               fit errors from any code
  studies reproduce                    the three studies of Hu and Shu's paper

Exit codes: 0 all expectations hold; 1 one fails or cannot be judged; 2 bad input; 3 a fault of the environment.";

/// Does this IMEX time integrator keep its order for every relaxation time ε?
#[derive(Parser)]
#[command(name = "studies", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The number of threads [default: all]. Results do not depend on it
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Solve(solve::Solve),
    Check(check::Check),
    Fit(fit::Fit),
    Scheme(scheme::Scheme),
    Schemes(scheme::Schemes),
    Multiplier(multiplier::Multiplier),
    Init(starters::Init),
    Reproduce(starters::Reproduce),
    Collect(run::Collect),
    Compare(compare::Compare),
    /// Redraw the figures and reports of a results folder from its tables
    #[command(after_help = "Example:\n  studies plot results/linear")]
    Plot {
        /// A folder that `studies run` or `studies fit` wrote
        dir: PathBuf,
    },
    /// Write index.html and README.md for a folder of results folders
    #[command(after_help = "Example:\n  studies index results")]
    Index {
        /// The folder that holds them
        dir: PathBuf,
    },
    /// Print the JSON Schema of a study file, for editors
    #[command(after_help = "Example:\n  studies schema > study.schema.json")]
    Schema,
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(studies completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Whether every expectation holds, or why that cannot be said.
type Held = Result<bool>;

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    memory::exit_when_exhausted(3);
    // Under a `ulimit`, libraries panic when a thread or a buffer is denied them.
    let held = std::panic::catch_unwind(|| execute(arguments)).unwrap_or_else(|panic| match memory::is_capped() {
        true => Err(Fault::Environment("the memory has run out; raise `ulimit -v`, or give fewer --threads".into())),
        false => std::panic::resume_unwind(panic),
    });
    match held {
        Ok(held) => ExitCode::from(u8::from(!held)),
        Err(fault) => {
            tell!("error: {fault}");
            ExitCode::from(if matches!(fault, Fault::Input(_)) { 2 } else { 3 })
        }
    }
}

fn execute(arguments: Arguments) -> Held {
    const MAX_THREADS: usize = 4096;
    let threads = arguments.threads.map_or(0, NonZeroUsize::get);
    if threads > MAX_THREADS {
        return Err(Fault::Input(format!(
            "--threads {threads} is over the limit of {MAX_THREADS}; give the number of cores"
        )));
    }
    cleanup::catch_signals()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    pool.map_err(|cause| {
        Fault::Environment(format!("the threads cannot be started: {cause}; give fewer with --threads"))
    })?;
    match arguments.command {
        Command::Run(command) => command.execute(),
        Command::Solve(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Fit(command) => command.execute(),
        Command::Scheme(command) => command.execute(),
        Command::Schemes(command) => command.execute(),
        Command::Multiplier(command) => command.execute(),
        Command::Init(command) => command.execute(),
        Command::Reproduce(command) => command.execute(),
        Command::Collect(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Plot { dir } => conclude(&tables::read(&dir)?, &dir, Data::Kept).map(|_| true),
        Command::Index { dir } => report::index::write(&dir).map(|()| true),
        Command::Schema => print_json(&crate::definition::schema::schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "studies", &mut script);
            print(&script)
        }
    }
}

/// Prints what is meant to be kept in a file, so that a full disk is a fault.
fn print(bytes: &[u8]) -> Held {
    use std::io::Write;
    match std::io::stdout().write_all(bytes) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Fault::writing(Path::new("standard output"), cause))
        }
        _ => Ok(true),
    }
}

fn print_json(value: &serde_json::Value) -> Held {
    print(format!("{value:#}\n").as_bytes())
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        tell!("warning: {warning}");
    }
}

/// The folder for the results of `file`, unless one is given.
fn out_folder(given: Option<&PathBuf>, file: &Path) -> PathBuf {
    given.cloned().unwrap_or_else(|| Path::new("results").join(file.file_stem().unwrap_or("study".as_ref())))
}

/// Judges the results, prints the closing table, and writes the folder.
fn conclude(results: &Results, folder: &Path, data: Data) -> Held {
    let cases = verdict::judge(results)?;
    say!("\n{}", results.provenance.title);
    for mut table in report::summary::tables(&cases) {
        // Notes are long, and follow the table.
        table.header.pop_if(|name| *name == "note");
        say!("{}", table.plain());
    }
    for case in cases.iter().filter(|case| !case.note.is_empty()) {
        say!("{}: {}", case.info.name, case.note);
    }
    report::publish(results, &cases, folder, data)?;
    say!("wrote {}\n", folder.join("report.html").display());
    Ok(verdict::all_hold(&cases))
}
