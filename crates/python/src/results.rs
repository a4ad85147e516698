//! Results as Python objects. What they hold crosses over as JSON.

use crate::bridge::{raised, wait_for};
use imex_studies::Fault;
use imex_studies::embedding::{self, Judging};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// Drawing and writing are done on our threads too.
fn with<S: Send + Sync + 'static, T: Send + 'static>(
    py: Python,
    shared: &Arc<S>,
    work: impl FnOnce(&S) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    let shared = shared.clone();
    wait_for(py, 0, move || work(&shared))
}

#[pyclass(frozen)]
pub(crate) struct Findings(Arc<embedding::Findings>);

impl From<embedding::Findings> for Findings {
    fn from(findings: embedding::Findings) -> Self {
        Self(Arc::new(findings))
    }
}

#[pymethods]
impl Findings {
    fn summary(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, |findings| Ok(findings.summary()?.to_string()))
    }

    fn tables(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, |findings| Ok(findings.tables()?.to_string()))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, embedding::Findings::html)
    }

    fn case(&self, name: &str) -> PyResult<Self> {
        self.0.case(name).map(Self::from).map_err(raised)
    }

    fn hold_to(&self, py: Python, order: f64, tolerance: f64, strict: bool) -> PyResult<(&'static str, String)> {
        Judging { order: Some(order), tolerance, strict }.checked().map_err(raised)?;
        let (verdict, reason) = with(py, &self.0, move |findings| findings.hold_to(order, tolerance, strict))?;
        Ok((verdict.name(), reason))
    }

    fn write(&self, py: Python, out: PathBuf) -> PyResult<()> {
        with(py, &self.0, move |findings| findings.write(&out))
    }
}

#[pyclass(frozen)]
pub(crate) struct Card(pub(crate) Arc<embedding::Card>);

#[pymethods]
impl Card {
    fn summary(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, |card| Ok(card.summary()?.to_string()))
    }

    fn studies(&self) -> Vec<(&'static str, Findings)> {
        self.0.studies().into_iter().map(|(name, findings)| (name, findings.into())).collect()
    }

    fn html(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, embedding::Card::html)
    }

    fn write(&self, py: Python, out: PathBuf) -> PyResult<()> {
        with(py, &self.0, move |card| card.write(&out))
    }
}
