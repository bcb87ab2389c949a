//! A rule-based dependency parser over IPADIC morphemes.
//!
//! Three passes: `chunker` cuts bunsetsu, `phrase` works out what each one is and what it seeks,
//! and `attachment` picks heads from right to left. The rules are outlined in `docs/parsing.md`.

mod attachment;
mod choice;
mod chunker;
mod coordination;
mod fluent;
mod lexicon;
mod phrase;
mod relation;
#[cfg(test)]
mod tests;

use super::bunsetsu::Bunsetsu;
use super::morpheme::Morpheme;

/// Cuts a sentence into bunsetsu and gives each but the last a head to its right. No two arcs cross.
///
/// Fillers and fragments between bunsetsu form a bunsetsu of their own, which depends on the next.
pub fn parse(words: &[&Morpheme]) -> Vec<Bunsetsu> {
    let chunks = chunker::cut(words);
    let mut phrases = phrase::describe(words, &chunks);
    attachment::attach(&mut phrases);

    // The rules never saw the hesitations, so their heads are renumbered around them.
    let mut places = Vec::with_capacity(chunks.len());
    let mut bunsetsu = Vec::with_capacity(chunks.len());
    let mut end = 0;
    for chunk in chunks {
        if end < chunk.start {
            bunsetsu.push(Bunsetsu { span: end..chunk.start, head: Some(bunsetsu.len() + 1) });
        }
        end = chunk.end;
        places.push(bunsetsu.len());
        bunsetsu.push(Bunsetsu { span: chunk, head: None });
    }
    for (phrase, &place) in phrases.iter().zip(&places) {
        bunsetsu[place].head = phrase.head.map(|head| places[head]);
    }
    bunsetsu
}
