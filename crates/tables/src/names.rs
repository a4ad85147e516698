//! What the name of a column says that it holds.

use crate::typeset::plain;
use crate::value::Value;
use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Error,
    /// Such as `L2`, which may also be the norm of the solution.
    Norm,
    Rate,
    Dt,
    H,
    Steps,
    /// A count along one axis.
    PerAxis,
    /// Such as `step` or `τ`, whose numbers must tell what it is.
    SizeOrCount,
    /// A count over all the axes.
    Total,
    /// The number of refinements.
    Level,
    Epsilon,
    Case,
    Scheme,
    /// Anything else that tells curves apart, such as `degree`.
    Group,
    Status,
    Origin,
    Floor,
    /// A cost or a remark.
    Aside,
    Unknown,
}

/// The names that need no other evidence. Where a table has one of these, it goes before any other of its kind.
const PLAIN: [(Kind, &str); 10] = [
    (Kind::Error, "error errors err"),
    (Kind::Dt, "dt δt deltat timestep"),
    (Kind::H, "h"),
    (Kind::Steps, "steps nsteps"),
    (Kind::Epsilon, "epsilon eps ε varepsilon"),
    (Kind::Case, "case"),
    (Kind::Scheme, "scheme method"),
    (Kind::Status, "status"),
    (Kind::Origin, "origin"),
    (Kind::Floor, "floor"),
];
/// Whole names, without their spaces and punctuation.
const WHOLE: [(Kind, &str); 13] = [
    (Kind::Dt, "stepsize timestepsize dtmax maxdt tstep steplength"),
    (
        Kind::H,
        "dx δx deltax dy δy dz dr hmax hmin maxh minh hx meshsize meshwidth cellsize elementsize spacing gridspacing",
    ),
    (Kind::Steps, "nt ntime nstep timesteps ntimesteps numsteps numberofsteps numberoftimesteps numtimesteps nst"),
    (Kind::PerAxis, "n nx ny nz nr 1/h 1/dx 1/δx 1/dt 1/δt resolution modes nmodes cellsperaxis cellsperside"),
    (Kind::SizeOrCount, "step tau τ size gridsize mesh grid"),
    (Kind::Total, "nel ne nelem nelems nelements ncell ncells ndof ndofs nnodes npoints npts"),
    (Kind::Level, "level lvl lev cycle ref refs refinement refinements refinementlevel meshlevel nref nrefs"),
    (Kind::Epsilon, "kn knudsen knudsennumber relaxationtime"),
    (
        Kind::Group,
        "name label test problem degree deg polydeg p k q stages norm variable var field component quantity type",
    ),
    (Kind::Norm, "e max maximum inf ∞ rms rmse mae diff difference"),
    (Kind::Rate, "r"),
    (Kind::Aside, "cfl"),
    (Kind::Unknown, "dt/dx δt/δx dt/h δt/h dt/eps dt/ε δt/ε eps/dt ε/dt ε/δt"),
];
/// Words that decide a name wherever they stand in it. The first of these kinds that has one is taken.
const WORDS: [(Kind, &str); 10] = [
    (Kind::Rate, "rate rates order orders ord eoc eooc ooc ooa roc slope ratio factor conv convergence reduction"),
    (Kind::Error, "error errors err errs erreur fehler"),
    (Kind::Dt, "dt δt timestep stepsize"),
    (Kind::Steps, "steps timesteps nsteps"),
    (
        Kind::Aside,
        "time times runtime walltime cputime wall cpu elapsed seconds sec secs ms iter iters its iterations evals \
                   evaluations nfev nfe nfi njev calls solves work cost memory mem mb speedup ranks procs threads note notes \
                   comment comments remark remarks date timestamp host hostname machine node commit file filename path id index row",
    ),
    (Kind::Norm, "l1 l2 linf linfty linfinity l∞ lmax h1 hdiv hcurl norm seminorm ‖ rms rmse"),
    (Kind::Total, "cells cell dofs dof elements elems nodes points vertices unknowns triangles"),
    (Kind::H, "dx δx"),
    (Kind::Group, "scheme method integrator solver stepper timestepper algorithm alg tableau case degree model"),
    (Kind::Epsilon, "epsilon eps ε"),
];
/// With one of these words, a name is no error and no step, whatever else it holds.
const NO_MEASURE: &str = "log log2 log10 ln tol tolerance rtol atol reltol abstol fail fails failures rejected per";
const ORDINALS: &str = "1st 2nd 3rd 4th 5th 6th first second third fourth fifth sixth low high higher";
/// Words with which a line under a table starts.
const FOOTERS: &str =
    "mean average avg median order orders rate rates eoc slope fit fitted expected theory theoretical total overall";
