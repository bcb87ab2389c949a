//! Scores text that is not stored, with a model of either form.

use serde::Serialize;

use super::segmenter::Segmenter;
use crate::formats::{Edition, split_sentences};
use crate::ngram::{
    CompiledModel, LOG10_ZERO, LogPrediction, MARKERS, Predicted, Sentences, TokenScore, WordId, WordModel,
};

/// How well a model predicts one sentence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SentenceScore {
    /// The sentence's id in the view `sentences`, if it is stored.
    pub sentence_id: Option<i64>,
    /// The sentence.
    pub text: String,
    /// Its words and its end.
    pub tokens: usize,
    /// How many of those are outside the vocabulary.
    pub oov_tokens: usize,
    /// The total over all its tokens.
    pub log10_probability: f64,
    /// The perplexity of this sentence alone.
    pub perplexity: f64,
    /// Each token, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub words: Vec<WordScore>,
    /// The part of the total that is due to tokens outside the vocabulary.
    #[serde(skip)]
    pub(crate) oov_log10_probability: f64,
}

/// How well a model predicts one token.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WordScore {
    /// The word, or `</s>`.
    pub word: String,
    /// Given the words before it.
    pub log10_probability: f64,
    /// The length of the listed n-gram that was used; 0 for a network, which lists none.
    pub ngram_length: usize,
    /// Whether it is outside the vocabulary.
    pub oov: bool,
    /// Whether a network supplied that n-gram, and no corpus has it.
    pub taught: bool,
}

impl SentenceScore {
    /// Sums up the scores of a stored sentence. Lists the tokens too if it is told how to spell them.
    pub(crate) fn of_stored(
        sentence_id: i64,
        text: String,
        scores: &[TokenScore],
        spell: Option<&dyn Fn(WordId) -> String>,
    ) -> Self {
        let mut sentence = SentenceScore { sentence_id: Some(sentence_id), ..SentenceScore::empty(text) };
        for &TokenScore { word, log10_probability, matched, unknown, taught, .. } in scores {
            sentence.add(LogPrediction { log10_probability, matched, taught }, unknown, spell.map(|spell| spell(word)));
        }
        sentence.finished()
    }

    fn empty(text: String) -> Self {
        SentenceScore {
            sentence_id: None,
            text,
            tokens: 0,
            oov_tokens: 0,
            log10_probability: 0.0,
            perplexity: 1.0,
            words: Vec::new(),
            oov_log10_probability: 0.0,
        }
    }

    fn add(&mut self, prediction: LogPrediction, oov: bool, word: Option<String>) {
        let LogPrediction { log10_probability, matched: ngram_length, taught } = prediction;
        self.tokens += 1;
        self.log10_probability += log10_probability;
        if oov {
            self.oov_tokens += 1;
            self.oov_log10_probability += log10_probability;
        }
        if let Some(word) = word {
            self.words.push(WordScore { word, log10_probability, ngram_length, oov, taught });
        }
    }

    fn finished(self) -> Self {
        SentenceScore { perplexity: perplexity_of(self.log10_probability, self.tokens as u64), ..self }
    }
}

pub fn perplexity_of(log10_probability: f64, tokens: u64) -> f64 {
    if tokens == 0 { 1.0 } else { 10f64.powf(-log10_probability / tokens as f64) }
}

/// What each of the texts to score is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextForm {
    /// One sentence, as it is written.
    Sentence,
    /// One sentence whose words are cut by spaces.
    Tokens,
    /// Any number of sentences, which end where `corpus add` would end them.
    RunningText,
}

/// What scoring needs of a model.
pub trait Predictor {
    fn find(&self, word: &str) -> Option<WordId>;

    /// Predicts each word of a text and each sentence's end.
    fn predict(&self, text: &Sentences) -> Vec<LogPrediction>;
}

impl Predictor for CompiledModel {
    #[inline]
    fn find(&self, word: &str) -> Option<WordId> {
        self.words().find(word)
    }

    fn predict(&self, text: &Sentences) -> Vec<LogPrediction> {
        self.predict_text(text)
    }
}

impl Predictor for Box<dyn WordModel> {
    fn find(&self, word: &str) -> Option<WordId> {
        self.vocabulary().find(word)
    }

    fn predict(&self, text: &Sentences) -> Vec<LogPrediction> {
        let in_logarithms = |Predicted { probability, matched, taught }| LogPrediction {
            log10_probability: probability.log10().max(LOG10_ZERO),
            matched,
            taught,
        };
        self.predict_text(text).into_iter().map(in_logarithms).collect()
    }
}

/// Scores some texts together, which is faster than one by one. Without `lists_words`, each has only its totals.
pub fn score_texts(
    model: &impl Predictor,
    segmenter: &Segmenter,
    texts: &[impl AsRef<str>],
    form: TextForm,
    lists_words: bool,
) -> Vec<SentenceScore> {
    let mut sentences = Sentences::default();
    let mut spellings: Vec<String> = Vec::new();
    let mut token_counts = Vec::with_capacity(texts.len());
    let mut ids = Vec::new();
    for text in texts.iter().map(AsRef::as_ref) {
        let mut tokens = 0;
        let mut add_sentence = |sentence: &str| {
            cut_into(model, segmenter, sentence, form, |word, id| {
                ids.push(id.unwrap_or(WordId::UNKNOWN));
                if lists_words {
                    spellings.push(word.to_owned());
                }
            });
            if lists_words {
                spellings.push(MARKERS[WordId::END.index()].to_owned());
            }
            tokens += ids.len() + 1;
            sentences.push(ids.drain(..));
        };
        match form {
            TextForm::RunningText => sentences_of(text).into_iter().for_each(add_sentence),
            TextForm::Sentence | TextForm::Tokens => add_sentence(text),
        }
        token_counts.push(tokens);
    }

    let mut predictions = model.predict(&sentences).into_iter().zip(sentences.predicted());
    let mut spellings = spellings.into_iter();
    let mut scores = Vec::with_capacity(texts.len());
    for (text, tokens) in texts.iter().zip(token_counts) {
        let mut score = SentenceScore::empty(text.as_ref().to_owned());
        score.words.reserve(if lists_words { tokens } else { 0 });
        for (prediction, id) in predictions.by_ref().take(tokens) {
            score.add(prediction, id == WordId::UNKNOWN, spellings.next());
        }
        scores.push(score.finished());
    }
    scores
}

/// An empty text is one empty sentence, since a decoder's empty hypothesis must not come free.
pub fn sentences_of(text: &str) -> Vec<&str> {
    let sentences: Vec<&str> = text.lines().flat_map(|line| split_sentences(line, Edition::CURRENT)).collect();
    if sentences.is_empty() { vec![""] } else { sentences }
}

fn cut_into(
    model: &impl Predictor,
    segmenter: &Segmenter,
    sentence: &str,
    form: TextForm,
    mut visit: impl FnMut(&str, Option<WordId>),
) {
    let find = |word: &str| model.find(word);
    if form != TextForm::Tokens {
        return segmenter.cut(sentence, find, visit);
    }
    for word in sentence.split_ascii_whitespace() {
        // Other spaces are looked for only in unknown words, since that is far slower than splitting bytes.
        match find(word) {
            Some(id) if id > WordId::UNKNOWN => visit(word, Some(id)),
            _ => word.split_whitespace().for_each(|word| segmenter.spell(word, &find, &mut visit)),
        }
    }
}
