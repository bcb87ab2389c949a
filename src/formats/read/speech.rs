//! Makes sentences of a container's lines, once the first of them have shown the conventions.

use super::csj_tags::{READ_AS_TEXT, has_filler_tag};
use super::detect::is_tokens;
use super::split::{CUT_INTO_PIECES, is_overlong, pieces, split_sentences};
use super::tokens::{Tokens, without_markers};
use super::transcript::Transcript;
use super::turns::{Turns, Utterance};
use super::{Event, Format, Output};
use crate::error::Result;
use crate::formats::conventions::{
    Cleaner, Container, Convention, Passage, Removal, shared_affixes, untimed_loop, untimed_repeats,
};
use crate::formats::health::Doubt;
use crate::formats::sentence::{Given, RawSentence};
use crate::formats::words::is_blank;

/// About 10,000 lines: the whole of most transcripts, and little beside the time to read a large file.
const BYTES_SURVEYED: usize = 1 << 20;
const MOST_PASSAGES_SURVEYED: usize = 100_000;

/// How an utterance becomes sentences.
enum Cut {
    Sentences,
    Whole,
    Tokens(Tokens),
    Tagged(Transcript),
}

pub struct Speech {
    format: Format,
    /// A reader may know better than the format, before it gives the first line.
    pub container: Container,
    /// What the container's reader has taken out.
    left_out: Vec<Removal>,
    surveyed: Vec<Passage>,
    surveyed_bytes: usize,
    /// Known after the survey.
    cleaner: Option<Cleaner>,
    turns: Turns,
    cut: Cut,
    pub doubts: Vec<Doubt>,
}

/// What reading came to.
pub struct Spoken {
    pub format: Format,
    /// What cut the words, if the text came as tokens.
    pub analyzer: Option<&'static str>,
    pub removed: Vec<Removal>,
    pub doubts: Vec<Doubt>,
}

impl Speech {
    pub fn new(format: Format) -> Speech {
        let container = match format {
            Format::Srt | Format::Vtt | Format::Sbv | Format::Ass => Container::Subtitles,
            Format::Elan | Format::Textgrid => Container::Tiers,
            Format::Csj => Container::Csj,
            Format::Tokens => Container::Tokens,
            _ => Container::Any,
        };
        Speech {
            format,
            container,
            left_out: Vec::new(),
            surveyed: Vec::new(),
            surveyed_bytes: 0,
            cleaner: None,
            turns: Turns::default(),
            cut: Cut::Sentences,
            doubts: Vec::new(),
        }
    }

    pub fn push(&mut self, mut passage: Passage, out: &mut Output<'_>) -> Result<()> {
        if let Some(cleaner) = &mut self.cleaner {
            cleaner.clean(&mut passage);
            return self.join(passage, out);
        }
        self.surveyed_bytes += passage.text.len();
        self.surveyed.push(passage);
        if self.surveyed_bytes >= BYTES_SURVEYED || self.surveyed.len() >= MOST_PASSAGES_SURVEYED {
            self.end_survey(out)?;
        }
        Ok(())
    }

    /// Counts a line that the container's reader drops in the name of a convention.
    pub fn leave_out(&mut self, convention: Convention, line: &str) {
        let mut removal = Removal::new(convention);
        removal.lines = 1;
        removal.add(line);
        self.left_out = Removal::sum(self.left_out.iter().chain([&removal]));
    }

    /// Passes on all that is held back.
    pub fn flush(&mut self, out: &mut Output<'_>) -> Result<()> {
        if self.cleaner.is_none() {
            self.end_survey(out)?;
        }
        if let Some(utterance) = self.turns.take_utterance() {
            self.cut(utterance, out)?;
        }
        if let Cut::Tagged(transcript) = &mut self.cut {
            transcript.flush(out)?;
        }
        out.document(self.turns.take_document())
    }

    pub fn finish(mut self, out: &mut Output<'_>) -> Result<Spoken> {
        self.flush(out)?;
        let mut removals: Vec<&Removal> =
            self.left_out.iter().chain(self.cleaner.iter().flat_map(Cleaner::removals)).collect();
        let mut analyzer = None;
        match &self.cut {
            Cut::Tokens(tokens) => analyzer = tokens.analyzer(out.analyzer),
            Cut::Tagged(transcript) if self.format != Format::Csj => removals.push(&transcript.removal),
            _ => {}
        }
        Ok(Spoken { format: self.format, analyzer, removed: Removal::sum(removals), doubts: self.doubts })
    }

