//! A language model for programs: it opens from one file, and scores text whole or word by word.

use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::scoring::{SentenceScore, TextForm, score_texts, sentences_of};
use super::segmenter::{Segmentation, Segmenter};
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::compiled_file::CompiledFile;
use crate::formats::{Input, arpa};
use crate::ngram::{self, CompiledModel, History};

/// The sections of a compiled file that hold a model.
const ORIGIN: &str = "origin";
const SEGMENTATION: &str = "segmentation";
const NGRAMS: &str = "ngrams";

/// Enough to keep a thread busy, and few enough for their scores to stay in its cache.
pub const TEXTS_PER_TASK: usize = 64;

/// What a model was compiled from.
#[derive(Clone, Serialize, Deserialize)]
pub struct Origin {
    pub name: String,
    pub fingerprint: Digest,
}

/// A back-off n-gram model together with the way that its text is cut. Threads may share it.
///
/// ```
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let folder = tempfile::tempdir()?;
/// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
/// # workspace.run(&iikae::AddCorpus::new("set-a", ["fixtures/demo/set-a.txt"]))?;
/// # workspace.run(&iikae::BuildLm::new("trigram", ["set-a"]))?;
/// # let path = folder.path().join("trigram.iikae");
/// workspace.compile_lm(&iikae::CompileLm::new("trigram", &path))?;
/// let model = iikae::Model::open(&path)?;
///
/// let mut state = model.start();
/// let mut total = 0.0;
/// for word in ["野菜", "を", "切り", "ます", "。", "</s>"] {
///     let next = model.next(&state, model.word_id(word));
///     total += next.log10_probability;
///     state = next.state;
/// }
/// assert_eq!(total, model.score("野菜を切ります。").log10_probability);
/// # Ok(())
/// # }
/// ```
pub struct Model {
    pub(crate) ngrams: CompiledModel,
    pub(crate) segmenter: Segmenter,
    fingerprint: Digest,
    pub(crate) warnings: Vec<String>,
    /// The one of them that only concerns raw text.
    pub(crate) raw_text_warning: Option<String>,
}

/// The number of a word in the model that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(ngram::WordId);

impl WordId {
    /// `</s>`, the end of a sentence.
    pub const END: WordId = WordId(ngram::WordId::END);
    /// `<unk>`, which stands for every word outside the vocabulary.
    pub const UNKNOWN: WordId = WordId(ngram::WordId::UNKNOWN);
}

/// All that a model needs to know of the words so far. Hypotheses with equal states have equal futures, so a decoder
/// may merge them. The default is the state of no known history. A state means nothing to any other model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State(History);

/// What [`Model::next`] says of one word.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transition {
    /// Given the state before it.
    pub log10_probability: f64,
    /// The length of the listed n-gram that was used.
    pub ngram_length: usize,
    /// The state after it.
    pub state: State,
}

/// One n-gram that a model lists, as a line of an ARPA file has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ngram<'a> {
    /// Its words, markers included.
    pub words: Vec<&'a str>,
    /// Of the last word after the others.
    pub log10_probability: f64,
    /// What a word that is not listed after these words adds to its score after all but the first of them.
    pub log10_backoff: f64,
}

impl Model {
    /// Opens a file from `lm compile`, which is mapped into memory and verified, or reads an ARPA file, which takes
    /// far longer. An ARPA file's words are taken for those of the built-in analyser, or for characters.
    ///
    /// While the model is in use, its file may be removed or replaced by renaming, but not overwritten in place.
    pub fn open(path: impl AsRef<Path>) -> Result<Model> {
        Model::open_with(path.as_ref(), false, |_| Ok(()))
    }

    /// `is_exact` and `require_room` are those of [`arpa::read`].
    pub(crate) fn open_with(path: &Path, is_exact: bool, require_room: impl Fn(usize) -> Result<()>) -> Result<Model> {
        if CompiledFile::is_at(path) {
            let file = CompiledFile::open(path)?;
            let (origin, ngrams, segmentation) = read_model(&file)?;
            return Model::new(&origin, ngrams, segmentation).map_err(|error| error.within(path.display()));
        }
        if !path.is_file() {
            path.metadata().map_err(|error| Error::file(path, error))?;
            return Err(Error::input(format!("{} is no file; name a compiled or an ARPA file", path.display())));
        }
        let file =
            arpa::read(&Input::new(path), is_exact, require_room).map_err(|error| as_either_kind(path, error))?;
        let segmentation = Segmentation::of_vocabulary(file.vocabulary.words(), is_exact);
        let ngrams = CompiledModel::new(&ngram::Model::from_listed(file.vocabulary, &file.listed));
        let origin = Origin { name: path.display().to_string(), fingerprint: Digest::of_file(path)? };
        let mut model = Model::new(&origin, ngrams, segmentation)?;
        model.warnings.extend(file.warnings);
        Ok(model)
    }

    pub(crate) fn new(origin: &Origin, ngrams: CompiledModel, segmentation: Segmentation) -> Result<Model> {
        let raw_text_warning = segmentation.warning(&origin.name);
        let warnings = raw_text_warning.iter().cloned().collect();
        let segmenter = Segmenter::new(segmentation).map_err(Error::input)?;
        Ok(Model { ngrams, segmenter, fingerprint: origin.fingerprint, warnings, raw_text_warning })
    }

