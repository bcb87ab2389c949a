//! Puts a recogniser's hypotheses in a new order.

use std::collections::HashMap;
use std::f64::consts::LN_10;
use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::Scorer;
use crate::decoding::rescoring::{Candidate, Weights};
use crate::decoding::scoring::TextForm;
use crate::error::{Error, Result};
use crate::evaluation::{Counting, ErrorCounter, Fillers};
use crate::formats::nbest::{self, Hypothesis, NbestList};
use crate::formats::utterances::{short_name, without_markers};
use crate::japanese::{Analyzer, fold_text, join_words, with_kanji_numbers};
use crate::workspace::score::references_by_id;
use crate::workspace::{Job, Workspace, require};

/// `<unk>` stands for all unknown words together, so each of their characters costs this much more:
/// the logarithm of one in 3,000.
const UNKNOWN_CHARACTER: f64 = -8.0;

/// Rank each N-best list by the recogniser's score plus the model's, weighted.
///
/// A line is {"id": "u1", "hypotheses": [{"text": "…", "score": -1.5}, …]}, with a "reference" if
/// there is one. The output has the same shape, with the best hypothesis as "text", and `score` reads it.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct RescoreLm {
    /// The name of a model, or a file from `lm compile` or `lm export`, which needs no database
    pub name: String,
    /// The N-best lists, as JSON Lines
    pub lists: PathBuf,
    /// The file to write; - is standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Choose the weights that make the fewest errors on these lists, which have references
    #[arg(long, value_name = "FILE", required_unless_present = "lm_weight")]
    pub tune_on: Option<PathBuf>,
    /// References by id, in any file or folder that `score` reads, for lists that lack their own
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// Use this weight instead, for the natural logarithm of the model's probability
    #[arg(long, value_name = "W", conflicts_with = "tune_on")]
    pub lm_weight: Option<f64>,
    /// What each of the model's tokens then adds
    #[arg(long, value_name = "B", default_value_t, conflicts_with = "tune_on", allow_negative_numbers = true)]
    pub length_bonus: f64,
    /// Take the hypotheses as already cut into the model's words by spaces
    #[arg(long)]
    pub tokens: bool,
    /// What to count.
    #[command(flatten)]
    pub counting: Counting,
}

impl RescoreLm {
    /// Tunes the weights on other lists, which have references.
    pub fn new(
        name: impl Into<String>,
        lists: impl Into<PathBuf>,
        tune_on: impl Into<PathBuf>,
        output: impl Into<PathBuf>,
    ) -> Self {
        RescoreLm {
            name: name.into(),
            lists: lists.into(),
            output: output.into(),
            tune_on: Some(tune_on.into()),
            reference: None,
            lm_weight: None,
            length_bonus: 0.0,
            tokens: false,
            counting: Counting::default(),
        }
    }
}

/// What [`RescoreLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmRescored {
    /// The model.
    pub name: String,
    /// The file.
    pub output: String,
    /// How many lists it has.
    pub lists: usize,
    /// How many of them have another best hypothesis now.
    pub changed: usize,
    /// The weight that was used.
    pub lm_weight: f64,
    /// The bonus that was used.
    pub length_bonus: f64,
    /// The errors on the tuning lists and on the rescored ones, of those that have references.
    pub errors: Vec<RescoringErrors>,
    /// What the user should know before using it.
    pub warnings: Vec<String>,
}

/// The error rates of some N-best lists, from 0 to 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RescoringErrors {
    /// `tuning` or `rescored`.
    pub lists: &'static str,
    /// By the recogniser's scores alone.
    pub before: f64,
    /// With the model's.
    pub after: f64,
    /// If the best hypothesis of every list were chosen.
    pub oracle: f64,
}

/// Lists with the scores of their hypotheses.
struct ScoredLists {
    candidates: Vec<Vec<Candidate>>,
    /// The total length of the references; 0 unless all lists have one.
    said: usize,
}

