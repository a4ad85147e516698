//! Tables with a column for each norm, scheme, ε or step.

use crate::support::*;

const ROWS: &str = "0.1,4e-3,2e-2\n0.05,1e-3,1e-2\n0.025,2.5e-4,5e-3\n";

#[test]
fn each_column_of_errors_is_a_curve() {
    let under = |header: &str| format!("{header}\n{ROWS}");
    assert_orders(&[
        (&under("dt,error (L2),error (Linf)"), "error (L2): 2.0; error (Linf): 1.0"),
        (&under("dt,L2_error,Linf"), "L2_error: 2.0; Linf: 1.0"),
        (&under("dt,BDF2,first order"), "BDF2: 2.0; first order: 1.0"),
        (&under("dt,2nd order,time splitting"), "2nd order: 2.0; time splitting: 1.0"),
        (&under("dt,space error,time error"), "space error: 2.0; time error: 1.0"),
        (&under("dt,u,r"), "u: 2.0; r: 1.0"),
        (&under("k,BDF2,BDF1"), "BDF2: 2.0; BDF1: 1.0"),
        (&under("dt,u,p"), "u: 2.0; p: 1.0"),
        (&under("dt,rho,e"), "rho: 2.0; e: 1.0"),
        (&under("h,1,2"), "1: 2.0; 2: 1.0"),
        (&under(",a,b\ndt,error,error"), "a error: 2.0; b error: 1.0"),
        (
            "dt,good,stuck,cpu time\n0.1,4e-3,0.31,0.1\n0.05,1e-3,0.30,0.2\n0.025,2.5e-4,0.31,0.4\n",
            "good: 2.0; stuck: 0.0",
        ),
        ("dt,good,bad\n0.1,4e-3,1e2\n0.05,1e-3,4e2\n0.025,2.5e-4,1.6e3\n", "good: 2.0; bad: -2.0"),
        ("dt,l2_error,l2_norm\n0.1,4e-3,0.7\n0.05,1e-3,0.7\n0.025,2.5e-4,0.7\n", "table: 2.0"),
        (
            "dt,a err,,dt,b err\n0.1,4e-3,,0.09,9e-2\n0.05,1e-3,,0.03,3e-2\n0.025,2.5e-4,,0.01,1e-2\n",
            "a err: 2.0; b err: 1.0",
        ),
    ]);
}

#[test]
fn a_column_for_each_epsilon_gives_one_uniform_order() {
    let headers = [
        "dt,eps=1,eps=1e-3",
        "dt,err_eps_1,err_eps_1e-3",
        "dt,Kn = 1,Kn = 0.001",
        r"dt\eps,1,1e-3",
        "eps,1,1e-3\ndt,,",
        ",ε,\nΔt,1,10⁻³",
    ];
    for header in headers {
        let table = read_with(&format!("{header}\n{ROWS}"), &Choices::default());
        assert_eq!(
            (orders_of(&table).as_str(), table.rows[3].epsilon, &table.cautions[..]),
            ("table: 1.0", Some(1e-3), &[][..]),
            "{header}"
        );
    }
    assert_cautioned(&format!("dt,1.0,0.001\n{ROWS}"), "table: 1.0", "taken for values of ε");
    assert_orders(&[(
        "eps    0.001  1.000\ndt\n0.025  0.005  0.00025\n0.050  0.010  0.00100\n0.100  0.020  0.00400\n",
        "table: 1.0",
    )]);
}

#[test]
fn steps_may_run_across() {
    assert_orders(&[
        ("eps,0.1,0.05,0.025\n1,4e-3,1e-3,2.5e-4\n1e-3,2e-2,1e-2,5e-3\n", "table: 1.0"),
        (
            "ε \\ Δt,0.1,0.05,0.025\n1,4e-3,1e-3,2.5e-4\norder,-,2.0,2.0\n1e-3,2e-2,1e-2,5e-3\norder,-,1.0,1.0\n",
            "table: 1.0",
        ),
        ("scheme,N=10,N=20,order,N=40,order\na,4e-3,1e-3,2.0,2.5e-4,2.0\nb,2e-2,1e-2,1.0,5e-3,1.0\n", "a: 2.0; b: 1.0"),
        (",τ_0=0.1,τ_0/2,τ_0/2^2\nε=1,4e-3,1e-3,2.5e-4\nε=1/4,2e-2,1e-2,5e-3\n", "table: 1.0"),
        ("method  10    20    40\na       4e-3  1e-3  2.5e-4\nb       2e-2  1e-2  5e-3\n", "a: 2.0; b: 1.0"),
        ("dt     0.1   0.05  0.025\nerror  4e-3  1e-3  2.5e-4\nrate   -     2.0   2.0\n", "table: 2.0"),
        (
            "scheme,eps,,dt=0.1,dt=0.05,dt=0.025\na,1,error,4e-3,1e-3,2.5e-4\n,,rate,,2,2\n,0.001,error,2e-2,1e-2,5e-3\n,,rate,,1,1\n",
            "table: 1.0",
        ),
    ]);
}
