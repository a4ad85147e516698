//! The terms by which a scheme loses order, over ε/Δt.

use crate::scheme::uniform_words::Loss;
use imex_report::figures::chart::{Axis, Figure, Look, Panel, Scale, point};
use imex_report::figures::ticks::raised;

pub(crate) const NAME: &str = "order-loss";

/// `None` if no order is lost.
pub(crate) fn figure(scheme: &str, losses: &[Loss]) -> Option<Figure> {
    let panel = |losses: &[Loss]| {
        let y = Axis::new("coefficient, as a share of its largest", Scale::Linear).holding(vec![0.0, 1.0]);
        let mut panel = Panel::new(format!("{} relaxation", losses[0].relaxation), Axis::new("ε / Δt", Scale::Log), y);
        for loss in losses {
            let label = format!("Δt{} in the {} field", raised(loss.term.power), loss.field());
            let points = loss.profile.points.iter().map(|&[ratio, size]| point(ratio, size)).collect();
            panel.add(label, Look::Line(usize::from(loss.field() == "conserved")), points);
        }
        panel
    };
    (!losses.is_empty()).then(|| Figure {
        name: NAME.into(),
        title: format!("Where {scheme} loses order"),
        caption: "The terms of the error that are below the classical order, computed from the coefficients.".into(),
        panels: losses.chunk_by(|a, b| a.relaxation == b.relaxation).map(panel).collect(),
    })
}
