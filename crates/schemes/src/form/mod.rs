//! The one form to which every scheme is lowered, and what is derived from it.
//!
//! ```text
//! Method → Form → Meaning    → Start   ↘
//!               → Recurrence ───────────→ Program, which the stepper runs
//! ```

pub(crate) mod lowered;
pub(crate) mod meaning;
pub(crate) mod program;
pub(crate) mod recurrence;
pub(crate) mod start;

use crate::Method;
use crate::matrix::row_times;
use lowered::Form;
use meaning::Meaning;
use program::Program;
use recurrence::Recurrence;
use start::Start;

pub(crate) struct Compiled {
    pub(crate) form: Form,
    pub(crate) meaning: Meaning,
    pub(crate) recurrence: Recurrence,
    pub(crate) start: Start,
    pub(crate) program: Program,
}

impl Compiled {
    /// The start is accurate to this `order`.
    pub(crate) fn of(method: &Method, order: usize) -> Self {
        let form = Form::of(method);
        let meaning = Meaning::of(&form);
        let (recurrence, start) = (Recurrence::of(&form, &meaning.constant), Start::of(method, &form, &meaning, order));
        Self { program: Program::of(&recurrence, &start), form, meaning, recurrence, start }
    }

    /// The sum of the sizes of π·P: what stays in the solution of an error of 1 in each stage's value.
    pub(crate) fn rounding_gain(&self) -> f64 {
        row_times(self.meaning.principal(), &self.recurrence.of_values).iter().map(|share| share.0.abs()).sum()
    }
}
