//! No way of writing a study gets past a limit.

use crate::support::*;

#[test]
fn each_way_to_ask_for_too_much_is_refused() {
    let many = format!("[{}]", (1..=30_000).map(|k| format!("{k}e-6")).collect::<Vec<_>>().join(","));
    for edits in [
        &[("[1, 1e-3, 1e-7]", &many[..]), ("levels: 3", "levels: 1")][..],
        &[("steps: 400, levels: 3", "steps: 1e9, levels: 1"), ("exact", "reference\nreference: {halvings: 10}")],
        &[("steps: 400, levels: 3", "steps: 1e8, levels: 1"), ("exact", "reference")],
        &[("exact", "exact\nstartup: {scheme: ars443, substeps: 1e6}")],
    ] {
        let scratch = Scratch::new();
        scratch.write("study.yaml", edited(LINEAR, edits));
        scratch.studies("check study.yaml").exits(2).says("study.yaml, line").says("over the limit");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "slow; CI runs it"]
fn too_little_address_space_gives_an_exit_code_and_no_abort() {
    let scratch = Scratch::new();
    let study = "problem: {model: nonlinear, domain: [0, 1], equilibrium: 0.2*u^2, initial: {u: sin(2*pi*x)}}\n\
                 time: {end: 1e-9}\nepsilon: 1\nrefinement: {cells: 1e7, steps: 2, levels: 2}\ncases: [{scheme: bdf1}]\n";
    let limited = |settings: &str| {
        let script = format!("ulimit -v 1000000; {settings} exec \"$0\" run study.yaml --out out --threads 1");
        let mut command = std::process::Command::new("sh");
        Ran::of(command.args(["-c", &script, env!("CARGO_BIN_EXE_studies")]).current_dir(scratch.path("")))
    };
    scratch.write("study.yaml", study);
    limited("").exits(2).says("`ulimit` leaves");
    limited("IMEX_MEMORY_GB=100").exits(3).says("memory");
    scratch.write("study.yaml", LINEAR);
    limited("").exits(0);
}
