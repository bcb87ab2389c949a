//! Cuts new text into the words of a model, as its corpora were cut.

use std::borrow::Cow;
use std::sync::{Mutex, OnceLock, PoisonError};

use serde::{Deserialize, Serialize};

use crate::augment::Parameter;
use crate::augment::spoken::{NumberSpelling, Respeller, Respelling, SpokenForm};
use crate::augment::units::{LevelUse, UnitModel};
use crate::formats::tokenizer::{Tokenizer, TokenizerSource};
use crate::formats::{marked_characters, marker};
use crate::japanese::{
    Analyzer, FILLER_SUFFIX, Mark, Morpheme, SpeechRules, Term, TermCutter, Token, Worker, fold_text, fold_word,
    has_filler_spelling,
};
use crate::ngram::WordId;

/// After this many, a faster copy of the dictionary is worth the milliseconds and the megabytes that it takes.
const MANY_SENTENCES: usize = 500;

/// All that decides how a model's text is cut. A compiled file holds it as JSON, so a field that this release does
/// not know must refuse the file.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Segmentation {
    /// Complete lines of a MeCab dictionary.
    pub user_entries: Option<String>,
    /// Whether the corpora were read by rules that know more fillers than the dictionary.
    pub finds_fillers: bool,
    pub steps: Vec<Step>,
    /// Each becomes one word, after the steps.
    pub terms: Vec<Term>,
    /// Takes the place of the analyser's cuts.
    pub tokenizer: Option<TokenizerSource>,
    /// Whether the model's words are a recogniser's own, which are never folded.
    pub is_exact: bool,
    /// What cut the model's words, if that is something that cannot be run here.
    pub other_analyzer: Option<String>,
}

/// Something that was done to the morphemes of a corpus.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Step {
    Spoken { numbers: NumberSpelling, rules: SpeechRules, respellings: Vec<Respelling> },
    Units(Vec<Parameter>),
}

impl Segmentation {
    /// For a model that comes without its corpora, and whose words are all that is known of it.
    pub fn of_vocabulary<'a>(words: impl Iterator<Item = &'a str>, is_exact: bool) -> Segmentation {
        let tokenizer = are_characters(words).then_some(TokenizerSource::Characters);
        let other_analyzer = (is_exact && tokenizer.is_none()).then(|| "another program".to_owned());
        Segmentation { tokenizer, is_exact, other_analyzer, ..Segmentation::default() }
    }

    /// What a user should know before giving raw text to a model.
    pub fn warning(&self, model: impl std::fmt::Display) -> Option<String> {
        let other = self.other_analyzer.as_ref()?;
        Some(format!(
            "the words of {model} were cut by {other}, and the built-in analyser cuts otherwise; give text as tokens"
        ))
    }
}

pub fn are_characters<'a>(mut words: impl Iterator<Item = &'a str>) -> bool {
    words.all(|word| word.chars().count() == 1 || word.starts_with('<'))
}

enum Rewriter {
    Spoken(SpokenForm),
    Units(UnitModel),
}

/// A [`Segmentation`] that is ready to use. Threads may share it.
pub struct Segmenter {
    analyzer: Analyzer,
    faster_analyzer: OnceLock<Analyzer>,
    finds_fillers: bool,
    rewriters: Vec<Rewriter>,
    terms: Option<TermCutter>,
    tokenizer: Option<Tokenizer>,
    is_exact: bool,
    /// A new worker's buffers take as long to grow as a sentence takes to cut.
    idle_workers: Mutex<Vec<Workers>>,
}

struct Workers {
    plain: Worker,
    for_terms: Option<Worker>,
    sentences_cut: usize,
}

impl Segmenter {
    pub fn new(segmentation: Segmentation) -> Result<Segmenter, String> {
        let Segmentation { user_entries, finds_fillers, steps, terms, tokenizer, is_exact, .. } = segmentation;
        let rewriter = |step| match step {
            Step::Spoken { numbers, rules, respellings } => {
                Rewriter::Spoken(SpokenForm { numbers, rules, respeller: Respeller::new(respellings) })
            }
            Step::Units(parameters) => Rewriter::Units(UnitModel::from_parameters(&parameters)),
        };
        Ok(Segmenter {
            analyzer: match user_entries {
                Some(entries) => Analyzer::new().with_user_entries(&entries)?,
                None => Analyzer::new(),
            },
            faster_analyzer: OnceLock::new(),
            finds_fillers,
            rewriters: steps.into_iter().map(rewriter).collect(),
            terms: (!terms.is_empty()).then(|| TermCutter::new(&terms)).transpose()?,
            tokenizer: tokenizer.map(|source| source.load()).transpose()?,
            is_exact,
            idle_workers: Mutex::default(),
        })
    }

    /// Cuts a sentence, and calls `visit` with each word and the id that `find` gives it.
    pub fn cut(&self, text: &str, find: impl Fn(&str) -> Option<WordId>, mut visit: impl FnMut(&str, Option<WordId>)) {
        if let Some(tokenizer) = &self.tokenizer {
            let text = if self.rewriters.is_empty() { text.into() } else { self.rewritten(text, None).1 };
            for token in tokenizer.cut(&text) {
                self.spell(&token, &find, &mut visit);
            }
            return;
        }
        let mut visit_word = |word: &str| {
            if let Some(id) = find(word).filter(is_word) {
                return visit(word, Some(id));
            }
            // Recognisers do not mark their fillers, so えー is the model's filler unless it is a word there too.
            let filler = format!("{word}{FILLER_SUFFIX}");
            self.spell(if find(&filler).is_some() { &filler } else { word }, &find, &mut visit);
        };
        let folded = fold_text(text);
        if self.needs_tags(&folded) {
            for token in self.rewritten(text, None).0 {
                visit_word(&token.word());
            }
        } else {
            self.with_workers(|workers| workers.plain.for_each_surface(&folded, visit_word));
        }
    }