    /// What the user should know before trusting the model's scores.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Tells this model from others. A compiled model has the fingerprint that its database gave it.
    pub fn fingerprint(&self) -> String {
        self.fingerprint.to_string()
    }

    /// The length of its longest n-grams.
    pub fn order(&self) -> usize {
        self.ngrams.order()
    }

    /// Its words in byte order, without `<s>`, `</s>` and `<unk>`.
    pub fn vocabulary(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ngrams.words().words()
    }

    /// The n-grams of one length, in the order of their words. There are none of a length above the model's order.
    pub fn ngrams(&self, length: usize) -> impl ExactSizeIterator<Item = Ngram<'_>> {
        let count = self.ngrams.sizes().get(length.wrapping_sub(1)).copied().unwrap_or(0);
        (0..count).map(move |index| self.ngram_within(length, index))
    }

    /// One of [`Model::ngrams`], by its index.
    pub fn ngram(&self, length: usize, index: usize) -> Option<Ngram<'_>> {
        (index < self.ngrams(length).len()).then(|| self.ngram_within(length, index))
    }

    fn ngram_within(&self, length: usize, index: usize) -> Ngram<'_> {
        let gram = self.ngrams.gram(length, index);
        Ngram {
            words: gram.words.into_iter().map(|id| self.ngrams.words().word(id)).collect(),
            log10_probability: gram.log10_probability,
            log10_backoff: gram.log10_backoff,
        }
    }

    /// The id of a word as [`Model::cut`] spells it, or [`WordId::UNKNOWN`].
    pub fn word_id(&self, word: &str) -> WordId {
        self.ngrams.words().find(word).map_or(WordId::UNKNOWN, WordId)
    }

    /// Cuts a text into words, as the model's corpora were cut.
    pub fn cut(&self, text: &str) -> Vec<String> {
        let mut words = Vec::new();
        for sentence in sentences_of(text) {
            self.segmenter.cut(sentence, |word| self.ngrams.words().find(word), |word, _| words.push(word.to_owned()));
        }
        words
    }

    /// The state at the start of a sentence.
    pub fn start(&self) -> State {
        State(self.ngrams.sentence_start())
    }

    /// Scores one word in a state.
    pub fn next(&self, state: &State, word: WordId) -> Transition {
        let (prediction, history) = self.ngrams.next_word(&state.0, word.0);
        Transition {
            log10_probability: prediction.log10_probability,
            ngram_length: prediction.matched,
            state: State(history),
        }
    }

    /// Scores each of some words in one state.
    pub fn next_many(&self, state: &State, words: &[WordId]) -> Vec<Transition> {
        words.iter().map(|&word| self.next(state, word)).collect()
    }

    /// Cuts a text and scores it. Several sentences are scored each from its own start, as `lm eval` scores them.
    pub fn score(&self, text: &str) -> SentenceScore {
        score_texts(&self.ngrams, &self.segmenter, &[text], TextForm::RunningText, true).remove(0)
    }

    /// Scores one sentence whose words are already cut by spaces.
    pub fn score_tokens(&self, sentence: &str) -> SentenceScore {
        score_texts(&self.ngrams, &self.segmenter, &[sentence], TextForm::Tokens, true).remove(0)
    }

    /// Gives [`Model::score`] of each text, using all cores.
    pub fn score_many(&self, texts: &[impl AsRef<str> + Sync]) -> Vec<SentenceScore> {
        let score = |texts| score_texts(&self.ngrams, &self.segmenter, texts, TextForm::RunningText, true);
        texts.par_chunks(TEXTS_PER_TASK).flat_map_iter(score).collect()
    }
}

/// A compiled file whose first bytes are lost is not recognised as one, and a text is no ARPA file either.
fn as_either_kind(path: &Path, error: Error) -> Error {
    if error.kind() != ErrorKind::Input || arpa::begins_as_one(&Input::new(path)) {
        return error;
    }
    Error::input(format!(
        "{}: this is neither a compiled model nor an ARPA file; `iikae lm compile NAME --output FILE` writes one",
        path.display()
    ))
}

pub fn write_model(
    file: &mut CompiledFile,
    origin: &Origin,
    ngrams: &CompiledModel,
    segmentation: &Segmentation,
) -> Result<()> {
    file.add_json(ORIGIN, origin)?;
    file.add_json(SEGMENTATION, segmentation)?;
    file.add(NGRAMS, ngrams.parts());
    Ok(())
}

pub fn read_model(file: &CompiledFile) -> Result<(Origin, CompiledModel, Segmentation)> {
    let ngrams = CompiledModel::from_parts(&file.parts(NGRAMS));
    match (file.json(ORIGIN)?, ngrams, file.json(SEGMENTATION)?) {
        (Some(origin), Some(ngrams), Some(segmentation)) => Ok((origin, ngrams, segmentation)),
        _ => Err(file.damage("it holds no whole model")),
    }
}
