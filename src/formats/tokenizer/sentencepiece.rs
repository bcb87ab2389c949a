//! Cuts text as a SentencePiece model does (Kudo and Richardson 2018).
//!
//! The library's own bindings need a C++ build, and the crates in Rust normalise by grapheme, which
//! gives other pieces for some text.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use prost::Message;
use rustc_hash::FxHashMap;

use super::normalizer::Normalizer;
use super::proto::{ModelProto, ModelType, PieceType};

/// How far an unknown character scores below the least likely piece.
const UNKNOWN_PENALTY: f32 = 10.0;

/// A user's piece scores nearly as a certainty, so that it always wins.
const RESERVED_SCORE: f32 = -0.1;

#[derive(Clone, Copy)]
struct Piece {
    id: u32,
    score: f32,
    kind: PieceType,
}

pub struct SentencePiece {
    /// Those that text can give: not the unknown piece, nor controls such as `<s>`.
    pieces: FxHashMap<String, Piece>,
    longest_piece: usize,
    unknown_id: u32,
    unknown_score: f32,
    model_type: ModelType,
    falls_back_to_bytes: bool,
    normalizer: Normalizer,
}

impl SentencePiece {
    /// Takes the bytes of a `.model` file.
    pub fn parse(bytes: &[u8]) -> Result<SentencePiece, &'static str> {
        const NO_MODEL: &str = "this is not a SentencePiece model; give the recogniser's .model file";
        let model = ModelProto::decode(bytes).map_err(|_| NO_MODEL)?;
        let unknown_id = model.pieces.iter().position(|piece| piece.kind() == PieceType::Unknown).ok_or(NO_MODEL)?;
        if model.pieces.iter().any(|piece| piece.text.is_empty()) {
            return Err(NO_MODEL);
        }
        let has_unused = model.pieces.iter().any(|piece| piece.kind() == PieceType::Unused);
        match model.trainer.model_type() {
            ModelType::Word => return Err("this model has whole words; add the text as tokens instead"),
            ModelType::Bpe if has_unused => return Err("this BPE model has unused pieces; give it with all of them"),
            _ if !model.normalizer.escape_whitespaces() => {
                return Err("this model's pieces may hold spaces, which an n-gram model's words cannot; use another");
            }
            _ => {}
        }
        let mut pieces = FxHashMap::default();
        for (piece, id) in model.pieces.iter().zip(0..) {
            let score = if piece.kind() == PieceType::UserDefined { RESERVED_SCORE } else { piece.score };
            if matches!(piece.kind(), PieceType::Normal | PieceType::UserDefined | PieceType::Byte) {
                pieces.insert(piece.text.clone(), Piece { id, score, kind: piece.kind() });
            }
        }
        let normal_scores = pieces.values().filter(|piece| piece.kind == PieceType::Normal).map(|piece| piece.score);
        Ok(SentencePiece {
            longest_piece: pieces.keys().map(String::len).max().unwrap_or(0),
            unknown_id: unknown_id as u32,
            unknown_score: normal_scores.fold(f32::MAX, f32::min) - UNKNOWN_PENALTY,
            model_type: model.trainer.model_type(),
            falls_back_to_bytes: model.trainer.byte_fallback(),
            normalizer: Normalizer::new(&model).ok_or(NO_MODEL)?,
            pieces,
        })
    }

    pub fn pieces(&self) -> impl Iterator<Item = &str> {
        self.pieces.keys().map(String::as_str)
    }

    /// The pieces that training chose, without the user's own and those for single bytes.
    pub fn learned_pieces(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter(|(_, piece)| piece.kind == PieceType::Normal).map(|(text, _)| text.as_str())
    }

    pub fn id(&self, piece: &str) -> Option<u32> {
        self.pieces.get(piece).map(|piece| piece.id)
    }

    pub fn unknown_id(&self) -> u32 {
        self.unknown_id
    }

    /// A piece that may match text: `<0x41>` stands for a byte, not for those six characters.
    fn matching(&self, text: &str) -> Option<&Piece> {
        self.pieces.get(text).filter(|piece| piece.kind != PieceType::Byte)
    }

    pub fn cut(&self, text: &str) -> Vec<String> {
        let text = self.normalizer.normalize(text);
        let parts = match self.model_type {
            ModelType::Unigram => self.likeliest(&text),
            ModelType::Bpe => self.merged(&text),
            ModelType::Char | ModelType::Word => self.symbols(&text),
        };
        let mut tokens: Vec<String> = Vec::new();
        let mut after_unknown = false;
        for part in parts {
            let is_unknown = self.matching(part).is_none();
            match tokens.last_mut() {
                _ if is_unknown && self.falls_back_to_bytes => {
                    tokens.extend(part.bytes().map(|byte| format!("<0x{byte:02X}>")))
                }
                Some(last) if is_unknown && after_unknown => *last += part,
                _ => tokens.push(part.to_owned()),
            }
            after_unknown = is_unknown;
        }
        tokens
    }

    /// Viterbi's path. Of equal paths the one with the longer last piece wins, and the sums are in
    /// single precision, as in the library.
    fn likeliest<'a>(&self, text: &'a str) -> Vec<&'a str> {
        // For each offset, the score of the best path to it and the start of that path's last piece.
        let mut best: Vec<Option<(f32, usize)>> = vec![None; text.len() + 1];
        for (start, first) in text.char_indices() {
            let so_far = best[start].map_or(0.0, |(score, _)| score);
            let first_end = start + first.len_utf8();
            let last_end = text.len().min(start + self.longest_piece).max(first_end);
            for end in (first_end..=last_end).filter(|&end| text.is_char_boundary(end)) {
                let score = match self.matching(&text[start..end]) {
                    Some(piece) => so_far + piece.score,
                    None if end == first_end => so_far + self.unknown_score,
                    None => continue,
                };
                if best[end].is_none_or(|(other, _)| score > other) {
                    best[end] = Some((score, start));
                }
            }
        }
        let mut parts = Vec::new();
        let mut end = text.len();
        while let Some((_, start)) = best[end] {
            parts.push(&text[start..end]);
            end = start;
        }
        parts.reverse();
        parts
    }

    /// Characters, and the user's pieces whole.
    fn symbols<'a>(&self, mut text: &'a str) -> Vec<&'a str> {
        let mut symbols = Vec::new();
        while let Some(first) = text.chars().next() {
            let (symbol, rest) = text.split_at(self.normalizer.reserved_length(text).unwrap_or(first.len_utf8()));
            symbols.push(symbol);
            text = rest;
        }
        symbols
    }

    /// Byte-pair encoding: joins the best-scoring neighbours, leftmost first, while any make a piece.
    fn merged<'a>(&self, text: &'a str) -> Vec<&'a str> {
        // For each offset at which a symbol begins, where it ends and where the one before it begins.
        let mut ends: Vec<Option<usize>> = vec![None; text.len() + 1];
        let mut previous: Vec<Option<usize>> = vec![None; text.len() + 1];
        let mut start = 0;
        for symbol in self.symbols(text) {
            ends[start] = Some(start + symbol.len());
            previous[start + symbol.len()] = Some(start);
            start += symbol.len();
        }
        let pair_at = |ends: &[Option<usize>], start: usize| {
            let middle = ends[start]?;
            let end = ends[middle]?;
            let is_reserved =
                |part: &str| self.matching(part).is_some_and(|piece| piece.kind == PieceType::UserDefined);
            let piece = self.matching(&text[start..end])?;
            let may_join = !is_reserved(&text[start..middle]) && !is_reserved(&text[middle..end]);
            may_join.then_some((ordered(piece.score), Reverse(start), middle, end))
        };
        let mut pairs: BinaryHeap<_> = (0..text.len()).filter_map(|start| pair_at(&ends, start)).collect();
        while let Some((_, Reverse(start), middle, end)) = pairs.pop() {
            if ends[start] != Some(middle) || ends[middle] != Some(end) {
                continue;
            }
            ends[start] = Some(end);
            ends[middle] = None;
            previous[end] = Some(start);
            pairs.extend(previous[start].and_then(|before| pair_at(&ends, before)));
            pairs.extend(pair_at(&ends, start));
        }
        ends.iter().enumerate().filter_map(|(start, end)| Some(&text[start..(*end)?])).collect()
    }
}

