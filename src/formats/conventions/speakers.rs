//! A speaker's name before a line: `F001：`, `name: `, `（店員）`, `【司会】`, `山田　` or `山田「…」`.

use std::collections::HashMap;

use super::event_words::{is_back_channel, is_event, is_sound};
use super::{Convention, Joint, Passage, Rule, SPEAKER, Survey};
use crate::japanese::fold_text;

const LONGEST_NAME: usize = 30;
const LONGEST_BARE_NAME: usize = 10;
const BRACKETS: [(char, char); 5] = [('（', '）'), ('(', ')'), ('【', '】'), ('[', ']'), ('［', '］')];
const ROLES: [&str; 10] =
    ["話者", "発言者", "参加者", "司会", "質問者", "回答者", "聞き手", "話し手", "インタビュアー", "speaker"];

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Colon,
    Brackets,
    Quotes,
    Space,
}

struct Label<'a> {
    name: &'a str,
    length: usize,
}

/// The names that the lines of a survey begin with, in one style.
struct Cast {
    style: Style,
    turns: HashMap<String, usize>,
    labelled: usize,
}

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let casts = [Style::Space, Style::Quotes, Style::Brackets, Style::Colon].map(|style| Cast::of(survey, style));
    let convincing = casts.into_iter().filter(|cast| survey.forced || cast.is_convincing(survey));
    let cast = convincing.max_by_key(|cast| cast.labelled);
    // Captions name a speaker only now and then.
    let in_captions = survey.is_subtitles();
    if cast.is_none() && !in_captions {
        return None;
    }
    let takes_any = survey.forced || cast.as_ref().is_some_and(|cast| survey.reaches(cast.labelled, 80));
    Some(Box::new(move |passage: &mut Passage| {
        let line = &passage.text;
        let mut label = cast.as_ref().and_then(|cast| cast.label(line, takes_any));
        let is_quoted = label.is_some() && cast.as_ref().is_some_and(|cast| cast.style == Style::Quotes);
        if label.is_none() && in_captions && line.starts_with(['（', '(']) {
            label = in_brackets(line);
        }
        let Some(Label { name, length }) = label else { return };
        let closing = if is_quoted { line.len() - '」'.len_utf8() } else { line.len() };
        let spans = [0..length, closing..line.len()];
        passage.note(SPEAKER, name.to_owned());
        passage.joint = Joint::Breaks;
        passage.remove_each(spans);
    }))
}

impl Cast {
    fn of(survey: &Survey<'_>, style: Style) -> Cast {
        let mut cast = Cast { style, turns: HashMap::new(), labelled: 0 };
        for line in &survey.lines {
            if let Some(label) = style.find(line).filter(|label| !is_within_number(line, label)) {
                *cast.turns.entry(label.name.to_owned()).or_default() += 1;
                cast.labelled += 1;
            }
        }
        cast
    }

    /// The headwords of a glossary never come again, and prose has few lines such as 注意：.
    fn is_convincing(&self, survey: &Survey<'_>) -> bool {
        let lines_of = |test: &dyn Fn(&str, usize) -> bool| -> usize {
            self.turns.iter().filter(|(name, count)| test(name, **count)).map(|(_, count)| count).sum()
        };
        let holds = |lines: usize, percent: usize| 100 * lines >= percent * self.labelled;
        let share = |percent: usize| survey.reaches(self.labelled, percent);
        let is_dialogue = self.turns.len() >= 2;
        let recurring = lines_of(&|_, count| count >= 2);
        let takes_turns = holds(recurring, 60) && (share(80) || (is_dialogue && share(25)));
        match self.style {
            Style::Space => is_dialogue && holds(recurring, 90) && share(50) && !survey.is_subtitles(),
            Style::Quotes => is_dialogue && takes_turns,
            Style::Colon | Style::Brackets => {
                let has_codes =
                    holds(lines_of(&|name, _| is_code(name)), 50) && (share(80) || (is_dialogue && share(5)));
                let regulars = self.turns.values().filter(|&&count| count >= 5).count();
                let has_long_turns = regulars >= 2 && holds(recurring, 90) && share(5);
                let is_timed = survey.is_subtitles() || survey.has(Convention::Times);
                takes_turns || has_codes || has_long_turns || (is_timed && share(80))
            }
        }
    }

