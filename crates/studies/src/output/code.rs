//! A scheme's coefficients as source code for other programs, to the digits of a double.

use crate::scheme::entry::Entry;
use crate::scheme::facts::family;
use imex_input::{Fault, Result};
use imex_schemes::{GeneralLinear, Method, Part, Quad};

/// A line of Fortran may have 132 characters, and a name 63.
const WIDTH: usize = 120;
const LONGEST_NAME: usize = 40;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Language {
    Arkode,
    Petsc,
    Julia,
    Numpy,
    Fortran,
}

/// A matrix, or a list as its one row.
struct Array {
    name: String,
    rows: Vec<Vec<Quad>>,
    is_matrix: bool,
}

/// What is printed, in any language.
struct Listing {
    /// It is safe as a name in each language.
    identifier: String,
    heading: String,
    order: usize,
    embedded_order: Option<usize>,
    stages: usize,
    arrays: Vec<Array>,
}

pub(crate) fn code(entry: &Entry, language: Language) -> Result<String> {
    let listing = Listing::of(entry);
    let is_pair = matches!(entry.scheme.method(), Method::RungeKutta { .. });
    Ok(match language {
        Language::Arkode | Language::Petsc if !is_pair => {
            return Err(Fault::Input(format!(
                "{} is a {} scheme, and ARKODE and PETSc take only Runge-Kutta pairs; ask for julia, numpy or fortran",
                entry.scheme.name(),
                family(&entry.scheme).replace('-', " ")
            )));
        }
        Language::Arkode => listing.arkode(),
        Language::Petsc => listing.petsc(),
        Language::Julia => listing.julia(),
        Language::Numpy => listing.numpy(),
        Language::Fortran => listing.fortran(),
    })
}

impl Array {
    /// Each row is on a line of its own, or on several if it is long. A number is followed by the `suffix`.
    fn lines(&self, suffix: &str) -> Vec<String> {
        let mut lines = Vec::<String>::new();
        for row in &self.rows {
            lines.push(String::new());
            for number in row.iter().map(|entry| format!("{:?}{suffix}", entry.0 + 0.0)) {
                match lines.last_mut() {
                    Some(line) if line.is_empty() => *line = number,
                    Some(line) if line.len() + number.len() + 2 <= WIDTH - 10 => *line += &format!(", {number}"),
                    _ => lines.push(number),
                }
            }
        }
        lines
    }

    fn joined_rows(&self, between_entries: &str) -> Vec<String> {
        let joined = |row: &Vec<Quad>| {
            Vec::from_iter(row.iter().map(|entry| format!("{:?}", entry.0 + 0.0))).join(between_entries)
        };
        self.rows.iter().map(joined).collect()
    }
}

