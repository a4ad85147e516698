//! A file that the program did not write is never replaced or removed.

use crate::support::*;

const TABLE: &str = "dt,error\n0.1,1e-2\n0.05,2.5e-3\n0.025,6.25e-4\n";

#[test]
fn a_users_file_stops_the_study_before_any_run() {
    for name in ["errors.csv", "orders.tex", "report.html", "provenance.json", "uniform.png", "failures.log"] {
        let scratch = Scratch::new();
        scratch.write(name, "mine").write("study.yaml", LINEAR);
        scratch.studies("run study.yaml --out .").exits(2).says(name).says("another --out");
        assert_eq!(scratch.read(name), "mine");
        assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2);
    }
}

#[test]
fn a_folder_may_be_shared_with_other_files_and_written_again() {
    let scratch = Scratch::new();
    scratch.write("notes.txt", "mine").write("errors.png", "mine").write("study.yaml", LINEAR);
    for command in ["run study.yaml --out .", "plot .", "run study.yaml --out . --timings", "run study.yaml --out ."] {
        scratch.studies(command).exits(0);
    }
    assert_eq!([scratch.read("notes.txt"), scratch.read("errors.png")], ["mine"; 2]);
}

#[test]
fn a_result_that_has_been_edited_is_the_users() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    scratch.write("out/orders.tex", "polished").run(LINEAR).exits(2).says("orders.tex");
    scratch.studies("plot out").exits(2).says("orders.tex");
    std::fs::rename(scratch.path("out/orders.tex"), scratch.path("out/uniform.svg")).unwrap();
    scratch.run(&LINEAR.replace("[uniform]", "[errors]")).exits(0);
    assert_eq!(scratch.read("out/uniform.svg"), "polished");
    assert!(!scratch.path("out/uniform.png").exists());
}

#[test]
fn every_command_keeps_to_its_own_files() {
    for (name, command) in [
        ("errors.csv", "fit table.csv --out ."),
        ("report.html", "fit table.csv --out ."),
        ("errors.csv", "collect study.yaml --out ."),
        ("solution.csv", "solve study.yaml --epsilon 1"),
        ("solution.png", "solve study.yaml --epsilon 1"),
        ("study.yaml", "solve study.yaml --epsilon 1 --out study.yaml"),
        ("mine.yaml", "init linear --out mine.yaml"),
        ("tableau.tex", "scheme ars222 --out ."),
        ("results/bgk/orders.md", "reproduce"),
    ] {
        let scratch = Scratch::new();
        let before = scratch.write(name, TABLE).write("table.csv", TABLE).write("study.yaml", LINEAR).read(name);
        scratch.studies(command).exits(2).says(name).never_says("runs planned");
        assert_eq!(scratch.read(name), before);
    }
}

#[test]
fn a_readme_in_any_encoding_is_the_users() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    for (name, bytes) in [("README.md", &b"caf\xe9\n"[..]), ("README.md", b"\xff\xfeH\0i\0"), ("index.html", b"\xe9")] {
        scratch.write(name, bytes).studies("index .").exits(2).says(name);
        assert_eq!(std::fs::read(scratch.path(name)).unwrap(), bytes);
        std::fs::remove_file(scratch.path(name)).unwrap();
    }
    scratch.studies("index .").exits(0);
    scratch.studies("index .").exits(0);
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_written_through() {
    let scratch = Scratch::new();
    scratch.write("paper/main.tex", "mine").run(LINEAR).exits(0);
    std::fs::rename(scratch.path("out/orders.tex"), scratch.path("paper/table.tex")).unwrap();
    let link = |target: &str, name: &str| {
        std::fs::remove_file(scratch.path(name)).ok();
        std::os::unix::fs::symlink(target, scratch.path(name)).unwrap();
    };
    link("../paper/table.tex", "out/orders.tex");
    link("../paper/not-yet.png", "out/uniform.png");
    scratch.run(&LINEAR.replace("Test", "Another title")).exits(0);
    assert!(scratch.path("out/orders.tex").is_symlink() && scratch.path("paper/not-yet.png").is_file());
    assert!(scratch.read("paper/table.tex").contains("Another title"));

    link("../paper/main.tex", "out/orders.tex");
    scratch.run(LINEAR).exits(2).says("orders.tex");
    assert_eq!(scratch.read("paper/main.tex"), "mine");
}
