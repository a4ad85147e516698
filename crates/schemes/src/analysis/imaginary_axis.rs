//! Stability on the imaginary axis, from the sign of a polynomial.
//!
//! A tableau with the stability function P/Q is stable at iy where E(y) = |Q(iy)|² − |P(iy)|² ≥ 0. For a multistep formula with
//! the polynomials ρ and σ, the edge of the stability region is ρ/σ on the unit circle, and E = Re(ρ·σ̄) has the sign of its real
//! part (Hairer and Wanner, 1996, sections IV.3 and V.1).
//!
//! A general linear method has no such polynomial. The series of its principal eigenvalue decides near 0, and samples elsewhere.

use super::damping::damping_at_infinity;
use super::fast_mode::first_growth;
use super::stability::amplification;
use crate::real::sum;
use crate::{MAX_ORDER, Method, Part, Scheme, Tableau};
use num_complex::Complex64;
use qd::Quad;

/// The lowest power comes first.
type Polynomial = Vec<Quad>;

impl Scheme {
    /// Whether the implicit half is stable in the whole left half-plane, up to the rounding of its coefficients.
    #[doc(hidden)]
    pub fn is_a_stable(&self) -> bool {
        let has_no_pole_on_left = match self.method() {
            Method::RungeKutta { implicit, .. } => used_stages(implicit).all(|i| implicit.a[i][i].0 >= 0.0),
            // The edge of the region does not enter the half-plane, so one point of it speaks for all.
            Method::Multistep { .. } => amplification(self, 0.0.into(), (-1.0).into()) <= 1.0 + self.tolerance(),
            Method::GeneralLinear(_) => {
                self.form().diagonal().all(|entry| entry.0 >= 0.0)
                    && first_growth(self, std::f64::consts::FRAC_PI_2).is_none()
            }
        };
        has_no_pole_on_left
            && damping_at_infinity(self).is_finite()
            && first_negative(&self.e_polynomial(Part::Implicit)).is_none()
    }

    /// The largest y up to which the explicit half is stable on y′ = λy with λ·Δt = iy.
    #[doc(hidden)]
    pub fn imaginary_interval(&self) -> f64 {
        let end = first_negative(&self.e_polynomial(Part::Explicit)).map_or(f64::INFINITY, f64::sqrt);
        if self.method().tableaus().is_some() || end == 0.0 {
            return end;
        }
        // E speaks only of the principal root near 0. No explicit method gets beyond its stages (Jeltsch and Nevanlinna, 1981).
        let grows = |y: f64| amplification(self, Complex64::new(0.0, y), 0.0.into()) > 1.0 + self.tolerance();
        let (spacing, samples) = (self.stages() as f64 / 256.0, (0..256).map(f64::from));
        let growing = samples.map(|k| k * spacing).find(|&y| grows(y)).unwrap_or(self.stages() as f64);
        bisect(grows, (growing - spacing).max(0.0), growing)
    }

    /// E in powers of y², without the lowest ones that vanish, and raised by what rounding may have taken from it.
    fn e_polynomial(&self, part: Part) -> Vec<f64> {
        let products: Vec<(f64, Polynomial, Polynomial)> = match self.method() {
            Method::RungeKutta { explicit, implicit } => {
                let [mut above, below] = stability_function([explicit, implicit][part as usize]);
                // Where R is bounded, any higher power is due to rounding.
                above.truncate(if part == Part::Implicit { below.len() } else { usize::MAX });
                vec![(1.0, below.clone(), below), (-1.0, above.clone(), above)]
            }
            Method::Multistep { alpha, explicit, implicit } => {
                let degree = alpha.len() - 1;
                vec![(1.0, from_circle(alpha, degree), from_circle([explicit, implicit][part as usize], degree))]
            }
            Method::GeneralLinear(_) => {
                let root = self.compiled().meaning.principal_root(self.form(), part as usize, 2 * MAX_ORDER);
                vec![(-1.0, root.clone(), root)]
            }
        };
        // The coefficient of y²ʲ in Re(a(iy)·b(−iy)), and its allowance.
        let coefficient = |j: usize| {
            let terms = Vec::from_iter(products.iter().flat_map(|(sign, a, b)| {
                let signed = move |i: usize| Quad::from(if (i + j).is_multiple_of(2) { *sign } else { -sign });
                (0..=2 * j).filter_map(move |i| Some(signed(i) * *a.get(i)? * *b.get(2 * j - i)?))
            }));
            (sum(terms.clone()).0, self.tolerance() * terms.iter().map(|term| term.0.abs()).sum::<f64>())
        };
        let analysis = self.analyse();
        let order = [analysis.explicit_order, analysis.implicit_order][part as usize];
        let is_series = matches!(self.method(), Method::GeneralLinear(_));
        let length = if is_series { MAX_ORDER } else { products.iter().map(|(_, a, _)| a.len()).max().unwrap_or(0) };
        let telling =
            (order / 2 + 1..length).map(coefficient).skip_while(|(value, allowance)| value.abs() <= *allowance);
        telling.take(if is_series { 1 } else { length }).map(|(value, allowance)| value + allowance).collect()
    }
}

