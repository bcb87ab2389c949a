//! Shows which words could replace a word in one context.

use serde::Serialize;

use crate::augment::plsa::Role;
use crate::augment::replace::{Replacer, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::japanese::{Case, fold_text, fold_word};
use crate::store::Kind;
use crate::workspace::{Job, Workspace};

const DEFAULT_TOP: usize = 10;

/// List the words that could replace a noun, or its verb, in one case pair.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct Similar {
    /// The noun
    pub noun: String,
    /// Its particle: が, を, に, から, へ, と, より, まで or で
    #[arg(long)]
    pub case: Case,
    /// The verb, in base form
    #[arg(long)]
    pub verb: String,
    /// The model
    #[arg(long, value_name = "NAME")]
    pub plsa: String,
    /// Which word of the pair to replace
    #[arg(long, value_enum, default_value = "noun")]
    pub target: Target,
    /// How many words to list
    #[arg(long, default_value_t = DEFAULT_TOP, value_name = "N")]
    pub top: usize,
}

impl Similar {
    /// Asks for ten nouns.
    pub fn new(plsa: impl Into<String>, noun: impl Into<String>, case: Case, verb: impl Into<String>) -> Self {
        Similar {
            noun: noun.into(),
            case,
            verb: verb.into(),
            plsa: plsa.into(),
            target: Target::Noun,
            top: DEFAULT_TOP,
        }
    }
}

/// One answer to [`Similar`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimilarWord {
    /// The replacement.
    pub word: String,
    /// `noun` or `verb`.
    pub role: &'static str,
    /// The topic that best explains the pair.
    pub topic: u16,
    /// P(topic | noun, verb) times the similarity, from 0 to 1.
    pub confidence: f64,
}

impl Workspace {
    /// The best replacements, best first.
    pub fn similar(&self, request: &Similar) -> Result<Vec<SimilarWord>> {
        let job = Job::read(self)?;
        let case = request.case;
        let object = job.peek(Kind::Plsa, &request.plsa)?;
        let plsa = job.db.plsa(object.id, &[case])?;
        let pair = [&request.noun, &request.verb].map(|word| fold_word(&fold_text(word)).into_owned());
        let missing = |cause: String| {
            Error::new(
                ErrorKind::NotFound,
                format!("{object} {cause}; the view case_frames shows what it learned from"),
            )
        };
        let model = plsa.cases.get(&case).ok_or_else(|| missing(format!("has no frames with {case}")))?;
        for (role, word) in Role::BOTH.into_iter().zip(&pair) {
            model
                .term(role, word)
                .ok_or_else(|| missing(format!("has never seen the {} {word} with {case}", role.name())))?;
        }
        let Some(reading) = model.read(&pair[0], &pair[1]) else {
            job.notice(&format!("{} and {} share no topic, so neither is replaced in this pair", pair[0], pair[1]));
            return Ok(Vec::new());
        };
        let replacer = Replacer::new(&plsa, None, job.verb_tag_sets());
        let mut found = Vec::new();
        for role in Role::BOTH.into_iter().filter(|&role| request.target.includes(role)) {
            let others = replacer.similar(case, reading, role, &pair[role as usize]).take(request.top);
            found.extend(others.map(|(word, confidence)| SimilarWord {
                word: word.into(),
                role: role.name(),
                topic: reading.topic,
                confidence,
            }));
        }
        found.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
        found.truncate(request.top);
        Ok(found)
    }
}
