//! Cuts text into morphemes with the embedded IPADIC.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock, OnceLock};

use super::dictionary::{Dictionary, EntryId};
use super::fields::{Fields, Mark};
use super::fold::{fold_text, fold_word, widen};
use super::lattice::{Lattice, MAX_GROUPING_LENGTH, Word};
use super::morpheme::{FILLER_SUFFIX, Morpheme};

/// The terms under which the embedded dictionary is distributed.
pub const IPADIC_NOTICE: &str = include_str!("ipadic-notice.txt");

/// How many cuts of a word are searched for those that leave it whole.
const PATHS_FOR_ENTRIES: usize = 6;

/// IPADIC's entries that were met so far, so that a known word costs no allocation.
static ENTRIES: LazyLock<Vec<OnceLock<Box<Morpheme>>>> =
    LazyLock::new(|| (0..Dictionary::embedded().known_words()).map(|_| OnceLock::new()).collect());

/// One morpheme of a sentence: borrowed from the dictionary when it is there.
pub type Token = Cow<'static, Morpheme>;

/// The immutable model, shared by all threads.
#[derive(Clone)]
pub struct Analyzer {
    dictionary: Arc<Dictionary>,
}

impl Analyzer {
    pub fn new() -> Self {
        Analyzer { dictionary: Arc::new(Dictionary::embedded()) }
    }

    /// Works on a copy of the dictionary, which takes a moment and pays on megabytes of text.
    pub fn for_much_text() -> Self {
        Analyzer { dictionary: Arc::new(Dictionary::embedded().copied_to_heap()) }
    }

    /// The same analyser, on such a copy.
    pub fn copied_for_much_text(&self) -> Self {
        Analyzer { dictionary: Arc::new(Dictionary::clone(&self.dictionary).copied_to_heap()) }
    }

    /// Adds entries given as complete lines of a MeCab dictionary.
    pub fn with_user_entries(self, csv: &str) -> Result<Self, String> {
        Ok(Analyzer { dictionary: Arc::new(Arc::unwrap_or_clone(self.dictionary).with_user_entries(csv)?) })
    }

    pub fn worker(&self) -> Worker {
        Worker { dictionary: self.dictionary.clone(), lattice: Lattice::new(), path: Vec::new() }
    }
}

/// One thread's reusable buffers.
pub struct Worker {
    pub(super) dictionary: Arc<Dictionary>,
    lattice: Lattice,
    path: Vec<Word>,
}

impl Worker {
    /// Folds and cuts one sentence.
    pub fn cut(&mut self, text: &str) -> Vec<Token> {
        self.cut_folded(&fold_text(text))
    }

    pub(super) fn cut_folded(&mut self, text: &str) -> Vec<Token> {
        let mut tokens = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(piece_length(rest));
            self.cut_piece(piece, &mut tokens);
            rest = later;
        }
        tokens
    }

    /// Calls `visit` with the surface of each token that [`Worker::cut`] would give, which is faster than making them.
    pub fn for_each_surface(&mut self, folded: &str, mut visit: impl FnMut(&str)) {
        let mut rest = folded;
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(piece_length(rest));
            self.lattice.build(&self.dictionary, piece);
            self.lattice.best_path(&self.dictionary, &mut self.path);
            for word in &self.path {
                visit(&fold_word(&piece[word.bytes.clone()]));
            }
            rest = later;
        }
    }

    /// Cuts a short folded text, and gives the cost of those cuts in nats.
    pub fn cut_with_cost(&mut self, text: &str) -> (Vec<Token>, f32) {
        let tokens = self.cut_folded(text);
        let cost = if tokens.is_empty() { 0 } else { self.lattice.best_cost(&self.dictionary) };
        (tokens, cost as f32 / super::dictionary::COST_FACTOR)
    }

    fn cut_piece(&mut self, text: &str, tokens: &mut Vec<Token>) {
        self.lattice.build(&self.dictionary, text);
        self.lattice.best_path(&self.dictionary, &mut self.path);
        let entries = &*ENTRIES;
        tokens.reserve(self.path.len());
        for &Word { ref bytes, entry: entry @ EntryId(number) } in &self.path {
            let build = || from_features(&text[bytes.clone()], self.dictionary.features(entry));
            tokens.push(match entries.get(number as usize) {
                Some(known) => Cow::Borrowed(&**known.get_or_init(|| Box::new(build()))),
                None => Cow::Owned(build()),
            });
        }
    }

    /// Tags words that are already cut and folded, one token for each.
    pub fn tag(&mut self, words: &[&str]) -> Vec<Token> {
        fn filler(word: &str) -> Option<&str> {
            word.strip_suffix(FILLER_SUFFIX).filter(|surface| !surface.is_empty())
        }
        // Spaces force the given boundaries while the tags still see their neighbours.
        let plain: Vec<&str> = words.iter().copied().filter(|word| filler(word).is_none()).collect();
        let mut pieces = self.cut_folded(&plain.join(" ")).into_iter();
        let tag_word = |word: &&str| {
            if let Some(surface) = filler(word) {
                return Cow::Owned(self.marked(surface, Mark::Filler));
            }
            let mut parts = Vec::new();
            let mut missing = word.chars().count();
            while missing > 0
                && let Some(piece) = pieces.next()
            {
                missing = missing.saturating_sub(piece.surface().chars().count());
                parts.push(piece);
            }
            match parts.pop_if(|last| last.surface() == fold_word(word)) {
                Some(whole) => whole,
                None => Cow::Owned(Morpheme::joined(word, parts.iter().map(|part| &**part))),
            }
        };
        words.iter().map(tag_word).collect()
    }

    /// The dictionary's entry for the full-width spelling of an ASCII word, if it has one.
    pub fn full_width_entry(&mut self, word: &str) -> Option<Token> {
        let wide: String = word.chars().map(widen).collect();
        <[Token; 1]>::try_from(self.cut_folded(&wide)).ok().map(|[entry]| entry)
    }

    /// The likeliest entries of the dictionary for a whole folded word, best first.
    pub fn entries(&mut self, word: &str) -> Vec<Morpheme> {
        if word.len() > MAX_GROUPING_LENGTH * 4 {
            return Vec::new();
        }
        self.lattice.build(&self.dictionary, word);
        let mut first_words = self.lattice.first_words(&self.dictionary, PATHS_FOR_ENTRIES);
        first_words.retain(|first| first.bytes.len() == word.len());
        first_words.iter().map(|whole| from_features(word, self.dictionary.features(whole.entry))).collect()
    }

    /// Makes one morpheme of a filler or a fragment, which no dictionary lists in full.
    pub fn marked(&mut self, surface: &str, mark: Mark) -> Morpheme {
        let parts = self.cut_folded(surface);
        let whole = Morpheme::joined(surface, parts.iter().map(|part| &**part));
        let Fields { surface, reading, pronunciation, .. } = whole.fields();
        let pos = if mark == Mark::Filler { "フィラー" } else { "言いよどみ" };
        Morpheme::new(Fields { surface, pos, reading, pronunciation, ..Fields::default() }, mark)
    }
}

