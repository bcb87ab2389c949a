//! The native part of the Python package. The classes that users see are in `python/iikae`, and wrap these.

mod commands;
mod fusion;
mod model;
mod text;
mod waiting;

use pyo3::prelude::*;

/// Sentences are made on one thread and freed on another, which the system allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The package's own exception for a failure.
fn exception(error: iikae::Error) -> PyErr {
    Python::attach(|py| {
        let arguments = (format!("{:?}", error.kind()), error.to_string());
        let made = py.import("iikae._errors").and_then(|errors| errors.call_method1("of_kind", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::commands::{main, open_corrector, open_model, query, run};
    #[pymodule_export]
    use super::fusion::Fusion;
    #[pymodule_export]
    use super::model::{Model, Score, State};
    #[pymodule_export]
    use super::text::{Analyzer, Corrector, error_rate};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
