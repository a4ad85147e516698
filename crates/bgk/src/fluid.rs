//! The moments that the fluid equations describe.

/// The cell averages of the conserved moments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fluid {
    /// ρ, each component of ρu, and the energy ½∫|v|²f.
    pub conserved: Vec<Vec<f64>>,
    pub(crate) velocity_dimension: usize,
}

impl Fluid {
    /// ρ, each component of u, and T.
    pub fn primitive(&self) -> Vec<Vec<f64>> {
        let (density, last) = (&self.conserved[0], self.conserved.len() - 1);
        let mut fields = self.conserved.clone();
        for (cell, &density) in density.iter().enumerate() {
            (1..last).for_each(|k| fields[k][cell] /= density);
            let square: f64 = (1..last).map(|k| fields[k][cell].powi(2)).sum();
            fields[last][cell] = (2.0 * fields[last][cell] / density - square) / self.velocity_dimension as f64;
        }
        fields
    }
}
