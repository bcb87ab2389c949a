//! The logs behind `corpus_history` and `perplexity_history`.

use rusqlite::params;

use crate::error::Result;
use crate::ngram::Evaluation;
use crate::store::{Db, ObjectId, RunId, json, unsigned};

/// What came to a corpus and what left it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CorpusDelta {
    pub sentences_added: u64,
    pub sentences_removed: u64,
    pub words_added: u64,
    pub words_removed: u64,
}

/// The main figures of an evaluation, or of a line of `perplexity_report`.
pub struct LoggedFigures {
    pub label: String,
    pub perplexity: f64,
    pub hit_rate: f64,
}

impl Db {
    /// Changes a corpus's totals, and logs that for the present run.
    pub fn change_totals(&self, corpus: ObjectId, delta: CorpusDelta) -> Result<()> {
        if delta == CorpusDelta::default() {
            return Ok(());
        }
        let [added, removed, words_added, words_removed] =
            [delta.sentences_added, delta.sentences_removed, delta.words_added, delta.words_removed]
                .map(|count| count as i64);
        self.execute(
            "UPDATE _corpus SET sentences = sentences + ?, words = words + ? WHERE id = ?",
            (added - removed, words_added - words_removed, corpus),
        )?;
        let Some(run) = self.run.get() else { return Ok(()) };
        let values = params![run, added, removed, words_added, words_removed, corpus];
        self.uncounted(|| self.execute(include_str!("log_corpus_change.sql"), values).map(drop))
    }

    /// Logs an experiment's lines of `perplexity_report` for the present run. Until it is finished,
    /// the stale ones are still an earlier run's.
    pub fn log_lines(&self, experiment: &str, finished: bool) -> Result<()> {
        let Some(run) = self.run.get() else { return Ok(()) };
        self.uncounted(|| {
            self.execute("DELETE FROM _past_line WHERE run_id = ? AND experiment = ?", (run, experiment))?;
            self.execute(include_str!("log_lines.sql"), (run, experiment, finished)).map(drop)
        })
    }

    /// In that run or a later one.
    pub fn lost_sentences_since(&self, corpus: &str, run: RunId) -> Result<bool> {
        let sql = "SELECT count(*) > 0 FROM _corpus_change WHERE run_id >= ? AND corpus = ? AND sentences_removed > 0";
        self.one(sql, (run, corpus), |row| row.get(0))
    }

    /// How many sentences and words a corpus had after a run, if the log shows that.
    pub fn size_after(&self, corpus: &str, run: RunId) -> Result<Option<(u64, u64)>> {
        let sql = "SELECT sentences, words FROM _corpus_change WHERE corpus = ? AND run_id <= ? ORDER BY run_id DESC";
        self.optional(sql, (corpus, run), |row| Ok((unsigned(row, 0)?, unsigned(row, 1)?)))
    }

    /// The evaluations and the lines of `perplexity_report` that a run made.
    pub fn figures_of(&self, run: RunId) -> Result<Vec<LoggedFigures>> {
        let sql = "SELECT model || ' on ' || test_corpus, result FROM _evaluation WHERE run_id = ? ORDER BY id";
        let mut figures = self.all(sql, [run], |row| {
            let Evaluation { perplexity, hit_rate, .. } = json(row, 1)?;
            Ok(LoggedFigures { label: row.get(0)?, perplexity, hit_rate })
        })?;
        let sql = "SELECT concat_ws(', ', experiment, training_set, condition, 'N = ' || top_n), perplexity, hit_rate
                   FROM _past_line WHERE run_id = ? ORDER BY id";
        figures.extend(self.all(sql, [run], |row| {
            Ok(LoggedFigures { label: row.get(0)?, perplexity: row.get(1)?, hit_rate: row.get(2)? })
        })?);
        Ok(figures)
    }
}
