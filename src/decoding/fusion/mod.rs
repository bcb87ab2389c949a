//! Shallow fusion: a model of the user's field takes part in Whisper's beam search.

mod bundle;
mod repetition;
mod text_model;

use std::path::Path;
use std::sync::Arc;

pub use bundle::{FusionWeights, GeneralText, MODEL_FILE, WEIGHTS_FILE, WhisperTokens, add_fusion};

use crate::error::{Error, Result};
use bundle::{Bundle, tuned_weights};
use repetition::{Letters, letters_of};
use text_model::TextState;

/// No token gains more, so that no phrase can pay for being written where nobody said it.
const LARGEST_BONUS: f64 = 3.0;

/// The logarithm of how far the probabilities of a beam's candidates may grow together. Whisper ranks finished texts
/// by their mean score, so text that the model likes at every step would otherwise win by going on for ever.
const LARGEST_MEAN_BONUS: f64 = 1.0;

/// What a token loses if it repeats something for the second time or later.
const LOOP_PENALTY: f64 = 1.0;

/// The log probability of a byte of general text, for a bundle that has no model of that. A kana or kanji has three.
const BYTE_OF_ANY_TEXT: f64 = -5.5 / 3.0;

/// The same for the end of a text.
const END_OF_ANY_TEXT: f64 = -3.0;

/// One hypothesis of Whisper's search, with the tokens that it may take next.
#[derive(Clone, Copy, Debug)]
pub struct Beam<'a> {
    /// All that the decoder has been given and has written, its prompt included.
    pub tokens: &'a [u32],
    /// Whisper's likeliest next tokens. Sixteen are enough.
    pub candidates: &'a [u32],
    /// Their logits or log probabilities.
    pub scores: &'a [f32],
}

/// Scores the tokens of Whisper's search with a bundle from `lm bundle --for whisper`.
///
/// It remembers the beams of the last step, so each search that runs at the same time needs its own clone. Clones share
/// the models.
#[derive(Clone)]
pub struct WhisperFusion {
    bundle: Arc<Bundle>,
    weights: FusionWeights,
    last_step: Vec<Hypothesis>,
}

/// What is known of a beam's text.
#[derive(Clone)]
struct Hypothesis {
    /// From the start of the transcript on.
    tokens: Vec<u32>,
    letters: Letters,
    state: TextState,
    background_state: Option<TextState>,
    /// Whether Whisper would rather have ended the text, here or earlier.
    is_past_end: bool,
}

impl WhisperFusion {
    /// Opens a bundle, with its tuned weights if it has any.
    pub fn open(folder: impl AsRef<Path>) -> Result<WhisperFusion> {
        let bundle = Bundle::open(folder.as_ref())?;
        let weights = tuned_weights(folder.as_ref())?.unwrap_or(bundle.settings.weights);
        Ok(WhisperFusion { bundle: Arc::new(bundle), weights, last_step: Vec::new() })
    }

    /// The weights in use.
    pub fn weights(&self) -> FusionWeights {
        self.weights
    }

    /// The weights that the bundle was made with.
    pub fn untuned_weights(&self) -> FusionWeights {
        self.bundle.settings.weights
    }

    /// The same models with other weights.
    pub fn with_weights(&self, weights: FusionWeights) -> Result<WhisperFusion> {
        let weights = weights.checked().map_err(Error::usage)?;
        Ok(WhisperFusion { bundle: self.bundle.clone(), weights, last_step: Vec::new() })
    }

    /// How many tokens the Whisper has that the bundle was made for. One with another number has other ids.
    pub fn token_count(&self) -> usize {
        self.bundle.tokens.count()
    }

    /// Whether a beam's tokens ask for a transcript in Japanese. Any other beam gets no bonus.
    pub fn applies_to(&self, tokens: &[u32]) -> bool {
        self.transcript(tokens).is_some()
    }

