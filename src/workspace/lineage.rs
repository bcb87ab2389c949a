//! What a corpus was made from, and so how its text was cut.

use super::Job;
use super::corpus::{TextDetails, with_user_entries};
use crate::error::Result;
use crate::japanese::Analyzer;
use crate::store::Corpus;

impl Job<'_> {
    /// The built-in analyser, with no user's words.
    pub(crate) fn analyzer(&self) -> Analyzer {
        Analyzer::new()
    }

    /// The analyser with the user dictionaries of the text behind some corpora.
    pub(crate) fn analyzer_of(&self, corpora: &[Corpus]) -> Result<Analyzer> {
        with_user_entries(self.analyzer(), self.user_entries_of(corpora)?.as_deref())
    }

    pub(crate) fn user_entries_of(&self, corpora: &[Corpus]) -> Result<Option<String>> {
        let mut dictionaries: Vec<String> = Vec::new();
        for corpus in corpora {
            for ancestor in self.lineage(corpus)? {
                let TextDetails { user_dictionary } = self.db.details(ancestor.id())?;
                dictionaries.extend(user_dictionary);
            }
        }
        dictionaries.sort();
        dictionaries.dedup();
        Ok((!dictionaries.is_empty()).then(|| dictionaries.concat()))
    }

    pub(crate) fn source_of(&self, corpus: &Corpus) -> Result<Option<Corpus>> {
        corpus.shape.source.map(|source| self.db.corpus(self.db.object(source)?)).transpose()
    }

    /// A corpus, its source, that one's source, and so on.
    pub(crate) fn lineage(&self, corpus: &Corpus) -> Result<Vec<Corpus>> {
        let mut lineage = Vec::new();
        let mut next = Some(corpus.clone());
        while let Some(corpus) = next {
            next = self.source_of(&corpus)?;
            lineage.push(corpus);
        }
        Ok(lineage)
    }
}
