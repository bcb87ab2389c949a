//! The tags of the Corpus of Spontaneous Japanese, which nest and may span lines.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use regex::Regex;

use crate::formats::words::MAX_WORD_BYTES;
use crate::japanese::pronunciation::Reading;
use crate::japanese::{FILLER_SUFFIX, Mark, to_katakana};

pub const MAX_NESTING: usize = 100;

/// `<P:00453.373-00454.013>` is the longest event.
const LONGEST_EVENT: usize = 40;

pub const READ_AS_TEXT: &str =
    "this looks like a CSJ tag, but is read as text; for a transcript, add --conventions auto,csj";

pub fn has_filler_tag(text: &str) -> bool {
    // Every line is asked, so the searchers are built only once.
    static TAGS: LazyLock<[Finder<'static>; 2]> = LazyLock::new(|| ["(F ", "（Ｆ　"].map(Finder::new));
    TAGS.iter().any(|tag| tag.find(text.as_bytes()).is_some())
}

/// What a tag does to the text within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Effect {
    Marks(Mark),
    /// Of `spoken;correct`, only the right side stays.
    TakesRight,
    Nothing,
}

const TAGS: [(&str, Effect); 16] = [
    ("F", Effect::Marks(Mark::Filler)),
    ("D2", Effect::Marks(Mark::Fragment)),
    ("D", Effect::Marks(Mark::Fragment)),
    ("?", Effect::Marks(Mark::Uncertain)),
    ("W", Effect::TakesRight),
    ("A", Effect::TakesRight),
    ("K", Effect::TakesRight),
    ("B", Effect::TakesRight),
    ("M", Effect::Nothing),
    ("O", Effect::Nothing),
    ("L", Effect::Nothing),
    ("R", Effect::Nothing),
    ("X", Effect::Nothing),
    ("笑", Effect::Nothing),
    ("泣", Effect::Nothing),
    ("咳", Effect::Nothing),
];

struct OpenTag {
    effect: Effect,
    /// The mark of the text within it, given the tags around it.
    mark: Mark,
    /// Where its text begins in this line's output.
    start: usize,
    line: u64,
    past_separator: bool,
    /// Within the later options of an uncertain word.
    muted: bool,
}

/// Reads lines one after another, remembering the tags that are still open.
#[derive(Default)]
pub struct TagReader {
    open: Vec<OpenTag>,
    pub warnings: Vec<(u64, &'static str)>,
}

/// The tags' own characters may have been saved in full width.
fn narrow(c: char) -> char {
    "（）；，？｜＜＞".chars().zip("();,?|<>".chars()).find(|&(wide, _)| wide == c).map_or(c, |(_, narrow)| narrow)
}

/// How many brackets of earlier lines a line closes, and how many of its own it leaves open.
pub fn balance(line: &str) -> (usize, usize) {
    line.chars().fold((0, 0), |(closes, open), c| match c {
        '(' | '（' => (closes, open + 1),
        ')' | '）' if open > 0 => (closes, open - 1),
        ')' | '）' => (closes + 1, open),
        _ => (closes, open),
    })
}

impl TagReader {
    pub fn is_idle(&self) -> bool {
        self.open.is_empty()
    }

    /// Takes a folded line, and returns its spoken characters with spaces where words must end.
    pub fn line(&mut self, number: u64, line: &str) -> Result<Vec<(char, Mark)>, String> {
        let input: Vec<char> = line.chars().collect();
        let mut output: Vec<(char, Mark)> = Vec::new();
        for tag in self.open.iter_mut() {
            tag.start = 0;
        }
        let mut at = 0;
        while let Some(&c) = input.get(at) {
            at += 1;
            let (mark, muted) = self.open.last().map_or((Mark::None, false), |tag| (tag.mark, tag.muted));
            match (narrow(c), self.open.last_mut()) {
                ('(', _) => at += self.open_tag(number, &input[at..], &mut output)?,
                (')', None) => self.warnings.push((number, "a ) closes no tag, and is left out")),
                (')', _) => output.extend(
                    self.open
                        .pop()
                        .filter(|tag| matches!(tag.effect, Effect::Marks(mark) if mark.is_disfluent()))
                        .map(|_| (' ', Mark::None)),
                ),
                (';', Some(tag)) if tag.effect == Effect::TakesRight => {
                    output.truncate(tag.start);
                    tag.past_separator = true;
                }
                (',', Some(tag)) if tag.effect == Effect::Marks(Mark::Uncertain) => tag.muted = true,
                ('<', _) if let Some(length) = event_length(&input[at..]) => at += length,
                _ if muted => {}
                ('|' | ' ', _) => output.push((' ', Mark::None)),
                _ => output.push((c, mark)),
            }
        }
        let too_long = |run: &[(char, Mark)]| {
            run[0].1.is_disfluent()
                && run.iter().map(|(c, _)| c.len_utf8()).sum::<usize>() + FILLER_SUFFIX.len() > MAX_WORD_BYTES
        };
        if output.chunk_by(|a, b| a.1 == b.1).any(too_long) {
            self.open.clear();
            return Err(format!(
                "a filler or fragment is over the limit of {MAX_WORD_BYTES} bytes for a word; close its tag"
            ));
        }
        Ok(output)
    }

