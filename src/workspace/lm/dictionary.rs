//! Makes the pronunciation dictionary of a model.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::formats::phone_list::PhoneList;
use crate::formats::{julius, pronunciations};
use crate::japanese::pronunciation::{
    DictionaryWord, PAUSE, PhoneInventory, Pronunciation, merged, with_irregular_numbers,
};
use crate::japanese::{SpeechRules, Worker};
use crate::ngram::Model;
use crate::store::{Corpus, Kind, Object};
use crate::workspace::Job;
use crate::workspace::train::pronunciations::Pronouncer;

const WORDS_NAMED: usize = 10;

/// A pronunciation that the acoustic model could not say as it was.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// The word.
    pub word: String,
    /// Its phones before.
    pub from: String,
    /// Its phones now; none if nothing near them can be said.
    pub to: Option<String>,
}

pub struct Dictionary {
    /// In the model's order.
    pub words: Vec<DictionaryWord>,
    /// The words that have no pronunciation, likeliest first.
    pub missing: Vec<String>,
    pub fitted: Vec<Fitted>,
}

/// The user's files, which are read before the model is estimated, so that a mistake shows at once.
pub struct Phonetics {
    /// The acoustic model's, if the user gave it.
    pub phone_list: Option<PhoneList>,
    /// What a pause is called, where the inventory would not find that.
    pause: Option<String>,
    pronouncer: Pronouncer,
    listed: BTreeSet<String>,
    rules: SpeechRules,
}

impl Phonetics {
    pub fn new(
        job: &Job<'_>,
        model: &Object,
        list: Option<&Path>,
        phones: Option<&Path>,
        rules: SpeechRules,
    ) -> Result<Phonetics> {
        let open = |path| job.open(path).and_then(|source| job.record_file(&source).map(|_| source));
        let phone_list = phones.map(|path| PhoneList::read(&open(path)?.input)).transpose()?;
        let pause =
            phone_list.as_ref().and_then(PhoneList::pause).filter(|_| !job.follows_format_7()).map(String::from);
        let entries = match list {
            Some(path) => pronunciations::read_list(&open(path)?.input)?,
            None => Vec::new(),
        };
        let mut pronouncer = Pronouncer::of(job, &corpora_behind(job, model)?)?;
        let mut listed = BTreeSet::new();
        for (word, written) in entries {
            pronouncer.add_listed(&word, written);
            listed.insert(word);
        }
        Ok(Phonetics { phone_list, pause, pronouncer, listed, rules })
    }

    fn pronounce(&self, word: &str, worker: &mut Worker) -> Vec<Pronunciation> {
        let mut found = self.pronouncer.pronounce(word, worker);
        if let Some(pause) = &self.pause {
            for pronunciation in found.iter_mut().filter(|pronunciation| pronunciation.phones == PAUSE) {
                pronunciation.phones.clone_from(pause);
            }
        }
        if self.rules.is_first() { found } else { with_irregular_numbers(word, found) }
    }

    fn inventory(&self) -> &PhoneInventory {
        self.phone_list.as_ref().map_or(&PhoneInventory::Usual, |list| &list.inventory)
    }

    pub fn julius_silences(&self) -> Result<[&'static str; 2]> {
        julius::silences(self.inventory()).ok_or_else(|| {
            Error::input("the list of --phones has no silB and silE, nor sil, to begin and end an utterance; check it")
        })
    }