/// No name is longer, and longer text is not searched.
const LONGEST: usize = 200;

pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// For each word of some lists, the place of the first list that has it, and that list's kind.
type Index = HashMap<&'static str, (usize, Kind)>;

fn index(lists: &[&[(Kind, &'static str)]]) -> Index {
    let entries = |(at, (kind, list)): (usize, (Kind, &'static str))| {
        list.split_ascii_whitespace().map(move |word| (word, (at, kind)))
    };
    lists.concat().into_iter().enumerate().rev().flat_map(entries).collect()
}

static BY_WHOLE: LazyLock<Index> = LazyLock::new(|| index(&[&PLAIN, &WHOLE]));
static BY_WORD: LazyLock<Index> = LazyLock::new(|| index(&[&WORDS]));

fn kind_of_whole(whole: &str) -> Option<Kind> {
    BY_WHOLE.get(whole).map(|(_, kind)| *kind)
}

/// The words in lower case. They are also cut where a capital follows a small letter, as in `maxErr`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in plain(&format!("{name:.LONGEST$}")).replace("||", "‖").replace('‖', " ‖ ").chars() {
        spaced.extend((before.is_lowercase() && c.is_ascii_uppercase()).then_some(' '));
        spaced.extend(c.to_lowercase().map(|c| if c.is_alphanumeric() || "∞‖".contains(c) { c } else { ' ' }));
        before = c;
    }
    let mut words: Vec<String> = Vec::new();
    for word in spaced.split_whitespace() {
        // L_2, H^1, Δ t and `time step` are one word each.
        let joins = |first: &&mut String| match first.as_str() {
            "l" => is_among(word, "1 2 inf infty infinity ∞"),
            "h" => word == "1",
            "δ" | "delta" => is_among(word, "t x"),
            "time" => is_among(word, "step steps"),
            "step" => word == "size",
            _ => false,
        };
        match words.last_mut().filter(joins) {
            Some(first) => *first = first.replace("delta", "δ") + word,
            None => words.push(word.into()),
        }
    }
    words
}

/// The name in one piece, without a unit in brackets.
fn whole(name: &str) -> String {
    let name = plain(&format!("{name:.LONGEST$}")).to_lowercase();
    let without_unit = name.split(['(', '[']).next().unwrap_or_default();
    let without_unit = without_unit.strip_suffix("_s").unwrap_or(without_unit);
    without_unit.chars().filter(|&c| c.is_alphanumeric() || "∞/^".contains(c)).collect()
}

/// Whether it is one of the names that need no other evidence.
pub(crate) fn is_plain(name: &str) -> bool {
    let (whole, words) = (whole(name), words(name));
    let has_norm = || words.iter().any(|word| kind_of_word(word) == Kind::Norm || word == "max");
    BY_WHOLE.get(whole.as_str()).is_some_and(|(at, _)| *at < PLAIN.len()) && !has_norm()
}

fn kind_of_word(word: &str) -> Kind {
    BY_WORD.get(word).map_or(Kind::Unknown, |(_, kind)| *kind)
}

impl Kind {
    pub(crate) fn of(name: &str) -> Self {
        let whole = whole(name);
        if let Some(kind) = kind_of_whole(&whole) {
            return kind;
        }
        let words = words(name);
        let has = |list: &str| words.iter().any(|word| is_among(word, list));
        // Such as `l2err` and `errl2`.
        let holds_error = |word: &String| word.contains("error") || word.starts_with("err") || word.ends_with("err");
        // Such as `e_u`, `E2` and `L2u`.
        let starts_as_norm = words.first().is_some_and(|first| {
            let is_numbered = first.strip_prefix('e').is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit()));
            is_numbered || ["l1", "l2", "linf", "h1"].iter().any(|norm| first.starts_with(norm))
        });
        match words.iter().filter_map(|word| BY_WORD.get(word.as_str())).min_by_key(|(at, _)| at).map(|(_, kind)| *kind)
        {
            // Such as `2nd order`, which is a scheme.
            Some(Self::Rate) if has(ORDINALS) => {
                if words.iter().any(holds_error) {
                    Self::Error
                } else {
                    Self::Unknown
                }
            }
            Some(Self::Rate) => Self::Rate,
            _ if has(NO_MEASURE) || is_power_of_step(&whole, &words) => Self::Aside,
            _ if words.iter().any(holds_error) => Self::Error,
            // Such as `time splitting`, and unlike `time to solve` or `time [s]`.
            Some(Self::Aside) if matches!(&words[..], [first, second] if first == "time" && second.len() > 4 && kind_of_word(second) == Self::Unknown) => {
                Self::Unknown
            }
            // Such as `ε = Δt` and `ε → 0`, under which errors stand.
            _ if words.len() > 1
                && kind_of_word(&words[0]) == Self::Epsilon
                && name.contains(['=', '→', '>', '<', '≪']) =>
            {
                Self::Unknown
            }
            // The same for `eps 1e-3` and `dt=0.1`.
            Some(kind)
                if (kind == Self::Epsilon || kind.is_step()) && Setting::find(name, |own| own == kind).is_some() =>
            {
                Self::Unknown
            }
            None if starts_as_norm => Self::Norm,
            kind => kind.unwrap_or(Self::Unknown),
        }
    }

    /// Whether a column of this kind can give the step.
    pub(crate) fn is_step(self) -> bool {
        matches!(self, Self::Dt | Self::H | Self::Steps | Self::PerAxis | Self::SizeOrCount | Self::Total | Self::Level)
    }

    pub(crate) fn is_error(self) -> bool {
        matches!(self, Self::Error | Self::Norm)
    }

    pub(crate) fn is_group(self) -> bool {
        matches!(self, Self::Case | Self::Scheme | Self::Group)
    }

    /// Whether such a name shows that its line is a header.
    pub(crate) fn is_telling(self) -> bool {
        self.is_step() || self.is_error() || self.is_group() || matches!(self, Self::Rate | Self::Epsilon)
    }
}

