//! What Aozora Bunko adds to a work: its title, a legend, editors' notes and a footer.

use std::sync::LazyLock;

use regex::Regex;

use super::{Metadata, Opening, Passage, Rule, Survey};

const LEGEND: &str = "【テキスト中に現れる記号について】";
const FOOTER_STARTS: [&str; 2] = ["底本：", "底本:"];
const FOOTER_END: &str = "制作にあたったのは、ボランティアの皆さんです";

/// A title has at most this many lines, with its subtitle, author and translator.
const LONGEST_TITLE: usize = 8;

/// Works that were joined must not be lost in a legend or footer that does not end as usual.
const LONGEST_BLOCK: usize = 60;

/// ※ stands for a character that the note describes. A note may hold another.
static NOTE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new("※?［＃(?:[^［］]|［[^［］]*］)*］").expect("a valid pattern"));

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let has_footer = || survey.any(starts_footer) && survey.any(|line| line.contains("青空文庫"));
    let legend = survey.lines.iter().position(|line| *line == LEGEND);
    if !(survey.forced || legend.is_some() || survey.any(|line| line.contains("［＃")) || has_footer()) {
        return None;
    }
    let title_lines = legend.filter(|&lines| lines <= LONGEST_TITLE).unwrap_or(0);
    let mut work = Work { title_lines, has_title: false, block: None };
    Some(Box::new(move |passage| work.apply(passage)))
}

fn starts_footer(line: &str) -> bool {
    FOOTER_STARTS.iter().any(|start| line.starts_with(start))
}

fn is_rule(line: &str) -> bool {
    line.len() >= 10 && line.bytes().all(|byte| byte == b'-')
}

struct Work {
    /// How many lines before the legend are still to come.
    title_lines: usize,
    has_title: bool,
    /// How many lines of a legend or footer have gone by.
    block: Option<usize>,
}

impl Work {
    fn apply(&mut self, passage: &mut Passage) {
        let line = &passage.text;
        if self.title_lines > 0 {
            self.title_lines -= 1;
            if !std::mem::replace(&mut self.has_title, true) {
                passage.opens = Some(Opening::Part(Metadata::from_iter([("title".into(), line.as_str().into())])));
            }
        } else if line == LEGEND || starts_footer(line) {
            self.block = Some(0);
        } else if is_rule(line) || line.contains(FOOTER_END) {
            self.block = None;
        } else if let Some(lines) = self.block.as_mut().filter(|lines| **lines < LONGEST_BLOCK) {
            *lines += 1;
        } else {
            let edits: Vec<_> = NOTE.find_iter(line).map(|note| (note.range(), character(note.as_str()))).collect();
            return passage.replace_each(edits);
        }
        passage.remove_all();
    }
}

/// The character that a note stands for, if it gives its code point.
fn character(note: &str) -> String {
    let Some((_, rest)) = note.split_once("U+").filter(|_| note.starts_with('※')) else { return String::new() };
    let digits = rest.split(|c: char| !c.is_ascii_hexdigit()).next().unwrap_or_default();
    u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).map(String::from).unwrap_or_default()
}
