//! The store of a function's runs. Python says what a run is and what it has returned; here they reach the disk whole.

use crate::bridge::raised;
use imex_studies::embedding::KeptRuns;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;

#[pyclass(frozen)]
pub(crate) struct Store(KeptRuns);

#[pymethods]
impl Store {
    #[new]
    fn new(folder: PathBuf) -> PyResult<Self> {
        KeptRuns::open(&folder).map(Self).map_err(raised)
    }

    fn load<'py>(&self, py: Python<'py>, run: &str) -> Option<Bound<'py, PyBytes>> {
        py.detach(|| self.0.load(run)).map(|returned| PyBytes::new(py, &returned))
    }

    fn save(&self, py: Python, run: &str, returned: &[u8]) -> PyResult<()> {
        py.detach(|| self.0.save(run, returned)).map_err(raised)
    }
}
