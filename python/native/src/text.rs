//! Analysis, correction and error rates. Their results go to Python as JSON, of which it makes its own classes.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;

use crate::exception;
use crate::waiting::compute;

#[pyclass(frozen, module = "iikae._native")]
pub struct Analyzer(iikae::Analyzer);

#[pymethods]
impl Analyzer {
    #[new]
    fn new(user_dictionary: Option<PathBuf>) -> PyResult<Analyzer> {
        let analyzer = user_dictionary.map(iikae::Analyzer::with_user_dictionary).transpose().map_err(exception)?;
        Ok(Analyzer(analyzer.unwrap_or_default()))
    }

    fn analyze(&self, py: Python<'_>, text: &str) -> PyResult<String> {
        py.detach(|| serde_json::to_string(&self.0.analyze(text))).map_err(|error| exception(error.into()))
    }
}

#[pyclass(frozen, module = "iikae._native")]
pub struct Corrector(Arc<iikae::Corrector>);

impl From<iikae::Corrector> for Corrector {
    fn from(corrector: iikae::Corrector) -> Corrector {
        Corrector(Arc::new(corrector))
    }
}

#[pymethods]
impl Corrector {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Corrector> {
        compute(py, || iikae::Corrector::open(path))?.map(Corrector::from).map_err(exception)
    }

    fn fingerprint(&self) -> String {
        self.0.fingerprint()
    }

    fn min_confidence(&self) -> f64 {
        self.0.min_confidence()
    }

    fn correct(&self, py: Python<'_>, text: String, min_confidence: f64) -> PyResult<String> {
        let corrector = self.0.clone();
        let corrected = compute(py, move || corrector.correct_with_confidence(&text, min_confidence))?;
        Ok(json!(corrected.map_err(exception)?).to_string())
    }
}

/// `counting` is the JSON of an [`iikae::Counting`].
#[pyfunction]
pub fn error_rate(
    py: Python<'_>,
    references: Vec<String>,
    hypotheses: Vec<String>,
    counting: &str,
) -> PyResult<String> {
    let counting = serde_json::from_str(counting).map_err(|error| PyValueError::new_err(error.to_string()))?;
    let line = compute(py, move || iikae::error_rate(&references, &hypotheses, counting))?;
    Ok(json!(line.map_err(exception)?).to_string())
}
