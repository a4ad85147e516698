//! `cargo xtask reproduce`.

use crate::tools::{Result, Stop, build, root, target};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The studies in a folder of `studies/`, as paths below it with no extension.
fn studies_in(folder: &str) -> Result<Vec<PathBuf>> {
    let files = std::fs::read_dir(root().join("studies").join(folder))?.flatten().map(|entry| entry.path());
    let yaml = files.filter(|path| path.extension().is_some_and(|extension| extension == "yaml"));
    let mut names: Vec<PathBuf> = yaml.filter_map(|path| Some(Path::new(folder).join(path.file_stem()?))).collect();
    // The paper's own figures come first.
    names.sort_by_key(|name| {
        (["linear", "nonlinear", "bgk"].iter().position(|first| name == Path::new(first)).unwrap_or(3), name.clone())
    });
    Ok(names)
}

pub fn run(options: &[&str]) -> Result<bool> {
    let (flags, only): (Vec<&str>, Vec<&str>) = options.iter().partition(|option| option.starts_with('-'));
    let (check, mut names) = (flags.contains(&"--check"), studies_in("")?);
    if flags.contains(&"--large") {
        names.extend(studies_in("large")?);
    }
    let is_known =
        |option: &str| ["--check", "--large"].contains(&option) || names.iter().any(|name| name.ends_with(option));
    if let Some(unknown) = options.iter().find(|option| !is_known(option)) {
        return Err(Stop::Usage(format!("`{unknown}` is neither an option nor a study in studies/")));
    }
    names.retain(|name| only.is_empty() || only.iter().any(|only| name.ends_with(only)));

    let (program, start) = (build(&root(), &target()?, "studies")?, Instant::now());
    let (results, checked) = (Path::new("results"), target()?.join("reproduce-check"));
    let holds = |arguments: &[&Path]| match Command::new(&program).current_dir(root()).args(arguments).status()?.code()
    {
        Some(code @ 0..=2) => Ok(code == 0),
        _ => Err(Stop::Fault("`studies` could not finish; mend what it reports above, and run this again".into())),
    };
    let mut failed = Vec::new();
    for name in &names {
        let (file, kept, fresh) =
            (Path::new("studies").join(format!("{}.yaml", name.display())), results.join(name), checked.join(name));
        let held = if check {
            let run = holds(&["run".as_ref(), &file, "--fresh".as_ref(), "--out".as_ref(), &fresh])?;
            // The results of the large studies are not kept in the repository.
            run & ((name.starts_with("large") && !root().join(&kept).exists())
                || holds(&["compare".as_ref(), &kept, &fresh])?)
        } else {
            holds(&["run".as_ref(), &file, "--out".as_ref(), &kept])?
        };
        failed.extend((!held).then(|| name.display().to_string()));
    }
    if !check && !holds(&["index".as_ref(), results])? {
        failed.push("the index".into());
    }
    let summary = if failed.is_empty() { "all hold".into() } else { format!("FAILED: {}", failed.join(", ")) };
    println!("{} studies in {:.0} s: {summary}", names.len(), start.elapsed().as_secs_f64());
    Ok(failed.is_empty())
}
