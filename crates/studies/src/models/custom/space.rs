//! The domain of a custom model, and how it is discretised.

use super::names::Names;
use crate::interface::level::{MAX_MODES, Resolution};
use crate::interface::variables::AXES;
use imex_formula::Expression;
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Result, Span};
use imex_spectral::{Lattice, Period};
use imex_system::{Boundary, CellMesh, MAX_DEGREE, Mesh};
use imex_weno::Cells;

pub(super) const ENDS: [&str; 2] = ["left", "right"];

#[derive(Hash)]
pub(super) enum Method {
    /// The highest mode along each axis.
    Modes(Vec<usize>),
    /// Discontinuous Galerkin of this degree, or WENO5.
    Cells { degree: Option<usize>, boundary: Boundary },
}

pub(super) struct Space {
    /// One interval or two.
    pub(super) domain: Vec<Span>,
    pub(super) method: Method,
}

pub(super) fn read_domain(problem: &Section) -> Result<Vec<Span>> {
    let is_ode = problem.get("modes").is_some_and(|modes| modes.number().is_ok_and(|modes| modes == 0.0));
    if is_ode && problem.get("domain").is_none() {
        return Ok(vec![Span::UNIT]);
    }
    let node = problem.require("domain")?;
    match node.list()? {
        intervals if intervals[0].list().is_err() => Ok(vec![node.span()?]),
        [_, _, extra, ..] => Err(extra.fault("a custom model has at most the two axes x and y; remove this interval")),
        intervals => intervals.iter().map(Node::span).collect(),
    }
}

fn read_modes(node: &Node, axes: usize) -> Result<Vec<usize>> {
    let count = |node: &Node| node.count(axes - 1, MAX_MODES);
    match node.one_or_many() {
        _ if axes == 1 => Ok(vec![count(node)?]),
        [both] => Ok(vec![count(both)?; axes]),
        each if each.len() == axes => each.iter().map(count).collect(),
        _ => Err(node.fault("the domain has 2 axes; give one number of modes, or one for each axis")),
    }
}

fn read_boundary(node: &Node, names: &Names, degree: Option<usize>) -> Result<Boundary> {
    let inside = Vec::from_iter(names.variables.iter().map(|name| Expression::variable(name)));
    if !node.is_map() {
        return node.choice(&[("periodic", Boundary::Periodic), ("outflow", Boundary::Open([inside.clone(), inside]))]);
    }
    let given = |node: &Node| {
        let formula = names.formula(node)?;
        match degree {
            None => {
                Err(node.fault("WENO5 has only `outflow` ends; add `degree`, such as 3, for discontinuous Galerkin"))
            }
            _ if formula.has_derivatives() => {
                Err(node.fault("the state outside cannot hold the derivative of an unknown; give its value in t"))
            }
            _ => Ok(formula),
        }
    };
    let outside = |end: &Node| -> Result<Vec<Expression>> {
        if end.is_map() {
            let entries = names.entries(end)?.into_iter().zip(&inside);
            return entries.map(|(entry, own)| entry.map_or(Ok(own.clone()), given)).collect();
        }
        end.choice(&[("outflow", inside.clone())]).map_err(|_| {
            let example = &names.variables[0];
            end.fault(format!("an end is `outflow`, or gives the state outside, as in {{{example}: sin(t)}}"))
        })
    };
    let section = node.section(&ENDS)?;
    Ok(Boundary::Open([outside(section.require(ENDS[0])?)?, outside(section.require(ENDS[1])?)?]))
}

impl Space {
    pub(super) fn read(problem: &Section, domain: Vec<Span>, names: &Names) -> Result<Self> {
        let degree = problem.optional("degree", |node| node.count(1, MAX_DEGREE))?;
        let Some(modes) = problem.optional("modes", |node| read_modes(node, domain.len()))? else {
            if domain.len() > 1 {
                return Err(problem.place("domain").fault("a box is solved by Fourier modes only; add `modes`"));
            }
            let boundary = problem.optional("boundary", |node| read_boundary(node, names, degree))?;
            return Ok(Self {
                domain,
                method: Method::Cells { degree, boundary: boundary.unwrap_or(Boundary::Periodic) },
            });
        };
        let cure = "remove `modes`, and give `cells` in the refinement";
        if let Some(node) = problem.get("degree") {
            return Err(node.fault(format!("`degree` is for discontinuous Galerkin on cells; remove it, or {cure}")));
        }
        if problem
            .optional("boundary", |node| read_boundary(node, names, Some(1)))?
            .is_some_and(|ends| ends != Boundary::Periodic)
        {
            return Err(problem.place("boundary").fault(format!("Fourier modes are periodic; {cure}")));
        }
        Ok(Self { domain, method: Method::Modes(modes) })
    }

    /// The coordinates that a formula may use.
    pub(super) fn axes(&self) -> &'static [&'static str] {
        &AXES[..self.domain.len()]
    }

    /// The highest mode of any axis.
    pub(super) fn modes(&self) -> Option<usize> {
        if let Method::Modes(modes) = &self.method { modes.iter().max().copied() } else { None }
    }

    pub(super) fn degree(&self) -> Option<usize> {
        if let Method::Cells { degree, .. } = self.method { degree } else { None }
    }

    /// The state beyond each end, if the domain is not periodic.
    pub(super) fn outside(&self) -> Option<&[Vec<Expression>; 2]> {
        if let Method::Cells { boundary: Boundary::Open(ends), .. } = &self.method { Some(ends) } else { None }
    }

    /// The modes with this highest one. The axes keep their proportion.
    pub(super) fn lattice(&self, highest: usize) -> Lattice {
        let along = |axis: usize| match &self.method {
            Method::Modes(modes) if modes.len() > 1 => (modes[axis] * highest).div_ceil(modes[0].max(modes[1])),
            _ => highest,
        };
        let axes = self.domain.iter().enumerate().map(|(axis, span)| Period { ends: span.ends(), modes: along(axis) });
        Lattice { axes: axes.collect() }
    }

    pub(super) fn mesh(&self, resolution: &Resolution, speed: f64) -> Mesh {
        match &self.method {
            Method::Modes(_) => Mesh::Modes(self.lattice(resolution.modes().unwrap_or(0))),
            Method::Cells { degree, boundary } => {
                let cells = Cells::new(self.domain[0].ends(), resolution.cells()[0]);
                Mesh::Cells(CellMesh { cells, speed, degree: *degree, boundary: boundary.clone() })
            }
        }
    }

    /// The cells or points along each axis.
    pub(super) fn counts(&self, resolution: &Resolution) -> Vec<usize> {
        resolution.modes().map_or_else(|| resolution.cells().to_vec(), |highest| self.lattice(highest).coarse_grid())
    }

    /// How many values a field has.
    pub(super) fn points(&self, resolution: &Resolution) -> f64 {
        let nodes = self.degree().map_or(1.0, |degree| degree as f64 + 1.0);
        nodes * self.counts(resolution).iter().map(|&count| count as f64).product::<f64>()
    }

    /// For each axis, the coordinates of the points at which data of this many fields is inspected before any run.
    pub(super) fn probes(&self, fields: usize) -> Vec<Vec<f64>> {
        let grid = match self.modes() {
            Some(0) => vec![1],
            _ if self.domain.len() > 1 => vec![if fields > 4 { 16 } else { 32 }; 2],
            _ => vec![(2048 / fields).next_power_of_two()],
        };
        self.lattice(1).coordinates(&grid)
    }
}