    /// What to add to the score of each candidate of each beam. Give every other token the least bonus of its beam.
    pub fn bonuses(&mut self, beams: &[Beam<'_>]) -> Vec<Vec<f32>> {
        let mut step = Vec::with_capacity(beams.len());
        let mut rows = Vec::with_capacity(beams.len());
        for (row, beam) in beams.iter().enumerate() {
            let transcript = self.transcript(beam.tokens).filter(|_| self.weights != FusionWeights::NONE);
            let mut hypothesis = self.hypothesis(row, transcript.unwrap_or_default());
            rows.push(match transcript {
                Some(_) => self.bonuses_of(&mut hypothesis, beam),
                None => vec![0.0; beam.candidates.len()],
            });
            step.push(hypothesis);
        }
        self.last_step = step;
        rows
    }

    /// The tokens after the prompt, which may be key words or the text of an earlier window.
    fn transcript<'a>(&self, tokens: &'a [u32]) -> Option<&'a [u32]> {
        let WhisperTokens { start, japanese, translate, .. } = self.bundle.tokens;
        let transcript = &tokens[tokens.iter().rposition(|&token| token == start)?..];
        (transcript.get(1) == Some(&japanese) && transcript.get(2) != Some(&translate)).then_some(transcript)
    }

    /// Goes on from the beam of the last step that these tokens continue, or else reads them all.
    fn hypothesis(&self, row: usize, tokens: &[u32]) -> Hypothesis {
        let Bundle { model, background, tokens: spelling, .. } = &*self.bundle;
        let earlier = tokens.split_last().map(|(_, earlier)| earlier);
        let parents = self.last_step.iter().enumerate().filter(|(_, parent)| Some(&*parent.tokens) == earlier);
        // Several recordings of a batch may have the same text so far. The beams of each lie together.
        let mut hypothesis = match parents.min_by_key(|(other_row, _)| other_row.abs_diff(row)) {
            Some((_, parent)) => parent.clone(),
            None => Hypothesis {
                tokens: Vec::new(),
                letters: Letters::default(),
                state: model.start(),
                background_state: background.as_ref().map(|background| background.start()),
                is_past_end: false,
            },
        };
        for &token in &tokens[hypothesis.tokens.len()..] {
            let bytes = spelling.bytes(token);
            hypothesis.tokens.push(token);
            hypothesis.letters.push(bytes);
            hypothesis.state = model.advance(&hypothesis.state, bytes).1;
            if let Some((background, state)) = background.as_ref().zip(hypothesis.background_state.as_mut()) {
                *state = background.advance(state, bytes).1;
            }
        }
        hypothesis
    }

    fn bonuses_of(&self, hypothesis: &mut Hypothesis, beam: &Beam<'_>) -> Vec<f32> {
        let end = self.bundle.tokens.end;
        let was_past_end = hypothesis.is_past_end;
        let shares = softmax(beam.scores);
        hypothesis.is_past_end |=
            beam.candidates.iter().zip(&shares).any(|(&token, &share)| token == end && share > 0.5);

        let mut bonuses = Vec::with_capacity(beam.candidates.len());
        for &token in beam.candidates {
            let bonus = if token == end { self.bonus_of_end(hypothesis) } else { self.bonus_of(hypothesis, token) };
            // Where Whisper has heard all that there is, the model must not lead it on.
            bonuses.push(match hypothesis.is_past_end {
                true if token == end && !was_past_end => bonus.clamp(0.0, LARGEST_BONUS),
                true => bonus.min(0.0),
                false => bonus.min(LARGEST_BONUS),
            });
        }
        // A token that repeats gets no more than any other, so fusion never prefers a loop where Whisper does not.
        let least = bonuses.iter().copied().fold(0.0, f64::min);
        for (bonus, &token) in bonuses.iter_mut().zip(beam.candidates) {
            match hypothesis.letters.repeats_with(self.bundle.tokens.bytes(token)) {
                0 => {}
                1 => *bonus = least,
                _ => *bonus = least - LOOP_PENALTY,
            }
        }
        let mean: f64 = shares.iter().zip(&bonuses).map(|(share, bonus)| share * bonus.exp()).sum();
        let excess = (mean.ln() - LARGEST_MEAN_BONUS).max(0.0);
        bonuses.into_iter().map(|bonus| (bonus - excess) as f32).collect()
    }

    /// Punctuation, spaces and time stamps get none.
    fn bonus_of(&self, hypothesis: &Hypothesis, token: u32) -> f64 {
        let Bundle { model, background, tokens, .. } = &*self.bundle;
        let bytes = tokens.bytes(token);
        let letters = letters_of(bytes).count();
        if letters == 0 {
            return 0.0;
        }
        let general = match background.as_ref().zip(hypothesis.background_state.as_ref()) {
            Some((background, state)) => background.advance(state, bytes).0,
            None => BYTE_OF_ANY_TEXT * letters as f64,
        };
        self.weighted(model.advance(&hypothesis.state, bytes).0, general) + self.weights.token_bonus
    }

    fn bonus_of_end(&self, hypothesis: &Hypothesis) -> f64 {
        let Bundle { model, background, tokens, .. } = &*self.bundle;
        // With time stamps, the end is that of a window of 30 seconds, and says nothing of the sentence.
        if hypothesis.tokens.last().is_some_and(|&last| last >= tokens.first_time_stamp) {
            return 0.0;
        }
        let background = background.as_ref().zip(hypothesis.background_state.as_ref());
        self.weighted(
            model.end(&hypothesis.state),
            background.map_or(END_OF_ANY_TEXT, |(background, state)| background.end(state)),
        )
    }

    /// Takes the log probabilities of the model and of general text.
    fn weighted(&self, own: f64, general: f64) -> f64 {
        let share = self.bundle.settings.general_share;
        let larger = own.max(general);
        let mixed = larger + ((1.0 - share) * (own - larger).exp() + share * (general - larger).exp()).ln();
        self.weights.lm_weight * mixed - self.weights.background_weight * general
    }
}

/// The probability that Whisper gives each candidate, among the candidates.
fn softmax(scores: &[f32]) -> Vec<f64> {
    let largest = scores.iter().copied().fold(f32::MIN, f32::max);
    let weights: Vec<f64> = scores.iter().map(|score| f64::from(score - largest).exp()).collect();
    let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    weights.into_iter().map(|weight| weight / total).collect()
}