    /// Words that fail `is_readable` get no pronunciation.
    pub fn dictionary(&self, job: &Job<'_>, model: &Model, is_readable: impl Fn(&str) -> bool + Sync) -> Dictionary {
        job.stage("Pronouncing");
        let vocabulary = model.vocabulary();
        let inventory = self.inventory();
        let pronouncer = &self.pronouncer;
        let words: Vec<&str> = vocabulary.words().collect();
        let said: Vec<Vec<Pronunciation>> =
            words.par_iter().map_init(|| pronouncer.worker(), |worker, word| self.pronounce(word, worker)).collect();
        let mut dictionary = Dictionary { words: Vec::new(), missing: Vec::new(), fitted: Vec::new() };
        for (word, mut pronunciations) in words.into_iter().zip(said) {
            pronunciations.retain_mut(|pronunciation| {
                is_readable(word)
                    && pronunciation.phones.len() <= julius::MOST_PHONE_BYTES
                    && fit(word, pronunciation, inventory, &mut dictionary.fitted)
            });
            if pronunciations.is_empty() {
                dictionary.missing.push(word.to_owned());
            } else {
                dictionary.words.push(DictionaryWord { word: word.to_owned(), pronunciations: merged(pronunciations) });
            }
        }
        let likelihood = |word: &str| model.unigram(vocabulary.id(word));
        dictionary.missing.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));

        let unknown: Vec<&String> = self.listed.iter().filter(|word| !vocabulary.contains(word)).collect();
        if !unknown.is_empty() {
            job.warn(format!(
                "{} word(s) of --pronunciations are not in the model, such as {}; `terms add` stores such words \
                 with their readings, and `--terms` puts them in a model",
                unknown.len(),
                named(&unknown)
            ));
        }
        let unsayable =
            dictionary.fitted.iter().filter(|fitted| fitted.to.is_none() && self.listed.contains(&fitted.word));
        job.warn_all(unsayable.take(WORDS_NAMED).map(|Fitted { word, from, .. }| {
            format!("the acoustic model cannot say \"{from}\", which --pronunciations gives {word}; check it, or give --phones")
        }));
        dictionary
    }
}

/// Returns whether the model can now say it.
fn fit(word: &str, pronunciation: &mut Pronunciation, inventory: &PhoneInventory, changes: &mut Vec<Fitted>) -> bool {
    let fitted = inventory.fit(&pronunciation.phones);
    if fitted.as_ref() == Some(&pronunciation.phones) {
        return true;
    }
    changes.push(Fitted { word: word.to_owned(), from: pronunciation.phones.clone(), to: fitted.clone() });
    let Some(phones) = fitted else { return false };
    pronunciation.fitted_from = Some(std::mem::replace(&mut pronunciation.phones, phones));
    true
}

/// The first few of some words.
pub fn named(words: &[impl AsRef<str>]) -> String {
    words.iter().take(WORDS_NAMED).map(AsRef::as_ref).collect::<Vec<_>>().join(" ")
}

/// The corpora that gave a model its words, through its vocabulary and its parts too.
fn corpora_behind(job: &Job<'_>, model: &Object) -> Result<Vec<Corpus>> {
    let mut corpora = Vec::new();
    let mut visited = BTreeSet::new();
    let mut pending = vec![model.clone()];
    while let Some(object) = pending.pop() {
        if object.kind == Kind::Corpus {
            let corpus = job.db.corpus(object.clone())?;
            // Sentences have their own morphemes, whatever they were made from.
            if corpus.has_text() {
                corpora.push(corpus);
                continue;
            }
        }
        let inputs = job.db.inputs(object.id)?.into_iter().map(|input| input.object);
        pending.extend(inputs.filter(|input| visited.insert(input.id)));
    }
    for corpus in &corpora {
        job.input(Kind::Corpus, &corpus.object.name)?;
    }
    Ok(corpora)
}

impl Dictionary {
    pub fn lines(&self) -> usize {
        self.words.iter().map(|word| word.pronunciations.len()).sum()
    }

    /// Drops the variants that are least likely to be said, until Julius has room for the rest.
    pub fn limit_for_julius(&mut self, job: &Job<'_>, model: &Model) {
        // The sentence markers have a line each.
        let excess = (self.lines() + 2).saturating_sub(julius::MOST_WORDS);
        if excess == 0 || self.words.len() + 2 > julius::MOST_WORDS {
            return;
        }
        let mut variants: Vec<(f64, usize)> = Vec::new();
        for (index, word) in self.words.iter().enumerate() {
            let likelihood = model.unigram(model.vocabulary().id(&word.word));
            variants.extend(word.pronunciations[1..].iter().map(|variant| (likelihood * variant.probability, index)));
        }
        variants.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, index) in &variants[..excess] {
            let pronunciations = &mut self.words[index].pronunciations;
            pronunciations.pop();
            *pronunciations = merged(std::mem::take(pronunciations));
        }
        job.warn(format!(
            "{excess} rare variant pronunciations were left out, since a default Julius build reads 65,535 lines"
        ));
    }
}
