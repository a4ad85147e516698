//! The one form to which every way of writing a system is brought, and what can be told by inspecting it.

use crate::blocks;
use crate::equations::Equations;
use crate::mesh::Mesh;
use imex_formula::{Direction, Expression, Jet};

/// The name of ε in a formula.
pub const EPSILON: &str = "epsilon";
pub(crate) const COORDINATES: [&str; 3] = ["x", "t", "y"];

/// Where the formulas divide by ε, the limit ε = 0 is taken at this value, 2⁻¹⁰⁰. Even its root is round-off beside 1,
/// and its cube is far from underflow.
pub const VANISHING: f64 = 1.0 / (1u128 << 100) as f64;

/// mass(Uₜ) = source(U) − flux(U)ₓ + relaxation(U)/ε, with one formula for each unknown.
///
/// The formulas are in the unknowns, x, y, t and ε, and may hold derivatives in space.
#[derive(Clone, Debug, Hash)]
pub struct Laws {
    /// The unknowns.
    pub names: Vec<String>,
    /// Explicit.
    pub flux: Vec<Expression>,
    /// Explicit.
    pub source: Vec<Expression>,
    /// Implicit.
    pub relaxation: Vec<Expression>,
    /// Linear with constant coefficients, and written in U. `None` for Uₜ itself.
    pub mass: Option<Vec<Expression>>,
    /// Whether the formulas may divide by ε, and so cannot be evaluated at ε = 0.
    pub divide_by_epsilon: bool,
}

/// How the implicit part is solved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solver {
    /// It has no derivative: Newton's method at each point.
    AtPoints,
    /// It is linear with constant coefficients: one small system for each Fourier mode.
    ByModes,
    /// Newton's method on the whole grid.
    Whole,
}

/// Splits an explicit part into a flux along one axis and a source. A flux takes each derivative whose coefficient
/// depends on t and ε alone.
pub fn flux_and_source(explicit: &Expression, axis: Direction) -> (Expression, Expression) {
    let lifted = explicit.lifted();
    let find = |name: &str| lifted.derivatives.iter().find(|found| found.name == name && found.direction == axis);
    let (terms, rest) = lifted.outer.linear_terms(|name| find(name).is_some(), &[EPSILON, Direction::T.variable()]);
    let parts = terms.into_iter().filter_map(|(name, coefficient)| Some(coefficient * &find(&name)?.argument));
    let flux = parts.fold(Expression::number(0.0), |flux, part| flux - &part);
    (flux, lifted.lowered(&rest, |derivative| derivative.argument.along(derivative.direction)))
}

/// A value that is no special one, for each variable of a formula.
pub fn arbitrary_value(formula: &Expression, epsilon: f64) -> f64 {
    let arbitrary = |name: &str| {
        let seed = name.bytes().fold(0.0, |seed: f64, byte| (7.31 * seed + 0.618_034 * f64::from(byte)).fract());
        if name == EPSILON { epsilon } else { 0.6 + 0.3 * seed }
    };
    formula.value(&Vec::from_iter(formula.variables().iter().map(|name| (name.as_str(), arbitrary(name)))))
}

impl Laws {
    /// source − fluxₓ.
    pub fn explicit(&self) -> Vec<Expression> {
        let terms = self.source.iter().zip(&self.flux);
        terms
            .map(|(source, flux)| source.clone() - &flux.along(Direction::X).with_known_derivatives(&self.names))
            .collect()
    }

    /// relaxation/ε.
    pub fn implicit(&self) -> Vec<Expression> {
        self.relaxation.iter().map(|relaxation| relaxation.clone() / &Expression::variable(EPSILON)).collect()
    }

    /// The whole right side.
    pub fn rates(&self) -> Vec<Expression> {
        self.explicit().into_iter().zip(self.implicit()).map(|(explicit, implicit)| explicit + &implicit).collect()
    }

    /// Whether a term is linear in the unknowns, with constant coefficients. Any forcing may be added.
    pub fn is_linear(&self, term: &Expression) -> bool {
        let lifted = term.lifted();
        // On a line, `y` may name an unknown.
        let is_open = |name: &str| name.starts_with('#') || self.names.iter().any(|own| own == name);
        let (_, rest) = lifted.outer.linear_terms(is_open, &[EPSILON]);
        !rest.variables().iter().any(|name| is_open(name))
            && lifted.derivatives.iter().all(|derivative| self.is_linear(&derivative.argument))
    }

    /// Whether each Fourier mode evolves by a matrix exponential.
    pub fn has_exact_modes(&self) -> bool {
        let mut terms = self.flux.iter().chain(&self.source).chain(&self.relaxation);
        terms.all(|term| self.is_linear(term) && !term.depends_on(Direction::T.variable()))
    }

    /// The solve that the implicit part calls for.
    pub fn solver(&self) -> Solver {
        if self.mass.is_none() && !self.relaxation.iter().any(Expression::has_derivatives) {
            Solver::AtPoints
        } else if self.relaxation.iter().all(|term| self.is_linear(term)) {
            Solver::ByModes
        } else {
            Solver::Whole
        }
    }

    /// Whether the explicit part has no derivative but that of the flux.
    pub fn is_balance_law(&self) -> bool {
        !self.flux.iter().chain(&self.source).any(Expression::has_derivatives)
    }

