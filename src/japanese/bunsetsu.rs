//! The bunsetsu: a content word with the function words that follow it.

use std::ops::Range;

use super::morpheme::Morpheme;
use super::word_class::{Noun, WordClass};

/// One chunk of a sentence and the chunk that it depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bunsetsu {
    /// Its morphemes, as positions in the sentence.
    pub span: Range<usize>,
    /// The position of its head among the sentence's bunsetsu. The root has none.
    pub head: Option<usize>,
}

impl Bunsetsu {
    /// CaboCha's 主辞 and 機能語, as offsets inside the chunk; `words` is the whole sentence.
    ///
    /// The first is the last content word, the second the last word that is no symbol or hesitation.
    pub fn head_and_function(&self, words: &[&Morpheme]) -> (usize, usize) {
        let words = words.get(self.span.clone()).unwrap_or_default();
        let last = |wanted: fn(WordClass) -> bool| words.iter().rposition(|word| wanted(word.class()));
        let function = last(is_word).unwrap_or(0);
        (last(is_content_word).unwrap_or(0), function)
    }
}

fn is_word(class: WordClass) -> bool {
    !class.is_symbol() && !class.is_disfluency()
}

fn is_content_word(class: WordClass) -> bool {
    use WordClass::{AuxiliaryStem, DependentAdjective, DependentVerb};
    is_word(class)
        && !class.is_function_word()
        && !matches!(
            class,
            DependentVerb(_) | DependentAdjective(_) | AuxiliaryStem | WordClass::Noun(Noun::Nominalizer)
        )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::japanese::analyzer::Analyzer;

    #[test]
    fn offsets_count_from_the_start_of_the_chunk() {
        // 「 音声 認識 」 を | 研究 し て いる 。
        let tokens = Analyzer::new().worker().cut("「音声認識」を研究している。");
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        let offsets = |span| Bunsetsu { span, head: None }.head_and_function(&words);
        assert_eq!([offsets(0..5), offsets(5..10), offsets(1..3), offsets(9..10)], [(2, 4), (1, 3), (1, 1), (0, 0)]);
    }
}
