//! Copies a corpus with each of the user's terms as one word.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Plan;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::Analysis;
use crate::japanese::{Term, TermCutter};
use crate::ngram::Sentences;
use crate::store::{Corpus, Interner, Kind, Lexemes, Place, SentenceId, StoredSentence};
use crate::workspace::corpus::{CorpusChanged, Derivation, Original, derive};
use crate::workspace::job::terms::term_cutter;
use crate::workspace::{Job, Operation};

/// Copy a corpus, with each term of a list as one word.
///
/// `--terms` on `lm auto` and `lm build` does this by itself.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct CutTerms {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// The list from `terms add`
    #[arg(long, value_name = "NAME")]
    pub terms: String,
}

impl CutTerms {
    /// Cuts a corpus by a list of terms.
    pub fn new(name: impl Into<String>, from: impl Into<String>, terms: impl Into<String>) -> Self {
        CutTerms { name: name.into(), from: from.into(), terms: terms.into() }
    }
}

struct Recutting {
    cutter: TermCutter,
    /// The digest of the new words of each sentence that changes.
    changed: FxHashMap<SentenceId, Digest>,
}

impl Derivation for Recutting {
    fn version(&self, place: &Place) -> Option<Digest> {
        self.changed.get(&place.id).copied()
    }

    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        if self.changed.contains_key(&original.sentence.id)
            && let Some(tokens) = self.cutter.cut(original.words, &mut self.cutter.worker())
        {
            return Some(Analysis::new(original.sentence.text.clone(), tokens, None));
        }
        Some(original.copy())
    }
}

impl Operation for CutTerms {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate cut-terms";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let source = job.input_source(&self.from)?;
        require_words(job, &source)?;
        let list = job.input(Kind::Terms, &self.terms)?;
        // The list is followed and no tool, so that a new term costs only the sentences that have it.
        let plan = Plan { follows: vec![&list], ..Plan::sentences(&self.name, &source, "cut-terms") };
        let corpus = job.define_generated(self, &plan)?;

        let cutter = term_cutter(&job.db.term_list(list.id)?)?;
        let mut changed = FxHashMap::default();
        job.for_each_batch("Finding the terms", &job.db.sentence_ids(source.id())?, |sentences, lexemes| {
            let change = |worker: &mut _, sentence: &StoredSentence| {
                let tokens = cutter.cut(&lexemes.morphemes(sentence), worker)?;
                Some((sentence.id, tokens.iter().fold(Digest::EMPTY, |all, token| all.with(token.digest()))))
            };
            changed.par_extend(sentences.par_iter().map_init(|| cutter.worker(), change).flatten_iter());
            Ok(())
        })?;
        derive(job, &source, &corpus, &Recutting { cutter, changed })
    }
}

pub(crate) fn is_cut_copy(corpus: &Corpus) -> bool {
    corpus.object.recipe.command == CutTerms::COMMAND
}

pub(super) fn require_words(job: &Job<'_>, corpus: &Corpus) -> Result<()> {
    match job.tokenizer_behind(corpus)? {
        Some(_) => {
            Err(Error::input(format!("{} is cut into a recogniser's tokens; name the corpus of words", corpus.object)))
        }
        None => Ok(()),
    }
}

/// The words of a text to test or tune on, with each term as one word. This may store new words, so read
/// [`Db::words`](crate::store::Db::words) afterwards.
pub(crate) fn words_with_terms(job: &Job<'_>, corpus: &Corpus, terms: &[Term]) -> Result<Sentences> {
    words_with_terms_of(job, job, corpus, terms)
}

/// As [`words_with_terms`], for a corpus that `reader` sees, which may be in the past.
pub(crate) fn words_with_terms_of(
    job: &Job<'_>,
    reader: &Job<'_>,
    corpus: &Corpus,
    terms: &[Term],
) -> Result<Sentences> {
    if terms.is_empty() || reader.tokenizer_behind(corpus)?.is_some() {
        return reader.db.sentence_words(corpus.id());
    }
    let cutter = term_cutter(terms)?;
    let mut worker = cutter.worker();
    let mut interner = Interner::new(&job.db);
    let mut lexemes = Lexemes::default();
    let mut text = Sentences::default();
    for sentence in reader.db.all_sentences(corpus, &mut lexemes)? {
        match cutter.cut(&lexemes.morphemes(&sentence), &mut worker) {
            Some(tokens) => {
                text.push(tokens.iter().map(|token| interner.word(&token.word())).collect::<Result<Vec<_>>>()?)
            }
            None => text.push(lexemes.words(&sentence)),
        }
    }
    Ok(text)
}
