//! CSJ's tags. They nest and span lines, so they are only noticed here; `read::transcript` reads them.

use std::sync::LazyLock;

use regex::Regex;

use super::{Container, Rule, Survey};
use crate::japanese::fold_text;

/// The commonest tags; the others are too like ordinary brackets.
static TAG: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[(（](F|D|D2|[?？]) [^ ]|[(（][WAK] [^()（）]*[;；]").expect("a valid pattern"));

pub fn has_tag(line: &str) -> bool {
    line.contains([' ', '　']) && line.contains(['(', '（']) && TAG.is_match(&fold_text(line))
}

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    if !(survey.forced || survey.container == Container::Csj || survey.reaches(survey.count(has_tag), 2)) {
        return None;
    }
    Some(Box::new(|_| {}))
}
