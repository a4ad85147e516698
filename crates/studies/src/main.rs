//! The `studies` program.

fn main() -> std::process::ExitCode {
    imex_studies::main()
}
