//! Carrying out a recipe, without allocating.

use super::recipe::{Recipe, Source, Sum};
use imex_formula::{Expression, Input, Program};
use imex_schemes::simd::vectorised;
use imex_spectral::{Lattice, Transform};

/// kₓᵃ·kᵧᵇ at every mode, for each pair of orders that occurs.
struct Powers(Vec<([usize; 2], Vec<f64>)>);

/// The fine grid, with the values of the factors and the spectra of the products.
struct Grid {
    transform: Transform,
    coordinates: Vec<Vec<f64>>,
    programs: Vec<Program>,
    factors: Vec<f64>,
    values: Vec<f64>,
    spectrum: Vec<f64>,
}

pub(crate) struct Evaluator {
    recipe: Recipe,
    powers: Powers,
    /// The length of a spectrum.
    length: usize,
    products: Vec<f64>,
    /// `None` if there are no products.
    grid: Option<Grid>,
}

/// The spectra that a sum may read. The fields are those of one state, and then of a second.
struct Spectra<'a> {
    fields: [&'a [f64]; 2],
    products: &'a [f64],
}

impl Powers {
    fn write(&self, sum: &Sum, Spectra { fields: [first, second], products }: Spectra, out: &mut [f64]) {
        let length = out.len();
        out.fill(0.0);
        let (out_real, out_imaginary) = out.split_at_mut(length / 2);
        for term in sum {
            let spectrum = match term.source {
                Source::Field(field) if field * length < first.len() => &first[field * length..],
                Source::Field(field) => &second[field * length - first.len()..],
                Source::Product(product) => &products[product * length..],
            };
            let (real, imaginary) = spectrum[..length].split_at(length / 2);
            let (_, powers) = self.0.iter().find(|(orders, _)| *orders == term.orders).expect("all orders are listed");
            // Each derivative turns the amplitude by i.
            let turns = term.orders[0] + term.orders[1];
            let factor = if turns % 4 < 2 { term.coefficient.0 } else { -term.coefficient.0 };
            let parts = if turns % 2 == 0 {
                [(real, factor), (imaginary, factor)]
            } else {
                [(imaginary, -factor), (real, factor)]
            };
            vectorised(
                #[inline(always)]
                || {
                    add_multiple(out_real, parts[0], powers);
                    add_multiple(out_imaginary, parts[1], powers);
                },
            );
        }
    }
}

#[inline(always)]
fn add_multiple(out: &mut [f64], (values, factor): (&[f64], f64), powers: &[f64]) {
    for ((out, value), power) in out.iter_mut().zip(values).zip(powers) {
        *out += factor * (power * value);
    }
}

impl Evaluator {
    /// The formulas are in the fields, x, y and t.
    pub(crate) fn new(formulas: &[Expression], fields: &[String], lattice: &Lattice) -> Self {
        let (recipe, length) = (Recipe::new(formulas, fields), 2 * lattice.count());
        let orders = recipe.outputs.iter().chain(&recipe.factors).flatten().map(|term| term.orders);
        let powers = |orders @ [a, b]: [usize; 2]| {
            let at = |mode: usize| lattice.wavenumbers(mode);
            (orders, (0..lattice.count()).map(at).map(|[kx, ky]| kx.powi(a as i32) * ky.powi(b as i32)).collect())
        };
        let grid = (!recipe.products.is_empty()).then(|| {
            let transform = Transform::new(lattice, &lattice.fine_grid());
            Grid {
                coordinates: lattice.coordinates(&lattice.fine_grid()),
                programs: recipe.products.iter().map(|product| Program::new([&product.formula])).collect(),
                factors: vec![0.0; recipe.factors.len() * transform.points()],
                values: vec![0.0; transform.points()],
                spectrum: vec![0.0; length],
                transform,
            }
        });
        let powers = Powers(std::collections::BTreeSet::from_iter(orders).into_iter().map(powers).collect());
        Self { powers, length, products: vec![0.0; recipe.products.len() * length], grid, recipe }
    }

    pub(crate) fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// Writes the spectrum of each formula.
    pub(crate) fn evaluate(&mut self, t: f64, state: &[f64], out: &mut [f64]) {
        self.evaluate_on(t, [state, &[]], out);
    }

    /// The same where the fields are those of one state, and then of a second.
    pub(crate) fn evaluate_on(&mut self, t: f64, fields: [&[f64]; 2], out: &mut [f64]) {
        if let Some(Grid { transform, coordinates, programs, factors, values, spectrum }) = &mut self.grid {
            let (points, mut ready) = (values.len(), 0);
            for (place, (product, program)) in self.recipe.products.iter().zip(programs).enumerate() {
                while product.factors.iter().any(|&factor| factor >= ready) {
                    self.powers.write(
                        &self.recipe.factors[ready],
                        Spectra { fields, products: &self.products },
                        spectrum,
                    );
                    transform.to_values(spectrum, &mut factors[ready * points..][..points]);
                    ready += 1;
                }
                let input = |variable: usize| match variable {
                    0 => Input::Each(&coordinates[0]),
                    1 => Input::All(t),
                    2 => Input::Each(&coordinates[1]),
                    _ => Input::Each(&factors[product.factors[variable - 3] * points..][..points]),
                };
                program.evaluate(points, input, values);
                transform.to_spectrum(values, &mut self.products[place * self.length..][..self.length]);
            }
        }
        for (sum, out) in self.recipe.outputs.iter().zip(out.chunks_exact_mut(self.length)) {
            self.powers.write(sum, Spectra { fields, products: &self.products }, out);
        }
    }
}

/// Between the values of whole states on the coarse grid and their spectra.
pub(crate) struct Coarse {
    transform: Transform,
    /// The length of a spectrum.
    pub(crate) length: usize,
    values: Vec<f64>,
}

impl Coarse {
    pub(crate) fn new(lattice: &Lattice) -> Self {
        let transform = Transform::new(lattice, &lattice.coarse_grid());
        Self { length: 2 * lattice.count(), values: vec![0.0; transform.points()], transform }
    }

    pub(crate) fn points(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn write_spectra(&mut self, values: &[f64], spectra: &mut [f64]) {
        for (values, spectrum) in values.chunks(self.points()).zip(spectra.chunks_mut(self.length)) {
            self.values.copy_from_slice(values);
            self.transform.to_spectrum(&mut self.values, spectrum);
        }
    }

    pub(crate) fn write_values(&mut self, spectra: &[f64], values: &mut [f64]) {
        for (spectrum, values) in spectra.chunks(self.length).zip(values.chunks_mut(self.values.len())) {
            self.transform.to_values(spectrum, values);
        }
    }

    pub(crate) fn spectra(&mut self, values: &[f64]) -> Vec<f64> {
        let mut spectra = vec![0.0; values.len() / self.points() * self.length];
        self.write_spectra(values, &mut spectra);
        spectra
    }

    pub(crate) fn values(&mut self, spectra: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; spectra.len() / self.length * self.points()];
        self.write_values(spectra, &mut values);
        values
    }
}
