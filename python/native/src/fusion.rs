//! Scores the candidates of Whisper's search.

use std::path::PathBuf;

use iikae::{Beam, WhisperFusion};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;

use crate::exception;

/// One search at a time may use it.
#[pyclass(module = "iikae._native")]
pub struct Fusion(WhisperFusion);

#[pymethods]
impl Fusion {
    #[new]
    fn new(py: Python<'_>, folder: PathBuf) -> PyResult<Fusion> {
        py.detach(|| WhisperFusion::open(folder)).map(Fusion).map_err(exception)
    }

    /// Another that shares the models, with weights that are given as JSON.
    fn with_weights(&self, weights: &str) -> PyResult<Fusion> {
        let weights = serde_json::from_str(weights).map_err(|error| PyValueError::new_err(error.to_string()))?;
        self.0.with_weights(weights).map(Fusion).map_err(exception)
    }

    fn weights(&self) -> String {
        json!(self.0.weights()).to_string()
    }

    fn untuned_weights(&self) -> String {
        json!(self.0.untuned_weights()).to_string()
    }

    fn token_count(&self) -> usize {
        self.0.token_count()
    }

    fn applies_to(&self, tokens: Vec<u32>) -> bool {
        self.0.applies_to(&tokens)
    }

    /// Takes a row for each beam in each list, and returns a row of bonuses for each.
    fn bonuses(
        &mut self,
        py: Python<'_>,
        tokens: Vec<Vec<u32>>,
        candidates: Vec<Vec<u32>>,
        scores: Vec<Vec<f32>>,
    ) -> Vec<Vec<f32>> {
        let rows = tokens.iter().zip(&candidates).zip(&scores);
        let beams: Vec<Beam<'_>> =
            rows.map(|((tokens, candidates), scores)| Beam { tokens, candidates, scores }).collect();
        py.detach(|| self.0.bonuses(&beams))
    }
}
