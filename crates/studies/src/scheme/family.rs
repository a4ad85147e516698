//! A scheme that is given by its family and its parameters.

use super::entry::Entry;
use super::tableau;
use imex_input::Result;
use imex_input::published::Constants;
use imex_input::yaml::Node;
use imex_schemes::deferred::{Spacing, deferred_correction};
use imex_schemes::{MAX_ORDER, MAX_STAGES, Scheme};

/// As for BDF, which is the member with δ = 1.
pub(crate) const HIGHEST_ORDER: usize = 6;
/// The coefficients are of size 1 and cancel to δ^order, so round-off grows by its inverse. This keeps ten digits.
const LEAST_POWER: f64 = 1e-6;

/// Both mean deferred correction.
pub(crate) const DEFERRED: [&str; 2] = ["deferred-correction", "sdc"];
pub(crate) const SPACINGS: [(&str, Spacing); 3] =
    [("radau", Spacing::Radau), ("lobatto", Spacing::Lobatto), ("uniform", Spacing::Uniform)];
/// Interpolation on more nodes would lose the digits of a double, even in double-double.
pub(crate) const MOST_NODES: usize = 12;

/// Whether these keys name a family, and give no coefficients.
pub(super) fn is_named(node: &Node) -> bool {
    node.peek("family").is_some() && ["explicit", "implicit", "a"].iter().all(|key| node.peek(key).is_none())
}

type Reader = fn(&Node) -> Result<Entry>;

pub(super) fn read(node: &Node) -> Result<Entry> {
    let readers: [(&str, Reader); 3] = [("delta", delta), (DEFERRED[0], deferred), (DEFERRED[1], deferred)];
    node.peek("family").unwrap_or(node).choice(&readers)?(node)
}

fn deferred(node: &Node) -> Result<Entry> {
    let section = node.section(&["family", "nodes", "sweeps", "spacing", "name"])?;
    let named = SPACINGS.map(|(name, spacing)| (name, (name, spacing)));
    let (word, spacing) = section.optional("spacing", |node| node.choice(&named))?.unwrap_or(SPACINGS[0]);
    let nodes = section.require("nodes")?.count(if spacing == Spacing::Lobatto { 2 } else { 1 }, MOST_NODES)?;
    let sweeps = section.require("sweeps")?.count(1, MAX_STAGES)?;
    let stages = 1 + sweeps * spacing.stages(nodes);
    if stages > MAX_STAGES {
        return Err(section.place("sweeps").fault(format!(
            "{sweeps} sweeps on {nodes} nodes make {stages} stages, which is over the limit of {MAX_STAGES}; take fewer of either"
        )));
    }
    let name = section.optional("name", Node::label)?.unwrap_or(format!("SDC({nodes} {word}, {sweeps} sweeps)"));
    let (order, method) =
        (sweeps.min(spacing.order(nodes)).min(MAX_ORDER), deferred_correction(spacing, nodes, sweeps));
    let scheme = Scheme::new(&name, order, method).map_err(|error| node.fault(error))?;
    let source = Some("Minion, Commun. Math. Sci. 1 (2003) 471-500".into());
    Ok(Entry { source, typed: section.json(), ..Entry::of(scheme) })
}

fn delta(node: &Node) -> Result<Entry> {
    let section = node.section(&["family", "order", "delta", "name"])?;
    let (order, given) = (section.require("order")?.count(1, HIGHEST_ORDER)?, section.require("delta")?);
    let least = (100.0 * LEAST_POWER.powf(1.0 / order as f64) - 1e-9).ceil() / 100.0;
    let delta = match tableau::list(given, &Constants::new(None))?[..] {
        [delta] if (least..=1.0).contains(&delta.value.0) => delta.value,
        _ => {
            return Err(given.fault(format!("give `delta` one number from {least} to 1; with 1 the scheme is BDF")));
        }
    };
    let unnamed = format!("delta{order}({})", given.text().map_or(delta.0.to_string(), |text| text.trim().into()));
    let name = section.optional("name", Node::label)?.unwrap_or(unnamed);
    let scheme = Scheme::of_delta_family(&name, order, delta).map_err(|error| given.fault(error))?;
    let source = Some("Rosales, Seibold, Shirokoff, Zhou, SIAM J. Numer. Anal. 55 (2017) 2336-2360".into());
    Ok(Entry { source, typed: section.json(), ..Entry::of(scheme) })
}