impl Workspace {
    /// Estimates a model, and writes N-best lists in the order that it helps to choose.
    pub fn rescore(&self, request: &RescoreLm) -> Result<LmRescored> {
        require(request.tune_on.is_some() != request.lm_weight.is_some(), "give one of --tune-on and --lm-weight")?;
        let mut weights = Weights { lm_weight: request.lm_weight.unwrap_or(0.0), length_bonus: request.length_bonus };
        require(weights.lm_weight.is_finite() && weights.length_bonus.is_finite(), "a weight is a finite number")?;
        let job = Job::read(self)?;
        let references = match &request.reference {
            Some(path) => references_by_id(path, &job)?,
            None => HashMap::new(),
        };
        let lists = read_lists(&job, &request.lists, &references)?;
        let tuning = request.tune_on.as_deref().map(|path| read_tuning(&job, path, &references, &lists)).transpose()?;
        let scorer = Scorer::of_name_or_file(&job, &request.name, request.form())?;

        job.stage("Scoring");
        let mut errors = Vec::new();
        if let Some(tuning) = tuning {
            let scored = request.score(&scorer, &tuning);
            weights = Weights::tuned(&scored.candidates);
            errors.extend(scored.errors("tuning", weights));
            if weights == Weights::default() {
                job.warn("the model does not help on the tuning lists, so the recogniser's order stands".to_owned());
            }
        }
        let scored = request.score(&scorer, &lists);
        errors.extend(scored.errors("rescored", weights));
        let changed = self.write_file(&request.output, |out| write_lists(&lists, &scored.candidates, weights, out))?;
        Ok(LmRescored {
            name: request.name.clone(),
            output: request.output.display().to_string(),
            lists: lists.len(),
            changed,
            lm_weight: weights.lm_weight,
            length_bonus: weights.length_bonus,
            errors,
            warnings: job.take_warnings(),
        })
    }
}

impl RescoreLm {
    fn form(&self) -> TextForm {
        if self.tokens { TextForm::Tokens } else { TextForm::Sentence }
    }

    fn score(&self, scorer: &Scorer, lists: &[NbestList]) -> ScoredLists {
        let scored: Vec<_> = lists.par_iter().map(|list| self.score_list(scorer, list)).collect();
        let said = scored.iter().map(|(_, said)| *said).sum::<Option<usize>>().unwrap_or(0);
        ScoredLists { candidates: scored.into_iter().map(|(candidates, _)| candidates).collect(), said }
    }

    /// Scores a list's hypotheses, and measures the length of its reference.
    fn score_list(&self, scorer: &Scorer, list: &NbestList) -> (Vec<Candidate>, Option<usize>) {
        // Both sides are cut again, since a recogniser's spaces are rarely the reference's.
        let words = |text: &str| {
            let mut text = without_markers(&fold_text(text));
            if self.counting.respells_numbers() {
                text = with_kanji_numbers(&text);
            }
            scorer.segmenter.plain_words(&if text.contains(['(', '+']) { text } else { unspaced(&text) })
        };
        let reference = list.reference.as_deref().map(words);
        let mut counter = ErrorCounter::new(self.counting, Analyzer::new().worker());
        let mut errors_of = |said: &[String], heard: &[String]| {
            counter.count(said, heard, &Fillers::default().by_spelling(true)).counts[0]
        };
        let as_scored =
            |hypothesis: &Hypothesis| if self.tokens { hypothesis.text.clone() } else { unspaced(&hypothesis.text) };
        let sentences =
            scorer.score_each(&list.hypotheses.iter().map(as_scored).collect::<Vec<_>>(), self.form(), true);
        let mut candidates = Vec::new();
        for (rank, (hypothesis, sentence)) in list.hypotheses.iter().zip(sentences).enumerate() {
            let unknown: usize =
                sentence.words.iter().filter(|word| word.oov).map(|word| word.word.chars().count()).sum();
            let errors = reference.as_ref().map_or(0, |said| errors_of(said, &words(&hypothesis.text)).total());
            candidates.push(Candidate {
                score: hypothesis.score.unwrap_or(-(rank as f64)),
                lm_score: LN_10 * sentence.log10_probability + UNKNOWN_CHARACTER * unknown as f64,
                tokens: sentence.tokens - 1,
                errors,
            });
        }
        (candidates, reference.map(|said| errors_of(&said, &[]).said() as usize))
    }
}

