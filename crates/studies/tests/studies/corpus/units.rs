//! The units in which a problem is written. None of them may change a verdict.

use super::dice::Dice;

/// The problem's own time, fields and ε are those of the study over these.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub time: f64,
    pub field: f64,
    /// The study's parameter is `factor`·ε^`power`.
    pub factor: f64,
    pub power: f64,
    pub name: &'static str,
}

impl Units {
    pub const PLAIN: Self = Self { time: 1.0, field: 1.0, factor: 1.0, power: 1.0, name: "epsilon" };

    pub fn draw(dice: &mut Dice) -> Self {
        Self {
            time: dice.pick(&[1.0, 1.0, 1e-6, 3600.0, 0.02]),
            field: dice.pick(&[1.0, 1.0, 1e5, 1e-4]),
            factor: dice.pick(&[1.0, 1.0, 1e3, 1e-3, 37.0]),
            power: dice.pick(&[1.0, 1.0, 0.5, 2.0, -1.0, -1.0, -0.5]),
            name: dice.pick(&["epsilon", "epsilon", "mu", "Re"]),
        }
    }

    /// ε as a formula in the study's parameter.
    pub fn epsilon(&self) -> String {
        format!("({}/{:e})^({})", self.name, self.factor, 1.0 / self.power)
    }

    /// The key with some values of ε: as a list, or as a range with `per_decade` values in each decade of ε.
    pub fn stiffness(&self, (values, per_decade): (&[f64], f64)) -> String {
        let values =
            Vec::from_iter(values.iter().map(|epsilon| format!("{:e}", self.factor * epsilon.powf(self.power))));
        let values = match per_decade {
            0.0 => format!("[{}]", values.join(", ")),
            _ => format!("{{from: {}, to: {}, per_decade: {}}}", values[0], values[1], per_decade / self.power.abs()),
        };
        format!("stiffness: {{{}: {values}}}\n", self.name)
    }
}
