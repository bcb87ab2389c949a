//! Loads what a corrector knows from text: its model, how the model's words are said, and the task's sentences.

use serde::{Deserialize, Serialize};

use crate::decoding::correction::Language;
use crate::error::{Error, Result};
use crate::japanese::{Analyzer, Sound, Term};
use crate::ngram::{Direction, Model};
use crate::store::{Corpus, CorpusKind, Lexemes, Object};
use crate::workspace::Job;
use crate::workspace::corpus::with_user_entries;
use crate::workspace::job::terms::terms_behind;
use crate::workspace::lm::training_corpora;
use crate::workspace::train::pronunciations::Pronouncer;

/// The task's text is searched letter by letter in memory, so only this much of it is taken.
const MOST_TASK_WORDS: u64 = 1_000_000;

/// A corpus this many times the size of the smallest is taken for background, unless it is small itself.
const BACKGROUND_RATIO: u64 = 5;
const SMALL_CORPUS_WORDS: u64 = 200_000;

pub fn load(job: &Job<'_>, model: &Object) -> Result<Language> {
    let corpora = training_corpora(job, model)?;
    if job.tokenizer_of(&corpora)?.is_some() {
        return Err(Error::input(format!(
            "{model} is of a recogniser's tokens, and a corrector needs a model of words"
        )));
    }
    let loaded = job.load_model(model, &job.db.words()?, Direction::Forward)?;
    let pronouncer = Pronouncer::of(job, &corpora)?;
    let mut worker = pronouncer.worker();
    let sources = Sources::of(job, &corpora)?;
    job.stage("Indexing the words by sound");
    sources.into_language(loaded, |word| pronouncer.kana_of(word, &mut worker))
}

/// What a corrector takes from the corpora of its model, other than pronunciations.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sources {
    terms: Vec<Term>,
    task_sentences: Vec<String>,
    user_entries: Option<String>,
}

impl Sources {
    pub fn of(job: &Job<'_>, corpora: &[Corpus]) -> Result<Sources> {
        Ok(Sources {
            terms: terms_behind(job, corpora)?,
            task_sentences: task_sentences(job, corpora)?,
            user_entries: job.user_entries_of(corpora)?,
        })
    }

    /// `kana_of` gives the ways to say a word, each with its probability.
    pub fn into_language(self, model: Model, mut kana_of: impl FnMut(&str) -> Vec<(String, f64)>) -> Result<Language> {
        let analyzer = with_user_entries(Analyzer::new(), self.user_entries.as_deref())?;
        let pronounce =
            |word: &str| kana_of(word).into_iter().map(|(kana, share)| (Sound::of_kana(&kana), share)).collect();
        Ok(Language::new(model, pronounce, &self.terms, self.task_sentences, analyzer))
    }
}

/// The sentences of the smallest corpora that a model was made from, as people wrote them.
fn task_sentences(job: &Job<'_>, corpora: &[Corpus]) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for corpus in corpora {
        let is_written = |corpus: &Corpus| corpus.has_text() && corpus.shape.kind != CorpusKind::Generated;
        texts.extend(job.lineage(corpus)?.into_iter().find(is_written));
    }
    texts.sort_by(|a, b| (a.words, &a.object.name).cmp(&(b.words, &b.object.name)));
    texts.dedup_by_key(|corpus| corpus.id());
    let largest = texts.first().map_or(0, |smallest| (smallest.words * BACKGROUND_RATIO).max(SMALL_CORPUS_WORDS));
    texts.retain(|corpus| corpus.words <= largest);

    let words: u64 = texts.iter().map(|corpus| corpus.words).sum();
    let every = words.div_ceil(MOST_TASK_WORDS).max(1) as usize;
    let mut sentences = Vec::new();
    for corpus in &texts {
        // Choosing by digest takes the same sentences in whatever order the files were added.
        let mut keyed: Vec<_> =
            job.db.sentence_digests(corpus.id())?.into_iter().zip(job.db.sentence_ids(corpus.id())?).collect();
        keyed.sort_by_key(|(digest, _)| *digest);
        let ids: Vec<_> = keyed.into_iter().step_by(every).map(|(_, id)| id).collect();
        sentences.extend(job.db.sentences(&ids, &mut Lexemes::default())?.into_iter().map(|sentence| sentence.text));
    }
    Ok(sentences)
}
