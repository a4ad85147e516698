//! A problem that a user of the library has written in Rust.

use crate::interface::identity::Identity;
use crate::interface::level::Resolution;
use crate::interface::model::{Grid, Model, Size, Traits};
use crate::interface::outcome::{Outcome, raise_peaks};
use crate::interface::request::{Attempt, Request};
use crate::solution::snapshot::{Layout, Snapshot};
use imex_input::Refusal;
use imex_schemes::{Buffer, Problem};

/// Makes the problem at an ε, and its state at t = 0.
pub(crate) struct InRust<F>(pub(crate) F);

fn snapshot(y: Vec<f64>) -> Snapshot {
    Snapshot::on_line(Layout::Nodes, 1.0 / y.len().max(1) as f64, [("y", y)])
}

impl<P: Problem, F: Fn(f64) -> (P, Vec<f64>) + Send + Sync> Model for InRust<F> {
    fn traits(&self) -> Traits {
        let usual = Traits::new(Grid::Own { needs_cells: false, needs_steps: true }, ["y"]);
        Traits { needs_noise_measured: true, is_storable: false, has_known_size: false, ..usual }
    }

    fn identity(&self, _request: &Request) -> Identity {
        Identity::of("in Rust")
    }

    fn crossing_time(&self, _resolution: &Resolution) -> Refusal<f64> {
        Err("this problem has no known grid".into())
    }

    fn size(&self, _resolution: &Resolution) -> Size {
        Size { stage_cost: 1.0, ..Size::default() }
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let ((mut problem, initial), mut peaks) = (self.0(request.epsilon), vec![0.0]);
        let solution = request.integrate(
            &mut problem,
            (Buffer::from(&initial[..]), None),
            1,
            Some(&mut |y| raise_peaks(&mut peaks, y)),
        )?;
        Ok(Outcome { peaks, ..Outcome::solved(request, snapshot(solution.y.to_vec()), &solution) })
    }

    fn initial(&self, request: &Request) -> Option<Snapshot> {
        Some(snapshot(self.0(request.epsilon).1))
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        (0..snapshot.shape()[0]).map(|index| index as f64).collect()
    }
}
