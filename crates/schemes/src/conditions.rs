//! The coupled order conditions: bicoloured trees for Runge-Kutta, moments for multistep.

use crate::real::{dot, power, sum, whole};
use crate::{Method, Tableau};
use qd::Quad;

pub(crate) const HIGHEST_RUNGE_KUTTA: usize = 6;
pub(crate) const HIGHEST_MULTISTEP: usize = 12;

/// The relative residual that coefficients rounded to ten digits can leave.
const TOLERANCE: f64 = 5e-9;

const HALVES: [&str; 2] = ["explicit", "implicit"];

pub(crate) struct Condition {
    pub(crate) order: usize,
    pub(crate) text: String,
    pub(crate) residual: f64,
    /// The sum of the terms' sizes, which scales the effect of rounding.
    magnitude: f64,
    /// Whether the explicit and the implicit coefficients appear.
    pub(crate) uses: [bool; 2],
}

impl Condition {
    pub(crate) fn holds(&self) -> bool {
        self.residual <= TOLERANCE * self.magnitude
    }
}

/// All conditions up to `order`, lowest first.
pub(crate) fn up_to(method: &Method, order: usize) -> Vec<Condition> {
    match method {
        Method::RungeKutta { explicit, implicit } => runge_kutta([explicit, implicit], order.min(HIGHEST_RUNGE_KUTTA)),
        Method::Multistep { alpha, explicit, implicit } => multistep(alpha, [explicit, implicit], order),
    }
}

/// The children of a root: the entrywise product of their stage vectors, and the same with |A| for A.
#[derive(Clone)]
struct Forest {
    nodes: usize,
    product: Vec<Quad>,
    sizes: Vec<Quad>,
    density: usize,
    uses: [bool; 2],
    factors: Vec<String>,
    /// The index of the last tree added. Only later ones may follow, so each multiset arises once.
    last: usize,
}

impl Forest {
    fn with(&self, tree: &Self, index: usize) -> Self {
        let times = |a: &[Quad], b: &[Quad]| a.iter().zip(b).map(|(&a, &b)| a * b).collect();
        Self {
            nodes: self.nodes + tree.nodes,
            product: times(&self.product, &tree.product),
            sizes: times(&self.sizes, &tree.sizes),
            density: self.density * tree.density,
            uses: [0, 1].map(|half| self.uses[half] || tree.uses[half]),
            factors: [&self.factors[..], &tree.factors].concat(),
            last: index,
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
fn runge_kutta(halves: [&Tableau; 2], highest: usize) -> Vec<Condition> {
    let ones = vec![Quad::ONE; halves[0].b.len()];
    let absolute = |row: &[Quad]| row.iter().map(|entry| entry.abs()).collect::<Vec<_>>();
    let empty =
        Forest { nodes: 0, product: ones.clone(), sizes: ones, density: 1, uses: [false; 2], factors: vec![], last: 0 };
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
                conditions.push(Condition {
                    order,
                    text: format!("b_{name}·{} = {target}", children.text()),
                    residual: dot(&tableau.b, &children.product).sub_accurate(whole(density).recip()).0.abs(),
                    magnitude: dot(&absolute(&tableau.b), &children.sizes).0.max(1.0),
                    uses,
                });
                let text = if order == 1 { format!("c_{name}") } else { format!("A_{name}·{}", children.text()) };
                trees.push(Forest {
                    nodes: order,
                    product: tableau.a.iter().map(|row| dot(row, &children.product)).collect(),
                    sizes: tableau.a.iter().map(|row| dot(&absolute(row), &children.sizes)).collect(),
                    density,
                    uses,
                    factors: vec![text],
                    last: 0,
                });
            }
        }
    }
    conditions
}

/// Σ αᵢ sᵢᵖ/p! = Σ βᵢ sᵢᵖ⁻¹/(p − 1)! for each half β, with sᵢ = i − k/2. Multistep halves need no coupling.
fn multistep(alpha: &[Quad], halves: [&[Quad]; 2], highest: usize) -> Vec<Condition> {
    let middle = (alpha.len() - 1) as f64 / 2.0;
    let terms = |list: &[Quad], p: usize| -> Vec<Quad> {
        let factorial = whole((1..=p).product());
        list.iter().enumerate().map(|(i, &entry)| entry * power((i as f64 - middle).into(), p) / factorial).collect()
    };
    let condition = |order: usize, text: String, terms: Vec<Quad>, uses: [bool; 2]| Condition {
        order,
        text,
        residual: sum(terms.iter().copied()).0.abs(),
        magnitude: terms.iter().map(|term| term.0.abs()).sum(),
        uses,
    };
    let mut conditions = vec![condition(0, "Σ alpha_i = 0".into(), alpha.to_vec(), [false; 2])];
    for p in 1..=highest.min(HIGHEST_MULTISTEP) {
        for (half, (rates, name)) in halves.iter().zip(HALVES).enumerate() {
            let text = format!("Σ alpha_i s^{p}/{p}! = Σ {name}_i s^{0}/{0}! (s = i − {middle})", p - 1);
            let both = terms(alpha, p).into_iter().chain(terms(rates, p - 1).into_iter().map(|term| -term));
            conditions.push(condition(p, text, both.collect(), [half == 0, half == 1]));
        }
    }
    conditions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bicoloured_trees_are_all_there() {
        let tableau = Tableau::new(vec![vec![Quad::ZERO]], vec![Quad::ONE]);
        let conditions = runge_kutta([&tableau; 2], 6);
        let counts: Vec<usize> = (1..=6).map(|p| conditions.iter().filter(|c| c.order == p).count()).collect();
        assert_eq!(counts, [2, 4, 14, 52, 214, 916]);
    }
}
