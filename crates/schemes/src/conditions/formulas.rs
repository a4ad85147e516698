//! The order conditions of a tableau and of a multistep formula, which are polynomials in their coefficients.

use super::condition::{Condition, TOLERANCE};
use super::trees;
use crate::real::{power, whole};
use crate::{Method, Part};
use qd::Quad;

/// A tableau gets those of all trees up to the order `in_full`, and some more up to `order`.
pub(super) fn listed(method: &Method, rounding: &Method, in_full: usize, order: usize) -> Vec<Condition> {
    let mut roundings = rounding.entries().into_iter();
    let mut row = |row: &Vec<Quad>| -> Vec<Bounded> {
        let bounded = |(&value, rounding): (&Quad, Quad)| Bounded { rounding: rounding.0, ..Bounded::exact(value) };
        row.iter().zip(&mut roundings).map(bounded).collect()
    };
    match method {
        Method::RungeKutta { explicit, implicit } => {
            let halves =
                [explicit, implicit].map(|half| Half { a: half.a.iter().map(&mut row).collect(), b: row(&half.b) });
            let higher = (in_full + 1..=order).flat_map(|order| bush_and_chain(&halves, order));
            runge_kutta(&halves, in_full).into_iter().chain(higher).collect()
        }
        Method::Multistep { alpha, explicit, implicit } => {
            multistep(&row(alpha), [&row(explicit), &row(implicit)], order)
        }
        Method::GeneralLinear(_) => Vec::new(),
    }
}

fn equation(order: usize, text: String, left: Bounded, right: Quad, scale: f64, uses: [bool; 2]) -> Condition {
    let (difference, as_typed) = (left.value.sub_accurate(right).0, TOLERANCE * left.size);
    Condition { order, text, difference, scale, as_typed, as_rounded: left.rounding, uses, symmetry: 1.0 }
}

/// A polynomial in the coefficients.
#[derive(Clone, Copy)]
struct Bounded {
    value: Quad,
    /// The sum of the sizes of its terms.
    size: f64,
    /// How far the known rounding of the coefficients can move it.
    rounding: f64,
}

impl Bounded {
    fn exact(value: Quad) -> Self {
        Self { value, size: value.0.abs(), rounding: 0.0 }
    }

    fn times(self, other: Self) -> Self {
        let rounding = (self.value.0.abs() + self.rounding) * other.rounding + other.value.0.abs() * self.rounding;
        Self { value: self.value * other.value, size: self.size * other.size, rounding }
    }

    fn plus(self, other: Self) -> Self {
        let value = self.value.add_accurate(other.value);
        Self { value, size: self.size + other.size, rounding: self.rounding + other.rounding }
    }
}

fn dot(a: &[Bounded], b: &[Bounded]) -> Bounded {
    a.iter().zip(b).fold(Bounded::exact(Quad::ZERO), |sum, (&a, &b)| sum.plus(a.times(b)))
}

struct Half {
    a: Vec<Vec<Bounded>>,
    b: Vec<Bounded>,
}

/// bᵀ Φ(tree) = 1/density(tree), for every rooted tree with each node coloured explicit or implicit.
fn runge_kutta(halves: &[Half; 2], highest: usize) -> Vec<Condition> {
    // For each tree, its vector over the stages and the formula of that.
    let (mut vectors, mut conditions) = (Vec::<(Vec<Bounded>, String)>::new(), Vec::new());
    for tree in trees::up_to(highest) {
        let (tableau, name, children) =
            (&halves[tree.root as usize], tree.root.name(), || tree.children.iter().map(|&k| &vectors[k]));
        let of_children =
            |j: usize| children().fold(Bounded::exact(Quad::ONE), |product, (vector, _)| product.times(vector[j]));
        let product = Vec::from_iter((0..tableau.b.len()).map(of_children));
        let factors = match &Vec::from_iter(children().map(|(_, text)| text.as_str()))[..] {
            [] => "1".into(),
            [one] => one.to_string(),
            many => format!("({})", many.join(" ∘ ")),
        };
        let target = if tree.density == 1 { "1".into() } else { format!("1/{}", tree.density) };
        let (left, right) = (dot(&tableau.b, &product), whole(tree.density).recip());
        let (text, left) = (format!("b_{name}·{factors} = {target}"), Bounded { size: left.size.max(1.0), ..left });
        conditions.push(Condition {
            symmetry: tree.symmetry as f64,
            ..equation(tree.order, text, left, right, right.0, tree.uses)
        });
        let text = if tree.order == 1 { format!("c_{name}") } else { format!("A_{name}·{factors}") };
        vectors.push((tableau.a.iter().map(|row| dot(row, &product)).collect(), text));
    }
    conditions
}

