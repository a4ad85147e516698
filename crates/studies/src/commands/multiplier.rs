//! `studies multiplier`.

use super::shared::{Held, print_json};
use crate::host::terminal::say;
use imex_input::Fault;
use serde_json::{Value, json};

/// Compute the multipliers of Hu and Shu's lemma for IMEX-BDF
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies multiplier 5 --json")]
pub(super) struct Multiplier {
    /// The order, from 1 to 6
    q: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Multiplier {
    pub(super) fn execute(self) -> Held {
        let found = imex_schemes::multipliers(self.q);
        let found = found.ok_or_else(|| {
            Fault::Input(format!("there is no zero-stable IMEX-BDF scheme of order {}; give 1 to 6", self.q))
        })?;
        let describe = |found: &imex_schemes::Multiplier| {
            json!({
                "eta": found.eta, "d1": found.d1, "d2": found.d2, "G": found.g, "A": found.a, "c": found.c,
                "residuals": found.residuals,
                "least_eigenvalue_G": found.least_eigenvalue_g,
                "least_eigenvalue_A": found.least_eigenvalue_a,
            })
        };
        let solutions: Vec<Value> = found.iter().map(describe).collect();
        if self.json {
            return print_json(&json!({"q": self.q, "solutions": solutions}));
        }
        say!("q = {}: {} admissible multiplier(s)", self.q, solutions.len());
        for (key, value) in
            solutions.iter().filter_map(Value::as_object).flatten().filter(|(_, value)| !value.is_null())
        {
            let rows = value.to_string().replace("],[", &format!("],\n{:21}[", "")).replace(',', ", ");
            say!("{}{:20}{rows}", if key == "eta" { "\n" } else { "" }, key.replace('_', " "));
        }
        Ok(true)
    }
}
