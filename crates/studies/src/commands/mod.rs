//! The command line. Each command has a file, with its arguments.

mod check;
mod collect;
mod compare;
mod design;
mod fit;
mod look;
mod multiplier;
mod places;
mod plot;
mod run;
mod scheme;
mod shared;
mod solve;
mod starters;
mod verify;

use crate::definition::schema::schema;
use crate::host::terminal::tell;
use crate::host::{cleanup, memory};
use crate::keys;
use crate::output::index;
use clap::{CommandFactory, Parser, Subcommand};
use imex_input::Fault;
use shared::{Held, print, print_json};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  studies verify ars443                the uniform order of a scheme, or of your scheme file
  studies init linear > study.yaml     write a starter study
  studies run study.yaml --out out     run it, and open out/report.html
  studies scheme mine.yaml             check your own tableau
  studies design --order 4             search for a pair that keeps order 4 for every ε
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
    Verify(verify::Verify),
    Run(run::Run),
    Solve(solve::Solve),
    Check(check::Check),
    Fit(fit::Fit),
    Scheme(scheme::Scheme),
    Schemes(scheme::Schemes),
    Design(design::Design),
    Multiplier(multiplier::Multiplier),
    Init(starters::Init),
    Reproduce(starters::Reproduce),
    Collect(collect::Collect),
    Compare(compare::Compare),
    Plot(plot::Plot),
    /// Write index.html and README.md for a folder of results folders
    #[command(after_help = "Example:\n  studies index results")]
    Index {
        /// The folder that holds them
        dir: PathBuf,
    },
    /// Print the JSON Schema of a study file, for editors
    #[command(after_help = "Example:\n  studies schema > study.schema.json")]
    Schema {
        /// Print the keys with their defaults and meanings, as the manual has them
        #[arg(long)]
        markdown: bool,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(studies completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    exit_code_of(std::env::args_os()).into()
}

/// Runs the command that these words give, of which the first names the program. A process can do that once.
pub(crate) fn exit_code_of(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    memory::exit_when_exhausted(3);
    // Under a `ulimit`, libraries panic when a thread or a buffer is denied them.
    let held = std::panic::catch_unwind(|| execute(arguments)).unwrap_or_else(|panic| match memory::is_capped() {
        true => Err(Fault::Environment("the memory has run out; raise `ulimit -v`, or give fewer --threads".into())),
        false => std::panic::resume_unwind(panic),
    });
    match held {
        Ok(held) => u8::from(!held),
        Err(fault) => {
            tell!("error: {fault}");
            if matches!(fault, Fault::Input(_)) { 2 } else { 3 }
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
        Command::Verify(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Solve(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Fit(command) => command.execute(),
        Command::Scheme(command) => command.execute(),
        Command::Schemes(command) => command.execute(),
        Command::Design(command) => command.execute(),
        Command::Multiplier(command) => command.execute(),
        Command::Init(command) => command.execute(),
        Command::Reproduce(command) => command.execute(),
        Command::Collect(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Plot(command) => command.execute(),
        Command::Index { dir } => index::write(&dir, None).map(|()| true),
        Command::Schema { markdown: false } => print_json(&schema()),
        Command::Schema { markdown: true } => print(keys::markdown().as_bytes()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "studies", &mut script);
            print(&script)
        }
    }
}
