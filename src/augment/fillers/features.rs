//! What the models see of a gap. Gap 0 is the start of the sentence, and gap i follows word i.

use super::{OmitText, Selection};
use crate::japanese::{Morpheme, morae, to_katakana};

fn part_of_speech(word: &Morpheme) -> String {
    let fields = word.fields();
    [fields.pos, fields.pos_detail].into_iter().filter(|level| !level.is_empty()).collect::<Vec<_>>().join("-")
}

/// Up to two morae before a gap, in order.
fn last_morae(words: &[&Morpheme], gap: usize) -> Vec<String> {
    let Some(word) = words[..gap].last() else { return vec!["<s>".to_owned()] };
    let fields = word.fields();
    let sound = [fields.pronunciation, fields.reading, fields.surface]
        .into_iter()
        .filter(|text| !text.is_empty())
        .find_map(to_katakana)
        .unwrap_or_default();
    let all = morae(&sound);
    all[all.len().saturating_sub(2)..].iter().map(|&mora| mora.to_owned()).collect()
}

/// The CRF's features at each gap: text and part of speech within two morphemes of the word before
/// the gap, and the last two morae.
pub fn attributes(words: &[&Morpheme], omit: OmitText) -> Vec<Vec<String>> {
    let is_omitted = |word: &Morpheme| match (omit, word.class()) {
        (OmitText::None, _) => false,
        (OmitText::Nouns, class) => class.is_noun(),
        (OmitText::Content, class) => class.is_noun() || class.is_verb() || class.is_adjective(),
    };
    let described = words.iter().map(|word| ((!is_omitted(word)).then(|| word.surface()), part_of_speech(word)));
    let edge = |name: &str, count| vec![(None, name.to_owned()); count];
    let padded: Vec<(Option<&str>, String)> =
        edge("<s>", 3).into_iter().chain(described).chain(edge("</s>", 2)).collect();
    let at_gap = |(gap, window): (usize, &[(Option<&str>, String)])| {
        let mut features = vec!["bias".to_owned(), format!("morae={}", last_morae(words, gap).concat())];
        for (offset, (text, tag)) in (-2..).zip(window) {
            features.push(format!("pos[{offset}]={tag}"));
            features.extend(text.map(|text| format!("text[{offset}]={text}")));
        }
        features
    };
    padded.windows(5).enumerate().map(at_gap).collect()
}

/// The symbols before a gap that a conditional model goes by, in order.
pub fn history(kind: Selection, words: &[&Morpheme], gap: usize) -> Vec<String> {
    let last_two = |describe: fn(&Morpheme) -> String| {
        let start = (gap < 2).then(|| "<s>".to_owned());
        start.into_iter().chain(words[gap.saturating_sub(2)..gap].iter().map(|word| describe(word))).collect()
    };
    match kind {
        Selection::Word => last_two(|word| word.surface().to_owned()),
        Selection::Pos => last_two(part_of_speech),
        Selection::Mora => last_morae(words, gap),
        Selection::Unigram => Vec::new(),
    }
}
