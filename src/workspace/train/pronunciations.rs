//! Gathers what some corpora and the user know of how words are said.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::formats::GivenForm;
use crate::japanese::pronunciation::{Evidence, Pronunciation, Written, pronounce, readings_of_words};
use crate::japanese::{Analyzer, Worker, to_katakana};
use crate::store::Corpus;
use crate::workspace::Job;

pub struct Pronouncer {
    evidence: FxHashMap<String, Evidence>,
    analyzer: Analyzer,
}

impl Pronouncer {
    /// Each corpus weighs the same, so that a small task is not drowned by its background.
    pub fn of(job: &Job<'_>, corpora: &[Corpus]) -> Result<Pronouncer> {
        let mut pronouncer = Pronouncer { evidence: FxHashMap::default(), analyzer: job.analyzer_of(corpora)? };
        for corpus in corpora.iter().filter(|corpus| corpus.has_text()) {
            job.stage(&format!("Gathering the pronunciations of {}", corpus.object.name));
            let weight = 1.0 / corpus.words as f64;
            for (morpheme, count) in job.db.morpheme_counts(corpus.id())? {
                // JUMAN and Sudachi give readings alone.
                let sounds = [morpheme.fields().pronunciation, morpheme.fields().reading];
                if let Some(kana) = sounds.into_iter().filter(|sound| !sound.is_empty()).find_map(to_katakana) {
                    pronouncer.about(&morpheme.word()).analysed.push((kana, count as f64 * weight));
                }
            }
            pronouncer.add_transcribed(job, corpus, weight)?;
        }
        Ok(pronouncer)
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
        self.about(word).listed.push(written);
    }

    pub fn worker(&self) -> Worker {
        self.analyzer.worker()
    }

    pub fn pronounce(&self, word: &str, worker: &mut Worker) -> Vec<Pronunciation> {
        pronounce(word, self.evidence.get(word).unwrap_or(&Evidence::default()), worker)
    }
}
