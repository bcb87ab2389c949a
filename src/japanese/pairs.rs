//! Finds the noun, case and verb of each case dependency.

use std::ops::Range;

use super::bunsetsu::Bunsetsu;
use super::case::Case;
use super::morpheme::Morpheme;
use super::word_class::{Noun, Particle, Symbol, WordClass};

/// A noun that fills a case of a verb. Positions count morphemes from the start of the sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CasePair {
    /// The last nominal before the particle.
    pub noun: usize,
    /// The case that the particle marks.
    pub case: Case,
    /// One verb, or a verbal noun and the する after it.
    pub verb: Range<usize>,
}

impl CasePair {
    /// The verb's base form: 書く, 心配する.
    pub fn verb_lemma(&self, words: &[&Morpheme]) -> String {
        let spelling = |word: &&Morpheme| match word.class() {
            WordClass::Suru(_) => "する".to_owned(),
            _ => word.lemma().to_owned(),
        };
        words[self.verb.clone()].iter().map(spelling).collect()
    }
}

/// The case pairs of a sentence, in the order of their nouns.
///
/// The chunks may come from a treebank: a head may lie on either side, and one that points nowhere is ignored.
pub fn case_pairs(words: &[&Morpheme], chunks: &[Bunsetsu]) -> Vec<CasePair> {
    let pair = |(index, chunk): (usize, &Bunsetsu)| {
        let head = chunks.get(chunk.head.filter(|&head| head != index)?)?;
        let (noun, case) = marked_noun(words.get(chunk.span.clone())?)?;
        let verb = main_verb(words.get(head.span.clone())?)?;
        let start = head.span.start;
        Some(CasePair { noun: chunk.span.start + noun, case, verb: start + verb.start..start + verb.end })
    };
    chunks.iter().enumerate().filter_map(pair).collect()
}

/// Reads a chunk backwards through its particles to the noun that they mark.
fn marked_noun(words: &[&Morpheme]) -> Option<(usize, Case)> {
    let mut case = None;
    let mut is_topic = false;
    for (index, word) in words.iter().enumerate().rev() {
        match word.class() {
            WordClass::Noun(_) => return case.or(is_topic.then_some(Case::Ga)).map(|case| (index, case)),
            // Of two cases the outer one faces the verb: 三時までに, 彼と彼女とが.
            WordClass::Particle(Particle::Case(marked)) => case = case.or(Some(marked)),
            // A と that depends on a verb means "with", whatever its tag.
            WordClass::Particle(Particle::And) => case = case.or(Some(Case::To)),
            WordClass::Particle(Particle::Topic) => is_topic = true,
            WordClass::Particle(Particle::Also | Particle::Focus | Particle::Final) => {}
            // 本をですね.
            WordClass::Copula(_)
                if case.is_none() && !is_topic && words.get(index + 1).is_some_and(|next| next.surface() == "ね") => {}
            WordClass::Particle(Particle::Listing) if case.is_some() || is_topic => {}
            // In 5%が the particle marks the sign, not the number.
            WordClass::Symbol(Symbol::Other) if case.is_some() || is_topic => return None,
            WordClass::Symbol(_) | WordClass::Filler | WordClass::Fragment => {}
            _ => return None,
        }
    }
    None
}

