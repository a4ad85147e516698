//! What tells curves apart, and what does not.

use crate::support::*;

/// Order 1 on coarse steps under the first label, and order 2 on finer ones under the second.
fn labelled(header: &str, [first, second]: [&str; 2]) -> String {
    format!(
        "{header}\n{first}0.2,1e-1\n{first}0.1,5e-2\n{first}0.05,2.5e-2\n{second}0.02,2e-4\n{second}0.01,5e-5\n{second}0.005,1.25e-5\n"
    )
}

#[test]
fn a_column_of_any_name_can_be_a_group() {
    assert_orders(&[
        (&labelled("integrator,dt,error", ["broken,", "good,"]), "broken: 1.0; good: 2.0"),
        (&labelled("Verfahren,dt,error", ["a,", "b,"]), "a: 1.0; b: 2.0"),
        (&labelled("file,dt,error", ["a.h5,", "b.h5,"]), "a.h5: 1.0; b.h5: 2.0"),
        (&labelled("time integrator,dt,error", ["a,", "b,"]), "a: 1.0; b: 2.0"),
        (&labelled("limiter,dt,error", ["True,", "False,"]), "limiter = True: 1.0; limiter = False: 2.0"),
        (&labelled("order,dt,error", ["1,", "2,"]), "order = 1: 1.0; order = 2: 2.0"),
        (&labelled("dt,error", ["", ""]).replace("\n0.02,", "\n\n0.02,"), "block 1: 1.0; block 2: 2.0"),
        (&labelled("theta,dt,error", ["1,", "0.5,"]), "theta = 1: 1.0; theta = 0.5: 2.0"),
        (&labelled("p,dt,error", ["1,", "2,"]), "p = 1: 1.0; p = 2: 2.0"),
        (&labelled("case,scheme,dt,error", ["x,a,", "x,b,"]), "x, a: 1.0; x, b: 2.0"),
        (&labelled("scheme,dt,error", ["ARS(1,1,1),", "ARS(2,2,2),"]), "ARS(1,1,1): 1.0; ARS(2,2,2): 2.0"),
        (&labelled("case,dt,error", ["#1 mine,", "other,"]), "#1 mine: 1.0; other: 2.0"),
        (&labelled("case,dt,error", ["#1,", "#2,"]), "#1: 1.0; #2: 2.0"),
        (&labelled("case,dt,error", ["\"#1, mine\",", "%b,"]), "#1, mine: 1.0; %b: 2.0"),
        (
            "order,dt,error\n1,0.2,0.2\n1,0.1,0.1\n1,0.05,0.05\n2,0.2,0.04\n2,0.1,0.01\n2,0.05,0.0025\n",
            "order = 1: 1.0; order = 2: 2.0",
        ),
    ]);
}

#[test]
fn a_group_may_be_named_once() {
    let rows = |first: [&str; 3], second: [&str; 3], between: &str| {
        let curve = |labels: [&str; 3], power| {
            String::from_iter(
                [0.2, 0.1, 0.05]
                    .into_iter()
                    .zip(labels)
                    .map(|(dt, label): (f64, _)| format!("{label}{dt:<6}{between}{:.3e}\n", dt.powi(power))),
            )
        };
        curve(first, 1) + &curve(second, 2)
    };
    let both = "a: 1.0; b: 2.0";
    assert_orders(&[
        (&format!("method,dt,error\n{}", rows(["a,", ",", ","], ["b,", ",", ","], ",")), both),
        (&format!("method,dt,error\n{}", rows([",", "a,", ","], [",", "b,", ","], ",")), both),
        (&format!("who  dt     error\n{}", rows(["a    ", "     ", "     "], ["b    ", "     ", "     "], " ")), both),
        (&format!("who dt error\n{}", rows(["a ", "", ""], ["b ", "", ""], " ")), both),
        (&format!("dt error\n{}", rows(["a\n", "", ""], ["b\n", "", ""], " ")), both),
        (&rows(["# a\n", "", ""], ["\n\n# b\n", "", ""], " "), both),
        (&rows(["a\ndt,error\n", "", ""], ["b\ndt,error\n", "", ""], ","), both),
        (&rows(["", "", ""], ["\n", "", ""], " "), "block 1: 1.0; block 2: 2.0"),
        (&format!("eps,dt,error\n{}", rows(["1e-6,", ",", ","], ["1,", ",", ","], ",")), "table: 1.0"),
        (&rows(["eps = 1e-6\nh error\n", "", ""], ["eps = 1\nh error\n", "", ""], " "), "table: 1.0"),
        (&rows(["a\nh L2\n", "", ""], ["b\ndt error\n", "", ""], " "), both),
    ]);
}

#[test]
fn remarks_and_comments_leave_one_curve() {
    let two = "table: 2.0";
    assert_orders(&[
        ("dt,error,mesh file\n0.2,4e-2,a.msh\n0.1,1e-2,b.msh\n0.05,2.5e-3,c.msh\n", two),
        ("dt,error,note\n0.4,1,coarse\n0.2,4e-2,\n0.1,1e-2,restart\n0.05,2.5e-3,\n", two),
        ("dt,error,queue\n0.4,0.16,a\n0.2,4e-2,a\n0.1,1e-2,b\n0.05,2.5e-3,b\n", two),
        ("dt,error,newton\n0.8,0.64,3\n0.4,0.16,3\n0.2,4e-2,3\n0.1,1e-2,2\n0.05,2.5e-3,2\n0.025,6.25e-4,2\n", two),
        ("dt,error\n0.4,1\n# finer\n0.2,4e-2\n0.1,1e-2\n0.05,2.5e-3\n#0.025,1\n# 0.0125,1\n", two),
        ("case,dt,error\na,0.2,4e-2\na,0.1,1e-2\na,0.05,2.5e-3\n#a,0.025,1\n# a,0.0125,1\n#T,1,2,3,4\n", "a: 2.0"),
        ("dt,error\n0.2,4e-2\n0.1,1e-2\ndt,error\n0.1,1e-2\n0.05,2.5e-3\n", two),
        ("Orders of a scheme\n# dt,error,Kn\n0.2,4e-2,1\n0.1,1e-2,1\n0.05,2.5e-3,1\n", two),
        ("dt error host case\n0.2 4e-2 n1 a\n0.1 1e-2 n2 a\n0.05 2.5e-3 n1 a\n", "a: 2.0"),
        ("Author,me\nT,1.0\ndt,error\n0.2,4e-2\n0.1,1e-2\n0.05,2.5e-3\n", two),
        ("case,dt,error\nh,0.2,4e-2\nh,0.1,1e-2\nh,0.05,2.5e-3\n", "h: 2.0"),
    ]);
}
