//! Systems that are typed in as formulas, as studies, which time all that a user waits for.

use crate::work::{Work, whole};

/// A study that takes this many steps of ARS(4,4,3) at ε = 1e-3, and as many again at ε = 0.
fn two_runs(problem: &str, end: f64, steps: usize) -> String {
    format!(
        "problem: {{model: custom, {problem}}}\ntime: {{end: {end}}}\nepsilon: 1e-3\nrefinement: {{steps: [{steps}]}}\n\
         measure: {{quantity: distance, to: limit-scheme}}\nexpect: {{max: 1}}\ncases: [{{scheme: ars443}}]\n"
    )
}

/// The study of [`two_runs`]. Each step counts as `size` cells.
fn steps_of(study: String, steps: usize, size: f64) -> Work {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("study.yaml");
    std::fs::write(&file, study).expect("the folder can be written to");
    whole(move || {
        let verdict = imex_studies::run_study(&file, folder.path().join("out")).expect("the study runs");
        assert_eq!(verdict, Some(imex_studies::Verdict::Pass));
        (2.0 * steps as f64 * size) as u64
    })
}

/// The hyperbolic approximation of KdV. A step counts as one cell, or with `by_size` as N·log₂N for N modes.
pub(crate) fn kdv(modes: usize, by_size: bool) -> Work {
    let problem = format!(
        "domain: [-40, 40], modes: {modes}, variables: [u, v, w], \
         equations: [dt(u) + dx(w) = -dx(u^2/2), epsilon*dt(v) - dx(v) + w = 0, epsilon*dt(w) + dx(u) - v = 0], \
         initial: {{u: 3.6/cosh(sqrt(10.8)*x/6)^2, v: dx(u), w: dx(dx(u))}}"
    );
    let (steps, size) = (8_000_000 / modes, modes as f64 * (modes as f64).log2());
    steps_of(two_runs(&problem, 0.1, steps), steps, if by_size { size } else { 1.0 })
}

fn steps_of_pairs(variables: usize) -> usize {
    200_000 / variables
}

/// The study of this many variables, which are coupled only in pairs.
pub fn pairs_study(variables: usize) -> String {
    let each = |pair: &str| Vec::from_iter((0..variables / 2).map(|k| pair.replace('#', &k.to_string()))).join(", ");
    let problem = format!(
        "domain: [0, 2*pi], modes: 32, variables: [{}], flux: {{{}}}, relaxation: {{{}}}, initial: {{{}}}",
        each("u#, v#"),
        each("u#: v#, v#: u#"),
        each("v#: u#^2/5 - v#"),
        each("u#: 1 + sin(x + #)/5, v#: u#^2/5")
    );
    two_runs(&problem, 1.0, steps_of_pairs(variables))
}

/// A step counts as one cell.
pub(crate) fn pairs(variables: usize) -> Work {
    steps_of(pairs_study(variables), steps_of_pairs(variables), 1.0)
}