/// An integer that sorts as the number does.
fn ordered(score: f32) -> i64 {
    let magnitude = i64::from(score.abs().to_bits());
    if score < 0.0 { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::super::proto::{NormalizerSpec, PieceProto, TrainerSpec};
    use super::*;

    fn model(model_type: ModelType, pieces: &[(&str, f32)]) -> SentencePiece {
        let piece =
            |text: &str, score, kind: PieceType| PieceProto { text: text.into(), score, kind: Some(kind as i32) };
        let normal = pieces.iter().map(|&(text, score)| piece(text, score, PieceType::Normal));
        let model = ModelProto {
            pieces: [piece("<unk>", 0.0, PieceType::Unknown)].into_iter().chain(normal).collect(),
            trainer: TrainerSpec { model_type: Some(model_type as i32), ..TrainerSpec::default() },
            normalizer: NormalizerSpec::default(),
        };
        SentencePiece::parse(&model.encode_to_vec()).unwrap()
    }

    const PIECES: [(&str, f32); 6] =
        [("▁", -1.0), ("あ", -3.0), ("い", -3.0), ("う", -9.0), ("あい", -1.0), ("いう", -2.0)];

    #[test]
    fn a_unigram_model_takes_the_likeliest_path() {
        // あ + いう scores −5, and あい + う scores −10.
        assert_eq!(model(ModelType::Unigram, &PIECES).cut(" あいう  猫犬い "), ["▁", "あ", "いう", "▁", "猫犬", "い"]);
    }

    #[test]
    fn byte_pair_encoding_joins_the_best_pair_first() {
        assert_eq!(model(ModelType::Bpe, &PIECES).cut("あいう"), ["▁", "あい", "う"]);
    }
}
