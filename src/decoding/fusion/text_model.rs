//! Makes a model of words predict text byte by byte, as a recogniser's tokens spell it.
//!
//! The probability of a text is summed over every way to cut it into words, of which the last may be unfinished. So no
//! analyser runs during the search, and it does not matter how the recogniser cuts its tokens. Whisper writes
//! punctuation erratically, so what it writes passes the model by, and a pause may be assumed after any word.

use std::ops::Range;

use crate::japanese::{FILLER_SUFFIX, fold_text};
use crate::ngram::{History, PrefixModel, WordId};

/// The probability that a word which the model lacks ends after any letter.
const UNKNOWN_WORD_ENDS: f64 = 0.4;

/// Within such a word, the probability of a letter's first byte and of each later one.
const FIRST_BYTE: f64 = 1.0 / 8.0;
const LATER_BYTE: f64 = 1.0 / 32.0;

/// The probability that a recording begins within a sentence, and that it ends within one after any word.
const BEGINS_WITHIN_SENTENCE: f64 = 0.1;
const ENDS_WITHIN_SENTENCE: f64 = 0.02;

/// The probability that it ends within a word or a letter.
const ENDS_WITHIN_WORD: f64 = 1e-7;

/// A way to cut the text is dropped when it has less than this share of the probability.
const LEAST_SHARE: f64 = 1e-5;

pub struct TextModel {
    words: PrefixModel,
    /// The probability that a word is one that the model lacks.
    unknown_word: f64,
    commas: Vec<WordId>,
    /// `</s>`, and the marks that come before it.
    sentence_ends: Vec<WordId>,
    has_fillers: bool,
}

/// One way to cut the text so far: some whole words, and then the beginning of another.
#[derive(Clone)]
struct Path {
    history: History,
    /// The probability of the whole words, over that of the text so far.
    weight: f64,
    /// The words that begin so, and how many bytes that is.
    words: Range<u32>,
    bytes: usize,
}

/// All that the model needs to know of the text so far.
#[derive(Clone, Default)]
pub struct TextState {
    paths: Vec<Path>,
    /// The probability of being within an unknown word. The words before one do not matter, so its paths are one.
    unknown: f64,
    /// The probability that the recording ends here.
    end: f64,
    /// The first bytes of a letter that is not yet whole, and their log probability.
    pending: Vec<u8>,
    pending_log_probability: f64,
}

impl TextModel {
    pub fn new(words: PrefixModel, unknown_word: f64) -> TextModel {
        let vocabulary = words.ngrams.words();
        let known = |marks: &[&str]| marks.iter().filter_map(|mark| vocabulary.find(mark)).collect();
        let has_fillers = vocabulary.words().any(|word| word.ends_with(FILLER_SUFFIX));
        TextModel {
            commas: known(&["、", ","]),
            sentence_ends: known(&["</s>", "。", "?", "!"]),
            has_fillers,
            words,
            unknown_word,
        }
    }

    pub fn start(&self) -> TextState {
        let paths = vec![
            self.new_word(self.words.ngrams.sentence_start(), 1.0 - BEGINS_WITHIN_SENTENCE),
            self.new_word(History::default(), BEGINS_WITHIN_SENTENCE),
        ];
        TextState { paths, unknown: self.unknown_word, end: ENDS_WITHIN_SENTENCE, ..TextState::default() }
    }

    /// The natural logarithm of the probability that the recording ends in a state.
    pub fn end(&self, state: &TextState) -> f64 {
        (ENDS_WITHIN_WORD + if state.pending.is_empty() { state.end } else { 0.0 }).ln()
    }

