//! The coupled order conditions: bicoloured trees for Runge-Kutta, moments for multistep.

use crate::Method;
use crate::real::{power, whole};
use qd::Quad;

/// Up to these orders, all the conditions are checked. Order 7 alone has 4116 trees.
pub(crate) const HIGHEST_RUNGE_KUTTA: usize = 6;
const HIGHEST_MULTISTEP: usize = 12;

/// The relative residual that coefficients rounded to ten digits can leave.
const TOLERANCE: f64 = 5e-9;

const HALVES: [&str; 2] = ["explicit", "implicit"];

pub(crate) struct Condition {
    pub(crate) order: usize,
    pub(crate) text: String,
    /// The left side less the right.
    pub(crate) difference: f64,
    /// The size of the right side.
    pub(crate) scale: f64,
    /// The largest residual that the rounding of the coefficients can explain.
    allowance: f64,
    /// Whether the coefficients meet it as they are typed, to ten digits.
    pub(crate) holds_as_typed: bool,
    /// Whether the explicit and the implicit coefficients appear.
    pub(crate) uses: [bool; 2],
    /// The symmetry σ of its tree.
    pub(crate) symmetry: f64,
}

impl Condition {
    fn new(order: usize, text: String, left: Bounded, right: Quad, scale: f64, uses: [bool; 2]) -> Self {
        let (difference, as_typed) = (left.value.sub_accurate(right).0, TOLERANCE * left.size);
        let (allowance, holds_as_typed) = (as_typed.max(left.rounding), difference.abs() <= as_typed);
        Self { order, text, difference, scale, allowance, holds_as_typed, uses, symmetry: 1.0 }
    }

    pub(crate) fn residual(&self) -> f64 {
        self.difference.abs()
    }

    pub(crate) fn holds(&self) -> bool {
        self.residual() <= self.allowance
    }
}

/// The highest order up to which these conditions hold. They come lowest first.
pub(crate) fn order_met<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> usize {
    let mut order = 0;
    for condition in conditions {
        if !condition.holds() {
            return condition.order.saturating_sub(1);
        }
        order = condition.order;
    }
    order
}

impl Method {
    /// The order of well-shaped coefficients that may each be off by their entry in `rounding`.
    #[doc(hidden)]
    pub fn order_within(&self, rounding: &Self) -> usize {
        order_met(&up_to(self, rounding, usize::MAX))
    }

    /// The order up to which all its conditions are checked.
    #[doc(hidden)]
    pub fn highest_checked_order(&self) -> usize {
        if self.tableaus().is_some() { HIGHEST_RUNGE_KUTTA } else { HIGHEST_MULTISTEP }
    }
}

/// The conditions of the orders that are checked in full, up to `order` and lowest first. `rounding` says how far each
/// coefficient may be off.
pub(crate) fn up_to(method: &Method, rounding: &Method, order: usize) -> Vec<Condition> {
    necessary_for(method, rounding, order.min(method.highest_checked_order()))
}

/// The same with some of the conditions of each higher order. A half that the method lacks has none.
pub(crate) fn necessary_for(method: &Method, rounding: &Method, order: usize) -> Vec<Condition> {
    listed(method, rounding, order.min(HIGHEST_RUNGE_KUTTA), order)
}

/// Every condition up to `order`, however many there are.
pub(crate) fn all_up_to(method: &Method, rounding: &Method, order: usize) -> Vec<Condition> {
    listed(method, rounding, order, order)
}

