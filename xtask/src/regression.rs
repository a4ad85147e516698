//! `cargo xtask bench --against REV`.

use crate::tools::{Result, Stop, build, duration, interleaved, output, quantile, root, target, time};
use std::path::{Path, PathBuf};
use std::process::Command;

const ROUNDS: usize = 7;
/// Two builds of the same code differ by a few percent, through the placing of code and data alone.
const NOISE: f64 = 1.10;

/// Whether the typical pair is slower beyond the noise, and nearly every pair is slower at all.
fn is_slower(pairs: &[[f64; 2]]) -> bool {
    let ratio = |share: f64| quantile(pairs.iter().map(|[old, new]| new / old), share);
    ratio(0.5) > NOISE && ratio(0.25) > NOISE.sqrt()
}

/// Builds a program of the revision in a clone and a target folder of its own, which are kept for the next time.
pub fn build_revision(revision: &str, program: &str) -> Result<PathBuf> {
    let git = |folder: &Path, arguments: &[&str]| output(Command::new("git").current_dir(folder).args(arguments));
    let commit =
        git(&root(), &["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{commit}}")]);
    let commit = commit.map_err(|_| Stop::Usage(format!("`{revision}` is no revision of this repository")))?;
    let (folder, tree) = (target()?.join("against"), target()?.join("against/tree"));
    if !tree.join(".git").exists() {
        git(&root(), &["clone", "--quiet", "--shared", "--no-checkout", ".", &tree.to_string_lossy()])?;
    }
    git(&tree, &["checkout", "--quiet", "--force", "--detach", &commit])?;
    if !tree.join("benches/src/probe.rs").exists() {
        return Err(Stop::Usage(format!("`{revision}` has no benchmarks; take a later revision")));
    }
    build(&tree, &folder.join("target"), program)
}

pub fn against(revision: &str, filter: &str) -> Result<bool> {
    let (old, new) = (build_revision(revision, "probe")?, build(&root(), &target()?, "probe")?);
    let [old_names, new_names] = [output(&mut Command::new(&old))?, output(&mut Command::new(&new))?];
    let tracked =
        |name: &&str| !name.starts_with("run/") && name.contains(filter) && old_names.lines().any(|old| old == *name);
    let names: Vec<&str> = new_names.lines().filter(tracked).collect();
    if names.is_empty() {
        return Err(Stop::Usage(format!("no workload of both revisions has `{filter}` in its name")));
    }
    println!("{:24}{revision:>14}{:>14}{:>8}  quartiles", "time for each cell", "this tree", "ratio");
    let mut slower = 0;
    for name in names {
        let measure = |rounds: usize| interleaved(rounds, || time(&old, name, 1), || time(&new, name, 1));
        let mut pairs = measure(ROUNDS)?;
        // A suspect gets more rounds, so that a busy moment neither convicts nor clears it.
        if quantile(pairs.iter().map(|[old, new]| new / old), 0.75) > NOISE.sqrt() {
            pairs.extend(measure(2 * ROUNDS)?);
        }
        let [low, ratio, high] =
            [0.25, 0.5, 0.75].map(|share| quantile(pairs.iter().map(|[old, new]| new / old), share));
        let [before, after] = [0, 1].map(|side| duration(quantile(pairs.iter().map(|pair| pair[side]), 0.5)));
        println!(
            "{name:24}{before:>14}{after:>14}{ratio:8.2}  {low:.2} to {high:.2}{}",
            if is_slower(&pairs) { "  SLOWER" } else { "" }
        );
        slower += usize::from(is_slower(&pairs));
    }
    println!("{slower} workload(s) slower by over {:.0}%", 100.0 * (NOISE - 1.0));
    Ok(slower == 0)
}

#[cfg(test)]
mod tests {
    use super::is_slower;

    #[test]
    fn a_fifth_slower_is_caught_and_noise_is_not() {
        let pairs = |factor: f64| [0.95, 1.04, 1.0, 0.98, 1.6, 1.02, 0.7].map(|noise| [1.0, factor * noise]);
        assert!(is_slower(&pairs(1.2)));
        assert!(!is_slower(&pairs(1.0)) && !is_slower(&pairs(1.04)) && !is_slower(&pairs(0.5)));
    }
}
