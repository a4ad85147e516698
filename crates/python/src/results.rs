//! Results as Python objects. What they hold crosses over as JSON.

use crate::bridge::{raised, wait_for};
use imex_studies::Fault;
use imex_studies::embedding;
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

#[pyclass(frozen, module = "imex_studies._native")]
pub(crate) struct Findings(Arc<embedding::Findings>);

impl From<embedding::Findings> for Findings {
    fn from(findings: embedding::Findings) -> Self {
        Self(Arc::new(findings))
    }
}

#[pymethods]
impl Findings {
    /// For `pickle`.
    #[new]
    fn unpacked(text: &str) -> PyResult<Self> {
        embedding::Findings::unpacked(text).map(Self::from).map_err(raised)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((self.0.packed().map_err(raised)?,))
    }

    #[staticmethod]
    fn kept(py: Python, folder: PathBuf) -> PyResult<Self> {
        wait_for(py, 1, move || embedding::Findings::kept(&folder)).map(Self::from)
    }

    fn worse_than(&self, py: Python, kept: &Self, tolerance: f64) -> PyResult<Option<String>> {
        let kept = kept.0.clone();
        with(py, &self.0, move |findings| findings.worse_than(&kept, tolerance))
    }

    fn with_reading(&self, lines: Vec<String>) -> Self {
        self.0.with_reading(lines).into()
    }

    fn summary(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, |findings| Ok(findings.summary()?.to_string()))
    }

    fn tables(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, |findings| Ok(findings.tables()?.to_string()))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        with(py, &self.0, embedding::Findings::html)
    }

    /// `settings` is YAML, and what it is called in messages.
    fn curves(&self, py: Python, settings: (String, String)) -> PyResult<String> {
        with(py, &self.0, move |findings| Ok(findings.curves(&settings.0, &settings.1)?.to_string()))
    }

    fn case(&self, name: &str) -> PyResult<Self> {
        self.0.case(name).map(Self::from).map_err(raised)
    }

    /// The verdict, its reason, and the expectation in words. `expected` is YAML, and what it is called in messages.
    fn hold_to(
        &self,
        py: Python,
        expected: (String, String),
        strict: bool,
        order_name: &str,
    ) -> PyResult<(&'static str, String, String)> {
        let expectation = embedding::expectation(&expected.0, &expected.1).map_err(raised)?;
        let words = expectation.describe(order_name);
        let (verdict, reason) = with(py, &self.0, move |findings| findings.hold_to_all(&expectation, strict))?;
        Ok((verdict.name(), reason, words))
    }

    fn write(&self, py: Python, out: PathBuf) -> PyResult<()> {
        with(py, &self.0, move |findings| findings.write(&out))
    }
}

#[pyclass(frozen, module = "imex_studies._native")]
pub(crate) struct Card(pub(crate) Arc<embedding::Card>);

#[pymethods]
impl Card {
    /// For `pickle`.
    #[new]
    fn unpacked(py: Python, text: String) -> PyResult<Self> {
        wait_for(py, 1, move || embedding::Card::unpacked(&text)).map(|card| Self(Arc::new(card)))
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((self.0.packed().map_err(raised)?,))
    }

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
