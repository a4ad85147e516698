//! What a model may be asked to measure, other than a solution.

use imex_formula::Expression;

/// What the solution at the final time is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) enum Target {
    LimitScheme,
    Convection,
    ConvectionDiffusion,
    ConservationLaw,
    Euler,
    NavierStokes,
    Riemann,
    FreeTransport,
    Reduced,
    Exact,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) enum Quantity {
    Distance(Target),
    /// The norm of this time derivative of (ũ, w), at a time `at` that is a formula in ε.
    TimeDerivative {
        order: usize,
        at: Expression,
    },
    /// The norm of w at such a time.
    Deviation {
        at: Expression,
    },
    Energy,
    StableStep,
    Truncation,
    Oscillation,
    Conservation,
    /// The same for the integral of this formula.
    Integral(Expression),
    /// The norm of this formula at the final time.
    Norm(Expression),
    Positivity,
    /// The number of admissible multipliers of an IMEX-BDF scheme.
    Multipliers,
}