fn listed(method: &Method, rounding: &Method, in_full: usize, order: usize) -> Vec<Condition> {
    let mut roundings = rounding.entries().into_iter();
    let mut row = |row: &Vec<Quad>| -> Vec<Bounded> {
        let bounded = |(&value, rounding): (&Quad, Quad)| Bounded { rounding: rounding.0, ..Bounded::exact(value) };
        row.iter().zip(&mut roundings).map(bounded).collect()
    };
    let mut conditions = match method {
        Method::RungeKutta { explicit, implicit } => {
            let halves =
                [explicit, implicit].map(|half| Half { a: half.a.iter().map(&mut row).collect(), b: row(&half.b) });
            let higher = (in_full + 1..=order).flat_map(|order| bush_and_chain(&halves, order));
            runge_kutta(&halves, in_full).into_iter().chain(higher).collect()
        }
        Method::Multistep { alpha, explicit, implicit } => {
            multistep(&row(alpha), [&row(explicit), &row(implicit)], order)
        }
    };
    if let Some(part) = method.lacks() {
        conditions.retain(|condition| !condition.uses[part as usize]);
    }
    conditions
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

/// The children of a root, with the entrywise product of their stage vectors.
#[derive(Clone)]
struct Forest {
    nodes: usize,
    product: Vec<Bounded>,
    density: usize,
    uses: [bool; 2],
    factors: Vec<String>,
    /// The index of the last tree added. Only later ones may follow, so each multiset arises once.
    last: usize,
    /// How often that tree has been added.
    repeats: usize,
    symmetry: usize,
}

impl Forest {
    fn with(&self, tree: &Self, index: usize) -> Self {
        let repeats = if index == self.last { self.repeats + 1 } else { 1 };
        Self {
            nodes: self.nodes + tree.nodes,
            product: self.product.iter().zip(&tree.product).map(|(&a, &b)| a.times(b)).collect(),
            density: self.density * tree.density,
            uses: [0, 1].map(|half| self.uses[half] || tree.uses[half]),
            factors: [&self.factors[..], &tree.factors].concat(),
            last: index,
            repeats,
            symmetry: self.symmetry * tree.symmetry * repeats,
        }
    }

    fn text(&self) -> String {
        match &self.factors[..] {
            [] => "1".into(),
            [one] => one.clone(),
            many => format!("({})", many.join(" ∘ ")),
        }
    }
}

/// bᵀ Φ(tree) = 1/density(tree), for every rooted tree with each node coloured explicit or implicit.
fn runge_kutta(halves: &[Half; 2], highest: usize) -> Vec<Condition> {
    let ones = vec![Bounded::exact(Quad::ONE); halves[0].b.len()];
    let empty = Forest {
        nodes: 0,
        product: ones,
        density: 1,
        uses: [false; 2],
        factors: vec![],
        last: 0,
        repeats: 0,
        symmetry: 1,
    };
    let (mut forests, mut trees, mut conditions) = (vec![empty], Vec::<Forest>::new(), Vec::new());
    for order in 1..=highest {
        let grown: Vec<Forest> = forests
            .iter()
            .flat_map(|forest| {
                let fitting = trees.iter().enumerate().skip(forest.last);
                fitting.filter(|(_, tree)| forest.nodes + tree.nodes == order - 1).map(|(i, tree)| forest.with(tree, i))
            })
            .collect();
        forests.extend(grown);
        for children in forests.iter().filter(|forest| forest.nodes == order - 1) {
            for (half, (tableau, name)) in halves.iter().zip(HALVES).enumerate() {
                let density = order * children.density;
                let uses = [0, 1].map(|other| other == half || children.uses[other]);
                let target = if density == 1 { "1".into() } else { format!("1/{density}") };
                let (left, right) = (dot(&tableau.b, &children.product), whole(density).recip());
                let (text, left) =
                    (format!("b_{name}·{} = {target}", children.text()), Bounded { size: left.size.max(1.0), ..left });
                let symmetry = children.symmetry as f64;
                conditions.push(Condition { symmetry, ..Condition::new(order, text, left, right, right.0, uses) });
                let text = if order == 1 { format!("c_{name}") } else { format!("A_{name}·{}", children.text()) };
                trees.push(Forest {
                    nodes: order,
                    product: tableau.a.iter().map(|row| dot(row, &children.product)).collect(),
                    density,
                    uses,
                    factors: vec![text],
                    last: 0,
                    repeats: 0,
                    symmetry: children.symmetry,
                });
            }
        }
    }
    conditions
}

/// For each half, the two trees of order p that quadrature and linear equations ask for: b·cᵖ⁻¹ = 1/p and b·Aᵖ⁻²c = 1/p!.
fn bush_and_chain(halves: &[Half; 2], order: usize) -> Vec<Condition> {
    let mut conditions = Vec::new();
    for (half, (tableau, name)) in halves.iter().zip(HALVES).enumerate() {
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
            conditions.push(Condition::new(order, format!("b_{name}·{text}"), left, right, right.0, uses));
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
        Condition::new(order, text, sum, Quad::ZERO, 1.0 / (1..=order).product::<usize>() as f64, uses)
    };
    let mut conditions = vec![condition(0, "Σ alpha_i = 0".into(), moment(alpha, 0), [false; 2])];
    for p in 1..=highest {
        for (half, (rates, name)) in halves.iter().zip(HALVES).enumerate() {
            let text = format!("Σ alpha_i s^{p}/{p}! = Σ {name}_i s^{0}/{0}! (s = i − {middle})", p - 1);
            let sum = moment(alpha, p).plus(moment(rates, p - 1).times(Bounded::exact(-Quad::ONE)));
            conditions.push(condition(p, text, sum, [half == 0, half == 1]));
        }
    }
    conditions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bicoloured_trees_are_all_there() {
        let half = || Half { a: vec![vec![Bounded::exact(Quad::ZERO)]], b: vec![Bounded::exact(Quad::ONE)] };
        let conditions = runge_kutta(&[half(), half()], 6);
        let counts: Vec<usize> = (1..=6).map(|p| conditions.iter().filter(|c| c.order == p).count()).collect();
        assert_eq!(counts, [2, 4, 14, 52, 214, 916]);
    }
}
