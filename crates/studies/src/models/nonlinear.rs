//! `model: nonlinear`: uₜ + vₓ = 0, vₜ + uₓ = (f(u) − v)/ε by WENO5 finite volumes.

use super::consistency::{InitialData, U};
use super::data;
use super::kind::{Kind, Settings};
use crate::interface::identity::Identity;
use crate::interface::level::Resolution;
use crate::interface::model::{Grid, Later, Model, PeriodicData, Size, Traits, not_measurable};
use crate::interface::outcome::Outcome;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::X;
use crate::keys;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_formula::{Expression, Vocabulary};
use imex_input::section::Section;
use imex_input::text::short;
use imex_input::{Refusal, Result, Span};
use imex_orders::norm::Norm;
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Observer, Solution};
use imex_weno::{Cells, RelaxationSystem};
use num_complex::Complex64;

pub(super) const KIND: Kind = Kind { keys: &keys::NONLINEAR, highest_consistency: 2, ..Kind::new("nonlinear", read) };

struct Nonlinear {
    domain: Span,
    /// A formula in u.
    equilibrium: Expression,
    data: InitialData,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let domain = problem.require("domain")?.span()?;
    let equilibrium = problem.require("equilibrium")?.formula(&Vocabulary::new(&[U]))?;
    let data =
        InitialData::read(problem.require("initial")?, domain, &equilibrium, &Expression::number(1.0), settings)?;
    Ok(Box::new(Nonlinear { domain, equilibrium, data }))
}

impl Nonlinear {
    fn cells(&self, request: &Request) -> Cells {
        Cells::new(self.domain.ends(), request.level.resolution.cells()[0])
    }

    fn initial_v(&self, epsilon: f64) -> Expression {
        self.equilibrium.substitute(&[(U, &self.data.u)]) + &self.data.deviation(epsilon)
    }

    /// The cell averages of u and then of v at t = 0.
    fn initial_state(&self, request: &Request) -> Vec<f64> {
        [&self.data.u, &self.initial_v(request.epsilon)]
            .map(|field| field.in_order(&[X]))
            .map(|field| self.cells(request).averages(|x| field.value(&[x])))
            .concat()
    }

    fn integrate(&self, request: &Request, observer: Option<Observer>) -> Attempt<Solution> {
        // The waves carry u ± v, so u soon has the size of the larger of the two.
        let (initial, equilibrium) = (self.initial_state(request), self.equilibrium.in_order(&[U]));
        let system = || RelaxationSystem::new(self.cells(request), &equilibrium, request.epsilon, largest(&initial));
        let state = || Buffer::from(&initial[..]);
        let arrival = request.arrival(|| self.identity(request), |way| way.arrive(&mut system(), state()))?;
        request.integrate(&mut system(), (state(), arrival), 2, observer)
    }

    fn snapshot(&self, cells: Cells, y: &[f64]) -> Snapshot {
        Snapshot::on_line(
            Layout::Averages,
            cells.width(),
            ["u", "v"].into_iter().zip(y.chunks(cells.count).map(<[f64]>::to_vec)),
        )
    }

    /// f′(u) at t = 0, as a formula in x.
    fn limit_speed(&self) -> Expression {
        self.equilibrium.derivative(U).substitute(&[(U, &self.data.u)])
    }

    /// The cell averages of the smooth solution of uₜ + f(u)ₓ = 0, along the characteristics x = ξ + f′(u(ξ))·t.
    fn conservation_law(&self, cells: Cells, t: f64) -> Vec<f64> {
        let (speed, Span { low: left, high: right }) = (self.limit_speed(), self.domain);
        let (reach, wrap) =
            (t * data::magnitude(&speed, &[self.domain]).value, |x: f64| left + (x - left).rem_euclid(right - left));
        let [speed, u] = [&speed, &self.data.u].map(|formula| formula.in_order(&[X]));
        cells.averages(|x| {
            let (mut low, mut high) = (x - reach, x + reach);
            for _ in 0..56 {
                let foot = 0.5 * (low + high);
                *(if foot + t * speed.value(&[wrap(foot)]) > x { &mut high } else { &mut low }) = foot;
            }
            u.value(&[wrap(low)])
        })
    }
}

fn range_of(u: &[f64]) -> f64 {
    u.iter().copied().fold(f64::MIN, f64::max) - u.iter().copied().fold(f64::MAX, f64::min)
}