/// The first free verb of a chunk, since later ones are auxiliaries in all but their tag.
fn main_verb(words: &[&Morpheme]) -> Option<Range<usize>> {
    let class = |index: usize| words.get(index).map(|word| word.class());
    // 読み方 is a noun.
    let is_in_noun = |index: usize| class(index + 1).is_some_and(|next| next == WordClass::Noun(Noun::Suffix));
    // A verb after these only ends another kind of predicate: 学生である, 高いことがある, 雨かもしれない.
    let opens_ending = |index: usize| {
        index > 0
            && !words[index].class().is_verb()
            && matches!(words[index].surface(), "で" | "でも" | "こと" | "事" | "か" | "かも")
    };
    let verb = (0..words.len())
        .take_while(|&index| !opens_ending(index))
        .find(|&index| words[index].class().is_free_verb() && !is_in_noun(index))?;
    let before = words[..verb].iter().rposition(|word| !word.class().is_disfluency());
    match before.filter(|&noun| words[noun].class().is_verbal_noun() && matches!(class(verb), Some(WordClass::Suru(_))))
    {
        // 研究えーする is not the verb する, and no range holds it without the filler.
        Some(noun) => (noun + 1 == verb).then_some(noun..verb + 1),
        None => Some(verb..verb + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::japanese::analyzer::Analyzer;
    use crate::japanese::dependency::parse;
    use crate::japanese::fields::{Fields, Mark};

    fn spelled(words: &[&Morpheme], chunks: &[Bunsetsu]) -> Vec<String> {
        let spell = |pair: CasePair| format!("{} {} {}", words[pair.noun].surface(), pair.case, pair.verb_lemma(words));
        case_pairs(words, chunks).into_iter().map(spell).collect()
    }

    fn pairs(text: &str) -> Vec<String> {
        let tokens = Analyzer::new().worker().cut(text);
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        spelled(&words, &parse(&words))
    }

    /// Each word is "surface lemma pos detail subdetail", cut short where the rest is empty.
    fn treebank_pairs(words: &[&str], chunks: &[(Range<usize>, Option<usize>)]) -> Vec<String> {
        let morpheme = |word: &&str| {
            let mut values = word.split(' ');
            let [surface, lemma, pos, pos_detail, pos_subdetail] = std::array::from_fn(|_| values.next().unwrap_or(""));
            Morpheme::new(Fields { surface, lemma, pos, pos_detail, pos_subdetail, ..Fields::default() }, Mark::None)
        };
        let words: Vec<Morpheme> = words.iter().map(morpheme).collect();
        let chunks: Vec<Bunsetsu> = chunks.iter().cloned().map(|(span, head)| Bunsetsu { span, head }).collect();
        spelled(&words.iter().collect::<Vec<_>>(), &chunks)
    }

    #[test]
    fn the_verb_is_the_main_one_in_its_base_form() {
        assert_eq!(pairs("母は将来を心配していた。"), ["母 が 心配する", "将来 を 心配する"]);
        assert_eq!(pairs("手紙が鉛筆で書かれている。"), ["手紙 が 書く", "鉛筆 で 書く"]);
    }

    #[test]
    fn other_particles_and_brackets_do_not_hide_the_case() {
        assert_eq!(pairs("学校には「辞書」などを持っていく。"), ["学校 に 持つ", "辞書 を 持つ"]);
        assert_eq!(pairs("資料をですね配ります"), ["資料 を 配る"]);
    }

    #[test]
    fn a_pair_needs_a_noun_a_case_and_a_verb() {
        for text in [
            "空が青い。",
            "彼は医者でもある。",
            "波が高いことがある。",
            "走ると疲れる。",
            "歴史について話す。",
            "猫も寝る。",
            "静かに歩く。",
            "★を押す。",
        ] {
            assert_eq!(pairs(text), [""; 0], "{text}");
        }
    }

    #[test]
    fn unidic_tags_with_a_filler_before_the_particle() {
        let words = [
            "道 道 名詞 普通名詞 一般",
            "えー えー 感動詞 フィラー",
            "を を 助詞 格助詞",
            "案内 案内 名詞 普通名詞 サ変可能",
            "し 為る 動詞 非自立可能",
            "て て 助詞 接続助詞",
            "いる 居る 動詞 非自立可能",
        ];
        assert_eq!(treebank_pairs(&words, &[(0..3, Some(1)), (3..7, None)]), ["道 を 案内する"]);
    }

    #[test]
    fn a_verb_split_by_a_filler_gives_no_pair() {
        let words =
            ["道 道 名詞", "を を 助詞 格助詞", "案内 案内 名詞 サ変接続", "えー えー フィラー", "する する 動詞"];
        assert_eq!(treebank_pairs(&words, &[(0..2, Some(1)), (2..5, None)]), [""; 0]);
    }

    #[test]
    fn juman_tags_with_heads_that_point_anywhere() {
        let words =
            ["来た 来る 動詞", "春 春 名詞 時相名詞", "が が 助詞 格助詞", "雨 雨 名詞 普通名詞", "で だ 判定詞"];
        assert_eq!(treebank_pairs(&words, &[(0..1, None), (1..3, Some(0)), (3..5, Some(0))]), ["春 が 来る"]);
        assert_eq!(treebank_pairs(&words, &[(0..1, None), (1..3, Some(7)), (3..9, Some(0))]), [""; 0]);
    }
}
