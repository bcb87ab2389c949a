//! The tiers of an annotated recording: which hold speech, and their utterances in order of time.

use std::collections::HashSet;

use super::{Edition, Reader, fields};
use crate::error::Result;
use crate::formats::conventions::{END, Metadata, SPEAKER, START};
use crate::formats::words::is_blank;
use crate::japanese::append_word;

/// Parts of the names of tiers that have Japanese, but not the speech as it is written.
const NOT_SPEECH: [&str; 16] = [
    "comment",
    "note",
    "memo",
    "transl",
    "gloss",
    "gesture",
    "phon",
    "mora",
    "kana",
    "コメント",
    "メモ",
    "備考",
    "記述",
    "注",
    "訳",
    "読み",
];

/// Of those, the ones that also begin people's names, such as Kanako.
const NOT_SPEECH_AS_WORDS: [&str; 3] = ["kana", "mora", "memo"];

const WORDS: [&str; 3] = ["word", "単語", "形態素"];

/// What aligners write for a pause.
const SILENCES: [&str; 5] = ["sil", "sp", "pau", "<eps>", "#"];

pub struct Tier {
    pub name: String,
    pub participant: Option<String>,
    /// The tier that this one annotates.
    pub parent: Option<String>,
    pub intervals: Vec<Interval>,
}

pub struct Interval {
    pub line: u64,
    pub start: Option<f64>,
    pub end: Option<f64>,
    pub text: String,
}

impl Tier {
    fn is_named(&self, parts: &[&str]) -> bool {
        let name = self.name.to_lowercase();
        parts.iter().any(|part| name.contains(part))
    }

    fn is_named_as_no_speech(&self, edition: Edition) -> bool {
        let name = self.name.to_lowercase();
        let ends_word = |part: &str| {
            let mut words = name.split(|letter: char| !letter.is_ascii_alphabetic());
            words.any(|word| word.trim_end_matches(['s', 'e']).ends_with(part))
        };
        NOT_SPEECH.iter().any(|part| match edition.knows_meetings() && NOT_SPEECH_AS_WORDS.contains(part) {
            true => ends_word(part),
            false => name.contains(part),
        })
    }

    fn has_japanese(&self) -> bool {
        self.intervals.iter().any(|interval| fields::hiragana(&interval.text) > 0)
    }

    /// Labels such as うなずき come again and again, and utterances seldom do.
    fn has_labels(&self) -> bool {
        let distinct: HashSet<&str> = self.intervals.iter().map(|interval| &*interval.text).collect();
        !self.is_named(&WORDS) && 10 * distinct.len() < self.intervals.len()
    }

    fn letters(&self) -> String {
        self.intervals.iter().flat_map(|interval| interval.text.chars()).filter(|c| c.is_alphanumeric()).collect()
    }

    /// Words that follow one another with no pause are one utterance.
    fn join_words(&mut self, edition: Edition) {
        self.intervals.dedup_by(|word, utterance| {
            // ELAN leaves out the times between the words of an utterance until someone aligns them.
            let is_unaligned = edition.knows_meetings() && word.start.is_none();
            let follows = is_unaligned || (word.start.is_some() && word.start <= utterance.end);
            if follows {
                append_word(&mut utterance.text, word.text.trim());
                utterance.end = word.end;
            }
            follows
        });
    }
}

pub fn read(reader: &mut Reader<'_>, mut tiers: Vec<Tier>) -> Result<()> {
    for tier in &mut tiers {
        tier.intervals.retain(|interval| !is_blank(&interval.text) && !SILENCES.contains(&interval.text.trim()));
    }
    let wanted = &reader.options.tier;
    let is_read: Vec<bool> = if wanted.is_empty() {
        with_speech(&tiers, reader.options.edition)
    } else {
        tiers.iter().map(|tier| wanted.contains(&tier.name)).collect()
    };
    let names = |test: &dyn Fn(&Tier, bool) -> bool| -> Vec<&str> {
        tiers
            .iter()
            .zip(&is_read)
            .filter(|(tier, is_read)| test(tier, **is_read))
            .map(|(tier, _)| &*tier.name)
            .collect()
    };
    let chosen = names(&|_, is_read| is_read);
    let filled = names(&|tier, _| !tier.intervals.is_empty());
    if let Some(example) = filled.first().filter(|_| chosen.is_empty()) {
        let example = names(&|tier, _| tier.has_japanese()).first().copied().unwrap_or(example);
        let cause = if wanted.is_empty() { "no tier seems to hold Japanese speech" } else { "there is no such tier" };
        let all = fields::list(filled.iter().copied());
        return Err(reader.lines().fault(1, format!("{cause}; name one of {all}, as with --tier '{example}'")));
    }
    let left_out = names(&|tier, is_read| !is_read && tier.has_japanese());
    if wanted.is_empty() && !left_out.is_empty() {
        let finding =
            format!("the tier(s) {} have Japanese too, but are left out", fields::list(left_out.iter().copied()));
        let flags: Vec<String> = chosen.iter().map(|name| format!("--tier '{name}'")).collect();
        reader.doubt(finding, format!("name the tiers to read, which now are {}", flags.join(" ")));
    }
    reader.field = Some(chosen.join(", "));

    let mut tiers: Vec<Tier> =
        tiers.into_iter().zip(is_read).filter_map(|(tier, is_read)| is_read.then_some(tier)).collect();
    for tier in tiers.iter_mut().filter(|tier| tier.is_named(&WORDS)) {
        tier.join_words(reader.options.edition);
    }
    let mut utterances = Vec::new();
    for tier in &tiers {
        // One without a time stays after the one before it.
        let mut time = 0.0;
        for interval in &tier.intervals {
            time = interval.start.unwrap_or(time);
            utterances.push((time, tier, interval));
        }
    }
    utterances.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, tier, interval) in utterances {
        reader.turn(interval.line, notes(tier, interval), &interval.text)?;
    }
    Ok(())
}

/// Which tiers hold speech that no other tier has in longer pieces.
fn with_speech(tiers: &[Tier], edition: Edition) -> Vec<bool> {
    let may_be_speech = |tier: &Tier| tier.has_japanese() && !tier.is_named_as_no_speech(edition) && !tier.has_labels();
    let mut candidates: Vec<(usize, &Tier)> =
        tiers.iter().enumerate().filter(|(_, tier)| may_be_speech(tier)).collect();
    let names: HashSet<&str> = candidates.iter().map(|(_, tier)| &*tier.name).collect();
    candidates.retain(|(_, tier)| !tier.parent.as_deref().is_some_and(|parent| names.contains(parent)));
    if candidates.iter().any(|(_, tier)| !tier.is_named(&WORDS)) {
        candidates.retain(|(_, tier)| !tier.is_named(&WORDS));
    }
    candidates.sort_by_key(|(_, tier)| tier.intervals.len());
    let mut texts = HashSet::new();
    let mut is_read = vec![false; tiers.len()];
    for (index, tier) in candidates {
        is_read[index] = texts.insert(tier.letters());
    }
    is_read
}

fn notes(tier: &Tier, interval: &Interval) -> Metadata {
    let mut notes = Metadata::new();
    notes.insert("tier".to_owned(), tier.name.as_str().into());
    notes.insert(SPEAKER.to_owned(), tier.participant.as_deref().unwrap_or(&tier.name).into());
    for (key, time) in [(START, interval.start), (END, interval.end)] {
        if let Some(time) = time {
            notes.insert(key.to_owned(), time.into());
        }
    }
    notes
}
