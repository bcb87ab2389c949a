//! A language model, its states and its scores.

use std::path::PathBuf;
use std::sync::Arc;

use iikae::{SentenceScore, WordId};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::exception;
use crate::waiting::{compute, pool};

/// Between two looks for Ctrl-C.
const TEXTS_PER_BATCH: usize = 4096;

#[pyclass(frozen, module = "iikae._native")]
pub struct Model {
    model: iikae::Model,
    fingerprint: Arc<str>,
}

impl From<iikae::Model> for Model {
    fn from(model: iikae::Model) -> Model {
        Model { fingerprint: model.fingerprint().into(), model }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Model> {
        compute(py, || iikae::Model::open(path))?.map(Model::from).map_err(exception)
    }

    fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    fn warnings(&self) -> Vec<String> {
        self.model.warnings().to_vec()
    }

    fn ngram_counts(&self) -> Vec<usize> {
        (1..=self.model.order()).map(|length| self.model.ngrams(length).len()).collect()
    }

    fn vocabulary(&self) -> Vec<&str> {
        self.model.vocabulary().collect()
    }

    fn knows(&self, word: &str) -> bool {
        self.model.word_id(word) != WordId::UNKNOWN
    }

    /// Up to `count` n-grams from an index on, each as its words, its probability and its back-off weight.
    fn ngrams(&self, length: usize, start: usize, count: usize) -> Vec<(Vec<&str>, f64, f64)> {
        let ngrams = (start..).map_while(|index| self.model.ngram(length, index)).take(count);
        ngrams.map(|ngram| (ngram.words, ngram.log10_probability, ngram.log10_backoff)).collect()
    }

    fn cut(&self, py: Python<'_>, text: &str) -> Vec<String> {
        py.detach(|| self.model.cut(text))
    }

    fn score(&self, py: Python<'_>, text: &str) -> Score {
        py.detach(|| self.model.score(text).into())
    }

    fn score_tokens(&self, py: Python<'_>, sentence: &str) -> Score {
        py.detach(|| self.model.score_tokens(sentence).into())
    }

    fn score_many(&self, py: Python<'_>, texts: Vec<String>) -> PyResult<Vec<Score>> {
        let pool = pool(py)?;
        let mut scores = Vec::with_capacity(texts.len());
        for batch in texts.chunks(TEXTS_PER_BATCH) {
            py.detach(|| scores.extend(pool.install(|| self.model.score_many(batch)).into_iter().map(Score::from)));
            py.check_signals()?;
        }
        Ok(scores)
    }

    fn start(&self, in_sentence: bool) -> State {
        self.own(if in_sentence { iikae::State::default() } else { self.model.start() })
    }

    fn next(&self, state: &State, word: &str) -> PyResult<(f64, State)> {
        let next = self.model.next(self.checked(state)?, self.model.word_id(word));
        Ok((next.log10_probability, self.own(next.state)))
    }

    fn next_many(&self, state: &State, words: Vec<String>) -> PyResult<Vec<(f64, State)>> {
        let ids: Vec<WordId> = words.iter().map(|word| self.model.word_id(word)).collect();
        let transitions = self.model.next_many(self.checked(state)?, &ids);
        Ok(transitions.into_iter().map(|next| (next.log10_probability, self.own(next.state))).collect())
    }
}

impl Model {
    fn own(&self, state: iikae::State) -> State {
        State { state, model: self.fingerprint.clone() }
    }

    fn checked<'a>(&self, state: &'a State) -> PyResult<&'a iikae::State> {
        if state.model != self.fingerprint {
            return Err(PyValueError::new_err("this state is another model's; begin with this model's start()"));
        }
        Ok(&state.state)
    }
}

/// All that a model needs to know of the words so far. Hypotheses with equal states have equal futures.
#[pyclass(frozen, eq, hash, module = "iikae")]
#[derive(PartialEq, Hash)]
pub struct State {
    state: iikae::State,
    /// Its model's fingerprint.
    model: Arc<str>,
}

#[pymethods]
impl State {
    /// Only for unpickling.
    #[new]
    fn new(json: &str, model: &str) -> PyResult<State> {
        let state = serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))?;
        Ok(State { state, model: model.into() })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String, &str)) {
        (py.get_type::<State>(), (serde_json::json!(self.state).to_string(), &self.model))
    }
}

/// A word, its probability, the length of the n-gram that gave that, and whether it is unknown.
type WordScore = (String, f64, usize, bool);

/// How well a model predicts a text.
#[pyclass(frozen, eq, module = "iikae")]
#[derive(PartialEq)]
pub struct Score {
    /// The text.
    #[pyo3(get)]
    text: String,
    /// The total over its tokens, to base 10.
    #[pyo3(get)]
    log10_probability: f64,
    /// They become Python's objects only if they are asked for, which would take longer than scoring.
    words: Vec<WordScore>,
}

impl From<SentenceScore> for Score {
    fn from(score: SentenceScore) -> Score {
        let words =
            score.words.into_iter().map(|word| (word.word, word.log10_probability, word.ngram_length, word.oov));
        Score { text: score.text, log10_probability: score.log10_probability, words: words.collect() }
    }
}

#[pymethods]
impl Score {
    /// Only for unpickling.
    #[new]
    fn new(text: String, log10_probability: f64, words: Vec<WordScore>) -> Score {
        Score { text, log10_probability, words }
    }

    /// How many words and ends of sentences the text has.
    #[getter]
    fn tokens(&self) -> usize {
        self.words.len()
    }

    /// How many of those are outside the vocabulary.
    #[getter]
    fn oov_tokens(&self) -> usize {
        self.words.iter().filter(|(.., is_unknown)| *is_unknown).count()
    }

    /// Lower is better.
    #[getter]
    fn perplexity(&self) -> f64 {
        10f64.powf(-self.log10_probability / self.tokens() as f64)
    }

    /// A `WordScore` for each token.
    #[getter]
    fn words<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let class = py.import("iikae")?.getattr("WordScore")?;
        self.words.iter().map(|word| class.call1(word.clone())).collect()
    }

    fn __repr__(&self) -> String {
        format!(
            "Score(perplexity={:.2}, log10_probability={:.4}, tokens={}, oov_tokens={})",
            self.perplexity(),
            self.log10_probability,
            self.tokens(),
            self.oov_tokens()
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&str, f64, Vec<WordScore>)) {
        (py.get_type::<Score>(), (&self.text, self.log10_probability, self.words.clone()))
    }
}
