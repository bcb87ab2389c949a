//! A sentence as a file gives it, and its analysis.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::japanese::pronunciation::Reading;
use crate::japanese::{
    Bunsetsu, CasePair, FILLER_SUFFIX, Mark, Morpheme, Token, Worker, case_pairs, fold_text, join_words, parse,
};

/// What a file says of a sentence's words.
#[derive(Clone, Debug)]
pub enum Given {
    /// Only the text.
    Nothing,
    /// Only the text, which has a filler that the dictionary misses.
    Spoken,
    /// Folded text in which a transcriber marked some characters; a space ends a word. With it,
    /// how some of it was said.
    Marked(Vec<(char, Mark)>, Vec<Reading>),
    /// The words, folded.
    Words(Vec<String>),
    Morphemes(Vec<Morpheme>),
}

/// What must be stored beside a sentence's text and morphemes to have its [`Given`] again.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum GivenForm {
    Spoken,
    /// Runs of characters that share a mark.
    Marked(Vec<(String, Mark)>),
    Transcribed {
        runs: Vec<(String, Mark)>,
        readings: Vec<Reading>,
    },
    /// The words of the morphemes.
    Words,
    /// Words that tagging spelled otherwise.
    OtherWords(Vec<String>),
    Morphemes,
}

impl GivenForm {
    pub fn given(self, morphemes: &[&Morpheme]) -> Given {
        let characters =
            |runs: &[(String, Mark)]| runs.iter().flat_map(|(text, mark)| text.chars().map(|c| (c, *mark))).collect();
        match self {
            GivenForm::Spoken => Given::Spoken,
            GivenForm::Marked(runs) => Given::Marked(characters(&runs), Vec::new()),
            GivenForm::Transcribed { runs, readings } => Given::Marked(characters(&runs), readings),
            GivenForm::Words => Given::Words(morphemes.iter().map(|morpheme| morpheme.word().into_owned()).collect()),
            GivenForm::OtherWords(words) => Given::Words(words),
            GivenForm::Morphemes => Given::Morphemes(morphemes.iter().copied().cloned().collect()),
        }
    }
}

/// A sentence with at least one word, not yet analysed.
#[derive(Clone, Debug)]
pub struct RawSentence {
    /// As it was written.
    pub text: String,
    pub given: Given,
    /// Over the given words or morphemes.
    pub chunks: Option<Vec<Bunsetsu>>,
}

/// A sentence with all that is stored of it.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub text: String,
    pub tokens: Vec<Token>,
    pub bunsetsu: Vec<Bunsetsu>,
    /// Whether those came with the file, and so cannot be found again by parsing.
    pub has_given_bunsetsu: bool,
    pub pairs: Vec<CasePair>,
    /// What its file said of its words, if it is from a file that said anything.
    pub given: Option<GivenForm>,
}

impl RawSentence {
    pub fn new(text: impl Into<String>, given: Given) -> Self {
        RawSentence { text: text.into(), given, chunks: None }
    }

    /// Differs whenever the analysis may.
    pub fn digest(&self) -> Digest {
        let link = |digest: Digest, chunk: &Bunsetsu| {
            digest.with(chunk.span.end as u64).with(chunk.head.map_or(0, |head| head as u64 + 1))
        };
        let start = self.chunks.iter().flatten().fold(Digest::of(&self.text), link);
        match &self.given {
            Given::Nothing => start,
            Given::Spoken => start.with_bytes("spoken"),
            Given::Marked(characters, readings) => {
                let start = readings
                    .iter()
                    .fold(start, |digest, reading| digest.with_bytes(&reading.text).with_bytes(&reading.katakana));
                characters.iter().fold(start, |digest, &(c, mark)| digest.with(u64::from(c) << 8 | mark as u64))
            }
            Given::Words(words) => words.iter().fold(start, Digest::with_bytes),
            Given::Morphemes(morphemes) => {
                morphemes.iter().fold(start, |digest, morpheme| digest.with(morpheme.digest()))
            }
        }
    }

    /// Forgets how another tool cut the sentence, but not what a transcriber marked.
    pub fn uncut(self) -> RawSentence {
        let pieces: Vec<(&str, Mark)> = match &self.given {
            Given::Words(words) => words
                .iter()
                .map(|word| {
                    word.strip_suffix(FILLER_SUFFIX).map_or((&**word, Mark::None), |filler| (filler, Mark::Filler))
                })
                .collect(),
            Given::Morphemes(morphemes) => {
                morphemes.iter().map(|morpheme| (morpheme.surface(), morpheme.mark())).collect()
            }
            Given::Nothing | Given::Spoken | Given::Marked(..) => return self,
        };
        if pieces.iter().any(|(_, mark)| *mark != Mark::None) {
            let characters = pieces
                .iter()
                .flat_map(|&(piece, mark)| {
                    piece.chars().chain(mark.is_disfluent().then_some(' ')).map(move |c| (c, mark))
                })
                .collect();
            return RawSentence::new(
                join_words(pieces.iter().map(|(piece, _)| *piece)),
                Given::Marked(characters, Vec::new()),
            );
        }
        let is_word = |piece: &&str| !matches!(super::words::given_word(piece), Ok(None));
        let text = if self.text.contains(char::is_whitespace) {
            join_words(self.text.split_whitespace().filter(is_word))
        } else {
            self.text.clone()
        };
        RawSentence::new(
            if fold_text(&text).trim().is_empty() { join_words(pieces.iter().map(|(piece, _)| *piece)) } else { text },
            Given::Nothing,
        )
    }

    pub fn analyze(self, worker: &mut Worker) -> Analysis {
        let (tokens, given) = match self.given {
            Given::Nothing => (worker.cut(&self.text), None),
            Given::Spoken => (worker.cut_spoken(&self.text), Some(GivenForm::Spoken)),
            Given::Marked(characters, readings) => {
                let runs = characters.chunk_by(|a, b| a.1 == b.1);
                let runs = runs.map(|run| (run.iter().map(|(c, _)| c).collect(), run[0].1)).collect();
                let form = if readings.is_empty() {
                    GivenForm::Marked(runs)
                } else {
                    GivenForm::Transcribed { runs, readings }
                };
                (worker.cut_marked(&characters), Some(form))
            }
            Given::Words(words) => {
                let tokens = worker.tag(&words.iter().map(String::as_str).collect::<Vec<_>>());
                let same = tokens.iter().map(|token| token.word()).eq(words.iter().map(String::as_str));
                (tokens, Some(if same { GivenForm::Words } else { GivenForm::OtherWords(words) }))
            }
            Given::Morphemes(morphemes) => {
                (morphemes.into_iter().map(Cow::Owned).collect(), Some(GivenForm::Morphemes))
            }
        };
        Analysis { given, ..Analysis::new(self.text, tokens, self.chunks) }
    }
}

impl Analysis {
    pub fn new(text: String, tokens: Vec<Token>, given_chunks: Option<Vec<Bunsetsu>>) -> Self {
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        let has_given_bunsetsu = given_chunks.is_some();
        let bunsetsu = given_chunks.unwrap_or_else(|| parse(&words));
        let pairs = case_pairs(&words, &bunsetsu);
        Analysis { text, tokens, bunsetsu, has_given_bunsetsu, pairs, given: None }
    }

    pub fn words(&self) -> Vec<&Morpheme> {
        self.tokens.iter().map(|token| &**token).collect()
    }
}
