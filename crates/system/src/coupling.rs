//! Which unknowns have to be treated together.

/// The sets of indices that depend on each other, directly or through others. A set follows those that it depends on.
pub(crate) fn groups(count: usize, depends: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let row = |i: usize| Vec::from_iter((0..count).map(|j| i == j || depends(i, j)));
    let mut reaches = Vec::from_iter((0..count).map(row));
    for via in 0..count {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut().zip(&onward).for_each(|(reached, onward)| *reached |= onward);
        }
    }
    let group = |i: usize| Vec::from_iter((0..count).filter(|&j| reaches[i][j] && reaches[j][i]));
    let mut groups =
        Vec::from_iter((0..count).map(group).enumerate().filter(|(i, all)| all[0] == *i).map(|(_, all)| all));
    // Whatever depends on a set reaches more than that set does.
    groups.sort_by_key(|group| reaches[group[0]].iter().filter(|&&reached| reached).count());
    groups
}

/// The sets of indices that have nothing to do with each other.
pub(crate) fn islands(count: usize, depends: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    groups(count, |i, j| depends(i, j) || depends(j, i))
}

/// For each unknown an equation of its own that `holds` it, if there is such a choice. Its own index is tried first.
pub(crate) fn matching(count: usize, holds: impl Fn(usize, usize) -> bool) -> Option<Vec<usize>> {
    fn assign(
        equation: usize,
        chosen: &mut [Option<usize>],
        seen: &mut [bool],
        holds: &dyn Fn(usize, usize) -> bool,
    ) -> bool {
        for unknown in (equation..chosen.len()).chain(0..equation) {
            if holds(equation, unknown)
                && !std::mem::replace(&mut seen[unknown], true)
                && chosen[unknown].is_none_or(|rival| assign(rival, chosen, seen, holds))
            {
                chosen[unknown] = Some(equation);
                return true;
            }
        }
        false
    }
    let mut chosen = vec![None; count];
    for equation in 0..count {
        assign(equation, &mut chosen, &mut vec![false; count], &holds);
    }
    chosen.into_iter().collect()
}