    /// The words of a sentence that has been analysed already, and so may have a transcriber's marks.
    pub fn cut_analysed(&self, text: &str, morphemes: &[&Morpheme]) -> Vec<String> {
        let tokens = morphemes.iter().map(|&morpheme| Cow::Owned(morpheme.clone())).collect();
        let (tokens, text) = self.rewritten(text, Some(tokens));
        match &self.tokenizer {
            Some(tokenizer) => tokenizer.cut(&text).iter().map(|token| token.to_string()).collect(),
            None => tokens.iter().map(|token| token.word().into_owned()).collect(),
        }
    }

    /// Whether more has to be done to a sentence than finding where its words end.
    fn needs_tags(&self, folded: &str) -> bool {
        !self.rewriters.is_empty()
            || self.terms.is_some()
            || marked_fillers(folded).is_some()
            || (self.finds_fillers && has_filler_spelling(folded))
    }

    /// Calls `visit` with a word that is already cut, as the model spells it. A recogniser's tokens are known as they
    /// are written, and other words as they are folded. The markers of a sentence's ends are left out.
    #[inline]
    pub fn spell(
        &self,
        word: &str,
        find: &impl Fn(&str) -> Option<WordId>,
        visit: &mut impl FnMut(&str, Option<WordId>),
    ) {
        if let Some(id) = find(word).filter(is_word) {
            return visit(word, Some(id));
        }
        let mut visit_unless_boundary = |word: &str| {
            if marker(word).as_ref().is_none_or(is_word) {
                visit(word, find(word));
            }
        };
        if self.is_exact {
            return visit_unless_boundary(word);
        }
        for part in fold_text(word).split_whitespace() {
            visit_unless_boundary(&fold_word(part));
        }
    }

    /// The words of a text for counting errors, whatever the model's own units are.
    pub fn plain_words(&self, text: &str) -> Vec<String> {
        let tokens = self.with_workers(|workers| {
            let tokens = self.analyse(text, &mut workers.plain);
            self.with_terms(tokens, workers)
        });
        tokens.iter().map(|token| token.word().into_owned()).collect()
    }

    /// The morphemes of a sentence after every step, and its text then.
    fn rewritten<'a>(&self, text: &'a str, analysed: Option<Vec<Token>>) -> (Vec<Token>, Cow<'a, str>) {
        self.with_workers(|workers| {
            let worker = &mut workers.plain;
            let mut tokens = analysed.unwrap_or_else(|| self.analyse(text, worker));
            let mut text = Cow::Borrowed(text);
            for rewriter in &self.rewriters {
                let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
                tokens = match rewriter {
                    Rewriter::Spoken(form) => {
                        let rewritten = form.rewrite(&text, &words, worker);
                        text = rewritten.text(&text).into();
                        rewritten.morphemes(true, worker)
                    }
                    Rewriter::Units(model) => {
                        model.cut(&words, None, worker, &mut LevelUse::default()).into_iter().map(Cow::Owned).collect()
                    }
                };
            }
            (self.with_terms(tokens, workers), text)
        })
    }

    fn analyse(&self, text: &str, worker: &mut Worker) -> Vec<Token> {
        if let Some(characters) = marked_fillers(&fold_text(text)) {
            return worker.cut_marked(&characters);
        }
        if self.finds_fillers { worker.cut_spoken(text) } else { worker.cut(text) }
    }

    fn with_terms(&self, tokens: Vec<Token>, workers: &mut Workers) -> Vec<Token> {
        let Some((terms, worker)) = self.terms.as_ref().zip(workers.for_terms.as_mut()) else { return tokens };
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        terms.cut(&words, worker).unwrap_or(tokens)
    }

    fn with_workers<T>(&self, work: impl FnOnce(&mut Workers) -> T) -> T {
        let idle = || self.idle_workers.lock().unwrap_or_else(PoisonError::into_inner);
        let found = idle().pop();
        let mut workers = found.unwrap_or_else(|| Workers {
            plain: self.analyzer.worker(),
            for_terms: self.terms.as_ref().map(TermCutter::worker),
            sentences_cut: 0,
        });
        workers.sentences_cut += 1;
        if workers.sentences_cut == MANY_SENTENCES {
            workers.plain = self.faster_analyzer.get_or_init(|| self.analyzer.copied_for_much_text()).worker();
        }
        let result = work(&mut workers);
        idle().push(workers);
        result
    }
}

/// The characters of a sentence in which a transcriber has marked a filler or a fragment.
fn marked_fillers(folded: &str) -> Option<Vec<(char, Mark)>> {
    // Every mark has one of these once it is folded.
    memchr::memchr3(b'(', b'+', b'/', folded.as_bytes())?;
    marked_characters(folded).ok().filter(|characters| characters.iter().any(|(_, mark)| mark.is_disfluent()))
}

fn is_word(id: &WordId) -> bool {
    ![WordId::START, WordId::END].contains(id)
}
