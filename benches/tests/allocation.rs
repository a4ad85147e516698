//! Nothing is allocated inside a time loop: more steps allocate no more.

use imex_benches::models::MODELS;

const SCHEMES: [&str; 4] = ["bdf3", "cnab2", "ark324l2sa", "ssp2222"];
/// After a run the Boltzmann operator is checked in each cell that has an extreme. In this gas that is always one cell.
const UNIFORM_GAS: &str = ", problem: {initial: {density: 1, velocity: 0, temperature: 1}}";

#[test]
fn no_model_allocates_while_it_steps() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| {
        for (name, setting, _) in MODELS {
            let (setting, data) = (setting(), if name == "boltzmann" { UNIFORM_GAS } else { "" });
            let cases = SCHEMES.map(|scheme| format!("{{scheme: {scheme}{data}}}")).join(", ");
            let trial = setting.trial(&[4, 9], &format!("startup: {{scheme: ars443, substeps: 2}}\ncases: [{cases}]"));
            for (case, scheme) in SCHEMES.iter().enumerate() {
                let run = |level| assert!(trial.run(case, setting.epsilon, level).unwrap().steps.stages > 0);
                let [_, short, long] = [0, 0, 1].map(|level| allocation_counter::measure(|| run(level)).count_total);
                assert!(short > 0, "the counter sees the set-up");
                assert_eq!(long, short, "{name} with {scheme}");
            }
        }
    });
}