    /// Whether they are ODEs at the single point of this mesh, with no mass.
    pub fn are_odes_on(&self, mesh: &Mesh) -> bool {
        matches!(mesh, Mesh::Modes(lattice) if lattice.axes.len() == 1 && lattice.count() == 1)
            && self.solver() == Solver::AtPoints
            && self.is_balance_law()
    }

    /// The p with which a term grows as ε⁻ᵖ for small ε; `None` for the term 0.
    pub fn stiffness(&self, term: &Expression) -> Option<f64> {
        let in_jets = term.in_jets(&self.names);
        let [small, smaller] = [1e6, 1.0].map(|factor| arbitrary_value(&in_jets, factor * VANISHING).abs());
        let sampled = Some((smaller / small).log10() / 6.0).filter(|power| power.is_finite());
        let power = sampled.map(|power| (100.0 * power).round() / 100.0);
        power.or_else(|| in_jets.series(EPSILON).filter(|_| !in_jets.is_zero()).map(|series| -f64::from(series.power)))
    }

    /// Whether an explicit term is divided by ε, or by a power of it. A mass counts with its own stiffest term.
    pub fn has_stiff_explicit_term(&self) -> bool {
        self.explicit().iter().enumerate().any(|(row, term)| self.stiffness(term) > Some(self.stiffness_of_mass(row)))
    }

    /// The stiffness of the factors of dt() in one equation.
    pub fn stiffness_of_mass(&self, row: usize) -> f64 {
        self.mass.as_ref().and_then(|mass| self.stiffness(&mass[row])).unwrap_or(0.0)
    }

    /// The number of unknowns in each block that Newton's method solves at a point.
    pub fn block_sizes(&self) -> Vec<usize> {
        blocks::parts(&self.equations(0.5).relaxation).iter().map(|part| part.size).collect()
    }

    /// The number of unknowns in each set that these terms couple.
    pub fn island_sizes(&self, terms: &[Expression]) -> Vec<usize> {
        let holds = |terms: &[Expression], i: usize, j: usize| terms[i].depends_on(&self.names[j]);
        let depends = |i, j| holds(terms, i, j) || self.mass.as_ref().is_some_and(|mass| holds(mass, i, j));
        crate::coupling::islands(self.names.len(), depends).iter().map(Vec::len).collect()
    }

    /// The ε at which a run for this one is computed.
    pub fn working_epsilon(&self, epsilon: f64) -> f64 {
        let divides = self.divide_by_epsilon || self.solver() != Solver::AtPoints;
        if epsilon == 0.0 && divides { VANISHING } else { epsilon }
    }

    /// A formula for a kernel: in the unknowns, x, t and y, with ε put in.
    pub(crate) fn numbered(&self, term: &Expression, epsilon: f64) -> imex_formula::Formula {
        let order = Vec::from_iter(self.names.iter().map(String::as_str).chain(COORDINATES));
        term.at(&[(EPSILON, epsilon)]).in_order(&order)
    }

    /// The formulas for the kernels that work at points. A term with a derivative is NaN there.
    pub fn equations(&self, epsilon: f64) -> Equations {
        let all = |terms: &[Expression]| terms.iter().map(|term| self.numbered(term, epsilon)).collect();
        Equations::new(all(&self.flux), all(&self.source), all(&self.relaxation))
    }

    /// The explicit first-order waves along one axis, as equations with a flux alone. In a box, y is a last unknown.
    pub fn waves(&self, axis: Direction, axes: usize, epsilon: f64) -> Equations {
        let names = self.names.iter().map(String::as_str).chain(COORDINATES[2..][..axes - 1].iter().copied());
        let order = Vec::from_iter(names.chain(COORDINATES[..2].iter().copied()));
        let flux = |(flux, source): (&Expression, &Expression)| {
            let flux = if axis == Direction::X { flux.clone() } else { flux_and_source(source, axis).0 };
            let lifted = flux.lifted();
            lifted.lowered(&lifted.outer, |_| Expression::number(0.0)).at(&[(EPSILON, epsilon)]).in_order(&order)
        };
        let none = vec![imex_formula::Formula::number(0.0); order.len() - 2];
        let fluxes = self.flux.iter().zip(&self.source).map(flux).chain(none[self.names.len()..].iter().cloned());
        Equations::new(fluxes.collect(), none.clone(), none)
    }

    /// The unknowns whose whole rate is a derivative in space, so that their integrals stay the same.
    pub fn conserved_integrals(&self) -> Vec<&String> {
        let is_derivative = |rate: &Expression| {
            let rest = flux_and_source(&flux_and_source(rate, Direction::X).1, Direction::Y).1;
            self.mass.is_none() && rest.is_zero()
        };
        self.names.iter().zip(self.rates()).filter(|(_, rate)| is_derivative(rate)).map(|(name, _)| name).collect()
    }

    /// The jets that these terms read, each once.
    pub(crate) fn jets_of(&self, terms: &[Expression]) -> Vec<Jet> {
        let mut jets: Vec<Jet> = Vec::new();
        for jet in terms.iter().flat_map(|term| term.jets(&self.names)) {
            jets.extend((!jets.contains(&jet)).then_some(jet));
        }
        jets
    }
}
