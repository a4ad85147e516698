//! `cargo xtask package`: the crates as a registry gets them.
//!
//! `cargo install` reads the build profile from the package that it installs. A workspace keeps its profile at the
//! root, and cargo warns at every command if a member has one too. So the profile is copied in here.
//! On installing from a registry, cargo warns that the entry `imex-studies` matches no package, but it does apply it.

use crate::tools::{Result, cargo, output, root, target};
use std::process::Command;

/// The profile names these, but the `studies` program does not depend on them.
const NOT_IN_PROGRAM: [&str; 3] = ["xtask", "criterion", "imex-python"];

/// The tables of a manifest that set the release profile.
fn release_profile(manifest: &str) -> String {
    let (mut profile, mut is_inside) = (String::new(), false);
    for line in manifest.lines() {
        if line.starts_with('[') {
            is_inside = line.starts_with("[profile.release");
        }
        if is_inside && !line.starts_with('#') && !NOT_IN_PROGRAM.contains(&line.split(' ').next().unwrap_or(line)) {
            profile += &format!("{line}\n");
        }
    }
    profile
}

/// Packages the last commit, in a clone of its own.
pub fn run() -> Result<bool> {
    let tree = target()?.join("packaging");
    std::fs::remove_dir_all(&tree).ok();
    output(Command::new("git").current_dir(root()).args(["clone", "--quiet", "--shared", "."]).arg(&tree))?;
    let manifest = tree.join("crates/studies/Cargo.toml");
    let profile = release_profile(&std::fs::read_to_string(tree.join("Cargo.toml"))?);
    std::fs::write(&manifest, format!("{}\n{profile}", std::fs::read_to_string(&manifest)?))?;
    let arguments =
        ["package", "--quiet", "--workspace", "--exclude=xtask", "--exclude=imex-benches", "--exclude=imex-python"];
    output(cargo(&tree).args(arguments).args(["--no-verify", "--allow-dirty", "--target-dir"]).arg(target()?))?;
    println!("the packages are in {}", target()?.join("package").display());
    println!("to publish them, run `cargo publish --workspace --allow-dirty` in {}", tree.display());
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a package our other crates are dependencies, so `"*"` would leave one that is not named unoptimised.
    #[test]
    fn the_profile_names_each_of_our_crates_and_nothing_for_other_builds() {
        let profile = release_profile(&std::fs::read_to_string(root().join("Cargo.toml")).unwrap());
        for folder in std::fs::read_dir(root().join("crates")).unwrap() {
            let name = folder.unwrap().file_name().into_string().unwrap();
            assert_eq!(profile.contains(&format!("\nimex-{name} = {{ opt-level")), name != "python", "imex-{name}");
        }
        assert!(profile.contains("\"*\" = ") && !profile.contains("profile.dev") && !profile.contains("xtask"));
    }
}
