//! How sound a stored corpus looks.

use crate::error::Result;
use crate::formats::health::{Census, Health};
use crate::formats::shared_affixes;
use crate::store::{Content, Kind, Lexemes, SentenceId};
use crate::workspace::{Job, Workspace};

const SENTENCES_COMPARED: usize = 1000;

impl Workspace {
    /// Counts a corpus's words and looks for signs that it was misread. `None` if it has no
    /// sentences of its own, as a table of counts has not.
    pub fn health(&self, corpus: &str) -> Result<Option<Health>> {
        let job = Job::read(self)?;
        let corpus = job.db.corpus(job.peek(Kind::Corpus, corpus)?)?;
        if corpus.shape.content != Content::Sentences {
            return Ok(None);
        }
        let words = job.db.words()?;
        let mut census = Census::default();
        job.db.for_each_sentence(corpus.id(), |sentence| census.add(sentence.iter().map(|&word| words.text(word))))?;

        let ids = job.db.sentence_ids(corpus.id())?;
        let step = ids.len().div_ceil(SENTENCES_COMPARED).max(1);
        let ids: Vec<SentenceId> = ids.into_iter().step_by(step).collect();
        let mut lexemes = Lexemes::default();
        let mut texts: Vec<String> = Vec::new();
        for sentence in job.db.sentences(&ids, &mut lexemes)? {
            texts.push(lexemes.morphemes(&sentence).iter().map(|morpheme| morpheme.surface()).collect());
        }
        let mut doubts = shared_affixes(&texts.iter().map(String::as_str).collect::<Vec<_>>());
        doubts.extend(census.doubts());
        Ok(Some(census.health(&doubts)))
    }
}
