//! Parsing, differentiation and block evaluation.

use approx::abs_diff_eq;
use imex_formula::{Formula, Input, Program, Scope};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Scope::new(&["x", "y"])).unwrap()
}

fn fault(text: &str) -> String {
    Formula::parse(text, &Scope::new(&["x", "rho"])).unwrap_err().to_string()
}

#[test]
fn precedence_is_that_of_mathematics() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("-2^2", -4.0),
        ("1 - 2 - 3", -4.0),
        ("12/2/3", 2.0),
        ("1e-3", 0.001),
        ("2*-x", -6.0),
        ("if(1 < x < 2, 7, 8)", 8.0),
        ("if(1 < x <= 3, 7, 8)", 7.0),
        ("min(x, 2) + max(x, 2) + step(x - 4)", 5.0),
    ] {
        assert_eq!(parse(text).value(&[3.0]), value, "{text}");
    }
}

#[test]
fn pasted_signs_read_as_typed_ones() {
    assert_eq!(parse("−2·π×X**2 + 1e−3 + 1.0D-03 + y² + SIN(x)"), parse("-2*pi*x^2 + 1e-3 + 1e-3 + y^2 + sin(x)"));
}

#[test]
fn constants_keep_31_digits() {
    let typed = parse("0.292893218813452475599155637895150961").extended_constant().unwrap();
    let derived = parse("1 - 1/sqrt(2)").extended_constant().unwrap();
    assert!((typed - derived).0.abs() < 1e-31);
    assert_ne!(typed.1, 0.0);
}

#[test]
fn faults_name_place_and_cure() {
    assert!(fault("2x").contains("`*`") && fault("2x").contains("character 2"));
    assert!(fault("rh + 1").contains("did you mean `rho`"));
    assert!(fault("sinn(x)").contains("did you mean `sin`"));
    assert!(fault("(x").contains("never closed"));
    assert!(fault("0,5").contains("point"));
    assert!(fault("").contains("missing"));
    assert!(fault(&"(".repeat(5000)).contains("deeper"));
    assert!(fault(&"-".repeat(5000)).contains("deeper"));
}

const SAMPLES: [&str; 7] = [
    "exp(sin(2*pi*x))*y",
    "tan(x)/(1 + x^2) - cos(x*y)",
    "asin(x) + 2*acos(x) + atan(x)",
    "sinh(x)*cosh(x) + tanh(x)",
    "x^y + y^x + x^-3 + x^2.5",
    "sqrt(x)*log(x) + log10(x)",
    "abs(x - 1) + if(x < 0.9, x^3, 0) + floor(x)",
];

#[test]
fn derivatives_match_differences() {
    for text in SAMPLES {
        let (formula, h) = (parse(text), 1e-6);
        let difference = (formula.value(&[0.4 + h, 1.3]) - formula.value(&[0.4 - h, 1.3])) / (2.0 * h);
        let derivative = formula.derivative(0).value(&[0.4, 1.3]);
        assert!(abs_diff_eq!(derivative, difference, epsilon = 1e-8 * (1.0 + derivative.abs())), "{text}");
    }
    assert_eq!(parse("x^2").derivative(0).value(&[-1.0]), -2.0);
}

#[test]
fn blocks_match_points() {
    let formulas = SAMPLES.map(parse);
    let x: Vec<f64> = (1..=301).map(|i| f64::from(i) / 302.0).collect();
    let mut out = vec![f64::NAN; formulas.len() * x.len()];
    Program::new(&formulas).evaluate(x.len(), |i| if i == 0 { Input::Each(&x) } else { Input::All(1.3) }, &mut out);
    for (formula, values) in formulas.iter().zip(out.chunks(x.len())) {
        assert_eq!(values, x.iter().map(|&x| formula.value(&[x, 1.3])).collect::<Vec<_>>());
    }
}

#[test]
fn a_long_product_differentiates_quickly() {
    let formula = parse(&vec!["(1 + x)"; 2000].join("*"));
    assert_eq!(formula.derivative(0).derivative(0).value(&[0.0]), 2000.0 * 1999.0);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_text_panics(text in r"([-+*/^(),<>=. xy0-9e²π]|sin\(|if\(|1e999|e-9223372036854775808|\PC){0,24}") {
        match Formula::parse(&text, &Scope::new(&["x", "y"])) {
            Ok(formula) => prop_assert_eq!(formula.derivative(2).constant().is_some_and(|d| d != 0.0 && !d.is_nan()), false),
            Err(error) => prop_assert!((1..=text.chars().count() + 1).contains(&error.column)),
        }
    }
}

#[test]
fn relations_are_proved_and_never_guessed() {
    let factors = |texts: &[&str]| {
        let formulas: Vec<Formula> =
            texts.iter().map(|text| Formula::parse(text, &Scope::new(&["a", "b"])).unwrap()).collect();
        imex_formula::linear_relations(&formulas).pop().unwrap()
    };
    for (first, second, factor) in [
        ("b - a", "(a - b)/3", -1.0 / 3.0),
        ("(a + b)^2", "2*a*b + b*b + a^2", 1.0),
        ("a/(1 + b)", "-a/(2*b + 2)", -0.5),
        ("exp(b)*exp(-a) - 1", "1 - exp(b - a)", -1.0),
        ("tanh(a - b)", "tanh(b - a)", -1.0),
        ("if(a > 1, a*b, 0)", "if(a > 1, -2*b*a, 0)", -2.0),
        ("(a + b + exp(a))^40", "3*(a + b + exp(a))^40", 3.0),
    ] {
        assert_eq!(factors(&[first, second]), Some(vec![factor]), "{second}");
    }
    assert_eq!(factors(&["a - b", "b*exp(a)", "b - a - 2*b*exp(a)"]), Some(vec![-1.0, -2.0]));
    for second in ["a - b - b*exp(-600/a)", "a - b - 1e-20*b", "a - b + (a > 1e9)", "a - b + 1e-200*a^3", "a - abs(b)"]
    {
        assert_eq!(factors(&["b - a", second]), None, "{second}");
    }
}

#[test]
fn a_separated_formula_has_the_same_values_and_factors_of_one_variable_each() {
    let scope = Scope::new(&["x", "a", "b"]);
    let separated = |text: &str| Formula::parse(text, &scope).unwrap().separated(1..3);
    for text in [
        "x",
        "sin(b)",
        "(1 + x)*exp(-((a - x)^2 + b^2)/(2 + x) + x) - 3*exp(-a^2)/(1 + b^2)",
        "-(a^2 + b^2 - x)^2*exp(a - b)/(x*cosh(a))",
        "if(x < 0, sqrt(-x)*exp(a + b), sqrt(x)*(a + b))",
        "if(b > x, a*b, 2 - a) + step(a)*b",
    ] {
        let (formula, terms) = (Formula::parse(text, &scope).unwrap(), separated(text).unwrap());
        assert!(terms.iter().all(|term| !term[0].depends_on(2) && !term[1].depends_on(1)), "{text}");
        for at in [[0.3, -0.7, 1.1], [-0.6, 0.4, -0.9]] {
            let sum: f64 = terms.iter().map(|term| term[0].value(&at) * term[1].value(&at)).sum();
            assert!((sum - formula.value(&at)).abs() < 1e-13, "{text}");
        }
    }
    for text in ["exp(a*b)", "1/(a + b)", "sqrt(a^2 + b^2)", "if(a < b, 1, 2)", "(a + b)^64"] {
        assert!(separated(text).is_none(), "{text}");
    }
}
