//! The nine surface cases.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A surface case, named by its particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Case {
    /// が, and the topic marker は.
    Ga,
    /// を.
    Wo,
    /// に.
    Ni,
    /// から.
    Kara,
    /// へ.
    He,
    /// と.
    To,
    /// より.
    Yori,
    /// まで.
    Made,
    /// で.
    De,
}

impl Case {
    /// Every case, in the order of the numbers that databases store.
    pub const ALL: [Case; 9] =
        [Case::Ga, Case::Wo, Case::Ni, Case::Kara, Case::He, Case::To, Case::Yori, Case::Made, Case::De];

    /// The particle, in hiragana.
    pub fn particle(self) -> &'static str {
        ["が", "を", "に", "から", "へ", "と", "より", "まで", "で"][self as usize]
    }

    pub(crate) fn marked_by(particle: &str) -> Option<Case> {
        match particle {
            "は" => Some(Case::Ga),
            _ => Case::ALL.into_iter().find(|case| case.particle() == particle),
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.particle())
    }
}

impl FromStr for Case {
    type Err = String;

    /// Accepts the particle in hiragana or katakana, with or without 格.
    fn from_str(text: &str) -> Result<Self, String> {
        let to_hiragana = |c| match c {
            'ァ'..='ン' => char::from_u32(c as u32 - 0x60).unwrap_or(c),
            _ => c,
        };
        let particle: String = text.trim_end_matches('格').chars().map(to_hiragana).collect();
        Case::marked_by(&particle).ok_or_else(|| format!("use one of {}", Case::ALL.map(Case::particle).join(" ")))
    }
}

impl From<Case> for String {
    fn from(case: Case) -> String {
        case.particle().to_owned()
    }
}

impl TryFrom<String> for Case {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