impl Listing {
    fn of(Entry { scheme, embedded, .. }: &Entry) -> Self {
        let list = |name: String, entries: &[Quad]| Array { name, rows: vec![entries.to_vec()], is_matrix: false };
        let matrix = |name: String, rows: &[Vec<Quad>]| Array { name, rows: rows.to_vec(), is_matrix: true };
        let embedded = embedded.as_ref().filter(|embedded| embedded.order > 0);
        let (mut arrays, mut legend) = (Vec::new(), "");
        match scheme.method() {
            Method::RungeKutta { explicit, implicit } => {
                for (part, half) in Part::BOTH.into_iter().zip([explicit, implicit]) {
                    let name = |key: &str| format!("{}_{key}", part.name());
                    arrays.push(matrix(name("a"), &half.a));
                    arrays.extend([list(name("b"), &half.b), list(name("c"), &half.nodes())]);
                    let weights = embedded.map(|embedded| embedded.weights[part as usize].as_ref().unwrap_or(&half.b));
                    arrays.extend(weights.map(|weights| list(name("embedded"), weights)));
                }
            }
            Method::Multistep { alpha, explicit, implicit } => {
                let lists = [("alpha", alpha), ("explicit_weights", explicit), ("implicit_weights", implicit)];
                arrays.extend(lists.map(|(name, entries)| list(name.into(), entries)));
                legend = ", oldest step first";
            }
            Method::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, .. }) => {
                arrays.extend([list("c".into(), c), matrix("u".into(), u), matrix("v".into(), v)]);
                for (part, half) in Part::BOTH.map(Part::name).into_iter().zip([explicit, implicit]) {
                    arrays.extend([matrix(format!("{part}_a"), &half.a), matrix(format!("{part}_b"), &half.b)]);
                }
            }
            _ => {}
        }
        // A name must not be able to end a comment, or to declare an encoding.
        let plain = |c: char| if c.is_ascii_alphanumeric() || " ()[],*+-/.".contains(c) { c } else { '_' };
        let name = String::from_iter(scheme.name().chars().take(LONGEST_NAME).map(plain));
        let letters = name.to_lowercase().replace('*', "s").replace(|c: char| !c.is_ascii_alphanumeric(), "");
        Self {
            identifier: format!("imex_{letters}"),
            heading: format!("The IMEX scheme {name}, of order {}{legend}.", scheme.order()),
            order: scheme.order(),
            embedded_order: embedded.map(|embedded| embedded.order),
            stages: scheme.stages(),
            arrays,
        }
    }

    fn integers(&self) -> impl Iterator<Item = (&str, usize)> {
        [("order", self.order)].into_iter().chain(self.embedded_order.map(|order| ("embedded_order", order)))
    }

    /// The arrays as declarations in C, with a matrix row by row.
    fn in_c(&self, real: &str) -> String {
        let declared = |array: &Array| {
            format!("  static {real} {}[] = {{\n    {}}};\n", array.name, array.lines("").join(",\n    "))
        };
        self.arrays.iter().map(declared).collect()
    }

    fn embedded_in_c(&self, part: &str) -> String {
        self.embedded_order.map_or("NULL".into(), |_| format!("{part}_embedded"))
    }

    fn arkode(&self) -> String {
        let Self { identifier, heading, order, stages, .. } = self;
        let (arrays, lower) = (self.in_c("sunrealtype"), self.embedded_order.unwrap_or(0));
        let [explicit, implicit] = Part::BOTH.map(Part::name).map(|part| {
            let embedded = self.embedded_in_c(part);
            format!("ARKodeButcherTable_Create({stages}, {order}, {lower}, {part}_c, {part}_a, {part}_b, {embedded})")
        });
        format!(
            "// {heading}
#include <arkode/arkode_arkstep.h>

// Call this after ARKStepCreate. It returns the flag of ARKStepSetTables.
// On a stiff problem, also turn on ARKodeSetDeduceImplicitRhs, so that the error of a solve is not magnified.
int use_{identifier}(void *arkode_mem)
{{
{arrays}  ARKodeButcherTable explicit_table = {explicit};
  ARKodeButcherTable implicit_table = {implicit};
  int flag = ARKStepSetTables(arkode_mem, {order}, {lower}, implicit_table, explicit_table);
  ARKodeButcherTable_Free(explicit_table);
  ARKodeButcherTable_Free(implicit_table);
  return flag;
}}
"
        )
    }

    fn petsc(&self) -> String {
        let Self { identifier, heading, order, stages, .. } = self;
        let (arrays, name) = (self.in_c("const PetscReal"), identifier);
        let [explicit, implicit] = Part::BOTH.map(|part| self.embedded_in_c(part.name()));
        format!(
            "// {heading}
#include <petscts.h>

// Call this after PetscInitialize. Then choose the pair by -ts_type arkimex -ts_arkimex_type {name}.
PetscErrorCode register_{identifier}(void)
{{
{arrays}  return TSARKIMEXRegister(\"{name}\", {order}, {stages}, implicit_a, implicit_b, implicit_c, explicit_a, explicit_b, explicit_c,
                           {implicit}, {explicit}, 0, NULL, NULL);
}}
"
        )
    }

    fn julia(&self) -> String {
        let value = |array: &Array| match array.is_matrix {
            true if array.rows[0].len() == 1 => format!("reshape([{}], :, 1)", array.joined_rows(" ").join(", ")),
            true => format!("[\n        {}\n    ]", array.joined_rows(" ").join("\n        ")),
            false => format!("[{}]", array.joined_rows(", ").concat()),
        };
        let integers = self.integers().map(|(name, value)| format!("    {name} = {value},\n"));
        let fields =
            integers.chain(self.arrays.iter().map(|array| format!("    {} = {},\n", array.name, value(array))));
        format!("# {}\nconst {} = (\n{})\n", self.heading, self.identifier, String::from_iter(fields))
    }

    fn numpy(&self) -> String {
        let value = |array: &Array| match array.is_matrix {
            true => format!("[\n    [{}],\n]", array.joined_rows(", ").join("],\n    [")),
            false => format!("[{}]", array.joined_rows(", ").concat()),
        };
        let integers = self.integers().map(|(name, value)| format!("{name} = {value}\n"));
        let lines =
            integers.chain(self.arrays.iter().map(|array| format!("{} = np.array({})\n", array.name, value(array))));
        format!("# {}\nimport numpy as np\n\n{}", self.heading, String::from_iter(lines))
    }

    fn fortran(&self) -> String {
        let declared = |array: &Array| {
            let (name, length, entries) = (&array.name, array.rows[0].len(), array.lines("_dp").join(", &\n    "));
            match array.is_matrix {
                true => format!(
                    "  real(dp), parameter :: {name}({rows}, {length}) = reshape([ &\n    {entries} &\n    ], [{rows}, {length}], order=[2, 1])\n",
                    rows = array.rows.len()
                ),
                false => format!("  real(dp), parameter :: {name}({length}) = [ &\n    {entries}]\n"),
            }
        };
        let integers = self.integers().map(|(name, value)| format!("  integer, parameter :: {name} = {value}\n"));
        let (heading, identifier) = (&self.heading, &self.identifier);
        format!(
            "! {heading}\nmodule {identifier}\n  implicit none\n  integer, parameter, private :: dp = kind(1.0d0)\n{}end module {identifier}\n",
            String::from_iter(integers.chain(self.arrays.iter().map(declared)))
        )
    }
}
