//! Records the compiler and the commit for `provenance.json`.

use std::path::Path;
use std::process::Command;

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The commit that `cargo package` noted.
fn packaged_commit() -> Option<String> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(info.split("\"sha1\"").nth(1)?.split('"').nth(1)?.to_owned())
}

fn checked_out_commit() -> Option<String> {
    // A copy inside someone else's repository must not claim that repository's commit.
    output("git", &["ls-files", "--error-unmatch", "../schemes/Cargo.toml"])?;
    let log = output("git", &["rev-parse", "--git-path", "logs/HEAD"])?;
    for watched in ["..", &log].into_iter().filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={watched}");
    }
    let changes = output("git", &["--no-optional-locks", "status", "--porcelain", "--", ".."])?;
    Some(output("git", &["rev-parse", "HEAD"])? + if changes.is_empty() { "" } else { "-modified" })
}

/// `cargo package` alone leaves the workspace's profile behind, and polars is then optimised for nothing.
fn warn_of_missing_profile() {
    let manifest = std::fs::read_to_string("Cargo.toml").unwrap_or_default();
    if Path::new("Cargo.toml.orig").exists() && !manifest.contains("[profile.release") {
        println!("cargo::warning=this package has no build profile, so it builds slowly; use `cargo xtask package`");
    }
}

fn main() {
    warn_of_missing_profile();
    println!("cargo::rerun-if-changed=build.rs");
    let compiler = output(&std::env::var("RUSTC").unwrap_or("rustc".into()), &["--version"]);
    println!("cargo::rustc-env=IMEX_COMPILER={}", compiler.unwrap_or("unknown".into()));
    println!(
        "cargo::rustc-env=IMEX_COMMIT={}",
        packaged_commit().or_else(checked_out_commit).unwrap_or("unknown".into())
    );
}
