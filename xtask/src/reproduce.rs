//! `cargo xtask reproduce`.

use crate::kept;
use crate::tools::{Result, Stop, build, root, target};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// How the new numbers of a study compare with the kept ones.
#[derive(Clone, Copy, PartialEq)]
enum Agreement {
    Identical,
    ToRoundOff,
    Different,
    NoneKept,
}

struct Outcome {
    study: String,
    verdicts_hold: bool,
    agreement: Agreement,
}

/// The studies in a folder of `studies/`, as paths below it with no extension. `folder` is empty or ends in a slash.
fn studies_in(folder: &str) -> Result<Vec<String>> {
    let files = std::fs::read_dir(root().join("studies").join(folder))?.flatten();
    let name = |file: std::fs::DirEntry| Some(format!("{folder}{}", file.file_name().to_str()?.strip_suffix(".yaml")?));
    let mut names: Vec<String> = files.filter_map(name).collect();
    // The paper's own figures come first.
    names.sort_by_key(|name| {
        (["linear", "nonlinear", "bgk"].iter().position(|first| name == first).unwrap_or(3), name.clone())
    });
    Ok(names)
}

/// The studies that the options ask for.
fn chosen(options: &[&str]) -> Result<Vec<String>> {
    let mut names = studies_in("")?;
    if options.contains(&"--large") {
        names.extend(studies_in("large/")?);
    }
    let only: Vec<&&str> = options.iter().filter(|option| !["--check", "--large"].contains(option)).collect();
    if let Some(unknown) = only.iter().find(|only| !names.iter().any(|name| Path::new(name).ends_with(only))) {
        return Err(Stop::Usage(format!("`{unknown}` is neither an option nor a study in studies/")));
    }
    names.retain(|name| only.is_empty() || only.iter().any(|only| Path::new(name).ends_with(only)));
    Ok(names)
}

/// The `studies` program.
struct Program(PathBuf);

impl Program {
    /// Whether it exits with 0.
    fn holds(&self, arguments: &[&Path]) -> Result<bool> {
        match Command::new(&self.0).current_dir(root()).args(arguments).status()?.code() {
            Some(code @ 0..=2) => Ok(code == 0),
            _ => Err(Stop::Fault("`studies` could not finish; mend what it reports above, and run this again".into())),
        }
    }

    /// Runs a study into `results/`, or with `check` afresh into the target folder.
    fn reproduce(&self, study: String, check: bool) -> Result<Outcome> {
        let (file, results) = (PathBuf::from(format!("studies/{study}.yaml")), Path::new("results").join(&study));
        let (kept, out) = if check {
            (Some(root().join(results)).filter(|kept| kept.exists()), target()?.join("reproduce-check").join(&study))
        } else {
            (kept::copy_of(&study)?, results)
        };
        let mut arguments = vec!["run".as_ref(), file.as_path(), "--out".as_ref(), &out];
        arguments.extend(check.then_some(Path::new("--fresh")));
        let (verdicts_hold, new) = (self.holds(&arguments)?, root().join(&out));
        let agreement = match kept {
            None => Agreement::NoneKept,
            Some(kept) if kept::has_same_tables(&kept, &new) => {
                if !check {
                    kept::restore_provenance(&kept, &new)?;
                }
                Agreement::Identical
            }
            Some(kept) if self.holds(&["compare".as_ref(), &kept, &out])? => Agreement::ToRoundOff,
            Some(_) => Agreement::Different,
        };
        Ok(Outcome { study, verdicts_hold, agreement })
    }
}

/// The one line that says whether our numbers were reproduced.
fn summary(outcomes: &[Outcome]) -> String {
    let names = |keep: &dyn Fn(&Outcome) -> bool| {
        Vec::from_iter(outcomes.iter().filter(|outcome| keep(outcome)).map(|outcome| outcome.study.as_str()))
    };
    let [identical, close, different, unknown] =
        [Agreement::Identical, Agreement::ToRoundOff, Agreement::Different, Agreement::NoneKept]
            .map(|agreement| names(&|outcome| outcome.agreement == agreement));
    let (failed, total) = (names(&|outcome| !outcome.verdicts_hold), outcomes.len());
    let clauses = [
        (&different, format!("the numbers differ from ours in {}", different.join(", "))),
        (&failed, format!("a verdict fails, or the study cannot be run, in {}", failed.join(", "))),
        (&identical, format!("{} of {total} studies give our numbers byte for byte", identical.len())),
        (&close, format!("{} of {total} agree with ours to round-off", close.len())),
        (&unknown, format!("we keep no numbers for {}", unknown.join(", "))),
    ];
    let clauses = clauses.into_iter().filter(|(studies, _)| !studies.is_empty()).map(|(_, clause)| clause);
    let clauses: Vec<String> = clauses.chain(failed.is_empty().then(|| "the verdicts all hold".into())).collect();
    let answer = match unknown.len() {
        _ if !(different.is_empty() && failed.is_empty()) => "NOT reproduced",
        count if count == total => "Nothing to compare",
        _ => "Reproduced",
    };
    format!("{answer}: {}", clauses.join("; "))
}

pub fn run(options: &[&str]) -> Result<bool> {
    let (check, names) = (options.contains(&"--check"), chosen(options)?);
    let (program, start) = (Program(build(&root(), &target()?, "studies")?), Instant::now());
    let outcomes: Vec<Outcome> = names.into_iter().map(|name| program.reproduce(name, check)).collect::<Result<_>>()?;
    let has_index = check || program.holds(&["index".as_ref(), "results".as_ref()])?;
    println!("{} ({:.0} s)", summary(&outcomes), start.elapsed().as_secs_f64());
    // Without --check, new numbers are what a change of the code or of a study is meant to bring.
    let passes_check = |outcome: &Outcome| match outcome.agreement {
        Agreement::Identical | Agreement::ToRoundOff => true,
        Agreement::NoneKept => outcome.study.starts_with("large/"),
        Agreement::Different => false,
    };
    Ok(has_index && outcomes.iter().all(|outcome| outcome.verdicts_hold && (!check || passes_check(outcome))))
}

#[cfg(test)]
mod tests {
    use super::Agreement::*;
    use super::*;

    fn line(outcomes: &[(&str, bool, Agreement)]) -> String {
        let outcome = |&(study, verdicts_hold, agreement): &(&str, _, _)| Outcome {
            study: study.into(),
            verdicts_hold,
            agreement,
        };
        summary(&Vec::from_iter(outcomes.iter().map(outcome)))
    }

    #[test]
    fn the_line_says_reproduced_only_if_numbers_and_verdicts_are() {
        assert_eq!(
            line(&[("a", true, Identical), ("b", true, ToRoundOff)]),
            "Reproduced: 1 of 2 studies give our numbers byte for byte; 1 of 2 agree with ours to round-off; \
             the verdicts all hold"
        );
        assert!(
            line(&[("a", true, Identical), ("b", true, Different)])
                .starts_with("NOT reproduced: the numbers differ from ours in b;")
        );
        assert!(line(&[("a", false, Identical)]).starts_with("NOT reproduced: a verdict fails"));
        assert!(line(&[("a", true, NoneKept)]).starts_with("Nothing to compare: we keep no numbers for a"));
    }
}
