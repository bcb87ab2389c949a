//! The one error type. Its message names the cause and, where there is one, the remedy.

use std::fmt;
use std::path::Path;

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed, for programs; the message is for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request makes no sense whatever the data.
    Usage,
    /// No file or stored object has the name.
    NotFound,
    /// A file or corpus cannot be used as it is.
    Input,
    /// Other objects depend on the one to be removed or replaced.
    InUse,
    /// The database could not be opened, read or written.
    Database,
    /// Another file could not be read or written.
    Io,
    /// The reader of the output went away.
    BrokenPipe,
    /// A step would need more memory than the budget allows.
    Memory,
}

/// A failure, with a message that is ready to show.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error { kind, message: message.into() }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Usage, message)
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Input, message)
    }

    pub(crate) fn database(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Database, message)
    }

    /// A fault in one line of a user's file.
    pub(crate) fn at_line(file: &str, line: u64, cause: impl fmt::Display) -> Self {
        Error::input(format!("{file}:{line}: {cause}"))
    }

    pub(crate) fn file(path: &Path, error: std::io::Error) -> Self {
        let path = path.display();
        match error.kind() {
            std::io::ErrorKind::NotFound => {
                Error::new(ErrorKind::NotFound, format!("{path}: no such file or folder; check the path"))
            }
            _ => Error::from(error).within(path),
        }
    }

    /// Says where the failure happened.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Error::new(self.kind, format!("{place}: {}", self.message))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let kind = match error.kind() {
            std::io::ErrorKind::BrokenPipe => ErrorKind::BrokenPipe,
            _ => ErrorKind::Io,
        };
        Error::new(kind, error.to_string())
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        match error.io_error_kind() {
            Some(kind) => std::io::Error::new(kind, error).into(),
            None => Error::database(format!("a record is not the JSON it should be ({error}); run `iikae check`")),
        }
    }
}