    /// The natural logarithm of the probability that the text goes on with some bytes, and the state after them.
    pub fn advance(&self, state: &TextState, bytes: &[u8]) -> (f64, TextState) {
        let mut state = state.clone();
        let bytes = [&std::mem::take(&mut state.pending), bytes].concat();
        let mut log_probability = -std::mem::take(&mut state.pending_log_probability);
        let mut rest = &bytes[..];
        while let Some(&first) = rest.first() {
            let Some((letter, later)) = rest.split_at_checked(first.leading_ones().clamp(1, 4) as usize) else {
                state.pending_log_probability = self.continued(&state, rest).0.ln();
                state.pending = rest.to_vec();
                return (log_probability + state.pending_log_probability, state);
            };
            rest = later;
            let letter = String::from_utf8_lossy(letter);
            if letter.chars().all(|letter| letter.is_alphanumeric() || letter == char::REPLACEMENT_CHARACTER) {
                log_probability += self.read_letter(&mut state, fold_text(&letter).as_bytes()).ln();
            } else {
                self.pass_symbol(&mut state, letter.as_bytes());
            }
        }
        (log_probability, state)
    }

    fn new_word(&self, history: History, weight: f64) -> Path {
        Path { history, weight, words: self.words.ngrams.words().all(), bytes: 0 }
    }

    fn extended(&self, path: &Path, bytes: &[u8]) -> Option<Path> {
        let words = self.words.ngrams.words().continuing(path.words.clone(), path.bytes, bytes);
        (!words.is_empty()).then_some(Path { words, bytes: path.bytes + bytes.len(), ..*path })
    }

    /// The probability of some bytes, and the paths that can go on with them, each with its part of that.
    fn continued(&self, state: &TextState, bytes: &[u8]) -> (f64, Vec<(Path, f64)>) {
        let mut total = within_unknown_word(state, bytes);
        let mut paths = Vec::new();
        for path in state.paths.iter().filter_map(|path| self.extended(path, bytes)) {
            let probability = path.weight * self.words.any_of(&path.history, path.words.clone());
            total += probability;
            paths.push((path, probability));
        }
        (total, paths)
    }

    /// Returns the letter's probability.
    fn read_letter(&self, state: &mut TextState, letter: &[u8]) -> f64 {
        let (total, paths) = self.continued(state, letter);
        let unknown = within_unknown_word(state, letter) / total;
        let likely = paths.into_iter().filter(|(_, probability)| *probability >= LEAST_SHARE * total);
        let paths = likely.map(|(path, _)| Path { weight: path.weight / total, ..path });
        *state = TextState { unknown: unknown * (1.0 - UNKNOWN_WORD_ENDS), ..TextState::default() };
        self.add_paths(state, paths, unknown * UNKNOWN_WORD_ENDS);
        total
    }

    /// A symbol costs nothing and ends no path, but it lets a word such as ジョン・スミス go on.
    fn pass_symbol(&self, state: &mut TextState, symbol: &[u8]) {
        let within_words = state.paths.iter().filter(|path| path.bytes > 0);
        let paths: Vec<Path> = within_words.filter_map(|path| self.extended(path, symbol)).collect();
        self.add_paths(state, paths.into_iter(), 0.0);
    }

    /// Adds some paths, and begins a new word wherever one of them has spelled a whole word. `after_unknown` is the
    /// probability that an unknown word has just ended.
    fn add_paths(&self, state: &mut TextState, paths: impl Iterator<Item = Path>, after_unknown: f64) {
        let mut boundaries = Boundaries(vec![(History::default(), after_unknown)]);
        for mut path in paths {
            let filler = self.has_fillers.then(|| self.extended(&path, FILLER_SUFFIX.as_bytes())).flatten();
            for word in [Some(&path), filler.as_ref()].into_iter().flatten().filter_map(|path| self.whole_word(path)) {
                let (probability, history) = self.words.next_word(&path.history, word);
                boundaries.add(history, path.weight * probability);
            }
            if self.whole_word(&path).is_some() {
                path.words.start += 1;
            }
            if !path.words.is_empty() {
                state.paths.push(path);
            }
        }

        let mut word_ended = 0.0;
        let mut sentence_ended = 0.0;
        for (history, weight) in boundaries.0.clone() {
            word_ended += weight;
            for &comma in &self.commas {
                let (probability, after_comma) = self.words.next_word(&history, comma);
                boundaries.add(after_comma, weight * probability);
            }
            for &end in &self.sentence_ends {
                sentence_ended += weight * self.words.next_word(&history, end).0;
            }
        }
        boundaries.add(self.words.ngrams.sentence_start(), sentence_ended);
        let likely = boundaries.0.into_iter().filter(|(_, weight)| *weight >= LEAST_SHARE / 10.0);
        state.paths.extend(likely.map(|(history, weight)| self.new_word(history, weight)));
        state.unknown += word_ended * self.unknown_word;
        state.end += sentence_ended + word_ended * ENDS_WITHIN_SENTENCE;
    }

