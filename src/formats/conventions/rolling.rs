//! Captions that roll: each cue begins with lines that the one before it showed.

use std::collections::{HashSet, VecDeque};

use super::{Convention, Joint, Passage, Rule, Survey};
use crate::formats::health::Doubt;

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    // Without times, equal lines in a row may be several people reading one sentence.
    let is_timed = survey.is_subtitles() || survey.has(Convention::Times);
    if !(survey.forced || (is_timed && rolls(survey.passages, 2))) {
        return None;
    }
    let mut screen = Screen::default();
    Some(Box::new(move |passage: &mut Passage| {
        if screen.repeats(passage) {
            passage.remove_all();
        }
    }))
}

/// The doubt about cleaned text that still repeats itself so.
pub fn untimed_repeats(passages: &[Passage]) -> Option<Doubt> {
    rolls(passages, 5).then(|| Doubt {
        finding: "many lines repeat the one before them, and each is counted".to_owned(),
        remedy: "--conventions auto,rolling drops the repeats".to_owned(),
    })
}

/// Whether a third of the lines are repeats, of at least so many different ones.
fn rolls(passages: &[Passage], least_different: usize) -> bool {
    let mut screen = Screen::default();
    let lines = || passages.iter().filter(|passage| !passage.text.is_empty());
    let repeated: Vec<&str> = lines().filter(|passage| screen.repeats(passage)).map(|passage| &*passage.text).collect();
    3 * repeated.len() >= lines().count() && repeated.iter().collect::<HashSet<_>>().len() >= least_different
}

#[derive(Default)]
struct Screen {
    /// The lines of the last cue that this one may yet repeat.
    before: VecDeque<String>,
    now: VecDeque<String>,
}

impl Screen {
    fn repeats(&mut self, passage: &Passage) -> bool {
        if passage.joint != Joint::Continues {
            self.before = std::mem::take(&mut self.now);
        }
        self.now.push_back(passage.text.clone());
        let shown = self.before.iter().position(|line| *line == passage.text);
        self.before.drain(..shown.map_or(self.before.len(), |index| index + 1));
        shown.is_some()
    }
}
