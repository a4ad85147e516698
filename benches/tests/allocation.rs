//! Nothing is allocated inside a time loop: more steps allocate no more.

use imex_benches::models::MODELS;

const SCHEMES: [&str; 4] = ["bdf3", "cnab2", "ark324l2sa", "ssp2222"];

#[test]
fn no_model_allocates_while_it_steps() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| {
        for (name, setting, _) in MODELS {
            // The checks after a run allocate by what they find. In a uniform gas they always find the same.
            let setting = setting().with_uniform_gas();
            let cases = SCHEMES.map(|scheme| format!("{{scheme: {scheme}}}")).join(", ");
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
