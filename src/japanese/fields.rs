//! What analysers and transcribers say of a morpheme.

/// What a transcriber noted about a morpheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    #[default]
    None,
    Filler,
    Fragment,
    Uncertain,
}

impl Mark {
    /// Every mark, in the order of the numbers that databases store.
    pub const ALL: [Mark; 4] = [Mark::None, Mark::Filler, Mark::Fragment, Mark::Uncertain];

    /// Whether it marks something that is not part of the sentence.
    pub fn is_disfluent(self) -> bool {
        matches!(self, Mark::Filler | Mark::Fragment)
    }
}

/// The text of a morpheme, in the tag set of whichever analyser cut it. Absent values are empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Fields<'a> {
    pub surface: &'a str,
    pub lemma: &'a str,
    pub pos: &'a str,
    /// The second level of the part of speech.
    pub pos_detail: &'a str,
    /// The third and fourth levels, joined by a comma.
    pub pos_subdetail: &'a str,
    pub conjugation_type: &'a str,
    pub conjugation_form: &'a str,
    pub reading: &'a str,
    pub pronunciation: &'a str,
}
