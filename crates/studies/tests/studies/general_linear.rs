//! General linear methods: their files, their facts and their errors.

use crate::support::*;
use serde_json::{Value, json};

const REFERENCE: &str = "crates/studies/tests/reference/general-linear";
const NAMES: [&str; 4] = ["dimsim-2a", "dimsim-3", "peer-2", "peer-3"];

/// Two stages of stage order 2 whose errors cancel in the principal component, so that it has order 3.
const SUPERCONVERGENT: &str = "c: [1/3, 1]\np: [[-1/2, 3/2], [0, 1]]\nr: [[1, 0], [-3, 1]]\ns2: [[0, 0], [2, 0]]\n";

const ODE: &str = "\
problem: {model: custom, modes: 0, variables: [y, z], source: {y: z + sin(t)}, relaxation: {z: (1 - y^2)*z - y}, initial: {y: 2, z: -2/3}}
time: {start: 0.1, end: 0.5}
epsilon: [1e-8, 1e-4, 1e-3, 1]
refinement: {steps: 40, levels: 4}
figures: []
";

type Matrix = Vec<Vec<f64>>;

fn facts(scheme: &str) -> Value {
    Scratch::new().write("mine.yaml", scheme).studies("scheme mine.yaml --json").exits(0).json()
}

fn built_in(name: &str) -> Value {
    Scratch::new().with(&["scheme", name, "--json"]).exits(0).json()
}

fn errors(scheme: &str) -> Vec<f64> {
    Scratch::new().errors(&format!("{ODE}audit: false\ncases: [{{scheme: {scheme}}}]\n"))
}

fn matrix(value: &Value) -> Matrix {
    serde_json::from_value(value.clone()).unwrap()
}

fn list(value: &Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap()
}

