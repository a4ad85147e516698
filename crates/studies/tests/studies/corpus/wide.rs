//! Studies of many kinds, in any units.

use super::dice::{Dice, Drawn, claims};
use super::units::Units;
use crate::support::*;

const VALUES: [(&[f64], f64); 6] = [
    (&[1.0, 1e-10], 0.0),
    (&[1.0, 1e-3, 1e-7], 0.0),
    (&[0.1, 1e-4, 1e-8], 0.0),
    (&[1e-8, 1.0], 0.5),
    (&[1e-7, 1.0], 1.0),
    (&[1e-7, 0.1], 2.0),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Odes,
    /// The same from data off equilibrium, with a start after the layer.
    LateOdes,
    Linear,
    Diffusive,
    Galerkin,
    Kinetic,
    Outside,
}

/// A problem with its data, its units as far as it can take them, and its coarsest level.
struct Setting {
    text: String,
    units: Units,
    /// The field that is conserved.
    slow: Option<&'static str>,
    grid: String,
    steps: usize,
}

/// One to three slow unknowns and as many fast ones, whose slow manifold is v = φ(u, t) at every ε. The rates may differ, vary
/// or be complex, and φ may hold a forcing, a pulse or a switch. Data that lacks terms of its expansion has `consistency`.
fn odes(dice: &mut Dice, units: Units, consistency: Option<usize>, is_late: bool) -> Setting {
    let Units { time, field, .. } = units;
    let (slow, fast, end) = (1 + dice.below(3), 1 + dice.below(3), dice.pick(&[0.5, 1.0, 2.0]));
    let names = |letter: char, count: usize| (0..count).map(move |k| format!("{letter}{k}"));
    let variables = Vec::from_iter(names('U', slow).chain(names('V', fast)));
    let mut parameters = vec![format!("E: {}", units.epsilon()), format!("s: t/{time:e}")];
    parameters.extend(variables.iter().map(|name| format!("{}: {name}/{field:e}", name.to_lowercase())));
    let (mut equations, mut initial) = (Vec::new(), Vec::new());
    let forcing = dice.pick(&["0", "0", "cos(3*s)", "sin(9*s)"]);
    for k in 0..slow {
        let [a, start] = [dice.between(0.3, 1.2), dice.between(0.5, 1.2)];
        let (v, next) = (k % fast, (k + 1) % slow);
        let others = String::from_iter((slow..fast).filter(|_| k == 0).map(|other| format!(" + v{other}/3")));
        parameters.push(format!("f{k}: {a}*v{v}*cos(u{k}) - u{next}*v{v}/2 - u{k} + {forcing}{others}"));
        equations.push(format!("dt(U{k}) = {:e}*f{k}", field / time));
        initial.push(format!("U{k}: {:e}", field * start));
    }
    let (gate, bump) = match dice.below(6) {
        0 => ("1".into(), format!("exp(-((s - {end}/2)*8/{end})^2)/2")),
        1 => (format!("(1 + tanh(12*(s/{end} - 0.6)))/2"), "0".into()),
        2 => ("1".into(), "sin(4*s)/3".into()),
        _ => ("1".to_owned(), "0".to_owned()),
    };
    let turning = if fast > 1 { dice.pick(&[0.0, 0.0, 0.5, 1.0]) } else { 0.0 };
    let rates = Vec::from_iter(
        (0..fast).map(|k| if k == 0 || turning > 0.0 { 1.0 } else { dice.pick(&[1.0, 0.2, 30.0, 1000.0]) }),
    );
    for k in 0..fast {
        let (u, d) = (k % slow, dice.between(0.3, 1.2));
        parameters.push(format!("phi{k}: {gate}*({d}*u{u} + sin(u{u})/2) + {bump}"));
        let in_time = format!("{time:e}*(dt({gate})*({d}*u{u} + sin(u{u})/2) + dt({bump}))");
        parameters.push(format!("slope{k}: {gate}*({d} + cos(u{u})/2)*f{u} + {in_time}"));
    }
    for (k, rate) in rates.iter().enumerate() {
        let explicit = format!("({}*u{}*v{k} - v{k} + 1)", dice.between(0.3, 1.2), k % slow);
        let varying = dice.pick(&["1", "(1 + u0^2)", "(1 + 3*s)", "(2 + sin(5*s))"]);
        let turn = if k < 2 && fast > 1 {
            format!("{}*(v{1} - phi{1})", turning * (1.0 - 2.0 * k as f64), 1 - k)
        } else {
            "0".into()
        };
        let implicit = format!("{rate}*{varying}*(v{k} - phi{k} + {turn})/E - slope{k} + {explicit}");
        equations.push(format!("dt(V{k}) + {0:e}*({implicit}) = {0:e}*{explicit}", field / time));
        let offset = match consistency {
            _ if is_late => " + 1/2".into(),
            Some(terms) => format!(" + (E/{})^{}/2", f64::max(*rate, 1.0), terms + 1),
            None => String::new(),
        };
        initial.push(format!("V{k}: {field:e}*(phi{k}{offset})"));
    }
    let text = format!(
        "problem:\n  model: custom\n  modes: 0\n  variables: [{}]\n  parameters:\n    {}\n  equations:\n    - {}\n  initial: {{{}}}\n\
         time: {{start: {:e}, end: {:e}}}\n",
        variables.join(", "),
        parameters.join("\n    "),
        equations.join("\n    - "),
        initial.join(", "),
        if is_late { end * time / 4.0 } else { 0.0 },
        end * time
    );
    Setting { text, units, slow: Some("U0"), grid: String::new(), steps: dice.pick(&[20, 32, 50]) }
}