    /// Returns how many characters after the bracket belong to the tag's name.
    fn open_tag(&mut self, line: u64, rest: &[char], output: &mut Vec<(char, Mark)>) -> Result<usize, String> {
        if self.open.len() == MAX_NESTING {
            self.open.clear();
            return Err(format!("tags are nested over the limit of {MAX_NESTING}; close them"));
        }
        let spaces = rest.iter().take_while(|&&c| c == ' ').count();
        let after = |name: &str| rest.get(spaces + name.chars().count()).copied().map(narrow);
        let named = |(name, _): &&(&str, Effect)| {
            let alone = matches!(after(name), None | Some(' ' | ')' | '('));
            // (FAX) and (笑顔) are not tags, but (Fえー) is one.
            let run_on = name.is_ascii() && after(name).is_some_and(|c| !c.is_ascii_alphanumeric());
            name.chars().eq(rest[spaces..].iter().copied().map(narrow).take(name.chars().count())) && (alone || run_on)
        };
        let (effect, length) = match TAGS.iter().find(named) {
            Some(&(name, effect)) => {
                if spaces > 0 || !matches!(after(name), None | Some(' ' | ')')) {
                    self.warnings.push((
                        line,
                        "a tag's name should follow its bracket and be followed by a space; it is read as if it did",
                    ));
                }
                (effect, spaces + name.chars().count() + usize::from(after(name) == Some(' ')))
            }
            None => {
                self.warnings.push((line, "a bracket opens no known tag; the text within it is kept"));
                (Effect::Nothing, 0)
            }
        };
        // `(? F はい)` lacks the inner tag's brackets.
        let (effect, length) = match rest.get(length..) {
            Some([name @ ('F' | 'D'), ' ', next, ..]) if matches!(effect, Effect::Marks(_)) && !next.is_ascii() => {
                self.warnings.push((line, "a tag has two names; it is read as the second"));
                (Effect::Marks(if *name == 'F' { Mark::Filler } else { Mark::Fragment }), length + 2)
            }
            _ => (effect, length),
        };
        let (outer, muted) = self.open.last().map_or((Mark::None, false), |tag| (tag.mark, tag.muted));
        let mark = match effect {
            Effect::Marks(mark) if mark.is_disfluent() || !outer.is_disfluent() => mark,
            _ => outer,
        };
        if matches!(effect, Effect::Marks(mark) if mark.is_disfluent()) {
            output.push((' ', Mark::None));
        }
        self.open.push(OpenTag { effect, mark, start: output.len(), line, past_separator: false, muted });
        Ok(length)
    }

    /// Ends a line. `closed_within(n)` says how many open tags the next n lines close; the others
    /// were slips, and end here, so that they swallow no later sentence.
    pub fn end_line(&mut self, output: &mut Vec<(char, Mark)>, closed_within: impl Fn(usize) -> usize) {
        let Some(innermost) = self.open.last() else { return };
        // A filler is short, but a laugh or a quotation may go on.
        let closed = closed_within(if innermost.mark.is_disfluent() { 1 } else { usize::MAX }).min(self.open.len());
        let slips = self.open.split_off(closed);
        self.warnings
            .extend(slips.iter().map(|tag| (tag.line, "a tag is not closed; it is taken to end with the line")));
        let left_side = self.open.iter().find(|tag| tag.effect == Effect::TakesRight && !tag.past_separator);
        output.truncate(left_side.map_or(usize::MAX, |tag| tag.start));
    }
}

/// Some text and its sound, both without their tags. A masked name, ××, has no sound.
pub fn reading(text: &str, said: &str) -> Option<Reading> {
    let plain = |side: &str| -> Option<String> {
        let characters = TagReader::default().line(0, side).ok()?;
        Some(characters.into_iter().map(|(c, _)| c).filter(|&c| c != ' ').collect())
            .filter(|plain: &String| !plain.is_empty())
    };
    Some(Reading { katakana: to_katakana(&plain(said)?)?, text: plain(text)? })
}

/// Those that tags such as `(A エヌ;N)` give.
pub fn readings_in_tags(line: &str) -> Vec<Reading> {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"[(（][AK] ([^()（）;；]+)[;；]([^()（）]+)[)）]").expect("a valid pattern"));
    TAG.captures_iter(line).filter_map(|sides| reading(&sides[2], &sides[1])).collect()
}

/// The length of an event such as `<H>` after its opening bracket.
fn event_length(rest: &[char]) -> Option<usize> {
    let end = rest.iter().take(LONGEST_EVENT).position(|&c| matches!(narrow(c), '>' | '<' | '(' | ')'))?;
    (end > 0 && narrow(rest[end]) == '>').then_some(end + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fillers in [], fragments in {}, and uncertain text in ??.
    fn shown(line: &str) -> String {
        let output = TagReader::default().line(1, line).unwrap();
        let show = |run: &[(char, Mark)]| {
            let text: String = run.iter().map(|(c, _)| c).filter(|&&c| c != ' ').collect();
            [text.clone(), format!("[{text}]"), format!("{{{text}}}"), format!("?{text}?")][run[0].1 as usize].clone()
        };
        output.chunk_by(|a, b| a.1 == b.1).map(show).collect()
    }

    #[test]
    fn each_convention() {
        assert_eq!(shown("(F えー)(F あの)今日|(D に)(D2 は)が"), "[えー][あの]今日{に}{は}が");
        assert_eq!(shown("(W ミダリ;左)の(A エヌ;N)と(K たち(F んー)ばな;橘)"), "左のNと橘");
        assert_eq!(shown("(?)(? 橋,(W ハチ;箸))を(? (F あ))"), "?橋?を[あ]");
        assert_eq!(shown("(L (笑 そう<H>です))<雑音><P:00453.373-00454.013>(笑)ね"), "そうですね");
        assert_eq!(shown("（F えー）(Fあ)( F ん)(FAX)"), "[えー][あ][ん]FAX");
        assert_eq!(shown("(? F はい)(F D は)"), "[はい]{は}");
    }
}