fn tabulated(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

fn product(left: &Matrix, right: &Matrix) -> Matrix {
    tabulated(left.len(), right[0].len(), |i, j| left[i].iter().zip(right).map(|(entry, row)| entry * row[j]).sum())
}

/// The carried values T·y, for T = D·(I + a·bᵀ) with a diagonal D of very different sizes.
fn in_another_basis(general: &Value) -> String {
    let (r, a, b) =
        (matrix(&general["v"]).len(), |i: usize| (1.0 + i as f64).sin(), |j: usize| 0.4 * (2.0 * j as f64).cos());
    let (scale, shrink) = (|i: usize| 30f64.powi(i as i32 % 3), 1.0 + (0..r).map(|k| a(k) * b(k)).sum::<f64>());
    let change = tabulated(r, r, |i, j| scale(i) * (f64::from(i == j) + a(i) * b(j)));
    let back = tabulated(r, r, |i, j| (f64::from(i == j) - a(i) * b(j) / shrink) / scale(j));
    let half = |name: &str| json!({"a": general[name]["a"], "b": product(&change, &matrix(&general[name]["b"]))});
    let (u, v) = (product(&matrix(&general["u"]), &back), product(&product(&change, &matrix(&general["v"])), &back));
    json!({"c": general["c"], "u": u, "v": v, "explicit": half("explicit"), "implicit": half("implicit")}).to_string()
}

/// A tableau with a second carried value that nothing reads, or a multistep formula with all its past values and rates.
fn as_general(given: &Value) -> Value {
    if given["alpha"].is_null() {
        let half = |name: &str| json!({"a": given[name]["a"], "b": [given[name]["b"], given[name]["c"]]});
        let (c, v) = (list(&given["explicit"]["c"]), [[1.0, 0.0], [0.5, 0.0]]);
        return json!({"c": c, "u": vec![[1, 0]; c.len()], "v": v, "explicit": half("explicit"), "implicit": half("implicit")});
    }
    let lists = ["alpha", "explicit", "implicit"].map(|key| list(&given[key]));
    let (k, beta) = (lists[1].len(), lists[2][lists[1].len()]);
    let u = tabulated(1, 3 * k, |_, j| lists[j / k][k - 1 - j % k] * if j < k { -1.0 } else { 1.0 });
    let v = tabulated(3 * k, 3 * k, |i, j| if i == 0 { u[0][j] } else { f64::from(i == j + 1 && i % k > 0) });
    let explicit = json!({"a": [[0]], "b": tabulated(3 * k, 1, |i, _| f64::from(i == k))});
    let implicit =
        json!({"a": [[beta]], "b": tabulated(3 * k, 1, |i, _| if i == 0 { beta } else { f64::from(i == 2 * k) })});
    json!({"c": [1], "u": u, "v": v, "explicit": explicit, "implicit": implicit})
}

/// A pair whose first stage is the solution, with the rates there carried over from the step before.
fn with_carried_rates(pair: &Value) -> String {
    let [explicit, implicit] =
        ["explicit", "implicit"].map(|name| [matrix(&pair[name]["a"]), vec![list(&pair[name]["b"])]].concat());
    let s = explicit.len() - 1;
    let u = tabulated(s, 3, |i, j| [1.0, explicit[i + 1][0], implicit[i + 1][0]][j]);
    let half = |rows: &Matrix, place: usize| {
        let a = tabulated(s, s, |i, j| rows[i + 1].get(j + 1).copied().unwrap_or(0.0));
        let is_used = rows.iter().any(|row| row[0] != 0.0);
        json!({"b": tabulated(3, s, |i, j| if i == 0 { a[s - 1][j] } else { f64::from(is_used && i == place && j + 1 == s) }), "a": a})
    };
    let (c, v) =
        ([&list(&pair["explicit"]["c"])[1..], &[1.0]].concat(), [u[s - 1].clone(), vec![0.0; 3], vec![0.0; 3]]);
    json!({"order": 3, "c": c, "u": u, "v": v, "explicit": half(&explicit, 1), "implicit": half(&implicit, 2)})
        .to_string()
}

fn assert_same_facts(ours: &Value, theirs: &Value, keys: &[&str]) {
    for key in keys {
        assert_eq!(ours[key], theirs[key], "{key} of {}", theirs["name"]);
    }
}

#[test]
fn the_reference_methods_have_the_reference_errors() {
    let reference = records(&repository(&format!("{REFERENCE}/errors.csv")));
    let files = NAMES.map(|name| {
        format!("{{name: {name}, scheme: {{file: {:?}}}}}", repository(&format!("{REFERENCE}/{name}.yaml")))
    });
    let study = |cases: [String; 4]| {
        format!(
            "problem: {{model: linear, b: 0.6, modes: 1, domain: [0, 1], initial: {{u: sin(2*pi*x)}}}}\ntime: {{start: 1, end: 2}}\n\
             epsilon: [1, 1e-2, 1e-3, 1e-4, 1e-7]\nrefinement: {{steps: 200, levels: 3}}\nfigures: []\ncases: [{}]\n",
            cases.join(", ")
        )
    };
    let ours = Scratch::new().errors(&study(files));
    // The two starts differ by a step or two of the 200 and more.
    assert_close(&ours, &column(&reference, "error"), 0.01, 0.0);
    assert_close(&Scratch::new().errors(&study(NAMES.map(|name| format!("{{scheme: {name}}}")))), &ours, 0.0, 1e-13);
}

#[test]
fn the_reference_methods_have_their_published_properties() {
    for (name, order, is_a_stable) in
        [("dimsim-2a", 2, true), ("dimsim-3", 3, true), ("peer-2", 2, true), ("peer-3", 3, false)]
    {
        let facts = built_in(name);
        let keys = ["order", "stage_order", "explicit_stage_order", "carried_values"];
        assert!(
            keys.iter().all(|key| facts[key] == order) && facts["uniform_order"]["nonlinear"]["all"] == order,
            "{name}"
        );
        assert_eq!((&facts["a_stable"], &facts["damping_at_infinity"]), (&is_a_stable.into(), &0.0.into()), "{name}");
        assert!(facts["family"] == "general-linear" && facts["warnings"] == json!([]), "{name}");
    }
    Scratch::new().studies("schemes --family glm").exits(0).says("Peer-3").never_says("BDF");
}

#[test]
fn the_basis_of_the_carried_values_changes_nothing() {
    for name in ["dimsim-3", "peer-3"] {
        let (own, changed) = (built_in(name), in_another_basis(&built_in(name)["coefficients"]));
        let keys = [
            "order",
            "stage_order",
            "uniform_order",
            "a_stable",
            "damping_at_infinity",
            "startup_steps",
            "solution_from",
        ];
        assert_same_facts(&facts(&changed), &own, &keys);
        assert_close(&errors(&changed), &errors(name), 0.0, 1e-12);
    }
}

#[test]
fn a_tableau_or_a_multistep_formula_in_this_form_keeps_its_answers() {
    for name in ["ars343", "ssp2222", "bhr553", "bdf1", "bdf3", "cnab2"] {
        let own = built_in(name);
        for typed in [as_general(&own["coefficients"]).to_string(), in_another_basis(&as_general(&own["coefficients"]))]
        {
            let keys = ["family", "order", "steps", "type", "uniform_order", "a_stable", "defined_at_epsilon_zero"];
            assert_same_facts(&facts(&typed), &own, &keys);
            assert_close(&errors(&typed), &errors(name), 0.0, 1e-12);
        }
    }
}

/// These are no tableaus by their form, so the general analysis must find for itself what that of a tableau knows.
#[test]
fn low_stage_order_loses_order_in_a_general_linear_method_too() {
    for name in ["ars443", "ars343", "bhr553", "uars3"] {
        let (own, typed) = (built_in(name), with_carried_rates(&built_in(name)["coefficients"]));
        assert_eq!(facts(&typed)["family"], "general-linear");
        let keys = ["order", "uniform_order", "damping_at_infinity", "a_stable", "defined_at_epsilon_zero"];
        assert_same_facts(&facts(&typed), &own, &keys);
    }
}

#[test]
fn an_error_that_hides_in_a_carried_value_leaves_a_lower_bound() {
    // The third carried value is idle in this pair, and now takes Q at a stage of order 1.
    let mut typed: Value = serde_json::from_str(&with_carried_rates(&built_in("uars4")["coefficients"])).unwrap();
    typed["order"] = 4.into();
    assert_eq!(facts(&typed.to_string())["uniform_order"]["nonlinear"]["all"], 4);
    typed["implicit"]["b"][2][0] = 1.into();
    Scratch::new()
        .write("mine.yaml", typed.to_string())
        .studies("scheme mine.yaml")
        .exits(0)
        .says("at least 3 in all fields");
}

/// The classical method of order 4, between the inverse of an implicit Euler step and that step.
#[test]
fn a_method_of_effective_order_is_told_what_our_start_allows() {
    let last = "-1, 1/6, 1/3, 1/3, 1/6, 0";
    let scheme = format!(
        "{{c: [1, 0, 1/2, 1/2, 1, 1, 2], u: [1, 1, 1, 1, 1, 1, 1], v: [[1]], implicit: {{b: [[{last}, 1]], \
         a: [[0], [-1, 0], [-1, 1/2, 0], [-1, 0, 1/2, 0], [-1, 0, 0, 1, 0], [{last}], [{last}, 1]]}}}}"
    );
    assert_eq!(facts(&scheme)["order"], 4);
    let scratch = Scratch::new();
    let study = format!(
        "problem: {{model: custom, modes: 0, variables: [u], equations: [dt(u) + sin(u) = 0], initial: {{u: 1}}}}\ntime: {{end: 1}}\n\
         stiffness: none\nrefinement: {{steps: 100, levels: 4}}\ncases: [{{scheme: {scheme}}}]\n"
    );
    scratch.run(&study).says("may show only order 3");
    assert_close(&scratch.orders(), &[3.0], 0.0, 0.15);
}

#[test]
fn superconvergence_and_error_inhibition_are_found_and_measured() {
    let found = facts(SUPERCONVERGENT);
    assert_eq!([&found["order"], &found["stage_order"], &found["uniform_order"]["nonlinear"]["all"]], [3, 2, 3]);
    Scratch::new()
        .write("mine.yaml", SUPERCONVERGENT)
        .run(&format!("{ODE}cases: [{{scheme: {{file: mine.yaml}}, expect: {{order: 3}}}}]\n"))
        .exits(0)
        .says("`q` is not given");

    // Ditkowski and Gottlieb, SIAM J. Numer. Anal. 55 (2017): a truncation error of order 2, and an error of order 3.
    let inhibiting = "{c: [1/2, 0], u: [[1, 0], [0, 1]], v: [[-1/6, 7/6], [-1/6, 7/6]], \
                      explicit: {a: [[0, 0], [0, 0]], b: [[55/24, -17/24], [25/24, 1/24]]}}";
    assert_eq!([&facts(inhibiting)["order"], &facts(inhibiting)["explicit_stage_order"]], [3, 2]);
    let study = format!(
        "problem: {{model: custom, modes: 0, variables: [u], source: {{u: -u^2}}, exact: {{u: 1/(1 + t)}}}}\ntime: {{end: 1}}\n\
         stiffness: none\nrefinement: {{steps: 100, levels: 3}}\ncases: [{{scheme: {inhibiting}, expect: {{order: 3}}}}]\n"
    );
    Scratch::new().run(&study).exits(0);
}

#[test]
fn large_coefficients_of_a_high_order_do_not_look_rounded() {
    let (c, p) = (Vec::from_iter((1..=7).map(|k| format!("{k}/7"))), vec![[0, 0, 0, 0, 0, 0, 1]; 7]);
    let r = tabulated(7, 7, |i, j| f64::from(i == j));
    let exact = facts(&json!({"order": 7, "c": c, "p": p, "r": r, "s2": vec![[0; 7]; 7], "q": "auto"}).to_string());
    assert!(exact["order_is_lower_bound"] == true && exact["largest_residual"].as_f64() < Some(1e-20));
    let in_doubles = facts(&exact["coefficients"].to_string());
    assert!(in_doubles["order"] == 6 && in_doubles["largest_residual"].as_f64() < Some(1e-8));
}

#[test]
fn a_wrong_coefficient_is_refused_with_its_condition() {
    let dimsim = text_of(&format!("{REFERENCE}/dimsim-3.yaml"));
    let peer =
        "order: 2\nc: [1/2, 1]\np: [[-1/3, 4/3], [-4/9, 13/9]]\nr: [[1/3, 0], [4/9, 1/3]]\ns2: [[0, 0], [1, 0]]\n";
    let cases = [
        (&*dimsim, "0.755324932", "0.755325932", "order 1 condition of the term F"),
        (&dimsim, "3.803421550", "3.803412550", "order 1 condition of the term Q"),
        (&dimsim, "1.00127459988119", "1.00128459988119", "the implicit half takes stage"),
        (&dimsim, "c: [0.0, 0.5,", "c: [0.0, 0.4,", "takes stage 2 to the time in `c`"),
        (&dimsim, "v: [[0.552", "v: [[0.525", "V·w = w"),
        (&dimsim, "[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]\nv", "[0.0, 1.1, 0.0], [0.0, 0.0, 1.0]]\nv", "U·w = 1 in row 2"),
        (&dimsim, "order: 3", "order: 4", "order 4 condition of the term F′F′F′F"),
        (&dimsim, ", [0.0, 0.0, 1.0]]\nv", "]\nv", "line 4, column 4: `u` must be 3 × 3"),
        (&dimsim, "c: [0.0, 0.5, 1.0]\n", "", "`c` is missing"),
        (peer, "[4/9, 1/3]", "[5/9, 1/3]", "`q` is taken as 0"),
        (peer, "r: [[1/3, 0]", "r: [[1/3, 1]", "line 4, column 4: row 1 of `r` must be zero above"),
        (peer, "[1/2, 1]", "[1, 1]", "two nodes"),
        (peer, ", [-4/9, 13/9]", "", "`p` must be 2 × 2"),
    ];
    for (scheme, right, wrong, words) in cases {
        Scratch::new()
            .write("mine.yaml", scheme.replacen(right, wrong, 1))
            .studies("scheme mine.yaml")
            .exits(2)
            .says(words);
    }
}

#[test]
fn a_carried_value_that_holds_nothing_of_the_solution_is_not_taken_for_it() {
    let found = facts(
        "{c: [1, 0.5], u: [[1, 0], [1, 0]], v: [[1, 0.5], [0, 0.5]], explicit: {a: [[0, 0], [-0.5, 0]], b: [[0.5, 0.5], [0.25, -0.25]]}, \
         implicit: {a: [[1, 0], [-0.25, 0.75]], b: [[0.75, 0.25], [0.125, -0.125]]}}",
    );
    assert_eq!((&found["order"], &found["solution_from"]), (&1.into(), &"stage 1".into()));
}

#[test]
fn a_method_that_is_not_zero_stable_has_no_uniform_order() {
    let peer =
        |p: &str| facts(&format!("{{c: [1/2, 1], p: {p}, r: [[3/5], [0, 3/5]], s2: [[0, 0], [0, 0]], q: auto}}"));
    assert_eq!(peer("[[1, 0], [0, 1]]")["uniform_order"]["nonlinear"]["all"], 2);
    for growing in ["[[2, -1], [1, 0]]", "[[3, -2], [0, 1]]"] {
        assert!(peer(growing)["zero_stable"] == false && peer(growing)["uniform_order"].is_null(), "{growing}");
    }
}

#[test]
fn every_start_up_serves_and_the_limit_is_defined() {
    let study = |more: &str| {
        format!(
            "{}{more}audit: false\ncases: [{{scheme: dimsim-3}}, {{scheme: peer-3}}]\n",
            ODE.replace("1e-4, 1e-3, 1]", "0, 1e-3]")
        )
    };
    let errors = Scratch::new().errors(&study(""));
    assert_close(&errors, &Scratch::new().errors(&study("startup: {scheme: uars4, substeps: 100}\n")), 0.01, 0.0);
    assert_close(&errors[3..6], &errors[6..9], 1e-3, 0.0);
}

/// The start does not read the data itself, so it leaves out a layer that is over by then.
#[test]
fn a_thin_layer_costs_no_order() {
    let study = edited(ODE, &[("start: 0.1, ", ""), ("z: -2/3", "z: 1"), ("[1e-8, 1e-4, 1e-3, 1]", "[1e-9]")]);
    let scratch = Scratch::new();
    scratch
        .errors(&format!("{study}audit: false\ncases: [{{scheme: dimsim-3}}, {{scheme: peer-3}}, {{scheme: bdf3}}]\n"));
    assert_close(&scratch.orders(), &[3.0, 3.0, 1.0], 0.0, 0.15);
}

#[test]
fn it_is_printed_and_polished_in_its_own_form() {
    let scratch = Scratch::new();
    scratch.studies("scheme peer-2 --as arkode").exits(2).says("is a general linear scheme");
    scratch.studies("scheme peer-2 --as numpy").exits(0).says("u = np.array([\n    [1.0, 0.0],");
    scratch.studies("scheme peer-2 --latex").exits(0).says("\\hat B").says("\\frac{13}{9}");
    let mut rounded = built_in("dimsim-3")["coefficients"].clone();
    for half in ["explicit", "implicit"] {
        rounded[half]["b"] = json!(Vec::from_iter(
            matrix(&rounded[half]["b"]).iter().map(|row| Vec::from_iter(row.iter().map(|entry| format!("{entry:.8}"))))
        ));
    }
    rounded["order"] = 3.into();
    let polished = scratch.write("mine.yaml", rounded.to_string()).studies("scheme mine.yaml --polish").exits(0).stdout;
    assert!(facts(&rounded.to_string())["largest_residual"].as_f64() > Some(1e-10));
    assert!(facts(&polished)["largest_residual"].as_f64() < Some(1e-14) && facts(&polished)["stage_order"] == 3);
}