/// Its rate is σ/ε, so the parameter can only be a multiple of ε.
fn linear(dice: &mut Dice, units: Units, consistency: Option<usize>) -> Setting {
    let Units { time, field, factor, .. } = units;
    let (b, start) = (dice.between(0.05, 0.95) * dice.pick(&[1.0, -1.0]), consistency.map_or(1.0, |_| 0.0));
    let text = format!(
        "problem: {{model: linear, domain: [0, {time:e}], modes: 3, b: {b}, sigma: {:e}, \
         initial: {{u: {field:e}*(cos(2*pi*x/{time:e}) + sin(4*pi*x/{time:e})/3)}}}}\ntime: {{start: {:e}, end: {:e}}}\nconsistency: {}\n",
        factor / time,
        start * time,
        (start + dice.pick(&[0.5, 1.0])) * time,
        consistency.unwrap_or(0)
    );
    Setting {
        text,
        units: Units { power: 1.0, ..units },
        slow: Some("u"),
        grid: String::new(),
        steps: dice.pick(&[80, 150]),
    }
}

/// After the layer, BDF keeps its order.
fn diffusive(dice: &mut Dice, units: Units) -> Setting {
    let text = format!(
        "problem: {{model: custom, domain: [0, 2*pi], modes: 4, variables: [u, v], parameters: {{E: {}}},\n  \
         equations: [dt(u) + dx(v) = 0, E*dt(v) + dx(u) + v = {}*u], initial: {{u: sin(x) + cos(2*x)/2, v: 0}}}}\n\
         time: {{start: 1, end: 2}}\n",
        units.epsilon(),
        dice.between(0.2, 0.9)
    );
    Setting { text, units, slow: Some("u"), grid: String::new(), steps: dice.pick(&[30, 60]) }
}

fn galerkin(dice: &mut Dice, units: Units, consistency: Option<usize>) -> Setting {
    let (degree, cells) = (dice.pick(&[2, 3, 4]), dice.pick(&[8, 12]));
    let text = format!(
        "problem: {{model: custom, domain: [0, 1], degree: {degree}, variables: [u, v], initial: {{u: 1 + 0.3*sin(2*pi*x)}},\n  \
         equations: [dt(u) = -dx(v), dt(v) + {:e}*(v - {}*u^2)/{} = -dx(u)]}}\ntime: {{end: 0.2}}\nconsistency: {}\n",
        units.factor,
        dice.between(0.1, 0.3),
        units.name,
        consistency.unwrap_or(1)
    );
    Setting {
        text,
        units: Units { power: 1.0, ..units },
        slow: Some("u"),
        grid: format!("cells: {cells}, "),
        steps: cells * degree * 2,
    }
}

fn kinetic(dice: &mut Dice, units: Units, consistency: Option<usize>) -> Setting {
    let text = format!(
        "problem: {{model: bgk, collision: {}, conservative: true, frequency: {:e}*{}, domain: [0, 2], \
         velocities: {{max: 9, points: 28, dimension: 3}},\n  \
         initial: {{density: 1 + 0.2*sin(pi*x), velocity: {}*cos(pi*x), temperature: 1}}}}\ntime: {{end: 0.1}}\nconsistency: {}\n",
        dice.pick(&["bgk", "es-bgk", "shakhov"]),
        units.factor,
        dice.pick(&["1", "density", "density*sqrt(temperature)"]),
        dice.between(0.1, 0.5),
        consistency.unwrap_or(1)
    );
    Setting { text, units: Units { power: 1.0, ..units }, slow: None, grid: "cells: 12, ".into(), steps: 24 }
}

