//! Nothing is allocated inside a time loop: more steps allocate no more.

use imex_benches::models::{MODELS, scheme};
use imex_schemes::Startup;

#[test]
fn no_model_allocates_while_it_steps() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let startup = |substeps| Startup::Substeps(scheme("ars443"), substeps);
    pool.install(|| {
        for (name, build, _) in MODELS {
            for scheme in ["bdf3", "cnab2", "ark324l2sa", "ssp2222"].map(scheme) {
                let mut model = build();
                let mut count = |steps, startup: Startup| {
                    allocation_counter::measure(|| assert!(model.run(&scheme, &startup, steps) > 0)).count_total
                };
                count(4, startup(1));
                let short = count(4, startup(1));
                assert!(short > 0, "the counter sees the set-up");
                assert_eq!(count(9, startup(3)), short, "{name} with {}", scheme.name());
            }
        }
    });
}
