//! Work on a database.

use std::ffi::OsString;
use std::path::PathBuf;

use iikae::{QueryLimits, Workspace};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::exception;
use crate::model::Model;
use crate::text::Corrector;
use crate::waiting::{pool, supervise};

/// The `iikae` command itself. Returns its exit status.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| iikae::command_line_main(arguments))
}

/// Returns what a command line prints, and its exception if it fails.
#[pyfunction]
pub fn run(arguments: Vec<OsString>, listener: &Bound<'_, PyAny>) -> PyResult<(String, Option<Py<PyAny>>)> {
    let (printed, outcome) =
        supervise(listener, |events, cancellation| iikae::run_command_line_captured(arguments, events, cancellation))?;
    Ok((printed, outcome.err().map(|error| exception(error).into_value(listener.py()).into_any())))
}

fn with_workspace<T: Send + 'static>(
    database: PathBuf,
    listener: &Bound<'_, PyAny>,
    work: impl FnOnce(Workspace) -> iikae::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(listener.py())?;
    let outcome = supervise(listener, move |events, cancellation| {
        let workspace = Workspace::open_existing(database)?.with_observer(events).with_cancellation(cancellation);
        pool.install(|| work(workspace))
    });
    outcome?.map_err(exception)
}

/// Takes the parameters as a JSON array, and returns the columns and the rows as one.
#[pyfunction]
pub fn query(database: PathBuf, sql: String, parameters: &str, listener: &Bound<'_, PyAny>) -> PyResult<String> {
    let parameters: Vec<Value> =
        serde_json::from_str(parameters).map_err(|error| PyValueError::new_err(error.to_string()))?;
    with_workspace(database, listener, move |workspace| {
        let result = workspace.sql_with(&sql, &parameters, &QueryLimits::default())?;
        Ok(json!([result.columns, result.rows]).to_string())
    })
}

#[pyfunction]
pub fn open_model(database: PathBuf, name: String, listener: &Bound<'_, PyAny>) -> PyResult<Model> {
    with_workspace(database, listener, move |workspace| workspace.model(&name)).map(Model::from)
}

#[pyfunction]
pub fn open_corrector(database: PathBuf, name: String, listener: &Bound<'_, PyAny>) -> PyResult<Corrector> {
    with_workspace(database, listener, move |workspace| workspace.corrector(&name)).map(Corrector::from)
}
