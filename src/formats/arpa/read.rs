//! Reads other tools' ARPA files leniently: a preamble, spaces for tabs, any order of lines,
//! `<UNK>`, missing back-offs and empty sections are all accepted.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::formats::decode::{Input, Lines};
use crate::formats::words::{check_length, is_blank, marker};
use crate::japanese::{fold_text, fold_word};
use crate::ngram::{Gram, LOG10_ZERO, Listed, MARKERS, MAX_ORDER, Vocabulary, WordId};

/// The content of an ARPA file.
pub struct ArpaFile {
    pub vocabulary: Arc<Vocabulary>,
    /// Sorted, unigrams first.
    pub listed: Vec<Vec<Listed>>,
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Parser {
    /// Numbered in order of appearance, after the markers.
    ids: FxHashMap<String, WordId>,
    declared: [Option<usize>; MAX_ORDER],
    found: [usize; MAX_ORDER],
    listed: [Vec<Listed>; MAX_ORDER],
    /// The order of the section being read; 0 in the header.
    section: usize,
    /// The highest order that the header gives any n-grams, for which all are packed.
    declared_order: usize,
    misplaced: usize,
    /// Whether words stay as they are written.
    is_exact: bool,
}

/// Unless `is_exact`, words are folded as those of corpora are.
/// `require_room` is told the number of n-grams that the header declares, before any is read.
pub fn read(input: &Input, is_exact: bool, require_room: impl Fn(usize) -> Result<()>) -> Result<ArpaFile> {
    let mut lines = Lines::open(input)?;
    let mut parser = Parser { is_exact, ..Parser::default() };
    let mut begun = false;
    while let Some((number, line)) = lines.next()? {
        match line.trim_ascii() {
            "\\data\\" => begun = true,
            "\\end\\" if begun => return parser.finish(&input.name),
            line if begun && !line.is_empty() => {
                let was_in_header = parser.section == 0;
                parser.line(line).map_err(|cause| Error::at_line(&input.name, number, cause))?;
                if was_in_header && parser.section > 0 {
                    require_room(parser.declared.iter().flatten().fold(0, |sum, &count| count.saturating_add(sum)))?;
                }
            }
            _ => {}
        }
    }
    let cause = if begun {
        "it has no \\end\\ line, so it was cut short; copy it again"
    } else {
        "it has no \\data\\ line; give a text ARPA file"
    };
    Err(Error::input(format!("{}: {cause}", input.name)))
}

/// Whether a file has the line that opens a model, whatever is wrong after it.
pub fn begins_as_one(input: &Input) -> bool {
    let Ok(mut lines) = Lines::open(input) else { return false };
    while let Ok(Some((_, line))) = lines.next() {
        if line.trim_ascii() == "\\data\\" {
            return true;
        }
    }
    false
}

fn order_of(text: &str) -> Result<usize, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|order| (1..=MAX_ORDER).contains(order))
        .ok_or(format!("order {text} is not from 1 to {MAX_ORDER}; give a model of a lower order"))
}

fn power_of_ten(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(logarithm) if logarithm <= LOG10_ZERO => Ok(0.0),
        Ok(logarithm) if logarithm <= -LOG10_ZERO => Ok(10f64.powf(logarithm)),
        _ => Err(format!("{text} is not a base-10 logarithm; check the number of words on this line")),
    }
}

impl Parser {
    fn line(&mut self, line: &str) -> Result<(), String> {
        if let Some(order) = line.strip_prefix('\\').and_then(|rest| rest.strip_suffix("-grams:")) {
            self.section = order_of(order)?;
        } else if self.section > 0 {
            self.entry(line)?;
        } else if let Some((order, count)) = line.strip_prefix("ngram").and_then(|rest| rest.split_once('=')) {
            let order = order_of(order)?;
            self.declared[order - 1] = count.trim().parse().ok();
            if self.declared[order - 1] != Some(0) {
                self.declared_order = self.declared_order.max(order);
            }
        }
        Ok(())
    }

