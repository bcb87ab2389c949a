//! TalkBank's CHAT: the main tiers, without their codes. Words are cut again, since each corpus cuts them its own way.

use std::sync::LazyLock;

use regex::Regex;

use super::Reader;
use crate::error::Result;
use crate::formats::conventions::{END, Metadata, SPEAKER, START};
use crate::japanese::append_word;

static MAIN_TIER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"^\*([^\s:]+):\s*").expect("a valid pattern"));

/// Milliseconds between two control characters, which a copy may have lost or shown as bullets.
static BULLET: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\x15[^\x15]*?([0-9]+)_([0-9]+)-?\x15|(?:^|[\s•])([0-9]+)_([0-9]+)(?:•|\s*$)").expect("a valid pattern")
});

/// Codes in square brackets, pauses, and the letters of a word that were not said.
static CODE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\[[^\[\]]*\]|\([^()\s]*\)").expect("a valid pattern"));

/// Scopes, lengthening, compounds, and the signs of conversation analysis.
const SIGNS: &str = "<>:^+_ˈˌ↑↓→↗↘⇗⇘≈≋∙⌈⌉⌊⌋°◉∆∇⁎☺“”„‡";

const UNHEARD: [&str; 5] = ["xxx", "yyy", "www", "xx", "yy"];

/// Takes the first lines of a file that are not blank.
pub fn is_transcript(lines: &[String]) -> bool {
    let has_opening = lines.iter().take(6).any(|line| ["@UTF8", "@Begin"].contains(&line.trim()));
    has_opening && lines.iter().any(|line| MAIN_TIER.is_match(line))
}

struct Utterance {
    line: u64,
    speaker: String,
    main: String,
    /// The `%ort` tier, in which the corpora that are written in Latin letters give Japanese script.
    script: Option<String>,
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let mut utterance: Option<Utterance> = None;
    let mut ahead = reader.lines().next_owned()?;
    while let Some((line, mut tier)) = ahead.take() {
        ahead = reader.lines().next_owned()?;
        while let Some((_, more)) = ahead.take_if(|(_, next)| next.starts_with(['\t', ' '])) {
            tier = tier + " " + &more;
            ahead = reader.lines().next_owned()?;
        }
        if let Some(label) = MAIN_TIER.captures(&tier) {
            let main = tier[label.get_match().end()..].to_owned();
            if let Some(complete) =
                utterance.replace(Utterance { line, speaker: label[1].to_owned(), main, script: None })
            {
                give(reader, complete)?;
            }
        } else if let Some((script, open)) = tier.strip_prefix("%ort:").zip(utterance.as_mut()) {
            open.script = Some(script.to_owned());
        } else if !tier.trim().is_empty() && !tier.starts_with(['@', '%']) {
            let cause = "this line is no tier of CHAT; begin it with *, %, @ or a tab, or add --skip-bad-lines";
            reader.lines().reject(line, cause)?;
        }
    }
    utterance.map_or(Ok(()), |last| give(reader, last))
}

fn give(reader: &mut Reader<'_>, utterance: Utterance) -> Result<()> {
    let mut notes = Metadata::new();
    notes.insert(SPEAKER.to_owned(), utterance.speaker.into());
    for bullet in BULLET.captures_iter(&utterance.main) {
        let times = bullet.iter().skip(1).flatten().filter_map(|time| time.as_str().parse::<f64>().ok());
        if let [start, end] = times.collect::<Vec<f64>>()[..] {
            notes.entry(START).or_insert((start / 1000.0).into());
            notes.insert(END.to_owned(), (end / 1000.0).into());
        }
    }
    let mut text = spoken(&utterance.main);
    if let Some(script) = utterance.script.filter(|_| !text.contains(|c: char| c.is_alphabetic() && c > 'ɏ')) {
        text = spoken(&script);
    }
    if !text.contains(char::is_alphanumeric) {
        return Ok(());
    }
    reader.turn(utterance.line, notes, &text)
}

fn spoken(tier: &str) -> String {
    let tier = BULLET.replace_all(tier, " ");
    let tier = CODE.replace_all(&tier, "");
    let mut text = String::new();
    for item in tier.split_whitespace().map(|item| item.trim_matches(['<', '>'])) {
        // Terminators such as +... and +/? end in a full stop or the like; linkers such as +" begin with + too.
        let is_sign = !item.contains(char::is_alphanumeric);
        match item.chars().next_back() {
            Some('.') if is_sign => text.push('。'),
            Some('?') if is_sign => text.push('？'),
            Some('!') if is_sign => text.push('！'),
            Some(',') if item == "," => text.push('、'),
            _ if is_sign && item.is_ascii() => {}
            _ => append_word(&mut text, &word(item)),
        }
    }
    text
}

/// Empty for an event, a fragment, another speaker's word, or one that was not said or not heard.
fn word(item: &str) -> String {
    let is_omitted = item.strip_prefix('0').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
    if is_omitted || ["&=", "&*", "&+", "&{", "&}"].iter().any(|prefix| item.starts_with(prefix)) {
        return String::new();
    }
    // A filler is &-えっと, and a special form ワンワン@o.
    let bare = item.trim_start_matches(['&', '-', '~']).split(['@', '$']).next().unwrap_or_default();
    let word: String = bare.chars().filter(|&c| !SIGNS.contains(c)).collect();
    if UNHEARD.contains(&&*word) { String::new() } else { word }
}
