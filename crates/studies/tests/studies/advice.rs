//! A message names a cure that the model, the file or the folder at hand can take.

use crate::support::*;

#[test]
fn an_unstable_run_is_told_what_its_own_study_can_change() {
    let study = |problem: &str, refinement: &str| {
        format!(
            "problem: {problem}\ntime: {{end: 20}}\nepsilon: 1\nrefinement: {refinement}\nfigures: []\ncases: [{{scheme: bdf2}}]\n"
        )
    };
    let waves = |space: &str| {
        format!(
            "{{model: custom, domain: [0, 1], {space}, variables: [u], equations: [dt(u) + u/epsilon = -dx(u)], initial: {{u: sin(2*pi*x)}}}}"
        )
    };
    let gas = "{model: bgk, domain: [0, 1], velocities: {max: 8, points: 32}, initial: {density: 2 + sin(2*pi*x), velocity: 0, temperature: 1}}";
    let ode = "{model: custom, modes: 0, variables: [u], equations: [dt(u) + u/epsilon = -1000*u], initial: {u: 1}}";
    for (study, cure) in [
        (study(&waves("modes: 16"), "{steps: 200, levels: 2}"), "start from more `steps`, or take fewer `modes`"),
        (
            study(&waves("degree: 3"), "{cells: 16, steps: 200, levels: 2}"),
            "start from more `steps`, or take fewer `cells`",
        ),
        (study(gas, "{cells: 16, cfl: 4, levels: 2}"), "; take a smaller `cfl`"),
        (study(ode, "{steps: 200, levels: 2}"), "; start from more `steps`"),
    ] {
        let scratch = Scratch::new();
        scratch.run(&study).exits(1);
        let note = &scratch.table("out/errors.csv")[0]["note"];
        assert!(note.ends_with(cure), "{note}");
    }
}

#[test]
fn only_a_full_disk_is_told_to_free_space() {
    use std::io::ErrorKind::*;
    let said = |kind: std::io::ErrorKind| imex_studies::Fault::writing("out".as_ref(), kind).to_string();
    assert!(said(StorageFull).contains("free some space"));
    assert!([PermissionDenied, ReadOnlyFilesystem, NotFound].iter().all(|&kind| !said(kind).contains("space")));
    let scratch = Scratch::new();
    let ran = scratch.write("study.yaml", LINEAR).studies("run study.yaml --out study.yaml/out");
    ran.exits(3).says("move what is in the way").never_says("space");
}

#[test]
fn a_constant_in_the_wrong_place_is_shown_the_right_one() {
    let halves = "explicit: {a: [[0, 0], [1/2, 0]], b: [0, 1]}\nimplicit: {a: [[0, 0], [0, 1/2]], b: [0, 1]}\n";
    let scheme = |text: String| Scratch::new().write("mine.yaml", text).studies("scheme mine.yaml").exits(2);
    scheme(format!("alpha: 1/2\n{halves}")).says("no coefficient uses it as a constant").never_says("unknown key");
    scheme(format!("ordr: 2\n{halves}")).says("did you mean `order`?");
    scheme(halves.replace("{a: [[0, 0], [1/2", "{alpha: 1/2, a: [[0, 0], [alpha")).says("move `alpha` up");
    let custom =
        "problem: {model: custom, modes: 0, alpha: 2, variables: [u], equations: [dt(u) = alpha], initial: {u: 1}}";
    Scratch::new()
        .run(&format!("{custom}\ncases: [{{scheme: bdf2}}]\n"))
        .exits(2)
        .says("put a constant under `parameters`");
}

#[test]
fn only_swapped_halves_are_asked_about() {
    let scheme = |explicit: &str, implicit: &str| {
        let text = format!("explicit: {{a: {explicit}, b: [1/2, 1/2]}}\nimplicit: {{a: {implicit}, b: [1/2, 1/2]}}\n");
        Scratch::new().write("mine.yaml", text).studies("scheme mine.yaml").exits(2)
    };
    let (heun, trapezoidal, lobatto) = ("[0 0; 1 0]", "[0 0; 1/2 1/2]", "[1/2 -1/2; 1/2 1/2]");
    scheme(trapezoidal, heun).says("are the halves swapped?");
    scheme(heun, lobatto).says("fully implicit, and there is no way to").never_says("swapped");
    scheme("[0 1; 0 0]", trapezoidal).says("transposed").never_says("swapped");
}

#[test]
fn an_empty_list_of_figures_draws_none() {
    let scratch = Scratch::new();
    scratch.run(&edited(LINEAR, &[("[uniform]", "[]")])).exits(0);
    scratch.studies("plot out").exits(0);
    let names = Vec::from_iter(std::fs::read_dir(scratch.path("out")).unwrap().map(|file| file.unwrap().file_name()));
    assert!(
        names.contains(&"report.html".into()) && !names.iter().any(|name| name.to_string_lossy().ends_with(".png"))
    );
}