/// How much of a text goes into one lattice: all of a sentence, but a bounded part of anything
/// longer, ended after punctuation if there is any.
fn piece_length(text: &str) -> usize {
    if text.len() <= Lattice::MAX_BYTES {
        return text.len();
    }
    let most = &text[..text.floor_char_boundary(Lattice::MAX_BYTES)];
    most.rmatch_indices(['。', '、', ' ']).next().map_or(most.len(), |(at, mark)| at + mark.len())
}

fn from_features(surface: &str, features: &str) -> Morpheme {
    let mut values = features.split(',').map(|value| if value == "*" { "" } else { value });
    let [pos, pos_detail, third, fourth, conjugation_type, conjugation_form, lemma, reading, pronunciation] =
        std::array::from_fn(|_| values.next().unwrap_or(""));
    let subdetail: Cow<str> = if fourth.is_empty() { third.into() } else { format!("{third},{fourth}").into() };
    let surface = fold_word(surface);
    let lemma = fold_word(lemma);
    let mut fields = Fields {
        surface: &surface,
        lemma: &lemma,
        pos,
        pos_detail,
        pos_subdetail: &subdetail,
        conjugation_type,
        conjugation_form,
        reading,
        pronunciation,
    };
    // IPADIC calls unknown punctuation a verbal noun, which would put brackets into case frames.
    if lemma.is_empty() && !surface.chars().any(char::is_alphanumeric) {
        let pos_detail = match &*surface {
            "(" | "[" | "{" => "括弧開",
            ")" | "]" | "}" => "括弧閉",
            "," => "読点",
            _ => "一般",
        };
        fields = Fields { surface: &surface, pos: "記号", pos_detail, ..Fields::default() };
    }
    Morpheme::new(fields, Mark::None)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn surfaces(tokens: &[Token]) -> Vec<&str> {
        tokens.iter().map(|token| token.surface()).collect()
    }

    #[test]
    fn cuts_as_mecab_does() {
        let tokens = Analyzer::new().worker().cut("すもももももももものうち、令和に行った。");
        let expected = ["すもも", "も", "もも", "も", "もも", "の", "うち", "、", "令和", "に", "行っ", "た", "。"];
        assert_eq!(surfaces(&tokens), expected);
    }

    #[test]
    fn given_words_keep_their_cuts_and_gain_tags() {
        let tokens = Analyzer::new().worker().tag(&["あの+フィラー", "音声認識", "を", "研究し", "た"]);
        assert_eq!(surfaces(&tokens), ["あの", "音声認識", "を", "研究し", "た"]);
        assert_eq!(tokens[0].word(), "あの+フィラー");
        assert_eq!(tokens[1].fields().reading, "オンセイニンシキ");
        assert_eq!(tokens[3].lemma(), "研究する");
    }
}
