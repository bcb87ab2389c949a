//! The safety net for markup that no convention knows: what most lines begin or end with.

use std::collections::BTreeMap;

use crate::formats::health::Doubt;

const FEWEST_LINES: usize = 3;
const MOST_LINES_WEIGHED: usize = 1000;
const SHARED_PERCENT: usize = 60;
const MOST_RUNS: usize = 24;

/// The longest name or other Japanese word within an affix.
const LONGEST_WORD: usize = 10;

/// Characters of one class, or one symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Run {
    Code,
    WideCode,
    Space,
    Word,
    Symbol(char),
    /// What sentences have: punctuation, quotes, and more Japanese than a name.
    Speech,
}

impl Run {
    fn of(c: char) -> Run {
        match c {
            '0'..='9' | 'A'..='Z' | 'a'..='z' => Run::Code,
            '０'..='９' | 'Ａ'..='Ｚ' | 'ａ'..='ｚ' => Run::WideCode,
            _ if c.is_whitespace() => Run::Space,
            _ if c.is_alphabetic() => Run::Word,
            _ if "、。，．！？「」『』…｡､｢｣!?\"“”".contains(c) => Run::Speech,
            _ => Run::Symbol(c),
        }
    }

    fn pattern(self) -> String {
        match self {
            Run::Code => "[0-9A-Za-z]+".to_owned(),
            Run::WideCode => "[０-９Ａ-Ｚａ-ｚ]+".to_owned(),
            Run::Space => r"\s+".to_owned(),
            Run::Word | Run::Speech => format!(r"\p{{Alphabetic}}{{1,{LONGEST_WORD}}}"),
            // This keeps the pattern whole within a shell's quotes.
            Run::Symbol('\'') => r"\x27".to_owned(),
            Run::Symbol(symbol) => regex::escape(&symbol.to_string()),
        }
    }
}

/// A line's runs from one end, each with the number of its characters.
fn runs(characters: impl Iterator<Item = char>) -> Vec<(Run, usize)> {
    let mut runs: Vec<(Run, usize)> = Vec::new();
    for run in characters.map(Run::of) {
        match runs.last_mut() {
            Some((last, length)) if *last == run && !matches!(run, Run::Symbol(_)) => *length += 1,
            _ => runs.push((run, 1)),
        }
        if let Some((last @ Run::Word, length)) = runs.last_mut()
            && *length > LONGEST_WORD
        {
            *last = Run::Speech;
        }
        if runs.len() > MOST_RUNS || runs.last().is_some_and(|(last, _)| *last == Run::Speech) {
            break;
        }
    }
    runs
}

struct Affix {
    runs: Vec<Run>,
    lines: usize,
    /// A line that has it, and how many of its characters it takes.
    example: (usize, usize),
}

/// The longest markup that most lines share, and that has speech beyond it.
fn shared(lines: &[Vec<(Run, usize)>]) -> Option<Affix> {
    let mut sharing: Vec<usize> = (0..lines.len()).collect();
    let mut longest = None;
    for depth in 0..MOST_RUNS {
        let mut groups: BTreeMap<Run, Vec<usize>> = BTreeMap::new();
        for &line in sharing.iter().filter(|&&line| lines[line].len() > depth + 1) {
            groups.entry(lines[line][depth].0).or_default().push(line);
        }
        let Some((run, group)) = groups.into_iter().max_by_key(|(_, group)| group.len()) else { break };
        if group.len() < FEWEST_LINES || 100 * group.len() < SHARED_PERCENT * lines.len() {
            break;
        }
        sharing = group;
        let affix = &lines[sharing[0]][..=depth];
        // A name comes first or after a bracket. Any later word is the speech.
        if run == Run::Word && !affix[..depth].iter().all(|(run, _)| matches!(run, Run::Symbol(_))) {
            break;
        }
        let has_symbol = affix.iter().any(|(run, _)| matches!(run, Run::Symbol(_)));
        let may_be_speech =
            matches!(affix, [.., (Run::Word, _)] | [.., (Run::Space, _), (Run::Code | Run::WideCode, _)]);
        if has_symbol && !may_be_speech {
            let runs = affix.iter().map(|(run, _)| *run).collect();
            let length = affix.iter().map(|(_, length)| length).sum();
            longest = Some(Affix { runs, lines: sharing.len(), example: (sharing[0], length) });
        }
    }
    longest
}

/// Each doubt has the pattern that removes what it names.
pub fn shared_affixes(lines: &[&str]) -> Vec<Doubt> {
    let step = lines.len().div_ceil(MOST_LINES_WEIGHED).max(1);
    // Text in other scripts has its own warning.
    let lines: Vec<&str> = lines.iter().copied().step_by(step).filter(|line| !line.is_ascii()).collect();
    let mut doubts = Vec::new();
    if let Some(affix) = shared(&lines.iter().map(|line| runs(line.chars())).collect::<Vec<_>>()) {
        let example: String = lines[affix.example.0].chars().take(affix.example.1).collect();
        let pattern: String = affix.runs.iter().map(|run| run.pattern()).collect();
        let finding = format!("{}% of the lines begin like {example:?}", 100 * affix.lines / lines.len());
        doubts.push(Doubt { finding, remedy: format!("if that is no speech, add --strip '^{pattern}'") });
    }
    let from_end = |line: &&str| if line.ends_with('.') { Vec::new() } else { runs(line.chars().rev()) };
    if let Some(affix) = shared(&lines.iter().map(from_end).collect::<Vec<_>>()) {
        let line = lines[affix.example.0];
        let example: String = line.chars().skip(line.chars().count() - affix.example.1).collect();
        let pattern: String = affix.runs.iter().rev().map(|run| run.pattern()).collect();
        let finding = format!("{}% of the lines end like {example:?}", 100 * affix.lines / lines.len());
        doubts.push(Doubt { finding, remedy: format!("if that is no speech, add --strip '{pattern}$'") });
    }
    doubts
}
