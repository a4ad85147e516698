//! `model: nonlinear`: uₜ + vₓ = 0, vₜ + uₓ = (f(u) − v)/ε by WENO5 finite volumes.

use super::consistency::InitialData;
use super::{Attempt, Grid, Kind, Model, Refusal, Settings, Size, data, not_measurable};
use crate::definition::case::Case;
use crate::definition::measure::{Quantity, Target};
use crate::definition::refinement::Resolution;
use crate::fault::Result;
use crate::input::section::Section;
use crate::plan::Run;
use crate::run::outcome::Outcome;
use crate::snapshot::{Layout, Snapshot};
use crate::text::short;
use imex_formula::{Formula, Scope};
use imex_schemes::simd::largest;
use imex_schemes::{Buffer, Observer, Solution};
use imex_weno::{Cells, RelaxationSystem};

pub(super) const KIND: Kind = Kind {
    name: "nonlinear",
    keys: &["domain", "equilibrium", "initial"],
    highest_consistency: 2,
    has_double_double: false,
    read,
};

#[derive(Debug)]
struct Nonlinear {
    domain: [f64; 2],
    /// A formula in u.
    equilibrium: Formula,
    data: InitialData,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let domain = data::interval(problem.require("domain")?)?;
    let equilibrium = problem.require("equilibrium")?.formula(&Scope::new(&["u"]))?;
    let data = InitialData::read(problem.require("initial")?, domain, [&equilibrium, &Formula::number(1.0)], settings)?;
    Ok(Box::new(Nonlinear { domain, equilibrium, data }))
}

impl Nonlinear {
    fn cells(&self, run: &Run) -> Cells {
        Cells::new(self.domain, run.level.resolution.cells()[0])
    }

    /// The cell averages of u and then of v at t = 0.
    fn initial_state(&self, run: &Run) -> Vec<f64> {
        let u = &self.data.u;
        let v = self.equilibrium.substitute(std::slice::from_ref(u)) + &self.data.deviation(run.epsilon);
        [u, &v].map(|field| self.cells(run).averages(|x| field.value(&[x]))).concat()
    }

    fn integrate(&self, run: &Run, observer: Option<Observer>) -> Attempt<Solution> {
        // The waves carry u ± v, so u soon has the size of the larger of the two.
        let initial = self.initial_state(run);
        let mut system = RelaxationSystem::new(self.cells(run), &self.equilibrium, run.epsilon, largest(&initial));
        run.integrate(&mut system, Buffer::from(&initial[..]), 2, observer)
    }

    fn snapshot(&self, cells: Cells, y: &[f64]) -> Snapshot {
        Snapshot::new(
            Layout::Averages,
            &[cells.count],
            cells.width(),
            ["u", "v"].into_iter().zip(y.chunks(cells.count).map(<[f64]>::to_vec)),
        )
    }

    /// f′(u) at t = 0, as a formula in x.
    fn limit_speed(&self) -> Formula {
        self.equilibrium.derivative(0).substitute(std::slice::from_ref(&self.data.u))
    }

    /// The cell averages of the smooth solution of uₜ + f(u)ₓ = 0, along the characteristics x = ξ + f′(u(ξ))·t.
    fn conservation_law(&self, cells: Cells, t: f64) -> Vec<f64> {
        let (speed, [left, right]) = (self.limit_speed(), self.domain);
        let (reach, wrap) =
            (t * data::magnitude(&speed, &[self.domain]).0, |x: f64| left + (x - left).rem_euclid(right - left));
        cells.averages(|x| {
            let (mut low, mut high) = (x - reach, x + reach);
            for _ in 0..56 {
                let foot = 0.5 * (low + high);
                *(if foot + t * speed.value(&[wrap(foot)]) > x { &mut high } else { &mut low }) = foot;
            }
            self.data.u.value(&[wrap(low)])
        })
    }
}