/// The schemes of `solver.awk`, with their orders.
const OF_OUTSIDE: [(&str, f64); 7] =
    [("euler", 1.0), ("ssp222", 1.0), ("ars222", 2.0), ("ars233", 2.0), ("ars443", 2.0), ("bdf2", 2.0), ("bdf3", 3.0)];

fn outside(dice: &mut Dice, units: Units) -> Setting {
    let Units { time, field, factor, power, name } = units;
    let (end, is_told_end, is_stated) = (time * dice.pick(&[0.5, 1.0, 2.0]), dice.below(2) == 0, dice.below(3) == 0);
    let text = format!(
        "problem:\n  model: external\n  output: solution\n  depends_on: []\n  \
         command: [awk, -f, '{}', '{{scheme}}', '{{{name}}}', '{{steps}}', '{}', '{{output}}', '{factor:e}', '{power}', '{time:e}', '{field:e}', '{}']\n\
         time: {{end: {end:e}}}\n{}",
        repository("crates/studies/tests/reference/solver.awk").display(),
        if is_told_end { "{end}".into() } else { format!("{end:e}") },
        dice.between(0.3, 1.2),
        if is_stated { format!("relaxation_time: {time:e}*{}\n", units.epsilon()) } else { String::new() }
    );
    Setting { text, units, slow: None, grid: String::new(), steps: dice.pick(&[12, 20, 40]) }
}

pub fn draw(seed: u64, known: &[Record]) -> Drawn {
    let dice = &mut Dice(!seed);
    let kinds = [
        (Kind::Odes, 11),
        (Kind::Linear, 2),
        (Kind::Diffusive, 1),
        (Kind::Galerkin, 1),
        (Kind::Kinetic, 1),
        (Kind::Outside, 4),
    ];
    let kind =
        dice.pick(&Vec::from_iter(kinds.into_iter().flat_map(|(kind, weight)| std::iter::repeat_n(kind, weight))));
    draw_of(kind, Units::draw(dice), seed, known)
}

/// The same seed gives the same problem in any units.
pub fn draw_of(kind: Kind, units: Units, seed: u64, known: &[Record]) -> Drawn {
    let dice = &mut Dice(seed);
    let has_cells = matches!(kind, Kind::Galerkin | Kind::Kinetic);
    let bdf = (dice.below(3) == 0 || kind == Kind::Diffusive)
        .then(|| (1 + dice.below(4), dice.below(if has_cells { 2 } else { 3 })));
    let consistency = bdf.map(|(_, consistency)| consistency);
    let setting = match kind {
        Kind::Odes | Kind::LateOdes => odes(dice, units, consistency, kind == Kind::LateOdes),
        Kind::Linear => linear(dice, units, consistency),
        Kind::Diffusive => diffusive(dice, units),
        Kind::Galerkin => galerkin(dice, units, consistency),
        Kind::Kinetic => kinetic(dice, units, consistency),
        Kind::Outside => outside(dice, units),
    };
    let alone = setting.slow.filter(|_| dice.below(4) == 0);
    let (scheme, truth) = match (kind, bdf) {
        (Kind::Outside, _) => Some(dice.pick(&OF_OUTSIDE)).map(|(name, order)| (name.to_owned(), order)).unwrap(),
        (Kind::Diffusive | Kind::LateOdes, Some((order, _))) => (format!("bdf{order}"), order as f64),
        (_, Some((order, consistency))) => (format!("bdf{order}"), order.min(consistency + 2) as f64),
        (_, None) => {
            let (row, class) =
                (&known[dice.below(known.len())], if kind == Kind::Linear { "linear" } else { "nonlinear" });
            (
                row["scheme"].clone(),
                number(row, &format!("{class}_{}", if alone.is_some() { "conserved" } else { "all" })),
            )
        }
    };
    let fields = alone.map_or(String::new(), |field| format!("fields: [{field}]\n"));
    let (stiffness, levels) = (setting.units.stiffness(dice.pick(&VALUES)), 4 + dice.below(2));
    let text = format!("{}{stiffness}{fields}{}", setting.text, claims(&scheme, truth));
    let refinement = move |halvings: usize| {
        format!("refinement: {{{}steps: {}, levels: {levels}}}\n", setting.grid, setting.steps << halvings)
    };
    Drawn { text, refinement: Box::new(refinement), truth }
}
