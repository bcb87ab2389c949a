//! Says in users' terms what went wrong in SQLite.

use rusqlite::ErrorCode;

use crate::error::Error;

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let message: String = match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => {
                "the disk is full, so nothing was changed; free some space beside the database or in --temp-dir".into()
            }
            Some(ErrorCode::SystemIoFailure) => {
                format!(
                    "the database file could not be read or written ({error}), so nothing was changed; is the disk full?"
                )
            }
            Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => return read_only().caused_by(error),
            Some(ErrorCode::CannotOpen) => {
                "the database cannot be opened; check that its folder exists and is writable".into()
            }
            Some(ErrorCode::NotADatabase) => "this is not an iikae database; choose another file with --db".into(),
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
                "another program holds the database exclusively; close it and try again".into()
            }
            Some(ErrorCode::DatabaseCorrupt) => format!("the database is damaged ({error}); restore it from a backup"),
            _ if error.to_string().starts_with("temporary files") => error.to_string(),
            _ => format!("unexpected contents in the database ({error}); run `iikae check`"),
        };
        Error::database(message).caused_by(error)
    }
}

impl From<r2d2::Error> for Error {
    fn from(error: r2d2::Error) -> Self {
        Error::database(format!("no connection to the database could be had: {error}")).caused_by(error)
    }
}

/// For stored values that refer to something that is not there.
pub(super) fn damaged(what: &str) -> Error {
    Error::database(format!("the database is damaged: {what}; restore it from a backup"))
}

pub(super) fn read_only() -> Error {
    Error::database(
        "the database is read-only, so nothing was changed; make the file and its folder writable, or copy it",
    )
}

pub(super) fn disk_full() -> Error {
    rusqlite::Error::SqliteFailure(rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_FULL), None).into()
}

/// Whether the database's disk or SQLite's temporary one had no room.
pub fn is_disk_full(error: &Error) -> bool {
    let cause = std::error::Error::source(error).and_then(|cause| cause.downcast_ref::<rusqlite::Error>());
    cause.and_then(rusqlite::Error::sqlite_error_code) == Some(ErrorCode::DiskFull)
}
