//! Events that have no brackets: `♪`, `＊＊＊` for what could not be heard, ruled lines, and the arrow
//! with which a caption says that its sentence goes on.

use std::sync::LazyLock;

use regex::Regex;

use super::{Convention, Passage, Rule, Survey};

const ARROWS: [char; 4] = ['➡', '→', '⇒', '➨'];

/// Captions put narration and thought in these, over several cues.
const NARRATION: &str = "<>＜＞〈〉《》≪≫()（）｟｠[]［］";

static MARK: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"[♪♫♬]+[~～〜]*|[~～〜]+[♪♫♬]+|＊+|\*{3,}|^[-―─━—=＝◇◆・\s]{4,}$|^(?:>>|＞＞|≫)|[📱📞☎📺🔊]")
        .expect("a valid pattern")
});

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    if !(survey.forced || survey.is_transcript() || survey.has(Convention::Events)) {
        return None;
    }
    let in_captions = survey.is_subtitles();
    Some(Box::new(move |passage: &mut Passage| {
        let spans: Vec<_> = MARK.find_iter(&passage.text).map(|mark| mark.range()).collect();
        passage.remove_each(spans);
        if in_captions {
            let brackets =
                passage.text.match_indices(|c| NARRATION.contains(c)).map(|(at, bracket)| at..at + bracket.len());
            passage.remove_each(brackets.collect::<Vec<_>>());
        }
        let before_arrow = passage.text.trim_end_matches(ARROWS).len();
        if in_captions && before_arrow < passage.text.len() {
            passage.remove(before_arrow..passage.text.len());
            passage.runs_on = true;
        }
    }))
}