/// For each half, the two trees of order p that quadrature and linear equations ask for: b·cᵖ⁻¹ = 1/p and b·Aᵖ⁻²c = 1/p!.
fn bush_and_chain(halves: &[Half; 2], order: usize) -> Vec<Condition> {
    let mut conditions = Vec::new();
    for (half, (tableau, name)) in halves.iter().zip(Part::BOTH.map(Part::name)).enumerate() {
        let ones = vec![Bounded::exact(Quad::ONE); tableau.b.len()];
        let times_matrix = |vector: &[Bounded]| Vec::from_iter(tableau.a.iter().map(|row| dot(row, vector)));
        let nodes = times_matrix(&ones);
        let times_nodes = |vector: &[Bounded]| Vec::from_iter(vector.iter().zip(&nodes).map(|(&a, &c)| a.times(c)));
        let bush = (1..order).fold(ones.clone(), |vector, _| times_nodes(&vector));
        let chain = (1..order).fold(ones, |vector, _| times_matrix(&vector));
        let trees = [
            (bush, order, format!("c_{name}^{} = 1/{order}", order - 1)),
            (chain, (1..=order).product(), format!("A_{name}^{}·c_{name} = 1/{order}!", order - 2)),
        ];
        for (vector, density, text) in trees {
            let (left, right, uses) = (dot(&tableau.b, &vector), whole(density).recip(), [half == 0, half == 1]);
            let left = Bounded { size: left.size.max(1.0), ..left };
            conditions.push(equation(order, format!("b_{name}·{text}"), left, right, right.0, uses));
        }
    }
    conditions
}

/// Σ αᵢ sᵢᵖ/p! = Σ βᵢ sᵢᵖ⁻¹/(p − 1)! for each half β, with sᵢ = i − k/2. Multistep halves need no coupling.
fn multistep(alpha: &[Bounded], halves: [&[Bounded]; 2], highest: usize) -> Vec<Condition> {
    let middle = (alpha.len() - 1) as f64 / 2.0;
    let moment = |list: &[Bounded], p: usize| {
        let weight = |i: usize| Bounded::exact(power((i as f64 - middle).into(), p) / whole((1..=p).product()));
        dot(list, &Vec::from_iter((0..list.len()).map(weight)))
    };
    let condition = |order: usize, text: String, sum: Bounded, uses: [bool; 2]| {
        equation(order, text, sum, Quad::ZERO, 1.0 / (1..=order).product::<usize>() as f64, uses)
    };
    let mut conditions = vec![condition(0, "Σ alpha_i = 0".into(), moment(alpha, 0), [false; 2])];
    for p in 1..=highest {
        for (half, (rates, name)) in halves.iter().zip(Part::BOTH.map(Part::name)).enumerate() {
            let text = format!("Σ alpha_i s^{p}/{p}! = Σ {name}_i s^{0}/{0}! (s = i − {middle})", p - 1);
            let sum = moment(alpha, p).plus(moment(rates, p - 1).times(Bounded::exact(-Quad::ONE)));
            conditions.push(condition(p, text, sum, [half == 0, half == 1]));
        }
    }
    conditions
}
