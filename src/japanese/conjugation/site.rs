//! The place of a verb in a sentence, and what its neighbours demand of any verb put there.

use std::ops::Range;

use super::super::fields::Fields;
use super::super::morpheme::Morpheme;
use super::super::word_class::{Noun, Particle, WordClass};
use super::endings::Form;
use super::other_tags;
use super::verb::Verb;

/// The lemmas of the words that follow the て form, unvoiced and voiced.
const TE_WORDS: [[&str; 2]; 13] = [
    ["て", "で"],
    ["た", "だ"],
    ["たら", "だら"],
    ["たり", "だり"],
    ["たって", "だって"],
    ["ても", "でも"],
    ["ちゃ", "じゃ"],
    ["ちゃう", "じゃう"],
    ["ちまう", "じまう"],
    ["てる", "でる"],
    ["てく", "でく"],
    ["とく", "どく"],
    ["とる", "どる"],
];

/// An edit that puts a new verb into a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewrite {
    /// The morphemes to replace: the verb, and the one after it when that must change too.
    pub span: Range<usize>,
    /// What replaces them, cut as the sentence is.
    pub words: Vec<String>,
}

/// The tags under which a verb is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagSets {
    Ipadic,
    /// Also those of UniDic and JUMAN.
    All,
}

/// A place where one verb can be exchanged for another.
#[derive(Clone, Debug)]
pub struct VerbSite {
    verb: Range<usize>,
    form: Form,
    /// The verb ends a compound such as 再|検討|する, which only another noun can continue.
    needs_noun: bool,
    suffix: Option<Suffix>,
    /// The end of the verb's own morpheme, where an analyser leaves what follows a form within it: the て of 書いて.
    tail: &'static str,
}

/// A following word whose shape depends on the verb: て or で, れる or られる, せる or させる.
#[derive(Clone, Debug)]
struct Suffix {
    is_heavy: bool,
    other_shape: String,
}

impl VerbSite {
    /// Reads the site of `words[verb]`: one verb, or a noun and する.
    ///
    /// `None` when the tags do not tell which form is needed. That is mostly where the analyser went
    /// wrong, and a guess there would write a broken sentence.
    pub fn at(words: &[&Morpheme], verb: Range<usize>, tag_sets: TagSets) -> Option<VerbSite> {
        let conjugation_type = words.get(verb.end.checked_sub(1)?)?.fields().conjugation_type;
        if ["五段・", "一段", "サ変・", "カ変・"].iter().any(|name| conjugation_type.starts_with(name)) {
            return VerbSite::under_ipadic(words, verb);
        }
        if tag_sets == TagSets::All { VerbSite::under_other_tags(words, verb) } else { None }
    }

    fn under_ipadic(words: &[&Morpheme], verb: Range<usize>) -> Option<VerbSite> {
        let (head, has_noun) = match words.get(verb.clone())? {
            [head] => (head.fields(), false),
            [_, head] if head.fields().conjugation_type == "サ変・スル" => (head.fields(), true),
            _ => return None,
        };
        if head.pos != "動詞" {
            return None;
        }
        let fields_at = |index: usize| words.get(index).map(|word| word.fields()).unwrap_or_default();
        let before = verb.start.checked_sub(1).map(fields_at).unwrap_or_default();
        let next = fields_at(verb.end);

        let mut form = demanded_form(&head, &next, &fields_at(verb.end + 1))?;
        let after_prefix = before.pos == "接頭詞";
        let after_noun = before.pos == "名詞" && matches!(before.pos_detail, "一般" | "サ変接続" | "形容動詞語幹");
        if !has_noun && head.lemma == "する" && (after_prefix || after_noun) {
            return None;
        }
        // お書きください holds a noun-like form; お聞かせください is an idiom that few verbs share.
        if !has_noun && after_prefix {
            form = matches!(form, Form::Continuative | Form::Nominal).then_some(Form::Nominal)?;
        }
        let needs_noun = has_noun && (after_prefix || after_noun);
        Some(VerbSite { verb, form, needs_noun, suffix: Suffix::of(form, next.surface), tail: "" })
    }

