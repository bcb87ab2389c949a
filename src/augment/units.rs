//! Cuts text into the units that people take for words (Itoh, Nishimura, Ogino and Yamasaki).
//!
//! Each gap between or within morphemes has a probability of being cut, taken from the most
//! specific node of a back-off tree that was seen often enough.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Parameter;
use crate::digest::{Digest, Random};
use crate::japanese::{Morpheme, Worker};

/// The levels of the tree, most specific first: four between morphemes, then three within one.
pub const LEVELS: [&str; 7] = [
    "between: tags and right text",
    "between: tags",
    "between: classes",
    "between: right class",
    "within: word and position",
    "within: tags and characters",
    "within: tags",
];

/// What decides a gap when no level has a node for it: between morphemes, and within one.
pub const NO_NODE: [&str; 2] = ["between: no node", "within: no node"];

/// A unit ends before it passes the limit on a word's length.
const MAX_UNIT_BYTES: usize = 150;

const LENGTHS: [&str; 5] = ["0", "1", "2", "3", "4+"];

/// Where text may be cut: before the byte `offset` of the morpheme `word`.
#[derive(Clone, Copy)]
struct Gap {
    word: usize,
    offset: usize,
}

fn gaps<'a>(words: &'a [&Morpheme]) -> impl Iterator<Item = Gap> + 'a {
    words
        .iter()
        .enumerate()
        .flat_map(|(word, morpheme)| morpheme.surface().char_indices().map(move |(offset, _)| Gap { word, offset }))
        .skip(1)
}

/// Offers a gap's nodes as (level, parts of the context) until `visit` accepts one.
fn find_node<T>(words: &[&Morpheme], gap: Gap, mut visit: impl FnMut(usize, &[&str]) -> Option<T>) -> Option<T> {
    let right = words[gap.word].fields();
    if gap.offset > 0 {
        let (before, after) = right.surface.split_at(gap.offset);
        let last = &before[before.floor_char_boundary(before.len() - 1)..];
        let next = &after[..after.ceil_char_boundary(1)];
        let tags = [right.pos, right.pos_detail];
        return visit(4, &[tags[0], tags[1], before, "|", after])
            .or_else(|| visit(5, &[tags[0], tags[1], last, "|", next]))
            .or_else(|| visit(6, &tags));
    }
    let left = words[gap.word - 1].fields();
    // Without its text, a noun keeps its length: 誤 + 認識 is cut less often than 音声 + 認識.
    let length =
        |word: &Morpheme| if word.class().is_noun() { LENGTHS[word.surface().chars().count().min(4)] } else { "" };
    visit(0, &[left.pos, left.pos_detail, "|", right.pos, right.pos_detail, right.surface])
        .or_else(|| {
            visit(
                1,
                &[
                    left.pos,
                    left.pos_detail,
                    length(words[gap.word - 1]),
                    "|",
                    right.pos,
                    right.pos_detail,
                    length(words[gap.word]),
                ],
            )
        })
        .or_else(|| visit(2, &[left.pos, "|", right.pos]))
        .or_else(|| visit(3, &[right.pos]))
}

fn key<'a>(level: usize, parts: impl IntoIterator<Item = &'a str>) -> Digest {
    parts.into_iter().filter(|part| !part.is_empty()).fold(Digest(level as u64), Digest::with_bytes)
}

/// The byte offsets at which some words are cut from each other.
pub fn boundaries<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<usize> {
    words.into_iter().scan(0, |start, word| Some(std::mem::replace(start, *start + word.len()))).skip(1).collect()
}

/// Counts how often people cut at each node: (level, context) to [cut, joined].
#[derive(Default)]
pub struct UnitLearner(BTreeMap<(usize, String), [u64; 2]>);

impl UnitLearner {
    /// Takes a sentence's morphemes, and the [`boundaries`] of the units that people cut it into.
    pub fn observe(&mut self, words: &[&Morpheme], cuts: &[usize]) {
        let starts: Vec<usize> = [0].into_iter().chain(boundaries(words.iter().map(|word| word.surface()))).collect();
        for gap in gaps(words) {
            let joined = cuts.binary_search(&(starts[gap.word] + gap.offset)).is_err();
            find_node(words, gap, |level, parts| {
                let context = parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
                self.0.entry((level, context)).or_default()[usize::from(joined)] += 1;
                None::<()>
            });
        }
    }

    /// For each node seen at least `min_count` times, how often it was `seen` and how often `cut`.
    pub fn parameters(&self, min_count: u64) -> Vec<Parameter> {
        let kept = self.0.iter().filter(|(_, [cut, joined])| cut + joined >= min_count);
        kept.flat_map(|((level, context), &[cut, joined])| {
            [("cut", cut), ("seen", cut + joined)]
                .map(|(what, count)| Parameter::new(LEVELS[*level], context, what, count as f64))
        })
        .collect()
    }
}

