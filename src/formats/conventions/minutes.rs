//! Speakers as the Diet and local assemblies mark them: `○山田太郎君　` and `◎市長（山田太郎君）　`.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;

use super::{Joint, Passage, Rule, SPEAKER, Survey};

const MARKS: [char; 8] = ['○', '◯', '〇', '◎', '◆', '◇', '●', '△'];
const LONGEST_LABEL_BYTES: usize = 150;

const TITLES: &str = "君|委員長|委員|大臣政務官|大臣|長官|参考人|補佐人|公述人|証人|分科員|議員|議長|会長|主査|座長|[市町村院総局部課]長|知事";

/// Members who share a family name are told apart as 大西（健）.
const NAME: &str = r"(?:[^。、\s（(]|（.）)*?";

/// A name or office that a space sets off.
static SPACED: LazyLock<Regex> = LazyLock::new(|| {
    let ending = format!(r"[（(][^（()）。]+[）)]|{TITLES}|[長官氏]|さん|代理");
    Regex::new(&format!(r"^.(?<name>{NAME}(?:{ending}))(?:\s+|$)")).expect("a valid pattern")
});

/// Some copies have lost the space, so the title must show where the label ends.
static UNSPACED: LazyLock<Regex> = LazyLock::new(|| {
    let ending = format!(r"[（(][^（()）。]+君[）)]|(?:{TITLES})(?:代理)?(?:[（(][^（()）。]+[）)])?");
    Regex::new(&format!(r"^.(?<name>{NAME}(?:{ending}))[^会（]")).expect("a valid pattern")
});

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let mut turns: HashMap<&str, usize> = HashMap::new();
    for (name, _) in survey.lines.iter().filter_map(|line| label(line)) {
        *turns.entry(name).or_default() += 1;
    }
    // The items of a list begin with ○ too, but are no one's name and do not come again.
    let is_named = |line: &str| {
        let is_set_off = |length: usize| line[..length].ends_with(char::is_whitespace);
        label(line)
            .is_some_and(|(name, length)| name.trim_end_matches(['）', ')']).ends_with('君') && is_set_off(length))
    };
    let recurring: usize = turns.values().filter(|&&count| count > 1).sum();
    let takes_turns = recurring >= 2 && 2 * recurring >= survey.count(|line| line.starts_with(MARKS));
    if turns.is_empty() || !(survey.forced || takes_turns || survey.any(is_named)) {
        return None;
    }
    Some(Box::new(|passage: &mut Passage| {
        let Some((name, length)) = label(&passage.text) else { return };
        passage.note(SPEAKER, name.to_owned());
        passage.joint = Joint::Breaks;
        passage.remove(0..length);
    }))
}

/// The name, and the length of the whole label.
fn label(line: &str) -> Option<(&str, usize)> {
    if !line.starts_with(MARKS) {
        return None;
    }
    let start = &line[..line.floor_char_boundary(LONGEST_LABEL_BYTES)];
    if let Some(found) = SPACED.captures(start) {
        return Some((found.name("name")?.as_str(), found.get_match().end()));
    }
    let name = UNSPACED.captures(start)?.name("name")?;
    Some((name.as_str(), name.end()))
}
