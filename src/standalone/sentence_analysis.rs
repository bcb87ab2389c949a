//! The analyser and the parser, for programs that have their text in memory.

use std::ops::Range;
use std::path::Path;

use serde::Serialize;

use crate::error::Result;
use crate::formats::{Analysis, Edition, split_sentences, user_dictionary};
use crate::japanese::{self, Case, Fields};
use crate::memory::Budget;
use crate::workspace::Source;
use crate::workspace::corpus::with_user_entries;

/// Cuts Japanese into morphemes and bunsetsu, and finds its case pairs, as `corpus add` does. Threads may share it.
///
/// ```
/// let sentence = &iikae::Analyzer::new().analyze("本を読みました。")[0];
/// assert_eq!(sentence.morphemes[2].lemma, "読む");
/// assert_eq!(sentence.bunsetsu[0].head, Some(1));
/// let pair = &sentence.pairs[0];
/// assert_eq!((&*pair.noun, pair.case, &*pair.verb), ("本", iikae::Case::Wo, "読む"));
/// ```
#[derive(Clone)]
pub struct Analyzer(japanese::Analyzer);

/// One sentence with its analysis.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sentence {
    /// As it was written.
    pub text: String,
    /// In order.
    pub morphemes: Vec<Morpheme>,
    /// In order. Together they cover the morphemes.
    pub bunsetsu: Vec<Bunsetsu>,
    /// In the order of their nouns.
    pub pairs: Vec<CasePair>,
}

/// A word with IPADIC's tags. A tag that the dictionary lacks is empty.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Morpheme {
    /// As models spell it: ＮＨＫ becomes NHK.
    pub surface: String,
    /// The base form.
    pub lemma: String,
    /// The part of speech, such as 名詞.
    pub pos: String,
    /// Its second level, such as 固有名詞.
    pub pos_detail: String,
    /// Its third and fourth levels, joined by a comma.
    pub pos_subdetail: String,
    /// Such as 五段・マ行.
    pub conjugation_type: String,
    /// Such as 連用形.
    pub conjugation_form: String,
    /// In katakana, as it is spelled.
    pub reading: String,
    /// In katakana, as it is said.
    pub pronunciation: String,
}

/// A content word with the function words that follow it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bunsetsu {
    /// Its morphemes, joined.
    pub text: String,
    /// Their indexes in the sentence.
    pub morphemes: Range<usize>,
    /// The index of the bunsetsu that it depends on. The last has none.
    pub head: Option<usize>,
}

/// A noun that fills a case of a verb.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CasePair {
    /// The noun.
    pub noun: String,
    /// The case that its particle marks.
    pub case: Case,
    /// The verb's base form.
    pub verb: String,
}

impl Default for Analyzer {
    fn default() -> Analyzer {
        Analyzer::new()
    }
}

impl Analyzer {
    /// The built-in analyser.
    pub fn new() -> Analyzer {
        Analyzer(japanese::Analyzer::new())
    }

    /// The built-in analyser with the words of a file that `--user-dict` takes.
    pub fn with_user_dictionary(path: impl AsRef<Path>) -> Result<Analyzer> {
        let entries =
            user_dictionary::read(&Source::open(path.as_ref(), Budget::of_machine())?.input, Edition::CURRENT)?;
        with_user_entries(japanese::Analyzer::new(), Some(&entries)).map(Analyzer)
    }

    /// Splits a text into sentences, and analyses each.
    pub fn analyze(&self, text: &str) -> Vec<Sentence> {
        let mut worker = self.0.worker();
        let texts = text.lines().flat_map(|line| split_sentences(line, Edition::CURRENT));
        let analyses = texts.map(|text| Analysis::new(text.to_owned(), worker.cut_spoken(text), None));
        analyses.filter(|analysis| !analysis.tokens.is_empty()).map(|analysis| Sentence::of(&analysis)).collect()
    }
}

impl Sentence {
    fn of(analysis: &Analysis) -> Sentence {
        let words = analysis.words();
        let bunsetsu = |japanese::Bunsetsu { span, head }| Bunsetsu {
            text: words[span.clone()].iter().map(|word| word.surface()).collect(),
            morphemes: span,
            head,
        };
        let pair = |pair: &japanese::CasePair| CasePair {
            noun: words[pair.noun].surface().to_owned(),
            case: pair.case,
            verb: pair.verb_lemma(&words),
        };
        Sentence {
            text: analysis.text.clone(),
            morphemes: words.iter().map(|word| Morpheme::of(word.fields())).collect(),
            bunsetsu: analysis.bunsetsu.iter().cloned().map(bunsetsu).collect(),
            pairs: analysis.pairs.iter().map(pair).collect(),
        }
    }
}

impl Morpheme {
    fn of(fields: Fields<'_>) -> Morpheme {
        Morpheme {
            surface: fields.surface.to_owned(),
            lemma: fields.lemma.to_owned(),
            pos: fields.pos.to_owned(),
            pos_detail: fields.pos_detail.to_owned(),
            pos_subdetail: fields.pos_subdetail.to_owned(),
            conjugation_type: fields.conjugation_type.to_owned(),
            conjugation_form: fields.conjugation_form.to_owned(),
            reading: fields.reading.to_owned(),
            pronunciation: fields.pronunciation.to_owned(),
        }
    }
}
