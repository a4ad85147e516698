//! Runs that the results call for are the same from a study file, from Rust and through Slurm.

use crate::support::*;
use imex_studies::{Convergence, Failure, Problem};

/// ARS(4,4,3) has its largest error near ε = Δt, which this list passes over.
fn searching_study() -> String {
    edited(
        LINEAR,
        &[
            ("[1, 1e-3, 1e-7]", "{from: 1e-6, to: 1, per_decade: 0.5, search: true}"),
            ("bdf2", "ars443"),
            ("{order: 2}", "{at_most: 2.2}"),
        ],
    )
}

fn assert_search_runs_on_slurm(scratch: &Scratch, path: &str) {
    let mut command = scratch.command(&["run", "study.yaml", "--out=cluster", "--slurm"]);
    scratch.run(&searching_study()).exits(0);
    Ran::of(command.env("PATH", path)).exits(0).says("the results so far call for").says("\n0 runs computed");
    assert!(scratch.table("cluster/errors.csv").iter().any(|row| row["origin"] == "search"));
    assert_eq!(scratch.read("cluster/errors.csv"), scratch.read("out/errors.csv"));
    assert!(!scratch.table("cluster/audit.csv").is_empty());
    assert_eq!(scratch.read("cluster/audit.csv"), scratch.read("out/audit.csv"));
    Ran::of(&mut command).exits(0).never_says("submitted");
}

#[test]
#[cfg(unix)]
fn waiting_for_slurm_sends_the_search_to_the_nodes() {
    let sbatch = r#"for word; do case $word in --array=0-*) last=${word#*-*-*-};; esac; done
for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh "$word" >> log 2>&1; done; echo 7"#;
    let scratch = Scratch::new();
    scratch.script("bin/sbatch", sbatch).script("bin/squeue", "echo 0 COMPLETED").script("bin/scontrol", "exit 1");
    assert_search_runs_on_slurm(
        &scratch,
        &format!("{}:{}", scratch.path("bin").display(), std::env::var("PATH").unwrap()),
    );
}

mod slurm {
    use super::*;

    #[test]
    #[ignore = "needs Slurm"]
    fn the_search_runs_as_further_arrays() {
        assert_search_runs_on_slurm(&Scratch::new(), &std::env::var("PATH").unwrap());
    }
}

/// u′ = −v, v′ = u + (sin u − v)/ε.
struct Oscillator(f64);

impl Problem for Oscillator {
    fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
        out.copy_from_slice(&[-y[1], y[0]]);
    }

    fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        z.copy_from_slice(&[known[0], (self.0 * known[1] + h * known[0].sin()) / (self.0 + h)]);
        Ok(())
    }
}

#[test]
fn from_rust_the_search_finds_the_order_that_a_dense_list_shows() {
    let order = |epsilons: Vec<f64>, search: bool| {
        let study = Convergence::new(imex_studies::scheme("ars443").unwrap(), 1.0, 200).epsilons(epsilons);
        let orders = study.search(search).audit(false).run(|epsilon| (Oscillator(epsilon), vec![1.0, 1f64.sin()]));
        orders.unwrap().uniform_order().unwrap()
    };
    let (sparse, dense) = (vec![1e-8, 1e-2, 1.0], (0..=160).map(|k| 10f64.powf(-f64::from(k) / 20.0)).collect());
    assert!(order(sparse.clone(), false) > 2.7);
    let searched = order(sparse, true);
    assert_close(&[searched], &[order(dense, false)], 0.0, 0.01);
    assert_close(&[searched], &[2.0], 0.0, 0.1);
}
