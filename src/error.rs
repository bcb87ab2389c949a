//! The one error type. Its message names the cause and, where there is one, the remedy.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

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
    /// A [`Cancellation`](crate::Cancellation) stopped the work.
    Cancelled,
}

/// It is never changed, so a panic cannot leave it half-changed.
type Source = AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>;

/// A failure, with a message that is ready to show. If the system, SQLite or a parser reported it,
/// [`source`](std::error::Error::source) gives their own error.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    source: Option<Arc<Source>>,
}

impl Error {
    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error { kind, message: message.into(), source: None }
    }

    pub(crate) fn caused_by(self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        Error { source: Some(Arc::new(AssertUnwindSafe(Box::new(source)))), ..self }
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
                    .caused_by(error)
            }
            _ => Error::from(error).within(path),
        }
    }

    /// Says where the failure happened.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Error { message: format!("{place}: {}", self.message), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let kind = match error.kind() {
            std::io::ErrorKind::BrokenPipe => ErrorKind::BrokenPipe,
            _ => ErrorKind::Io,
        };
        Error::new(kind, error.to_string()).caused_by(error)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        match error.io_error_kind() {
            Some(kind) => std::io::Error::new(kind, error).into(),
            None => Error::database(format!("a record is not the JSON it should be ({error}); run `iikae check`"))
                .caused_by(error),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error as _;

    use super::*;

    #[test]
    fn the_source_outlasts_what_is_added_to_the_message() {
        let denied = std::io::Error::from(std::io::ErrorKind::PermissionDenied);
        let error = Error::file(Path::new("talk.txt"), denied).within("corpus talks").clone();
        assert_eq!(error.to_string(), "corpus talks: talk.txt: permission denied");
        let source = error.source().unwrap().downcast_ref::<std::io::Error>().unwrap();
        assert_eq!(source.kind(), std::io::ErrorKind::PermissionDenied);
    }
}