fn unspaced(text: &str) -> String {
    join_words(text.split_whitespace())
}

fn read_lists(job: &Job<'_>, path: &Path, references: &HashMap<String, String>) -> Result<Vec<NbestList>> {
    let source = job.open(path)?;
    let mut lists = nbest::read(&source.input)?;
    for list in lists.iter_mut().filter(|list| list.reference.is_none()) {
        list.reference = references.get(&list.id).or_else(|| references.get(short_name(&list.id))).cloned();
    }
    let name = &source.input.name;
    if let Some(list) = lists.iter().find(|list| list.reference.is_none() && !references.is_empty()) {
        job.warn(format!("{name}: --reference lacks the id {}, so the errors of these lists are not counted", list.id));
    }
    let scores =
        |list: &NbestList| list.hypotheses.iter().filter_map(|hypothesis| hypothesis.score).collect::<Vec<f64>>();
    if lists.iter().any(|list| scores(list).len() < list.hypotheses.len()) {
        job.warn(format!("{name}: hypotheses without a \"score\" are scored by their rank, as 0, -1, -2 and so on"));
    }
    let rises = |list: &&NbestList| scores(list).first() < scores(list).last();
    if lists.iter().filter(rises).count() * 10 > lists.len() * 9 && lists.len() > 2 {
        job.warn(format!(
            "{name}: the scores rise down each list; if they are costs, negate them, since higher is better"
        ));
    }
    Ok(lists)
}

fn read_tuning(
    job: &Job<'_>,
    path: &Path,
    references: &HashMap<String, String>,
    rescored: &[NbestList],
) -> Result<Vec<NbestList>> {
    let lists = read_lists(job, path, references)?;
    if let Some(list) = lists.iter().find(|list| list.reference.is_none()) {
        let cause = format!("{} has no reference to tune on; add a \"reference\", or give --reference", list.id);
        return Err(Error::at_line(&path.display().to_string(), list.line, cause));
    }
    let tuned_on: HashMap<&str, _> = lists.iter().map(|list| (&*list.id, &list.reference)).collect();
    if rescored.iter().any(|list| tuned_on.get(&*list.id) == Some(&&list.reference)) {
        job.warn("the weights were tuned on lists that are also rescored, so their errors are too low".to_owned());
    }
    Ok(lists)
}

impl ScoredLists {
    fn errors(&self, lists: &'static str, weights: Weights) -> Option<RescoringErrors> {
        let rate = |errors: u64| errors as f64 / self.said as f64;
        let fewest = |list: &Vec<Candidate>| list.iter().map(|candidate| candidate.errors).min();
        (self.said > 0).then(|| RescoringErrors {
            lists,
            before: rate(Weights::default().errors(&self.candidates)),
            after: rate(weights.errors(&self.candidates)),
            oracle: rate(self.candidates.iter().filter_map(fewest).sum()),
        })
    }
}

/// Returns how many lists have a new best hypothesis.
fn write_lists(
    lists: &[NbestList],
    candidates: &[Vec<Candidate>],
    weights: Weights,
    out: &mut dyn Write,
) -> Result<usize> {
    let mut changed = 0;
    for (list, candidates) in lists.iter().zip(candidates) {
        let ranked = |weights: Weights| {
            let mut order: Vec<usize> = (0..candidates.len()).collect();
            order.sort_by(|&a, &b| weights.total(&candidates[b]).total_cmp(&weights.total(&candidates[a])));
            order
        };
        let order = ranked(weights);
        changed += usize::from(order.first() != ranked(Weights::default()).first());
        let hypothesis = |&at: &usize| {
            let Candidate { score, lm_score, .. } = candidates[at];
            json!({ "text": list.hypotheses[at].text, "score": score, "lm_score": lm_score, "total": weights.total(&candidates[at]) })
        };
        let best = order.first().map_or("", |&at| &list.hypotheses[at].text);
        let mut record =
            json!({ "id": list.id, "text": best, "hypotheses": order.iter().map(hypothesis).collect::<Vec<_>>() });
        if let Some(reference) = &list.reference {
            record["reference"] = json!(reference);
        }
        writeln!(out, "{record}")?;
    }
    Ok(changed)
}