    fn under_other_tags(words: &[&Morpheme], verb: Range<usize>) -> Option<VerbSite> {
        let head = words[verb.end - 1];
        let is_suru = matches!(head.class(), WordClass::Suru(_));
        let has_noun = verb.len() == 2;
        let before = verb.start.checked_sub(1).map(|index| words[index].class());
        let continues_word =
            matches!(before, Some(WordClass::Prefix | WordClass::Noun(Noun::Common | Noun::Verbal | Noun::Adjectival)));
        // UniDic does not say that the いる of している leans on another verb, so its neighbour must.
        let leans =
            before == Some(WordClass::Particle(Particle::Te)) && head.fields().pos_detail == "非自立可能" && !has_noun;
        let is_bound = !has_noun && (before == Some(WordClass::Prefix) || (is_suru && continues_word));
        if !head.class().is_free_verb() || (has_noun && !is_suru) || verb.len() > 2 || is_bound || leans {
            return None;
        }
        let next = words.get(verb.end).copied();
        let (form, tail) = other_tags::form_of(head, next)?;
        let shaped = if tail.is_empty() { next.map_or("", Morpheme::surface) } else { tail };
        Some(VerbSite { verb, form, needs_noun: has_noun && continues_word, suffix: Suffix::of(form, shaped), tail })
    }

    /// The edit that puts `verb` here, or `None` if it has no form that fits.
    pub fn fit(&self, verb: &Verb) -> Option<Rewrite> {
        let ending = verb.class.ending(self.form)?;
        let too_short = match self.form {
            // おり stands in for a bare い.
            Form::Suspended => ending.is_empty() && matches!(&*verb.stem, "い" | "居"),
            // There is no お見する or お寝ください.
            Form::Nominal => ending.is_empty() && verb.stem.chars().nth(1).is_none(),
            _ => false,
        };
        if too_short || (self.needs_noun && !verb.has_noun()) {
            return None;
        }
        let reshaped =
            self.suffix.as_ref().filter(|suffix| suffix.is_heavy != verb.class.takes_heavy_suffix(self.form));
        let reshaped = reshaped.map(|suffix| &*suffix.other_shape);
        let (tail, next_word) =
            if self.tail.is_empty() { ("", reshaped) } else { (reshaped.unwrap_or(self.tail), None) };
        let mut rewrite = Rewrite { span: self.verb.clone(), words: Vec::with_capacity(3) };
        if verb.has_noun() {
            rewrite.words.extend([verb.stem.to_string(), [ending, tail].concat()]);
        } else {
            rewrite.words.push([&verb.stem, ending, tail].concat());
        }
        if let Some(word) = next_word {
            rewrite.span.end += 1;
            rewrite.words.push(word.to_owned());
        }
        Some(rewrite)
    }
}

impl Suffix {
    fn of(form: Form, surface: &str) -> Option<Suffix> {
        let onsets: &[(&str, &str)] = match form {
            Form::Te => &[("て", "で"), ("た", "だ"), ("と", "ど"), ("ち", "じ")],
            Form::Passive => &[("れ", "られ")],
            Form::Causative => &[("せ", "させ")],
            _ => return None,
        };
        let swap = |from, to: &str, is_heavy| {
            surface.strip_prefix(from).map(|rest| Suffix { is_heavy, other_shape: [to, rest].concat() })
        };
        onsets.iter().find_map(|&(light, heavy)| swap(light, heavy, false).or_else(|| swap(heavy, light, true)))
    }
}

/// The form that a verb must take before `next` and `after`, which are empty past the sentence's end.
fn demanded_form(verb: &Fields<'_>, next: &Fields<'_>, after: &Fields<'_>) -> Option<Form> {
    let five_grade = verb.conjugation_type.starts_with("五段");
    let is_suru = verb.conjugation_type.starts_with("サ変");
    match verb.conjugation_form {
        // A writer who chose するべき keeps it.
        "基本形" if next.lemma == "べし" && !is_suru => Some(Form::Beki),
        "基本形" => Some(Form::Plain),
        "文語基本形" => (next.lemma == "べし").then_some(Form::Beki),
        "体言接続特殊" => (next.surface == "の").then_some(Form::ContractedPlain),
        "体言接続特殊２" => (next.surface == "ん").then_some(Form::Plain),
        "未然特殊" => (next.lemma == "ない").then_some(Form::ContractedNegative),
        "未然ウ接続" => matches!(next.surface, "う" | "っ").then_some(Form::Volitional),
        // 食べ and し are both 未然形 and 連用形, so the next word is surer than the tag.
        "未然形" | "連用形" if !five_grade => {
            after_irrealis(verb, next).or_else(|| after_continuative(verb, next, after))
        }
        "未然形" | "未然ヌ接続" | "未然レル接続" => after_irrealis(verb, next),
        "連用形" => after_continuative(verb, next, after),
        "連用タ接続" => (is_te_word(next, false) || is_te_word(next, true)).then_some(Form::Te),
        "仮定形" => matches!(next.surface, "ば" | "ど" | "ども").then_some(Form::Conditional),
        "仮定縮約１" => Some(Form::ContractedConditional),
        "命令ｅ" | "命令ｉ" | "命令ｒｏ" => ends_command(next).then_some(Form::Imperative),
        "命令ｙｏ" => ends_command(next).then_some(Form::WrittenImperative),
        _ => None,
    }
}