/// The total variation beyond that of a single rise and fall, and the range.
fn excess_variation(u: &[f64]) -> (f64, f64) {
    let variation: f64 = u.iter().zip(u.iter().cycle().skip(1)).map(|(a, b)| (b - a).abs()).sum();
    let range = u.iter().copied().fold(f64::MIN, f64::max) - u.iter().copied().fold(f64::MAX, f64::min);
    (variation - 2.0 * range, range)
}

impl Model for Nonlinear {
    fn identity(&self) -> Option<String> {
        Some(format!("{self:?}"))
    }

    fn grid(&self) -> Grid {
        Grid::Cells(1)
    }

    fn fields(&self) -> Vec<String> {
        vec!["u".into(), "v".into()]
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        Ok((self.domain[1] - self.domain[0]) / resolution.points())
    }

    fn size(&self, resolution: &Resolution) -> Size {
        Size { values: 2.0 * resolution.points(), arrays: 16.0, bytes: 0.0, stage_cost: 12.0 * resolution.points() }
    }

    fn run(&self, run: &Run) -> Attempt<Outcome> {
        let solution = self.integrate(run, None)?;
        Ok(Outcome::solved(run, self.snapshot(self.cells(run), &solution.y), &solution))
    }

    fn initial(&self, run: &Run) -> Option<Snapshot> {
        Some(self.snapshot(self.cells(run), &self.initial_state(run)))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        Cells::new(self.domain, snapshot.shape[0]).centres()
    }

    fn warnings(&self, _case: &Case) -> Vec<String> {
        let (speed, point) = data::magnitude(&self.limit_speed(), &[self.domain]);
        let breach = (speed > 1.0).then(|| {
            format!(
                "the data breaks the subcharacteristic condition |f′(u)| ≤ 1: it is {} at {}, so expect instability at small ε",
                short(speed),
                data::place(point, 1)
            )
        });
        breach.into_iter().chain(data::seam_warning(&self.data.u, self.domain, "u")).collect()
    }

    fn can_measure(&self, quantity: &Quantity, case: &Case) -> Refusal<()> {
        match quantity {
            Quantity::Oscillation | Quantity::Conservation => Ok(()),
            Quantity::Distance(Target::ConservationLaw) => {
                let steepening = -data::least(&self.limit_speed().derivative(0), &[self.domain]).0;
                let smooth =
                    self.data.u.is_smooth_in(1) && data::seam_warning(&self.data.u, self.domain, "u").is_none();
                match steepening * case.levels[0].interval.end {
                    _ if !smooth => Err("the limit is traced along characteristics; give smooth periodic data".into()),
                    ..1.0 => Ok(()),
                    _ => Err(format!("the limit forms a shock at t = {}; end before that", short(1.0 / steepening))),
                }
            }
            _ => Err(not_measurable("oscillation, conservation, and the distance to conservation-law")),
        }
    }

    fn measure(&self, run: &Run, quantity: &Quantity) -> Attempt<Outcome> {
        let cells = self.cells(run);
        let initial = cells.averages(|x| self.data.u.value(&[x]));
        let ((excess, range), mass, size) =
            (excess_variation(&initial), initial.iter().sum::<f64>(), initial.iter().map(|u| u.abs()).sum::<f64>());
        let mut worst: f64 = 0.0;
        let mut observe = |y: &[f64]| match quantity {
            Quantity::Oscillation => {
                worst = worst.max((excess_variation(&y[..cells.count]).0 - excess) / range.max(f64::MIN_POSITIVE))
            }
            Quantity::Conservation => {
                worst = worst.max((y[..cells.count].iter().sum::<f64>() - mass).abs() / size.max(f64::MIN_POSITIVE))
            }
            _ => {}
        };
        let solution = self.integrate(run, Some(&mut observe))?;
        let rounding = Outcome::rounding_of(run, &solution);
        if matches!(quantity, Quantity::Distance(_)) {
            let limit = self.snapshot(cells, &self.conservation_law(cells, run.level.interval.end));
            return Outcome::distance(&self.snapshot(cells, &solution.y[..cells.count]), &limit, run, rounding);
        }
        Ok(Outcome::measured(worst, rounding))
    }
}