    fn end_survey(&mut self, out: &mut Output<'_>) -> Result<()> {
        let options = out.options;
        let mut passages = std::mem::take(&mut self.surveyed);
        let cleaner = Cleaner::learn(
            &mut passages,
            self.container,
            &options.conventions_in_force(),
            &options.strip,
            options.edition,
            out.analyzer,
        )?;
        let mut lines: Vec<&str> = passages.iter().map(|passage| &*passage.text).collect();
        lines.retain(|line| !line.is_empty());

        // Ids and labels have spaces of their own, so only the cleaned text shows if it is cut into words.
        let is_plain = matches!(self.format, Format::Text | Format::Tokens);
        if is_plain && options.format.is_none() && cleaner.removals().any(|removal| removal.lines > 0) {
            self.format = if is_tokens(&lines) { Format::Tokens } else { Format::Text };
        }
        if is_plain && cleaner.has(Convention::WordTags) {
            self.format = Format::Tokens;
        }
        self.cut = if self.format == Format::Csj || cleaner.has(Convention::Csj) {
            Cut::Tagged(Transcript::new(!matches!(self.format, Format::Csj | Format::Lines | Format::Tokens)))
        } else if self.format == Format::Tokens || cleaner.has(Convention::WordTags) {
            Cut::Tokens(Tokens::default())
        } else if self.format == Format::Lines {
            Cut::Whole
        } else {
            Cut::Sentences
        };

        match self.cut {
            Cut::Tagged(_) => {}
            Cut::Tokens(_) => {
                self.doubts.extend(shared_affixes(&lines.iter().copied().map(without_markers).collect::<Vec<_>>()));
            }
            Cut::Sentences | Cut::Whole => self.doubts.extend(shared_affixes(&lines)),
        }
        if options.conventions_in_force().allows(Convention::Rolling) {
            self.doubts.extend(untimed_repeats(&passages));
        }
        let may_loop = options.edition.knows_meetings() && options.conventions_in_force().allows(Convention::Loops);
        if may_loop && !cleaner.has(Convention::Loops) {
            self.doubts.extend(untimed_loop(&passages));
        }
        self.cleaner = Some(cleaner);
        passages.into_iter().try_for_each(|passage| self.join(passage, out))
    }

    fn join(&mut self, passage: Passage, out: &mut Output<'_>) -> Result<()> {
        if out.options.as_lines {
            return (out.found)(Event::Line(passage));
        }
        match self.turns.push(passage) {
            Some(utterance) => self.cut(utterance, out),
            None => Ok(()),
        }
    }

    fn cut(&mut self, mut utterance: Utterance, out: &mut Output<'_>) -> Result<()> {
        if !matches!(self.cut, Cut::Sentences) {
            out.held.replace(utterance.line, utterance.text.len())?;
        }
        if let Cut::Tagged(transcript) = &mut self.cut {
            return transcript.push(utterance, out);
        }
        out.document(utterance.document.take())?;
        if let Cut::Tokens(tokens) = &mut self.cut {
            return tokens.read(utterance.line, &utterance.text, out);
        }
        if has_filler_tag(&utterance.text) {
            out.warn_once(utterance.line, READ_AS_TEXT);
        }
        if let Cut::Whole = self.cut {
            if !utterance.is_speech(&utterance.text) {
                return Ok(());
            }
            return out.sentence(RawSentence::new(utterance.text, Given::Nothing));
        }
        for line in utterance.text.lines() {
            for sentence in split_sentences(line, out.options.edition) {
                if !is_blank(sentence) && utterance.is_speech(sentence) {
                    pass_on(utterance.line, sentence, out)?;
                }
            }
        }
        Ok(())
    }
}

/// Running text with no full stop becomes several sentences, so that neither this command nor a later one must hold
/// the analysis of it all.
fn pass_on(line: u64, sentence: &str, out: &mut Output<'_>) -> Result<()> {
    if is_overlong(sentence, out.options.edition) {
        out.warn_once(line, CUT_INTO_PIECES);
        return pieces(sentence).try_for_each(|piece| out.sentence(RawSentence::new(piece, Given::Nothing)));
    }
    out.held.replace(line, sentence.len())?;
    out.sentence(RawSentence::new(sentence, Given::Nothing))
}
