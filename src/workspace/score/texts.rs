//! Counts the errors of texts that a program has in memory.

use super::ScoreLine;
use super::pairing::TestSet;
use super::recordings::Recording;
use super::study::Study;
use crate::error::{Error, Result};
use crate::evaluation::Counting;
use crate::formats::utterances::{Transcript, Utterance, WordCutting, cut_utterances};
use crate::japanese::Analyzer;

/// Counts the errors of each hypothesis against the reference at its index, as [`Score`](crate::Score) counts those of
/// two files' lines. The result is the first line of its report.
///
/// ```
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let mut counting = iikae::Counting::default();
/// counting.unit = iikae::ErrorUnit::Character;
/// let errors = iikae::error_rate(&["自己を知る"], &["事故を知る"], counting)?;
/// assert_eq!(errors.error_rate, Some(0.4));
/// # Ok(())
/// # }
/// ```
pub fn error_rate(
    references: &[impl AsRef<str>],
    hypotheses: &[impl AsRef<str>],
    counting: Counting,
) -> Result<ScoreLine> {
    if references.len() != hypotheses.len() {
        return Err(Error::usage(format!(
            "there are {} references and {} hypotheses; give one hypothesis for each reference",
            references.len(),
            hypotheses.len()
        )));
    }
    let analyzer = Analyzer::new();
    let said = cut("the references", references, counting, &analyzer)?.utterances;
    let heard = cut("the hypotheses", hypotheses, counting, &analyzer)?.utterances;
    if said.iter().all(|utterance| utterance.words.is_empty()) {
        return Err(Error::input("the references have no words, so there is no rate of errors"));
    }
    let test_set = TestSet { said, heard: vec![heard], knows_filler_spellings: true, warnings: Vec::new() };
    Ok(Study::new(test_set, counting, None, &analyzer).lines.remove(0).remove(0))
}

fn cut(name: &str, texts: &[impl AsRef<str>], counting: Counting, analyzer: &Analyzer) -> Result<Recording> {
    let utterances =
        (1..).zip(texts).map(|(line, text)| Utterance { line, text: text.as_ref().to_owned(), ..Utterance::default() });
    let transcript = Transcript { name: name.to_owned(), utterances: utterances.collect(), ..Transcript::default() };
    let cutting = WordCutting { respell_numbers: counting.respells_numbers(), ..WordCutting::default() };
    let words = cut_utterances(&transcript, cutting, analyzer)?;
    Ok(Recording::new(name, transcript, words))
}
