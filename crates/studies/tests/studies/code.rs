//! `studies scheme --as`: the coefficients as source code, read back by each language that CI has.

use crate::scheme_support::*;
use crate::support::*;
use std::process::Command;

/// It would end a comment or a string in each language, and declare an encoding to Python.
const NAME: &str = r#"name: 'coding: x */ " ??/ =# é \'"#;

fn code(scheme: &str, language: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("named.yaml", edited(ARS443, &[("name: typed", NAME)]));
    scratch.with(&["scheme", scheme, "--as", language]).exits(0).stdout
}

/// The numbers that a shell command prints, with this file in its folder.
fn printed(file: (&str, String), command: &str) -> Vec<f64> {
    let scratch = Scratch::new();
    scratch.write(file.0, file.1);
    let ran = Ran::of(Command::new("sh").args(["-c", command]).current_dir(scratch.path(""))).exits(0);
    ran.stdout.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// A, b and c of the explicit half, and then of the implicit one.
fn expected(scheme: &str) -> Vec<f64> {
    coefficients(&facts_of(if scheme == "named.yaml" { "ARS(4,4,3)" } else { scheme }))
}

#[test]
fn the_c_forms_hand_each_half_to_its_argument() {
    const PRINT: &str = "#include <stdio.h>\nvoid print(int n, const double *x) { while (n--) printf(\"%.17g\\n\", *x++); }\n\
        int half(int s, const double *a, const double *b, const double *c) { print(s * s, a); print(s, b); print(s, c); return 0; }\n";
    const ARKODE: &str = "typedef double sunrealtype; typedef struct { int s; double *c, *a, *b; } ARKodeButcherTable;\n\
        #define ARKodeButcherTable_Create(s, q, p, c, a, b, d) ((void)(d), (ARKodeButcherTable){s, c, a, b})\n\
        #define ARKodeButcherTable_Free(table)\n\
        #define ARKStepSetTables(memory, q, p, i, e) (half(e.s, e.a, e.b, e.c), half(i.s, i.a, i.b, i.c))\n";
    const PETSC: &str = "typedef double PetscReal; typedef int PetscErrorCode;\n\
        #define TSARKIMEXRegister(name, q, s, at, bt, ct, a, b, c, ...) (half(s, a, b, c), half(s, at, bt, ct))\n";
    for scheme in ["uark5", "named.yaml"] {
        for (language, library, arguments) in [("arkode", ARKODE, "0"), ("petsc", PETSC, "")] {
            let text = code(scheme, language).replace("#include", "//");
            let function =
                text.split_whitespace().find(|word| word.contains("_imex_")).unwrap().split('(').next().unwrap();
            let program = format!("{PRINT}{library}{text}int main(void) {{ return {function}({arguments}); }}\n");
            assert_eq!(printed(("main.c", program), "cc -std=c11 main.c && ./a.out"), expected(scheme));
        }
    }
}

#[test]
#[ignore = "needs NumPy and gfortran"]
fn numpy_and_fortran_read_every_digit() {
    for scheme in ["uark5", "named.yaml"] {
        let script = code(scheme, "numpy")
            + "print(*np.concatenate([x.ravel() for x in (explicit_a, explicit_b, explicit_c, implicit_a, implicit_b, implicit_c)]))\n";
        assert_eq!(printed(("main.py", script), "python3 main.py"), expected(scheme));
        let module = code(scheme, "fortran");
        let program = format!(
            "{module}program main\nuse {}\nprint '(es26.17e3)', transpose(explicit_a), explicit_b, explicit_c, &\n\
             transpose(implicit_a), implicit_b, implicit_c\nend program\n",
            module.split_whitespace().last().unwrap()
        );
        assert_eq!(printed(("main.f90", program), "gfortran -std=f2008 main.f90 && ./a.out"), expected(scheme));
    }
}

#[test]
fn a_general_linear_method_keeps_the_shapes_of_its_matrices() {
    let scratch = Scratch::new();
    scratch.write(
        "mine.yaml",
        "{c: [1/2, 1], u: [[1], [1]], v: [[1]], explicit: {a: [[0, 0], [1/2, 0]], b: [[1/4, 3/4]]}}",
    );
    let ran = |language: &str| scratch.studies(&format!("scheme mine.yaml --as {language}")).exits(0);
    ran("fortran").says("u(2, 1) = reshape").says("explicit_b(1, 2) = reshape");
    ran("julia").says("u = reshape([1.0, 1.0], :, 1)");
}

#[test]
fn a_multistep_scheme_goes_only_where_it_can_be_used() {
    assert!(code("bdf2", "julia").contains("implicit_weights = [0.0, 0.0, 0.6666666666666666],"));
    Scratch::new().studies("scheme bdf2 --as petsc").exits(2).says("only Runge-Kutta pairs");
}
