//! Finds each reference's hypotheses.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::formats::{Recognised, Transcribed, cut_utterances};
use crate::japanese::Worker;

pub struct TestSet {
    /// The reference's file.
    pub name: String,
    pub said: Vec<Transcribed>,
    /// For each file of hypotheses, the words that were heard in each utterance.
    pub heard: Vec<Vec<Vec<String>>>,
    pub warnings: Vec<String>,
}

impl TestSet {
    /// Takes the reference first.
    pub fn new(mut files: Vec<Recognised>, has_ids: bool, reanalyze: bool, worker: &mut Worker) -> Result<TestSet> {
        // One line is too little to tell an id by, unless the other files have ids too.
        let all_have_ids = files.iter().all(|file| file.has_ids || file.apparent_ids() > 0);
        for file in &mut files {
            if has_ids || all_have_ids || file.apparent_ids() > 1 {
                file.take_ids();
            }
        }
        let reference = &files[0];
        let said = cut_utterances(reference, reanalyze, worker)?;
        if said.iter().all(|utterance| utterance.words.is_empty()) {
            return Err(Error::input(format!("{}: the reference has no words; check the file", reference.name)));
        }
        let mut test_set = TestSet { name: reference.name.clone(), said, heard: Vec::new(), warnings: Vec::new() };
        for file in &files[1..] {
            let utterances = cut_utterances(file, reanalyze, worker)?;
            let heard = if reference.has_ids && file.has_ids {
                test_set.by_id(&file.name, utterances)?
            } else {
                if reference.has_ids || file.has_ids {
                    test_set.warnings.push(format!(
                        "only one of {} and {} has ids, so their utterances are paired in order",
                        reference.name, file.name
                    ));
                }
                test_set.in_order(utterances)?
            };
            test_set.heard.push(heard);
        }
        Ok(test_set)
    }

    fn in_order(&self, heard: Vec<Transcribed>) -> Result<Vec<Vec<String>>> {
        let shorter = self.said.len().min(heard.len());
        if self.said[shorter..].iter().chain(&heard[shorter..]).any(|extra| !extra.words.is_empty()) {
            return Err(Error::input(format!(
                "the reference has {} lines and the hypothesis {}; \
                 give an empty line where nothing was recognised, or use --ids",
                self.said.len(),
                heard.len()
            )));
        }
        let mut words: Vec<Vec<String>> = heard.into_iter().map(|utterance| utterance.words).collect();
        words.resize(self.said.len(), Vec::new());
        Ok(words)
    }

    fn by_id(&mut self, name: &str, heard: Vec<Transcribed>) -> Result<Vec<Vec<String>>> {
        let wrong_id = |file: &str, utterance: &Transcribed| {
            let cause = format!("the id {} is repeated, or is not in the reference; check the ids", utterance.id);
            Error::at_line(file, utterance.line, cause)
        };
        let mut unheard: HashMap<&str, usize> = HashMap::new();
        for (place, utterance) in self.said.iter().enumerate() {
            if unheard.insert(&utterance.id, place).is_some() {
                return Err(wrong_id(&self.name, utterance));
            }
        }
        let mut words = vec![Vec::new(); self.said.len()];
        for utterance in heard {
            let place = unheard.remove(&*utterance.id).ok_or_else(|| wrong_id(name, &utterance))?;
            words[place] = utterance.words;
        }
        if let Some(first) = unheard.keys().min() {
            self.warnings.push(format!(
                "{name} lacks {} of the {} utterances, such as {first}; all their words count as deleted",
                unheard.len(),
                self.said.len()
            ));
        }
        Ok(words)
    }
}
