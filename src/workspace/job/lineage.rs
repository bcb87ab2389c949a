//! What a corpus was made from, and so how its text was cut.

use std::collections::BTreeMap;

use super::terms::{term_cutter, terms_behind};
use crate::error::Result;
use crate::japanese::Analyzer;
use crate::store::Corpus;
use crate::workspace::Job;
use crate::workspace::corpus::{TextDetails, with_user_entries};

impl Job<'_> {
    /// The built-in analyser, with no user's words.
    pub(crate) fn analyzer(&self) -> Analyzer {
        Analyzer::new()
    }

    /// Words that different analysers cut are different words, even from the same text.
    pub(crate) fn warn_of_mixed_analyzers(&self, corpora: &[Corpus]) -> Result<()> {
        self.warn_of_several(&self.analyzers_of(corpora)?);
        Ok(())
    }

    /// Each analyser that cut any of some corpora, with the name of one that it cut.
    pub(crate) fn analyzers_of(&self, corpora: &[Corpus]) -> Result<BTreeMap<String, String>> {
        let mut users = BTreeMap::new();
        for corpus in corpora {
            for analyzer in self.db.analyzers(corpus.id())? {
                users.insert(analyzer, corpus.object.name.clone());
            }
        }
        Ok(users)
    }

    /// Takes what [`Job::analyzers_of`] gives.
    pub(crate) fn warn_of_several(&self, users: &BTreeMap<String, String>) {
        if users.len() > 1 {
            let list: Vec<String> = users.iter().map(|(analyzer, corpus)| format!("{corpus}: {analyzer}")).collect();
            self.warn(format!(
                "this combines text cut by different analysers ({}); `corpus add --reanalyze` cuts the raw text again",
                list.join("; ")
            ));
        }
    }

    /// The analyser with the user dictionaries and the terms of the text behind some corpora.
    pub(crate) fn analyzer_of(&self, corpora: &[Corpus]) -> Result<Analyzer> {
        with_user_entries(self.analyzer(), self.user_entries_of(corpora)?.as_deref())
    }

    pub(crate) fn user_entries_of(&self, corpora: &[Corpus]) -> Result<Option<String>> {
        let mut dictionaries = self.listed_dictionaries(corpora)?;
        let terms = terms_behind(self, corpora)?;
        if !terms.is_empty() {
            dictionaries.extend(Some(term_cutter(&terms)?.entries().to_owned()).filter(|entries| !entries.is_empty()));
        }
        Ok(joined(dictionaries))
    }

    /// As [`Job::user_entries_of`], without the terms.
    pub(crate) fn user_dictionaries_of(&self, corpora: &[Corpus]) -> Result<Option<String>> {
        self.listed_dictionaries(corpora).map(joined)
    }

    fn listed_dictionaries(&self, corpora: &[Corpus]) -> Result<Vec<String>> {
        let mut dictionaries = Vec::new();
        for corpus in corpora {
            for ancestor in self.lineage(corpus)? {
                let TextDetails { user_dictionary, .. } = self.db.details(ancestor.id())?;
                dictionaries.extend(user_dictionary);
            }
        }
        Ok(dictionaries)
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

fn joined(mut dictionaries: Vec<String>) -> Option<String> {
    dictionaries.sort();
    dictionaries.dedup();
    (!dictionaries.is_empty()).then(|| dictionaries.concat())
}
