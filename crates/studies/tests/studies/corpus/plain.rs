//! Studies that are scaled like the paper's: the relaxation time is about ε.

use super::dice::{Dice, Drawn, claims};
use crate::support::*;

/// A problem with its data and its coarsest level.
struct Setting {
    is_linear: bool,
    /// Whether it has a field u that is conserved.
    has_u: bool,
    /// The lines of the study.
    text: String,
    /// In the refinement. `STEPS` stands for the steps, and `CFL` for a number that falls as they rise.
    refinement: String,
    steps: usize,
    most_levels: usize,
}

/// `consistency` is `None` for data on the slow manifold, as nearly as the model can give it.
fn setting(dice: &mut Dice, consistency: Option<usize>) -> Setting {
    let in_time = |text, steps, most_levels| Setting {
        is_linear: false,
        has_u: true,
        text,
        refinement: "steps: STEPS".into(),
        steps,
        most_levels,
    };
    let on_cells = |dice: &mut Dice, setting: Setting, cells: usize, steps_per_cell: usize| match dice.below(2) {
        0 => Setting { refinement: format!("cells: {cells}, cfl: CFL"), steps: 4, most_levels: 5, ..setting },
        _ => Setting { refinement: format!("cells: {cells}, steps: STEPS"), steps: cells * steps_per_cell, ..setting },
    };
    match dice.below(20) {
        0..8 => {
            // At b = 0 some terms vanish, and the order is higher than in general.
            let (b, sigma) = (dice.between(0.05, 0.98) * dice.pick(&[1.0, -1.0]), dice.pick(&[1.0, 1.0, 0.2, 5.0]));
            let (u, modes) =
                dice.pick(&[("sin(2*pi*x)", 2), ("exp(sin(2*pi*x))", 8), ("cos(2*pi*x) + sin(4*pi*x)/3", 4)]);
            let (start, length) = (consistency.map_or(dice.pick(&[0.5, 1.0]), |_| 0.0), dice.pick(&[0.25, 1.0, 2.0]));
            let text = format!(
                "problem: {{model: linear, domain: [0, 1], modes: {modes}, b: {b}, sigma: {sigma}, initial: {{u: {u}}}}}\n\
                 time: {{start: {start}, end: {}}}\nconsistency: {}\n",
                start + length,
                consistency.unwrap_or(0)
            );
            Setting { is_linear: true, ..in_time(text, (length * f64::from(modes * dice.pick(&[24, 60]))) as usize, 8) }
        }
        // u′ = f, v′ = F + Q/ε with Q/ε = −k·(v − φ)/ε + φ′f − F, whose slow manifold is v = φ(u) at every ε.
        8..14 => {
            let [a, c, d, k] = [(); 4].map(|()| dice.between(0.3, 1.2));
            // Data that lacks a term of the expansion is off by a power of the true relaxation time, ε/rate.
            let rate = dice.pick(&[1.0, 1.0, 0.2, 5.0]);
            let offset = consistency.map_or(String::new(), |terms| format!(" + (epsilon/{rate})^{}/2", terms + 1));
            let text = format!(
                "problem:\n  model: custom\n  modes: 0\n  variables: [u, v]\n  \
                 parameters: {{f: {a}*v*cos(u) - u*v/2 - u, F: {c}*u*v - v + 1, phi: {d}*u + sin(u)/2, slope: {d} + cos(u)/2}}\n  \
                 source: {{u: f, v: F}}\n  relaxation: {{v: -{rate}*(1 + {k}*u^2 + v^2/4)*(v - phi) + epsilon*(slope*f - F)}}\n  \
                 initial: {{u: {}, v: phi{offset}}}\ntime: {{end: {}}}\n",
                dice.between(0.5, 1.5),
                dice.pick(&[0.5, 1.0, 2.0])
            );
            in_time(text, dice.pick(&[12, 20, 40]), 7)
        }
        14..19 => {
            let text = format!(
                "problem: {{model: nonlinear, domain: [0, 1], equilibrium: {}*u^2, initial: {{u: {}}}}}\n\
                 time: {{end: {}}}\nconsistency: {}\n",
                dice.between(0.1, 0.3),
                dice.pick(&["0.5*exp(sin(2*pi*x))", "1 + 0.3*sin(2*pi*x)"]),
                dice.pick(&[0.1, 0.2]),
                consistency.unwrap_or(2)
            );
            let cells = dice.pick(&[24, 32, 50]);
            on_cells(dice, in_time(text, 0, 6), cells, 1)
        }
        _ if consistency == Some(2) => setting(dice, consistency),
        _ => {
            let text = format!(
                "problem: {{model: bgk, domain: [0, 2], velocities: {{max: 9, points: 32}}, initial: \
                 {{density: 1 + 0.2*sin(pi*x), velocity: {}, temperature: 1 + 0.2*cos(pi*x)}}}}\n\
                 time: {{end: 0.1}}\nconsistency: {}\n",
                dice.between(0.0, 1.0),
                consistency.unwrap_or(1)
            );
            let cells = dice.pick(&[12, 20]);
            on_cells(dice, Setting { has_u: false, ..in_time(text, 0, 5) }, cells, 2)
        }
    }
}

pub fn draw(seed: u64, known: &[Record]) -> Drawn {
    let dice = &mut Dice(seed);
    let bdf = (dice.below(3) == 0).then(|| (1 + dice.below(5), dice.below(3)));
    let setting = setting(dice, bdf.map(|(_, consistency)| consistency));
    let is_u_alone = setting.has_u && dice.below(4) == 0;
    let (scheme, truth) = match bdf {
        Some((order, consistency)) => (format!("bdf{order}"), order.min(consistency + 2) as f64),
        None => {
            let row = &known[dice.below(known.len())];
            let (kind, fields) =
                (if setting.is_linear { "linear" } else { "nonlinear" }, if is_u_alone { "conserved" } else { "all" });
            (row["scheme"].clone(), number(row, &format!("{kind}_{fields}")))
        }
    };
    let epsilon = dice.pick(&[
        "[1, 1e-10]",
        "[1, 1e-3, 1e-7]",
        "[0.1, 1e-4, 1e-8]",
        "{from: 1e-8, to: 1, per_decade: 0.5}",
        "{from: 1e-7, to: 1, per_decade: 1}",
        "{from: 1e-7, to: 0.1, per_decade: 2}",
        "{from: 1e-7, to: 1, per_decade: 1, search: true}",
    ]);
    let levels = 3 + dice.below(setting.most_levels - 2);
    let fields = if is_u_alone { "fields: [u]\n" } else { "" };
    let norm = dice.pick(&["l2", "l2", "l1", "linf"]);
    let text = format!("{}epsilon: {epsilon}\nnorm: {norm}\n{fields}{}", setting.text, claims(&scheme, truth));
    let refinement = move |halvings: usize| {
        let steps = setting.steps << halvings;
        let coarsest = setting.refinement.replace("STEPS", &steps.to_string()).replace("CFL", &format!("1/{steps}"));
        format!("refinement: {{{coarsest}, levels: {levels}}}\n")
    };
    Drawn { text, refinement: Box::new(refinement), truth }
}
