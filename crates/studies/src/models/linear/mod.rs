//! `model: linear`: uₜ + vₓ = 0, vₜ + uₓ = σ(bu − v)/ε by the Fourier-Galerkin method.

mod measures;
mod system;

use super::consistency::{InitialData, U};
use super::data;
use super::kind::{DOUBLE_DOUBLE_RULE, Kind, Settings};
use crate::interface::identity::Identity;
use crate::interface::level::{MAX_MODES, Resolution};
use crate::interface::model::{Exact, Grid, Later, Model, PeriodicData, Size, Traits};
use crate::interface::outcome::Outcome;
use crate::interface::quantity::Quantity;
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::X;
use crate::keys;
use crate::solution::snapshot::Snapshot;
use imex_formula::{Expression, Vocabulary};
use imex_input::section::Section;
use imex_input::text::short;
use imex_input::{Refusal, Result};
use imex_orders::norm::Norm;
use imex_schemes::uniform::Relaxation;
use imex_spectral::Basis;
use num_complex::Complex64;
use std::sync::Mutex;
use system::Linear;

pub(super) const KIND: Kind = Kind {
    keys: &keys::LINEAR,
    fewest_modes: 1,
    highest_consistency: 2,
    has_double_double: true,
    ..Kind::new("linear", read)
};

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let (domain, vocabulary) = (problem.require("domain")?.span()?, Vocabulary::new(&[X]));
    let b = problem.require("b")?.formula(&vocabulary)?;
    data::check_finite(&b, &[domain], "b", problem.place("b"))?;
    let data::Extremum { value: size, at } = data::magnitude(&b, &[domain]);
    if size >= 1.0 - 1e-15 {
        return Err(problem.place("b").fault(format!(
            "|b| is {} at {at}; the subcharacteristic condition needs |b| < 1 everywhere",
            short(size)
        )));
    }
    data::check_finite(&b.derivative(X), &[domain], "the derivative of b", problem.place("b"))?;
    if !b.is_smooth() || !data::is_periodic(&b, domain) {
        // The Galerkin form holds b′, and the derivative of a formula misses a jump.
        let steps = Basis::new(domain.ends(), 0)
            .grid(1 << 16)
            .into_iter()
            .chain([domain.low])
            .map(|x| b.value(&[(X, x)]))
            .collect::<Vec<_>>();
        let steepest = data::magnitude(&b.derivative(X), &[domain]).value * domain.length() / f64::from(1 << 16);
        if steps.windows(2).any(|pair| (pair[1] - pair[0]).abs() > 2.0 * steepest + 1e-8) {
            return Err(problem
                .place("b")
                .fault("b jumps, inside the domain or where its ends meet; give a continuous periodic b"));
        }
    }
    let sigma = problem.optional("sigma", |node| node.formula(&vocabulary))?.unwrap_or(Expression::number(1.0));
    data::check_positive(&sigma, &[domain], "sigma", problem.place("sigma"))?;
    let equilibrium = b.clone() * &Expression::variable(U);
    let model = Linear {
        domain,
        modes: problem.require("modes")?.count(KIND.fewest_modes, MAX_MODES)?,
        data: InitialData::read(problem.require("initial")?, domain, &equilibrium, &sigma, settings)?,
        sigma_range: [data::least, data::greatest].map(|extremum| extremum(&sigma, &[domain]).value).into(),
        b,
        sigma,
        double_double: settings.double_double.is_some(),
        operators: Mutex::default(),
    };
    match settings.double_double {
        Some(node) if model.constants().is_none() => Err(node.fault(DOUBLE_DOUBLE_RULE)),
        _ => Ok(Box::new(model)),
    }
}

impl Model for Linear {
    fn traits(&self) -> Traits {
        Traits {
            exact: Exact::OfDiscreteSystem,
            conserved_fields: vec![U.into()],
            relaxation: Some(if self.constants().is_some() { Relaxation::Linear } else { Relaxation::Nonlinear }),
            ..Traits::new(Grid::Modes(self.modes), ["u", "v"])
        }
    }

    fn identity(&self, _request: &Request) -> Identity {
        // The request has the modes, and the operators follow from the rest.
        let Self { domain, b, sigma, data, double_double, modes: _, operators: _, sigma_range: _ } = self;
        Identity::of(KIND.name).with_numbers(domain.ends()).with((b, sigma, data, double_double))
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        Ok(self.domain.length() / resolution.points())
    }

    fn size(&self, resolution: &Resolution) -> Size {
        let values = 2.0 * resolution.points();
        match self.constants() {
            Some(_) => Size {
                values,
                arrays: 60.0,
                bytes: 0.0,
                stage_cost: values * if self.double_double { 20.0 } else { 1.0 },
                ..Size::default()
            },
            None => Size {
                values,
                arrays: 60.0,
                bytes: 128.0 * values * values,
                stage_cost: 0.3 * values * values,
                // The exponential of a dense matrix.
                setup_cost: 2.0 * values.powi(3),
                ..Size::default()
            },
        }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        self.solve(request)
    }

    fn rates(&self, epsilon: f64, _later: Option<Later>) -> Vec<Complex64> {
        self.sigma_range.ends().map(|sigma| (-sigma / epsilon).into()).into()
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        self.at_start(request).ok()
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        self.basis(self.modes).grid(snapshot.shape()[0])
    }

    fn periodic_data(&self, epsilon: f64) -> Option<PeriodicData> {
        let (u, b) = (&self.data.u, &self.b);
        let v = b.clone() * u + &self.data.deviation(epsilon);
        let formulas = [("u", u), ("v", &v), ("b", b), ("sigma", &self.sigma)];
        let formulas = formulas.map(|(name, formula)| (name.to_owned(), formula.clone()));
        Some(PeriodicData::new(vec![self.domain], formulas.into()))
    }

    fn can_measure(&self, quantity: &Quantity, stiffest: &Request) -> Refusal<()> {
        measures::check(self, quantity, stiffest)
    }

    fn measure(&self, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
        measures::measure(self, request, quantity, norm)
    }
}
