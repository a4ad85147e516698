//! Holding a pair to what was asked, by the analysis of `imex-schemes`. That shares no formula with the search.

use crate::bounds::IMAGINARY_INTERVAL;
use imex_schemes::uniform::{self, Relaxation};
use imex_schemes::{Method, Quad, Scheme, Tableau};

/// The pair as a scheme, or else what it lacks.
pub(crate) fn checked(order: usize, method: Method, embedded: &[Vec<Quad>; 2]) -> Result<Scheme, &'static str> {
    let Method::RungeKutta { explicit, implicit } = &method else { return Err("tableaus") };
    let [explicit, implicit] =
        [(explicit, &embedded[0]), (implicit, &embedded[1])].map(|(half, b)| Tableau::new(half.a.clone(), b.clone()));
    let lower = Scheme::new("", order - 1, Method::RungeKutta { explicit, implicit }).or(Err("its embedded order"))?;
    let scheme = Scheme::new("", order, method).or(Err("its order"))?;
    let keeps_order =
        |relaxation: Relaxation| uniform::order(&scheme, relaxation).is_ok_and(|found| found.all >= order);
    let demands = [
        (scheme.is_a_stable() && scheme.analyse().damping_at_infinity == 0.0, "L-stability"),
        (scheme.imaginary_interval() >= IMAGINARY_INTERVAL, "an explicit half that is stable on the imaginary axis"),
        ([Relaxation::Linear, Relaxation::Nonlinear].into_iter().all(keeps_order), "its uniform order"),
        (lower.analyse().damping_at_infinity < 1.0, "embedded weights with a bounded stiff limit"),
    ];
    demands.into_iter().find(|(holds, _)| !holds).map_or(Ok(scheme), |(_, lacking)| Err(lacking))
}
