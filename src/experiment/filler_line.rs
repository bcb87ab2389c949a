//! The rows of the filler experiment.

use serde::Serialize;

use crate::augment::fillers::{Insertion, OmitText, Selection};

/// A text that no model takes part in.
#[derive(Clone, Copy, Serialize)]
pub enum Transcript {
    #[serde(rename = "none")]
    Stripped,
    #[serde(rename = "true transcript")]
    True,
}

/// One way of restoring fillers.
#[derive(Clone, Copy, Serialize)]
pub struct Method {
    pub insertion: Insertion,
    pub omit_text: Option<OmitText>,
    pub selection: Option<Selection>,
    /// The views tell these lines by the presence of the field.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub standalone: bool,
    pub samples: u32,
}

/// What a line measures.
#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub enum Label {
    Reference {
        insertion: Transcript,
    },
    Restored(Method),
    /// A point of the learning curve.
    Curve {
        training_percent: f64,
        training_words: usize,
        samples: u32,
    },
}

/// A row of `filler_report` and `filler_accuracy`, or of `filler_curve`.
#[derive(Serialize)]
pub struct Line {
    #[serde(flatten)]
    pub label: Label,
    pub fillers_told_apart: bool,
    pub fillers: Option<f64>,
    pub fillers_sd: Option<f64>,
    pub perplexity: Option<f64>,
    pub perplexity_sd: Option<f64>,
    pub adjusted_perplexity: Option<f64>,
    pub adjusted_perplexity_sd: Option<f64>,
    pub perplexity_on_fillers: Option<f64>,
    pub perplexity_on_fillers_sd: Option<f64>,
    pub perplexity_on_other_words: Option<f64>,
    pub perplexity_on_other_words_sd: Option<f64>,
    pub precision: Option<f64>,
    pub precision_sd: Option<f64>,
    pub recall: Option<f64>,
    pub recall_sd: Option<f64>,
    pub f: Option<f64>,
    pub f_sd: Option<f64>,
}