/// How often each of [`LEVELS`], and then each of [`NO_NODE`], decided a gap.
pub type LevelUse = [u64; LEVELS.len() + NO_NODE.len()];

pub struct UnitModel(FxHashMap<Digest, (f64, f64)>);

impl UnitModel {
    pub fn from_parameters(parameters: &[Parameter]) -> Self {
        let mut nodes: FxHashMap<Digest, (f64, f64)> = FxHashMap::default();
        for Parameter { part, context, outcome, value } in parameters {
            let (cut, seen) = nodes
                .entry(key(LEVELS.iter().position(|level| level == part).unwrap_or(LEVELS.len()), context.split(' ')))
                .or_default();
            *(if outcome == "cut" { cut } else { seen }) = *value;
        }
        UnitModel(nodes)
    }

    /// Cuts a sentence by draws, or without `random` wherever a cut is more likely than not.
    pub fn cut(
        &self,
        words: &[&Morpheme],
        mut random: Option<Random>,
        worker: &mut Worker,
        used: &mut LevelUse,
    ) -> Vec<Morpheme> {
        let mut starts = vec![Gap { word: 0, offset: 0 }];
        let mut unit_bytes = 0;
        for gap in gaps(words) {
            let word = words[gap.word];
            let between = gap.offset == 0;
            let node = find_node(words, gap, |level, parts| {
                self.0.get(&key(level, parts.iter().copied())).map(|(cut, seen)| (level, cut / seen))
            });
            let (level, probability) = node.unwrap_or((LEVELS.len() + usize::from(!between), f64::from(between)));
            used[level] += 1;
            let drawn = probability > random.as_mut().map_or(0.5, Random::uniform);
            unit_bytes += if between { words[gap.word - 1].surface().len() } else { 0 };
            // What a transcriber marked is a unit by itself, and `<` `s` `>` must not become a marker.
            let apart = word.mark().is_disfluent()
                || (between && (words[gap.word - 1].mark().is_disfluent() || word.surface().starts_with('>')));
            if if apart { between } else { drawn || (between && unit_bytes + word.surface().len() > MAX_UNIT_BYTES) } {
                starts.push(gap);
                unit_bytes = 0;
            }
        }
        starts.push(Gap { word: words.len(), offset: 0 });
        starts.windows(2).map(|ends| unit(words, ends[0], ends[1], worker)).collect()
    }
}

/// The text between two gaps as one morpheme, with the readings of its parts.
fn unit(words: &[&Morpheme], start: Gap, end: Gap, worker: &mut Worker) -> Morpheme {
    let whole = &words[start.word..end.word + usize::from(end.offset > 0)];
    if let (&[only], 0, 0) = (whole, start.offset, end.offset) {
        return only.clone();
    }
    let mut parts: Vec<std::borrow::Cow<'_, Morpheme>> = Vec::new();
    for (at, &word) in (start.word..).zip(whole) {
        let surface = word.surface();
        let piece = &surface
            [if at == start.word { start.offset } else { 0 }..if at == end.word { end.offset } else { surface.len() }];
        // Part of a morpheme has no reading of its own until it is looked up.
        parts.extend(if piece == surface { vec![std::borrow::Cow::Borrowed(word)] } else { worker.cut(piece) });
    }
    Morpheme::joined(&parts.iter().map(|part| part.surface()).collect::<String>(), parts.iter().map(|part| &**part))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::japanese::Analyzer;

    fn recut(examples: &[&str], min_count: u64, text: &str) -> Vec<String> {
        let mut worker = Analyzer::new().worker();
        let mut learner = UnitLearner::default();
        for example in examples {
            let tokens = worker.cut(&example.replace(' ', ""));
            learner.observe(&tokens.iter().map(|token| &**token).collect::<Vec<_>>(), &boundaries(example.split(' ')));
        }
        let tokens = worker.cut(text);
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        let units = UnitModel::from_parameters(&learner.parameters(min_count)).cut(
            &words,
            None,
            &mut worker,
            &mut LevelUse::default(),
        );
        units.iter().map(|unit| format!("{}/{}", unit.surface(), unit.fields().reading)).collect()
    }

    #[test]
    fn joins_and_splits_as_the_examples_do_and_keeps_readings() {
        let examples = ["音声認識 に ついて 話す", "言語処理 に ついて 書く"];
        assert_eq!(
            recut(&examples, 2, "画像解析について聞く"),
            ["画像解析/ガゾウカイセキ", "に/ニ", "ついて/ツイテ", "聞く/キク"]
        );
    }

    #[test]
    fn with_no_node_it_cuts_between_morphemes_and_never_within() {
        assert_eq!(
            recut(&["音声認識 に ついて 話す"], 50, "画像解析について"),
            ["画像/ガゾウ", "解析/カイセキ", "について/ニツイテ"]
        );
    }
}