/// The stages on which the result depends.
fn used_stages(tableau: &Tableau) -> impl Iterator<Item = usize> {
    let mut used = Vec::<usize>::new();
    for j in (0..tableau.b.len()).rev() {
        if tableau.b[j] != Quad::ZERO || used.iter().any(|&i| tableau.a[i][j] != Quad::ZERO) {
            used.push(j);
        }
    }
    used.into_iter().rev()
}

/// p·(1 + factor·z)
fn times_linear(p: &[Quad], factor: Quad) -> Polynomial {
    let length = p.len() + usize::from(factor != Quad::ZERO);
    let at = |k: usize| p.get(k).copied().unwrap_or(Quad::ZERO);
    (0..length).map(|k| at(k).add_accurate(factor * at(k.wrapping_sub(1)))).collect()
}

/// P and Q. All the stages so far are kept over the one denominator Q.
fn stability_function(tableau: &Tableau) -> [Polynomial; 2] {
    let (mut below, mut stages) = (vec![Quad::ONE], Vec::<(usize, Polynomial)>::new());
    // Q + z·Σ weights·stages
    let known = |weights: &[Quad], below: &[Quad], stages: &[(usize, Polynomial)]| {
        let of_stages =
            |k: usize| sum(stages.iter().filter_map(|(j, stage)| Some(weights[*j] * *stage.get(k.checked_sub(1)?)?)));
        Vec::from_iter((0..=stages.len()).map(|k| sum(below.get(k).copied()).add_accurate(of_stages(k))))
    };
    for i in used_stages(tableau) {
        let (own, factor) = (known(&tableau.a[i], &below, &stages), -tableau.a[i][i]);
        stages.iter_mut().for_each(|(_, stage)| *stage = times_linear(stage, factor));
        below = times_linear(&below, factor);
        stages.push((i, own));
    }
    [known(&tableau.b, &below, &stages), below]
}

/// (1 − z)^degree·p((1 + z)/(1 − z)), which has on the imaginary axis the values that p has on the unit circle.
fn from_circle(p: &[Quad], degree: usize) -> Polynomial {
    let term = |(i, &coefficient): (usize, &Quad)| {
        (0..degree).fold(vec![coefficient], |term, k| times_linear(&term, if k < i { Quad::ONE } else { -Quad::ONE }))
    };
    let terms = Vec::from_iter(p.iter().enumerate().map(term));
    (0..=degree).map(|k| sum(terms.iter().map(|term| term[k]))).collect()
}

/// The least x ≥ 0 beyond which a polynomial is negative.
fn first_negative(p: &[f64]) -> Option<f64> {
    if *p.first()? < 0.0 { Some(0.0) } else { sign_changes(p).first().copied() }
}

/// All the x > 0 at which a polynomial changes its sign. There is at most one between two of its derivative's.
fn sign_changes(p: &[f64]) -> Vec<f64> {
    if p.len() < 2 {
        return Vec::new();
    }
    let derivative = Vec::from_iter(p.iter().enumerate().skip(1).map(|(k, coefficient)| k as f64 * coefficient));
    let is_negative = |x: f64| p.iter().rev().fold(0.0, |value, coefficient| value * x + coefficient) < 0.0;
    let ends = [vec![0.0], sign_changes(&derivative), vec![f64::MAX]].concat();
    let changing = ends.windows(2).filter(|ends| is_negative(ends[0]) != is_negative(ends[1]));
    changing.map(|ends| bisect(|x| is_negative(x) == is_negative(ends[1]), ends[0], ends[1])).collect()
}

/// The last point before `is_beyond` holds, which it does at `high`.
fn bisect(is_beyond: impl Fn(f64) -> bool, mut low: f64, mut high: f64) -> f64 {
    loop {
        // Positive doubles are ordered like their bits, so this takes at most 64 halvings over any range.
        let middle = f64::from_bits(low.to_bits().midpoint(high.to_bits()));
        if middle == low {
            return low;
        }
        *(if is_beyond(middle) { &mut high } else { &mut low }) = middle;
    }
}