fn after_irrealis(verb: &Fields<'_>, next: &Fields<'_>) -> Option<Form> {
    let vowel_stem = verb.conjugation_type.starts_with("一段") || verb.conjugation_type.starts_with("カ変");
    match (next.pos, next.lemma) {
        ("助動詞" | "形容詞", "ない") => Some(Form::Negative),
        ("助動詞", "ぬ" | "ん") | ("動詞", "しめる") if next.pos_detail != "自立" => {
            Some(Form::OldNegative)
        }
        ("助動詞", "まい") => Some(Form::Mai),
        ("動詞", "れる") if vowel_stem => Some(Form::ShortPotential),
        ("動詞", "れる" | "られる") => Some(Form::Passive),
        ("動詞", "せる" | "させる") => Some(Form::Causative),
        ("動詞", "す") if verb.conjugation_type.starts_with("五段") => Some(Form::ShortCausative),
        _ => None,
    }
}

fn after_continuative(verb: &Fields<'_>, next: &Fields<'_>, after: &Fields<'_>) -> Option<Form> {
    if is_te_word(next, false) {
        return Some(Form::Te);
    }
    match (next.pos, next.pos_detail, next.lemma) {
        ("助動詞", _, "ます") => Some(Form::Polite),
        ("助動詞", _, "たい") | ("助詞", _, "ながら" | "つつ") => Some(Form::Continuative),
        ("名詞", "接尾", "そう" | "がち" | "っぱなし" | "次第") => Some(Form::Continuative),
        // 見に行く is a purpose; any other に follows a noun.
        ("助詞", _, "に") if matches!(after.lemma, "行く" | "いく" | "来る" | "くる") => {
            Some(Form::Continuative)
        }
        // This is 食べよう cut in the wrong place, or else a noun that few verbs make.
        ("名詞", _, "よう") => None,
        ("名詞", "接尾", _) | ("動詞", _, "する" | "いたす" | "致す" | "できる" | "申し上げる") => {
            Some(Form::Nominal)
        }
        ("動詞", _, "いただく" | "いただける" | "くださる" | "下さる" | "願う") => {
            Some(Form::Nominal)
        }
        // A suffix that cannot follow this form, or ている given as one word.
        ("動詞", "接尾", _) => None,
        ("動詞", _, _) if next.surface.starts_with(['て', 'で']) => None,
        ("動詞" | "形容詞", "非自立" | "接尾", _) => Some(Form::Continuative),
        ("記号", "読点", _) => Some(Form::Suspended),
        // With no comma, any verb but する is likelier the first half of a compound: 貸し|制度.
        ("動詞" | "形容詞" | "名詞" | "副詞" | "連体詞" | "接続詞" | "接頭詞", _, _) => {
            verb.conjugation_type.starts_with("サ変").then_some(Form::Suspended)
        }
        _ => None,
    }
}

fn is_te_word(word: &Fields<'_>, voiced: bool) -> bool {
    // The copula shares the lemma だ, and its other forms are no kin of た.
    let is_copula = word.lemma == "だ" && !matches!(word.surface, "だ" | "だら" | "だろ" | "で");
    matches!(word.pos, "助詞" | "助動詞" | "動詞")
        && !is_copula
        && TE_WORDS.iter().any(|shapes| shapes[usize::from(voiced)] == word.lemma)
}

/// Before a comma, an "imperative" is a misread potential (書け、) or the idiom にせよ.
fn ends_command(next: &Fields<'_>) -> bool {
    matches!(next.surface, "" | "。" | "!" | "」" | "』" | "と" | "という" | "って" | "よ" | "とか")
}
