//! The format of the file, and the steps from each format to the next.

use rusqlite::Connection;

use super::bunsetsu::parse_unparsed;
use crate::error::{Error, Result};

/// "iika", in the header of every database.
const APPLICATION_ID: i32 = 0x6969_6B61;

/// A released one is never edited.
const MIGRATIONS: &[&str] = &[
    include_str!("../../migrations/0001_tables.sql"),
    include_str!("../../migrations/0002_views.sql"),
    include_str!("../../migrations/0003_history.sql"),
    include_str!("../../migrations/0004_recognisers.sql"),
    include_str!("../../migrations/0005_networks.sql"),
    include_str!("../../migrations/0006_comparisons.sql"),
    include_str!("../../migrations/0007_look_ups.sql"),
    include_str!("../../migrations/0008_transcripts.sql"),
    include_str!("../../migrations/0009_terms.sql"),
    include_str!("../../migrations/0010_research.sql"),
];

/// The format version is the number of migrations that have run.
pub const FORMAT: usize = MIGRATIONS.len();

/// Refuses files of other programs and of newer versions. An empty file has version 0.
pub fn format_version(connection: &Connection) -> Result<usize> {
    let (application, version, tables): (i32, u32, u32) = connection.query_row(
        "SELECT application_id, max(user_version, 0), (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| row.try_into(),
    )?;
    if application != APPLICATION_ID && (application, version, tables) != (0, 0, 0) {
        return Err(Error::database(
            "this is another program's database, not an iikae database; choose another file with --db",
        ));
    }
    if version as usize > FORMAT {
        return Err(Error::database(format!(
            "a newer iikae wrote this database (format {version}, and this one knows up to {FORMAT}); upgrade iikae"
        )));
    }
    Ok(version as usize)
}

/// New and old files pass through the same steps, all in one transaction.
pub fn migrate(connection: &Connection) -> Result<()> {
    // Both settings take effect only in a new file. The second lets it shrink on a disk that has no room for a copy.
    connection.execute_batch("PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; BEGIN IMMEDIATE")?;
    // Another process may have migrated while this one waited for the lock.
    for migration in &MIGRATIONS[format_version(connection)?..] {
        connection.execute_batch(migration)?;
    }
    parse_unparsed(connection)?;
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    connection.pragma_update(None, "user_version", FORMAT as u32)?;
    Ok(connection.execute_batch("COMMIT")?)
}
