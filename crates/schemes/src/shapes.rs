//! What coefficients must look like before their order is asked for.

use crate::general::GeneralLinear;
use crate::{Method, Part, Tableau};
use qd::Quad;

/// The most stages that a scheme may have, and the most carried values.
pub const MAX_STAGES: usize = 64;
const MAX_STEPS: usize = 24;

/// Why coefficients are no valid scheme.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct SchemeError {
    /// The part at fault: `order`, `alpha`, `c`, `u`, `v`, `explicit` or `implicit`.
    pub part: &'static str,
    /// The fault and its cure.
    pub message: String,
}

pub(crate) fn require(holds: bool, part: &'static str, message: impl FnOnce() -> String) -> Result<(), SchemeError> {
    if holds { Ok(()) } else { Err(SchemeError { part, message: message() }) }
}

/// A multistep formula is scaled so that its last `alpha` is 1, and its `rounding` with it.
pub(crate) fn check(method: &mut Method, rounding: &mut Method) -> Result<(), SchemeError> {
    match method {
        Method::RungeKutta { explicit, implicit } => check_tableaus(explicit, implicit),
        Method::Multistep { .. } => normalise_multistep(method, rounding),
        Method::GeneralLinear(general) => check_general(general),
    }
}

fn check_general(
    general @ GeneralLinear { c, u, v, explicit, implicit, .. }: &GeneralLinear,
) -> Result<(), SchemeError> {
    let (stages, carried) = (("entry of `c`", c.len()), ("row of `v`", v.len()));
    for (part, what, (_, count)) in [("c", "stages", stages), ("v", "carried values", carried)] {
        require((1..=MAX_STAGES).contains(&count), part, || {
            format!("by `{part}` the scheme has {count} {what}; give 1 to the limit of {MAX_STAGES}")
        })?;
    }
    check_finite("c", c.iter())?;
    let mut matrices = vec![("v", "`v`".into(), v, [carried, carried]), ("u", "`u`".into(), u, [stages, carried])];
    for (part, half) in Part::BOTH.map(Part::name).into_iter().zip(general.halves()) {
        matrices.push((part, format!("the {part} `a`"), &half.a, [stages, stages]));
        matrices.push((part, format!("the {part} `b`"), &half.b, [carried, stages]));
    }
    for (part, name, matrix, [(per_row, rows), (per_column, columns)]) in matrices {
        require(matrix.len() == rows && matrix.iter().all(|row| row.len() == columns), part, || {
            format!(
                "{name} must be {rows} × {columns}; give it a row for each {per_row}, and a column for each {per_column}"
            )
        })?;
        check_finite(part, matrix.iter().flatten())?;
    }
    check_triangles(&explicit.a, &implicit.a)
}

fn check_finite<'a>(part: &'static str, mut values: impl Iterator<Item = &'a Quad>) -> Result<(), SchemeError> {
    require(values.all(|value| value.0.abs() <= 1e6), part, || {
        format!("`{part}` holds a coefficient that is not a number within ±1e6; correct it")
    })
}

fn check_tableaus(explicit: &Tableau, implicit: &Tableau) -> Result<(), SchemeError> {
    let stages = explicit.b.len();
    require((1..=MAX_STAGES).contains(&stages), "explicit", || {
        format!("the scheme has {stages} stages; give 1 to the limit of {MAX_STAGES} stages")
    })?;
    for (part, tableau) in [("explicit", explicit), ("implicit", implicit)] {
        let square = tableau.a.len() == stages && tableau.a.iter().all(|row| row.len() == stages);
        require(square && tableau.b.len() == stages, part, || {
            format!(
                "the explicit `b` has {stages} weights, so the {part} `a` must be {stages} × {stages} and its `b` as \
                 long; pad the shorter tableau with a first row and column of zeros"
            )
        })?;
        check_finite(part, tableau.a.iter().flatten().chain(&tableau.b))?;
    }
    check_triangles(&explicit.a, &implicit.a)
}

fn check_triangles(explicit: &[Vec<Quad>], implicit: &[Vec<Quad>]) -> Result<(), SchemeError> {
    // The first row with an entry this far to the right of its diagonal, or further.
    let reaches = |a: &[Vec<Quad>], offset: usize| {
        (0..a.len()).find(|&i| a[i][i + offset..].iter().any(|&entry| entry != Quad::ZERO)).map(|i| i + 1)
    };
    match (reaches(explicit, 0), reaches(implicit, 1)) {
        (Some(row), _) => require(false, "explicit", || {
            let cure = match reaches(explicit, 1).or(reaches(implicit, 0)) {
                None => "are the halves swapped?",
                Some(_) => "look for an entry too many in that row, or for a transposed matrix",
            };
            format!("row {row} of the explicit `a` must be zero on and above the diagonal; {cure}")
        }),
        (_, Some(row)) => require(false, "implicit", || {
            format!(
                "row {row} of the implicit `a` must be zero above the diagonal, since stages are solved one at a time. If \
                 the matrix is not just transposed, the scheme is fully implicit, and there is no way to analyse or run it \
                 here; a solver of your own can be studied as `model: external`"
            )
        }),
        _ => Ok(()),
    }
}

fn normalise_multistep(method: &mut Method, rounding: &mut Method) -> Result<(), SchemeError> {
    let Method::Multistep { alpha, explicit, implicit } = method else { return Ok(()) };
    require((2..=MAX_STEPS + 1).contains(&alpha.len()), "alpha", || {
        format!(
            "give `alpha` 2 to {} entries, oldest step first; a constant of that name goes under `parameters`",
            MAX_STEPS + 1
        )
    })?;
    let steps = alpha.len() - 1;
    if explicit.len() == steps + 1 && explicit[steps] == Quad::ZERO {
        explicit.pop();
    }
    require(explicit.len() == steps, "explicit", || {
        format!("give `explicit` {steps} entries, oldest step first: F at the new step is not known yet")
    })?;
    require(implicit.len() == steps + 1, "implicit", || {
        format!("give `implicit` {} entries like `alpha`, oldest step first, zeros included", steps + 1)
    })?;
    let newest = alpha[steps];
    require(newest != Quad::ZERO, "alpha", || "the last `alpha` belongs to the new step and cannot be 0".into())?;
    if let Method::Multistep { explicit, .. } = rounding {
        explicit.truncate(steps);
    }
    *rounding = rounding.map(|_, entry| entry / newest.abs());
    for (part, list) in [("alpha", alpha), ("explicit", explicit), ("implicit", &mut *implicit)] {
        list.iter_mut().for_each(|entry| *entry /= newest);
        check_finite(part, list.iter())?;
    }
    require(implicit[steps].0 >= 0.0, "implicit", || {
        "the last `implicit` and the last `alpha` differ in sign; list the oldest step first".into()
    })
}
