//! The processor.

use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// What computed a run. The last digits of a result depend on it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) cpu: String,
    pub(crate) instruction_set: String,
}

impl Machine {
    pub(crate) fn here() -> &'static Self {
        static HERE: LazyLock<Machine> = LazyLock::new(|| {
            let mut system = sysinfo::System::new();
            system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
            let brand = system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim());
            Machine {
                cpu: format!("{brand} ({})", std::env::consts::ARCH),
                instruction_set: imex_schemes::simd::instruction_set().0.into(),
            }
        });
        &HERE
    }
}