/// The total variation beyond that of a single rise and fall.
fn excess_variation(u: &[f64]) -> f64 {
    let variation: f64 = u.iter().zip(u.iter().cycle().skip(1)).map(|(a, b)| (b - a).abs()).sum();
    variation - 2.0 * range_of(u)
}

impl Model for Nonlinear {
    fn traits(&self) -> Traits {
        Traits { conserved_fields: vec!["u".into()], ..Traits::new(Grid::Cells(1), ["u", "v"]) }
    }

    fn identity(&self, _request: &Request) -> Identity {
        let Self { domain, equilibrium, data } = self;
        Identity::of(KIND.name).with_numbers(domain.ends()).with((equilibrium, data))
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        Ok(self.domain.length() / resolution.points())
    }

    fn size(&self, resolution: &Resolution) -> Size {
        Size {
            values: 2.0 * resolution.points(),
            arrays: 16.0,
            stage_cost: 12.0 * resolution.points(),
            ..Size::default()
        }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let solution = self.integrate(request, None)?;
        Ok(Outcome::solved(request, self.snapshot(self.cells(request), &solution.y), &solution))
    }

    fn rates(&self, epsilon: f64, _later: Option<Later>) -> Vec<Complex64> {
        vec![(-1.0 / epsilon).into()]
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        Some(self.snapshot(self.cells(request), &self.initial_state(request)))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        Cells::new(self.domain.ends(), snapshot.shape()[0]).centres()
    }

    fn warnings(&self, _stiffest: &Request) -> Vec<String> {
        let data::Extremum { value: speed, at } = data::magnitude(&self.limit_speed(), &[self.domain]);
        let breach = (speed > 1.0).then(|| {
            format!(
                "the data breaks the subcharacteristic condition |f′(u)| ≤ 1: it is {} at {at}, so expect instability at small ε",
                short(speed)
            )
        });
        breach.into_iter().collect()
    }

    fn periodic_data(&self, epsilon: f64) -> Option<PeriodicData> {
        let formulas = vec![("u".into(), self.data.u.clone()), ("v".into(), self.initial_v(epsilon))];
        Some(PeriodicData::new(vec![self.domain], formulas))
    }

    fn can_measure(&self, quantity: &Quantity, stiffest: &Request) -> Refusal<()> {
        match quantity {
            Quantity::Oscillation | Quantity::Conservation => Ok(()),
            Quantity::Distance(Target::ConservationLaw) => {
                let steepening = -data::least(&self.limit_speed().derivative(X), &[self.domain]).value;
                let smooth = self.data.u.is_smooth() && data::is_periodic(&self.data.u, self.domain);
                match steepening * stiffest.level.interval.end {
                    _ if !smooth => Err("the limit is traced along characteristics; give smooth periodic data".into()),
                    ..1.0 => Ok(()),
                    _ => Err(format!("the limit forms a shock at t = {}; end before that", short(1.0 / steepening))),
                }
            }
            _ => Err(not_measurable("oscillation, conservation, and the distance to conservation-law")),
        }
    }

    fn measure(&self, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
        let cells = self.cells(request);
        let initial = cells.averages(|x| self.data.u.value(&[(X, x)]));
        let (excess, range) = (excess_variation(&initial), range_of(&initial));
        let (mass, size) = (initial.iter().sum::<f64>(), initial.iter().map(|u| u.abs()).sum::<f64>());
        let mut worst: f64 = 0.0;
        let mut observe = |y: &[f64]| match quantity {
            Quantity::Oscillation => {
                worst = worst.max((excess_variation(&y[..cells.count]) - excess) / range.max(f64::MIN_POSITIVE))
            }
            Quantity::Conservation => {
                worst = worst.max((y[..cells.count].iter().sum::<f64>() - mass).abs() / size.max(f64::MIN_POSITIVE))
            }
            _ => {}
        };
        let solution = self.integrate(request, Some(&mut observe))?;
        let rounding = Outcome::rounding_of(request, &solution);
        if matches!(quantity, Quantity::Distance(_)) {
            let limit = self.snapshot(cells, &self.conservation_law(cells, request.level.interval.end));
            return Outcome::distance(&self.snapshot(cells, &solution.y[..cells.count]), &limit, norm, rounding);
        }
        Ok(Outcome::measured(worst, rounding))
    }
}
