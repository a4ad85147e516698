//! The words that name columns.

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
pub(super) const NO_MEASURE: &str = "log log2 log10 ln fail fails failures rejected per";
/// The same holds with one of these.
pub(super) const TOLERANCES: &str = "tol tols tolerance tolerances rtol atol reltol abstol errtol restol";
pub(super) const ORDINALS: &str = "1st 2nd 3rd 4th 5th 6th first second third fourth fifth sixth low high higher";
/// Words with which a line under a table starts.
pub(super) const FOOTERS: &str = "mean average avg median order orders rate rates eoc slope fit fitted expected theory theoretical total overall sum subtotal";
/// No name is longer, and longer text is not searched.
pub(super) const LONGEST: usize = 200;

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

pub(super) fn kind_of_whole(whole: &str) -> Option<Kind> {
    BY_WHOLE.get(whole).map(|(_, kind)| *kind)
}

pub(super) fn is_plain_whole(whole: &str) -> bool {
    BY_WHOLE.get(whole).is_some_and(|(at, _)| *at < PLAIN.len())
}

pub(super) fn kind_of_word(word: &str) -> Kind {
    BY_WORD.get(word).map_or(Kind::Unknown, |(_, kind)| *kind)
}

/// That of the word which decides.
pub(super) fn kind_of_words(words: &[String]) -> Option<Kind> {
    words.iter().filter_map(|word| BY_WORD.get(word.as_str())).min_by_key(|(at, _)| at).map(|(_, kind)| *kind)
}

impl Kind {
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