    /// A word sorts before those that it begins.
    fn whole_word(&self, path: &Path) -> Option<WordId> {
        let first = WordId(path.words.start);
        (self.words.ngrams.words().bytes_of(first).len() == path.bytes).then_some(first)
    }
}

/// It is never zero, so that any text has a logarithm.
fn within_unknown_word(state: &TextState, bytes: &[u8]) -> f64 {
    (state.unknown * FIRST_BYTE * LATER_BYTE.powi(bytes.len() as i32 - 1)).max(f64::MIN_POSITIVE)
}

/// The histories with which a word may just have ended, each with its probability.
struct Boundaries(Vec<(History, f64)>);

impl Boundaries {
    fn add(&mut self, history: History, weight: f64) {
        match self.0.iter_mut().find(|(known, _)| *known == history) {
            Some((_, total)) => *total += weight,
            None => self.0.push((history, weight)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::ngram::{Gram, Model, Vocabulary};

    /// A unigram model that gives </s> 0.1, a 0.2, ab 0.3, b 0.15, x・y 0.05 and あ 0.2.
    fn model() -> TextModel {
        let vocabulary = Arc::new(Vocabulary::new(["a", "ab", "b", "x・y", "あ"]));
        let words = (0..8).map(|id| Gram::of(&[WordId(id)])).collect();
        let probabilities = vec![0.0, 0.1, 0.0, 0.2, 0.3, 0.15, 0.05, 0.2];
        TextModel::new(PrefixModel::new(&Model::from_whole_lists(vocabulary, vec![words], vec![probabilities])), 0.01)
    }

    fn probability(model: &TextModel, tokens: &[&[u8]]) -> f64 {
        let mut state = model.start();
        let mut total = 0.0;
        for token in tokens {
            let (log_probability, next) = model.advance(&state, token);
            total += log_probability;
            state = next;
        }
        total.exp()
    }

    #[test]
    fn a_text_has_the_sum_over_its_cuts() {
        let unknown_a = 0.01 / 8.0;
        assert!((probability(&model(), &[b"a"]) - (0.2 + 0.3 + unknown_a)).abs() < 1e-6);
        // After a whole word, the next may also begin a new sentence, or be unknown.
        let b_after_word = 0.15 + 0.1 * 0.15 + 0.01 / 8.0;
        let expected = 0.3 + (0.2 + unknown_a * 0.4) * b_after_word + unknown_a * 0.6 / 8.0;
        assert!((probability(&model(), &[b"ab"]) - expected).abs() < 1e-6);
    }

    #[test]
    fn neither_the_cuts_of_tokens_nor_punctuation_nor_width_matters() {
        let expected = probability(&model(), &["abあ".as_bytes()]);
        let split: [&[u8]; 4] = [b"a", b"b\xE3", b"\x81", b"\x82"];
        assert!((probability(&model(), &split) / expected - 1.0).abs() < 1e-9);
        assert!((probability(&model(), &["「ａ b、あ。".as_bytes()]) / expected - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_word_may_hold_a_symbol() {
        assert!((probability(&model(), &["x・y".as_bytes()]) - 0.05).abs() < 1e-3);
        assert!(probability(&model(), &[b"xy"]) < 1e-3);
    }
}
