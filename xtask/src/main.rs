//! Project tasks. This crate has no dependencies, so that it compiles at once.

mod c_programs;
mod kept;
mod notices;
mod package;
mod python_programs;
mod ratios;
mod regression;
mod reproduce;
mod rows;
mod tools;

use std::process::ExitCode;

const USAGE: &str = "\
usage: cargo xtask reproduce [--check] [--large] [STUDY...]
           run the studies in studies/ into results/, and say whether they give our numbers
           --check   write nothing; fail if a verdict fails or a value differs from results/
           --large   also run studies/large/, into results/large/
       cargo xtask bench --against REV [FILTER]
           time this tree against a revision; fail on a slowdown
       cargo xtask bench --baseline [--quick] [FILTER]
           print the ratios of docs/performance.md; fail if one misses its target
           --quick   only the races against C that take seconds
       cargo xtask notices [--check]
           write THIRD-PARTY-NOTICES.txt, or fail if it is out of date
       cargo xtask package
           package the crates of the last commit, with the build profile that `cargo install` needs";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        _ if arguments.contains(&"--help") => {
            println!("{USAGE}");
            Ok(true)
        }
        ["reproduce", ref options @ ..] => reproduce::run(options),
        ["notices"] => notices::run(false),
        ["notices", "--check"] => notices::run(true),
        ["package"] => package::run(),
        ["bench", "--against", revision] => regression::against(revision, ""),
        ["bench", "--against", revision, filter] => regression::against(revision, filter),
        ["bench", "--baseline", ref options @ ..] => ratios::table(options),
        _ => Err(tools::Stop::Usage("unknown task".into())),
    };
    match outcome {
        Ok(held) => ExitCode::from(u8::from(!held)),
        Err(tools::Stop::Usage(message)) => {
            eprintln!("error: {message}\n{USAGE}");
            ExitCode::from(2)
        }
        Err(tools::Stop::Fault(message)) => {
            eprintln!("error: {message}");
            ExitCode::from(3)
        }
    }
}
