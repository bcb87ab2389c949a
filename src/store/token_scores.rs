//! The scores that a comparison of two models keeps.

use rusqlite::params;

use super::{Db, ObjectId, SentenceId};
use crate::augment::contrast::TokenPair;
use crate::error::Result;

impl Db {
    /// Takes the id of each sentence that the tokens are in.
    pub fn save_token_scores(
        &self,
        comparison: ObjectId,
        sentences: &[SentenceId],
        tokens: &[TokenPair],
    ) -> Result<()> {
        let sql = "INSERT INTO _token_score VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        let mut statement = self.connection.prepare_cached(sql)?;
        for TokenPair { sentence, position, context, first, second } in tokens {
            statement.execute(params![
                comparison,
                sentences[*sentence],
                *position as i64 + 1,
                context.0,
                context.1,
                first.word,
                first.log10_probability,
                second.log10_probability,
                first.matched as i64,
                second.matched as i64,
            ])?;
        }
        Ok(())
    }
}