fn is_power_of_step(whole: &str, words: &[String]) -> bool {
    let is_step = |word: &str| is_among(word, "h dt δt dx δx");
    whole
        .split_once('^')
        .is_some_and(|(base, power)| is_step(base) && power.parse::<u32>().is_ok_and(|power| power > 1))
        || matches!(words, [big_o, step, ..] if big_o == "o" && is_step(step))
}

/// Whether a line that starts so sums up the rows above it.
pub(crate) fn is_footer(text: &str) -> bool {
    words(text).first().is_some_and(|first| is_among(first, FOOTERS))
}

/// A value inside a name, as in `error (eps=1e-3)`.
pub(crate) struct Setting {
    pub(crate) name: String,
    /// The number as it is written.
    pub(crate) value: String,
    /// The name without the two.
    pub(crate) rest: String,
}

impl Setting {
    pub(crate) fn of_epsilon(name: &str) -> Option<Self> {
        Self::find(name, |kind| kind == Kind::Epsilon)
    }

    /// The first whose name is of a wanted kind.
    pub(crate) fn find(name: &str, is_wanted: impl Fn(Kind) -> bool) -> Option<Self> {
        let text = plain(&format!("{name:.LONGEST$}"));
        let is_start = |&(at, c): &(usize, char)| c.is_alphabetic() && !text[..at].ends_with(char::is_alphanumeric);
        let setting = |(start, _): (usize, char)| {
            let (label, after) = text[start..].split_at(text[start..].find(|c: char| !c.is_alphabetic())?);
            // The index of `τ_0 = 0.1` is no value.
            let after = after.strip_prefix("_0").filter(|rest| rest.trim_start().starts_with('=')).unwrap_or(after);
            let number = after.trim_start_matches([' ', '=', ':', '_', ',', ';', '\u{1f}']);
            let lower = label.to_lowercase();
            let kind = kind_of_whole(&lower);
            // `H1` and `h_1` are norms, and `Nx1` and `eps2` are numbered.
            let is_numbered = after.starts_with(|c: char| c.is_ascii_digit())
                && !after[1..].starts_with(|c: char| c.is_ascii_digit() || ".eE".contains(c));
            let is_marked = (label.len() > 1 && !is_numbered) || after[..after.len() - number.len()].contains('=');
            if !is_wanted(kind.unwrap_or_else(|| kind_of_word(&lower))) || !is_marked {
                return None;
            }
            let ends = number.char_indices().filter(|(_, c)| !c.is_alphanumeric() && *c != '.').map(|(at, _)| at);
            let is_number = |&end: &usize| {
                number[..end].ends_with(|c: char| c.is_ascii_digit() || c == '.')
                    && Value::of(&number[..end]).is_number()
            };
            let end = ends.chain([number.len()]).rfind(is_number)?;
            let around = [&text[..start], &number[end..]]
                .map(|part| part.trim_matches(|c: char| !c.is_alphanumeric() && !"∞‖)".contains(c)));
            let is_open = text[..start].matches('(').count() > around[0].matches(['(', ')']).count() / 2;
            let rest = [around[0], if is_open { around[1].trim_start_matches(')') } else { around[1] }].join(" ");
            Some(Self { name: label.into(), value: number[..end].into(), rest: rest.trim().into() })
        };
        text.char_indices().filter(is_start).find_map(setting)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_names_are_known() {
        for (kind, names) in [
            (
                Kind::Error,
                &[
                    "L2_error",
                    "max_err",
                    "error (L2)",
                    "maxErr",
                    "l2err",
                    "$L^2$-error",
                    "2nd order error",
                    "time error",
                ][..],
            ),
            (Kind::Norm, &["L2", "Linfty", r"$L_\infty$", "H^1", r"$\|u-u_h\|$", "e_u", "L2u", "E"]),
            (Kind::Rate, &["EOC", "L2 rate", "error ratio", "order of the error", "red.rate.log2"]),
            (Kind::Dt, &["time_step_s", r"$\Delta t$", "∆t", "dt [s]", "dt/s", "Step size", "delta_t"]),
            (Kind::H, &["dx", r"$\Delta x$", "h_max", "mesh size"]),
            (Kind::Steps, &["n_steps", "time steps", "Nt"]),
            (Kind::PerAxis, &["N", "$N_x$", "1/h"]),
            (Kind::Total, &["cells", r"\# dofs", "n cells"]),
            (Kind::Epsilon, &[r"$\varepsilon$", "Kn", "ϵ"]),
            (Kind::Aside, &["wall time", "time per step", "log10(error)", "dt^2", "O(h^2)", "err_tol"]),
            (
                Kind::Unknown,
                &["drift", "eps=1e-3", "dt=0.1", "BDF2", "dt/dx", "1st order", "eps = dt", "ε → 0", "time splitting"],
            ),
        ] {
            names.iter().for_each(|name| assert_eq!(Kind::of(name), kind, "{name}"));
        }
    }

    #[test]
    fn a_setting_is_taken_out_of_a_name() {
        for (name, value, rest) in [
            ("eps=1e-3", "1e-3", ""),
            (r"$\varepsilon = 10^{-6}$ L2", "10^-6", "L2"),
            ("error (eps=0.5)", "0.5", "error"),
            ("err_eps_1e-3_u", "1e-3", "err u"),
            ("ARS(2,2,2), Kn 1", "1", "ARS(2,2,2)"),
        ] {
            let found = Setting::of_epsilon(name).unwrap();
            assert_eq!((found.value.as_str(), found.rest.as_str()), (value, rest));
        }
        assert!(Setting::of_epsilon("steps=10").is_none() && Setting::find("H1", Kind::is_step).is_none());
    }
}
