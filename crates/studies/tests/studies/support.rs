//! Running the program in a scratch folder, and reading what it wrote.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Record = HashMap<String, String>;

pub const LINEAR: &str = "\
title: Test
problem: {model: linear, domain: [0, 1], modes: 12, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {start: 1, end: 2}
epsilon: [1, 1e-3, 1e-7]
refinement: {steps: 400, levels: 3}
error: exact
figures: [uniform]
cases:
  - scheme: bdf2
    expect: {order: 2}
";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn text_of(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

/// The text with each first string replaced by the second, which must change it.
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}` in\n{text}");
        text.replace(old, new)
    })
}

pub fn records(path: &Path) -> Vec<Record> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn number(record: &Record, column: &str) -> f64 {
    record[column].parse().unwrap_or_else(|_| panic!("no number for `{column}` in {record:?}"))
}

pub fn column(records: &[Record], name: &str) -> Vec<f64> {
    records.iter().map(|record| number(record, name)).collect()
}

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    /// Standard output, then standard error.
    pub said: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { code: output.status.code(), said: stdout.clone() + &stderr, stdout }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.said);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.said.contains(words), "no `{words}` in\n{}", self.said);
        self
    }

    #[track_caller]
    pub fn never_says(self, words: &str) -> Self {
        assert!(!self.said.contains(words), "`{words}` in\n{}", self.said);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Writes a program for `sh`. A child writes it, so that no process forked meanwhile holds it open.
    pub fn script(&self, name: &str, body: &str) -> &Self {
        let write = r#"mkdir -p "$(dirname "$0")" && printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#;
        assert!(Command::new("sh").args(["-c", write]).arg(self.path(name)).arg(body).status().unwrap().success());
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn table(&self, name: &str) -> Vec<Record> {
        records(&self.path(name))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_studies"));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub fn with(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// Runs the program with arguments that hold no spaces.
    pub fn studies(&self, arguments: &str) -> Ran {
        self.with(&arguments.split(' ').collect::<Vec<_>>())
    }

    /// Runs this text as `study.yaml`, into `out`.
    pub fn run(&self, study: &str) -> Ran {
        self.write("study.yaml", study).studies("run study.yaml --out out")
    }

    /// The errors of a study that must not fail.
    #[track_caller]
    pub fn errors(&self, study: &str) -> Vec<f64> {
        self.run(study).exits(0);
        column(&self.table("out/errors.csv"), "error")
    }

    /// The uniform order of each case of the last run.
    pub fn orders(&self) -> Vec<f64> {
        column(&self.table("out/orders.csv"), "uniform_order")
    }

    /// The status of each row of the last run.
    pub fn statuses(&self) -> Vec<String> {
        self.table("out/errors.csv").iter().map(|row| row["status"].clone()).collect()
    }

    /// The table that `studies solve` writes, at the coarsest level.
    #[track_caller]
    pub fn profile(&self, study: &str, epsilon: f64) -> Vec<Record> {
        self.write("study.yaml", study).studies(&format!("solve study.yaml --epsilon {epsilon:e}")).exits(0);
        self.table("solution.csv")
    }

    /// The final solution of a system of ODEs, at the coarsest level.
    #[track_caller]
    pub fn solution(&self, study: &str, epsilon: f64, fields: &[&str]) -> Vec<f64> {
        let row = &self.profile(study, epsilon)[0];
        fields.iter().map(|field| number(row, field)).collect()
    }
}

#[track_caller]
pub fn assert_close(ours: &[f64], theirs: &[f64], relative: f64, absolute: f64) {
    assert!(!ours.is_empty() && ours.len() == theirs.len(), "{ours:?} against {theirs:?}");
    for (a, b) in ours.iter().zip(theirs) {
        approx::assert_abs_diff_eq!(a, b, epsilon = relative * b.abs() + absolute);
    }
}

/// Each case edits the study, and gives the line and the words of its refusal.
#[track_caller]
pub fn assert_refused(base: &str, cases: &[(&str, &str, usize, &str)]) {
    for &(old, new, line, words) in cases {
        let scratch = Scratch::new();
        scratch.run(&edited(base, &[(old, new)])).exits(2).says(&format!("study.yaml, line {line},")).says(words);
        assert!(!scratch.path("out").exists());
    }
}
