//! `studies design`.

use super::shared::{Held, print};
use crate::host::terminal::tell;
use crate::scheme::design::Brief;
use std::path::PathBuf;

/// Search for a Runge-Kutta pair that keeps its order for every ε
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  studies design --order 4 --out mine.yaml
  studies design --order 3 --kind ars --stages 7 --seed 2 --solutions 20 --out mine.yaml

The exit code is 1 if no pair is found.")]
pub(super) struct Design {
    #[command(flatten)]
    brief: Brief,
    /// The scheme file to write [default: print it]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Design {
    pub(super) fn execute(self) -> Held {
        let designed = match self.brief.design(self.out.as_deref())? {
            Ok(designed) => designed,
            Err(miss) => {
                tell!("{miss}");
                return Ok(false);
            }
        };
        tell!("{}", designed.account);
        let Some(out) = self.out else { return print(designed.text.as_bytes()) };
        tell!("wrote {}; `studies verify` measures its order", out.display());
        Ok(true)
    }
}
