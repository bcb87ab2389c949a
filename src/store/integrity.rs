//! SQLite's own checks, and those of references that it is not told about.

use super::Db;
use crate::error::Result;

impl Db {
    pub fn file_problems(&self) -> Result<Vec<String>> {
        let mut problems = self.all(
            "SELECT 'SQLite: ' || integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'",
            [],
            |row| row.get(0),
        )?;
        problems.extend(self.all(include_str!("dangling_rows.sql"), [], |row| row.get::<_, String>(0))?);
        problems.extend(self.lexeme_problems()?);
        problems.extend(self.history_problems()?);
        Ok(problems)
    }
}
