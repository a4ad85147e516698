//! Rooted trees whose nodes are each explicit or implicit. Each stands for one term of the solution's Taylor series.

use crate::Part;
use std::collections::HashMap;

pub(super) struct Tree {
    pub(super) root: Part,
    /// Their places in the list of trees, in rising order.
    pub(super) children: Vec<usize>,
    pub(super) order: usize,
    /// γ.
    pub(super) density: usize,
    /// σ.
    pub(super) symmetry: usize,
    /// Whether it has an explicit and an implicit node.
    pub(super) uses: [bool; 2],
}

/// All trees up to this order, lowest first.
pub(super) fn up_to(highest: usize) -> Vec<Tree> {
    // A forest is the number of its nodes, and its trees. Only later trees are added to it, so each arises once.
    let (mut forests, mut trees) = (vec![(0, Vec::<usize>::new())], Vec::<Tree>::new());
    for order in 1..=highest {
        let grown = Vec::from_iter(forests.iter().flat_map(|(nodes, members)| {
            let fitting =
                (members.last().copied().unwrap_or(0)..trees.len()).filter(|&k| *nodes + trees[k].order == order - 1);
            fitting.map(|k| (order - 1, [&members[..], &[k]].concat()))
        }));
        forests.extend(grown);
        for (_, children) in forests.iter().filter(|(nodes, _)| *nodes == order - 1) {
            let repeats = |k: usize| children[..=k].iter().filter(|&&child| child == children[k]).count();
            let symmetry = (0..children.len()).map(|k| trees[children[k]].symmetry * repeats(k)).product();
            let density = order * children.iter().map(|&child| trees[child].density).product::<usize>();
            for root in Part::BOTH {
                let uses = Part::BOTH
                    .map(|part| part == root || children.iter().any(|&child| trees[child].uses[part as usize]));
                trees.push(Tree { root, children: children.clone(), order, density, symmetry, uses });
            }
        }
    }
    trees
}

/// For each tree, what is left when one of its leaves is taken away, for each leaf. A single node leaves no tree.
pub(super) fn pruned(trees: &[Tree]) -> Vec<Vec<usize>> {
    let places: HashMap<(usize, &[usize]), usize> =
        trees.iter().enumerate().map(|(place, tree)| ((tree.root as usize, &tree.children[..]), place)).collect();
    let mut pruned = Vec::<Vec<usize>>::new();
    for tree in trees {
        let replaced = |k: usize, new: &[usize]| {
            let mut children = [&tree.children[..k], new, &tree.children[k + 1..]].concat();
            children.sort_unstable();
            places[&(tree.root as usize, &children[..])]
        };
        let of_child = |(k, &child): (usize, &usize)| match &pruned[child][..] {
            [] => vec![replaced(k, &[])],
            smaller => smaller.iter().map(|&smaller| replaced(k, &[smaller])).collect(),
        };
        pruned.push(tree.children.iter().enumerate().flat_map(of_child).collect());
    }
    pruned
}

/// The term of a tree, such as Q′F or F″(F, Q).
pub(super) fn differential(trees: &[Tree], tree: &Tree) -> String {
    let (name, arguments) =
        (["F", "Q"][tree.root as usize], tree.children.iter().map(|&child| differential(trees, &trees[child])));
    match &Vec::from_iter(arguments)[..] {
        [] => name.into(),
        [one] => format!("{name}′{one}"),
        many => format!("{name}{}({})", "′".repeat(many.len()), many.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bicoloured_trees_are_all_there() {
        let trees = up_to(6);
        let counts: Vec<usize> = (1..=6).map(|p| trees.iter().filter(|tree| tree.order == p).count()).collect();
        assert_eq!(counts, [2, 4, 14, 52, 214, 916]);
    }

    #[test]
    fn pruning_differentiates_the_exact_solution() {
        let trees = up_to(6);
        for (tree, pruned) in trees.iter().zip(pruned(&trees)).skip(2) {
            let derivative: f64 = pruned.iter().map(|&smaller| 1.0 / trees[smaller].density as f64).sum();
            assert!((derivative - tree.order as f64 / tree.density as f64).abs() < 1e-14);
        }
    }
}
