//! Prepares the words that the chunker sees: no hesitations, and misread kana held together.

use crate::japanese::case::Case;
use crate::japanese::morpheme::Morpheme;
use crate::japanese::word_class::{Form, Noun, Particle, Symbol, WordClass as Class};

/// A morpheme that grammar sees.
pub struct Word<'a> {
    /// Its place in the whole sentence.
    pub position: usize,
    pub class: Class,
    pub morpheme: &'a Morpheme,
    /// Whether it continues a word that the analyser cut to pieces.
    pub is_piece: bool,
}

/// Leaves out fillers, fragments and the commas that transcribers put after them.
pub fn words<'a>(sentence: &[&'a Morpheme]) -> Vec<Word<'a>> {
    let mut words = Vec::with_capacity(sentence.len());
    let mut is_hesitating = false;
    for (position, &morpheme) in sentence.iter().enumerate() {
        let class = morpheme.class();
        is_hesitating = class.is_disfluency() || (is_hesitating && class == Class::Symbol(Symbol::Comma));
        if !is_hesitating {
            words.push(Word { position, class, morpheme, is_piece: false });
        }
    }
    words.split_mut(|word| word.class.is_symbol()).for_each(join_spelled_word);
    words
}

/// IPADIC lacks the kana spellings of most kanji words and cuts them into nonsense (ち|ゅうおう).
/// A stretch of kana between punctuation marks is one such word if its tags make no sense.
fn join_spelled_word(stretch: &mut [Word<'_>]) {
    let is_kana = |word: &Word<'_>| word.morpheme.surface().chars().all(|c| matches!(c, 'ぁ'..='ー'));
    if stretch.iter().all(|word| is_kana(word) && !shows_real_clause(word))
        && stretch.windows(2).any(|pair| cannot_follow(&pair[0], &pair[1]))
    {
        for word in stretch[1..].iter_mut() {
            word.is_piece = true;
        }
    }
}

/// Words that hardly ever come out of a misread spelling.
fn shows_real_clause(word: &Word<'_>) -> bool {
    match word.class {
        Class::Particle(Particle::Case(Case::Wo) | Particle::AdnominalCompound) | Class::Noun(Noun::Pronoun) => true,
        Class::Copula(_) | Class::Auxiliary(_) => matches!(word.morpheme.lemma(), "です" | "ます" | "ある"),
        Class::Particle(Particle::ClauseFinal) => word.morpheme.surface().chars().count() > 1,
        _ => false,
    }
}

fn cannot_follow(first: &Word<'_>, second: &Word<'_>) -> bool {
    let is_content = second.class.is_free_noun() || second.class.is_free_verb() || second.class == Class::Adverb;
    let is_unknown = |word: &Word<'_>| {
        word.morpheme.surface().starts_with(|c| c < 'ァ') && word.morpheme.fields().reading.is_empty()
    };
    is_unknown(first)
        || is_unknown(second)
        || match (first.class, second.class) {
            // These forms need an ending.
            (Class::Verb(Form::Stem | Form::Attributive) | Class::Adjective(Form::Stem), _) => is_content,
            // Only a verb or an adjective takes these.
            (Class::Noun(_), Class::Auxiliary(_) | Class::DependentVerb(_)) => true,
            // With no particle between them, in kana alone.
            (
                Class::Noun(Noun::Common | Noun::Person | Noun::Place | Noun::Dependent),
                Class::Adverb | Class::Prefix,
            ) => true,
            _ => false,
        }
}