    /// A name that has not come twice is believed only where nearly every line has one.
    fn label<'a>(&self, line: &'a str, takes_any: bool) -> Option<Label<'a>> {
        let label = self.style.find(line)?;
        let is_known = self.turns.get(label.name).is_some_and(|&count| count >= 2) || is_code(label.name);
        let may_be_new = match self.style {
            Style::Colon => takes_any || !label.name.contains(is_hiragana),
            Style::Brackets | Style::Quotes | Style::Space => takes_any,
        };
        (is_known || (may_be_new && !is_within_number(line, &label))).then_some(label)
    }
}

impl Style {
    fn find(self, line: &str) -> Option<Label<'_>> {
        match self {
            Style::Colon => before_colon(line),
            Style::Brackets => in_brackets(line),
            Style::Quotes => before(line, &['「'], LONGEST_BARE_NAME).filter(|label| {
                line.ends_with('」')
                    && line.matches('」').count() == 1
                    && !label.name.ends_with(['は', 'が', 'と', 'も', 'の'])
            }),
            Style::Space => before(line, &['　', '\t'], LONGEST_BARE_NAME).filter(|label| {
                let is_cut_into_words = line.matches(['　', '\t']).count() > 3;
                !is_cut_into_words && !label.name.trim_end_matches("さん").contains(is_hiragana)
            }),
        }
    }
}

fn before<'a>(line: &'a str, ends: &[char], longest: usize) -> Option<Label<'a>> {
    let (at, end) = line.char_indices().take(longest + 1).find(|(_, c)| ends.contains(c))?;
    let name = line[..at].trim();
    let is_numeral = name.chars().all(|c| c.is_numeric() || "一二三四五六七八九十".contains(c));
    let is_name = !is_numeral && !name.contains(['。', '、', '！', '？', '「', '」', '『', '"', '…']);
    is_name.then_some(Label { name, length: at + end.len_utf8() })
}

fn before_colon(line: &str) -> Option<Label<'_>> {
    let Label { name, length } = before(line, &['：', ':'], LONGEST_NAME)?;
    // CHAT writes *CHI:, and WhisperX [SPEAKER_00]:.
    let name = name.trim_matches(['*', '[', ']', '【', '】']);
    let opens_bracket = name.matches(['（', '(', '＜']).count() > name.matches(['）', ')', '＞']).count();
    (!name.is_empty() && !opens_bracket && !line[length..].starts_with("//")).then_some(Label { name, length })
}

fn in_brackets(line: &str) -> Option<Label<'_>> {
    let &(open, close) = BRACKETS.iter().find(|(open, _)| line.starts_with(*open))?;
    let Label { name, length } = before(&line[open.len_utf8()..], &[close], LONGEST_NAME)?;
    let length = open.len_utf8() + length;
    let is_csj_tag =
        name.split_once(' ').is_some_and(|(tag, _)| tag.chars().count() <= 2 && !tag.contains(is_kanji_name));
    let is_item = name.chars().count() == 1 && name.chars().all(|c| c.is_ascii_lowercase() || matches!(c, 'ァ'..='ヺ'));
    let is_other = is_event(name) || is_back_channel(name) || (length == line.len() && is_sound(name));
    (!is_csj_tag && !is_item && !is_other && !name.contains(open)).then_some(Label { name, length })
}

fn is_kanji_name(c: char) -> bool {
    !c.is_ascii() && !"笑泣咳？".contains(c)
}

fn is_hiragana(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ')
}

/// As in 10:30 and ３：１.
fn is_within_number(line: &str, label: &Label<'_>) -> bool {
    label.name.ends_with(char::is_numeric) && line[label.length..].starts_with(char::is_numeric) && !is_code(label.name)
}

/// Names that only speakers have: A, F001, 話者1.
fn is_code(name: &str) -> bool {
    let name = fold_text(name);
    let first = name.split(['・', '＆', '&']).next().unwrap_or_default();
    let letters = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_lettered = (1..=2).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    is_lettered || ROLES.iter().any(|role| name.to_ascii_lowercase().starts_with(role))
}