    fn entry(&mut self, line: &str) -> Result<(), String> {
        let order = self.section;
        if Gram::capacity(order) < Gram::capacity(self.declared_order) {
            return Err(format!("the header declares no {order}-grams; add their ngram line to it"));
        }
        let fields: Vec<&str> = line.split_ascii_whitespace().take(MAX_ORDER + 3).collect();
        if !(order + 1..=order + 2).contains(&fields.len()) {
            return Err(format!(
                "expected a probability, {order} word(s) and perhaps a back-off weight; mend or delete the line"
            ));
        }
        let probability = power_of_ten(fields[0])?;
        let backoff = fields.get(order + 1).map_or(Ok(1.0), |text| power_of_ten(text))?;
        if probability > 1.001 {
            return Err(format!("{} is a probability above 1; export the model again", fields[0]));
        }
        let words = fields[1..=order].iter().map(|word| self.id(word)).collect::<Result<Vec<_>, _>>()?;
        self.found[order - 1] += 1;
        if words[1..].contains(&WordId::START) || words[..order - 1].contains(&WordId::END) {
            self.misplaced += 1;
        } else {
            let gram = Gram::empty(self.declared_order).followed_by(words.into_iter());
            self.listed[order - 1].push((gram, probability.min(1.0), backoff));
        }
        Ok(())
    }

    fn id(&mut self, word: &str) -> Result<WordId, String> {
        if let Some(id) = self.ids.get(word).copied().or_else(|| marker(word)) {
            return Ok(id);
        }
        check_length(word)?;
        let id = WordId((MARKERS.len() + self.ids.len()) as u32);
        if self.section > 1 {
            return Err(format!("the word {word} is not among the 1-grams; export the model again"));
        }
        Gram::require_room(self.declared_order, id.index() + 1)?;
        self.ids.insert(word.to_owned(), id);
        Ok(id)
    }

    /// Words are spelled as corpora are folded, unless that would merge two of them.
    fn spellings(&self) -> Vec<String> {
        let mut given: Vec<(&String, &WordId)> = self.ids.iter().collect();
        given.sort_by_key(|(_, id)| **id);
        let mut taken = rustc_hash::FxHashSet::default();
        let spell = |(word, _): (&String, _)| {
            let folded = fold_word(&fold_text(word)).into_owned();
            let usable = !self.is_exact
                && !folded.is_empty()
                && !folded.contains(' ')
                && marker(&folded).is_none()
                && !self.ids.contains_key(&folded);
            if usable && taken.insert(folded.clone()) { folded } else { word.clone() }
        };
        MARKERS.map(String::from).into_iter().chain(given.into_iter().map(spell)).collect()
    }

    fn finish(self, name: &str) -> Result<ArpaFile> {
        if self.listed[0].is_empty() {
            return Err(Error::input(format!("{name}: the model has no 1-grams; export it again")));
        }
        let mut warnings = Vec::new();
        for (order, (declared, found)) in (1..).zip(self.declared.iter().zip(self.found)) {
            let wrong = declared.filter(|&declared| declared != found);
            warnings
                .extend(wrong.map(|declared| {
                    format!("{name}: the header says {declared} {order}-grams, but there are {found}")
                }));
        }
        if self.misplaced > 0 {
            warnings.push(format!("{name}: {} n-grams that cross a sentence boundary were left out", self.misplaced));
        }
        let blank = self.ids.keys().filter(|word| is_blank(word)).count();
        if blank > 0 {
            warnings.push(format!(
                "{name}: {blank} word(s) are blank, such as a full-width space; no corpus has them, and bundles \
                 leave them out"
            ));
        }
        let spellings = self.spellings();
        let vocabulary = Arc::new(Vocabulary::new(spellings.iter().map(String::as_str)));
        let new_ids: Vec<WordId> = spellings.iter().map(|word| vocabulary.id(word)).collect();
        let mut listed = Vec::from(self.listed);
        while listed.pop_if(|level| level.is_empty()).is_some() {}
        let empty = Gram::empty(listed.len());
        for (order, level) in (1..).zip(&mut listed) {
            level.par_iter_mut().for_each(|(gram, ..)| {
                *gram = empty.followed_by(gram.words(order).map(|word| new_ids[word.index()]));
            });
            level.par_sort_unstable_by_key(|entry| entry.0);
            if let Some(twice) = level.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let words: Vec<&str> = twice[0].0.words(order).map(|word| vocabulary.word(word)).collect();
                return Err(Error::input(format!(
                    "{name}: \"{}\" is listed twice; delete one of the lines",
                    words.join(" ")
                )));
            }
        }
        Ok(ArpaFile { vocabulary, listed, warnings })
    }
}
