//! Honest studies, drawn at random, whose uniform order is known. None may pass a false claim or fail a true one.
//!
//! For Runge-Kutta schemes from data on the slow manifold, the truth is that of `reference/uniform-orders.csv`. For BDF
//! of order q from t = 0 it is min(q, consistency + 2). Each study is asked for the truth less 0.3, and for it plus 0.7.

use crate::support::*;
use std::sync::Mutex;

/// SplitMix64, so that a seed gives the same study with any version of any library.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e3779b97f4a7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d049bb133111eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        (1000.0 * (low + (high - low) * self.below(1001) as f64 / 1000.0)).round() / 1000.0
    }
}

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

/// A study without its refinement, that refinement for this many halvings of the first step, and the true order.
struct Drawn {
    text: String,
    refinement: Box<dyn Fn(usize) -> String>,
    truth: f64,
}

fn draw(seed: u64, known: &[Record]) -> Drawn {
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
    let text = format!(
        "{}epsilon: {epsilon}\nnorm: {}\n{fields}figures: [measures]\ncases:\n\
         - {{name: 'true', scheme: '{scheme}', expect: {{at_least: {:.1}}}}}\n\
         - {{name: 'false', scheme: '{scheme}', expect: {{at_least: {:.1}}}}}\n",
        setting.text,
        dice.pick(&["l2", "l2", "l1", "linf"]),
        truth - 0.3,
        truth + 0.7
    );
    let refinement = move |halvings: usize| {
        let steps = setting.steps << halvings;
        let coarsest = setting.refinement.replace("STEPS", &steps.to_string()).replace("CFL", &format!("1/{steps}"));
        format!("refinement: {{{coarsest}, levels: {levels}}}\n")
    };
    Drawn { text, refinement: Box::new(refinement), truth }
}

#[derive(Default)]
struct Tally {
    wrong: usize,
    inconclusive: usize,
    cautioned: usize,
    /// The uniform order that is reported is over 0.3 from the truth.
    off: usize,
}

/// An honest user whose runs are unstable takes smaller steps.
fn judge(seed: u64, known: &[Record], tally: &Mutex<Tally>) {
    let (Drawn { text, refinement, truth }, scratch) = (draw(seed, known), Scratch::new());
    for halvings in 0..6 {
        let study = refinement(halvings) + &text;
        let ran = scratch.write("study.yaml", &study).studies("run study.yaml --out out --threads 1");
        assert!(matches!(ran.code, Some(0 | 1)), "{study}{}", ran.said);
        if scratch.statuses().iter().any(|status| status == "unstable" || status == "failed") {
            continue;
        }
        let cases = scratch.table("out/orders.csv");
        let order = ["order_in_time", "uniform_order"].iter().find_map(|name| cases[0][*name].parse::<f64>().ok());
        let is_wrong = cases[0]["verdict"] == "fail" || cases[1]["verdict"] == "pass";
        let (is_open, is_cautioned) = (cases[0]["verdict"] == "inconclusive", !cases[0]["cautions"].is_empty());
        let is_off = !is_open && order.is_none_or(|order| (order - truth).abs() > 0.3);
        if is_wrong || is_open || is_cautioned || is_off {
            println!(
                "== seed {seed}, of order {truth}{}\n{study}{}",
                if is_wrong { ": WRONG" } else { "" },
                ran.stdout
            );
        }
        let tally = &mut tally.lock().unwrap();
        tally.wrong += usize::from(is_wrong);
        tally.inconclusive += usize::from(is_open);
        tally.cautioned += usize::from(is_cautioned);
        tally.off += usize::from(is_off);
        return;
    }
    panic!("no step is stable for seed {seed}:\n{}{text}", refinement(0));
}

fn assert_judged_rightly(seeds: std::ops::Range<u64>) {
    let known = records(&repository("crates/studies/tests/reference/uniform-orders.csv"));
    let (count, seeds, tally) = (seeds.clone().count(), Mutex::new(seeds), Mutex::default());
    let next = || seeds.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next).for_each(|seed| judge(seed, &known, &tally)));
        }
    });
    let Tally { wrong, inconclusive, cautioned, off } = tally.into_inner().unwrap();
    println!(
        "{count} studies: {wrong} with a wrong verdict, {inconclusive} true claims inconclusive, {cautioned} with a \
         caution, {off} with an order over 0.3 from the truth"
    );
    assert!(wrong == 0 && 20 * inconclusive <= count);
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_slice_is_judged_rightly() {
    assert_judged_rightly(0..60);
}

#[test]
#[ignore = "takes minutes; CORPUS=FIRST..END chooses other seeds"]
fn a_thousand_are_judged_rightly() {
    let seeds = std::env::var("CORPUS").unwrap_or("0..1000".into());
    let (first, end) = seeds.split_once("..").unwrap();
    assert_judged_rightly(first.parse().unwrap()..end.parse().unwrap());
}
