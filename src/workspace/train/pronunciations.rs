//! Gathers what some corpora and the user know of how words are said.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::formats::GivenForm;
use crate::japanese::pronunciation::{Evidence, Pronunciation, Written, analysed_sound, pronounce, readings_of_words};
use crate::japanese::{Analyzer, Sound, Term, Worker, to_katakana};
use crate::store::Corpus;
use crate::workspace::Job;
use crate::workspace::generate::is_cut_copy;
use crate::workspace::job::terms::terms_behind;

/// A term keeps the text's other readings of its word that have this share.
const LEAST_SHARE_BESIDE_TERM: f64 = 0.1;

pub struct Pronouncer {
    evidence: FxHashMap<String, Evidence>,
    /// The readings of terms, which only a list of pronunciations overrules.
    terms: FxHashMap<String, Evidence>,
    analyzer: Analyzer,
}

impl Pronouncer {
    /// Each corpus weighs the same, so that a small task is not drowned by its background.
    pub fn of(job: &Job<'_>, corpora: &[Corpus]) -> Result<Pronouncer> {
        let mut pronouncer = Pronouncer {
            evidence: FxHashMap::default(),
            terms: FxHashMap::default(),
            analyzer: job.analyzer_of(corpora)?,
        };
        let mut worker = pronouncer.worker();
        for corpus in corpora.iter().filter(|corpus| corpus.has_text()) {
            job.stage(&format!("Gathering the pronunciations of {}", corpus.object.name));
            let weight = 1.0 / corpus.words as f64;
            for (morpheme, count) in job.db.morpheme_counts(corpus.id())? {
                let sounds = [morpheme.fields().pronunciation, morpheme.fields().reading];
                let sound = match job.follows_format_7() {
                    true => sounds.into_iter().filter(|sound| !sound.is_empty()).find_map(to_katakana),
                    false => analysed_sound(&morpheme, &mut worker),
                };
                if let Some(kana) = sound {
                    pronouncer.about(&morpheme.word()).analysed.push((kana, count as f64 * weight));
                }
            }
            // A copy has the words of its source, but not the readings that a transcriber gave them.
            let transcript = if is_cut_copy(corpus) { job.source_of(corpus)? } else { None };
            pronouncer.add_transcribed(job, transcript.as_ref().unwrap_or(corpus), weight)?;
        }
        for term in terms_behind(job, corpora)?.into_iter().filter(|term| !term.readings.is_empty()) {
            pronouncer.add_term(term);
        }
        Ok(pronouncer)
    }

    /// A surname 東 that is read あずま must not silence the ひがし of the text.
    fn add_term(&mut self, term: Term) {
        let mut readings = term.readings;
        if let Some(Evidence { analysed, .. }) = self.evidence.get(&term.word) {
            let total: f64 = analysed.iter().map(|(_, count)| count).sum();
            let common = analysed.iter().filter(|(_, count)| *count >= LEAST_SHARE_BESIDE_TERM * total);
            readings.extend(common.map(|(kana, _)| kana.clone()));
        }
        let mut sounds = FxHashSet::default();
        readings.retain(|reading| sounds.insert(Sound::of_kana(reading).to_string()));
        let listed = readings.into_iter().map(Written::Katakana).collect();
        self.terms.insert(term.word, Evidence { listed, ..Evidence::default() });
    }

    fn add_transcribed(&mut self, job: &Job<'_>, corpus: &Corpus, weight: f64) -> Result<()> {
        job.for_each_batch("Gathering readings", &job.db.sentences_with_readings(corpus.id())?, |sentences, lexemes| {
            for sentence in sentences {
                let Some(GivenForm::Transcribed { readings, .. }) = job.db.given_form(sentence.id)? else { continue };
                for (morpheme, kana) in readings_of_words(&lexemes.morphemes(sentence), &readings) {
                    let transcribed = &mut self.about(&morpheme.word()).transcribed;
                    match transcribed.iter_mut().find(|(known, _)| *known == kana) {
                        Some((_, total)) => *total += weight,
                        None => transcribed.push((kana, weight)),
                    }
                }
            }
            Ok(())
        })
    }

    fn about(&mut self, word: &str) -> &mut Evidence {
        self.evidence.entry(word.to_owned()).or_default()
    }

    pub fn add_listed(&mut self, word: &str, written: Written) {
        self.terms.remove(word);
        self.about(word).listed.push(written);
    }

    pub fn worker(&self) -> Worker {
        self.analyzer.worker()
    }

    /// The ways to say a word that kana can spell, each with its probability.
    pub fn kana_of(&self, word: &str, worker: &mut Worker) -> Vec<(String, f64)> {
        self.pronounce(word, worker).into_iter().filter_map(|found| Some((found.kana?, found.probability))).collect()
    }

    pub fn pronounce(&self, word: &str, worker: &mut Worker) -> Vec<Pronunciation> {
        pronounce(word, self.terms.get(word).or(self.evidence.get(word)).unwrap_or(&Evidence::default()), worker)
    }
}
