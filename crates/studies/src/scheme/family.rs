//! A scheme that is given by its family and its parameters.

use super::entry::Entry;
use super::tableau;
use imex_input::Result;
use imex_input::published::Constants;
use imex_input::yaml::Node;
use imex_schemes::Scheme;

/// As for BDF, which is the member with δ = 1.
pub(crate) const HIGHEST_ORDER: usize = 6;
/// The coefficients are of size 1 and cancel to δ^order, so round-off grows by its inverse. This keeps ten digits.
const LEAST_POWER: f64 = 1e-6;

/// Whether these keys name a family, and give no coefficients.
pub(super) fn is_named(node: &Node) -> bool {
    node.peek("family").is_some() && ["explicit", "implicit", "a"].iter().all(|key| node.peek(key).is_none())
}

pub(super) fn read(node: &Node) -> Result<Entry> {
    let section = node.section(&["family", "order", "delta", "name"])?;
    section.require("family")?.choice(&[("delta", ())])?;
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
